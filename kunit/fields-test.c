// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: every field that changes while the chip is in use
 *
 * Each word is worked out from the datasheet. The fields that a board fixes
 * are in defaults-test.c.
 */

#include "board.h"

/* With one setting moved from its default, this word differs and no other. */
struct change {
	enum hd493xx_setting setting;
	u16 value;
	u32 word;
};

#define END	{ HD493XX_NUM_SETTINGS }

/* HD49340F table 10. The HD49351 has these too, in CDS-only mode. */
static const struct change hd49340_registers_1_and_2[] = {
	{ HD493XX_SLP,			1,	0x1d09 },
	{ HD493XX_STBY,			1,	0x1d11 },
	{ HD493XX_OUTPUT_INVERSION,	1,	0x1d41 },	/* MINV */
	{ HD493XX_OUTPUT_INVERSION,	2,	0x1d21 },	/* LINV */
	{ HD493XX_OUTPUT_INVERSION,	3,	0x1d61 },
	{ HD493XX_TEST_PATTERN,		1,	0x1d81 },
	{ HD493XX_SHA_FILTER,		2,	0x1e01 },
	{ HD493XX_SHA_FILTER,		3,	0x1f01 },
	{ HD493XX_SHSW_FILTER,		0,	0x0101 },
	{ HD493XX_SHSW_FILTER,		1,	0x0501 },
	{ HD493XX_SHSW_FILTER,		15,	0x3d01 },
	{ HD493XX_CLAMP_LEVEL,		14,	0x9002 },
	{ HD493XX_CLAMP_LEVEL,		16,	0x900a },
	{ HD493XX_CLAMP_LEVEL,		76,	0x90fa },
	{ HD493XX_LEAD_IN_LINES,	1,	0x914a },
	{ HD493XX_LEAD_IN_LINES,	3,	0x934a },
	{ HD493XX_LEAD_IN_GAIN,		1,	0x944a },
	{ HD493XX_LEAD_IN_GAIN,		3,	0x9c4a },
	{ HD493XX_LOW_POWER,		0,	0x804a },
	{ HD493XX_IN_RESET,		1,	0x104a },
	END
};

static const struct change hd49340_registers_0_and_3[] = {
	{ HD493XX_GAIN,			0,	0x0000 },
	{ HD493XX_GAIN,			129,	0x1020 },
	{ HD493XX_GAIN,			255,	0x1fe0 },
	{ HD493XX_OUTPUT_CODE,		1,	0x9013 },
	{ HD493XX_OUTPUT_CODE,		2,	0x9023 },
	{ HD493XX_OUTPUT_CODE,		3,	0x9033 },
	{ HD493XX_CLAMP_AVERAGING,	1,	0x9043 },
	{ HD493XX_DIFF_REFERENCE,	1,	0x9083 },
	{ HD493XX_DIFF_REFERENCE,	3,	0x9183 },
	END
};

