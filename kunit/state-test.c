// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: the state table of the manual, row by row
 *
 * The runtime PM core is the real one. fakes.c says what the notes mean.
 */

#include <linux/pm_runtime.h>

#include "board.h"
#include "fakes.h"

#define MORE_THAN_ALL_RETRIES	8

enum event {
	PROBE = 1, WANT_RUN, WANT_STANDBY, WANT_SLEEP, STREAM_OFF, GAIN, LOW_POWER, CALIBRATE,
	NO_EDGE, FRAME, AUTOSUSPEND, FORBID, SUSPEND, RESUME, RETRY, REMOVE, ARM, RESET,
	IDLE_SLEEP, IDLE_STANDBY, IDLE_RUN, NEW_CLOCK, RAIL_UP, RAIL_DIPS,
};

/* RESETS_ONCE is an HD49343, and RAIL_STAYS a vdd-supply that is always on. */
enum {
	RECEIVER, STANDALONE = BIT(0), CLOCKS_CCD = BIT(1), RESETS_ONCE = BIT(2),
	HAS_VDD = BIT(3), RAIL_STAYS = BIT(4) | HAS_VDD,
};

#define TO(_chip, _need, _mode)	.chip = HD493XX_STATE_##_chip, .need = HD493XX_NEED_##_need, \
				.mode = HD493XX_MODE_##_mode
#define RUNS			TO(RUN, NONE, RUN)
#define SLEEPS			TO(SLEEP, WHOLE, SLEEP)
#define FAIL(step, times)	.fail = (step), .failures = (times)

/*
 * After a probe come the events, and the rest of a row is about the last of them.
 * A step fails from ARM on, or else in that last one.
 */
