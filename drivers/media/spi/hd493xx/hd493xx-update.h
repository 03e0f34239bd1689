/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_UPDATE_H__
#define __HD493XX_UPDATE_H__

#include <media/v4l2-ctrls.h>

#include "hd493xx-blanking.h"
#include "hd493xx-bus.h"

/**
 * struct hd493xx_update - The settings, on their way to the chip
 * @bus: The bus. Its lock protects @settings and the members after it, and
 *	 &hd493xx_watcher.wanted, which says that words wait for blanking.
 * @blanking: The blanking line
 * @applied_ctrl: The applied_frame control, or NULL
 * @pending_ctrl: The update_pending control, which comes with it
 * @calibrated_ctrl: The calibrated_frame control, likewise
 * @rest_work: Sends pending words once blanking has lasted long enough
 * @report_work: Brings those controls up to date
 * @settings: The settings that the chip should have when it runs
 * @image: Their words
 * @gain_frame: The first frame that has a gain that waits for VD
 * @applied_frame: The first frame that has the latest settings
 * @pending: They have not all reached the chip
 * @calibrated_frame: The first frame after the last calibration, or -1
 * @missed_windows: The number of times that blanking ended with words to send
 * @late_words: The number of words that may have ended after blanking did
 */
struct hd493xx_update {
	struct hd493xx_bus *bus;
	struct hd493xx_blanking *blanking;
	struct v4l2_ctrl *applied_ctrl;
	struct v4l2_ctrl *pending_ctrl;
	struct v4l2_ctrl *calibrated_ctrl;
	struct delayed_work rest_work;
	struct work_struct report_work;
	struct hd493xx_settings settings;
	struct hd493xx_image image;
	u32 gain_frame;
	u32 applied_frame;
	bool pending;
	s32 calibrated_frame;
	unsigned int missed_windows;
	unsigned int late_words;
};

void hd493xx_update_init(struct hd493xx_update *update, struct hd493xx_bus *bus,
			 struct hd493xx_blanking *blanking);
void hd493xx_update_cleanup(struct hd493xx_update *update);
void hd493xx_update_store(struct hd493xx_update *update,
			  const struct hd493xx_settings *settings, bool live);
void hd493xx_update_cancel(struct hd493xx_update *update);
int hd493xx_update_send(struct hd493xx_update *update);
void hd493xx_update_in_blanking(struct hd493xx_update *update);
int hd493xx_update_wake(struct hd493xx_update *update);
int hd493xx_update_stop(struct hd493xx_update *update, enum hd493xx_setting bit);
void hd493xx_update_started(struct hd493xx_update *update, bool calibrated);
void hd493xx_update_uncalibrated(struct hd493xx_update *update);
int hd493xx_update_refit(struct hd493xx_update *update, struct hd493xx_chip *chip,
			 unsigned long clock_hz);
ktime_t hd493xx_update_written(struct hd493xx_update *update);
void hd493xx_update_report(struct hd493xx_update *update);

#endif
