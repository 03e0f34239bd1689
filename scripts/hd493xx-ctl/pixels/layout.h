/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How the samples of a line lie in its bytes
 */

#ifndef LAYOUT_H
#define LAYOUT_H

#include "parse/options.h"

#define FRAME_MAX_WIDTH		1048576
#define FRAME_MAX_STRIDE	(4 << 20)

enum layout {
	LAYOUT_DEFAULT,
	LAYOUT_PLAIN,
	LAYOUT_TOP_ALIGNED,
	LAYOUT_BIG_ENDIAN,
	LAYOUT_PACKED,
	LAYOUT_8_BIT,
};

/* The colours of the top left 2x2 pixels */
enum bayer { BAYER_NONE, BAYER_BGGR, BAYER_GBRG, BAYER_GRBG, BAYER_RGGB, NUM_BAYER };

/* "mono", or a name such as "RGGB"; and the order of such a name in any letter case, or -1. */
const char *bayer_name(enum bayer order);
int bayer_find(const char *name);

/**
 * struct frame_format - The lines of a frame
 * @layout: How their samples lie. The default is 8-bit for 8 @bits, and else plain.
 * @bits: The data lines in a sample
 * @width: The samples in a line
 * @stride: The bytes from one line to the next, or 0 if there is no padding
 * @image: They are a PGM, FITS or PNG file's, whose words have the high byte first
 * @zero: The bit to flip in each of those words, as FITS has signed ones
 */
struct frame_format {
	enum layout layout;
	unsigned int bits;
	size_t width;
	size_t stride;
	bool image;
	u16 zero;
};

/* --layout and --stride, which fill it in */
extern const struct opt layout_options[];

const char *layout_name(enum layout layout);

/* The layout in effect, which is never LAYOUT_DEFAULT. */
enum layout layout_of(const struct frame_format *format);

/* The bytes of a line's samples, and those with its padding. */
size_t layout_line_bytes(const struct frame_format *format);
size_t layout_stride(const struct frame_format *format);

/* Refuses a layout that cannot hold the bits, and a stride that cannot hold a line. */
int layout_check(const struct frame_format *format, struct hd493xx_error *err);

/* Gives a line in host order. Any bits that are not data end up above the data. */
void layout_unpack(const struct frame_format *format, const u8 *bytes, u16 *samples);

/* The other way, for the plain and 8-bit layouts. @bytes may be @samples. */
void layout_pack(const struct frame_format *format, const u16 *samples, u8 *bytes);

static inline u16 rotate_right(u16 word, unsigned int by)
{
	return word >> by | word << (16 - by);
}

/* A sample of a 16-bit layout as it came. */
u16 layout_word(const struct frame_format *format, u16 sample);

/* The OR of some samples, which shows any bits that are not data. */
u16 layout_bits_seen(const u16 *samples, size_t count);

/*
 * For samples that have more than their bits, and whose OR is @seen: a bit for each
 * layout that would fit them all, and the same as the end of a message.
 */
unsigned int layout_fitting(const struct frame_format *format, u16 seen);
const char *layout_advice(const struct frame_format *format, u16 seen);

#endif /* LAYOUT_H */
