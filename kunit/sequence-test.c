// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: each start sequence, step by step
 */

#include "board.h"

enum step_kind { STEP_END, STEP_WORD, STEP_WAIT, STEP_RESET, STEP_PULSES, STEP_CALIBRATE };

struct step {
	enum step_kind kind;
	u32 value;
	unsigned int wait_us;
};

#define W(word)			{ STEP_WORD, (word) }
#define WAIT(us)		{ STEP_WAIT, 0, (us) }
#define RESET_PIN(asserted)	{ STEP_RESET, (asserted) }
#define PULSES			{ STEP_PULSES }
#define CALIBRATE(word, us)	{ STEP_CALIBRATE, (word), (us) }

/* HD49334A, "Operation Sequence at Power On". A repeat is the same. */
static const struct step hd49340[] = {
	PULSES, W(0x0240), W(0x1d01), W(0x9003), WAIT(2000),
	W(0x104a), WAIT(2000), CALIBRATE(0x904a, 2000),
	W(0x0240), W(0x1d01), W(0x9003), { }
};

/* 40,000 clocks are 7272.7 us. */
static const struct step hd49340_slowest[] = {
	PULSES, W(0x0240), W(0x3701), W(0x9003), WAIT(2000),
	W(0x104a), WAIT(2000), CALIBRATE(0x904a, 7273),
	W(0x0240), W(0x3701), W(0x9003), { }
};

/* They are 1111.1 us, and the figure's 2 ms are longer. */
static const struct step hd49340_fastest_on_adcin[] = {
	PULSES, W(0x8300), W(0x0201), W(0x9003), WAIT(2000),
	W(0x004a), WAIT(2000), CALIBRATE(0x804a, 2000),
	W(0x8300), W(0x0201), W(0x9003), { }
};

/* HD49343 figure 6. The first word wakes the chip, and OBP comes after the reset. */
static const struct step hd49343_whole[] = {
	W(0x2731), WAIT(1000), W(0x2092), WAIT(2000), W(0xa092),
	W(0x09a0), W(0x2731), W(0xa092), W(0x0003), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	PULSES, CALIBRATE(0xe092, 2000), { }
};

static const struct step hd49343_repeat[] = {
	W(0x09a0), W(0x2731), W(0xa092), W(0x0003), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	PULSES, CALIBRATE(0xe092, 2000), { }
};

/* This figure asks for the 40,000 clocks alone. */
static const struct step hd49343_fastest[] = {
	W(0x1061), WAIT(1000), W(0x0092), WAIT(2000), W(0x8092),
	W(0x09a0), W(0x1061), W(0x8092), W(0x0003), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	PULSES, CALIBRATE(0xc092, 1112), { }
};

/* The reset turns the chip's own reference on, so Vref_off comes first. */
static const struct step hd49343_vref_whole[] = {
	W(0x2731), WAIT(1000), W(0x2092), WAIT(2000), W(0xa092), W(0x0803),
	W(0x09a0), W(0x2731), W(0xa092), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	WAIT(2000), PULSES, CALIBRATE(0xe092, 2000), { }
};

static const struct step hd49343_vref_repeat[] = {
	W(0x09a0), W(0x2731), W(0xa092), W(0x0803), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	PULSES, CALIBRATE(0xe092, 2000), { }
};

static const struct step reset_pulse[] = {
	RESET_PIN(true), WAIT(1000), RESET_PIN(false), WAIT(1000), { }
};

static const u8 table_records[] = { 0x10, 0x34, 0x12, 0x00, 0xcd, 0xab };
static const struct step table_words[] = { W(0x101234), W(0x00abcd), { } };

/* F4 to F8 shape the pulses, and then the HD49340's sequence follows. */
static const struct step hd49351[] = {
	W(0xf40040), W(0xf51e19), W(0xf60000), W(0xf70000), W(0xf80000),
	PULSES, W(0xf08012), W(0xf11d00), WAIT(2000),
	W(0xf21009), WAIT(2000), CALIBRATE(0xf29009, 2000),
	W(0xf08012), W(0xf11d00),
	W(0xf40040), W(0xf51e19), W(0xf60000), W(0xf70000), W(0xf80000), { }
};

