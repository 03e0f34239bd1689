// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: each limit on a board, from both sides of its edge
 */

#include "board.h"

static void expect_refusal(struct kunit *test,
			   const struct hd493xx_test_board *board,
			   const char *message)
{
	struct hd493xx_error err = { };
	struct hd493xx_chip chip;

	KUNIT_EXPECT_EQ(test, hd493xx_test_fit(test, board, &chip, &err), -EINVAL);
	KUNIT_EXPECT_STREQ(test, &err.text[0], message);
}

/* Each datasheet's electrical characteristics. The clock is the one at the pin. */
static const struct part_row {
	struct hd493xx_test_board board;	/* at its slowest */
	u32 max_hz;
	u32 normal_power_hz;
	u32 min_uv;
	u32 max_uv;
	bool has_oeb;
} part_rows[] = {
	{ { "HD49334AF",   5500000 }, 25000000, 0,	  2700000, 3300000, true },
	{ { "HD49334AHF",  5500000 }, 36000000, 20000000, 2700000, 3300000, true },
	{ { "HD49334ANP",  5500000 }, 25000000, 0,	  2700000, 3300000, false },
	{ { "HD49334AHNP", 5500000 }, 36000000, 20000000, 2700000, 3300000, false },
	{ { "HD49340F",    5500000 }, 25000000, 0,	  2700000, 3300000, true },
	{ { "HD49340HF",   5500000 }, 36000000, 25000000, 2850000, 3300000, true },
	/* These two are taken to match the F and the HF. */
	{ { "HD49340NP",   5500000 }, 25000000, 0,	  2700000, 3300000 },
	{ { "HD49340HNP",  5500000 }, 36000000, 25000000, 2850000, 3300000 },
	{ { "HD49343NP",   5500000 }, 25000000, 0,	  2700000, 3450000 },
	{ { "HD49343HNP",  5500000 }, 36000000, 25000000, 2700000, 3450000 },
	{ { "HD49351BP",  11000000 }, 50000000, 0,	  2700000, 3450000 },
	{ { "HD49351HBP", 11000000 }, 72000000, 40000000, 2700000, 3450000 },
	/* CLK_in ends at 72 MHz, before the pixel clock has reached its limit. */
	{ { "HD49351BP",  16500000, { PROP(CLOCK_DIVIDER, 3) } },
	  72000000, 0, 2700000, 3450000 },
	{ { "HD49351HBP", 16500000, { PROP(CLOCK_DIVIDER, 3) } },
	  72000000, 60000000, 2700000, 3450000 },
	{ { "HD49351BP",   5500000, { FLAG(CDS_ONLY) } },
	  25000000, 0, 2700000, 3450000 },
	{ { "HD49351HBP",  5500000, { FLAG(CDS_ONLY) } },
	  36000000, 20000000, 2700000, 3450000 },
};

HD493XX_BOARD_PARAM(part);

static void expect_clock_edge(struct kunit *test, u32 limit, int outwards)
{
	const struct part_row *row = test->param_value;
	struct hd493xx_test_board board = row->board;
	char message[80];

	board.clock_hz = limit;
	hd493xx_test_chip(test, &board);

	board.clock_hz += outwards;
	snprintf(message, sizeof(message), "clocks: %lu Hz is %s the %s's %u Hz",
		 board.clock_hz, outwards < 0 ? "below" : "above", board.part, limit);
	expect_refusal(test, &board, message);
}

static void clock_range(struct kunit *test)
{
	const struct part_row *row = test->param_value;

	expect_clock_edge(test, row->board.clock_hz, -1);
	expect_clock_edge(test, row->max_hz, 1);
}

static void expect_supply_edge(struct kunit *test, u32 limit, int outwards)
{
	const struct part_row *row = test->param_value;
	struct hd493xx_test_board board = row->board;
	char message[80];

	board.vdd_uv = limit;
	hd493xx_test_chip(test, &board);

	board.vdd_uv += outwards;
	snprintf(message, sizeof(message), "vdd-supply: %u uV is %s the %s's %u uV",
		 board.vdd_uv, outwards < 0 ? "below" : "above", board.part, limit);
	expect_refusal(test, &board, message);
}

static void supply_range(struct kunit *test)
{
	const struct part_row *row = test->param_value;

	expect_supply_edge(test, row->min_uv, -1);
	expect_supply_edge(test, row->max_uv, 1);
}

static bool has_normal_power(struct kunit *test, u32 clock_hz)
{
	const struct part_row *row = test->param_value;
	struct hd493xx_test_board board = row->board;

	board.clock_hz = clock_hz;

	return hd493xx_normal_power_specified(hd493xx_test_chip(test, &board));
}

