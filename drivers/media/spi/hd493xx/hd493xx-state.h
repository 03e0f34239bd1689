/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_STATE_H__
#define __HD493XX_STATE_H__

#include "hd493xx-calibrate.h"

struct hd493xx;

/*
 * What the chip was last told. It may have lost its power since. An idle chip is
 * in Run, but its CCD and outputs are off, and changes wait for the next start.
 */
enum hd493xx_chip_state {
	HD493XX_STATE_UNKNOWN,
	HD493XX_STATE_SLEEP,
	HD493XX_STATE_STANDBY,
	HD493XX_STATE_IDLE,
	HD493XX_STATE_RUN,
};

enum hd493xx_life { HD493XX_BOUND, HD493XX_SUSPENDED, HD493XX_GONE };

/**
 * struct hd493xx_state - The state machine, which only hd493xx-state.c writes
 * @mode: What is wanted. Under a receiver, Run while it streams and else Sleep.
 * @idle: Where stream off leaves a running chip. It never wakes one.
 * @chip: What the chip was last told
 * @need: The calibration that it needs
 * @life: Whether the driver may touch the chip
 * @holds_pm: The runtime PM reference is held, or is being taken
 * @clocks_ccd: The chip makes a CCD's pulses, with all of the board's timing
 * @running_since: When the chip last went to Run
 * @error: Why the last move failed, or 0
 * @retries: The tries that @retry_work has yet to make
 * @retry_work: Starts again a chip that failed with no caller to tell
 * @frame_work: Repeats a calibration that waited for a frame
 *
 * The runtime PM callbacks move @chip and @need without &hd493xx.lock, so these
 * two change under the bus's lock. They do not change while @holds_pm is set.
 */
struct hd493xx_state {
	enum hd493xx_operating_mode mode;
	enum hd493xx_idle_mode idle;
	enum hd493xx_chip_state chip;
	enum hd493xx_need need;
	enum hd493xx_life life;
	bool holds_pm;
	bool clocks_ccd;
	ktime_t running_since;
	int error;
	unsigned int retries;
	struct delayed_work retry_work;
	struct work_struct frame_work;
};

extern const struct dev_pm_ops hd493xx_pm_ops;

int hd493xx_state_init(struct hd493xx *priv);
void hd493xx_state_teardown(struct hd493xx *priv);

/* These need &hd493xx.lock. */
int hd493xx_state_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode);
int hd493xx_state_set_settings(struct hd493xx *priv, const struct hd493xx_settings *new);
int hd493xx_state_calibrate(struct hd493xx *priv);
int hd493xx_state_reset(struct hd493xx *priv);
int hd493xx_state_set_idle(struct hd493xx *priv, enum hd493xx_idle_mode idle);
void hd493xx_state_rest(struct hd493xx *priv);
bool hd493xx_state_needs_repair(struct hd493xx *priv);

#endif