static const struct state_row {
	const char *name;
	unsigned int board;
	enum event events[5];
	const char *notes;
	enum hd493xx_chip_state chip;
	enum hd493xx_need need;
	enum hd493xx_operating_mode mode;
	const char *fail;
	unsigned int failures;
	int ret;
	bool needs_repair;
	bool rests;
	bool lead_in;
} state_rows[] = {
	{ "run from unknown", STANDALONE, { }, "on whole OE", RUNS },
	{ "run from sleep", RECEIVER, { WANT_RUN }, "on whole OE", RUNS },
	{ "run from sleep, with a table", CLOCKS_CCD, { WANT_RUN }, "table whole OE", RUNS },
	{ "run from standby", STANDALONE, { WANT_STANDBY, WANT_RUN }, "wake OE", RUNS },
	{ "run from standby, owing a repeat", STANDALONE, { WANT_STANDBY, CALIBRATE, WANT_RUN },
	  "repeat OE", RUNS },
	{ "run from run", STANDALONE, { WANT_RUN }, "send", RUNS },
	{ "a setting in run", STANDALONE, { GAIN }, "send", RUNS },
	{ "a setting that fails", STANDALONE, { GAIN }, "send!", RUNS, FAIL("send", 1), -EIO,
	  true },
	{ "a setting repairs a word", STANDALONE, { ARM, GAIN, GAIN }, "send", RUNS,
	  FAIL("send", 1) },
	{ "a setting repairs a move", STANDALONE, { ARM, CALIBRATE, GAIN }, "on whole OE", RUNS,
	  FAIL("repeat", 1) },
	{ "calibrate in run", STANDALONE, { CALIBRATE }, "repeat", RUNS },
	{ "low power in run", STANDALONE, { LOW_POWER }, "repeat", RUNS },

	{ "standby from run", STANDALONE, { WANT_STANDBY }, "-OE STBY",
	  TO(STANDBY, NONE, STANDBY) },
	{ "standby from sleep", STANDALONE, { WANT_SLEEP, WANT_STANDBY }, "on whole STBY",
	  TO(STANDBY, NONE, STANDBY) },
	{ "standby from standby", STANDALONE, { WANT_STANDBY, CALIBRATE, WANT_STANDBY }, "",
	  TO(STANDBY, REPEAT, STANDBY) },
	{ "stream off", RECEIVER, { WANT_RUN, STREAM_OFF }, "-OE STBY", TO(STANDBY, NONE, SLEEP) },
	{ "a setting in standby", STANDALONE, { WANT_STANDBY, LOW_POWER }, "",
	  TO(STANDBY, REPEAT, STANDBY) },

	{ "sleep from unknown", RECEIVER, { }, "on SLP off", SLEEPS },
	{ "sleep from unknown, with a table", CLOCKS_CCD, { }, "on table SLP", SLEEPS },
	{ "sleep from run", STANDALONE, { WANT_SLEEP }, "-OE SLP off", SLEEPS },
	{ "sleep from run, with a table", STANDALONE | CLOCKS_CCD, { WANT_SLEEP }, "-OE SLP",
	  SLEEPS },
	{ "sleep from sleep", STANDALONE, { WANT_SLEEP, WANT_SLEEP }, "", SLEEPS },
	{ "calibrate in sleep", RECEIVER, { CALIBRATE }, "", SLEEPS },
	{ "runtime suspend", RECEIVER, { WANT_RUN, STREAM_OFF, AUTOSUSPEND }, "SLP off", SLEEPS },
	{ "a resume not asked for", RECEIVER, { FORBID }, "on SLP", SLEEPS },
	{ "a resume not asked for, with no power", RECEIVER, { FORBID }, "on!", SLEEPS,
	  FAIL("on", 1) },
	{ "a resume not asked for, and a lost word", RECEIVER, { FORBID }, "on SLP! SLP", SLEEPS,
	  FAIL("SLP", 1) },

	{ "wake with no reset", RESETS_ONCE | RAIL_STAYS | STANDALONE, { WANT_SLEEP, WANT_RUN },
	  "on repeat OE", RUNS, .lead_in = true },
	{ "but not the first time", RESETS_ONCE | RAIL_STAYS, { WANT_RUN }, "on whole OE", RUNS },
	{ "nor after vdd was off", RESETS_ONCE | HAS_VDD | STANDALONE, { WANT_SLEEP, WANT_RUN },
	  "on whole OE", RUNS },
	{ "nor after it dipped", RESETS_ONCE | RAIL_STAYS | STANDALONE,
	  { WANT_STANDBY, RAIL_DIPS, WANT_RUN }, "whole OE", RUNS },
	{ "nor with no vdd-supply", RESETS_ONCE | STANDALONE, { FORBID, WANT_SLEEP, WANT_RUN },
	  "whole OE", RUNS },
	{ "nor after system sleep", RESETS_ONCE | RAIL_STAYS | STANDALONE, { SUSPEND, RESUME },
	  "on whole OE", RUNS },
	{ "a neighbour powers the chip", RECEIVER, { RAIL_UP }, "on SLP off", SLEEPS },
	{ "the chip powers itself", STANDALONE, { RAIL_UP }, "", RUNS },
	{ "a neighbour resumes first", RECEIVER, { SUSPEND, RAIL_UP }, "", SLEEPS },

	{ "a new clock", STANDALONE, { WANT_STANDBY, NEW_CLOCK, WANT_RUN }, "refit whole OE",
	  RUNS },
	{ "a new clock, and no reset", RESETS_ONCE | HAS_VDD | STANDALONE,
	  { WANT_STANDBY, NEW_CLOCK, WANT_RUN }, "refit repeat OE", RUNS },
	{ "a clock out of range", RECEIVER, { NEW_CLOCK, WANT_RUN }, "on refit! SLP off", SLEEPS,
	  FAIL("refit", 1), -EIO },

	{ "reset in run", RESETS_ONCE | HAS_VDD | STANDALONE, { RESET }, "whole", RUNS },
	{ "reset in standby", STANDALONE, { WANT_STANDBY, RESET }, "whole STBY",
	  TO(STANDBY, NONE, STANDBY) },
	{ "reset in sleep", RESETS_ONCE | RAIL_STAYS | STANDALONE, { WANT_SLEEP, RESET }, "",
	  SLEEPS },
	{ "reset in a stream", RECEIVER, { WANT_RUN, RESET }, "", RUNS, .ret = -EBUSY },
	{ "reset between streams", RECEIVER, { WANT_RUN, STREAM_OFF, RESET }, "",
	  TO(STANDBY, WHOLE, SLEEP) },

	{ "idle mode wakes nothing", RECEIVER, { IDLE_RUN }, "", SLEEPS },
	{ "idle mode stops no stream", RECEIVER, { WANT_RUN, IDLE_STANDBY }, "", RUNS },
	{ "rest in standby", RECEIVER, { IDLE_STANDBY, WANT_RUN, STREAM_OFF }, "-OE STBY",
	  TO(STANDBY, NONE, SLEEP), .rests = true },
	{ "rest in run", RECEIVER, { IDLE_RUN, WANT_RUN, STREAM_OFF }, "-OE", TO(IDLE, NONE, SLEEP),
	  .rests = true },
	{ "run from there", RECEIVER, { IDLE_RUN, WANT_RUN, STREAM_OFF, WANT_RUN }, "wake OE",
	  RUNS },
	{ "rest lower", RECEIVER, { IDLE_RUN, WANT_RUN, STREAM_OFF, IDLE_SLEEP }, "STBY",
	  TO(STANDBY, NONE, SLEEP) },
	{ "rest no higher", RECEIVER, { IDLE_STANDBY, WANT_RUN, STREAM_OFF, IDLE_RUN }, "",
	  TO(STANDBY, NONE, SLEEP), .rests = true },
	{ "system sleep ends a rest", RECEIVER, { IDLE_RUN, WANT_RUN, STREAM_OFF, SUSPEND },
	  "SLP off", SLEEPS },

	{ "no edge", RECEIVER, { NO_EDGE, WANT_RUN }, "on whole OE", TO(RUN, NEXT_FRAME, RUN) },
	{ "no edge, and a setting", RECEIVER, { NO_EDGE, WANT_RUN, GAIN }, "send",
	  TO(RUN, NEXT_FRAME, RUN) },
	{ "no edge, and standby", RECEIVER, { NO_EDGE, WANT_RUN, STREAM_OFF, WANT_RUN }, "wake OE",
	  TO(RUN, NEXT_FRAME, RUN) },
	{ "no edge, and then a frame", RECEIVER, { NO_EDGE, WANT_RUN, FRAME }, "now", RUNS },
	{ "that repeat fails", RECEIVER, { NO_EDGE, WANT_RUN, FRAME },
	  "now! -OE SLP off on whole OE", TO(RUN, NEXT_FRAME, RUN), FAIL("now", 1) },
	{ "any other frame", STANDALONE, { FRAME }, "", RUNS },

	{ "no power", RECEIVER, { WANT_RUN }, "on!", SLEEPS, FAIL("on", 1), -EIO },
	{ "a start fails", RECEIVER, { WANT_RUN }, "on whole! SLP off", SLEEPS,
	  FAIL("whole", 1), -EIO },
	{ "a start fails after its table", CLOCKS_CCD, { WANT_RUN }, "table whole! SLP", SLEEPS,
	  FAIL("whole", 1), -EIO },
	{ "a table fails", CLOCKS_CCD, { WANT_RUN }, "table! table SLP", SLEEPS,
	  FAIL("table", 1), -EIO },
	{ "a table fails twice", CLOCKS_CCD, { WANT_RUN }, "table! table! Reset off",
	  TO(UNKNOWN, WHOLE, SLEEP), FAIL("table", 2), -EIO },
	{ "low power fails", STANDALONE, { LOW_POWER }, "repeat! -OE SLP off",
	  TO(SLEEP, WHOLE, RUN), FAIL("repeat", 1), -EIO },
	{ "standby fails", STANDALONE, { WANT_STANDBY }, "-OE STBY! SLP off",
	  TO(SLEEP, WHOLE, RUN), FAIL("STBY", 1), -EIO },
	{ "stream off fails", RECEIVER, { WANT_RUN, STREAM_OFF }, "-OE STBY! SLP off", SLEEPS,
	  FAIL("STBY", 1) },
	{ "sleep always fails", STANDALONE, { WANT_SLEEP }, "-OE SLP! SLP! SLP! off",
	  TO(UNKNOWN, WHOLE, RUN), FAIL("SLP", 3), -EIO },

	{ "system suspend", STANDALONE | CLOCKS_CCD, { SUSPEND }, "-OE SLP off",
	  TO(SLEEP, WHOLE, RUN) },
	{ "system suspend fails", STANDALONE, { SUSPEND }, "-OE SLP! SLP whole OE", RUNS,
	  FAIL("SLP", 1), -EIO },
	{ "stream on in system sleep", RECEIVER, { SUSPEND, WANT_RUN }, "", TO(SLEEP, WHOLE, RUN) },
	{ "a runtime resume in system sleep", RECEIVER, { SUSPEND, FORBID }, "", SLEEPS },
	{ "system resume to run", CLOCKS_CCD, { SUSPEND, WANT_RUN, RESUME }, "on table whole OE",
	  RUNS },
	{ "system resume to standby", STANDALONE, { WANT_STANDBY, SUSPEND, RESUME },
	  "on whole STBY", TO(STANDBY, NONE, STANDBY) },
	{ "system resume to sleep", RECEIVER, { SUSPEND, RESUME }, "on SLP", SLEEPS },
	{ "one table for each system resume", CLOCKS_CCD, { SUSPEND, RESUME, WANT_RUN },
	  "repeat OE", RUNS, .lead_in = true },
	{ "but only until autosuspend", CLOCKS_CCD, { SUSPEND, RESUME, AUTOSUSPEND, WANT_RUN },
	  "table whole OE", RUNS },
	{ "and only under a receiver", STANDALONE | CLOCKS_CCD,
	  { FORBID, WANT_SLEEP, SUSPEND, RESUME }, "on table SLP", SLEEPS },
	{ "a retry after the user's start", STANDALONE, { RETRY }, "", RUNS },
	{ "a retry after the user's stop", RECEIVER, { ARM, SUSPEND, RESUME, RETRY }, "",
	  TO(UNKNOWN, WHOLE, SLEEP), FAIL("on", 1) },
	{ "system resume fails once", STANDALONE, { SUSPEND, RESUME }, "on! on whole OE", RUNS,
	  FAIL("on", 1), -EIO },
	{ "system resume keeps failing", STANDALONE, { SUSPEND, RESUME }, "on! on! on! on! EOS",
	  TO(UNKNOWN, WHOLE, RUN), FAIL("on", 4), -EIO },
	{ "system resume to sleep fails", RECEIVER, { SUSPEND, RESUME }, "on!",
	  TO(UNKNOWN, WHOLE, SLEEP), FAIL("on", 1), -EIO },

	{ "remove", STANDALONE | CLOCKS_CCD, { REMOVE }, "-OE SLP off", SLEEPS },
	{ "a mode after remove", STANDALONE, { REMOVE, WANT_RUN }, "", SLEEPS, .ret = -ENODEV },
	{ "idle mode after remove", RECEIVER, { REMOVE, IDLE_RUN }, "", SLEEPS, .ret = -ENODEV },
	{ "a setting after remove", STANDALONE, { REMOVE, GAIN }, "", SLEEPS, .ret = -ENODEV },
};

