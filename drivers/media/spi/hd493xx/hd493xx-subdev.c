// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the subdev's pads, formats and streams
 *
 * The chip converts whatever the CCD sends, and knows neither its size nor its
 * colour filter. A format only tells the pipeline about them.
 */

#include <linux/string_helpers.h>

#include <media/v4l2-event.h>

#include "hd493xx.h"

#define HD493XX_DEFAULT_WIDTH	640
#define HD493XX_DEFAULT_HEIGHT	480
#define HD493XX_MAX_SIZE	65535
#define HD493XX_NUM_CODES	5

/* The frame sync events that a slow reader can fall behind by. */
#define HD493XX_EVENT_DEPTH	32

/* For 8, 10 and 12 data lines. */
static const u32 hd493xx_bus_codes[][HD493XX_NUM_CODES] = {
	{
		MEDIA_BUS_FMT_Y8_1X8,
		MEDIA_BUS_FMT_SBGGR8_1X8, MEDIA_BUS_FMT_SGBRG8_1X8,
		MEDIA_BUS_FMT_SGRBG8_1X8, MEDIA_BUS_FMT_SRGGB8_1X8,
	}, {
		MEDIA_BUS_FMT_Y10_1X10,
		MEDIA_BUS_FMT_SBGGR10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10,
		MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SRGGB10_1X10,
	}, {
		MEDIA_BUS_FMT_Y12_1X12,
		MEDIA_BUS_FMT_SBGGR12_1X12, MEDIA_BUS_FMT_SGBRG12_1X12,
		MEDIA_BUS_FMT_SGRBG12_1X12, MEDIA_BUS_FMT_SRGGB12_1X12,
	},
};

static const u32 *hd493xx_codes(struct hd493xx *priv)
{
	return hd493xx_bus_codes[(priv->chip.bus_width - 8) / 2];
}

/* The code itself if the bus can carry it, and else the default one. */
static u32 hd493xx_nearest_code(struct hd493xx *priv, u32 code)
{
	const u32 *codes = hd493xx_codes(priv);
	unsigned int i;

	for (i = 0; i < HD493XX_NUM_CODES; i++)
		if (codes[i] == code)
			return code;

	return codes[0];
}

/* A source pad behind a sink has the sink's format, and no other. */
static bool hd493xx_pad_follows(struct hd493xx *priv, u32 pad)
{
	return priv->ccd.sink && pad == HD493XX_PAD_SOURCE;
}

static void hd493xx_store_format(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state,
				 u32 code, u32 width, u32 height)
{
	const struct v4l2_mbus_framefmt format = {
		.code = hd493xx_nearest_code(to_hd493xx(sd), code),
		.width = clamp_val(width, 1, HD493XX_MAX_SIZE),
		.height = clamp_val(height, 1, HD493XX_MAX_SIZE),
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_RAW,
		.ycbcr_enc = V4L2_YCBCR_ENC_601,
		.quantization = V4L2_QUANTIZATION_FULL_RANGE,
		.xfer_func = V4L2_XFER_FUNC_NONE,
	};
	unsigned int pad;

	for (pad = 0; pad < sd->entity.num_pads; pad++)
		*v4l2_subdev_state_get_format(state, pad) = format;
}

static int hd493xx_init_state(struct v4l2_subdev *sd,
			      struct v4l2_subdev_state *state)
{
	hd493xx_store_format(sd, state, 0, HD493XX_DEFAULT_WIDTH,
			     HD493XX_DEFAULT_HEIGHT);

	return 0;
}

static int hd493xx_enum_mbus_code(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state,
				  struct v4l2_subdev_mbus_code_enum *code)
{
	struct hd493xx *priv = to_hd493xx(sd);
	bool follows = hd493xx_pad_follows(priv, code->pad);

	if (code->index >= (follows ? 1 : HD493XX_NUM_CODES))
		return -EINVAL;

	if (follows)
		code->code = v4l2_subdev_state_get_format(state, code->pad)->code;
	else
		code->code = hd493xx_codes(priv)[code->index];

	return 0;
}

static int hd493xx_enum_frame_size(struct v4l2_subdev *sd,
				   struct v4l2_subdev_state *state,
				   struct v4l2_subdev_frame_size_enum *size)
{
	struct hd493xx *priv = to_hd493xx(sd);
	const struct v4l2_mbus_framefmt *format =
		v4l2_subdev_state_get_format(state, size->pad);
	bool follows = hd493xx_pad_follows(priv, size->pad);
	u32 code = follows ? format->code : hd493xx_nearest_code(priv, size->code);