/* The 40,000 clocks are pixels of 10 MHz, and not cycles of CLK_in. */
static const struct step hd49351_by_3[] = {
	W(0xf40040), W(0xf50900), W(0xf60000), W(0xf70000), W(0xf8d130),
	PULSES, W(0xf08012), W(0xf12f00), WAIT(2000),
	W(0xf21009), WAIT(2000), CALIBRATE(0xf29009, 4000),
	W(0xf08012), W(0xf12f00),
	W(0xf40040), W(0xf50900), W(0xf60000), W(0xf70000), W(0xf8d130), { }
};

static const struct step hd49351_cds[] = {
	PULSES, W(0x8240), W(0x1d01), WAIT(2000),
	W(0x104a), WAIT(2000), CALIBRATE(0x904a, 2000),
	W(0x8240), W(0x1d01), { }
};

/* Each sequence is its lists, one after another. */
static const struct start_row {
	struct hd493xx_test_board board;
	const struct step *whole[4];
	const struct step *repeat[2];
	bool lead_in;
} start_rows[] = {
	{ HD49334A_BOARD, { hd49340 }, { hd49340 } },
	{ HD49340_BOARD, { hd49340 }, { hd49340 } },
	{ { "HD49340F", 5500000 }, { hd49340_slowest }, { hd49340_slowest } },
	{ { "HD49340HF", 36000000, { FLAG(ADC_INPUT) } },
	  { hd49340_fastest_on_adcin }, { hd49340_fastest_on_adcin } },
	{ HD49343_BOARD, { hd49343_whole }, { hd49343_repeat } },
	{ { "HD49343HNP", 36000000 }, { hd49343_fastest }, { &hd49343_fastest[5] } },
	{ { "HD49343NP", 20000000, { FLAG(VREF_SUPPLY) } },
	  { hd49343_vref_whole }, { hd49343_vref_repeat } },
	{ HD49351_BOARD, { hd49351 }, { hd49351 } },
	{ { "HD49351BP", 40000000, { FLAG(FIRMWARE) } },
	  { table_words, hd49351 }, { hd49351 } },
	{ { "HD49351BP", 40000000, { FLAG(RESET_GPIO), FLAG(FIRMWARE) } },
	  { reset_pulse, table_words, hd49351 }, { hd49351 } },
	{ { "HD49351BP", 30000000, { FLAG(RESET_GPIO), PROP(CLOCK_DIVIDER, 3) } },
	  { reset_pulse, hd49351_by_3 }, { hd49351_by_3 } },
	{ HD49351_CDS_BOARD, { hd49351_cds }, { hd49351_cds } },
	{ { "HD49351BP", 20000000, { FLAG(RESET_GPIO), FLAG(CDS_ONLY) } },
	  { reset_pulse, hd49351_cds }, { hd49351_cds } },
};

HD493XX_BOARD_PARAM(start);

/* The gain is one code off through the calibration, and then is put right. */
static const struct step hd49340_lead_in[] = {
	PULSES, W(0x0260), W(0x1d01), W(0x9003), WAIT(2000),
	W(0x104a), WAIT(2000), CALIBRATE(0x904a, 2000),
	W(0x0240), W(0x1d01), W(0x9003), { }
};

/* This one has no other reason to write after its calibration. */
static const struct step hd49343_lead_in[] = {
	W(0x09b0), W(0x2731), W(0xa092), W(0x0003), W(0x0004), W(0x0005), W(0x00c6), W(0x000b),
	PULSES, CALIBRATE(0xe092, 2000), W(0x09a0), { }
};

static const struct step hd49351_lead_in[] = {
	W(0xf40040), W(0xf51e19), W(0xf60000), W(0xf70000), W(0xf80000),
	PULSES, W(0xf08013), W(0xf11d00), WAIT(2000),
	W(0xf21009), WAIT(2000), CALIBRATE(0xf29009, 2000),
	W(0xf08012), W(0xf11d00),
	W(0xf40040), W(0xf51e19), W(0xf60000), W(0xf70000), W(0xf80000), { }
};

static const struct start_row lead_in_rows[] = {
	{ HD49340_BOARD, .repeat = { hd49340_lead_in }, .lead_in = true },
	{ HD49343_BOARD, .repeat = { hd49343_lead_in }, .lead_in = true },
	{ HD49351_BOARD, .repeat = { hd49351_lead_in }, .lead_in = true },
};

HD493XX_BOARD_PARAM(lead_in);

/* A host that checks each step that it is asked for against the next one due. */
struct host {
	struct hd493xx_seq seq;
	struct kunit *test;
	const struct step * const *lists;
	unsigned int done;
	unsigned int fail_at;
};

