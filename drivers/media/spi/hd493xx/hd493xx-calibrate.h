/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_CALIBRATE_H__
#define __HD493XX_CALIBRATE_H__

#include "hd493xx-ccd.h"
#include "hd493xx-supply.h"
#include "hd493xx-update.h"

/**
 * enum hd493xx_need - The calibration that a chip needs, from least to most
 * @HD493XX_NEED_NONE: None
 * @HD493XX_NEED_NEXT_FRAME: The last one saw no end of blanking. The chip runs
 *			     with it until a frame begins.
 * @HD493XX_NEED_THIS_FRAME: That frame has begun, so repeat it at once
 * @HD493XX_NEED_REPEAT: The repeat sequence
 * @HD493XX_NEED_WHOLE: The whole sequence, as after power-on
 */
enum hd493xx_need {
	HD493XX_NEED_NONE,
	HD493XX_NEED_NEXT_FRAME,
	HD493XX_NEED_THIS_FRAME,
	HD493XX_NEED_REPEAT,
	HD493XX_NEED_WHOLE,
};

/**
 * struct hd493xx_calibration - What runs the start sequences
 * @update: The settings, the bus and the blanking line
 * @supply: The Reset pin
 * @ccd: The source of the pulses
 * @seq: The sequence that runs, or ran last
 * @wait_for_edge: The calibration waits until blanking ends
 * @wait_error: Why blanking did not end, or 0
 * @pulses_time: When the pulses were known to run
 * @calibration_us: How long the calibration takes
 * @begin: The time just before the word that started it
 * @end: The time by which it was over
 * @overlapped: Blanking began before the calibration was over
 * @count: The number of completed calibrations
 * @log_limit: Rate-limits this chip's warnings
 */
struct hd493xx_calibration {
	struct hd493xx_update *update;
	struct hd493xx_supply *supply;
	struct hd493xx_ccd *ccd;
	struct hd493xx_seq seq;
	bool wait_for_edge;
	int wait_error;
	ktime_t pulses_time;
	unsigned int calibration_us;
	ktime_t begin;
	ktime_t end;
	bool overlapped;
	unsigned int count;
	struct ratelimit_state log_limit;
};

void hd493xx_calibrate_init(struct hd493xx_calibration *cal,
			    struct hd493xx_update *update,
			    struct hd493xx_supply *supply, struct hd493xx_ccd *ccd);
int hd493xx_calibrate(struct hd493xx_calibration *cal, enum hd493xx_need need, bool cold);
int hd493xx_clock_ccd(struct hd493xx_calibration *cal);

#endif
