// SPDX-License-Identifier: GPL-2.0-only
/*
 * The lines of a grey PNG image, as its bytes come
 */

#include <png.h>

#include "pixels/png.h"

static void report(png_structp png, const char *cause)
{
	const struct png_input *input = png_get_error_ptr(png);

	fail("%s: the PNG data is not valid: %s", input->name, cause);
	png_longjmp(png, 1);
}

static void ignore(png_structp png, const char *cause)
{
}

static void take(png_structp png, png_bytep bytes, size_t count)
{
	const struct png_input *input = png_get_io_ptr(png);

	if (input->take(input->source, bytes, count))
		png_longjmp(png, 1);
}

/* Returns the significant bits of a sample that has @depth. */
static unsigned int read_chunks(png_structp png, png_infop info, struct image *image,
				unsigned int depth)
{
	const size_t key_size = sizeof(PNG_REMARK_KEY);
	png_unknown_chunkp chunk;

	for (int left = png_get_unknown_chunks(png, info, &chunk); left--; chunk++) {
		if (!memcmp(chunk->name, "sBIT", 4) && chunk->size == 1 && *chunk->data)
			depth = min(depth, *chunk->data);
		else if (chunk->size > key_size && !memcmp(chunk->data, PNG_REMARK_KEY, key_size))
			image_read_remark(image, chunk->data + key_size, chunk->size - key_size);
	}

	return depth;
}

int png_input_open(struct png_input *input, struct image *image)
{
	png_color_8 significant;
	png_structp png;
	png_infop info;

	png = png_create_read_struct(PNG_LIBPNG_VER_STRING, input, report, ignore);
	info = png_create_info_struct(png);
	input->png = png;
	input->info = info;
	if (!info)
		return fail("out of memory");
	if (setjmp(png_jmpbuf(png)))
		return -1;

	/* Of the chunks that are not the image, only sBIT and our remarks bear on the samples. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, (png_const_bytep)"sBIT\0tEXt", 2);
	png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
	png_set_user_limits(png, FRAME_MAX_WIDTH, PNG_UINT_31_MAX);
	png_set_read_fn(png, input, take);
	png_read_info(png, info);

	significant = (png_color_8){ .gray = png_get_bit_depth(png, info) };
	if (png_get_color_type(png, info) != PNG_COLOR_TYPE_GRAY || significant.gray < 8)
		return fail("%s: the PNG image is not plain grey of 8 or 16 bits", input->name);
	if (png_get_interlace_type(png, info) != PNG_INTERLACE_NONE)
		return fail("%s: the PNG image is interlaced; save it without that", input->name);

	image->bytes = significant.gray == 8;
	significant.gray = read_chunks(png, info, image, significant.gray);
	if (significant.gray < png_get_bit_depth(png, info))
		png_set_shift(png, &significant);

	image->kind = "PNG";
	image->width = png_get_image_width(png, info);
	image->height = png_get_image_height(png, info);
	image->maxval = BIT(significant.gray) - 1;
	input->row = malloc(png_get_rowbytes(png, info));

	return input->row ? 0 : fail("out of memory");
}

int png_input_line(struct png_input *input, bool last)
{
	if (setjmp(png_jmpbuf(input->png)))
		return -1;

	png_read_row(input->png, input->row, NULL);
	if (last)
		png_read_end(input->png, NULL);

	return 0;
}

void png_input_close(struct png_input *input)
{
	png_destroy_read_struct(&input->png, &input->info, NULL);
	free(input->row);
	input->row = NULL;
}
