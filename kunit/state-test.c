// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: the state machine, row by row
 *
 * The driver and the cores under it are the real ones. rig-parts.c says what
 * the notes mean.
 */

#include <linux/clk.h>
#include <linux/pm_runtime.h>
#include <linux/regulator/driver.h>

#include "rig.h"

#define MORE_THAN_ALL_RETRIES	8

enum event {
	WANT_RUN = 1, WANT_STANDBY, WANT_SLEEP, STREAM_ON, STREAM_OFF,
	IDLE_SLEEP, IDLE_STANDBY, IDLE_RUN, GAIN, LOW_POWER, CALIBRATE, RESET,
	NO_EDGE, FRAME, AUTOSUSPEND, FORBID, SUSPEND, RESUME, SHUTDOWN,
	NEW_CLOCK, BAD_CLOCK, RAIL_UP, RAIL_BLINKS, RAIL_DIPS, SLOW_RAIL,
	/* From here on, the step that a row names fails. */
	ARM,
	/* The next event comes before the driver's own work has run. */
	HURRY,
};

/* The part is an HD49340F unless one of the last two is given. */
enum {
	STANDALONE = 0,
	RECEIVER = HD493XX_RIG_RECEIVER,
	LINE = HD493XX_RIG_LINE | RECEIVER,
	HAS_VDD = HD493XX_RIG_VDD,
	ALWAYS_ON = HD493XX_RIG_ALWAYS_ON,
	RAIL_STAYS = ALWAYS_ON | HAS_VDD,
	HD49343 = BIT(8),
	HD49351 = BIT(9),
};

#define TO(_chip, _mode)	.chip = HD493XX_STATE_##_chip, .mode = HD493XX_MODE_##_mode
#define CALIBRATED		.calibrated = true
#define RUNS			.calibrated = true, TO(RUN, RUN)
#define SLEEPS			TO(SLEEP, SLEEP)
#define FAIL(step, times)	.fail = (step), .failures = (times)

/*
 * After a probe come the events, and the rest of a row is about the last of them.
 * A step fails from ARM on, or else in that last one.
 */
