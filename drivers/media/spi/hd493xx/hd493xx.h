/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx CCD analog front ends: one chip
 *
 * Locks are taken in this order: &hd493xx.lock, the lock of the list of lines,
 * &hd493xx_line.thread_lock, &hd493xx_update.lock, the SPI bus, &hd493xx_line.lock,
 * &hd493xx.node_lock.
 */

#ifndef __HD493XX_H__
#define __HD493XX_H__

#include <linux/cleanup.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-mediabus.h>

#include "hd493xx-blanking.h"
#include "hd493xx-bus.h"
#include "hd493xx-ccd.h"
#include "hd493xx-supply.h"

/* A pad has the number of its port. */
enum { HD493XX_PAD_SOURCE, HD493XX_PAD_SINK, HD493XX_NUM_PADS };

/**
 * struct hd493xx_update - The settings, on their way to the chip
 * @exposure_work: Sends pending words once blanking has lasted long enough
 * @lock: Protects the members below, and &hd493xx_blanking.wanted. The interrupt
 *	  thread takes it.
 * @bus: The serial bus, and what the chip holds
 * @settings: The settings that the chip should have when it runs
 * @image: Their words
 * @pending: They have not all reached the chip
 * @applied_frame: The first frame that has the latest settings
 * @gain_frame: The first frame that has a gain that waits for VD
 * @missed_windows: The number of times that blanking ended with words to send
 * @late_words: The number of words that may have ended after blanking did
 */
struct hd493xx_update {
	struct delayed_work exposure_work;
	struct mutex lock; /* See above. */
	struct hd493xx_bus bus;
	struct hd493xx_settings settings;
	struct hd493xx_image image;
	bool pending;
	u32 applied_frame;
	u32 gain_frame;
	unsigned int missed_windows;
	unsigned int late_words;
};

/* The start sequences: that of a calibration, and that of power-on, which replaces it. */
#define HD493XX_SEQ_REPEAT	BIT(0)
#define HD493XX_SEQ_WHOLE	BIT(1)

/**
 * struct hd493xx_calibration - The offset calibration, and the sequence around it
 * @due: The sequences that must run before the chip does. Any context adds to it.
 * @provisional: The last one saw no end of blanking. The chip runs with it until
 *		 a frame begins.
 * @in_frame: That frame has just begun, so the next one need not wait
 * @seq: The sequence that runs, or ran last
 * @pulses_time: When the pulses were known to run
 * @wait_error: Why blanking did not end, or 0
 * @begin: The time just before the word that started the calibration
 * @end: The time by which it was over
 * @overlapped: Some of that time was blanking
 * @frame: The first frame after it
 * @count: The number of completed calibrations
 */
struct hd493xx_calibration {
	atomic_t due;
	bool provisional;
	bool in_frame;
	struct hd493xx_seq seq;
	ktime_t pulses_time;
	int wait_error;
	ktime_t begin;
	ktime_t end;
	bool overlapped;
	u32 frame;
	unsigned int count;
};

/*
 * What the chip was last told, from least to most awake. An idle chip is in Run,
 * but its CCD and outputs are off, and changes wait for the next start.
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
 * @chip: What the chip was last told. Runtime PM changes it unless @holds_pm is set.
 * @life: Whether the driver may touch the chip
 * @holds_pm: The runtime PM reference is held, or is being taken
 * @lost: The chip has power, but vdd has dipped or come up by itself. It has
 *	  lost its registers, and is awake.
 * @running_since: When the chip last went to Run
 * @error: Why the last move failed, or 0
 * @retries: The failures in a row that @restore_work follows up, or 0
 * @restore_work: Brings the chip back to @mode when there is no caller to do so
 * @frame_work: Repeats a provisional calibration as a frame begins
 * @vdd_notifier: Gets vdd's regulator events
 */
struct hd493xx_state {
	enum hd493xx_operating_mode mode;
	enum hd493xx_idle_mode idle;
	enum hd493xx_chip_state chip;
	enum hd493xx_life life;
	bool holds_pm;
	bool lost;
	ktime_t running_since;
	int error;
	unsigned int retries;
	struct delayed_work restore_work;
	struct work_struct frame_work;
	struct notifier_block vdd_notifier;
};

/**
 * struct hd493xx - One chip
 * @dev: The SPI device's device
 * @chip: The part, fitted to its board
 * @mbus: The output bus, as the board describes it
 * @standalone: No receiver takes the pixels
 * @lock: Protects the controls, the subdev state, @calibration and @state. The
 *	  interrupt thread and the runtime PM callbacks never take it, as its
 *	  holder waits for both.
 * @log_limit: Rate-limits this chip's warnings
 * @blanking: Vertical blanking
 * @supply: The clock, supplies and pins
 * @ccd: The subdev upstream
 * @update: The settings and the serial bus
 * @calibration: The start sequences
 * @state: The state machine
 * @ctrls: The control handler
 * @cluster: The controls that stand for settings, then @timestamps and @idle_mode
 * @timestamps: The timestamps control
 * @idle_mode: The idle_mode control, or NULL
 * @num_settings: The number of those that stand for settings
 * @frames: The cluster of applied_frame, calibrated_frame and update_pending, or NULLs
 * @report_work: Brings @frames up to date
 * @pixel_rate: The pixel_rate control
 * @link_freq: The link_frequency menu
 * @sd: The chip's own subdev
 * @pads: The subdev's pads
 * @ref: Held by the bound driver, and by @node
 * @node_lock: Protects @node and @node_release
 * @node: The subdev's device node, from its first open to its release
 * @node_release: The release operation that the core gave it
 * @v4l2_dev: The V4L2 device of a standalone chip
 * @mdev: Its media device
 * @interface: Its node in the media graph
 */