/* HD49343 table 1, and "Explanation of Serial Data". */
static const struct change hd49343_changes[] = {
	{ HD493XX_GAIN,			0,	0x0000 },
	{ HD493XX_GAIN,			129,	0x0810 },
	{ HD493XX_GAIN,			1023,	0x3ff0 },
	{ HD493XX_INPUT_FILTER,		0,	0x2701 },
	{ HD493XX_INPUT_FILTER,		6,	0x2761 },
	{ HD493XX_INPUT_FILTER,		7,	0x2771 },
	{ HD493XX_SHSW_FILTER,		0,	0x2031 },
	{ HD493XX_SHSW_FILTER,		8,	0x2831 },	/* as after reset */
	{ HD493XX_SHSW_FILTER,		15,	0x2f31 },
	{ HD493XX_SHA_FILTER,		1,	0x0731 },	/* 116 MHz */
	{ HD493XX_SHA_FILTER,		2,	0x1731 },
	{ HD493XX_SHA_FILTER,		4,	0x3731 },
	{ HD493XX_SLP,			1,	0x6731 },
	{ HD493XX_STBY,			1,	0xa731 },
	{ HD493XX_CLAMP_LEVEL,		56,	0xe002 },
	{ HD493XX_CLAMP_LEVEL,		64,	0xe012 },
	{ HD493XX_CLAMP_LEVEL,		304,	0xe1f2 },
	{ HD493XX_CLAMP_WINDOW,		1,	0xe292 },
	{ HD493XX_LOW_POWER,		0,	0xc092 },
	{ HD493XX_CALB,			0,	0xa092 },	/* as after reset */
	{ HD493XX_IN_RESET,		1,	0x6092 },
	{ HD493XX_DUMMY_CLAMP_THRESHOLD, 128,	0x0013 },
	{ HD493XX_DUMMY_CLAMP_THRESHOLD, 896,	0x0073 },
	{ HD493XX_DUMMY_CLAMP_CURRENT,	1,	0x0083 },
	{ HD493XX_DUMMY_CLAMP_CURRENT,	3,	0x0183 },
	{ HD493XX_DIFF_REFERENCE,	1,	0x0014 },
	{ HD493XX_DIFF_REFERENCE,	3,	0x0034 },
	{ HD493XX_OUTPUT_CODE,		1,	0x0084 },
	{ HD493XX_OUTPUT_CODE,		2,	0x0104 },
	{ HD493XX_OUTPUT_CODE,		3,	0x0184 },
	{ HD493XX_DIFF_SINGLE_PIXEL,	1,	0x0404 },
	{ HD493XX_TEST_PATTERN,		1,	0x0804 },
	{ HD493XX_OUTPUT_INVERSION,	1,	0x1004 },	/* MINV */
	{ HD493XX_OUTPUT_INVERSION,	2,	0x2004 },	/* LINV */
	{ HD493XX_OUTPUT_INVERSION,	3,	0x3004 },
	{ HD493XX_MONITOR_OUTPUT,	6,	0x0015 },	/* cpdm */
	{ HD493XX_MONITOR_OUTPUT,	7,	0x0005 },	/* cp-sw */
	{ HD493XX_LEAD_IN_GAIN,		2,	0x00c6 },	/* x16 */
	{ HD493XX_LEAD_IN_GAIN,		3,	0x0006 },
	{ HD493XX_LEAD_IN_GAIN,		4,	0x0046 },
	{ HD493XX_LEAD_IN_GAIN,		5,	0x0086 },
	{ HD493XX_LEAD_IN_LINES,	1,	0x10c6 },
	{ HD493XX_LEAD_IN_LINES,	3,	0x30c6 },
	{ HD493XX_CLAMP_HALF_CURRENT,	1,	0x80c6 },
	{ HD493XX_DUMMY_CLAMP_DELAY,	4,	0x001b },
	{ HD493XX_DUMMY_CLAMP_DELAY,	1016,	0x0feb },
	END
};

