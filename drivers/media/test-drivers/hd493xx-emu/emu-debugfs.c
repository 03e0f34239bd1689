// SPDX-License-Identifier: GPL-2.0-only
/*
 * The debugfs files through which a test sets the board up and breaks it.
 */

#include <linux/clk.h>
#include <linux/debugfs.h>
#include <linux/seq_file.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "emu.h"
#include "emu-report.h"
#include "emu-strict.h"
#include "emu-timing.h"

#define EMU_MAX_GLITCHES	100000

/**
 * struct emu_file - A text file
 * @name: Its name
 * @show: Print it, with the board's lock held; optional
 * @store: Act on a line of text, without the lock; optional
 */
struct emu_file {
	const char *name;
	void (*show)(struct seq_file *s, struct emu_board *board);
	int (*store)(struct emu_board *board, const char *text);
};

struct emu_file_data {
	const struct emu_file *file;
	struct emu_board *board;
};

static const char *const emu_modes[] = { "free", "manual", "strict" };
static const char *const emu_scenes[] = { "landscape", "flat" };
static const char *const emu_pulses[] = { "auto", "off", "on" };
static const char *const emu_pauses[] = { "outside", "inside", "never" };
static const char *const emu_line_faults[] = {
	"ok", "stuck-blanking", "stuck-active", "bouncing",
};

static int emu_words_store(struct emu_board *board, const char *text)
{
	unsigned long flags;

	spin_lock_irqsave(board->lock, flags);
	board->bus.logged = 0;
	emu_rules_log_cleared(&board->chip.rules);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static int emu_rules_store(struct emu_board *board, const char *text)
{
	unsigned long flags;

	spin_lock_irqsave(board->lock, flags);
	emu_rules_clear(&board->chip.rules);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static void emu_timing_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%s\n", emu_modes[board->timing->mode]);
}

static int emu_timing_store(struct emu_board *board, const char *text)
{
	int mode = sysfs_match_string(emu_modes, text);

	if (mode < 0)
		return mode;

	emu_timing_set_mode(board->timing, mode);

	return 0;
}

static int emu_step_store(struct emu_board *board, const char *text)
{
	int phase = sysfs_match_string(emu_phases, text);
	unsigned int edges;

	if (sysfs_streq(text, "frame"))
		return emu_timing_step_frame(board->timing);

	if (phase >= 0)
		return emu_timing_step_to(board->timing, phase);

	return kstrtouint(text, 0, &edges) ?: emu_timing_step(board->timing, edges);
}

static int emu_freeze_time_store(struct emu_board *board, const char *text)
{
	unsigned long flags;
	bool freeze;

	if (kstrtobool(text, &freeze))
		return -EINVAL;

	spin_lock_irqsave(board->lock, flags);
	board->chip.frozen_at = freeze ? ktime_get() : 0;
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static void emu_pulses_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%s\n", emu_pulses[board->tap.force_pulses]);
}

static int emu_pulses_store(struct emu_board *board, const char *text)
{
	int pulses = sysfs_match_string(emu_pulses, text);
	unsigned long flags;

	if (pulses < 0)
		return pulses;

	spin_lock_irqsave(board->lock, flags);
	board->tap.force_pulses = pulses;
	emu_timing_inputs_changed(board);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static int emu_power_loss_store(struct emu_board *board, const char *text)
{
	unsigned long flags;

	spin_lock_irqsave(board->lock, flags);
	emu_strict_catch_up(board->timing);
	emu_chip_lose_power(&board->chip);
	emu_timing_chip_changed(board);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static int emu_brown_out_store(struct emu_board *board, const char *text)
{
	struct regulator_dev *vdd = board->supplies[EMU_VDD].rdev;

	if (!vdd)
		return -ENODEV;

	emu_power_loss_store(board, text);
	regulator_notifier_call_chain(vdd, REGULATOR_EVENT_UNDER_VOLTAGE, NULL);

	return 0;
}

static void emu_blanking_line_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%s\n", emu_line_faults[board->line->fault]);
}

static int emu_blanking_line_store(struct emu_board *board, const char *text)
{
	int fault = sysfs_match_string(emu_line_faults, text);
	unsigned long flags;

	if (fault < 0)
		return fault;

	spin_lock_irqsave(board->lock, flags);
	board->line->fault = fault;
	emu_line_update(board->line);
	emu_timing_kick(board->timing);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static int emu_glitches_store(struct emu_board *board, const char *text)
{
	unsigned int pulses;

	if (kstrtouint(text, 0, &pulses) || pulses > EMU_MAX_GLITCHES)
		return -EINVAL;

	return emu_timing_glitch(board->timing, pulses);
}

static void emu_pause_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%s\n", emu_pauses[board->receiver.pause]);
}

static int emu_pause_store(struct emu_board *board, const char *text)
{
	int pause = sysfs_match_string(emu_pauses, text);

	if (pause < 0)
		return pause;

	guard(mutex)(&board->capture.lock);
	board->receiver.pause = pause;

	return 0;
}

static void emu_pulse_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%u\n", board->timing->pulse_us);
}

static int emu_pulse_store(struct emu_board *board, const char *text)
{
	u32 us;

	if (kstrtou32(text, 0, &us))
		return -EINVAL;

	emu_timing_set_pulse(board->timing, us);

	return 0;
}

static void emu_clock_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%u\n", board->clock_hz);
}

