// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD49334A and HD49340, which have one register map
 *
 * Table and figure numbers are the same in both datasheets.
 */

#include "chip.h"

/* LINV lies below MINV, and the menu has them the other way round. */
const u8 hd49340_inversion_codes[4] = { 0, 2, 1, 3 };

/* RESET is active low. */
const u8 hd49340_reset_codes[2] = { 1, 0 };

/* Table 7, which forbids code 0. The HD49351 allows it. */
static const u8 hd49340_sha_codes[] = { 1, 2, 3 };

const u8 hd49340_sha_mhz[2][4] = {
	{ 230, 116, 75, 56 },
	{ 100, 49, 32, 24 },
};

/* CDSIN: -2.36 dB + 0.132 dB x N. ADCIN: 0.57 + 0.01784 x N times. */
const struct hd493xx_gain_law hd49340_gain_laws[2] = {
	{ .base = -2360000, .per_256 = 132000 * 256 },
	{ .base = 570000, .per_256 = 17840 * 256, .linear = true },
};

/* Table 10. */
static const struct hd493xx_field hd49340_fields[HD493XX_NUM_SETTINGS] = {
	[HD493XX_GAIN]			= HD493XX_FIELD(0, GENMASK(12, 5), 255),
	[HD493XX_ADC_INPUT]		= HD493XX_FLAG(0, 15),

	[HD493XX_SLP]			= HD493XX_FLAG(1, 3),
	[HD493XX_STBY]			= HD493XX_FLAG(1, 4),
	[HD493XX_OUTPUT_INVERSION]	= HD493XX_CODED(1, GENMASK(6, 5), 0, 3,
							hd49340_inversion_codes),
	[HD493XX_TEST_PATTERN]		= HD493XX_FLAG(1, 7),
	[HD493XX_SHA_FILTER]		= HD493XX_CODED(1, GENMASK(9, 8), 1, 3,
							hd49340_sha_codes),
	[HD493XX_SHSW_FILTER]		= HD493XX_FIELD(1, GENMASK(13, 10), 15),

	[HD493XX_CLAMP_LEVEL]		= HD493XX_SCALED(2, GENMASK(7, 3), 14, 76, 2, 32),
	[HD493XX_LEAD_IN_LINES]		= HD493XX_FIELD(2, GENMASK(9, 8), 3),
	[HD493XX_LEAD_IN_GAIN]		= HD493XX_FIELD(2, GENMASK(11, 10), 3),
	[HD493XX_LOW_POWER]		= HD493XX_FLAG(2, 12),
	[HD493XX_SP_PBLK_ACTIVE_HIGH]	= HD493XX_FLAG(2, 13),
	[HD493XX_OBP_ACTIVE_HIGH]	= HD493XX_FLAG(2, 14),
	[HD493XX_IN_RESET]		= HD493XX_CODED(2, BIT(15), 0, 1,
							hd49340_reset_codes),

	[HD493XX_ADC_BIAS_DISABLE]	= HD493XX_FLAG(3, 3),
	[HD493XX_OUTPUT_CODE]		= HD493XX_FIELD(3, GENMASK(5, 4), 3),
	[HD493XX_CLAMP_AVERAGING]	= HD493XX_FLAG(3, 6),
	[HD493XX_DIFF_REFERENCE]	= HD493XX_FIELD(3, GENMASK(8, 7), 3),
	[HD493XX_OBP_FALLING_EDGE]	= HD493XX_FLAG(3, 9),
};

/**
 * hd49340_calibrate() - Calibrate by a pulse of register 2's RESET bit
 * @seq: The sequence
 * @before: The registers to write first. They wake the chip, which cannot
 *	    calibrate while asleep, and select the input that it will really use.
 * @after: The registers to write last, in case the reset cleared them
 *
 * This is the HD49334A's "Operation Sequence at Power On", with its longest
 * time for each wait.
 */
void hd49340_calibrate(struct hd493xx_seq *seq, unsigned int before,
		       unsigned int after)
{
	hd493xx_seq_start_pulses(seq);
	hd493xx_seq_write(seq, before);
	hd493xx_seq_wait(seq, 2000);

	seq->settings.val[HD493XX_IN_RESET] = 1;
	hd493xx_seq_write(seq, BIT(2));
	hd493xx_seq_wait(seq, 2000);

	seq->settings.val[HD493XX_IN_RESET] = 0;
	hd493xx_seq_calibrate(seq, 2, 2000);

	hd493xx_seq_step_gain(seq);
	hd493xx_seq_write(seq, after);
}

static void hd49340_start(struct hd493xx_seq *seq, bool whole)
{
	const unsigned int others = BIT(0) | BIT(1) | BIT(3);

	hd49340_calibrate(seq, others, others);
}

static const struct hd493xx_map hd49340_map = {
	/* Table 10 fixes D12 and D15 of register 3 at 1. */
	.words = { 0x0000, 0x0001, 0x0002, 0x9003 },
	.num_regs = 4,
	.address_mask = GENMASK(2, 0),
	.fields = hd49340_fields,
	.props = BIT(HD493XX_PROP_ADC_INPUT) |
		 BIT(HD493XX_PROP_ADC_BIAS_DISABLE) |
		 BIT(HD493XX_PROP_OBP_ACTIVE_HIGH) |
		 BIT(HD493XX_PROP_SP_PBLK_ACTIVE_HIGH) |
		 BIT(HD493XX_PROP_OBP_FALLING_EDGE) |
		 BIT(HD493XX_PROP_CLAMP_CAPACITOR),
	HD49340_FRONT_END,
	.start = hd49340_start,
};

int hd49340_configure(struct hd493xx_chip *chip, struct hd493xx_error *err)
{
	chip->gain = hd49340_gain_laws[chip->board.prop[HD493XX_PROP_ADC_INPUT]];

	return hd493xx_use_map(chip, &hd49340_map, err);
}
