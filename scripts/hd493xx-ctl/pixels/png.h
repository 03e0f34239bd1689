/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Grey PNG images
 *
 * PNG has no depth between 8 and 16 bits. As its standard asks, samples are
 * scaled to 16, and an sBIT chunk says how many of the top bits are the sample.
 */

#ifndef PIXELS_PNG_H
#define PIXELS_PNG_H

#include "pixels/frame.h"
#include "util/output.h"

#define PNG_MAGIC	"\x89PNG\r\n\x1a\n"
#define PNG_REMARK_KEY	"Warning"

/**
 * struct png_input - An image being read. The caller fills in the first members.
 * @name: Its name in messages
 * @take: Gives exactly @count more bytes of it, or returns -1
 * @source: For @take
 * @row: The latest line
 * @png: libpng's state
 * @info: libpng's copy of the header
 */
struct png_input {
	const char *name;
	int (*take)(void *source, u8 *bytes, size_t count);
	void *source;
	u8 *row;
	struct png_struct_def *png;
	struct png_info_def *info;
};

/* Call png_input_close() even if this fails. */
int png_input_open(struct png_input *input, struct image *image);
int png_input_line(struct png_input *input, bool last);
void png_input_close(struct png_input *input);

/* @row is memory for one line. */
int png_put_frame(struct output *output, const struct frame *frame, u16 *row);

#endif /* PIXELS_PNG_H */