static const struct state_row {
	const char *name;
	unsigned int board;
	enum event events[7];
	const char *notes;
	enum hd493xx_chip_state chip;
	enum hd493xx_operating_mode mode;
	bool calibrated;
	const char *fail;
	unsigned int failures;
	int ret;
	bool stays_awake;
} state_rows[] = {
	{ "run from unknown", STANDALONE, { }, "on cal lead-in OE", RUNS },
	{ "run from sleep", RECEIVER, { STREAM_ON }, "on cal lead-in OE", RUNS },
	{ "run from sleep, with a table", RECEIVER | HD49351, { STREAM_ON },
	  "Reset table cal lead-in", RUNS },
	{ "run from standby", STANDALONE, { WANT_STANDBY, WANT_RUN }, "wake OE", RUNS },
	{ "run from standby, owing a repeat", STANDALONE, { WANT_STANDBY, CALIBRATE, WANT_RUN },
	  "wake cal OE", RUNS },
	{ "run from run", STANDALONE, { WANT_RUN }, "", RUNS },
	{ "a setting in run", STANDALONE, { GAIN }, "gain", RUNS },
	{ "a setting that fails", STANDALONE, { GAIN }, "gain!", RUNS, FAIL("gain", 1), -EIO },
	{ "a setting repairs a move", STANDALONE, { ARM, CALIBRATE, GAIN }, "on cal lead-in OE",
	  RUNS, FAIL("cal", 1) },
	{ "so does idle mode", RECEIVER, { STREAM_ON, ARM, CALIBRATE, IDLE_SLEEP },
	  "on cal lead-in OE", RUNS, FAIL("cal", 1) },
	{ "calibrate in run", STANDALONE, { CALIBRATE }, "cal", RUNS },
	{ "low power in run", HD49343, { LOW_POWER }, "cal", RUNS },

	{ "standby from run", STANDALONE, { WANT_STANDBY }, "-OE STBY", TO(STANDBY, STANDBY),
	  CALIBRATED },
	{ "standby from sleep", STANDALONE, { WANT_SLEEP, WANT_STANDBY }, "on cal lead-in STBY",
	  TO(STANDBY, STANDBY), CALIBRATED },
	{ "standby from standby", STANDALONE, { WANT_STANDBY, CALIBRATE, WANT_STANDBY }, "",
	  TO(STANDBY, STANDBY) },
	{ "stream off", RECEIVER, { STREAM_ON, STREAM_OFF }, "-OE STBY", TO(STANDBY, SLEEP),
	  CALIBRATED },
	{ "a setting in standby", STANDALONE, { WANT_STANDBY, LOW_POWER }, "",
	  TO(STANDBY, STANDBY) },

	{ "sleep from unknown", RECEIVER, { }, "on SLP off", SLEEPS },
	{ "sleep from unknown, with a table", RECEIVER | HD49351, { }, "on Reset table SLP",
	  SLEEPS },
	{ "sleep from run", STANDALONE, { WANT_SLEEP }, "-OE SLP off", SLEEPS },
	{ "sleep from run, with a table", HD49351, { WANT_SLEEP }, "SLP", SLEEPS },
	{ "sleep from sleep", STANDALONE, { WANT_SLEEP, WANT_SLEEP }, "", SLEEPS },
	{ "calibrate in sleep", RECEIVER, { CALIBRATE }, "", SLEEPS },
	{ "runtime suspend", RECEIVER, { STREAM_ON, STREAM_OFF, AUTOSUSPEND }, "SLP off", SLEEPS },
	{ "a resume not asked for", RECEIVER, { FORBID }, "on SLP", SLEEPS },
	{ "a resume not asked for, with no power", RECEIVER, { FORBID }, "on!", SLEEPS,
	  FAIL("on", 1) },
	{ "a resume not asked for, and a lost word", RECEIVER, { FORBID }, "on SLP! SLP", SLEEPS,
	  FAIL("SLP", 1) },

	{ "wake with no reset", HD49343 | RAIL_STAYS, { WANT_SLEEP, WANT_RUN }, "on cal lead-in",
	  RUNS },
	{ "but not the first time", HD49343 | RAIL_STAYS | RECEIVER, { STREAM_ON },
	  "on reset cal lead-in", RUNS },
	{ "nor after vdd was off", HD49343 | HAS_VDD, { WANT_SLEEP, WANT_RUN },
	  "on reset cal lead-in", RUNS },
	{ "nor after it dipped", HD49343 | RAIL_STAYS, { WANT_SLEEP, RAIL_DIPS, WANT_RUN },
	  "on reset cal lead-in", RUNS },
	{ "nor with no vdd-supply", HD49343 | ALWAYS_ON, { WANT_SLEEP, WANT_RUN },
	  "on reset cal lead-in", RUNS },
	{ "nor after system sleep", HD49343 | RAIL_STAYS, { SUSPEND, RESUME },
	  "on reset cal lead-in", RUNS },

	{ "a neighbour powers the chip", RECEIVER, { RAIL_UP }, "on SLP off", SLEEPS },
	{ "but not for long", RECEIVER, { RAIL_BLINKS }, "", SLEEPS },
	{ "a neighbour joins a running chip", STANDALONE, { RAIL_UP }, "", RUNS },
	{ "a neighbour resumes first", RECEIVER, { SUSPEND, RAIL_UP }, "", SLEEPS },
	{ "a brown-out in run", HD49343 | HAS_VDD, { RAIL_DIPS }, "reset cal lead-in", RUNS },
	{ "and a setting at once", HD49343 | HAS_VDD, { HURRY, RAIL_DIPS, GAIN },
	  "reset cal lead-in", RUNS },
	{ "and a start at once, which may be too soon", HD49343 | HAS_VDD,
	  { HURRY, RAIL_DIPS, WANT_RUN }, "reset cal lead-in reset cal lead-in", RUNS },
	{ "a rail that is slow to come up", RECEIVER, { SLOW_RAIL, STREAM_ON },
	  "on cal lead-in OE cal lead-in", RUNS },
	{ "and stream off at once", RECEIVER, { STREAM_ON, HURRY, RAIL_DIPS, STREAM_OFF },
	  "-OE SLP off", SLEEPS },
	{ "and a start that fails", HD49343 | HAS_VDD, { RAIL_DIPS },
	  "reset! SLP off on reset cal lead-in", RUNS, FAIL("reset", 1) },
	{ "a brown-out in standby", STANDALONE, { WANT_STANDBY, RAIL_DIPS }, "cal lead-in STBY",
	  TO(STANDBY, STANDBY), CALIBRATED },
	{ "a brown-out between streams", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF, RAIL_DIPS },
	  "SLP off", SLEEPS },
	{ "a brown-out in sleep, with a table", RECEIVER | HD49351, { RAIL_DIPS },
	  "Reset table SLP", SLEEPS },
	{ "a dip of a rail that is off", RECEIVER, { RAIL_DIPS }, "", SLEEPS },

	{ "a new clock", HD49343, { WANT_STANDBY, NEW_CLOCK, WANT_RUN }, "wake reset cal lead-in",
	  RUNS },
	{ "a new clock, and no reset", HD49343 | HAS_VDD, { WANT_STANDBY, NEW_CLOCK, WANT_RUN },
	  "wake cal", RUNS },
	{ "a clock out of range", RECEIVER, { BAD_CLOCK, STREAM_ON }, "", SLEEPS, .ret = -EINVAL },
	{ "does not keep a chip awake", STANDALONE, { WANT_STANDBY, BAD_CLOCK, WANT_SLEEP },
	  "SLP off", SLEEPS },
	{ "no new clock in run", STANDALONE, { NEW_CLOCK }, "", RUNS, .ret = -EBUSY },

	{ "reset in run", HD49343 | HAS_VDD, { RESET }, "reset cal lead-in", RUNS },
	{ "reset in standby", STANDALONE, { WANT_STANDBY, RESET }, "wake cal lead-in STBY",
	  TO(STANDBY, STANDBY), CALIBRATED },
	{ "reset in sleep", HD49343 | RAIL_STAYS, { WANT_SLEEP, RESET, WANT_RUN },
	  "on reset cal lead-in", RUNS },
	{ "reset in a stream", RECEIVER, { STREAM_ON, RESET }, "", RUNS, .ret = -EBUSY },
	{ "reset between streams", RECEIVER, { STREAM_ON, STREAM_OFF, RESET }, "",
	  TO(STANDBY, SLEEP) },

	{ "idle mode wakes nothing", RECEIVER, { IDLE_RUN }, "", SLEEPS },
	{ "idle mode stops no stream", RECEIVER, { STREAM_ON, IDLE_STANDBY }, "", RUNS },
	{ "idle in standby", RECEIVER, { IDLE_STANDBY, STREAM_ON, STREAM_OFF }, "-OE STBY",
	  TO(STANDBY, SLEEP), CALIBRATED, .stays_awake = true },
	{ "idle in run", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF }, "-OE", TO(IDLE, SLEEP),
	  CALIBRATED, .stays_awake = true },
	{ "and a second stream off", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF, STREAM_OFF }, "",
	  TO(IDLE, SLEEP), CALIBRATED, .stays_awake = true },
	{ "run from there", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF, STREAM_ON }, "OE", RUNS },
	{ "idle lower", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF, IDLE_SLEEP }, "STBY",
	  TO(STANDBY, SLEEP), CALIBRATED },
	{ "idle no higher", RECEIVER, { IDLE_STANDBY, STREAM_ON, STREAM_OFF, IDLE_RUN }, "",
	  TO(STANDBY, SLEEP), CALIBRATED, .stays_awake = true },
	{ "system sleep ends it", RECEIVER, { IDLE_RUN, STREAM_ON, STREAM_OFF, SUSPEND },
	  "SLP off", SLEEPS },

	{ "no edge", LINE, { NO_EDGE, STREAM_ON, STREAM_OFF, STREAM_ON }, "wake OE", TO(RUN, RUN) },
	{ "no edge, and then a frame", LINE, { NO_EDGE, STREAM_ON, FRAME }, "cal lead-in", RUNS },
	{ "the same on a warm chip", LINE, { STREAM_ON, NO_EDGE, CALIBRATE, FRAME }, "cal", RUNS },
	{ "that repeat fails", LINE, { NO_EDGE, STREAM_ON, FRAME },
	  "cal! -OE SLP off on cal lead-in OE", RUNS, FAIL("cal", 1) },
	{ "any other frame", LINE, { STREAM_ON, FRAME }, "", RUNS },

	{ "no power", RECEIVER, { STREAM_ON }, "on!", SLEEPS, FAIL("on", 1), -EIO },
	{ "a start fails", RECEIVER, { STREAM_ON }, "on cal! SLP off", SLEEPS,
	  FAIL("cal", 1), -EIO },
	{ "a start fails after its table", RECEIVER | HD49351, { STREAM_ON },
	  "Reset table cal! SLP", SLEEPS, FAIL("cal", 1), -EIO },
	{ "a table fails", RECEIVER | HD49351, { STREAM_ON }, "Reset table! Reset table SLP",
	  SLEEPS, FAIL("table", 1), -EIO },
	{ "a table fails twice", RECEIVER | HD49351, { STREAM_ON },
	  "Reset table! Reset table! Reset off", TO(UNKNOWN, SLEEP), FAIL("table", 2), -EIO },
	{ "low power fails", STANDALONE, { LOW_POWER }, "cal! -OE SLP off", TO(SLEEP, RUN),
	  FAIL("cal", 1), -EIO },
	{ "standby fails", STANDALONE, { WANT_STANDBY }, "-OE STBY! SLP off", TO(SLEEP, RUN),
	  FAIL("STBY", 1), -EIO },
	{ "stream off fails", RECEIVER, { STREAM_ON, STREAM_OFF }, "-OE STBY! SLP off", SLEEPS,
	  FAIL("STBY", 1) },
	{ "sleep always fails", STANDALONE, { WANT_SLEEP }, "-OE SLP! SLP! SLP! off",
	  TO(UNKNOWN, RUN), FAIL("SLP", 3), -EIO },

	{ "system suspend", HD49351, { SUSPEND }, "SLP off", TO(SLEEP, RUN) },
	{ "system suspend fails", STANDALONE, { SUSPEND }, "-OE SLP! SLP cal lead-in OE", RUNS,
	  FAIL("SLP", 1), -EIO },
	{ "stream on in system sleep", RECEIVER, { SUSPEND, STREAM_ON }, "", TO(SLEEP, RUN) },
	{ "a runtime resume in system sleep", RECEIVER, { SUSPEND, FORBID }, "", SLEEPS },
	{ "system resume to run", RECEIVER | HD49351, { SUSPEND, STREAM_ON, RESUME },
	  "on Reset table cal lead-in", RUNS },
	{ "system resume to standby", STANDALONE, { WANT_STANDBY, SUSPEND, RESUME },
	  "on cal lead-in STBY", TO(STANDBY, STANDBY), CALIBRATED },
	{ "system resume to sleep", RECEIVER, { SUSPEND, RESUME }, "on SLP", SLEEPS },
	{ "one table for each system resume", RECEIVER | HD49351, { SUSPEND, RESUME, STREAM_ON },
	  "cal lead-in", RUNS },
	{ "but only until autosuspend", RECEIVER | HD49351,
	  { SUSPEND, RESUME, AUTOSUSPEND, STREAM_ON }, "Reset table cal lead-in", RUNS },
	{ "and only under a receiver", HD49351, { FORBID, WANT_SLEEP, SUSPEND, RESUME, WANT_RUN },
	  "Reset table cal lead-in", RUNS },
	{ "system resume fails once", STANDALONE, { SUSPEND, RESUME }, "on! on cal lead-in OE",
	  RUNS, FAIL("on", 1), -EIO },
	{ "system resume keeps failing", STANDALONE, { SUSPEND, RESUME }, "on! on! on! on!",
	  TO(UNKNOWN, RUN), FAIL("on", 5), -EIO },
	{ "no retry after stream off", RECEIVER,
	  { STREAM_ON, SUSPEND, ARM, HURRY, RESUME, STREAM_OFF }, "", TO(UNKNOWN, SLEEP),
	  FAIL("on", 1) },
	{ "system resume to sleep fails", RECEIVER, { SUSPEND, RESUME }, "on!",
	  TO(UNKNOWN, SLEEP), FAIL("on", 1), -EIO },

	{ "shutdown", HD49351, { SHUTDOWN }, "SLP off", SLEEPS },
	{ "a stream after shutdown", RECEIVER, { SHUTDOWN, STREAM_ON }, "", SLEEPS,
	  .ret = -ENODEV },
	{ "a setting after shutdown", STANDALONE, { SHUTDOWN, GAIN }, "", SLEEPS, .ret = -ENODEV },
};

