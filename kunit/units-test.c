// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: what a code means in decibels, hertz and lines
 */

#include "board.h"

/* Millionths of a decibel, or of a factor where the law is linear. */
static const struct gain_row {
	struct hd493xx_test_board board;
	bool linear;
	struct {
		unsigned int code;
		s32 micro;
	} points[3];
} gain_rows[] = {
	{ HD49340_BOARD, false, { { 0, -2360000 }, { 18, 16000 }, { 255, 31300000 } } },
	{ HD49351_BOARD, false, { { 0, -2360000 }, { 18, 16000 }, { 255, 31300000 } } },
	{ { "HD49340F", 20000000, { FLAG(ADC_INPUT) } }, true,
	  { { 0, 570000 }, { 24, 998160 }, { 255, 5119200 } } },
	{ { "HD49351BP", 40000000, { FLAG(ADC_INPUT) } }, true,
	  { { 0, 570000 }, { 24, 998160 }, { 255, 5119200 } } },
	{ HD49343_BOARD, false, { { 0, -6000000 }, { 256, 4000000 }, { 1023, 33960937 } } },
	{ { "HD49343NP", 20000000, { FLAG(ADC_INPUT) } }, false,
	  { { 0, -6000000 }, { 128, -1000000 }, { 384, 9000000 } } },
	{ { "HD49343NP", 20000000, { PROP(VRT, 2400000) } }, false,
	  { { 0, -9000000 }, { 256, 1000000 }, { 768, 21000000 } } },
};

HD493XX_BOARD_PARAM(gain);

static void gain_follows_the_datasheet(struct kunit *test)
{
	const struct gain_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	unsigned int i;

	KUNIT_EXPECT_EQ(test, chip->gain.linear, row->linear);
	for (i = 0; i < ARRAY_SIZE(row->points); i++)
		KUNIT_EXPECT_EQ(test, hd493xx_gain_micro(chip, row->points[i].code),
				row->points[i].micro);
}

static const struct menu_row {
	const char *name;
	enum hd493xx_setting setting;
	s64 unit;
	u8 items[17];	/* up to a 0 */
} menu_rows[] = {
	{ "SHSW", HD493XX_SHSW_FILTER, 1000000,
	  { 72, 69, 63, 60, 54, 51, 45, 42, 36, 33, 27, 24, 18, 15, 9, 6 } },
	{ "LPF_sel", HD493XX_INPUT_FILTER, 1000000, { 6, 12, 18, 25, 30, 35, 40, 50 } },
	{ "HGain-Nsel", HD493XX_LEAD_IN_GAIN, 1, { 4, 8, 16, 32, 64, 128 } },
	{ "HGstop-Hsel", HD493XX_LEAD_IN_LINES, 1, { 1, 2, 4, 8 } },
	{ "OBP_W", HD493XX_CLAMP_WINDOW, 1, { 8, 4 } },
};

KUNIT_ARRAY_PARAM_DESC(menu, menu_rows, name);

static void menus_have_the_datasheet_numbers(struct kunit *test)
{
	const struct menu_row *row = test->param_value;
	const s64 *numbers = hd493xx_setting_info[row->setting].numbers;
	unsigned int i;

	for (i = 0; row->items[i]; i++)
		KUNIT_EXPECT_EQ(test, numbers[i], row->items[i] * row->unit);
}

/* By menu index, with 0 for an item that the chip lacks. */
static const struct family_row {
	struct hd493xx_test_board board;
	u8 bits;
	u8 settle_lines;
	u8 sha_mhz[5];
	u8 low_power_sha_mhz[5];
} family_rows[] = {
	{ HD49340_BOARD,	10, 50, { 0, 116, 75, 56 },	{ 0, 49, 32, 24 } },
	{ HD49343_BOARD,	12, 20, { 0, 116, 75, 56, 32 },	{ 0, 116, 75, 56, 32 } },
	{ HD49351_BOARD,	10, 50, { 230, 116, 75, 56 },	{ 100, 49, 32, 24 } },
	{ HD49351_CDS_BOARD,	10, 50, { 230, 116, 75, 56 },	{ 100, 49, 32, 24 } },
};

