// SPDX-License-Identifier: GPL-2.0-only
/*
 * Unregisters the media device above the SPI device whose name is written to
 * the parameter "chip". Some receivers begin their removal with that.
 */

#include <linux/module.h>
#include <linux/spi/spi.h>

#include <media/v4l2-device.h>

static int media_first_set(const char *name, const struct kernel_param *param)
{
	struct device *dev = bus_find_device_by_name(&spi_bus_type, NULL, name);
	struct v4l2_subdev *sd;

	if (!dev)
		return -ENODEV;

	sd = dev_get_drvdata(dev);
	media_device_unregister(sd->v4l2_dev->mdev);
	put_device(dev);

	return 0;
}

module_param_call(chip, media_first_set, NULL, NULL, 0200);

MODULE_DESCRIPTION("Unregister a receiver's media device, for a test");
MODULE_LICENSE("GPL");
