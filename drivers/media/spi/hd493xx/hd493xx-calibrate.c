// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: running a family's start sequence on the board
 *
 * The offset calibration measures the optical black pixels, and there are
 * none in vertical blanking. So it starts as blanking ends, where the most
 * active video lies ahead.
 */

#include <linux/delay.h>

#include "hd493xx.h"

/* Kept small: the waits are most of what a start costs. */
#define HD493XX_WAIT_SLACK_US	10

/*
 * HD49343 figure 6 wants stable pulses before Calb, and gives no time. This is
 * what it gives the clock before the reset.
 */
#define HD493XX_STABLE_PULSES_US	1000

static struct hd493xx *seq_to_hd493xx(struct hd493xx_seq *seq)
{
	return container_of(seq, struct hd493xx, calibration.seq);
}

static int hd493xx_step_write(struct hd493xx_seq *seq, u32 word)
{
	struct hd493xx_update *update = &seq_to_hd493xx(seq)->update;

	guard(mutex)(&update->lock);

	return hd493xx_bus_write(&update->bus, word);
}

static void hd493xx_step_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	usleep_range(wait_us, wait_us + HD493XX_WAIT_SLACK_US);
}

static int hd493xx_step_set_reset(struct hd493xx_seq *seq, bool asserted)
{
	return gpiod_direction_output(seq_to_hd493xx(seq)->supply.reset_gpio, asserted);
}

static int hd493xx_step_start_pulses(struct hd493xx_seq *seq)
{
	struct hd493xx *priv = seq_to_hd493xx(seq);
	int ret;

	ret = hd493xx_ccd_start(&priv->ccd);
	priv->calibration.pulses_time = ktime_get();

	return ret;
}

static int hd493xx_step_calibrate(struct hd493xx_seq *seq, u32 word,
				  unsigned int wait_us)
{
	struct hd493xx *priv = seq_to_hd493xx(seq);
	struct hd493xx_calibration *cal = &priv->calibration;
	s64 stable_us = ktime_us_delta(ktime_get(), cal->pulses_time);
	struct hd493xx_phase phase;
	int ret;

	if (stable_us < HD493XX_STABLE_PULSES_US)
		hd493xx_step_wait(seq, HD493XX_STABLE_PULSES_US - stable_us);

	/* Whatever ends the wait, the sequence goes on, and leaves the chip running. */
	cal->wait_error = cal->in_frame ? 0 : hd493xx_blanking_wait_end(&priv->blanking);

	cal->begin = ktime_get();
	ret = hd493xx_step_write(seq, word);
	if (ret)
		return ret;

	cal->end = ktime_add_us(ktime_get(), wait_us);
	hd493xx_step_wait(seq, wait_us);
	phase = hd493xx_blanking_phase(&priv->blanking);
	cal->overlapped = phase.blanked || ktime_after(phase.since, cal->begin);

	return 0;
}

static const struct hd493xx_seq_ops hd493xx_step_ops = {
	.write = hd493xx_step_write,
	.wait = hd493xx_step_wait,
	.set_reset = hd493xx_step_set_reset,
	.start_pulses = hd493xx_step_start_pulses,
	.calibrate = hd493xx_step_calibrate,
};

static struct hd493xx_seq *hd493xx_new_sequence(struct hd493xx *priv)
{
	struct hd493xx_seq *seq = &priv->calibration.seq;

	guard(mutex)(&priv->update.lock);

	seq->ops = &hd493xx_step_ops;
	seq->chip = &priv->chip;
	seq->settings = priv->update.settings;
	seq->error = 0;

	return seq;
}

/* Runs only the part of a start that sets up the CCD's drive pulses. */
int hd493xx_clock_ccd(struct hd493xx *priv)
{
	struct hd493xx_seq *seq = hd493xx_new_sequence(priv);

	priv->chip.map->clock_ccd(seq);

	return seq->error;
}

static int hd493xx_run_sequence(struct hd493xx *priv, bool whole)
{
	struct hd493xx_calibration *cal = &priv->calibration;
	int ret;

	ret = hd493xx_seq_run(hd493xx_new_sequence(priv), whole);
	if (ret)
		return ret;

	cal->count++;
	WRITE_ONCE(cal->provisional, cal->wait_error);

	return 0;
}

/* The second try is the last, so that a line that misbehaves cannot spoil every frame. */
static int hd493xx_calibrate_again(struct hd493xx *priv)
{
	struct hd493xx_calibration *cal = &priv->calibration;
	s64 needed_us, active_us;
	int ret;

	ret = hd493xx_run_sequence(priv, false);
	if (ret || cal->wait_error == -EINTR)
		return ret;

	WRITE_ONCE(cal->provisional, false);
	if (!(cal->overlapped || cal->wait_error) || !__ratelimit(&priv->log_limit))
		return 0;

	needed_us = ktime_us_delta(cal->end, cal->begin);
	active_us = hd493xx_blanking_phase(&priv->blanking).active_us;
	if (!cal->wait_error && active_us < needed_us)
		dev_warn(priv->dev,
			 "the frame rate is too high: the calibration takes %lld us, and missed active video of %lld us, so the black level may be off\n",
			 needed_us, active_us);
	else
		dev_warn(priv->dev,
			 "the repeated calibration also missed active video, so the black level may be off\n");

	return 0;
}

/*
 * Runs the sequence that is due, and once more if blanking cuts it. A chip that
 * is cold has lost its black level.
 */
int hd493xx_calibrate(struct hd493xx *priv, bool cold)
{
	struct hd493xx_calibration *cal = &priv->calibration;
	bool whole = atomic_xchg(&cal->due, 0) & HD493XX_SEQ_WHOLE;
	bool missed = cal->provisional || cal->overlapped;
	int ret;

	/* A calibration ends the lead-in, so the one that replaces a miss starts it again. */
	cal->seq.lead_in = cold || whole || (missed && cal->seq.lead_in);

	if (cal->in_frame && !whole)
		return hd493xx_calibrate_again(priv);

	ret = hd493xx_run_sequence(priv, whole);
	if (ret)
		return ret;

	if (cal->wait_error == -ETIMEDOUT && __ratelimit(&priv->log_limit))
		dev_warn(priv->dev,
			 "vblank-gpios: no edge for 1 s, so the calibration will be repeated when blanking ends\n");

	if (cal->overlapped && !cal->provisional)
		return hd493xx_calibrate_again(priv);

	return 0;
}

/* Has the next start run a sequence. This takes no lock. */
void hd493xx_calibrate_request(struct hd493xx *priv, unsigned int sequence)
{
	if (!atomic_fetch_or(sequence, &priv->calibration.due) && priv->blanking.line)
		schedule_work(&priv->report_work);
}

/*
 * The chip has slept, or has another clock. One whose reset is only for power-on
 * can do without it, if the driver would have heard of a drop of vdd.
 */
void hd493xx_calibrate_restart(struct hd493xx *priv)
{
	if (priv->chip.map->resets_once && priv->supply.knows_vdd)
		hd493xx_calibrate_request(priv, HD493XX_SEQ_REPEAT);
	else
		hd493xx_calibrate_request(priv, HD493XX_SEQ_WHOLE);
}

bool hd493xx_is_calibrated(struct hd493xx *priv)
{
	return !atomic_read(&priv->calibration.due) && !priv->calibration.provisional;
}
