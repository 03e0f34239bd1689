// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the scene to the data lines: amplifier, converter, output codes and the
 * faults of the lines. Analog levels are in LSB with eight fractional bits.
 */

#include <linux/hash.h>
#include <linux/jhash.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/string.h>
#include <linux/units.h>

#include "emu-picture.h"

/* Illustration, in LSB of a 10-bit converter. */
#define EMU_UNCALIBRATED_LSB	40
#define EMU_UNSETTLED_LSB	24
#define EMU_BAR_LSB		64

/* The standard deviation of the sum of four random bytes. */
#define EMU_NOISE_SIGMA		148

/* Differential code: the reference starts at "third and fourth". */
#define EMU_FIRST_REFERENCE	2

/* Keep the arithmetic in range, far beyond where the converter clips. */
#define EMU_MAX_INPUT_UV	10000000U
#define EMU_MAX_ELECTRON_NV	1000000U
#define EMU_MAX_LEVEL_Q8	(8192 << 8)

struct emu_analog {
	int full_scale;
	/* The level for each unit of the scene, with 16 fractional bits. */
	s64 slope;
	int noise;
	/* The level of a full well. */
	s64 well;
	/* Shot noise is this times the scene's root, with 28 fractional bits. */
	s64 shot;
	u16 root_q8[U8_MAX + 1];
	u32 random;
};

/* A count of electrons has a variance of that count. */
static void emu_shot_noise_init(const struct emu_picture *picture, u64 per_volt_q16,
				struct emu_analog *analog)
{
	u64 electron_q24 = div_u64(per_volt_q16 *
				   min(picture->electron_nv, EMU_MAX_ELECTRON_NV),
				   NANO >> 8);
	unsigned int i;

	analog->shot = div_u64((u64)int_sqrt64(electron_q24 * analog->slope) << 8,
			       EMU_NOISE_SIGMA);
	if (picture->full_well)
		analog->well = mul_u64_u32_shr(electron_q24, picture->full_well, 16);

	for (i = 0; i < ARRAY_SIZE(analog->root_q8); i++)
		analog->root_q8[i] = int_sqrt(i << 16);
}

static void emu_analog_init(const struct emu_picture *picture,
			    const struct emu_frame *frame,
			    const struct emu_band *band, struct emu_analog *analog)
{
	u64 signal_uv = mul_u64_u32_div(frame->exposure_ns, picture->brightness_uv, NANO);
	const struct emu_map *map = frame->map;
	u64 per_volt_q16, noise_q8;

	analog->full_scale = BIT(map->adc_bits) - 1;
	per_volt_q16 = (u64)map->gain_q16(&band->set, band->gain) *
		       analog->full_scale;
	if (!band->pulses)
		per_volt_q16 = 0;

	analog->slope = div_u64(per_volt_q16 *
				min_t(u64, signal_uv, EMU_MAX_INPUT_UV),
				MICRO * EMU_PATCH_LEVEL);

	noise_q8 = div_u64(per_volt_q16 * min(picture->noise_uv, EMU_MAX_INPUT_UV),
			   MICRO << 8);
	noise_q8 = div_u64(noise_q8 * (100 + 15 * band->shsw_error +
				       25 * band->sha_error), 100);
	analog->noise = (int)min_t(u64, noise_q8, EMU_MAX_LEVEL_Q8) * 256 /
			EMU_NOISE_SIGMA;

	analog->shot = 0;
	analog->well = S64_MAX;
	if (picture->electron_nv)
		emu_shot_noise_init(picture, per_volt_q16, analog);
}

static u32 emu_seed(const struct emu_picture *picture, const struct emu_frame *frame)
{
	/* A pair of frames with shot noise may come from two streams. */
	if (picture->electron_nv)
		return jhash_2words(frame->sequence, frame->stream, picture->seed) ?: 1;

	return hash_32(hash_32(picture->seed + 1, 32) ^ frame->sequence, 32) ?: 1;
}

static unsigned int emu_line_at(unsigned int place, unsigned int height)
{
	return place * height / EMU_WHOLE_FRAME;
}

static int emu_black_at(const struct emu_frame *frame, const struct emu_band *band,
			unsigned int y, unsigned int height)
{
	int error = band->calibrated ? 0 : EMU_UNCALIBRATED_LSB << 8;
	unsigned int i;

	if (y < frame->settle_left)
		error += (EMU_UNSETTLED_LSB << 8) * (frame->settle_left - y) /
			 frame->settle_lines;

	for (i = 0; i < frame->num_bars; i++)
		if (emu_line_at(frame->bars[i], height) == y)
			error += EMU_BAR_LSB << 8;

	return (band->black << 8) + (error << (frame->map->adc_bits - 10));
}

/* The sum of four random bytes, less its mean: close to a normal distribution. */
static __always_inline s64 emu_draw(u32 *state)
{
	u32 random = *state;
	u32 sum;

	/* Xorshift: prandom_u32_state() would double a frame's cost. */
	random ^= random << 13;
	random ^= random >> 17;
	random ^= random << 5;
	*state = random;
	sum = (random & 0x00ff00ff) + (random >> 8 & 0x00ff00ff);

	return (s64)((sum & 0xffff) + (sum >> 16)) - 510;
}

