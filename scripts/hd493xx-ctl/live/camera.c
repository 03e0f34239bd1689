// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip that the driver runs, joined to its frames
 */

#include "live/camera.h"
#include "live/record.h"

#define LOOK_EVERY_NS	(5 * NSEC_PER_MSEC)

static bool has_pipeline(const struct camera *camera)
{
	return !camera->bare_bits && !node_is_standalone(&camera->node);
}

/* Reads the shape that a chip's pipeline has, and refuses it if it is needed and nobody gave it. */
static int check_shape(struct camera *camera, const struct node *node)
{
	int given = pipeline_get_shape(node, &camera->before);

	if (!given && !camera->capture.format.width)
		usage_error("%s: nobody has given the CCD's size: add --size WxH; %s", node->device,
			    "'hd493xx-ctl save' then keeps it for the next boot");

	return min(given, 0);
}

static int set_up(struct camera *camera, unsigned int bits)
{
	struct pipeline *pipeline = &camera->pipeline;
	const struct node *node = camera->ready.node;
	struct capture *capture = &camera->capture;

	if (node && node->grabbed)
		return fail("%s: another program is using the camera", node->device);
	if (!has_pipeline(camera) && pipeline_get_video_shape(capture->name, &camera->before))
		return -1;

	/* What the user left open comes from the shape that the pipeline has. */
	*pipeline = (struct pipeline){
		.shape = camera->before,
		.bits = bits,
		.layout = capture->format.layout,
		.has_order = capture->has_order,
	};
	snprintf(pipeline->video.text, PATH_MAX, "%s", capture->name ?: "");
	if (capture->format.width) {
		pipeline->shape.width = capture->format.width;
		pipeline->shape.height = capture->height;
	}
	if (capture->has_order)
		pipeline->shape.order = capture->order;

	capture->refused = pipeline_set_up(pipeline, node);
	if (capture->refused)
		return -1;

	capture->source = &video_source;
	capture->name = pipeline->video.text;
	capture->order = pipeline->shape.order;
	capture->has_order = true;

	return 0;
}

/* A size that the pipeline or its frames have refused must not become the default. */
static void keep_or_undo_shape(struct camera *camera)
{
	struct pipeline *pipeline = &camera->pipeline;
	const struct node *node = &camera->node;
	struct shape now;

	if (!has_pipeline(camera) || !pipeline->shape.width)
		return;

	if (!camera->capture.refused) {
		record_size(node->device, pipeline->shape.width, pipeline->shape.height);
	} else if (pipeline_get_shape(node, &now) >= 0 &&
		   memcmp(&now, &camera->before, sizeof(now))) {
		pipeline->shape = camera->before;
		pipeline_set_up(pipeline, node);
	}
}

static int open_source(struct camera *camera)
{
	const struct node *node = camera->ready.node;
	struct capture *capture = &camera->capture;
	unsigned int bits = node ? node->chip.bus_width : camera->bare_bits;
	bool as_it_is = capture->source == &command_source ||
			(capture->source && !capture->format.width && !capture->has_order);

	if (node && ready_check(&camera->ready))
		return -1;
	if (!capture->name && !(node && node_has_graph(node)))
		usage_error("a chip with no receiver needs --video or --command");
	if (has_pipeline(camera) && capture->source != &command_source && check_shape(camera, node))
		return -1;
	if (!as_it_is && set_up(camera, bits))
		return -1;

	return capture_open(capture, bits);
}

int camera_open(struct camera *camera, const char *device)
{
	struct capture *capture = &camera->capture;
	struct node *node = &camera->node;

	if (!camera->bare_bits) {
		if (node_open(node, device))
			return -1;

		camera->settings = node->settings;
		camera->ready.node = node;
		capture->ready = &camera->ready;
		if (node->on_video && !capture->name)
			capture->name = node->path.text;
	}
	if (!open_source(camera))
		return 0;

	camera_close(camera);

	return -1;
}

void camera_close(struct camera *camera)
{
	capture_close(&camera->capture);
	keep_or_undo_shape(camera);
	if (!camera->bare_bits)
		node_close(&camera->node);
}

/* Runs @body, and then puts the settings back, however it ended. */
int camera_try(struct camera *camera, int (*body)(struct camera *camera, void *data), void *data)
{
	int ret;

	if (interrupt_hold())
		return -1;

	ret = body(camera, data);
	if (node_set(&camera->node, &camera->settings))
		ret = fail("%s: the settings could not be put back", camera->node.device);
	interrupt_release();

	return ret;
}

/*
 * Returns when the next frame to begin will have the settings. A chip that runs
 * may get them in blanking, after the ioctl has returned, and any other at its start.
 */
int camera_set(struct camera *camera, const struct hd493xx_settings *settings)
{
	unsigned int timeout_s = camera->capture.timeout_s;
	struct waiting waiting = waiting_begin(timeout_s);
	struct node *node = &camera->node;

	if (node_set(node, settings))
		return -1;

	while (node->times[HD493XX_TIME_RUNNING] > 0 && !node->times[HD493XX_TIME_WRITTEN]) {
		if (!waiting_goes_on(&waiting, NULL))
			return fail("%s: no blanking period took a change in %u s: %s",
				    node->device, timeout_s, "check vblank-gpios");
		if (waiting_poll(-1, 0, monotonic_ns() + LOOK_EVERY_NS) == WAIT_FAILED ||
		    node_read(node))
			return -1;
	}

	return 0;
}
