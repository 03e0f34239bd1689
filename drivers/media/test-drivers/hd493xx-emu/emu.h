/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An emulated camera board for the Renesas HD493xx analog front ends.
 * Documentation/emulator.rst describes it, and the layers of its source.
 */
#ifndef HD493XX_EMU_H
#define HD493XX_EMU_H

#include <linux/cleanup.h>
#include <linux/clk-provider.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/regulator/driver.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <media/media-device.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>

#include "emu-buffers.h"
#include "emu-chip.h"
#include "emu-compat.h"
#include "emu-exposure.h"
#include "emu-line.h"
#include "emu-picture.h"
#include "emu-sink.h"

#define EMU_NAME		"hd493xx-emu"

#define EMU_LOG_WORDS		8192

/* Far below any part's range, but the divider still leaves a clock. */
#define EMU_MIN_CLOCK_HZ	1000

enum emu_supply_id { EMU_VDD, EMU_DRDVDD, EMU_VREF, EMU_NUM_SUPPLIES };
enum emu_mode { EMU_FREE, EMU_MANUAL, EMU_STRICT };
enum emu_pulses { EMU_PULSES_AUTO, EMU_PULSES_OFF, EMU_PULSES_ON };

/* The units in which a controller that times chip select itself takes delays. */
enum emu_cs_units { EMU_CS_SCK, EMU_CS_TIME, EMU_CS_NONE };

struct emu_bus {
	struct spi_controller *controller;
	u32 wire_order;
	enum emu_cs_units cs_units;
	u32 parent_hz;
	bool ends_early;

	/* What the host gave a controller that times chip select itself. */
	unsigned int cs_setup_ns;
	unsigned int cs_hold_ns;

	bool selected;
	struct emu_word word;
	unsigned int transfers;

	/* A ring: @logged counts all words since the log was cleared. */
	struct emu_word *log;
	unsigned int logged;

	u32 fail_nth;
	bool fail_every;
	bool fail_lands;
};

/* The timing generator of a board, and of the boards that follow it. */
struct emu_timing {
	/*
	 * Protects the generator and, on each of its boards, the chip and all
	 * that is wired to it, the log, the rules and the buffer lists. The
	 * host's driver reaches it with its own locks held, so nothing that
	 * waits for the host is done under it. Plain debugfs settings are
	 * written without it.
	 */
	spinlock_t lock;
	/* Held from an edge until the host has dealt with it. */
	struct mutex step_lock;
	/* Changed under both locks. */
	struct list_head boards;
	struct emu_line line;
	struct emu_exposure exposure;

	struct workqueue_struct *queue;
	struct delayed_work tick;
	/* Woken at each edge. */
	wait_queue_head_t wait;

	enum emu_mode mode;
	/* In free timing, the pulses begin with a readout. */
	bool starts_active;
	u32 active_ms;
	u32 blanking_ms;
	u32 pulse_us;
	u32 end_blanking_after;
	u32 blank_in_calibration;

	/* Any of the boards has its pulses. */
	bool pulses;
	unsigned int edges;
	ktime_t edge_time;
	ktime_t phase_start;

	unsigned int readers;
	bool resting;
	bool stopped;

	/* For waiting for a slow host. */
	unsigned int quiet_polls;

	/* For strict timing. */
	struct hrtimer timer;
	u32 period_us;
	u32 blanking_us;
	u32 irq_latency_us;
	ktime_t phase_end;
	ktime_t pulse_end;
};

/* What the timing generator keeps for each board: one output of the CCD. */
struct emu_tap {
	struct list_head node;
	enum emu_pulses force_pulses;
	bool pulses;
	struct emu_frame frame;
	bool frame_due;

	/* For waiting for a slow host. */
	bool host_has_line;
	/* Since when active video waits for the calibration word, or 0. */
	ktime_t awaited_since;
	ktime_t calibration_word_time;
};

/**
 * struct emu_switch - A clock or a supply: the board's output, the chip's input
 * @id: The phandle of the output
 * @on: The host has switched the output on
 * @fail: Switching it on fails
 * @source: The output, of any board, that feeds the input; 0 if it is always on
 * @live: The input is on
 */
struct emu_switch {
	u32 id;
	bool on;
	bool fail;
	u32 source;
	bool live;
};

struct emu_supply {
	struct emu_board *board;
	struct emu_switch state;
	struct regulator_desc desc;
	struct regulator_dev *rdev;
};

struct emu_ccd {
	struct v4l2_subdev sd;
	struct media_pad pad;
	bool fitted;
	bool streaming;
	bool fail;
};

struct emu_capture {
	struct v4l2_device v4l2_dev;
	struct video_device vdev;
	struct media_pad pad;
	struct vb2_queue queue;
	/* Serialises the ioctls, and protects struct emu_receiver. */
	struct mutex lock;
	bool packed_only;
	bool frame_sync;
};

/* When a stream is stopped for system suspend, and started again. */
enum emu_pause {
	EMU_PAUSE_OUTSIDE,
	EMU_PAUSE_INSIDE,
	EMU_PAUSE_NEVER,
};

struct emu_receiver {
	bool fitted;
	/* As stm32-dcmi: the video node is the only node. */
	bool video_only;
	/* It counts frames from before its source starts. */
	bool arm_first;
	enum emu_pause pause;
	struct media_device mdev;
	struct media_pipeline pipe;
	struct v4l2_async_notifier notifier;
	struct v4l2_subdev *source;
	unsigned int source_pad;
	bool pipe_started;
	bool source_started;
};

struct emu_board {
	struct device *dev;
	const char *part;
	unsigned int bus_width;

	struct emu_timing own_timing;
	/* That one, or the one of the board that this one follows. */
	struct emu_timing *timing;
	/* The lock and the line of @timing. */
	spinlock_t *lock;
	struct emu_line *line;

	struct emu_chip chip;
	struct emu_buffers buffers;
	struct emu_sink sink;
	struct emu_bus bus;
	struct emu_tap tap;
	struct gpio_chip gpio;
	struct list_head power_node;
	struct clk_hw clock_hw;
	u32 clock_hz;
	struct emu_switch clock;
	struct emu_supply supplies[EMU_NUM_SUPPLIES];
	struct emu_ccd ccd;
	struct emu_picture picture;

	struct emu_capture capture;
	struct emu_receiver receiver;
};

extern const struct dev_pm_ops emu_receiver_pm_ops;

static inline bool emu_board_follows(const struct emu_board *board)
{
	return board->timing != &board->own_timing;
}

/* Each of these undoes its work through devres. */
int emu_power_init(struct emu_board *board);
int emu_gpio_init(struct emu_board *board);
int emu_spi_init(struct emu_board *board);
int emu_ccd_init(struct emu_board *board);
int emu_receiver_init(struct emu_board *board);
int emu_capture_init(struct emu_board *board);
int emu_receiver_register(struct emu_board *board);
int emu_debugfs_init(struct emu_board *board, struct dentry *root);

#endif
