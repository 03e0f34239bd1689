// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: running a family's start sequence on the board
 *
 * The offset calibration measures the optical black pixels, and there are
 * none in vertical blanking. So it starts as blanking ends, where the most
 * active video lies ahead.
 */

#include <linux/delay.h>

#include "hd493xx-calibrate.h"

/* Kept small: the waits are most of what a start costs. */
#define HD493XX_WAIT_SLACK_US	10

/*
 * HD49343 figure 6 wants stable pulses before Calb, and gives no time. This is
 * what it gives the clock before the reset.
 */
#define HD493XX_STABLE_PULSES_US	1000

static struct hd493xx_calibration *to_cal(struct hd493xx_seq *seq)
{
	return container_of(seq, struct hd493xx_calibration, seq);
}

static int hd493xx_step_write(struct hd493xx_seq *seq, u32 word)
{
	struct hd493xx_bus *bus = to_cal(seq)->update->bus;

	guard(mutex)(&bus->lock);

	return hd493xx_bus_write(bus, word);
}

static void hd493xx_step_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	usleep_range(wait_us, wait_us + HD493XX_WAIT_SLACK_US);
}

static int hd493xx_step_set_reset(struct hd493xx_seq *seq, bool asserted)
{
	return gpiod_direction_output(to_cal(seq)->supply->reset_gpio, asserted);
}

static int hd493xx_step_start_pulses(struct hd493xx_seq *seq)
{
	int ret = hd493xx_ccd_start(to_cal(seq)->ccd);

	to_cal(seq)->pulses_time = ktime_get();

	return ret;
}

static int hd493xx_step_calibrate(struct hd493xx_seq *seq, u32 word,
				  unsigned int wait_us)
{
	struct hd493xx_calibration *cal = to_cal(seq);
	struct hd493xx_blanking *blanking = cal->update->blanking;
	s64 stable_us = ktime_us_delta(ktime_get(), cal->pulses_time);
	bool blanked = false;
	u32 edges = 0;
	int ret;

	if (stable_us < HD493XX_STABLE_PULSES_US)
		hd493xx_step_wait(seq, HD493XX_STABLE_PULSES_US - stable_us);

	/* Whatever ends the wait, the sequence goes on, and leaves the chip running. */
	cal->wait_error = cal->wait_for_edge ? hd493xx_blanking_wait_end(blanking) : 0;
	cal->calibration_us = wait_us;
	if (blanking->line) {
		edges = READ_ONCE(blanking->line->edges);
		blanked = hd493xx_blanking_age(blanking) >= 0;
	}

	cal->begin = ktime_get();
	ret = hd493xx_step_write(seq, word);
	if (ret)
		return ret;

	cal->end = ktime_add_us(ktime_get(), wait_us);
	hd493xx_step_wait(seq, wait_us);
	cal->overlapped = blanked || (blanking->line && READ_ONCE(blanking->line->edges) != edges);

	return 0;
}

static const struct hd493xx_seq_ops hd493xx_step_ops = {
	.write = hd493xx_step_write,
	.wait = hd493xx_step_wait,
	.set_reset = hd493xx_step_set_reset,
	.start_pulses = hd493xx_step_start_pulses,
	.calibrate = hd493xx_step_calibrate,
};

static void hd493xx_prepare(struct hd493xx_calibration *cal)
{
	guard(mutex)(&cal->update->bus->lock);

	cal->seq.settings = cal->update->settings;
}

/* Runs only the part of a start that sets up the CCD's drive pulses. */
int hd493xx_clock_ccd(struct hd493xx_calibration *cal)
{
	hd493xx_prepare(cal);
	cal->seq.error = 0;
	cal->seq.chip->map->clock_ccd(&cal->seq);

	return cal->seq.error;
}

static int hd493xx_run_sequence(struct hd493xx_calibration *cal, bool whole, bool cold)
{
	int ret;

	hd493xx_prepare(cal);
	cal->seq.lead_in = cold;
	ret = hd493xx_seq_run(&cal->seq, whole);
	cal->count += !ret;

	return ret;
}

static void hd493xx_warn_missed(struct hd493xx_calibration *cal)
{
	u32 active_us = READ_ONCE(cal->update->blanking->line->active_us);

	if (!__ratelimit(&cal->log_limit))
		return;

	if (!cal->wait_error && active_us < cal->calibration_us)
		dev_warn(cal->supply->dev,
			 "the frame rate is too high: the calibration takes %u us, and missed active video of %u us, so the black level may be off\n",
			 cal->calibration_us, active_us);
	else
		dev_warn(cal->supply->dev,
			 "the repeated calibration also missed active video, so the black level may be off\n");
}

/*
 * Runs the sequence that is needed, and once more if blanking cuts it. A chip
 * that is cold has lost its black level. Returns what the chip still needs, or
 * the error of the step that failed.
 */
int hd493xx_calibrate(struct hd493xx_calibration *cal, enum hd493xx_need need, bool cold)
{
	int ret;

	/* The frame after this one may be minutes away. */
	cal->wait_for_edge = cal->update->blanking->line &&
			     need != HD493XX_NEED_THIS_FRAME;

	if (need != HD493XX_NEED_THIS_FRAME) {
		ret = hd493xx_run_sequence(cal, need == HD493XX_NEED_WHOLE, cold);
		if (ret)
			return ret;

		if (cal->wait_error == -ETIMEDOUT && __ratelimit(&cal->log_limit))
			dev_warn(cal->supply->dev,
				 "vblank-gpios: no edge for 1 s, so the calibration will be repeated when blanking ends\n");
		if (cal->wait_error)
			return HD493XX_NEED_NEXT_FRAME;

		if (!cal->overlapped)
			return HD493XX_NEED_NONE;
	}

	ret = hd493xx_run_sequence(cal, false, false);
	if (ret || cal->wait_error == -EINTR)
		return ret ?: HD493XX_NEED_NEXT_FRAME;

	if (cal->overlapped || cal->wait_error)
		hd493xx_warn_missed(cal);

	return HD493XX_NEED_NONE;
}

void hd493xx_calibrate_init(struct hd493xx_calibration *cal,
			    struct hd493xx_update *update,
			    struct hd493xx_supply *supply, struct hd493xx_ccd *ccd)
{
	cal->update = update;
	cal->supply = supply;
	cal->ccd = ccd;
	cal->seq.ops = &hd493xx_step_ops;
	cal->seq.chip = update->bus->chip;
	ratelimit_default_init(&cal->log_limit);
}