KUNIT_ARRAY_PARAM_DESC(state, state_rows, name);

static void neighbour_leaves(void *rail)
{
	regulator_disable(rail);
	regulator_put(rail);
}

static int neighbour_joins(struct hd493xx_rig *rig, bool stays)
{
	struct regulator *rail = regulator_get(rdev_get_dev(rig->rail)->parent, "neighbour");
	int ret;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, rail);

	/* The driver's work waits for this. */
	guard(mutex)(&rig->priv->lock);

	ret = regulator_enable(rail);
	if (stays)
		return kunit_add_action_or_reset(rig->test, neighbour_leaves, rail);

	neighbour_leaves(rail);

	return ret;
}

/* As the PM core does, with its reference. */
static int system_sleep(struct device *dev, bool suspend)
{
	int ret;

	if (!suspend) {
		ret = dev->driver->pm->resume(dev);
		pm_runtime_put_noidle(dev);
		return ret;
	}

	pm_runtime_get_noresume(dev);
	ret = dev->driver->pm->suspend(dev);
	if (ret)
		pm_runtime_put_noidle(dev);

	return ret;
}

static int play(struct hd493xx_rig *rig, enum event event)
{
	struct device *dev = rig->priv->dev;

	switch (event) {
	case WANT_RUN ... WANT_SLEEP:
		return hd493xx_rig_set(rig, V4L2_CID_HD493XX_OPERATING_MODE, event - WANT_RUN);
	case STREAM_ON ... STREAM_OFF:
		return hd493xx_rig_stream(rig, event == STREAM_ON);
	case IDLE_SLEEP ... IDLE_RUN:
		return hd493xx_rig_set(rig, V4L2_CID_HD493XX_IDLE_MODE, event - IDLE_SLEEP);
	case GAIN:
		return hd493xx_rig_set(rig, V4L2_CID_ANALOGUE_GAIN, 129);
	case LOW_POWER:
		return hd493xx_rig_set(rig, V4L2_CID_HD493XX_LOW_POWER, 0);
	case CALIBRATE:
		return hd493xx_rig_set(rig, V4L2_CID_HD493XX_CALIBRATE, 0);
	case RESET:
		return hd493xx_rig_set(rig, V4L2_CID_HD493XX_RESET, 0);
	case NO_EDGE:
		cancel_delayed_work_sync(&rig->frames);
		return 0;
	case FRAME:
		hd493xx_rig_interrupt(rig, true);
		hd493xx_rig_interrupt(rig, false);
		flush_work(&rig->priv->state.frame_work);
		schedule_delayed_work(&rig->frames, 0);
		return 0;
	case AUTOSUSPEND:
		return pm_runtime_suspend(dev);
	case FORBID:
		pm_runtime_forbid(dev);
		return 0;
	case SUSPEND ... RESUME:
		return system_sleep(dev, event == SUSPEND);
	case SHUTDOWN:
		to_spi_driver(dev->driver)->shutdown(to_spi_device(dev));
		return 0;
	case NEW_CLOCK ... BAD_CLOCK:
		return clk_set_rate(rig->clk.clk, event == NEW_CLOCK ? 24000000 : 26000000);
	case RAIL_UP ... RAIL_BLINKS:
		return neighbour_joins(rig, event == RAIL_UP);
	case RAIL_DIPS:
		hd493xx_rig_lose_power(rig);
		regulator_notifier_call_chain(rig->rail, REGULATOR_EVENT_UNDER_VOLTAGE, NULL);
		return 0;
	case SLOW_RAIL:
		rig->rail_is_slow = true;
		return 0;
	default:
		return 0;
	}
}

