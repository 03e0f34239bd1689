// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip that the driver runs, joined to its frames
 */

#include "live/camera.h"
#include "live/record.h"

/* Reads the shape that a chip's pipeline has, and refuses it if it is needed and nobody gave it. */
static int check_shape(struct camera *camera, const struct node *node)
{
	int given = pipeline_get_shape(node, &camera->before);

	if (!given && !camera->capture.format.width)
		usage_error("%s: nobody has given the CCD's size: add --size WxH; %s", node->device,
			    "'hd493xx-ctl save' then keeps it for the next boot");

	return min(given, 0);
}

/* Takes what the user left open from the shape that the pipeline has. */
static int choose_shape(struct camera *camera, const struct node *node)
{
	const struct capture *capture = &camera->capture;
	struct shape *shape = &camera->pipeline.shape;

	if ((!node || node_is_standalone(node)) &&
	    pipeline_get_video_shape(capture->name, &camera->before))
		return -1;

	*shape = camera->before;
	if (capture->format.width) {
		shape->width = capture->format.width;
		shape->height = capture->height;
	}
	if (capture->has_order)
		shape->order = capture->order;

	return 0;
}

/* @node is NULL for a chip with no driver. */
static int set_up(struct camera *camera, const struct node *node, unsigned int bits)
{
	struct pipeline *pipeline = &camera->pipeline;
	struct capture *capture = &camera->capture;

	if (node && node->grabbed)
		return fail("%s: another program is using the camera", node->device);

	*pipeline = (struct pipeline){
		.bits = bits,
		.layout = capture->format.layout,
		.has_order = capture->has_order,
	};
	snprintf(pipeline->video.text, PATH_MAX, "%s", capture->name ?: "");
	if (choose_shape(camera, node))
		return -1;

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
	const struct node *node = camera->node.chip.part ? &camera->node : NULL;
	struct pipeline *pipeline = &camera->pipeline;
	struct shape now;

	if (!node || node_is_standalone(node) || !pipeline->shape.width)
		return;

	if (!camera->capture.refused) {
		record_size(node->device, pipeline->shape.width, pipeline->shape.height);
	} else if (pipeline_get_shape(node, &now) >= 0 &&
		   memcmp(&now, &camera->before, sizeof(now))) {
		pipeline->shape = camera->before;
		pipeline_set_up(pipeline, node);
	}
}

static int open_source(struct camera *camera, const struct node *node, unsigned int bits)
{
	struct capture *capture = &camera->capture;
	bool as_it_is = capture->source == &command_source ||
			(capture->source && !capture->format.width && !capture->has_order);

	if (!capture->name && !(node && node_has_graph(node)))
		usage_error("a chip with no receiver needs --video or --command");
	if (node && !node_is_standalone(node) && capture->source != &command_source &&
	    check_shape(camera, node))
		return -1;
	if (!as_it_is && set_up(camera, node, bits))
		return -1;

	return capture_open(capture, bits);
}

static int join(struct camera *camera)
{
	struct capture *capture = &camera->capture;
	struct node *node = &camera->node;

	camera->ready.node = node;
	capture->ready = &camera->ready;
	if (ready_check(&camera->ready))
		return -1;

	if (node->on_video && !capture->name)
		capture->name = node->path.text;

	return open_source(camera, node, node->chip.bus_width);
}

int camera_open(struct camera *camera, const char *device)
{
	if (node_open(&camera->node, device))
		return -1;
	if (!join(camera))
		return 0;

	camera_close(camera);

	return -1;
}

int camera_open_bare(struct camera *camera, unsigned int bits)
{
	if (!open_source(camera, NULL, bits))
		return 0;

	camera_close(camera);

	return -1;
}

void camera_close(struct camera *camera)
{
	capture_close(&camera->capture);
	keep_or_undo_shape(camera);
	if (camera->node.chip.part)
		node_close(&camera->node);
}