	if (size->index || size->code != code)
		return -EINVAL;

	size->min_width = follows ? format->width : 1;
	size->max_width = follows ? format->width : HD493XX_MAX_SIZE;
	size->min_height = follows ? format->height : 1;
	size->max_height = follows ? format->height : HD493XX_MAX_SIZE;

	return 0;
}

static int hd493xx_set_fmt(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state,
			   struct v4l2_subdev_format *fmt)
{
	struct hd493xx *priv = to_hd493xx(sd);

	if (fmt->which == V4L2_SUBDEV_FORMAT_ACTIVE && !priv->standalone &&
	    priv->state.mode == HD493XX_MODE_RUN)
		return -EBUSY;

	if (!hd493xx_pad_follows(priv, fmt->pad))
		hd493xx_store_format(sd, state, fmt->format.code,
				     fmt->format.width, fmt->format.height);

	return v4l2_subdev_get_fmt(sd, state, fmt);
}

static int hd493xx_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
				   struct v4l2_mbus_config *config)
{
	if (pad != HD493XX_PAD_SOURCE)
		return -EINVAL;

	*config = to_hd493xx(sd)->mbus;

	return 0;
}

/*
 * The frames that the next start spends on the calibration and on the black
 * level. Only idle_mode keeps a chip from falling asleep before then, and even
 * an idle chip keeps its black level only while the pulses run.
 */
static int hd493xx_g_skip_frames(struct v4l2_subdev *sd, u32 *frames)
{
	struct v4l2_subdev_state *state = v4l2_subdev_lock_and_get_active_state(sd);
	u32 height = v4l2_subdev_state_get_format(state, HD493XX_PAD_SOURCE)->height;
	struct hd493xx *priv = to_hd493xx(sd);
	bool cold = !priv->state.holds_pm || priv->state.chip == HD493XX_STATE_RUN ||
		    !hd493xx_is_calibrated(priv);
	u32 lines = hd493xx_settling_lines(&priv->chip, &priv->update.settings, cold);

	if (!cold && priv->state.chip == HD493XX_STATE_IDLE && !priv->ccd.sink)
		lines = 0;
	*frames = cold + DIV_ROUND_UP(lines, height);
	v4l2_subdev_unlock_state(state);

	return 0;
}

static int hd493xx_subscribe_event(struct v4l2_subdev *sd, struct v4l2_fh *fh,
				   struct v4l2_event_subscription *sub)
{
	if (sub->type == V4L2_EVENT_FRAME_SYNC && to_hd493xx(sd)->blanking.line)
		return v4l2_event_subscribe(fh, sub, HD493XX_EVENT_DEPTH, NULL);
	if (sub->type == V4L2_EVENT_EOS)
		return v4l2_event_subscribe(fh, sub, 1, NULL);

	return v4l2_ctrl_subdev_subscribe_event(sd, fh, sub);
}

static int hd493xx_enable_streams(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	struct hd493xx *priv = to_hd493xx(sd);
	int ret;

	ret = hd493xx_controls_set_mode(priv, HD493XX_MODE_RUN);
	if (ret)
		return ret;

	hd493xx_controls_grab(priv, true);

	return 0;
}

/* This cannot fail: a chip that misses its standby word is put to sleep. */
static int hd493xx_disable_streams(struct v4l2_subdev *sd,
				   struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	hd493xx_state_stream_off(to_hd493xx(sd));
	hd493xx_controls_grab(to_hd493xx(sd), false);

	return 0;
}

/*
 * v4l2_subdev_s_stream_helper() needs the media device, and a receiver may stop
 * its stream when that has gone.
 */
static int hd493xx_s_stream(struct v4l2_subdev *sd, int enable)
{
	guard(mutex)(sd->state_lock);

	if (enable)
		return hd493xx_enable_streams(sd, NULL, HD493XX_PAD_SOURCE, BIT(0));

	return hd493xx_disable_streams(sd, NULL, HD493XX_PAD_SOURCE, BIT(0));
}

