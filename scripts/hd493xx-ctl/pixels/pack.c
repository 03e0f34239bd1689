// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the bytes of a line to its samples, and back
 */

#include <endian.h>

#include "pixels/layout.h"
#include "pixels/vector.h"

/* pick_bytes() reads on past its last sample, by less than this many samples' bytes. */
#define OVERRUN		8

/* Inlined with a constant for @bits: 8 for bytes, or 10 or 12 for MIPI's packing. */
TARGET static __always_inline void unpack_as(const u8 *bytes, u16 *samples, size_t count,
					     unsigned int bits)
{
	/* A lane gets a sample's top byte, and below it the byte that has its low bits. */
	static const BYTES orders[] = {
		{ 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7 },
		{ 4, 0, 4, 1, 4, 2, 4, 3, 9, 5, 9, 6, 9, 7, 9, 8 },
		{ 2, 0, 2, 1, 5, 3, 5, 4, 8, 6, 8, 7, 11, 9, 11, 10 },
	};
	const u16 low = bits - 8, shift = 8 - low, mask = BIT(low) - 1, top = 0xff << low;
	VECTOR raise;

	/* A product is the one shift that can differ by lane in every instruction set. */
	for (size_t i = 0; i < LANES; i++)
		raise[i] = 1 << (shift - i * low % 8);

	for (size_t i = 0; i < count; i += LANES, bytes += LANES * bits / 8) {
		VECTOR v = pick_bytes(bytes, bits, orders[low / 2]);

		PREFETCH(bytes, 0);
		PREFETCH(samples + i, 1);
		v = (v >> shift & top) | ((v * raise) >> shift & mask);
		memcpy(samples + i, &v, sizeof(v));
	}
}

TARGET static void unpack_vectors(const u8 *bytes, u16 *samples, size_t count, unsigned int bits)
{
	if (bits == 8)
		unpack_as(bytes, samples, count, 8);
	else if (bits == 10)
		unpack_as(bytes, samples, count, 10);
	else
		unpack_as(bytes, samples, count, 12);
}

static __always_inline void unpack(const u8 *bytes, u16 *samples, size_t width, unsigned int bits)
{
	const unsigned int low = bits - 8, mask = BIT(low) - 1;
	size_t x = width > OVERRUN ? vector_count(width - OVERRUN) : 0;
	unsigned int group;

	if (x)
		unpack_vectors(bytes, samples, x, bits);

	if (bits == 8) {
		for (; x < width; x++)
			samples[x] = bytes[x];
		return;
	}

	/* So many samples share a byte of low bits, which follows their top bytes. */
	group = 8 / low;
	for (bytes += x * bits / 8; x < width; x += group, bytes += group + 1)
		for (unsigned int i = 0; i < group && x + i < width; i++)
			samples[x + i] = bytes[i] << low | (bytes[group] >> i * low & mask);
}

TARGET static __always_inline void rotate_by(const u8 *in, u8 *out, size_t count, u16 flip, int by)
{
	for (size_t i = 0; i < count * sizeof(u16); i += sizeof(VECTOR)) {
		VECTOR v;

		PREFETCH(in + i, 0);
		memcpy(&v, in + i, sizeof(v));
		v ^= flip;
		v = v >> by | v << (-by & 15);
		memcpy(out + i, &v, sizeof(v));
	}
}

/* A swap of bytes is one instruction, if the compiler can see it. */
TARGET static void rotate_vectors(const void *in, void *out, size_t count, u16 flip, int by)
{
	if (by == 8)
		rotate_by(in, out, count, flip, 8);
	else
		rotate_by(in, out, count, flip, by);
}

/* Flips these bits of each word, and then rotates it to the right. */
static void rotate_words(const void *in, void *out, size_t count, u16 flip, unsigned int by)
{
	size_t x = vector_count(count);
	u16 word;

	if (x)
		rotate_vectors(in, out, x, flip, by);

	for (; x < count; x++) {
		memcpy(&word, in + x * sizeof(word), sizeof(word));
		word = rotate_right(word ^ flip, by);
		memcpy(out + x * sizeof(word), &word, sizeof(word));
	}
}

/* The rotation between a word in the host's order and one in the format's. */
static unsigned int byte_swap(const struct frame_format *format)
{
	bool high_first = format->image || format->layout == LAYOUT_BIG_ENDIAN;

	return high_first == (be16toh(1) == 1) ? 0 : 8;
}

void layout_unpack(const struct frame_format *format, const u8 *bytes, u16 *samples)
{
	enum layout layout = layout_of(format);
	unsigned int spare = layout == LAYOUT_TOP_ALIGNED ? 16 - format->bits : 0;
	unsigned int swap = byte_swap(format);
	size_t width = format->width;

	if (layout == LAYOUT_8_BIT)
		unpack(bytes, samples, width, 8);
	else if (layout == LAYOUT_PACKED && format->bits == 10)
		unpack(bytes, samples, width, 10);
	else if (layout == LAYOUT_PACKED)
		unpack(bytes, samples, width, 12);
	else if (swap || spare || format->zero)
		rotate_words(bytes, samples, width, rotate_right(format->zero, swap),
			     (swap + spare) % 16);
	else
		memcpy(samples, bytes, width * sizeof(u16));
}

void layout_pack(const struct frame_format *format, const u16 *samples, u8 *bytes)
{
	if (layout_of(format) == LAYOUT_8_BIT)
		for (size_t x = 0; x < format->width; x++)
			bytes[x] = samples[x];
	else
		rotate_words(samples, bytes, format->width, format->zero, byte_swap(format));
}