static void emu_convert_line(struct emu_analog *analog, int black,
			     const u8 *scene, u16 *line, unsigned int width)
{
	u32 random = analog->random;
	unsigned int x;

	for (x = 0; x < width; x++) {
		s64 level = analog->slope * scene[x] >> 8;

		if (analog->shot) {
			level += emu_draw(&random) * analog->shot *
				 analog->root_q8[scene[x]] >> 28;
			level = min(level, analog->well);
		}

		if (analog->noise)
			level += emu_draw(&random) * analog->noise >> 8;

		level += black;
		line[x] = clamp_t(s64, (level + 128) >> 8, 0, analog->full_scale);
	}

	analog->random = random;
}

/* Figure 10 (HD49343: figure 8), on the bits of @mask. */
static void emu_encode_line(const struct emu_settings *set, u16 mask, u16 *line,
			    unsigned int width)
{
	unsigned int reference = EMU_FIRST_REFERENCE + set->reference;
	unsigned int back = set->single_pixel ? 1 : 2;
	unsigned int x;

	if (set->differential)
		for (x = width - 1; x >= back; x--)
			if (x < reference || x >= reference + back)
				line[x] -= line[x - back] & mask;

	if (set->gray)
		for (x = 0; x < width; x++)
			line[x] ^= (line[x] & mask) >> 1 & mask;
}

/* Reverse the order of the bits of @value that are in @mask. */
static u16 emu_reverse_lines(u16 value, u16 mask)
{
	while (mask & (mask - 1)) {
		u16 pair = BIT(__ffs(mask)) | BIT(__fls(mask));

		if (hweight16(value & pair) == 1)
			value ^= pair;
		mask &= ~pair;
	}

	return value;
}

static u16 emu_data_lines(const struct emu_picture *picture, u16 value)
{
	if ((value & picture->lines_shorted) != picture->lines_shorted)
		value &= ~picture->lines_shorted;

	value = emu_reverse_lines(value, picture->lines_swapped);

	return (value & ~picture->lines_low) | picture->lines_high;
}

/* The top eight bits of each sample of a group, and then a byte of their low bits. */
static void emu_pack_line(const struct emu_format *format, const u16 *line,
			  unsigned int width, u8 *out)
{
	unsigned int low = format->bits - BITS_PER_BYTE;
	unsigned int group = emu_packed_group(format);
	unsigned int x, i;

	memset(out, 0, emu_line_bytes(format, width));

	for (x = 0; x < width; x += group, out += group + 1) {
		for (i = 0; i < min(group, width - x); i++) {
			out[i] = line[x + i] >> low;
			out[group] |= (line[x + i] & (BIT(low) - 1)) << i * low;
		}
	}
}

/* Take a line of @bits over the data lines, and store it in @format. */
static void emu_store_line(const struct emu_picture *picture,
			   const struct emu_format *format, unsigned int bits,
			   u16 invert, u16 *line, unsigned int width, void *out)
{
	unsigned int x, shift = bits - format->bits;
	bool faults = picture->lines_low || picture->lines_high ||
		      picture->lines_shorted || picture->lines_swapped;
	bool narrow = format->bits == 8;
	bool packed = format->packed;
	u16 all = BIT(bits) - 1;

	for (x = 0; x < width; x++) {
		u16 value = ((line[x] ^ invert) & all) >> shift;

		if (faults)
			value = emu_data_lines(picture, value) & (all >> shift);
		if (packed)
			line[x] = value;
		else if (narrow)
			((u8 *)out)[x] = value;
		else
			((__le16 *)out)[x] = cpu_to_le16(value);
	}

	if (packed)
		emu_pack_line(format, line, width, out);
}

/*
 * What does not fit the canvas is lost, and what the CCD does not fill is left
 * as it was. Returns the number of lines that were written.
 */
unsigned int emu_render(const struct emu_picture *picture,
			const struct emu_frame *frame,
			const struct emu_canvas *canvas, void *pixels)
{
	/* A test may change the settings in mid-frame. */
	const struct emu_picture now = *picture;
	const struct emu_band *band = frame->bands;
	const struct emu_band *last = &band[frame->num_bands - 1];
	unsigned int height = canvas->ccd.height;
	unsigned int lines = min(canvas->height, emu_line_at(frame->extent, height));
	unsigned int y, width = min(canvas->width, canvas->ccd.width);
	unsigned int bits = frame->map->adc_bits;
	u16 all = BIT(bits) - 1, msb = BIT(bits - 1);
	struct emu_clamp clamp = frame->clamp;
	u16 *line = canvas->line;
	struct emu_analog analog;

	analog.random = emu_seed(&now, frame);
	emu_analog_init(&now, frame, band, &analog);

	for (y = 0; y < lines; y++) {
		const struct emu_settings *set;
		u16 invert = 0;

		while (band != last && emu_line_at(band[1].place, height) <= y)
			emu_analog_init(&now, frame, ++band, &analog);

		set = &band->set;

		/* Table 3 */
		if (band->driving)
			invert = (set->minv ? msb : 0) | (set->linv ? msb - 1 : 0);

		if (!band->driving) {
			memset16(line, 0, width);
		} else if (set->test0) {
			memset16(line, 0xaaa & all, width);
		} else {
			int black = emu_black_at(frame, band, y, height) +
				    (clamp.error_q16 >> 8);

			if (clamp.gain_q24)
				emu_clamp_run(&clamp, frame->map, set, 1);

			emu_convert_line(&analog, black, &canvas->scene[y * canvas->ccd.width],
					 line, width);
			emu_encode_line(set, set->gray_10_bits ? all & ~3 : all, line, width);
		}

		emu_store_line(&now, canvas->format, bits, invert, line, width,
			       pixels + y * emu_canvas_stride(canvas));
		cond_resched();
	}

	return lines;
}
