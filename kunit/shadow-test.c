// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: which words a request sends, before and after a failure
 *
 * The driver cannot tell whether a word that failed has reached the chip.
 */

#include "rig.h"

#define GAIN	V4L2_CID_ANALOGUE_GAIN
#define CLAMP	V4L2_CID_HD493XX_CLAMP_LEVEL
#define PATTERN	V4L2_CID_TEST_PATTERN
#define MODE	V4L2_CID_HD493XX_OPERATING_MODE

/* The new gain is 129 and the new clamp level 64, which every chip has. */
static const struct chip_row {
	struct hd493xx_test_board board;
	s32 gain;
	u32 old_gain, new_gain, old_clamp, new_clamp;
	u32 run, standby, sleep;
} chip_rows[] = {
	{ HD49340_BOARD, 18, 0x0240, 0x1020, 0x904a, 0x90ca, 0x1d01, 0x1d11, 0x1d09 },
	{ HD49343_BOARD, 154, 0x09a0, 0x0810, 0xe092, 0xe012, 0x2731, 0xa731, 0x6731 },
	{ HD49351_BOARD, 18, 0xf08012, 0xf08081, 0xf29009, 0xf29019,
	  0xf11d00, 0xf11d02, 0xf11d01 },
	{ HD49351_CDS_BOARD, 18, 0x8240, 0x9020, 0x904a, 0x90ca, 0x1d01, 0x1d11, 0x1d09 },
};

HD493XX_BOARD_PARAM(chip);

static int shadow_init(struct kunit *test)
{
	const struct chip_row *row = test->param_value;

	test->priv = hd493xx_rig_new(test, &row->board, 0);

	return 0;
}

/* The last request sent these words, up to a 0, and no others. */
static void expect_words(struct hd493xx_rig *rig, const u32 *words, int line)
{
	unsigned int i;

	for (i = 0; words[i] && i < rig->count; i++)
		KUNIT_EXPECT_EQ_MSG(rig->test, rig->words[i], words[i], "line %d", line);

	KUNIT_EXPECT_EQ_MSG(rig->test, rig->count, i, "line %d: too many words", line);
	KUNIT_EXPECT_EQ_MSG(rig->test, words[i], 0, "line %d: too few words", line);
}

#define EXPECT_WORDS(rig, ...)	expect_words(rig, (const u32[4]) { __VA_ARGS__ }, __LINE__)

static int set_clamp_and_gain(struct hd493xx_rig *rig)
{
	struct v4l2_ext_control controls[] = {
		{ .id = CLAMP, .value = 64 },
		{ .id = GAIN, .value = 129 },
	};

	return hd493xx_rig_set_all(rig, controls, ARRAY_SIZE(controls));
}

static void only_changed_words_are_sent(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	KUNIT_EXPECT_EQ(test, set_clamp_and_gain(rig), 0);
	EXPECT_WORDS(rig, row->new_gain, row->new_clamp);

	KUNIT_EXPECT_EQ(test, set_clamp_and_gain(rig), 0);
	EXPECT_WORDS(rig);

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, GAIN, row->gain), 0);
	EXPECT_WORDS(rig, row->old_gain);
}

static void fail_gain(struct hd493xx_rig *rig, const struct chip_row *row)
{
	rig->fail = BIT(0);
	KUNIT_EXPECT_EQ(rig->test, hd493xx_rig_set(rig, GAIN, 129), -EIO);
	EXPECT_WORDS(rig, row->new_gain);
	KUNIT_EXPECT_EQ(rig->test, hd493xx_rig_get(rig, GAIN), row->gain);
}

/* The word may have been dropped. */
static void a_failed_value_is_sent_again(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	fail_gain(rig, row);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, GAIN, 129), 0);
	EXPECT_WORDS(rig, row->new_gain);
}

/* The word may have landed. */
static void the_old_value_is_sent_again_once(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	fail_gain(rig, row);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, GAIN, row->gain), 0);
	EXPECT_WORDS(rig, row->old_gain);

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, GAIN, row->gain), 0);
	EXPECT_WORDS(rig);
}

static void another_control_repairs_the_chip(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	fail_gain(rig, row);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, CLAMP, 64), 0);
	EXPECT_WORDS(rig, row->old_gain, row->new_clamp);
}

static void writing_run_repairs_the_chip(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	fail_gain(rig, row);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_RUN), 0);
	EXPECT_WORDS(rig, row->old_gain);
}

