// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: which words a change of settings sends, and when
 *
 * Only the words that differ from the shadow are sent. Serial traffic during
 * active video degrades the picture (HD49340F, "Notice for Use", item 11), so
 * on a board with a blanking line they wait for vertical blanking.
 */

#include <linux/jiffies.h>
#include <linux/slab.h>

#include "hd493xx.h"

/* Blanking that has lasted this long is an exposure, and will last longer. */
#define HD493XX_EXPOSURE_US	100000

/* Returns the registers that lack their word, by BIT(index). */
static unsigned long hd493xx_stale_regs(struct hd493xx *priv)
{
	unsigned long stale = 0;
	unsigned int reg;

	for (reg = 0; reg < priv->chip.map->num_regs; reg++)
		if (!hd493xx_bus_holds(&priv->update.bus, reg, priv->update.image.words[reg]))
			stale |= BIT(reg);

	return stale;
}

static int hd493xx_send_reg(struct hd493xx *priv, unsigned int reg)
{
	const struct hd493xx_field *latch = &priv->chip.fields[HD493XX_GAIN_LATCH_ON_VD];
	struct hd493xx_update *update = &priv->update;
	u32 frame;
	int ret;

	ret = hd493xx_bus_write(&update->bus, update->image.words[reg]);

	/* VD rises as blanking begins, so this gain takes effect a frame later. */
	if (reg == priv->chip.fields[HD493XX_GAIN].reg &&
	    update->bus.shadow.words[latch->reg] & latch->mask &&
	    hd493xx_blanking_now(&priv->blanking, &frame))
		update->gain_frame = frame + 1;

	return ret;
}

static int hd493xx_send_regs(struct hd493xx *priv, unsigned long regs)
{
	unsigned int reg;
	int ret;

	for_each_set_bit(reg, &regs, HD493XX_MAX_REGS) {
		ret = hd493xx_send_reg(priv, reg);
		if (ret)
			return ret;
	}

	return 0;
}

/* The chip has had all the settings since before this frame. */
static void hd493xx_applied(struct hd493xx *priv, u32 frame)
{
	struct hd493xx_update *update = &priv->update;

	update->applied_frame = update->gain_frame == frame + 1 ? frame + 1 : frame;
	update->pending = false;
	WRITE_ONCE(priv->blanking.wanted, false);
	cancel_delayed_work(&update->exposure_work);
}

/* Sends while blanking lasts. What is left, or fails, stays pending. */
static int hd493xx_send_in_blanking(struct hd493xx *priv)
{
	unsigned long stale = hd493xx_stale_regs(priv);
	u32 frame, before;
	unsigned int reg;
	bool blanked;
	int ret;

	blanked = hd493xx_blanking_now(&priv->blanking, &frame);

	for_each_set_bit(reg, &stale, HD493XX_MAX_REGS) {
		if (!blanked) {
			priv->update.missed_windows++;
			return 0;
		}

		ret = hd493xx_send_reg(priv, reg);

		/* The thread can be held up at any point, so look again. */
		before = frame;
		blanked = hd493xx_blanking_now(&priv->blanking, &frame);
		if (!blanked || frame != before)
			priv->update.late_words++;
		if (ret)
			return ret;
	}

	hd493xx_applied(priv, frame);
	schedule_work(&priv->report_work);

	return 0;
}

/* Another device may hold the SPI bus for longer than blanking lasts, so get it first. */
static int hd493xx_flush(struct hd493xx *priv)
{
	struct hd493xx_bus *bus = &priv->update.bus;
	int ret;

	if (!priv->blanking.wanted)
		return 0;

	hd493xx_bus_claim(bus, true);

	/* A line that sleeps may be read through this very bus. */
	if (priv->blanking.sleeps)
		hd493xx_bus_claim(bus, false);

	ret = hd493xx_send_in_blanking(priv);
	hd493xx_bus_claim(bus, false);

	return ret;
}

static void hd493xx_blanking_began(struct hd493xx_blanking *blanking)
{
	struct hd493xx *priv = container_of(blanking, struct hd493xx, blanking);

	guard(mutex)(&priv->update.lock);

	hd493xx_flush(priv);
}

/*
 * Sends a running chip what may go now. A blanking period that is under way may
 * be about to end, so it is used only when it has proved to be a long one.
 */
int hd493xx_update_send(struct hd493xx *priv)
{
	struct hd493xx_phase phase;
	s64 age_us;

	guard(mutex)(&priv->update.lock);

	if (!priv->blanking.line)
		return hd493xx_send_regs(priv, hd493xx_stale_regs(priv));

	phase = hd493xx_blanking_phase(&priv->blanking);
	if (!phase.blanked || !priv->blanking.wanted)
		return 0;

	age_us = ktime_us_delta(ktime_get(), phase.since);
	if (age_us >= HD493XX_EXPOSURE_US)
		return hd493xx_flush(priv);

	schedule_delayed_work(&priv->update.exposure_work,
			      usecs_to_jiffies(HD493XX_EXPOSURE_US - age_us));

	return 0;
}

static void hd493xx_exposure_work(struct work_struct *work)
{
	hd493xx_update_send(container_of(work, struct hd493xx, update.exposure_work.work));
}

