/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Setting the links and formats from a CCD to a video node
 */

#ifndef PIPELINE_H
#define PIPELINE_H

#include "live/graph.h"
#include "live/node.h"
#include "live/video.h"

/* The size of a CCD's frames, and its colour filter */
struct shape {
	unsigned int width;
	unsigned int height;
	enum bayer order;
};

/**
 * struct pipeline - What is wanted of a pipeline. pipeline_set_up() fills in what is left open.
 * @video: Its video node, or "" for that of the plain raw path
 * @shape: Its frames
 * @bits: The data lines in a sample
 * @layout: How the samples are to lie, or LAYOUT_DEFAULT for the node's choice
 * @has_order: The user gave the order, which else is what the pipeline had
 */
struct pipeline {
	struct path video;
	struct shape shape;
	unsigned int bits;
	enum layout layout;
	bool has_order;
};

/* Unless @node has a media graph, only @pipeline->video is set. */
int pipeline_set_up(struct pipeline *pipeline, const struct node *node);

/*
 * A chip's shape is kept on the first pad of its pipeline, so a standalone chip
 * has none. Reading it returns 1 if somebody gave the size, 0 if nobody did, or -1.
 */
int pipeline_get_shape(const struct node *node, struct shape *shape);
int pipeline_set_shape(const struct node *node, const struct shape *shape);

int pipeline_get_video_shape(const char *path, struct shape *shape);

/* Reads the format of a subdev's pad. It prints nothing, and sets errno. */
int pad_get_format(const struct graph *graph, const struct media_pad_desc *pad,
		   struct v4l2_mbus_framefmt *format);

#endif /* PIPELINE_H */