static s64 running_time(struct hd493xx *priv)
{
	struct v4l2_ctrl *master = priv->timestamps->cluster[0];

	guard(mutex)(&priv->lock);

	master->ops->g_volatile_ctrl(master);

	return priv->timestamps->p_new.p_s64[HD493XX_TIME_RUNNING];
}

/* Plays the events, and returns the result of the last. */
static int play_row(struct hd493xx_rig *rig, const struct state_row *row)
{
	struct delayed_work *work = &rig->priv->state.restore_work;
	bool armed = false, hurry = false;
	const enum event *event;
	int i, ret = 0;

	rig->fail_step = row->fail;

	for (event = row->events; *event; event++) {
		KUNIT_EXPECT_TRUE(rig->test, !ret || armed);
		if (!armed && (*event == ARM || !event[1])) {
			rig->failures = row->failures;
			armed = true;
		}

		rig->notes[0] = '\0';
		rig->count = 0;
		ret = play(rig, *event);

		if (hurry) {
			/* A minute later, in place of 200 ms. Until then the chip is not lost. */
			KUNIT_EXPECT_TRUE(rig->test, mod_delayed_work(system_freezable_wq, work,
								      60 * HZ));
			KUNIT_EXPECT_EQ(rig->test, running_time(rig->priv), 0);
		}

		/* Each retry queues the next. One that ends quickly looks idle to a flush. */
		for (i = 0; i < MORE_THAN_ALL_RETRIES && !hurry; i++)
			flush_delayed_work(work);
		hurry = *event == HURRY;
	}

	return ret;
}