static void normal_power_range(struct kunit *test)
{
	const struct part_row *row = test->param_value;
	u32 one_pixel_hz = row->board.clock_hz / 5500000;

	if (row->normal_power_hz) {
		KUNIT_EXPECT_TRUE(test, has_normal_power(test, row->normal_power_hz));
		KUNIT_EXPECT_FALSE(test, has_normal_power(test, row->normal_power_hz -
								one_pixel_hz));
	} else {
		KUNIT_EXPECT_FALSE(test, has_normal_power(test, row->max_hz));
	}
}

static void only_qfp_parts_have_oeb(struct kunit *test)
{
	const struct part_row *row = test->param_value;
	struct hd493xx_test_board board = row->board;
	struct hd493xx_error err;
	struct hd493xx_chip chip;

	board.props[1] = (struct hd493xx_test_prop)FLAG(ENABLE_GPIO);
	KUNIT_EXPECT_EQ(test, hd493xx_test_fit(test, &board, &chip, &err),
			row->has_oeb ? 0 : -EINVAL);
}

static void part_names_match_whole_in_either_case(struct kunit *test)
{
	const struct hd493xx_part *part = hd493xx_find_part("hd49340hf");

	KUNIT_ASSERT_NOT_NULL(test, part);
	KUNIT_EXPECT_STREQ(test, part->name, "HD49340HF");
	KUNIT_EXPECT_NULL(test, hd493xx_find_part("hd49340"));
	KUNIT_EXPECT_NULL(test, hd493xx_find_part("hd49340hfx"));
	KUNIT_EXPECT_NULL(test, hd493xx_find_part(""));
}

enum { ON_340 = BIT(0), ON_343 = BIT(1), ON_351 = BIT(2), ON_CDS = BIT(3) };

static const struct property_row {
	const char *name;
	struct hd493xx_test_prop prop;
	unsigned int maps;
} property_rows[] = {
	{ "renesas,adc-input", FLAG(ADC_INPUT), ON_340 | ON_343 | ON_351 | ON_CDS },
	{ "renesas,adc-bias-disable", FLAG(ADC_BIAS_DISABLE), ON_340 },
	{ "renesas,obp-active-high", FLAG(OBP_ACTIVE_HIGH), ON_340 | ON_343 },
	{ "renesas,sp-pblk-active-high", FLAG(SP_PBLK_ACTIVE_HIGH), ON_340 | ON_343 },
	{ "renesas,obp-falling-edge", FLAG(OBP_FALLING_EDGE), ON_340 | ON_343 | ON_351 },
	{ "renesas,clamp-capacitor-picofarads", PROP(CLAMP_CAPACITOR, 100000),
	  ON_340 | ON_343 | ON_351 | ON_CDS },
	{ "enable-gpios", FLAG(ENABLE_GPIO), ON_340 },
	{ "renesas,vrt-microvolt", PROP(VRT, 2000000), ON_343 },
	{ "vref-supply", FLAG(VREF_SUPPLY), ON_343 },
	{ "renesas,input-bias", PROP(INPUT_BIAS, 0), ON_343 },
	{ "renesas,wide-obp", FLAG(WIDE_OBP), ON_343 },
	{ "renesas,obp-during-pblk", FLAG(OBP_DURING_PBLK), ON_343 },
	{ "reset-gpios", FLAG(RESET_GPIO), ON_351 | ON_CDS },
	{ "renesas,clock-divider", PROP(CLOCK_DIVIDER, 2), ON_351 },
	{ "renesas,h-drive-strength-microamp", PROP(H_DRIVE, 14000), ON_351 },
	{ "renesas,cds-only", FLAG(CDS_ONLY), ON_351 | ON_CDS },
	{ "firmware-name", FLAG(FIRMWARE), ON_351 },
	{ "renesas,wire-order", PROP(WIRE_ORDER, 1), ON_351 },
};

static_assert(ARRAY_SIZE(property_rows) == HD493XX_NUM_PROPS);

KUNIT_ARRAY_PARAM_DESC(property, property_rows, name);

