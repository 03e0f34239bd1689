// SPDX-License-Identifier: GPL-2.0-only
/*
 * A parallel to MIPI CSI-2 bridge that has no control interface
 *
 * Such a bridge is usually an FPGA, and there is nothing in it to set. This
 * driver stands for it in the media graph: it tells the receiver about the
 * link, and starts and stops whatever feeds the parallel input.
 *
 * Copyright (C) 2026 Hd493xx maintainers <maintainers@users.noreply.hd493xx.example>
 */

#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include <media/v4l2-async.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-event.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

/* These are the ports too. Raspberry Pi's receivers ask pad 0 about the link. */
#define BRIDGE_PAD_SOURCE	0
#define BRIDGE_PAD_SINK		1
#define BRIDGE_NUM_PADS		2

#define BRIDGE_DEFAULT_CODE	MEDIA_BUS_FMT_Y10_1X10
#define BRIDGE_DEFAULT_WIDTH	640
#define BRIDGE_DEFAULT_HEIGHT	480
#define BRIDGE_MAX_SIZE		65535

/**
 * struct bridge - One bridge
 * @sd: Its subdev, whose state lock protects @input, @input_pad and @streaming
 * @pads: The CSI-2 output and the parallel input
 * @ctrls: Holds the link frequency
 * @notifier: Waits for @input
 * @csi2: The output's lanes
 * @link_hz: The frequency on the clock lane
 * @input: The subdev that feeds the parallel input, while it is bound
 * @input_pad: Its source pad
 * @streaming: @input has been started
 */
struct bridge {
	struct v4l2_subdev sd;
	struct media_pad pads[BRIDGE_NUM_PADS];
	struct v4l2_ctrl_handler ctrls;
	struct v4l2_async_notifier notifier;
	struct v4l2_mbus_config_mipi_csi2 csi2;
	s64 link_hz;
	struct v4l2_subdev *input;
	unsigned int input_pad;
	bool streaming;
};

/* A raw format has the same code on both buses. */
static const struct {
	u32 code;
	unsigned int bits;
} bridge_formats[] = {
	{ MEDIA_BUS_FMT_Y8_1X8, 8 },
	{ MEDIA_BUS_FMT_SBGGR8_1X8, 8 },
	{ MEDIA_BUS_FMT_SGBRG8_1X8, 8 },
	{ MEDIA_BUS_FMT_SGRBG8_1X8, 8 },
	{ MEDIA_BUS_FMT_SRGGB8_1X8, 8 },
	{ MEDIA_BUS_FMT_Y10_1X10, 10 },
	{ MEDIA_BUS_FMT_SBGGR10_1X10, 10 },
	{ MEDIA_BUS_FMT_SGBRG10_1X10, 10 },
	{ MEDIA_BUS_FMT_SGRBG10_1X10, 10 },
	{ MEDIA_BUS_FMT_SRGGB10_1X10, 10 },
	{ MEDIA_BUS_FMT_Y12_1X12, 12 },
	{ MEDIA_BUS_FMT_SBGGR12_1X12, 12 },
	{ MEDIA_BUS_FMT_SGBRG12_1X12, 12 },
	{ MEDIA_BUS_FMT_SGRBG12_1X12, 12 },
	{ MEDIA_BUS_FMT_SRGGB12_1X12, 12 },
	{ MEDIA_BUS_FMT_Y14_1X14, 14 },
	{ MEDIA_BUS_FMT_SBGGR14_1X14, 14 },
	{ MEDIA_BUS_FMT_SGBRG14_1X14, 14 },
	{ MEDIA_BUS_FMT_SGRBG14_1X14, 14 },
	{ MEDIA_BUS_FMT_SRGGB14_1X14, 14 },
};

static struct bridge *to_bridge(struct v4l2_subdev *sd)
{
	return container_of(sd, struct bridge, sd);
}

/* Returns 0 for a code that the bridge does not carry. */
static unsigned int bridge_bits(u32 code)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bridge_formats); i++)
		if (bridge_formats[i].code == code)
			return bridge_formats[i].bits;

	return 0;
}

static void bridge_store_format(struct v4l2_subdev_state *state, u32 code,
				u32 width, u32 height)
{
	struct v4l2_mbus_framefmt *sink =
		v4l2_subdev_state_get_format(state, BRIDGE_PAD_SINK);

	if (!bridge_bits(code))
		code = BRIDGE_DEFAULT_CODE;

	sink->code = code;
	sink->width = clamp_val(width, 1, BRIDGE_MAX_SIZE);
	sink->height = clamp_val(height, 1, BRIDGE_MAX_SIZE);
	sink->field = V4L2_FIELD_NONE;
	sink->colorspace = V4L2_COLORSPACE_RAW;
	sink->ycbcr_enc = V4L2_YCBCR_ENC_601;
	sink->quantization = V4L2_QUANTIZATION_FULL_RANGE;
	sink->xfer_func = V4L2_XFER_FUNC_NONE;

	*v4l2_subdev_state_get_format(state, BRIDGE_PAD_SOURCE) = *sink;
}

