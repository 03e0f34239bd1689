// SPDX-License-Identifier: GPL-2.0-only
/*
 * What is known of a frame, and what the header of its file says
 */

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <time.h>

#include "pixels/frame.h"
#include "util/interrupt.h"

/* How a PGM comment or a PNG warning starts, where FITS has AFECAL = F or TESTPAT = T */
#define REMARK_SPOILED	"not calibrated"
#define REMARK_PATTERN	"test pattern"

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

void frame_inherit(struct frame *frame, const struct image *image,
		   const struct frame_format *format)
{
	frame->header = image->header;
	frame->rescaled = format->layout == LAYOUT_TOP_ALIGNED;
	frame->test_pattern |= image->test_pattern;
	if (image->uncalibrated && !frame->spoiled)
		frame->spoiled = "";
}

unsigned int frame_remarks(const struct frame *frame, char remarks[][FRAME_REMARK_SIZE])
{
	unsigned int count = 0;

	if (frame->spoiled)
		snprintf(remarks[count++], FRAME_REMARK_SIZE, REMARK_SPOILED "%s%s",
			 *frame->spoiled ? ": " : "", frame->spoiled);
	if (frame->test_pattern)
		snprintf(remarks[count++], FRAME_REMARK_SIZE, REMARK_PATTERN);

	return count;
}

const char *frame_date(s64 time_ns, char text[FRAME_DATE_SIZE])
{
	time_t seconds = time_ns / NSEC_PER_SEC;
	int ms = llabs(time_ns % NSEC_PER_SEC) / 1000000;
	size_t length = strftime(text, FRAME_DATE_SIZE, "%FT%T", gmtime(&seconds));

	snprintf(text + length, FRAME_DATE_SIZE - length, ".%03d", ms);

	return text;
}

const u16 *frame_line(const struct frame *frame, u64 y, u16 *buffer)
{
	if (frame->samples)
		return frame->samples + y * frame->width;

	if (fread(buffer, sizeof(u16), frame->width, frame->spool) != frame->width)
		return NULL;
	for (size_t x = 0; le16toh(1) != 1 && x < frame->width; x++)
		buffer[x] = le16toh(buffer[x]);

	return buffer;
}

const char *frame_bayer(const char *text)
{
	int order = bayer_find(text);

	return order > BAYER_NONE ? bayer_name(order) : NULL;
}

double frame_gain_db(const struct hd493xx_chip *chip, unsigned int code)
{
	double gain = hd493xx_gain_micro(chip, code) / 1e6;

	return chip->gain.linear ? 20 * log10(gain) : gain;
}
