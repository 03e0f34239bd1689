// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the header of a PGM, FITS or PNG image says
 */

#include <stdint.h>

#include "pixels/image.h"

static bool starts_with(const u8 *text, size_t size, const char *start)
{
	return size >= strlen(start) && !memcmp(text, start, strlen(start));
}

void image_read_remark(struct image *image, const u8 *text, size_t size)
{
	image->uncalibrated |= starts_with(text, size, REMARK_SPOILED);
	image->test_pattern |= starts_with(text, size, REMARK_PATTERN);
}

int image_fit(const struct image *image, struct frame_format *format, const char *name)
{
	const char *limit = strcmp(image->kind, "PGM") ? "full scale" : "maxval";
	enum layout layout = format->layout;
	u32 full_scale;

	if (!format->bits)
		format->bits = 32 - __builtin_clz(image->maxval);
	full_scale = BIT(format->bits) - 1;

	if (format->stride || layout == LAYOUT_PACKED)
		return fail("%s is a %s file, which is neither padded nor packed", name,
			    image->kind);
	if (format->width && format->width != image->width)
		return fail("%s is a %s file with a width of %u, not %zu", name, image->kind,
			    image->width, format->width);
	if (image->maxval == UINT8_MAX && format->bits > 8)
		return fail("%s has 8 bits, not %u: for the top eight lines, use --layout 8-bit",
			    name, format->bits);
	if (image->maxval != full_scale && image->maxval != UINT16_MAX)
		return fail("%s: %s %u is not the %u of %u data lines, or 65535", name, limit,
			    image->maxval, full_scale, format->bits);
	if (layout && (layout == LAYOUT_8_BIT ? image->maxval != UINT8_MAX : image->bytes))
		return fail("%s: --layout %s does not fit a %s of %u", name, layout_name(layout),
			    limit, image->maxval);

	/* libpng has already moved down the bits that an sBIT chunk counts. */
	if (layout != LAYOUT_TOP_ALIGNED ||
	    (!strcmp(image->kind, "PNG") && image->maxval != UINT16_MAX))
		format->layout = image->bytes ? LAYOUT_8_BIT : LAYOUT_PLAIN;
	format->width = image->width;
	format->zero = image->zero;
	format->image = true;

	return 0;
}
