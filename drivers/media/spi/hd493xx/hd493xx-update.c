// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: which words a change of settings sends, and when
 *
 * Only the words that differ from the shadow are sent. Serial traffic during
 * active video degrades the picture (HD49340F, "Notice for Use", item 11), so
 * on a board with a blanking line they wait for vertical blanking.
 */

#include <linux/gpio/consumer.h>
#include <linux/jiffies.h>

#include "hd493xx-update.h"

/* Blanking that has lasted this long is an exposure, and will last longer. */
#define HD493XX_REST_MS		100

static bool hd493xx_is_stale(struct hd493xx_update *update, unsigned int reg)
{
	return !hd493xx_bus_holds(update->bus, reg, update->image.words[reg]);
}

static int hd493xx_send_reg(struct hd493xx_update *update, unsigned int reg)
{
	const struct hd493xx_field *fields = update->bus->chip->fields;
	const struct hd493xx_field *latch = &fields[HD493XX_GAIN_LATCH_ON_VD];
	int ret = hd493xx_bus_write(update->bus, update->image.words[reg]);
	u32 frame;

	/* VD rises as blanking begins, so this gain takes effect a frame later. */
	if (reg == fields[HD493XX_GAIN].reg &&
	    update->bus->shadow.words[latch->reg] & latch->mask &&
	    hd493xx_blanking_now(update->blanking, &frame))
		update->gain_frame = frame + 1;

	return ret;
}

static int hd493xx_send_stale(struct hd493xx_update *update, unsigned int regs)
{
	unsigned int reg;
	int ret = 0;

	for (reg = 0; reg < update->bus->chip->map->num_regs && !ret; reg++)
		if (regs & BIT(reg) && hd493xx_is_stale(update, reg))
			ret = hd493xx_send_reg(update, reg);

	return ret;
}

/* Since when the chip has held the settings with no word sent, or 0 if it lacks one. */
ktime_t hd493xx_update_written(struct hd493xx_update *update)
{
	unsigned int reg;

	guard(mutex)(&update->bus->lock);

	for (reg = 0; reg < update->bus->chip->map->num_regs; reg++)
		if (hd493xx_is_stale(update, reg))
			return 0;

	return update->bus->written;
}

/* The chip has had all the settings since before this frame. */
static void hd493xx_applied(struct hd493xx_update *update, u32 frame)
{
	update->applied_frame = update->gain_frame == frame + 1 ? frame + 1 : frame;
	update->pending = false;
	WRITE_ONCE(update->blanking->watcher.wanted, false);
	cancel_delayed_work(&update->rest_work);
}

/* The caller holds the controls' lock, so one ioctl reads the three as one. */
void hd493xx_update_report(struct hd493xx_update *update)
{
	s32 applied, calibrated;
	bool pending;

	if (!update->applied_ctrl)
		return;

	mutex_lock(&update->bus->lock);
	applied = update->applied_frame & S32_MAX;
	calibrated = update->calibrated_frame;
	pending = update->pending;
	mutex_unlock(&update->bus->lock);

	/* A program that wakes on update_pending finds the others' events queued. */
	__v4l2_ctrl_s_ctrl(update->applied_ctrl, applied);
	__v4l2_ctrl_s_ctrl(update->calibrated_ctrl, calibrated);
	__v4l2_ctrl_s_ctrl(update->pending_ctrl, pending);
}

static void hd493xx_report_work(struct work_struct *work)
{
	struct hd493xx_update *update = container_of(work, typeof(*update), report_work);

	v4l2_ctrl_lock(update->applied_ctrl);
	hd493xx_update_report(update);
	v4l2_ctrl_unlock(update->applied_ctrl);
}

/* Sends while blanking lasts. What is left, or fails, stays pending. */
static int hd493xx_send_in_blanking(struct hd493xx_update *update)
{
	u32 frame, before;
	unsigned int reg;
	bool blanked;
	int ret;

	blanked = hd493xx_blanking_now(update->blanking, &frame);

	for (reg = 0; reg < update->bus->chip->map->num_regs; reg++) {
		if (!hd493xx_is_stale(update, reg))
			continue;

		if (!blanked) {
			update->missed_windows++;
			return 0;
		}

		ret = hd493xx_send_reg(update, reg);

		/* The thread can be held up at any point, so look again. */
		before = frame;
		blanked = hd493xx_blanking_now(update->blanking, &frame);
		update->late_words += !blanked || frame != before;
		if (ret)
			return ret;
	}

	hd493xx_applied(update, frame);
	schedule_work(&update->report_work);

	return 0;
}

/* Another device may hold the SPI bus for longer than blanking lasts, so get it first. */
static int hd493xx_flush(struct hd493xx_update *update)
{
	struct hd493xx_line *line = update->blanking->line;
	int ret;

	if (!update->blanking->watcher.wanted)
		return 0;

	hd493xx_bus_claim(update->bus, true);

	/* A line that sleeps may be read through this very bus. */
	if (!line->duration_us && gpiod_cansleep(line->gpio))
		hd493xx_bus_claim(update->bus, false);

	ret = hd493xx_send_in_blanking(update);
	hd493xx_bus_claim(update->bus, false);

	return ret;
}

void hd493xx_update_in_blanking(struct hd493xx_update *update)
{
	guard(mutex)(&update->bus->lock);

	hd493xx_flush(update);
}

/*
 * Sends a running chip what may go now. A blanking period that is under way may
 * be about to end, so it is used only when it has proved to be a long one.
 */