static int bridge_init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
	bridge_store_format(state, BRIDGE_DEFAULT_CODE, BRIDGE_DEFAULT_WIDTH,
			    BRIDGE_DEFAULT_HEIGHT);

	return 0;
}

static int bridge_enum_mbus_code(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state,
				 struct v4l2_subdev_mbus_code_enum *code)
{
	if (code->pad == BRIDGE_PAD_SINK && code->index < ARRAY_SIZE(bridge_formats))
		code->code = bridge_formats[code->index].code;
	else if (code->pad == BRIDGE_PAD_SOURCE && !code->index)
		code->code = v4l2_subdev_state_get_format(state, code->pad)->code;
	else
		return -EINVAL;

	return 0;
}

static int bridge_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			  struct v4l2_subdev_format *fmt)
{
	if (fmt->which == V4L2_SUBDEV_FORMAT_ACTIVE && to_bridge(sd)->streaming)
		return -EBUSY;

	if (fmt->pad == BRIDGE_PAD_SINK)
		bridge_store_format(state, fmt->format.code, fmt->format.width,
				    fmt->format.height);

	return v4l2_subdev_get_fmt(sd, state, fmt);
}

static int bridge_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
				  struct v4l2_mbus_config *config)
{
	if (pad != BRIDGE_PAD_SOURCE)
		return -EINVAL;

	config->type = V4L2_MBUS_CSI2_DPHY;
	config->bus.mipi_csi2 = to_bridge(sd)->csi2;

	return 0;
}

/*
 * The link must keep up within a line, since the bridge need not store one. A
 * lane carries a bit on each edge of the clock.
 */
static int bridge_check_rate(struct bridge *bridge, struct v4l2_subdev *input, u32 code)
{
	unsigned int lanes = bridge->csi2.num_data_lanes;
	unsigned int bits = bridge_bits(code);
	struct v4l2_ctrl *ctrl;
	u64 pixel_hz, least_hz;

	ctrl = v4l2_ctrl_find(input->ctrl_handler, V4L2_CID_PIXEL_RATE);
	if (!ctrl) {
		dev_warn_once(bridge->sd.dev, "%s has no pixel rate to check the link against\n",
			      input->name);
		return 0;
	}

	pixel_hz = v4l2_ctrl_g_ctrl_int64(ctrl);
	least_hz = DIV_ROUND_UP_ULL(pixel_hz * bits, 2 * lanes);
	if (bridge->link_hz >= least_hz)
		return 0;

	dev_err(bridge->sd.dev,
		"link frequency %lld Hz is too low for a pixel rate of %llu Hz: %u bits on %u lane%s need %llu Hz\n",
		bridge->link_hz, pixel_hz, bits, lanes, lanes == 1 ? "" : "s", least_hz);

	return -ERANGE;
}

/*
 * A slow link is refused here and not as the stream starts, since the Pi 5's
 * receiver in Raspberry Pi OS does not survive a failed start. The pad's own
 * .link_validate would not do: it runs under the input's state lock, which may
 * also be the lock of its controls.
 */
static int bridge_link_validate(struct media_link *link)
{
	struct v4l2_subdev *sd = media_entity_to_v4l2_subdev(link->sink->entity);
	struct v4l2_subdev *input = media_entity_to_v4l2_subdev(link->source->entity);
	struct v4l2_subdev_state *state;
	u32 code;
	int ret;

	ret = v4l2_subdev_link_validate(link);
	if (ret)
		return ret;

	state = v4l2_subdev_lock_and_get_active_state(sd);
	code = v4l2_subdev_state_get_format(state, BRIDGE_PAD_SINK)->code;
	v4l2_subdev_unlock_state(state);

	return bridge_check_rate(to_bridge(sd), input, code);
}

/*
 * The core's stream helpers oops on a subdev that has no media device, and a
 * receiver that is being removed may take that away before it unbinds anything.
 * The input is then being unregistered, and has to stop by itself.
 */
static bool bridge_in_graph(struct v4l2_subdev *sd)
{
	return sd->entity.graph_obj.mdev;
}

static int bridge_stop(struct bridge *bridge)
{
	int ret;

	if (bridge->streaming && bridge_in_graph(bridge->input)) {
		ret = v4l2_subdev_disable_streams(bridge->input, bridge->input_pad, BIT(0));
		if (ret)
			return ret;
	}

	bridge->streaming = false;

	return 0;
}