/*
 * Takes the settings that are named by BIT(setting), and gives back their old
 * values, so that a second call undoes the first.
 *
 * On a live chip the change is then pending, even if it undoes the last and so
 * has no word to send: applied_frame must still be updated. Others get it as
 * they start.
 */
void hd493xx_update_swap(struct hd493xx *priv, struct hd493xx_settings *settings,
			 unsigned long changed, bool live)
{
	struct hd493xx_update *update = &priv->update;
	unsigned int i;

	if (!changed)
		return;

	guard(mutex)(&update->lock);

	for_each_set_bit(i, &changed, HD493XX_NUM_CONTROLS) {
		const struct hd493xx_field *field = &priv->chip.fields[i];
		u32 *word = &update->image.words[field->reg];

		*word = hd493xx_encode_field(field, *word, settings->val[i]);
		swap(update->settings.val[i], settings->val[i]);
	}

	update->pending = true;
	WRITE_ONCE(priv->blanking.wanted, live && priv->blanking.line);
}

/* The chip is about to stop or to calibrate, so leave the words to its start. */
void hd493xx_update_cancel(struct hd493xx *priv)
{
	guard(mutex)(&priv->update.lock);

	WRITE_ONCE(priv->blanking.wanted, false);
	priv->update.gain_frame = 0;
}

/* The wake word goes last, so that the first pixel has the new settings. */
int hd493xx_update_wake(struct hd493xx *priv)
{
	unsigned long wake = BIT(priv->chip.fields[HD493XX_STBY].reg);
	int ret;

	guard(mutex)(&priv->update.lock);

	ret = hd493xx_send_regs(priv, hd493xx_stale_regs(priv) & ~wake);
	if (ret)
		return ret;

	return hd493xx_send_regs(priv, hd493xx_stale_regs(priv));
}

/* Sets SLP or STBY, and leaves the other clear. */
int hd493xx_update_stop(struct hd493xx *priv, enum hd493xx_setting bit)
{
	const struct hd493xx_field *field = &priv->chip.fields[bit];
	struct hd493xx_update *update = &priv->update;
	u32 word;

	guard(mutex)(&update->lock);

	word = hd493xx_encode_field(field, update->image.words[field->reg], 1);
	if (hd493xx_bus_holds(&update->bus, field->reg, word))
		return 0;

	return hd493xx_bus_write(&update->bus, word);
}

/* A start has sent every setting, and has a calibration behind it. */
void hd493xx_update_started(struct hd493xx *priv)
{
	guard(mutex)(&priv->update.lock);

	/* The clamp has drifted while the CCD was stopped, and settles as after a word. */
	if (priv->ccd.streaming)
		priv->update.bus.written = ktime_get();

	hd493xx_blanking_now(&priv->blanking, &priv->calibration.frame);
	hd493xx_applied(priv, priv->calibration.frame);
}

/* The chip may have been reset, or have lost its power. */
void hd493xx_update_forget(struct hd493xx *priv)
{
	guard(mutex)(&priv->update.lock);

	priv->update.bus.known = 0;
}

/* The time of the last word, or 0 if a register still lacks its word. */
ktime_t hd493xx_update_written(struct hd493xx *priv)
{
	guard(mutex)(&priv->update.lock);

	return hd493xx_stale_regs(priv) ? 0 : priv->update.bus.written;
}

/* Fits the chip to another clock rate, or leaves it as it was. The controls are kept. */
int hd493xx_update_refit(struct hd493xx *priv, unsigned long clock_hz)
{
	struct hd493xx_update *update = &priv->update;
	struct hd493xx_board board = priv->chip.board;
	struct hd493xx_error err;
	struct hd493xx_chip *chip;
	unsigned int i;
	int ret;

	chip = kzalloc_obj(*chip);
	if (!chip)
		return -ENOMEM;

	board.clock_hz = clock_hz;
	ret = hd493xx_chip_init(chip, priv->chip.part, &board, &err);
	if (!ret && chip->max_sck_hz < update->bus.spi->max_speed_hz)
		ret = hd493xx_refuse(&err,
				     "clocks: %lu Hz needs an spi-max-frequency of %u Hz or less",
				     clock_hz, chip->max_sck_hz);
	if (ret) {
		dev_err_ratelimited(priv->dev, "%s\n", err.text);
		goto out_free;
	}

	mutex_lock(&update->lock);
	priv->chip = *chip;
	for (i = HD493XX_NUM_CONTROLS; i < HD493XX_NUM_SETTINGS; i++)
		update->settings.val[i] = chip->fields[i].def;
	hd493xx_encode(chip, &update->settings, &update->image);
	mutex_unlock(&update->lock);

out_free:
	kfree(chip);
	return ret;
}

int hd493xx_update_init(struct hd493xx *priv)
{
	struct hd493xx_update *update = &priv->update;

	mutex_init(&update->lock);
	INIT_DELAYED_WORK(&update->exposure_work, hd493xx_exposure_work);
	priv->blanking.began = hd493xx_blanking_began;

	hd493xx_default_settings(&priv->chip, &update->settings);
	hd493xx_encode(&priv->chip, &update->settings, &update->image);

	return hd493xx_bus_init(&update->bus, to_spi_device(priv->dev), &priv->chip);
}
