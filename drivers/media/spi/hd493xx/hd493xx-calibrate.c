// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: running a family's start sequence on the board
 *
 * The offset calibration measures the optical black pixels, and there are
 * none in vertical blanking. So it starts as blanking ends, where the most
 * active video lies ahead.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>

#include "hd493xx.h"

/* Kept small: the waits are most of what a start costs. */
#define HD493XX_WAIT_SLACK_US	10

/**
 * struct hd493xx_run - One run of a start sequence
 * @seq: The sequence
 * @priv: The chip
 * @wait_for_edge: Hold the calibration until blanking ends
 * @timed_out: Blanking did not end
 * @overlapped: Blanking began before the calibration was over
 */
struct hd493xx_run {
	struct hd493xx_seq seq;
	struct hd493xx *priv;
	bool wait_for_edge;
	bool timed_out;
	bool overlapped;
};

static struct hd493xx_run *to_run(struct hd493xx_seq *seq)
{
	return container_of(seq, struct hd493xx_run, seq);
}

static int hd493xx_run_write(struct hd493xx_seq *seq, u32 word)
{
	struct hd493xx *priv = to_run(seq)->priv;
	int ret;

	mutex_lock(&priv->bus_lock);
	ret = hd493xx_bus_write(priv, word);
	mutex_unlock(&priv->bus_lock);

	return ret;
}

static void hd493xx_run_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	usleep_range(wait_us, wait_us + HD493XX_WAIT_SLACK_US);
}

static int hd493xx_run_set_reset(struct hd493xx_seq *seq, bool asserted)
{
	return gpiod_direction_output(to_run(seq)->priv->reset_gpio, asserted);
}

static int hd493xx_run_start_pulses(struct hd493xx_seq *seq)
{
	return hd493xx_source_start(to_run(seq)->priv);
}

static int hd493xx_run_calibrate(struct hd493xx_seq *seq, u32 word,
				 unsigned int wait_us)
{
	struct hd493xx_run *run = to_run(seq);
	struct hd493xx *priv = run->priv;
	bool blanked;
	u32 edges;
	int ret;

	run->timed_out = run->wait_for_edge && !hd493xx_blanking_wait_end(priv);
	edges = hd493xx_blanking_edges(priv);
	blanked = hd493xx_blanking_age(priv) >= 0;

	ret = hd493xx_run_write(seq, word);
	if (ret)
		return ret;

	hd493xx_run_wait(seq, wait_us);
	run->overlapped = blanked || hd493xx_blanking_edges(priv) != edges;

	return 0;
}

static const struct hd493xx_seq_ops hd493xx_run_ops = {
	.write = hd493xx_run_write,
	.wait = hd493xx_run_wait,
	.set_reset = hd493xx_run_set_reset,
	.start_pulses = hd493xx_run_start_pulses,
	.calibrate = hd493xx_run_calibrate,
};

static void hd493xx_run_init(struct hd493xx_run *run, struct hd493xx *priv)
{
	*run = (struct hd493xx_run) {
		.seq = {
			.ops = &hd493xx_run_ops,
			.chip = &priv->chip,
			.table = priv->table,
			.settings = priv->settings,
		},
		.priv = priv,
	};
}

/* Runs only the part of a start that sets up the CCD's drive pulses. */
int hd493xx_clock_ccd(struct hd493xx *priv)
{
	struct hd493xx_run run;

	lockdep_assert_held(&priv->lock);

	hd493xx_run_init(&run, priv);
	priv->chip.map->clock_ccd(&run.seq);

	return run.seq.error;
}

static int hd493xx_run(struct hd493xx_run *run, struct hd493xx *priv,
		       bool whole, bool wait_for_edge)
{
	int ret;

	hd493xx_run_init(run, priv);
	run->wait_for_edge = wait_for_edge;

	mutex_lock(&priv->bus_lock);
	priv->uncalibrated = true;
	mutex_unlock(&priv->bus_lock);

	priv->repeat_owed = false;

	ret = hd493xx_seq_run(&run->seq, whole);
	if (!ret)
		priv->calibrations++;

	return ret;
}

/* A calibration gets one second try, and then the user is told. */
static int hd493xx_run_again(struct hd493xx *priv, bool wait_for_edge)
{
	struct hd493xx_run run;
	int ret;

	ret = hd493xx_run(&run, priv, false, wait_for_edge);
	if (!ret && (run.overlapped || run.timed_out) &&
	    __ratelimit(&priv->log_limit))
		dev_warn(priv->dev,
			 "the repeated calibration also missed active video, so the black level may be off\n");

	return ret;
}

/*
 * Blanking has just ended at last. The next frame may be minutes away, so
 * calibrate in this one.
 */
static void hd493xx_repeat_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, repeat_work);

	mutex_lock(&priv->lock);

	if (priv->repeat_owed && priv->blanking.watching) {
		if (hd493xx_run_again(priv, false))
			hd493xx_controls_result(priv, hd493xx_abort(priv, -EIO));
		else
			hd493xx_update_done(priv, true);
	}

	mutex_unlock(&priv->lock);
}

/**
 * hd493xx_calibrate() - Write every register and calibrate
 * @priv: The chip, powered, and with its blanking line watched
 * @whole: The chip has slept, or its state is not known
 *
 * Return: 0, or the error of the step that failed.
 */
int hd493xx_calibrate(struct hd493xx *priv, bool whole)
{
	struct hd493xx_run run;
	int ret;

	lockdep_assert_held(&priv->lock);

	ret = hd493xx_run(&run, priv, whole, priv->blanking.gpio);
	if (ret)
		return ret;

	if (run.timed_out) {
		if (__ratelimit(&priv->log_limit))
			dev_warn(priv->dev,
				 "vblank-gpios: no edge for 1 s, so the calibration will be repeated when blanking ends\n");
		priv->repeat_owed = true;
	} else if (run.overlapped) {
		return hd493xx_run_again(priv, true);
	}

	return 0;
}

void hd493xx_calibrate_init(struct hd493xx *priv)
{
	INIT_WORK(&priv->repeat_work, hd493xx_repeat_work);
}
