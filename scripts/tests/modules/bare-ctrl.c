// SPDX-License-Identifier: GPL-2.0-only
/*
 * The benchmark's baseline for a gain change: a subdev that has no code of its
 * own, and as many settings in one cluster as an HD49340.
 */

#include <linux/module.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>

#define BARE_NUM_CONTROLS	12

static const struct v4l2_subdev_ops bare_ops;
static struct v4l2_device bare_device = { .name = "bare-ctrl" };
static struct v4l2_ctrl *bare_cluster[BARE_NUM_CONTROLS];
static struct v4l2_ctrl_handler bare_handler;
static struct v4l2_subdev bare_subdev;

/* There is no exit, so the node can never outlive the module. */
static int __init bare_ctrl_init(void)
{
	struct v4l2_ctrl_config config = {
		.name = "Setting",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.max = 255,
		.step = 1,
	};
	int i, ret;

	v4l2_ctrl_handler_init(&bare_handler, 30);
	for (i = 0; i < BARE_NUM_CONTROLS; i++) {
		config.id = i == 1 ? V4L2_CID_ANALOGUE_GAIN : V4L2_CID_USER_BASE + 0x4900 + i;
		bare_cluster[i] = v4l2_ctrl_new_custom(&bare_handler, &config, NULL);
	}
	if (bare_handler.error)
		return bare_handler.error;

	v4l2_ctrl_cluster(BARE_NUM_CONTROLS, bare_cluster);
	v4l2_subdev_init(&bare_subdev, &bare_ops);
	strscpy(bare_subdev.name, "bare-ctrl", sizeof(bare_subdev.name));
	bare_subdev.flags |= V4L2_SUBDEV_FL_HAS_DEVNODE;
	bare_subdev.ctrl_handler = &bare_handler;

	ret = v4l2_device_register(NULL, &bare_device);
	if (!ret)
		ret = v4l2_device_register_subdev(&bare_device, &bare_subdev);
	if (!ret)
		ret = v4l2_device_register_subdev_nodes(&bare_device);

	return ret;
}
module_init(bare_ctrl_init);

MODULE_DESCRIPTION("V4L2 controls that do nothing, as a baseline");
MODULE_LICENSE("GPL");
