// SPDX-License-Identifier: GPL-2.0-only
/*
 * How the samples of a line lie in its bytes
 */

#include <byteswap.h>

#include "parse/text.h"
#include "pixels/layout.h"

#define SEEN_BLOCK	64

static const char * const names[] = {
	[LAYOUT_PLAIN] = "plain",
	[LAYOUT_TOP_ALIGNED] = "top-aligned",
	[LAYOUT_BIG_ENDIAN] = "big-endian",
	[LAYOUT_PACKED] = "packed",
	[LAYOUT_8_BIT] = "8-bit",
};

static const char * const orders[NUM_BAYER] = { "mono", "BGGR", "GBRG", "GRBG", "RGGB" };

const char *bayer_name(enum bayer order)
{
	return orders[order];
}

int bayer_find(const char *name)
{
	for (int order = 0; order < NUM_BAYER; order++)
		if (!strcasecmp(name, orders[order]))
			return order;

	return -1;
}

static void take_layout(void *data, char *text)
{
	struct frame_format *format = data;

	for (format->layout = LAYOUT_PLAIN; format->layout < ARRAY_SIZE(names); format->layout++)
		if (names_match(text, names[format->layout]))
			return;

	usage_error("--layout: \"%s\" is not plain, top-aligned, big-endian, packed or 8-bit",
		    text);
}

const struct opt layout_options[] = {
	{ "--layout LAYOUT",
	  "plain (16 bits, low byte first), top-aligned, big-endian, packed (MIPI RAW10 or RAW12) or 8-bit",
	  OPT_CALL(take_layout) },
	{ "--stride BYTES", "from one line's start to the next, if they are padded",
	  OPT_NUMBER(struct frame_format, stride, 1, FRAME_MAX_STRIDE) },
	{ }
};

const char *layout_name(enum layout layout)
{
	return names[layout];
}

enum layout layout_of(const struct frame_format *format)
{
	if (format->layout != LAYOUT_DEFAULT)
		return format->layout;

	return format->bits == 8 ? LAYOUT_8_BIT : LAYOUT_PLAIN;
}

/* CSI-2 sends the top bytes of this many samples, and then one byte with their low bits. */
static unsigned int packed_group(unsigned int bits)
{
	return bits == 10 ? 4 : 2;
}

size_t layout_line_bytes(const struct frame_format *format)
{
	unsigned int group = packed_group(format->bits);

	if (layout_of(format) == LAYOUT_PACKED)
		return DIV_ROUND_UP(format->width, group) * (group + 1);

	return layout_of(format) == LAYOUT_8_BIT ? format->width : 2 * format->width;
}

size_t layout_stride(const struct frame_format *format)
{
	return format->stride ?: layout_line_bytes(format);
}

int layout_check(const struct frame_format *format, struct hd493xx_error *err)
{
	enum layout layout = layout_of(format);

	if (format->bits == 8 ? layout == LAYOUT_PACKED : layout == LAYOUT_8_BIT)
		return hd493xx_refuse(err, "--layout %s is not for a bus-width of %u",
				      names[layout], format->bits);
	if (layout_stride(format) < layout_line_bytes(format))
		return hd493xx_refuse(err, "--stride: %zu is less than the %zu bytes of a line",
				      format->stride, layout_line_bytes(format));

	return 0;
}

u16 layout_word(const struct frame_format *format, u16 sample)
{
	return format->layout == LAYOUT_TOP_ALIGNED ? rotate_right(sample, format->bits) : sample;
}

u16 layout_bits_seen(const u16 *samples, size_t count)
{
	u16 seen = 0;
	size_t x = 0;

	/* The compiler makes vectors of a loop only if it knows the length. */
	for (; x + SEEN_BLOCK <= count; x += SEEN_BLOCK)
		for (unsigned int i = 0; i < SEEN_BLOCK; i++)
			seen |= samples[x + i];
	for (; x < count; x++)
		seen |= samples[x];

	return seen;
}

/* Each 16-bit layout only moves the bits about, so the OR stands for every sample. */
unsigned int layout_fitting(const struct frame_format *format, u16 seen)
{
	u16 word = layout_word(format, seen);
	unsigned int layouts = 0;

	if (!format->image && format->layout == LAYOUT_BIG_ENDIAN)
		word = bswap_16(word);

	if (!(word >> format->bits))
		layouts |= BIT(LAYOUT_PLAIN);
	if (!(rotate_right(word, 16 - format->bits) >> format->bits))
		layouts |= BIT(LAYOUT_TOP_ALIGNED);
	if (!format->image && !(bswap_16(word) >> format->bits))
		layouts |= BIT(LAYOUT_BIG_ENDIAN);

	return layouts;
}

/* An option is named only if no other reading of the words is possible. */
const char *layout_advice(const struct frame_format *format, u16 seen)
{
	switch (layout_fitting(format, seen)) {
	case 0:
		return "no 16-bit layout would fit, so check the part and the source's format";
	case BIT(LAYOUT_PLAIN):
		return "--layout plain would fit";
	case BIT(LAYOUT_TOP_ALIGNED):
		return "--layout top-aligned would fit";
	case BIT(LAYOUT_BIG_ENDIAN):
		return "--layout big-endian would fit";
	default:
		return "more than one layout would fit, so find out which the source uses";
	}
}