HD493XX_BOARD_PARAM(family);

static void sha_items_name_their_cut_offs(struct kunit *test)
{
	const struct family_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	const struct hd493xx_field *field = &chip->fields[HD493XX_SHA_FILTER];
	unsigned int i;

	for (i = field->min; i <= field->max; i++) {
		u8 normal = row->sha_mhz[i], low = row->low_power_sha_mhz[i];
		char item[32];

		if (normal == low)
			snprintf(item, sizeof(item), "%u MHz", normal);
		else
			snprintf(item, sizeof(item), "%u MHz (Low Power %u MHz)", normal, low);

		KUNIT_EXPECT_EQ(test, chip->map->sha_mhz[0][i], normal);
		KUNIT_EXPECT_EQ(test, chip->map->sha_mhz[1][i], low);
		KUNIT_EXPECT_STREQ(test, hd493xx_menu(chip, HD493XX_SHA_FILTER)[i], item);
	}
}

static void resolution_and_settling_time(struct kunit *test)
{
	const struct family_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	struct hd493xx_settings settings;

	KUNIT_EXPECT_EQ(test, chip->pixel_hz, 20000000);
	KUNIT_EXPECT_EQ(test, chip->bus_width, row->bits);
	hd493xx_default_settings(chip, &settings);
	KUNIT_EXPECT_EQ(test, hd493xx_settling_lines(chip, &settings, false), row->settle_lines);
}

/*
 * The loop gain is 0.078 / (fclk x C3) a line, or 0.01 on the HD49343, and the
 * error halves in 0.7 / (loop gain) lines, rounded up. It halves 5 times in the
 * lead-in (HD49343: 7), and then 6 times more.
 */
static const struct settling_row {
	struct hd493xx_test_board board;
	enum hd493xx_setting setting;
	u16 value;
	unsigned int lines;
} settling_rows[] = {
	/* 180 lines for a halving, at 4 times and at 32. */
	{ HD49340_BOARD, HD493XX_LEAD_IN_GAIN, 0, 225 + 1080 },
	{ HD49340_BOARD, HD493XX_LEAD_IN_GAIN, 3, 29 + 1080 },
	/* 18 with a tenth of the capacitor, and 90 at half the clock. */
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 100000) } }, HD493XX_LEAD_IN_GAIN, 0,
	  23 + 108 },
	{ { "HD49340F", 10000000 }, HD493XX_LEAD_IN_GAIN, 0, 113 + 540 },
	{ HD49351_BOARD, HD493XX_LEAD_IN_GAIN, 0, 225 + 1080 },
	/* 309 at 16 times, and twice that with half the current or half the window. */
	{ HD49343_BOARD, HD493XX_CLAMP_WINDOW, 0, 136 + 1854 },
	{ HD49343_BOARD, HD493XX_CLAMP_WINDOW, 1, 271 + 3708 },
	{ HD49343_BOARD, HD493XX_CLAMP_HALF_CURRENT, 1, 271 + 3708 },
};

HD493XX_BOARD_PARAM(settling);

static void settling_follows_the_loop_gain(struct kunit *test)
{
	const struct settling_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	struct hd493xx_settings settings;

	hd493xx_default_settings(chip, &settings);
	settings.val[row->setting] = row->value;

	KUNIT_EXPECT_EQ(test, hd493xx_settling_lines(chip, &settings, true), row->lines);
}

static struct kunit_case hd493xx_units_cases[] = {
	KUNIT_CASE_PARAM(gain_follows_the_datasheet, gain_gen_params),
	KUNIT_CASE_PARAM(menus_have_the_datasheet_numbers, menu_gen_params),
	KUNIT_CASE_PARAM(sha_items_name_their_cut_offs, family_gen_params),
	KUNIT_CASE_PARAM(resolution_and_settling_time, family_gen_params),
	KUNIT_CASE_PARAM(settling_follows_the_loop_gain, settling_gen_params),
	{ }
};

static struct kunit_suite hd493xx_units_suite = {
	.name = "hd493xx-units",
	.test_cases = hd493xx_units_cases,
};

kunit_test_suite(hd493xx_units_suite);