static int bridge_enable_streams(struct v4l2_subdev *sd,
				 struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	struct bridge *bridge = to_bridge(sd);
	int ret;

	if (!bridge->input || !bridge_in_graph(bridge->input))
		return -ENOLINK;

	ret = v4l2_subdev_enable_streams(bridge->input, bridge->input_pad, BIT(0));
	if (ret)
		return ret;

	bridge->streaming = true;

	return 0;
}

static int bridge_disable_streams(struct v4l2_subdev *sd,
				  struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	return bridge_stop(to_bridge(sd));
}

/* v4l2_subdev_s_stream_helper() needs Linux 6.11. */
static int bridge_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct v4l2_subdev_state *state = v4l2_subdev_lock_and_get_active_state(sd);
	int ret;

	if (enable)
		ret = bridge_enable_streams(sd, state, BRIDGE_PAD_SOURCE, BIT(0));
	else
		ret = bridge_disable_streams(sd, state, BRIDGE_PAD_SOURCE, BIT(0));
	v4l2_subdev_unlock_state(state);

	return ret;
}

static const struct v4l2_subdev_core_ops bridge_core_ops = {
	.subscribe_event = v4l2_ctrl_subdev_subscribe_event,
	.unsubscribe_event = v4l2_event_subdev_unsubscribe,
};

static const struct v4l2_subdev_video_ops bridge_video_ops = {
	.s_stream = bridge_s_stream,
};

static const struct v4l2_subdev_pad_ops bridge_pad_ops = {
#ifdef HD493XX_NO_INIT_STATE
	.init_cfg = bridge_init_state,
#endif
	.enum_mbus_code = bridge_enum_mbus_code,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = bridge_set_fmt,
	.get_mbus_config = bridge_get_mbus_config,
#ifndef HD493XX_NO_PAD_STREAMS
	.enable_streams = bridge_enable_streams,
	.disable_streams = bridge_disable_streams,
#endif
};

static const struct v4l2_subdev_ops bridge_subdev_ops = {
	.core = &bridge_core_ops,
	.video = &bridge_video_ops,
	.pad = &bridge_pad_ops,
};

static const struct v4l2_subdev_internal_ops bridge_internal_ops = {
#ifndef HD493XX_NO_INIT_STATE
	.init_state = bridge_init_state,
#endif
};

/* With no .get_fwnode_pad, a receiver may name the device or its endpoint. */
static const struct media_entity_operations bridge_entity_ops = {
	.link_validate = bridge_link_validate,
};

static int bridge_bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *input,
			struct v4l2_async_connection *connection)
{
	struct bridge *bridge = container_of(notifier, struct bridge, notifier);
	int pad, ret;

	pad = media_entity_get_fwnode_pad(&input->entity, connection->match.fwnode,
					  MEDIA_PAD_FL_SOURCE);
	if (pad < 0)
		return dev_err_probe(bridge->sd.dev, pad,
				     "port@1 leads to no output of %s\n", input->name);

	ret = media_create_pad_link(&input->entity, pad, &bridge->sd.entity, BRIDGE_PAD_SINK,
				    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
	if (ret)
		return ret;

	v4l2_subdev_lock_state(bridge->sd.active_state);
	bridge->input = input;
	bridge->input_pad = pad;
	v4l2_subdev_unlock_state(bridge->sd.active_state);

	return 0;
}

static void bridge_unbind(struct v4l2_async_notifier *notifier, struct v4l2_subdev *input,
			  struct v4l2_async_connection *connection)
{
	struct bridge *bridge = container_of(notifier, struct bridge, notifier);

	v4l2_subdev_lock_state(bridge->sd.active_state);
	bridge_stop(bridge);
	bridge->streaming = false;
	bridge->input = NULL;
	v4l2_subdev_unlock_state(bridge->sd.active_state);
}

static const struct v4l2_async_notifier_operations bridge_notifier_ops = {
	.bound = bridge_bound,
	.unbind = bridge_unbind,
};

static int bridge_read_output(struct bridge *bridge, struct device *dev)
{
	struct v4l2_fwnode_endpoint bus = { .bus_type = V4L2_MBUS_CSI2_DPHY };
	struct fwnode_handle *endpoint;
	int ret;

	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(dev), BRIDGE_PAD_SOURCE, 0, 0);
	if (!endpoint)
		return dev_err_probe(dev, -EINVAL, "port@0 leads to no enabled receiver\n");

	ret = v4l2_fwnode_endpoint_alloc_parse(endpoint, &bus);
	fwnode_handle_put(endpoint);
	if (ret)
		return dev_err_probe(dev, ret, "port@0 is not described as a CSI-2 D-PHY bus\n");

	bridge->csi2 = bus.bus.mipi_csi2;
	if (bus.nr_of_link_frequencies == 1)
		bridge->link_hz = bus.link_frequencies[0];
	v4l2_fwnode_endpoint_free(&bus);

