// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: whatever went before, one good update is enough
 *
 * Random requests drive the real driver, and random transfers fail. The words
 * that reach the chip are added up here, and must come to the settings that
 * the driver last accepted. The words for those come from hd493xx_encode(),
 * which fields-test.c holds to the datasheets.
 */

#include <linux/module.h>
#include <linux/prandom.h>

#include "rig.h"

#define HISTORY_REQUESTS	400
#define HISTORY_LOST		U32_MAX

static unsigned int history_seed = 1;
module_param(history_seed, uint, 0444);
MODULE_PARM_DESC(history_seed, "The seed of the random requests and failures");

/**
 * struct history - A run of requests
 * @rig: The driver
 * @random: The seeded generator
 * @settings: What the requests that succeeded have asked for
 * @mode: And their operating mode
 * @held: The chip's registers, or HISTORY_LOST
 * @calibrated: The chip has calibrated since it last slept or was reset
 * @calibrated_in_low_power: In which power mode it did
 * @dropped: The number of failed words that the chip never got
 * @landed: The number of those that it got all the same
 * @checks: The number of times that the chip was compared with the settings
 */
struct history {
	struct hd493xx_rig *rig;
	struct rnd_state random;
	struct hd493xx_settings settings;
	s32 mode;
	struct hd493xx_image held;
	bool calibrated;
	bool calibrated_in_low_power;
	unsigned int dropped;
	unsigned int landed;
	unsigned int checks;
};

static u32 pick(struct history *history, u32 count)
{
	return prandom_u32_state(&history->random) % count;
}

/* The register is known, and the setting in it has this value. */
static bool holds(struct history *history, enum hd493xx_setting setting, unsigned int value)
{
	const struct hd493xx_field *field = &history->rig->chip->fields[setting];
	u32 word = history->held.words[field->reg];

	return field->mask && word != HISTORY_LOST &&
	       word == hd493xx_encode_field(field, word, value);
}

/* A chip with a Calb bit calibrates as that rises, and the others as reset ends. */
static bool is_armed(struct history *history)
{
	if (hd493xx_has(history->rig->chip, HD493XX_CALB))
		return holds(history, HD493XX_CALB, 0);

	return holds(history, HD493XX_IN_RESET, 1);
}

/* The harshest reading of the datasheets: SLP and RESET lose all other registers. */
static void take_word(struct history *history, u32 word)
{
	const struct hd493xx_chip *chip = history->rig->chip;
	int reg = hd493xx_find_reg(chip, word);
	bool was_armed = is_armed(history);

	KUNIT_ASSERT_GE_MSG(history->rig->test, reg, 0, "0x%04x is prohibited", word);
	history->held.words[reg] = word;

	if ((reg == chip->fields[HD493XX_SLP].reg && holds(history, HD493XX_SLP, 1)) ||
	    (reg == chip->fields[HD493XX_IN_RESET].reg && holds(history, HD493XX_IN_RESET, 1))) {
		memset32(history->held.words, HISTORY_LOST, chip->map->num_regs);
		history->held.words[reg] = word;
		history->calibrated = false;
	} else if (was_armed && !is_armed(history)) {
		history->calibrated = true;
		history->calibrated_in_low_power = holds(history, HD493XX_LOW_POWER, 1);
	}
}

static void take_words(struct history *history)
{
	struct hd493xx_rig *rig = history->rig;
	unsigned int i;

	for (i = 0; i < rig->count; i++) {
		bool failed = rig->failed & BIT(i);

		if (failed && pick(history, 2)) {
			history->dropped++;
			continue;
		}

		history->landed += failed;
		take_word(history, rig->words[i]);
	}
}

/* Returns true if it succeeded, which it must unless a transfer failed. */
static bool request(struct history *history, struct v4l2_ext_control *controls,
		    unsigned int count)
{
	struct hd493xx_rig *rig = history->rig;
	int ret = hd493xx_rig_set_all(rig, controls, count);

	KUNIT_ASSERT_EQ(rig->test, ret, rig->failed ? -EIO : 0);
	take_words(history);

	return !ret;
}

/* Up to three controls. With none to change, it writes the gain that is set. */
static bool request_settings(struct history *history)
{
	const struct hd493xx_chip *chip = history->rig->chip;
	struct hd493xx_settings new = history->settings;
	struct v4l2_ext_control controls[4] = {
		{ .id = V4L2_CID_ANALOGUE_GAIN, .value = new.val[HD493XX_GAIN] },
	};
	unsigned int count = 1, wanted = 1 + pick(history, ARRAY_SIZE(controls));

	while (count < wanted) {
		enum hd493xx_setting setting = pick(history, HD493XX_NUM_CONTROLS);
		const struct hd493xx_field *field = &chip->fields[setting];

		if (!hd493xx_has(chip, setting))
			continue;

		new.val[setting] = field->min + field->step *
				   pick(history, (field->max - field->min) / field->step + 1);
		controls[count].id = hd493xx_setting_info[setting].id;
		controls[count++].value = new.val[setting];
	}

	if (!request(history, controls, count))
		return false;

	history->settings = new;

	return true;
}