/* As one more consumer, which those that hold the rate can refuse. */
static int emu_clock_store(struct emu_board *board, const char *text)
{
	struct clk *clk;
	u32 hz;
	int ret;

	if (kstrtou32(text, 0, &hz) || hz < EMU_MIN_CLOCK_HZ)
		return -EINVAL;

	clk = clk_hw_get_clk(&board->clock_hw, "debugfs");
	if (IS_ERR(clk))
		return PTR_ERR(clk);

	ret = clk_set_rate(clk, hz);
	clk_put(clk);

	return ret;
}

static void emu_scene_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%s\n", emu_scenes[board->picture.scene]);
}

static int emu_scene_store(struct emu_board *board, const char *text)
{
	int scene = sysfs_match_string(emu_scenes, text);

	if (scene < 0)
		return scene;

	WRITE_ONCE(board->picture.scene, scene);

	return 0;
}

static void emu_seed_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%u\n", board->picture.seed);
}

static int emu_seed_store(struct emu_board *board, const char *text)
{
	unsigned long flags;
	u32 seed;

	if (kstrtou32(text, 0, &seed))
		return -EINVAL;

	spin_lock_irqsave(board->lock, flags);
	board->picture.seed = seed;
	board->buffers.streams = 0;
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

static void emu_settling_show(struct seq_file *s, struct emu_board *board)
{
	seq_printf(s, "%u\n", board->picture.settling);
}

static int emu_settling_store(struct emu_board *board, const char *text)
{
	unsigned int settling;

	if (kstrtouint(text, 0, &settling) || settling > EMU_SETTLE_BY_LOOP)
		return -EINVAL;

	WRITE_ONCE(board->picture.settling, settling);
	emu_timing_kick(board->timing);

	return 0;
}

static const struct emu_file emu_files[] = {
	{ "state", emu_state_show },
	{ "registers", emu_registers_show },
	{ "table", emu_table_show },
	{ "words", emu_words_show, emu_words_store },
	{ "rules", emu_rules_show, emu_rules_store },
	{ "timing", emu_timing_show, emu_timing_store },
	{ "step", NULL, emu_step_store },
	{ "freeze_time", NULL, emu_freeze_time_store },
	{ "pulses", emu_pulses_show, emu_pulses_store },
	{ "power_loss", NULL, emu_power_loss_store },
	{ "brown_out", NULL, emu_brown_out_store },
	{ "blanking_line", emu_blanking_line_show, emu_blanking_line_store },
	{ "blanking_glitches", NULL, emu_glitches_store },
	{ "stream_pause", emu_pause_show, emu_pause_store },
	{ "pulse_us", emu_pulse_show, emu_pulse_store },
	{ "clock_hz", emu_clock_show, emu_clock_store },
	{ "scene", emu_scene_show, emu_scene_store },
	{ "seed", emu_seed_show, emu_seed_store },
	{ "settling", emu_settling_show, emu_settling_store },
};

static int emu_file_show(struct seq_file *s, void *unused)
{
	const struct emu_file_data *data = s->private;
	unsigned long flags;

	if (!data->file->show)
		return -EINVAL;

	spin_lock_irqsave(data->board->lock, flags);
	data->file->show(s, data->board);
	spin_unlock_irqrestore(data->board->lock, flags);

	return 0;
}

static int emu_file_open(struct inode *inode, struct file *file)
{
	return single_open(file, emu_file_show, inode->i_private);
}

static ssize_t emu_file_write(struct file *file, const char __user *buffer,
			      size_t count, loff_t *pos)
{
	const struct emu_file_data *data = file_inode(file)->i_private;
	char text[32] = "";

	if (!data->file->store || count >= sizeof(text))
		return -EINVAL;

	if (copy_from_user(text, buffer, count))
		return -EFAULT;

	return data->file->store(data->board, text) ?: (ssize_t)count;
}

static const struct file_operations emu_file_fops = {
	.owner = THIS_MODULE,
	.open = emu_file_open,
	.read = seq_read,
	.write = emu_file_write,
	.llseek = seq_lseek,
	.release = single_release,
};

static void emu_debugfs_add_settings(struct emu_board *board, struct dentry *dir)
{
	struct emu_picture *picture = &board->picture;
	struct emu_supply *supplies = board->supplies;
	struct emu_timing *timing = board->timing;

	debugfs_create_u32("active_ms", 0600, dir, &timing->active_ms);
	debugfs_create_u32("blanking_ms", 0600, dir, &timing->blanking_ms);
	debugfs_create_u32("period_us", 0600, dir, &timing->period_us);
	debugfs_create_u32("blanking_us", 0600, dir, &timing->blanking_us);
	debugfs_create_u32("irq_latency_us", 0600, dir, &timing->irq_latency_us);
	debugfs_create_u32("end_blanking_after", 0600, dir, &timing->end_blanking_after);
	debugfs_create_u32("blank_in_calibration", 0600, dir, &timing->blank_in_calibration);
	debugfs_create_bool("arm_first", 0600, dir, &board->receiver.arm_first);
	debugfs_create_bool("frame_sync", 0600, dir, &board->capture.frame_sync);
	debugfs_create_bool("stamp_at_end", 0600, dir, &board->buffers.stamp_at_end);
	debugfs_create_bool("ignore_exposure", 0600, dir, &timing->exposure.ignored);
	debugfs_create_bool("exposure_stops_obp", 0600, dir, &timing->exposure.stops_obp);

	debugfs_create_u32("ccd_width", 0600, dir, &picture->ccd.width);
	debugfs_create_u32("ccd_height", 0600, dir, &picture->ccd.height);
	debugfs_create_u32("brightness_uv", 0600, dir, &picture->brightness_uv);
	debugfs_create_u32("noise_uv", 0600, dir, &picture->noise_uv);
	debugfs_create_u32("electron_nv", 0600, dir, &picture->electron_nv);
	debugfs_create_u32("full_well", 0600, dir, &picture->full_well);
	debugfs_create_x16("lines_low", 0600, dir, &picture->lines_low);
	debugfs_create_x16("lines_high", 0600, dir, &picture->lines_high);
	debugfs_create_x16("lines_shorted", 0600, dir, &picture->lines_shorted);
	debugfs_create_x16("lines_swapped", 0600, dir, &picture->lines_swapped);

	debugfs_create_u32("fail_transfer", 0600, dir, &board->bus.fail_nth);
	debugfs_create_bool("fail_every_transfer", 0600, dir, &board->bus.fail_every);
	debugfs_create_bool("fail_lands", 0600, dir, &board->bus.fail_lands);
	debugfs_create_bool("fail_clock", 0600, dir, &board->clock.fail);
	debugfs_create_bool("fail_vdd", 0600, dir, &supplies[EMU_VDD].state.fail);
	debugfs_create_bool("fail_drdvdd", 0600, dir, &supplies[EMU_DRDVDD].state.fail);
	debugfs_create_bool("fail_vref", 0600, dir, &supplies[EMU_VREF].state.fail);
	debugfs_create_bool("fail_stream", 0600, dir, &board->ccd.fail);
}

static void emu_debugfs_remove(void *dir)
{
	debugfs_remove(dir);
}

int emu_debugfs_init(struct emu_board *board, struct dentry *root)
{
	struct emu_file_data *data;
	struct dentry *dir;
	unsigned int i;

	data = devm_kcalloc(board->dev, ARRAY_SIZE(emu_files), sizeof(*data),
			    GFP_KERNEL);
	if (!data)
		return -ENOMEM;

	dir = debugfs_create_dir(dev_name(board->dev), root);

	for (i = 0; i < ARRAY_SIZE(emu_files); i++) {
		const struct emu_file *file = &emu_files[i];

		data[i] = (struct emu_file_data){ file, board };
		debugfs_create_file(file->name,
				    (file->show ? 0400 : 0) | (file->store ? 0200 : 0),
				    dir, &data[i], &emu_file_fops);
	}

	debugfs_create_file("frame", 0400, dir, board, &emu_frame_fops);
	emu_debugfs_add_settings(board, dir);

	return devm_add_action_or_reset(board->dev, emu_debugfs_remove, dir);
}
