// SPDX-License-Identifier: GPL-2.0-only
/*
 * The subdev of the CCD and its timing generator. Its stream is the pulses.
 */

#include <linux/property.h>

#include "emu.h"
#include "emu-timing.h"

static struct emu_board *emu_ccd_board(struct v4l2_subdev *sd)
{
	return container_of(sd, struct emu_board, ccd.sd);
}

static int emu_ccd_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct emu_board *board = emu_ccd_board(sd);
	unsigned long flags;

	if (enable && READ_ONCE(board->ccd.fail))
		return -EIO;

	spin_lock_irqsave(board->lock, flags);
	board->ccd.streaming = enable;
	emu_timing_inputs_changed(board);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static const struct emu_format *emu_ccd_find_format(u32 code)
{
	const struct emu_format *format;
	unsigned int i;

	for (i = 0; (format = emu_format_at(i)); i++)
		if (format->code == code)
			break;

	return format;
}

static void emu_ccd_adjust(struct v4l2_subdev *sd,
			   struct v4l2_mbus_framefmt *fmt)
{
	const struct emu_format *format = emu_ccd_find_format(fmt->code);

	if (!format)
		format = emu_format_like("YYYY", emu_ccd_board(sd)->bus_width, false);

	*fmt = (struct v4l2_mbus_framefmt){
		.width = clamp(fmt->width, 1U, EMU_MAX_SIZE),
		.height = clamp(fmt->height, 1U, EMU_MAX_SIZE),
		.code = format->code,
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_RAW,
	};
}

static int emu_ccd_init_state(struct v4l2_subdev *sd,
			      struct v4l2_subdev_state *state)
{
	struct v4l2_mbus_framefmt *fmt = v4l2_subdev_state_get_format(state, 0);

	fmt->width = EMU_DEFAULT_WIDTH;
	fmt->height = EMU_DEFAULT_HEIGHT;
	emu_ccd_adjust(sd, fmt);

	return 0;
}

static int emu_ccd_enum_mbus_code(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_mbus_code_enum *code)
{
	const struct emu_format *format = emu_format_at(code->index);

	if (!format || format->packed)
		return -EINVAL;

	code->code = format->code;

	return 0;
}

static int emu_ccd_enum_frame_size(struct v4l2_subdev *sd,
				   struct v4l2_subdev_state *state,
				   struct v4l2_subdev_frame_size_enum *size)
{
	if (size->index || !emu_ccd_find_format(size->code))
		return -EINVAL;

	size->min_width = 1;
	size->max_width = EMU_MAX_SIZE;
	size->min_height = 1;
	size->max_height = EMU_MAX_SIZE;

	return 0;
}

static int emu_ccd_set_fmt(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state,
			   struct v4l2_subdev_format *fmt)
{
	emu_ccd_adjust(sd, &fmt->format);
	*v4l2_subdev_state_get_format(state, 0) = fmt->format;

	return 0;
}

static const struct v4l2_subdev_video_ops emu_ccd_video_ops = {
	.s_stream = emu_ccd_s_stream,
};

static const struct v4l2_subdev_pad_ops emu_ccd_pad_ops = {
#ifndef EMU_HAS_INIT_STATE
	.init_cfg = emu_ccd_init_state,
#endif
	.enum_mbus_code = emu_ccd_enum_mbus_code,
	.enum_frame_size = emu_ccd_enum_frame_size,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = emu_ccd_set_fmt,
};

static const struct v4l2_subdev_ops emu_ccd_ops = {
	.video = &emu_ccd_video_ops,
	.pad = &emu_ccd_pad_ops,
};

static const struct v4l2_subdev_ops emu_free_running_ccd_ops = {
	.pad = &emu_ccd_pad_ops,
};

static const struct v4l2_subdev_internal_ops emu_ccd_internal_ops = {
#ifdef EMU_HAS_INIT_STATE
	.init_state = emu_ccd_init_state,
#endif
};

static void emu_ccd_cleanup(void *data)
{
	struct v4l2_subdev *sd = data;

	v4l2_subdev_cleanup(sd);
	media_entity_cleanup(&sd->entity);
	fwnode_handle_put(sd->fwnode);
}

static void emu_ccd_unregister(void *sd)
{
	v4l2_async_unregister_subdev(sd);
}

int emu_ccd_init(struct emu_board *board)
{
	struct v4l2_subdev *sd = &board->ccd.sd;
	struct device *dev = board->dev;
	int ret;

	if (!board->ccd.fitted)
		return 0;

	board->ccd.streaming = device_property_read_bool(dev, "ccd-runs-free");

	v4l2_subdev_init(sd, board->ccd.streaming ? &emu_free_running_ccd_ops :
						    &emu_ccd_ops);
	snprintf(sd->name, sizeof(sd->name), "ccd %s", dev_name(dev));
	sd->owner = THIS_MODULE;
	sd->dev = dev;
	sd->fwnode = device_get_named_child_node(dev, "ccd");
	sd->internal_ops = &emu_ccd_internal_ops;
	sd->flags = V4L2_SUBDEV_FL_HAS_DEVNODE;
	sd->entity.function = MEDIA_ENT_F_CAM_SENSOR;
	board->ccd.pad.flags = MEDIA_PAD_FL_SOURCE;

	ret = devm_add_action_or_reset(dev, emu_ccd_cleanup, sd);
	if (ret)
		return ret;

	ret = media_entity_pads_init(&sd->entity, 1, &board->ccd.pad);
	if (ret)
		return ret;

	ret = v4l2_subdev_init_finalize(sd);
	if (ret)
		return ret;

	ret = v4l2_async_register_subdev(sd);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, emu_ccd_unregister, sd);
}
