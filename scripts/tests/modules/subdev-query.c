// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ask a subdev what only a receiver's driver can ask. Write the name of its SPI
 * device and a pad to the parameter "query", and read the answers from it.
 * Write the name to "adopt" to offer it a receiver that has no media device.
 */

#include <linux/module.h>
#include <linux/spi/spi.h>

#include <media/v4l2-device.h>
#include <media/v4l2-subdev.h>

static struct v4l2_mbus_config config;
static u32 skip_frames;

static int query_set(const char *text, const struct kernel_param *param)
{
	struct v4l2_subdev *sd;
	struct device *dev;
	unsigned int pad;
	char name[32];
	int ret = -ENODEV;

	if (sscanf(text, "%31s %u", name, &pad) != 2)
		return -EINVAL;

	dev = bus_find_device_by_name(&spi_bus_type, NULL, name);
	if (!dev)
		return -ENODEV;

	device_lock(dev);
	sd = dev_get_drvdata(dev);
	if (sd)
		ret = v4l2_subdev_call(sd, pad, get_mbus_config, pad, &config);
	if (!ret)
		ret = v4l2_subdev_call(sd, sensor, g_skip_frames, &skip_frames);
	device_unlock(dev);
	put_device(dev);

	return ret;
}

static int query_get(char *text, const struct kernel_param *param)
{
	return sysfs_emit(text, "parallel %d\nwidth %u\nshift %u\nflags %u\nskip %u\n",
			  config.type == V4L2_MBUS_PARALLEL,
			  config.bus.parallel.bus_width,
			  config.bus.parallel.data_shift,
			  config.bus.parallel.flags, skip_frames);
}

static const struct kernel_param_ops query_ops = {
	.set = query_set,
	.get = query_get,
};
module_param_cb(query, &query_ops, NULL, 0600);

static int adopt_set(const char *name, const struct kernel_param *param)
{
	struct device *dev = bus_find_device_by_name(&spi_bus_type, NULL, name);
	struct v4l2_device receiver = { .name = "plain" };
	struct v4l2_subdev *sd;
	struct module *owner;
	int ret;

	if (!dev)
		return -ENODEV;

	/* Newer kernels pin the caller's module, and then release the owner. */
	sd = dev_get_drvdata(dev);
	owner = sd->owner;
	sd->owner = THIS_MODULE;

	ret = v4l2_device_register(NULL, &receiver) ?:
	      v4l2_device_register_subdev(&receiver, sd);
	if (!ret)
		v4l2_device_unregister_subdev(sd);
	v4l2_device_unregister(&receiver);
	sd->owner = owner;
	put_device(dev);

	return ret;
}

static const struct kernel_param_ops adopt_ops = {
	.set = adopt_set,
};
module_param_cb(adopt, &adopt_ops, NULL, 0200);

MODULE_DESCRIPTION("Call a subdev as a receiver would, for a test");
MODULE_LICENSE("GPL");