static void half_an_update_is_undone(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	rig->fail = BIT(1);
	KUNIT_EXPECT_EQ(test, set_clamp_and_gain(rig), -EIO);
	EXPECT_WORDS(rig, row->new_gain, row->new_clamp);

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, PATTERN, 0), 0);
	EXPECT_WORDS(rig, row->old_gain, row->old_clamp);
}

static void standby_keeps_the_shadow(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_STANDBY), 0);
	EXPECT_WORDS(rig, row->standby);

	KUNIT_EXPECT_EQ(test, set_clamp_and_gain(rig), 0);
	EXPECT_WORDS(rig);

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_RUN), 0);
	EXPECT_WORDS(rig, row->new_gain, row->new_clamp, row->run);
}

static const struct hd493xx_rig *keep(struct hd493xx_rig *rig)
{
	struct hd493xx_rig *copy = kunit_kmalloc(rig->test, sizeof(*copy), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(rig->test, copy);

	return memcpy(copy, rig, sizeof(*copy));
}

/* Writes a control, and expects the very words that the probe sent. */
static void expect_whole_start(struct hd493xx_rig *rig, const struct hd493xx_rig *probe,
			       u32 id, s32 value)
{
	KUNIT_EXPECT_EQ(rig->test, hd493xx_rig_set(rig, id, value), 0);
	KUNIT_EXPECT_EQ(rig->test, rig->count, probe->count);
	KUNIT_EXPECT_MEMEQ(rig->test, rig->words, probe->words, probe->count * sizeof(u32));
}

static void sleep_forgets_the_shadow(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;
	const struct hd493xx_rig *probe = keep(rig);

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_SLEEP), 0);
	EXPECT_WORDS(rig, row->sleep);

	expect_whole_start(rig, probe, MODE, HD493XX_MODE_RUN);
}

static void a_failed_standby_ends_in_sleep(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;
	const struct hd493xx_rig *probe = keep(rig);

	rig->fail = BIT(0);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_STANDBY), -EIO);
	EXPECT_WORDS(rig, row->standby, row->sleep);
	KUNIT_EXPECT_EQ(test, hd493xx_rig_get(rig, MODE), HD493XX_MODE_RUN);

	expect_whole_start(rig, probe, GAIN, row->gain);
}

static void a_failed_start_ends_in_sleep(struct kunit *test)
{
	const struct chip_row *row = test->param_value;
	struct hd493xx_rig *rig = test->priv;
	const struct hd493xx_rig *probe = keep(rig);
	unsigned int n, again;

	KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_SLEEP), 0);

	for (n = 0; n < probe->count; n++) {
		rig->fail = BIT(n);
		KUNIT_EXPECT_EQ(test, hd493xx_rig_set(rig, MODE, HD493XX_MODE_RUN), -EIO);
		/* An HD49351 is sent F4 to F8 again if one of those failed. */
		again = rig->chip->map->clock_ccd && n < 5 ? 5 : 0;
		KUNIT_ASSERT_EQ(test, rig->count, n + again + 2);
		KUNIT_EXPECT_MEMEQ(test, &rig->words[n + 1], probe->words, again * sizeof(u32));
		KUNIT_EXPECT_EQ(test, rig->words[n + again + 1], row->sleep);
	}

	expect_whole_start(rig, probe, MODE, HD493XX_MODE_RUN);
}

static struct kunit_case hd493xx_shadow_cases[] = {
	KUNIT_CASE_PARAM(only_changed_words_are_sent, chip_gen_params),
	KUNIT_CASE_PARAM(a_failed_value_is_sent_again, chip_gen_params),
	KUNIT_CASE_PARAM(the_old_value_is_sent_again_once, chip_gen_params),
	KUNIT_CASE_PARAM(another_control_repairs_the_chip, chip_gen_params),
	KUNIT_CASE_PARAM(writing_run_repairs_the_chip, chip_gen_params),
	KUNIT_CASE_PARAM(half_an_update_is_undone, chip_gen_params),
	KUNIT_CASE_PARAM(standby_keeps_the_shadow, chip_gen_params),
	KUNIT_CASE_PARAM(sleep_forgets_the_shadow, chip_gen_params),
	KUNIT_CASE_PARAM(a_failed_standby_ends_in_sleep, chip_gen_params),
	KUNIT_CASE_PARAM(a_failed_start_ends_in_sleep, chip_gen_params),
	{ }
};

static struct kunit_suite hd493xx_shadow_suite = {
	.name = "hd493xx-shadow",
	.init = shadow_init,
	.test_cases = hd493xx_shadow_cases,
};

kunit_test_suite(hd493xx_shadow_suite);