	if (bridge->link_hz <= 0)
		return dev_err_probe(dev, -EINVAL,
				     "no link frequency: link-frequencies needs one value above 0 Hz\n");
	if (!bridge->csi2.num_data_lanes)
		return dev_err_probe(dev, -EINVAL, "no lanes: data-lanes is missing or empty\n");

	return 0;
}

static int bridge_find_input(struct bridge *bridge, struct device *dev)
{
	struct v4l2_async_connection *connection;
	struct fwnode_handle *endpoint;

	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(dev), BRIDGE_PAD_SINK, 0, 0);
	if (!endpoint)
		return dev_err_probe(dev, -EINVAL, "port@1 leads to no enabled device\n");

	connection = v4l2_async_nf_add_fwnode_remote(&bridge->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);
	if (IS_ERR(connection))
		return PTR_ERR(connection);

	return v4l2_async_nf_register(&bridge->notifier);
}

/* Each of these calls does nothing to a part that was not set up. */
static void bridge_teardown(void *data)
{
	struct bridge *bridge = data;

	v4l2_async_nf_cleanup(&bridge->notifier);
	v4l2_subdev_cleanup(&bridge->sd);
	media_entity_cleanup(&bridge->sd.entity);
	v4l2_ctrl_handler_free(&bridge->ctrls);
}

static void bridge_unregister(void *data)
{
	struct bridge *bridge = data;

	v4l2_async_unregister_subdev(&bridge->sd);
	v4l2_async_nf_unregister(&bridge->notifier);
}

static int bridge_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct v4l2_subdev *sd;
	struct v4l2_ctrl *ctrl;
	struct bridge *bridge;
	int ret;

	bridge = devm_kzalloc(dev, sizeof(*bridge), GFP_KERNEL);
	if (!bridge)
		return -ENOMEM;

	ret = bridge_read_output(bridge, dev);
	if (ret)
		return ret;

	sd = &bridge->sd;
	v4l2_subdev_init(sd, &bridge_subdev_ops);
	snprintf(sd->name, sizeof(sd->name), "csi2-bridge %s", dev_name(dev));
	sd->dev = dev;
	sd->owner = THIS_MODULE;
	sd->flags |= V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_HAS_EVENTS;
	sd->internal_ops = &bridge_internal_ops;
	sd->ctrl_handler = &bridge->ctrls;
	sd->entity.function = MEDIA_ENT_F_VID_IF_BRIDGE;
	sd->entity.ops = &bridge_entity_ops;
	bridge->pads[BRIDGE_PAD_SOURCE].flags = MEDIA_PAD_FL_SOURCE;
	bridge->pads[BRIDGE_PAD_SINK].flags = MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT;
	v4l2_async_subdev_nf_init(&bridge->notifier, sd);
	bridge->notifier.ops = &bridge_notifier_ops;

	ret = devm_add_action_or_reset(dev, bridge_teardown, bridge);
	if (ret)
		return ret;

	v4l2_ctrl_handler_init(&bridge->ctrls, 1);
	ctrl = v4l2_ctrl_new_int_menu(&bridge->ctrls, NULL, V4L2_CID_LINK_FREQ, 0, 0,
				      &bridge->link_hz);
	if (!ctrl)
		return bridge->ctrls.error;
	ctrl->flags |= V4L2_CTRL_FLAG_READ_ONLY;

	ret = media_entity_pads_init(&sd->entity, BRIDGE_NUM_PADS, bridge->pads);
	if (ret)
		return ret;

	ret = v4l2_subdev_init_finalize(sd);
	if (ret)
		return ret;

	ret = bridge_find_input(bridge, dev);
	if (ret)
		return ret;

	ret = v4l2_async_register_subdev(sd);
	if (ret) {
		v4l2_async_nf_unregister(&bridge->notifier);
		return dev_err_probe(dev, ret, "failed to register the subdev\n");
	}

	return devm_add_action_or_reset(dev, bridge_unregister, bridge);
}

static const struct of_device_id bridge_of_ids[] = {
	{ .compatible = "parallel-csi2-bridge" },
	{ }
};
MODULE_DEVICE_TABLE(of, bridge_of_ids);

static struct platform_driver bridge_driver = {
	.probe = bridge_probe,
	.driver = {
		.name = "hd493xx-csi2",
		.of_match_table = bridge_of_ids,
		/*
		 * The V4L2 core uses a subdev for as long as its node is open,
		 * and holds only the module for that time.
		 */
		.suppress_bind_attrs = true,
	},
};
module_platform_driver(bridge_driver);

MODULE_DESCRIPTION("Parallel to MIPI CSI-2 bridge with no control interface");
MODULE_LICENSE("GPL");