int hd493xx_update_send(struct hd493xx_update *update)
{
	long rest = msecs_to_jiffies(HD493XX_REST_MS);
	long age;

	guard(mutex)(&update->bus->lock);

	if (!update->blanking->line)
		return hd493xx_send_stale(update, ~0);

	age = hd493xx_blanking_age(update->blanking);
	if (age >= rest)
		return hd493xx_flush(update);

	if (age >= 0 && update->blanking->watcher.wanted)
		schedule_delayed_work(&update->rest_work, rest - age);

	return 0;
}

static void hd493xx_rest_work(struct work_struct *work)
{
	hd493xx_update_send(container_of(work, struct hd493xx_update, rest_work.work));
}

/*
 * On a live chip the change is then pending, even if it undoes the last and so
 * has no word to send: applied_frame must still be updated. Others get it as
 * they start.
 */
void hd493xx_update_store(struct hd493xx_update *update,
			  const struct hd493xx_settings *settings, bool live)
{
	unsigned int i;

	guard(mutex)(&update->bus->lock);

	/* Encode only what has changed, since a gain loop calls this each frame. */
	for (i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field;
		u32 *word;

		if (update->settings.val[i] == settings->val[i])
			continue;

		field = &update->bus->chip->fields[i];
		word = &update->image.words[field->reg];
		*word = hd493xx_encode_field(field, *word, settings->val[i]);
		update->settings.val[i] = settings->val[i];
	}

	update->pending = true;
	WRITE_ONCE(update->blanking->watcher.wanted, live && update->blanking->line);
}

/* The chip is about to stop or to calibrate, so leave the words to its start. */
void hd493xx_update_cancel(struct hd493xx_update *update)
{
	guard(mutex)(&update->bus->lock);

	WRITE_ONCE(update->blanking->watcher.wanted, false);
	update->gain_frame = 0;
}

/* The wake word goes last, so that the first pixel has the new settings. */
int hd493xx_update_wake(struct hd493xx_update *update)
{
	unsigned int wake = BIT(update->bus->chip->fields[HD493XX_STBY].reg);

	guard(mutex)(&update->bus->lock);

	return hd493xx_send_stale(update, ~wake) ?: hd493xx_send_stale(update, wake);
}

/* Sets SLP or STBY, and leaves the other clear. */
int hd493xx_update_stop(struct hd493xx_update *update, enum hd493xx_setting bit)
{
	const struct hd493xx_field *field = &update->bus->chip->fields[bit];
	u32 word;

	guard(mutex)(&update->bus->lock);

	word = hd493xx_encode_field(field, update->image.words[field->reg], 1);
	if (hd493xx_bus_holds(update->bus, field->reg, word))
		return 0;

	return hd493xx_bus_write(update->bus, word);
}

/* A start has sent every setting. The caller holds the controls' lock. */
void hd493xx_update_started(struct hd493xx_update *update, bool calibrated)
{
	u32 frame;

	mutex_lock(&update->bus->lock);
	hd493xx_blanking_now(update->blanking, &frame);
	hd493xx_applied(update, frame);
	update->calibrated_frame = calibrated ? frame & S32_MAX : -1;
	mutex_unlock(&update->bus->lock);

	hd493xx_update_report(update);
}

/* The caller holds the bus's lock. */
void hd493xx_update_uncalibrated(struct hd493xx_update *update)
{
	if (update->calibrated_frame < 0)
		return;

	update->calibrated_frame = -1;
	if (update->applied_ctrl)
		schedule_work(&update->report_work);
}

/*
 * Fits the chip to another clock rate, or leaves it as it was. A setting that
 * has its default takes the new one, and any other stays as near as it can.
 */
int hd493xx_update_refit(struct hd493xx_update *update, struct hd493xx_chip *chip,
			 unsigned long clock_hz)
{
	struct hd493xx_board board = chip->board, old_board = board;
	struct spi_device *spi = update->bus->spi;
	u16 *val = update->settings.val;
	struct hd493xx_settings defaults;
	struct hd493xx_error err;
	unsigned int i;
	int ret;

	guard(mutex)(&update->bus->lock);

	hd493xx_default_settings(chip, &defaults);
	board.clock_hz = clock_hz;

	ret = hd493xx_chip_init(chip, chip->part, &board, &err);
	if (!ret && chip->max_sck_hz < spi->max_speed_hz)
		ret = hd493xx_refuse(&err,
				     "clocks: %lu Hz needs an spi-max-frequency of %u Hz or less",
				     clock_hz, chip->max_sck_hz);
	if (ret) {
		dev_err_ratelimited(&spi->dev, "%s\n", err.text);
		hd493xx_chip_init(chip, chip->part, &old_board, &err);
		return ret;
	}

	for (i = 0; i < HD493XX_NUM_SETTINGS; i++)
		val[i] = val[i] == defaults.val[i] ? chip->fields[i].def :
						     min(val[i], chip->fields[i].max);
	hd493xx_encode(chip, &update->settings, &update->image);

	return 0;
}

void hd493xx_update_init(struct hd493xx_update *update, struct hd493xx_bus *bus,
			 struct hd493xx_blanking *blanking)
{
	update->bus = bus;
	update->blanking = blanking;
	update->calibrated_frame = -1;
	INIT_DELAYED_WORK(&update->rest_work, hd493xx_rest_work);
	INIT_WORK(&update->report_work, hd493xx_report_work);

	hd493xx_default_settings(bus->chip, &update->settings);
	hd493xx_encode(bus->chip, &update->settings, &update->image);
}

void hd493xx_update_cleanup(struct hd493xx_update *update)
{
	cancel_delayed_work_sync(&update->rest_work);
	cancel_work_sync(&update->report_work);
}