static void each_row(struct kunit *test)
{
	static const struct hd493xx_test_board parts[] = {
		{ "HD49340F", 20000000, { FLAG(ENABLE_GPIO) } },
		HD49343_BOARD,
		{ "HD49351BP", 40000000, { FLAG(RESET_GPIO), PROP(WIRE_ORDER, 0) } },
	};
	const struct state_row *row = test->param_value;
	struct hd493xx_rig *rig = hd493xx_rig_new(test, &parts[row->board / HD49343], row->board);
	bool runs = row->chip == HD493XX_STATE_RUN;
	bool wanted = row->mode == HD493XX_MODE_RUN;
	struct hd493xx *priv = rig->priv;
	bool suspended;

	KUNIT_EXPECT_EQ(test, play_row(rig, row), row->ret);
	KUNIT_EXPECT_STREQ(test, rig->notes, row->notes);
	KUNIT_EXPECT_EQ(test, priv->state.chip, row->chip);
	KUNIT_EXPECT_EQ(test, priv->state.mode, row->mode);
	KUNIT_EXPECT_EQ(test, !atomic_read(&priv->calibration.due) &&
			!priv->calibration.provisional, row->calibrated);

	/* These follow from the rest. */
	suspended = priv->state.life == HD493XX_SUSPENDED;
	if (runs)
		KUNIT_EXPECT_GT(test, running_time(priv), 0);
	else
		KUNIT_EXPECT_EQ(test, running_time(priv), wanted && !suspended ? -EIO : 0);

	KUNIT_EXPECT_EQ(test, priv->supply.holds_rate, wanted);
	KUNIT_EXPECT_EQ(test, atomic_read(&priv->dev->power.usage_count),
			(runs || row->stays_awake || row->mode == HD493XX_MODE_STANDBY) +
			!priv->dev->power.runtime_auto + suspended);

	if (row->ret) {
		KUNIT_EXPECT_EQ(test, priv->update.settings.val[HD493XX_LOW_POWER], 1);
		KUNIT_EXPECT_NE(test, priv->update.settings.val[HD493XX_GAIN], 129);
	}

	rig->failures = 0;
	if (suspended)
		system_sleep(priv->dev, false);
}

/* A calibration that sees no edge waits for a second. */
static struct kunit_case hd493xx_state_cases[] = {
	KUNIT_CASE_PARAM_ATTR(each_row, state_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	{ }
};

static struct kunit_suite hd493xx_state_suite = {
	.name = "hd493xx-state",
	.test_cases = hd493xx_state_cases,
};

kunit_test_suite(hd493xx_state_suite);