static struct step nth_step(const struct step * const *lists, unsigned int n)
{
	const struct step *step;

	for (; *lists; lists++)
		for (step = *lists; step->kind != STEP_END; step++)
			if (!n--)
				return *step;

	return (struct step) { STEP_END };
}

static int take_step(struct hd493xx_seq *seq, enum step_kind kind, u32 value,
		     unsigned int wait_us)
{
	struct host *host = container_of(seq, struct host, seq);
	struct step due = nth_step(host->lists, host->done);

	KUNIT_ASSERT_EQ_MSG(host->test, kind, due.kind, "step %u", host->done);
	KUNIT_ASSERT_EQ_MSG(host->test, value, due.value, "step %u", host->done);
	KUNIT_ASSERT_EQ_MSG(host->test, wait_us, due.wait_us, "step %u", host->done);

	return host->done++ == host->fail_at ? -ETIMEDOUT : 0;
}

static int host_write(struct hd493xx_seq *seq, u32 word)
{
	return take_step(seq, STEP_WORD, word, 0);
}

static void host_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	take_step(seq, STEP_WAIT, 0, wait_us);
}

static int host_set_reset(struct hd493xx_seq *seq, bool asserted)
{
	return take_step(seq, STEP_RESET, asserted, 0);
}

static int host_start_pulses(struct hd493xx_seq *seq)
{
	return take_step(seq, STEP_PULSES, 0, 0);
}

static int host_calibrate(struct hd493xx_seq *seq, u32 word, unsigned int wait_us)
{
	return take_step(seq, STEP_CALIBRATE, word, wait_us);
}

static const struct hd493xx_seq_ops host_ops = {
	.write = host_write,
	.wait = host_wait,
	.set_reset = host_set_reset,
	.start_pulses = host_start_pulses,
	.calibrate = host_calibrate,
};

/* Runs a sequence, and expects it to end at step fail_at, or else at its own end. */
static void expect_run(struct kunit *test, bool whole, unsigned int fail_at)
{
	const struct start_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	struct host host = {
		.seq = { .ops = &host_ops, .chip = chip, .lead_in = row->lead_in },
		.test = test,
		.lists = whole ? row->whole : row->repeat,
		.fail_at = fail_at,
	};
	int ret;

	if (chip->board.prop[HD493XX_PROP_FIRMWARE])
		host.seq.table = (struct hd493xx_table) { table_records, 2 };
	hd493xx_default_settings(chip, &host.seq.settings);

	ret = hd493xx_seq_run(&host.seq, whole);

	if (fail_at == UINT_MAX) {
		KUNIT_EXPECT_EQ(test, ret, 0);
		KUNIT_EXPECT_EQ(test, nth_step(host.lists, host.done).kind, STEP_END);
	} else {
		KUNIT_EXPECT_EQ_MSG(test, ret, -ETIMEDOUT, "step %u", fail_at);
		KUNIT_EXPECT_EQ(test, host.done, fail_at + 1);
	}
}

static void whole_sequence(struct kunit *test)
{
	expect_run(test, true, UINT_MAX);
}

static void repeat_sequence(struct kunit *test)
{
	expect_run(test, false, UINT_MAX);
}

static void lead_in_steps_the_gain(struct kunit *test)
{
	expect_run(test, false, UINT_MAX);
}

static void fail_each_step(struct kunit *test, bool whole,
			   const struct step * const *lists)
{
	unsigned int n;

	for (n = 0; nth_step(lists, n).kind != STEP_END; n++)
		if (nth_step(lists, n).kind != STEP_WAIT)
			expect_run(test, whole, n);
}

static void a_failed_step_is_the_last(struct kunit *test)
{
	const struct start_row *row = test->param_value;

	fail_each_step(test, true, row->whole);
	fail_each_step(test, false, row->repeat);
}

static struct kunit_case hd493xx_sequence_cases[] = {
	KUNIT_CASE_PARAM(whole_sequence, start_gen_params),
	KUNIT_CASE_PARAM(repeat_sequence, start_gen_params),
	KUNIT_CASE_PARAM(lead_in_steps_the_gain, lead_in_gen_params),
	KUNIT_CASE_PARAM(a_failed_step_is_the_last, start_gen_params),
	{ }
};

static struct kunit_suite hd493xx_sequence_suite = {
	.name = "hd493xx-sequence",
	.test_cases = hd493xx_sequence_cases,
};

kunit_test_suite(hd493xx_sequence_suite);