KUNIT_ARRAY_PARAM_DESC(state, state_rows, name);

static int ask(struct hd493xx *priv, enum event event)
{
	struct hd493xx_settings settings = priv->update.settings;

	guard(mutex)(&priv->lock);

	switch (event) {
	case WANT_RUN:
		return hd493xx_state_set_mode(priv, HD493XX_MODE_RUN);
	case WANT_STANDBY:
		return hd493xx_state_set_mode(priv, HD493XX_MODE_STANDBY);
	case WANT_SLEEP:
		return hd493xx_state_set_mode(priv, HD493XX_MODE_SLEEP);
	case STREAM_OFF:
		hd493xx_state_rest(priv);
		return 0;
	case RESET:
		return hd493xx_state_reset(priv);
	case IDLE_SLEEP ... IDLE_RUN:
		return hd493xx_state_set_idle(priv, HD493XX_IDLE_SLEEP + event - IDLE_SLEEP);
	case CALIBRATE:
		return hd493xx_state_calibrate(priv);
	default:
		settings.val[event == GAIN ? HD493XX_GAIN : HD493XX_LOW_POWER] ^= 1;
		return hd493xx_state_set_settings(priv, &settings);
	}
}

static int play(struct hd493xx_fake *fake, enum event event)
{
	struct hd493xx *priv = &fake->priv;
	struct device *dev = priv->dev;
	int i, ret = 0;

	fake->notes[0] = '\0';

	switch (event) {
	case PROBE:
		ret = hd493xx_state_init(priv);
		pm_runtime_set_autosuspend_delay(dev, 3600 * MSEC_PER_SEC);
		break;
	case NO_EDGE:
		fake->no_edge = true;
		break;
	case FRAME:
		priv->blanking.watcher.ended(&priv->blanking.watcher, 0);
		flush_work(&priv->state.frame_work);
		break;
	case AUTOSUSPEND:
		ret = pm_runtime_suspend(dev);
		break;
	case FORBID:
		pm_runtime_forbid(dev);
		break;
	case SUSPEND:
		/* As the PM core does around system sleep. */
		pm_runtime_get_noresume(dev);
		ret = hd493xx_fake_pm_ops.suspend(dev);
		if (ret)
			pm_runtime_put_sync_suspend(dev);
		break;
	case RESUME:
		ret = hd493xx_fake_pm_ops.resume(dev);
		pm_runtime_put_noidle(dev);
		break;
	case RETRY:
		schedule_delayed_work(&priv->state.retry_work, 0);
		break;
	case NEW_CLOCK:
		fake->clock_hz++;
		break;
	case RAIL_UP:
		priv->supply.came_up(&priv->supply);
		break;
	case RAIL_DIPS:
		atomic_set(&priv->supply.vdd_dropped, 1);
		break;
	case ARM:
		break;
	case REMOVE:
		hd493xx_state_teardown(priv);
		break;
	default:
		ret = ask(priv, event);
	}

	/* Each retry queues the next. One that ends quickly looks idle to a flush. */
	for (i = 0; i < MORE_THAN_ALL_RETRIES; i++)
		flush_delayed_work(&priv->state.retry_work);

	return ret;
}

