// SPDX-License-Identifier: GPL-2.0-only
/*
 * A decoded frame, and what is known of it
 */

#include <endian.h>
#include <math.h>
#include <time.h>

#include "pixels/frame.h"
#include "util/interrupt.h"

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