static int hd493xx_registered(struct v4l2_subdev *sd)
{
	/* The core's helpers for streams and links take a media device for granted. */
	if (!to_hd493xx(sd)->standalone && !sd->v4l2_dev->mdev) {
		dev_err(sd->dev, "the receiver %s has no media device\n",
			sd->v4l2_dev->name);
		return -EINVAL;
	}

	return 0;
}

/* The receiver may have left its stream running. */
static void hd493xx_unregistered(struct v4l2_subdev *sd)
{
	hd493xx_node_leave(to_hd493xx(sd));
#ifdef HD493XX_COMPAT
	hd493xx_compat_leave_receiver(sd);
#endif
	hd493xx_s_stream(sd, 0);
}

static const struct v4l2_subdev_core_ops hd493xx_core_ops = {
	.log_status = hd493xx_log_status,
	.subscribe_event = hd493xx_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops hd493xx_video_ops = {
	.s_stream = hd493xx_s_stream,
};

static const struct v4l2_subdev_pad_ops hd493xx_pad_ops = {
	.enum_mbus_code = hd493xx_enum_mbus_code,
	.enum_frame_size = hd493xx_enum_frame_size,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = hd493xx_set_fmt,
	.get_mbus_config = hd493xx_get_mbus_config,
#ifndef HD493XX_NO_PAD_STREAMS
	.enable_streams = hd493xx_enable_streams,
	.disable_streams = hd493xx_disable_streams,
#endif
#ifdef HD493XX_NO_INIT_STATE
	.init_cfg = hd493xx_init_state,
#endif
};

static const struct v4l2_subdev_sensor_ops hd493xx_sensor_ops = {
	.g_skip_frames = hd493xx_g_skip_frames,
};

static const struct v4l2_subdev_ops hd493xx_subdev_ops = {
	.core = &hd493xx_core_ops,
	.video = &hd493xx_video_ops,
	.pad = &hd493xx_pad_ops,
	.sensor = &hd493xx_sensor_ops,
};

static const struct v4l2_subdev_internal_ops hd493xx_internal_ops = {
	.registered = hd493xx_registered,
	.unregistered = hd493xx_unregistered,
	.open = hd493xx_node_open,
#ifndef HD493XX_NO_INIT_STATE
	.init_state = hd493xx_init_state,
#endif
};

/*
 * Some receivers name the device rather than its endpoint, and mean the source
 * pad. The core tells them so only if the entity has no such operation.
 */
static int hd493xx_get_fwnode_pad(struct media_entity *entity,
				  struct fwnode_endpoint *endpoint)
{
	struct v4l2_subdev *sd = media_entity_to_v4l2_subdev(entity);

	if (device_match_fwnode(sd->dev, endpoint->local_fwnode))
		return HD493XX_PAD_SOURCE;

	return v4l2_subdev_get_fwnode_pad_1_to_1(entity, endpoint);
}

static const struct media_entity_operations hd493xx_entity_ops = {
	.get_fwnode_pad = hd493xx_get_fwnode_pad,
	.link_validate = v4l2_subdev_link_validate,
};

/* What this makes is freed with the chip's structure, also after an error. */
int hd493xx_subdev_init(struct hd493xx *priv)
{
	struct v4l2_subdev *sd = &priv->sd;
	char part[SPI_NAME_SIZE];
	int ret;

	v4l2_spi_subdev_init(sd, to_spi_device(priv->dev), &hd493xx_subdev_ops);
	string_lower(part, priv->chip.part->name);
	snprintf(sd->name, sizeof(sd->name), "%.16s %s", part, dev_name(priv->dev));
	sd->flags |= V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
	sd->internal_ops = &hd493xx_internal_ops;
	sd->state_lock = &priv->lock;

	/* Some receivers take MEDIA_ENT_F_VID_IF_BRIDGE to mean CSI-2. */
	sd->entity.function = priv->ccd.sink ?
			      MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV :
			      MEDIA_ENT_F_CAM_SENSOR;
	sd->entity.ops = &hd493xx_entity_ops;

	priv->pads[HD493XX_PAD_SOURCE].flags = MEDIA_PAD_FL_SOURCE;
	priv->pads[HD493XX_PAD_SINK].flags = MEDIA_PAD_FL_SINK |
					     MEDIA_PAD_FL_MUST_CONNECT;
	ret = media_entity_pads_init(&sd->entity, priv->ccd.sink ? 2 : 1,
				     priv->pads);
	if (ret)
		return ret;

	return v4l2_subdev_init_finalize(sd);
}
