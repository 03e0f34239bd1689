// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lines of samples, from the chip's output code back to binary
 *
 * The chip takes the difference, then Gray-codes it, then inverts it (HD49343
 * figure 8), so the decoder goes the other way.
 */

#include "pixels/line.h"
#include "pixels/vector.h"

bool vectors_disabled;

void line_code_init(struct line_code *code, const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings, size_t reference)
{
	unsigned int inversion = settings->val[HD493XX_OUTPUT_INVERSION];
	unsigned int output = settings->val[HD493XX_OUTPUT_CODE];
	u16 msb = BIT(chip->bus_width - 1);

	*code = (struct line_code){
		.bits = chip->bus_width,
		.gray = output & HD493XX_CODE_GRAY,
		.reference = reference,
	};

	if (output & HD493XX_CODE_DIFFERENTIAL_BINARY)
		code->stride = settings->val[HD493XX_DIFF_SINGLE_PIXEL] ? 1 : 2;
	if (inversion & HD493XX_INVERT_MSB)
		code->invert |= msb;
	if (inversion & HD493XX_INVERT_ALL_BUT_MSB)
		code->invert |= msb - 1;
}

/* Inlined with constants, so that each code gets a loop with no branch in it. */
TARGET static __always_inline u16 decode_as(const struct line_code *code, const u16 *in,
					    u16 *out, size_t count, bool gray, unsigned int stride)
{
	const u16 mask = BIT(code->bits) - 1;
	const u16 invert = code->invert;
	VECTOR seen = { }, carry = { };
	u16 all = 0;
	size_t i;

	for (i = 0; i < count; i += LANES) {
		VECTOR coded, v;

		/* The sums keep the processor too busy to run this far ahead. */
		PREFETCH(in + i, 0);
		PREFETCH(out + i, 1);

		memcpy(&coded, in + i, sizeof(coded));
		seen |= coded;
		v = (coded ^ invert) & mask;

		if (gray) {
			v ^= v >> 1;
			v ^= v >> 2;
			v ^= v >> 4;
			v ^= v >> 8;
		}

		/* Only one addition has to wait for the vector before. */
		if (stride) {
			VECTOR sums = running_sums(v, stride);

			v = (sums + carry) & mask;
			carry += repeat_last(sums, stride);
		}

		memcpy(out + i, &v, sizeof(v));
	}

	for (i = 0; i < LANES; i++)
		all |= seen[i];

	return all;
}

TARGET static u16 decode_vectors(const struct line_code *code, const u16 *in, u16 *out,
				 size_t count)
{
	if (code->stride == 2)
		return code->gray ? decode_as(code, in, out, count, true, 2) :
				    decode_as(code, in, out, count, false, 2);
	if (code->stride == 1)
		return code->gray ? decode_as(code, in, out, count, true, 1) :
				    decode_as(code, in, out, count, false, 1);

	return code->gray ? decode_as(code, in, out, count, true, 0) :
			    decode_as(code, in, out, count, false, 0);
}

static unsigned int from_gray(unsigned int sample)
{
	sample ^= sample >> 1;
	sample ^= sample >> 2;
	sample ^= sample >> 4;

	return sample ^ sample >> 8;
}

/* Decodes from a reference up to the next, with plain C for what is left over. */
static u16 decode_run(const struct line_code *code, const u16 *in, u16 *out, size_t count)
{
	size_t i = vector_count(count);
	u16 seen = i ? decode_vectors(code, in, out, i) : 0;
	u16 mask = BIT(code->bits) - 1;

	for (; i < count; i++) {
		unsigned int sample = (in[i] ^ code->invert) & mask;

		seen |= in[i];
		if (code->gray)
			sample = from_gray(sample);
		if (code->stride && i >= code->stride)
			sample += out[i - code->stride];
		out[i] = sample & mask;
	}

	return seen;
}

u16 line_decode(const struct line_code *code, const u16 *in, u16 *out, size_t width)
{
	size_t head = code->stride ? min(code->reference, width) : 0;
	u16 seen;

	/* The pixels before the reference have nothing to differ from but 0. */
	seen = decode_run(code, in, out, head);

	return seen | decode_run(code, in + head, out + head, width - head);
}
