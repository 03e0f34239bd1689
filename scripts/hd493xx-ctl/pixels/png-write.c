// SPDX-License-Identifier: GPL-2.0-only
/*
 * A frame as a PNG file
 */

#include <endian.h>
#include <png.h>
#include <zlib.h>

#include "pixels/png.h"

static void report(png_structp png, const char *cause)
{
	const struct output *output = png_get_error_ptr(png);

	if (ferror(output->file))
		fail_errno("%s", output->name);
	else
		fail("%s: %s", output->name, cause);

	png_longjmp(png, 1);
}

static int write_rows(png_structp png, png_infop info, const struct frame *frame, u16 *row)
{
	char remarks[FRAME_REMARKS][FRAME_REMARK_SIZE];
	png_text text = { .compression = PNG_TEXT_COMPRESSION_NONE, .key = PNG_REMARK_KEY };
	const struct output *output = png_get_error_ptr(png);
	const u8 bits = frame->bits;

	if (setjmp(png_jmpbuf(png)))
		return -1;

	png_init_io(png, output->file);

	/* Noise has no repeats, and the search for them is nearly all of zlib's time. */
	png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_SUB);
	png_set_compression_strategy(png, Z_HUFFMAN_ONLY);
	png_set_compression_level(png, Z_BEST_SPEED);

	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_IHDR(png, info, frame->width, frame->height, 16, PNG_COLOR_TYPE_GRAY,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	for (unsigned int i = 0, count = frame_remarks(frame, remarks); i < count; i++) {
		text.text = remarks[i];
		png_set_text(png, info, &text, 1);
	}
	png_write_info(png, info);
	png_write_chunk(png, (png_const_bytep)"sBIT", &bits, 1);

	for (u64 y = 0; y < frame->height; y++) {
		const u16 *line = frame_line(frame, y, row);

		if (!line)
			png_error(png, "cannot read the samples back");

		/* As png_set_shift() would, which is as slow as the compression. */
		for (size_t x = 0; x < frame->width; x++)
			row[x] = htobe16(line[x] << (16 - bits) | line[x] >> (2 * bits - 16));
		png_write_row(png, (png_bytep)row);
	}

	png_write_end(png, NULL);

	return 0;
}

int png_put_frame(struct output *output, const struct frame *frame, u16 *row)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, output, report, NULL);
	png_infop info = png_create_info_struct(png);
	int ret = info ? write_rows(png, info, frame, row) : fail("out of memory");

	png_destroy_write_struct(&png, &info);

	return ret;
}