/* HD49351, "Explanation of Serial Data of CDS Part". */
static const struct change hd49351_changes[] = {
	{ HD493XX_GAIN,			0,	0xf08000 },
	{ HD493XX_GAIN,			129,	0xf08081 },
	{ HD493XX_GAIN,			255,	0xf080ff },
	{ HD493XX_SLP,			1,	0xf11d01 },
	{ HD493XX_STBY,			1,	0xf11d02 },
	{ HD493XX_OUTPUT_INVERSION,	1,	0xf11d08 },	/* MINV */
	{ HD493XX_OUTPUT_INVERSION,	2,	0xf11d04 },	/* LINV */
	{ HD493XX_OUTPUT_INVERSION,	3,	0xf11d0c },
	{ HD493XX_TEST_PATTERN,		1,	0xf11d10 },
	{ HD493XX_SHA_FILTER,		0,	0xf11c00 },
	{ HD493XX_SHA_FILTER,		3,	0xf11f00 },
	{ HD493XX_SHSW_FILTER,		0,	0xf10100 },
	{ HD493XX_SHSW_FILTER,		15,	0xf13d00 },
	{ HD493XX_CLAMP_LEVEL,		14,	0xf29000 },
	{ HD493XX_CLAMP_LEVEL,		16,	0xf29001 },
	{ HD493XX_CLAMP_LEVEL,		76,	0xf2901f },
	{ HD493XX_LEAD_IN_LINES,	1,	0xf29109 },
	{ HD493XX_LEAD_IN_LINES,	3,	0xf29309 },
	{ HD493XX_LEAD_IN_GAIN,		1,	0xf29409 },
	{ HD493XX_LEAD_IN_GAIN,		3,	0xf29c09 },
	{ HD493XX_LOW_POWER,		0,	0xf28009 },
	{ HD493XX_IN_RESET,		1,	0xf21009 },
	{ HD493XX_MONITOR_OUTPUT,	1,	0xf40041 },	/* ADCLK */
	{ HD493XX_MONITOR_OUTPUT,	6,	0xf40046 },	/* CPDM */
	{ HD493XX_GAIN_LATCH_ON_VD,	1,	0xf400c0 },
	{ HD493XX_OUTPUT_CODE,		1,	0xf40140 },
	{ HD493XX_OUTPUT_CODE,		2,	0xf40240 },
	{ HD493XX_OUTPUT_CODE,		3,	0xf40340 },
	{ HD493XX_DIFF_REFERENCE,	1,	0xf40440 },
	{ HD493XX_DIFF_REFERENCE,	3,	0xf40c40 },
	{ HD493XX_SP1_DELAY,		1,	0xf60001 },
	{ HD493XX_SP1_DELAY,		15,	0xf6000f },
	{ HD493XX_SP2_DELAY,		1,	0xf60010 },
	{ HD493XX_SP2_DELAY,		15,	0xf600f0 },
	{ HD493XX_ADCLK_DELAY,		1,	0xf60100 },
	{ HD493XX_ADCLK_DELAY,		15,	0xf60f00 },
	{ HD493XX_RG_RISE_DELAY,	1,	0xf70001 },
	{ HD493XX_RG_RISE_DELAY,	15,	0xf7000f },
	{ HD493XX_RG_FALL_DELAY,	1,	0xf70010 },
	{ HD493XX_RG_FALL_DELAY,	15,	0xf700f0 },
	{ HD493XX_DUMMY_CLAMP_CURRENT,	1,	0xf70100 },
	{ HD493XX_DUMMY_CLAMP_CURRENT,	3,	0xf70300 },
	{ HD493XX_DUMMY_CLAMP_THRESHOLD, 32,	0xf70400 },
	{ HD493XX_DUMMY_CLAMP_THRESHOLD, 224,	0xf71c00 },
	END
};

static const struct change hd49351_quarter_phases[] = {
	{ HD493XX_SP1_PHASE,		0,	0xf51e18 },
	{ HD493XX_SP1_PHASE,		3,	0xf51e1b },
	{ HD493XX_SP2_PHASE,		0,	0xf51e11 },
	{ HD493XX_SP2_PHASE,		3,	0xf51e1d },
	{ HD493XX_ADCLK_PHASE,		0,	0xf51e09 },
	{ HD493XX_ADCLK_PHASE,		3,	0xf51e39 },
	{ HD493XX_RG_PHASE,		1,	0xf51e59 },
	{ HD493XX_RG_PHASE,		3,	0xf51ed9 },
	END
};

static const struct change hd49351_sixth_phases[] = {
	{ HD493XX_SP1_PHASE,		1,	0xf8d131 },
	{ HD493XX_SP1_PHASE,		5,	0xf8d135 },
	{ HD493XX_SP2_PHASE,		0,	0xf8d100 },
	{ HD493XX_SP2_PHASE,		5,	0xf8d150 },
	{ HD493XX_ADCLK_PHASE,		0,	0xf8d030 },
	{ HD493XX_ADCLK_PHASE,		5,	0xf8d530 },
	{ HD493XX_RG_PHASE,		0,	0xf88130 },
	{ HD493XX_RG_PHASE,		1,	0xf89130 },
	END
};

/* HD49351, "Serial data when CDS single operation mode". */
static const struct change hd49351_cds_changes[] = {
	{ HD493XX_GAIN,			0,	0x8000 },
	{ HD493XX_GAIN,			129,	0x9020 },
	{ HD493XX_GAIN,			255,	0x9fe0 },
	{ HD493XX_SHA_FILTER,		0,	0x1c01 },
	END
};

static const struct change no_changes[] = { END };