static struct dev_pm_domain fake_domain;

static void no_controls(struct work_struct *work)
{
}

static void fake_free(struct hd493xx *priv)
{
	cancel_work_sync(&priv->clock_work);
	if (priv->state.life != HD493XX_GONE)
		hd493xx_state_teardown(priv);
	root_device_unregister(priv->dev);
}

static struct hd493xx_fake *fake_new(struct kunit *test, unsigned int board)
{
	static const struct hd493xx_test_board parts[] = {
		[0] = HD49340_BOARD, [CLOCKS_CCD] = HD49351_BOARD, [RESETS_ONCE] = HD49343_BOARD,
	};
	struct hd493xx_fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);
	struct hd493xx *priv = &fake->priv;

	KUNIT_ASSERT_NOT_NULL(test, fake);
	priv->chip = *hd493xx_test_chip(test, &parts[board & (CLOCKS_CCD | RESETS_ONCE)]);
	fake->clock_hz = priv->chip.board.clock_hz;
	fake->rail_stays = (board & RAIL_STAYS) == RAIL_STAYS;
	priv->supply.regulators[HD493XX_VDD] = board & HAS_VDD ? (void *)fake : NULL;
	INIT_WORK(&priv->clock_work, no_controls);
	priv->standalone = board & STANDALONE;
	priv->supply.enable_gpio = (void *)fake;
	priv->supply.reset_gpio = (void *)fake + 1;
	mutex_init(&priv->lock);
	mutex_init(&priv->bus.lock);

	priv->dev = root_device_register("hd493xx-fake");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, priv->dev);
	dev_set_drvdata(priv->dev, &priv->node.sd);
	fake_domain.ops = hd493xx_fake_pm_ops;
	priv->dev->pm_domain = &fake_domain;

	return fake;
}