struct hd493xx {
	struct device *dev;
	struct hd493xx_chip chip;
	struct v4l2_mbus_config mbus;
	bool standalone;
	struct mutex lock; /* See above. */
	struct ratelimit_state log_limit;

	struct hd493xx_blanking blanking;
	struct hd493xx_supply supply;
	struct hd493xx_ccd ccd;
	struct hd493xx_update update;
	struct hd493xx_calibration calibration;
	struct hd493xx_state state;

	struct v4l2_ctrl_handler ctrls;
	struct v4l2_ctrl *cluster[HD493XX_NUM_CONTROLS + 2];
	struct v4l2_ctrl *timestamps;
	struct v4l2_ctrl *idle_mode;
	unsigned int num_settings;
	struct v4l2_ctrl *frames[3];
	struct work_struct report_work;
	struct v4l2_ctrl *pixel_rate;
	s64 link_freq;

	struct v4l2_subdev sd;
	struct media_pad pads[HD493XX_NUM_PADS];
	struct kref ref;
	spinlock_t node_lock; /* See above. */
	struct video_device *node;
	void (*node_release)(struct video_device *vdev);
	struct v4l2_device v4l2_dev;
	struct media_device mdev;
	struct media_intf_devnode *interface;
};

static inline struct hd493xx *to_hd493xx(struct v4l2_subdev *sd)
{
	return container_of(sd, struct hd493xx, sd);
}

/* hd493xx-node.c */
struct hd493xx *devm_hd493xx_alloc(struct device *dev);
int hd493xx_node_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh);
void hd493xx_node_leave(struct hd493xx *priv);
void hd493xx_node_send_event(struct hd493xx *priv, const struct v4l2_event *event);
int hd493xx_standalone_register(struct hd493xx *priv);
void hd493xx_standalone_unregister(struct hd493xx *priv);

/* hd493xx-update.c */
int hd493xx_update_init(struct hd493xx *priv);
void hd493xx_update_swap(struct hd493xx *priv, struct hd493xx_settings *settings,
			 unsigned long changed, bool live);
int hd493xx_update_refit(struct hd493xx *priv, unsigned long clock_hz);
int hd493xx_update_send(struct hd493xx *priv);
void hd493xx_update_cancel(struct hd493xx *priv);
int hd493xx_update_wake(struct hd493xx *priv);
int hd493xx_update_stop(struct hd493xx *priv, enum hd493xx_setting bit);
void hd493xx_update_started(struct hd493xx *priv);
void hd493xx_update_forget(struct hd493xx *priv);
ktime_t hd493xx_update_written(struct hd493xx *priv);

/* hd493xx-calibrate.c */
void hd493xx_calibrate_request(struct hd493xx *priv, unsigned int sequence);
void hd493xx_calibrate_restart(struct hd493xx *priv);
int hd493xx_calibrate(struct hd493xx *priv, bool cold);
bool hd493xx_is_calibrated(struct hd493xx *priv);
int hd493xx_clock_ccd(struct hd493xx *priv);

/* hd493xx-state.c. All but the first three need &hd493xx.lock. */
extern const struct dev_pm_ops hd493xx_pm_ops;
int hd493xx_state_init(struct hd493xx *priv);
void hd493xx_state_teardown(struct hd493xx *priv);
int hd493xx_state_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode);
int hd493xx_state_set_settings(struct hd493xx *priv, struct hd493xx_settings *settings,
			       unsigned long changed);
void hd493xx_state_set_idle(struct hd493xx *priv, enum hd493xx_idle_mode idle);
void hd493xx_state_stream_off(struct hd493xx *priv);
int hd493xx_state_repair(struct hd493xx *priv);
int hd493xx_state_reset(struct hd493xx *priv);

/* hd493xx-controls.c, hd493xx-status.c, hd493xx-subdev.c and hd493xx-board.c */
int hd493xx_controls_init(struct hd493xx *priv);
int hd493xx_controls_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode);
void hd493xx_controls_grab(struct hd493xx *priv, bool grabbed);
int hd493xx_log_status(struct v4l2_subdev *sd);
int hd493xx_subdev_init(struct hd493xx *priv);
int hd493xx_board_init(struct hd493xx *priv, const struct hd493xx_part *part);

#endif /* __HD493XX_H__ */