static void properties_apply_to_their_own_chips(struct kunit *test)
{
	static const struct hd493xx_test_board boards[] = {
		HD49340_BOARD, HD49343_BOARD, { "HD49351BP", 20000000 }, HD49351_CDS_BOARD,
	};
	const struct property_row *row = test->param_value;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(boards); i++) {
		struct hd493xx_test_board board = boards[i];
		char message[128];

		board.props[1] = row->prop;
		snprintf(message, sizeof(message), "%s does not apply to the %s%s", row->name,
			 board.part, BIT(i) == ON_CDS ? " with renesas,cds-only" : "");

		if (row->maps & BIT(i))
			hd493xx_test_chip(test, &board);
		else
			expect_refusal(test, &board, message);
	}
}

#define UNSTABLE(pf, least, hz) \
	"renesas,clamp-capacitor-picofarads: " #pf " is below the " #least \
	" that a stable clamp needs at " #hz " Hz"
#define NO_SUM(ua) \
	"renesas,h-drive-strength-microamp: " #ua " is not a sum of 2000, 4000, 10000 and 14000"

/* A row with no message is accepted. */
static const struct value_row {
	struct hd493xx_test_board board;
	const char *message;
} value_rows[] = {
	{ { "HD49340F", 0 }, "clocks: 0 Hz is below the HD49340F's 5500000 Hz" },
	{ { "HD49351BP", 0 }, "clocks: 0 Hz is below the HD49351BP's 11000000 Hz" },
	{ { "HD49340F", 4294967295 }, "clocks: 4294967295 Hz is above the HD49340F's 25000000 Hz" },

	/* 0.078 x 4 / fclk, and on the HD49343 0.01 x 16 / fclk. */
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 15600) } } },
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 15599) } },
	  UNSTABLE(15599, 15600, 20000000) },
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 0) } },
	  UNSTABLE(0, 15600, 20000000) },
	{ { "HD49340HF", 36000000, { PROP(CLAMP_CAPACITOR, 8667) } } },
	{ { "HD49340HF", 36000000, { PROP(CLAMP_CAPACITOR, 8666) } },
	  UNSTABLE(8666, 8667, 36000000) },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 8000) } } },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 7999) } },
	  UNSTABLE(7999, 8000, 20000000) },
	{ { "HD49351BP", 40000000, { PROP(CLAMP_CAPACITOR, 15600) } } },
	{ { "HD49351BP", 40000000, { PROP(CLAMP_CAPACITOR, 15599) } },
	  UNSTABLE(15599, 15600, 20000000) },
	{ { "HD49351BP", 20000000, { PROP(CLAMP_CAPACITOR, 15600), FLAG(CDS_ONLY) } } },
	{ { "HD49351BP", 20000000, { PROP(CLAMP_CAPACITOR, 15599), FLAG(CDS_ONLY) } },
	  UNSTABLE(15599, 15600, 20000000) },

	{ { "HD49340F", 20000000, .bus_width = 10 } },
	{ { "HD49340F", 20000000, .bus_width = 8, .data_shift = 2 } },
	{ { "HD49340F", 20000000, .bus_width = 8 },
	  "data-shift: 0 is not the 2 that bus-width 8 needs on the HD49340F" },
	{ { "HD49343NP", 20000000, .bus_width = 8, .data_shift = 4 } },
	{ { "HD49343NP", 20000000, .bus_width = 8, .data_shift = 2 },
	  "data-shift: 2 is not the 4 that bus-width 8 needs on the HD49343NP" },
	{ { "HD49351BP", 40000000, .bus_width = 12 },
	  "bus-width: 12 is not the HD49351BP's 10 or 8" },
	{ { "HD49340F", 20000000, .data_shift = 1 },
	  "data-shift: 1 is not the 0 that bus-width 10 needs on the HD49340F" },
	{ { "HD49343NP", 20000000, .bus_width = 10, .data_shift = 2 } },
	{ { "HD49343NP", 20000000, .bus_width = 11, .data_shift = 1 },
	  "bus-width: 11 is not the HD49343NP's 12, 10 or 8" },
	{ { "HD49343NP", 20000000, .bus_width = 10 },
	  "data-shift: 0 is not the 2 that bus-width 10 needs on the HD49343NP" },
	{ { "HD49343NP", 20000000, .bus_width = 12, .data_shift = 2 },
	  "data-shift: 2 is not the 0 that bus-width 12 needs on the HD49343NP" },

	{ { "HD49343NP", 20000000, { PROP(VRT, 2000000) }, 2700000 } },
	{ { "HD49343NP", 20000000, { PROP(VRT, 2400000) }, 3100000 } },
	{ { "HD49343NP", 20000000, { PROP(VRT, 2400000) }, 3099999 },
	  "renesas,vrt-microvolt: 2400000 needs a vdd-supply of 3100000 uV, not 3099999 uV" },
	{ { "HD49343NP", 20000000, { PROP(VRT, 2000001) } },
	  "renesas,vrt-microvolt: 2000001 is not 2000000 or 2400000" },
	{ { "HD49343NP", 20000000, { PROP(VRT, 0) } },
	  "renesas,vrt-microvolt: 0 is not 2000000 or 2400000" },

	{ { "HD49351BP", 40000000, { PROP(CLOCK_DIVIDER, 0) } },
	  "renesas,clock-divider: 0 is not 2 or 3" },
	{ { "HD49351BP", 20000000, { PROP(CLOCK_DIVIDER, 1) } },
	  "renesas,clock-divider: 1 is not 2 or 3" },
	{ { "HD49351BP", 40000000, { PROP(CLOCK_DIVIDER, 4) } },
	  "renesas,clock-divider: 4 is not 2 or 3" },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 0) } }, NO_SUM(0) },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 1999) } }, NO_SUM(1999) },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 8000) } }, NO_SUM(8000) },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 22000) } }, NO_SUM(22000) },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 30000) } } },
	{ { "HD49351BP", 40000000, { PROP(H_DRIVE, 30001) } }, NO_SUM(30001) },
	{ { "HD49351BP", 40000000, { PROP(WIRE_ORDER, 7) } } },
	{ { "HD49351BP", 40000000, { PROP(WIRE_ORDER, 8) } },
	  "renesas,wire-order: 8 is not 0 to 7" },
};