static void each_row(struct kunit *test)
{
	const struct state_row *row = test->param_value;
	struct hd493xx_fake *fake = fake_new(test, row->board);
	const enum event *next = row->events;
	struct hd493xx *priv = &fake->priv;
	struct hd493xx_settings before;
	enum event event = PROBE;
	bool armed = false, runs;

	fake->fail = row->fail;
	for (; *next; event = *next++) {
		if (event == ARM)
			fake->failures = row->failures;
		armed |= event == ARM;
		KUNIT_EXPECT_TRUE(test, !play(fake, event) || armed);
	}

	before = priv->update.settings;
	if (!armed)
		fake->failures = row->failures;
	KUNIT_EXPECT_EQ(test, play(fake, event), row->ret);
	KUNIT_EXPECT_STREQ(test, fake->notes, row->notes);
	KUNIT_EXPECT_EQ(test, priv->state.chip, row->chip);
	KUNIT_EXPECT_EQ(test, priv->state.need, row->need);
	KUNIT_EXPECT_EQ(test, priv->state.mode, row->mode);

	/* These follow from the rest. */
	runs = row->chip == HD493XX_STATE_RUN;
	KUNIT_EXPECT_EQ(test, hd493xx_state_needs_repair(priv),
			row->needs_repair || (row->mode == HD493XX_MODE_RUN && !runs));
	KUNIT_EXPECT_EQ(test, priv->ccd.streaming, runs);
	KUNIT_EXPECT_EQ(test, priv->blanking.watcher.counting, runs);
	KUNIT_EXPECT_EQ(test, priv->supply.holds_rate, runs);
	KUNIT_EXPECT_EQ(test, priv->update.calibrated_frame, row->need ? -1 : 0);
	if (strstr(row->notes, "whole") || strstr(row->notes, "repeat"))
		KUNIT_EXPECT_EQ(test, fake->cold, row->lead_in || strstr(row->notes, "whole"));
	KUNIT_EXPECT_EQ(test, priv->state.holds_pm,
			runs || row->rests ||
			(row->chip == HD493XX_STATE_STANDBY && priv->standalone));
	KUNIT_EXPECT_EQ(test, atomic_read(&priv->dev->power.usage_count),
			priv->state.holds_pm + !priv->dev->power.runtime_auto +
			(priv->state.life == HD493XX_SUSPENDED));
	KUNIT_EXPECT_EQ(test, !!memcmp(&before, &priv->update.settings, sizeof(before)),
			(event == GAIN || event == LOW_POWER) && !row->ret);

	fake_free(priv);
}

static struct kunit_case hd493xx_state_cases[] = {
	KUNIT_CASE_PARAM(each_row, state_gen_params),
	{ }
};

static struct kunit_suite hd493xx_state_suite = {
	.name = "hd493xx-state",
	.test_cases = hd493xx_state_cases,
};

kunit_test_suite(hd493xx_state_suite);
