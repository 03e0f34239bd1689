/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx CCD analog front ends: one chip, for the upper layers
 *
 * Locks are taken in this order: &hd493xx.lock, the lock of the list of lines,
 * &hd493xx_line.thread_lock, &hd493xx_bus.lock, the SPI bus, &hd493xx_line.lock.
 */

#ifndef __HD493XX_H__
#define __HD493XX_H__

#include <media/v4l2-device.h>
#include <media/v4l2-mediabus.h>

#include "hd493xx-calibrate.h"
#include "hd493xx-node.h"
#include "hd493xx-state.h"

/* A pad has the number of its port. */
enum { HD493XX_PAD_SOURCE, HD493XX_PAD_SINK, HD493XX_NUM_PADS };

/**
 * struct hd493xx - One chip
 * @dev: The SPI device's device
 * @chip: The part, fitted to its board
 * @mbus: The output bus, as the board describes it
 * @standalone: No receiver takes the pixels
 * @lock: Protects the controls, the subdev state and @state, and is held across
 *	  each move. The interrupt thread and the runtime PM callbacks never
 *	  take it, as its holder waits for both.
 * @bus: The serial bus
 * @blanking: Vertical blanking
 * @supply: The clock, supplies and pins
 * @ccd: The subdev upstream
 * @node: The chip's own subdev, which also decides when this is freed
 * @update: The settings
 * @calibration: The start sequences
 * @state: The state machine
 * @ctrls: The control handler
 * @cluster: The controls that stand for settings, and then the timestamps
 * @num_settings: The number of the former
 * @cluster_type_ops: Compares the values of the cluster's master
 * @pixel_rate: The pixel_rate control
 * @link_freq: The link_frequency menu
 * @clock_work: Brings the controls up to date after the clock has changed
 * @following: That is under way, so new values are not from the user
 * @log_limit: Rate-limits this chip's warnings
 * @pads: The subdev's pads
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

	struct hd493xx_bus bus;
	struct hd493xx_blanking blanking;
	struct hd493xx_supply supply;
	struct hd493xx_ccd ccd;
	struct hd493xx_node node;
	struct hd493xx_update update;
	struct hd493xx_calibration calibration;
	struct hd493xx_state state;

	struct v4l2_ctrl_handler ctrls;
	struct v4l2_ctrl *cluster[HD493XX_NUM_CONTROLS + 1];
	unsigned int num_settings;
	struct v4l2_ctrl_type_ops cluster_type_ops;
	struct v4l2_ctrl *pixel_rate;
	s64 link_freq;
	struct work_struct clock_work;
	bool following;
	struct ratelimit_state log_limit;

	struct media_pad pads[HD493XX_NUM_PADS];
	struct v4l2_device v4l2_dev;
	struct media_device mdev;
	struct media_intf_devnode *interface;
};

static inline struct hd493xx *to_hd493xx(struct v4l2_subdev *sd)
{
	return container_of(sd, struct hd493xx, node.sd);
}

int hd493xx_board_init(struct hd493xx *priv, const struct hd493xx_part *part);
int hd493xx_controls_init(struct hd493xx *priv);
void hd493xx_controls_grab(struct hd493xx *priv, bool grabbed);
void hd493xx_controls_follow(struct hd493xx *priv);
int hd493xx_log_status(struct v4l2_subdev *sd);
int hd493xx_subdev_init(struct hd493xx *priv);
int hd493xx_subdev_register(struct hd493xx *priv);
void hd493xx_subdev_unregister(struct hd493xx *priv);
int hd493xx_standalone_register(struct hd493xx *priv);
void hd493xx_standalone_unregister(struct hd493xx *priv);
void hd493xx_standalone_cleanup(struct hd493xx *priv);

#endif /* __HD493XX_H__ */
