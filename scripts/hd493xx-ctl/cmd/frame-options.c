// SPDX-License-Identifier: GPL-2.0-only
/*
 * The options that subcommands for frames share
 */

#include "cmd/frame-options.h"

const struct opt device_options[] = {
	{ "-d, --device CHIP", "such as spi0.0, or its node (default: the only chip)",
	  OPT_ONCE, .kind = OPT_IS_TEXT },
	{ }
};

static void take_size(void *data, char *value)
{
	struct window size = window_size_option(value);
	struct capture *capture = data;

	capture->format.width = size.width;
	capture->height = size.height;
}

static void take_order(void *data, char *value)
{
	struct capture *capture = data;
	int order = bayer_find(value);

	if (order < 0)
		usage_error("--bayer: \"%s\" is not RGGB, GRBG, GBRG, BGGR or mono", value);
	capture->order = order;
	capture->has_order = true;
}

static void take_source(struct capture *capture, const struct capture_source *source, char *name)
{
	if (capture->source)
		usage_error("give one --video or one --command");

	capture->source = source;
	capture->name = name;
}

static void take_video(void *capture, char *value)
{
	take_source(capture, &video_source, value);
}

static void take_command(void *capture, char *value)
{
	take_source(capture, &command_source, value);
}

const struct opt source_options[] = {
	{ "-s, --size WxH", "the frames' size (default: the pipeline's own)", OPT_CALL(take_size) },
	{ "--bayer ORDER", "the CCD's colours: RGGB, GRBG, GBRG, BGGR or mono",
	  OPT_CALL(take_order) },
	{ "-v, --video NODE", "take frames from this V4L2 node, not the chip's own; "
	  "without --size or --bayer, as it is set up", OPT_MANY, OPT_CALL(take_video) },
	{ "-c, --command COMMAND", "or from a shell command that prints one frame",
	  OPT_MANY, OPT_CALL(take_command) },
	{ OPT_GROUP(struct capture, format, layout_options) },
	{ }
};

void source_check_options(const struct capture *capture)
{
	if (capture->source == &command_source && !capture->format.width)
		usage_error("--command needs --size");
	if (capture->source != &command_source && capture->format.stride)
		usage_error("--stride goes with --command; a node gives its own");
}

static void take_window(void *data, char *value)
{
	struct capture *capture = data;

	capture->window = window_option(value);
}

void take_skip(void *data, char *value)
{
	struct capture *capture = data;

	capture->skip = option_integer("--skip", value, 0, 1000);
	capture->has_skip = true;
}

const struct opt trial_options[] = {
	{ OPT_ALSO(source_options) },
	{ "-w, --window WxH+X+Y", "the pixels to look at (default: the middle half)",
	  OPT_ONCE, OPT_CALL(take_window) },
	{ "--skip N",
	  "frames to drop after each change (default: 2, and more until the chip has settled)",
	  OPT_CALL(take_skip) },
	{ "--timeout SECONDS", "the longest wait for a frame (default 10)",
	  OPT_NUMBER(struct capture, timeout_s, 1, CAPTURE_MAX_TIMEOUT_S) },
	{ }
};