static bool request_mode(struct history *history, s32 mode)
{
	struct v4l2_ext_control control = {
		.id = V4L2_CID_HD493XX_OPERATING_MODE,
		.value = mode,
	};
	struct kunit *test = history->rig->test;

	if (!request(history, &control, 1))
		return false;

	history->mode = mode;
	KUNIT_ASSERT_EQ(test, holds(history, HD493XX_SLP, 1), mode == HD493XX_MODE_SLEEP);
	KUNIT_ASSERT_EQ(test, holds(history, HD493XX_STBY, 1), mode == HD493XX_MODE_STANDBY);

	return true;
}

static bool request_anything(struct history *history)
{
	struct v4l2_ext_control calibrate = { .id = V4L2_CID_HD493XX_CALIBRATE };

	switch (pick(history, 16)) {
	case 0:
		return request(history, &calibrate, 1);
	case 1:
		return request_mode(history, HD493XX_MODE_SLEEP);
	case 2:
		return request_mode(history, HD493XX_MODE_STANDBY);
	case 3 ... 6:
		return request_mode(history, HD493XX_MODE_RUN);
	default:
		return request_settings(history);
	}
}

/* One request in three is to fail, mostly early, and at times in its recovery too. */
static u32 pick_failures(struct history *history)
{
	unsigned int first;

	if (pick(history, 3))
		return 0;

	first = pick(history, pick(history, 3) ? 2 : 16);

	return (2 * pick(history, 4) + 1) << first;
}

static void check_chip(struct history *history, unsigned int n)
{
	const struct hd493xx_settings *settings = &history->settings;
	struct kunit *test = history->rig->test;
	struct hd493xx_image want;
	char what[48];

	snprintf(what, sizeof(what), "request %u of seed %u", n, history_seed);
	hd493xx_encode(history->rig->chip, settings, &want);

	KUNIT_ASSERT_TRUE(test, hd493xx_test_expect_image(test, &history->held, &want, what));
	KUNIT_ASSERT_TRUE_MSG(test, history->calibrated, "%s", what);
	KUNIT_ASSERT_EQ_MSG(test, history->calibrated_in_low_power,
			    settings->val[HD493XX_LOW_POWER], "%s", what);
	history->checks++;
}

static void check_controls(struct history *history)
{
	struct hd493xx_rig *rig = history->rig;
	unsigned int i;

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(rig->chip, i))
			KUNIT_EXPECT_EQ(rig->test, hd493xx_rig_get(rig, hd493xx_setting_info[i].id),
					history->settings.val[i]);
}

static const struct chip_row {
	struct hd493xx_test_board board;
} chip_rows[] = {
	{ HD49334A_BOARD }, { HD49340_BOARD }, { HD49343_BOARD },
	{ HD49351_BOARD }, { HD49351_BY_3_BOARD }, { HD49351_CDS_BOARD },
};

HD493XX_BOARD_PARAM(chip);

static void words_add_up_to_the_last_settings(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct history history = {
		.rig = hd493xx_rig_new(test, &row->board, 0),
		.mode = HD493XX_MODE_RUN,
	};
	unsigned int n;

	prandom_seed_state(&history.random, (u64)history_seed << 8 | (row - chip_rows));
	hd493xx_default_settings(history.rig->chip, &history.settings);
	memset32(history.held.words, HISTORY_LOST, history.rig->chip->map->num_regs);
	take_words(&history);
	check_chip(&history, 0);

	for (n = 1; n <= HISTORY_REQUESTS; n++) {
		history.rig->fail = pick_failures(&history);
		if (request_anything(&history) && history.mode == HD493XX_MODE_RUN)
			check_chip(&history, n);
	}

	check_controls(&history);

	/* A run that had none of these would prove nothing. */
	KUNIT_EXPECT_GT(test, history.dropped, 10);
	KUNIT_EXPECT_GT(test, history.landed, 10);
	KUNIT_EXPECT_GT(test, history.checks, 100);
}

static struct kunit_case hd493xx_history_cases[] = {
	KUNIT_CASE_PARAM_ATTR(words_add_up_to_the_last_settings, chip_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	{ }
};

static struct kunit_suite hd493xx_history_suite = {
	.name = "hd493xx-history",
	.test_cases = hd493xx_history_cases,
};

kunit_test_suite(hd493xx_history_suite);