static const struct map_row {
	struct hd493xx_test_board board;
	unsigned int num_regs;
	struct hd493xx_image defaults;
	const struct change *changes[2];
} map_rows[] = {
	{
		HD49334A_BOARD, 4,
		{ { 0x0240, 0x1d01, 0x904a, 0x9003 } },
		{ hd49340_registers_0_and_3, hd49340_registers_1_and_2 },
	}, {
		HD49340_BOARD, 4,
		{ { 0x0240, 0x1d01, 0x904a, 0x9003 } },
		{ hd49340_registers_0_and_3, hd49340_registers_1_and_2 },
	}, {
		HD49343_BOARD, 8,
		{ { 0x09a0, 0x2731, 0xe092, 0x0003, 0x0004, 0x0005, 0x00c6, 0x000b } },
		{ hd49343_changes, no_changes },
	}, {
		HD49351_BOARD, 8,
		{ { 0xf08012, 0xf11d00, 0xf29009, 0xf40040,
		    0xf51e19, 0xf60000, 0xf70000, 0xf80000 } },
		{ hd49351_changes, hd49351_quarter_phases },
	}, {
		HD49351_BY_3_BOARD, 8,
		{ { 0xf08012, 0xf11d00, 0xf29009, 0xf40040,
		    0xf51e00, 0xf60000, 0xf70000, 0xf8d130 } },
		{ hd49351_changes, hd49351_sixth_phases },
	}, {
		HD49351_CDS_BOARD, 3,
		{ { 0x8240, 0x1d01, 0x904a } },
		{ hd49351_cds_changes, hd49340_registers_1_and_2 },
	},
};

HD493XX_BOARD_PARAM(map);

/* Returns NULL after the last change of both lists. */
static const struct change *nth_change(const struct map_row *row, unsigned int n)
{
	const struct change *change;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(row->changes); i++)
		for (change = row->changes[i]; change->setting != HD493XX_NUM_SETTINGS; change++)
			if (!n--)
				return change;

	return NULL;
}

static void default_words(struct kunit *test)
{
	const struct map_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	struct hd493xx_image image = hd493xx_test_defaults(chip);

	KUNIT_EXPECT_EQ(test, chip->map->num_regs, row->num_regs);
	hd493xx_test_expect_image(test, &image, &row->defaults, "defaults");
}

static void each_setting_moves_its_own_bits(struct kunit *test)
{
	const struct map_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	const struct change *change;
	unsigned int n;

	for (n = 0; (change = nth_change(row, n)); n++) {
		struct hd493xx_image got, want = row->defaults;
		struct hd493xx_settings settings;

		hd493xx_default_settings(chip, &settings);
		settings.val[change->setting] = change->value;
		hd493xx_encode(chip, &settings, &got);

		hd493xx_test_replace(test, chip, &want, change->word);
		hd493xx_test_expect_image(test, &got, &want,
					  hd493xx_setting_info[change->setting].name);
	}
}

static void expect_range(struct kunit *test, const struct hd493xx_chip *chip,
			 enum hd493xx_setting setting)
{
	const char *name = hd493xx_setting_info[setting].name;
	const struct hd493xx_field *field = &chip->fields[setting];
	u16 lowest = field->def, highest = field->def;
	const struct change *change;
	unsigned int n;

	for (n = 0; (change = nth_change(test->param_value, n)); n++) {
		if (change->setting == setting) {
			lowest = min(lowest, change->value);
			highest = max(highest, change->value);
		}
	}

	KUNIT_EXPECT_EQ_MSG(test, hd493xx_has(chip, setting), lowest != highest,
			    "%s", name);
	KUNIT_EXPECT_EQ_MSG(test, field->min, lowest, "%s", name);
	KUNIT_EXPECT_EQ_MSG(test, field->max, highest, "%s", name);
}

/* So the tables above miss no field, and no range lets in a value beyond them. */
static void ranges_end_at_the_listed_values(struct kunit *test)
{
	const struct map_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	unsigned int setting;

	for (setting = 0; setting < HD493XX_NUM_SETTINGS; setting++)
		if (setting < HD493XX_NUM_CONTROLS || setting >= HD493XX_SLP)
			expect_range(test, chip, setting);
}

static struct kunit_case hd493xx_fields_cases[] = {
	KUNIT_CASE_PARAM(default_words, map_gen_params),
	KUNIT_CASE_PARAM(each_setting_moves_its_own_bits, map_gen_params),
	KUNIT_CASE_PARAM(ranges_end_at_the_listed_values, map_gen_params),
	{ }
};

static struct kunit_suite hd493xx_fields_suite = {
	.name = "hd493xx-fields",
	.test_cases = hd493xx_fields_cases,
};

kunit_test_suite(hd493xx_fields_suite);