HD493XX_BOARD_PARAM(value);

static void values_of_properties(struct kunit *test)
{
	const struct value_row *row = test->param_value;

	if (row->message)
		expect_refusal(test, &row->board, row->message);
	else
		hd493xx_test_chip(test, &row->board);
}

/* The lead-in gain is a menu of x4, x8, x16, x32, x64 and x128. */
static const struct range_row {
	struct hd493xx_test_board board;
	enum hd493xx_setting setting;
	u16 max;
} range_rows[] = {
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 31199) } }, HD493XX_LEAD_IN_GAIN, 0 },
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 31200) } }, HD493XX_LEAD_IN_GAIN, 1 },
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 124799) } }, HD493XX_LEAD_IN_GAIN, 2 },
	{ { "HD49340F", 20000000, { PROP(CLAMP_CAPACITOR, 124800) } }, HD493XX_LEAD_IN_GAIN, 3 },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 15999) } }, HD493XX_LEAD_IN_GAIN, 2 },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 16000) } }, HD493XX_LEAD_IN_GAIN, 3 },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 63999) } }, HD493XX_LEAD_IN_GAIN, 4 },
	{ { "HD49343NP", 20000000, { PROP(CLAMP_CAPACITOR, 64000) } }, HD493XX_LEAD_IN_GAIN, 5 },
	{ { "HD49340F", 20000000, { FLAG(ADC_INPUT) } }, HD493XX_GAIN, 255 },
	{ { "HD49343NP", 20000000, { FLAG(ADC_INPUT) } }, HD493XX_GAIN, 511 },
	{ { "HD49340HF", 25000000 }, HD493XX_LOW_POWER, 1 },
	{ { "HD49340HF", 25000001 }, HD493XX_LOW_POWER, 0 },
	{ { "HD49351HBP", 50000000 }, HD493XX_LOW_POWER, 1 },
	{ { "HD49351HBP", 50000001 }, HD493XX_LOW_POWER, 0 },
};

HD493XX_BOARD_PARAM(range);

static void boards_narrow_the_controls(struct kunit *test)
{
	const struct range_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);

	KUNIT_EXPECT_EQ(test, chip->fields[row->setting].max, row->max);
}

static struct kunit_case hd493xx_limits_cases[] = {
	KUNIT_CASE_PARAM(clock_range, part_gen_params),
	KUNIT_CASE_PARAM(supply_range, part_gen_params),
	KUNIT_CASE_PARAM(normal_power_range, part_gen_params),
	KUNIT_CASE_PARAM(only_qfp_parts_have_oeb, part_gen_params),
	KUNIT_CASE(part_names_match_whole_in_either_case),
	KUNIT_CASE_PARAM(properties_apply_to_their_own_chips, property_gen_params),
	KUNIT_CASE_PARAM(values_of_properties, value_gen_params),
	KUNIT_CASE_PARAM(boards_narrow_the_controls, range_gen_params),
	{ }
};

static struct kunit_suite hd493xx_limits_suite = {
	.name = "hd493xx-limits",
	.test_cases = hd493xx_limits_cases,
};

kunit_test_suite(hd493xx_limits_suite);
