/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The raw formats of V4L2, and those of a capture node
 */

#ifndef VIDEO_H
#define VIDEO_H

#include <unistd.h>

#include <linux/v4l2-mediabus.h>

#include "pixels/layout.h"

#define BUS_TEXT_BYTES	48

/* What a fourcc stands for */
struct pixel_format {
	enum layout layout;
	unsigned int bits;
	enum bayer order;
};

/* An open capture node, single-planar or not. Of @pix, the size, fourcc and stride count. */
struct video {
	int fd;
	enum v4l2_buf_type type;
	struct v4l2_pix_format pix;
};

static inline void video_close(struct video *video)
{
	if (video->fd >= 0)
		close(video->fd);
}

/* A struct video that is closed at the end of its scope. */
#define DEFINE_VIDEO(name)	struct video name __cleanup(video_close) = { .fd = -1 }

/* These two return false for a format that is not raw. */
bool fourcc_describe(u32 fourcc, struct pixel_format *format);
bool bus_code_describe(u32 code, struct pixel_format *format);
u32 bus_code(unsigned int bits, enum bayer order);

/* A pad's format as media-ctl writes it. Returns @text. */
const char *bus_format_name(const struct v4l2_mbus_framefmt *format, char text[BUS_TEXT_BYTES]);

/* Also reads its format. Call video_close() even if this fails. */
int video_open(struct video *video, const char *path, struct hd493xx_error *err);

/* The node's fourcc for such samples, or 0. Any @layout of 16-bit words is as good. */
u32 video_choose(const struct video *video, unsigned int bits, enum bayer order,
		 enum layout layout);

/* @video->pix is then what the node made of it. This prints nothing, and sets errno. */
int video_set(struct video *video, u32 width, u32 height, u32 fourcc);

#endif /* VIDEO_H */
