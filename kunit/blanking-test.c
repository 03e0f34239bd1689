// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: from the line's edges to frame numbers, and to a time to send
 */

#include "rig.h"

/* A VD pulse came some time ago, and frame 7 is next. Time only adds to that. */
static const struct pulse_row {
	const char *name;
	u32 duration_us;
	u32 elapsed_us;
	bool blanked;
	bool counting;
	bool safe;
	u32 frame;
} pulse_rows[] = {
	{ "early in blanking", 4000000000, 0, true, true, true, 7 },
	{ "late in it", 4000000000, 3900000000, true, true, true, 7 },
	{ "100 us before its end", 1270, 1170, true, true, false, 8 },
	{ "half of a short one", 120, 60, true, true, false, 8 },
	{ "over, before its timer", 1270, 5000, true, true, false, 8 },
	{ "over", 4000000000, 0, false, true, false, 7 },
	{ "before the chip has started", 4000000000, 0, true, false, true, 0 },
};

KUNIT_ARRAY_PARAM_DESC(pulse, pulse_rows, name);

static void a_pulse_opens_blanking_for_a_time(struct kunit *test)
{
	struct hd493xx_line *line = kunit_kzalloc(test, sizeof(*line), GFP_KERNEL);
	const struct pulse_row *row = test->param_value;
	struct hd493xx_blanking blanking = {
		.line = line,
		.counting = row->counting,
		.next_frame = 7,
	};
	u32 frame;

	KUNIT_ASSERT_NOT_NULL(test, line);
	spin_lock_init(&line->lock);
	line->duration_us = row->duration_us;
	line->phase.blanked = row->blanked;
	line->phase.since = ktime_sub_us(ktime_get(), row->elapsed_us);

	KUNIT_EXPECT_EQ(test, hd493xx_blanking_now(&blanking, &frame), row->safe);
	KUNIT_EXPECT_EQ(test, frame, row->frame);
}

/*
 * A chip runs in active video, before frame 0. Each letter is the level at an
 * interrupt: B for blanking and A for active video. In lower case, it follows
 * the last interrupt at once. The line then has the last level of the row.
 */
static const struct edge_row {
	const char *name;
	const char *interrupts;
	bool blanked;
	u32 frame;
} edge_rows[] = {
	{ "no edge", "", false, 0 },
	{ "blanking", "B", true, 0 },
	{ "frame 0", "BA", false, 1 },
	{ "three frames", "BABABAB", true, 3 },
	{ "blanking was over before its interrupt ran", "A", false, 1 },
	{ "and its end interrupts too", "Aa", false, 1 },
	{ "a frame was over before its interrupt ran", "BB", true, 1 },
	{ "an interrupt is on its way", "B", false, 1 },
	{ "so is that of the next blanking", "BA", true, 1 },
};

KUNIT_ARRAY_PARAM_DESC(edge, edge_rows, name);

static void edges_count_frames(struct kunit *test)
{
	static const struct hd493xx_test_board board = HD49340_BOARD;
	struct hd493xx_rig *rig = hd493xx_rig_new(test, &board,
						  HD493XX_RIG_RECEIVER | HD493XX_RIG_LINE);
	struct hd493xx_blanking *blanking = &rig->priv->blanking;
	const struct edge_row *row = test->param_value;
	const char *next;
	u32 frame;

	KUNIT_ASSERT_EQ(test, hd493xx_rig_stream(rig, true), 0);

	for (next = row->interrupts; *next; next++) {
		blanking->line->echo_until = *next == 'a' ? KTIME_MAX : 0;
		hd493xx_rig_interrupt(rig, *next == 'B');
	}

	rig->levels[HD493XX_RIG_VBLANK] = row->blanked;
	KUNIT_EXPECT_EQ(test, hd493xx_blanking_now(blanking, &frame), row->blanked);
	KUNIT_EXPECT_EQ(test, frame, row->frame);
}

static struct kunit_case hd493xx_blanking_cases[] = {
	KUNIT_CASE_PARAM(a_pulse_opens_blanking_for_a_time, pulse_gen_params),
	KUNIT_CASE_PARAM(edges_count_frames, edge_gen_params),
	{ }
};

static struct kunit_suite hd493xx_blanking_suite = {
	.name = "hd493xx-blanking",
	.test_cases = hd493xx_blanking_cases,
};

kunit_test_suite(hd493xx_blanking_suite);
