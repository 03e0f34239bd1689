/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The raw formats of V4L2, and those of a capture node
 */

#ifndef VIDEO_H
#define VIDEO_H

#include <linux/v4l2-mediabus.h>

#include "pixels/layout.h"

#define BUS_TEXT_BYTES	48

/* What a fourcc stands for */
struct pixel_format {
	enum layout layout;
	unsigned int bits;
	enum bayer order;
};

/* An open capture node, single-planar or multi-planar */
struct video {
	int fd;
	enum v4l2_buf_type type;
};

/* These two return false for a format that is not raw. */
bool fourcc_describe(u32 fourcc, struct pixel_format *format);
bool bus_code_describe(u32 code, struct pixel_format *format);
u32 bus_code(unsigned int bits, enum bayer order);

/* A pad's format as media-ctl writes it. Returns @text. */
const char *bus_format_name(const struct v4l2_mbus_framefmt *format, char text[BUS_TEXT_BYTES]);

/* After a failure @video->fd is -1. */
int video_open(struct video *video, const char *path, struct hd493xx_error *err);

/* The node's fourcc for such samples, or 0. Any @layout of 16-bit words is as good. */
u32 video_choose(const struct video *video, unsigned int bits, enum bayer order,
		 enum layout layout);

/*
 * Reads the node's format, or sets it and gives what the node made of it. Only
 * the size, fourcc and stride count. These print nothing, and set errno.
 */
int video_get(const struct video *video, struct v4l2_pix_format *pix);
int video_set(const struct video *video, struct v4l2_pix_format *pix);

#endif /* VIDEO_H */
