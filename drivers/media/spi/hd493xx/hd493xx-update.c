// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: which words a change of settings sends, and when
 *
 * Only the words that differ from the shadow are sent. Serial traffic during
 * active video degrades the picture (HD49340F, "Notice for Use", item 11), so
 * on a board with a blanking line they wait for vertical blanking.
 */

#include <linux/jiffies.h>

#include "hd493xx.h"

/* Blanking that has lasted this long is an exposure, and will last longer. */
#define HD493XX_REST_MS		100

static bool hd493xx_is_live(struct hd493xx *priv)
{
	return priv->state == HD493XX_STATE_RUN && !priv->uncalibrated;
}

static bool hd493xx_is_stale(struct hd493xx *priv, unsigned int reg)
{
	return !hd493xx_bus_holds(priv, reg, priv->image.words[reg]);
}

static int hd493xx_send_reg(struct hd493xx *priv, unsigned int reg)
{
	const struct hd493xx_field *fields = priv->chip.fields;
	const struct hd493xx_field *latch = &fields[HD493XX_GAIN_LATCH_ON_VD];

	/* VD rises as blanking begins, so this gain sits out a frame. */
	if (reg == fields[HD493XX_GAIN].reg &&
	    priv->bus.shadow.words[latch->reg] & latch->mask &&
	    hd493xx_blanking_age(priv) >= 0)
		priv->gain_frame = hd493xx_blanking_next_frame(priv) + 1;

	return hd493xx_bus_write(priv, priv->image.words[reg]);
}

static int hd493xx_send_stale(struct hd493xx *priv, unsigned int regs)
{
	unsigned int reg;
	int ret;

	for (reg = 0; reg < priv->chip.map->num_regs; reg++) {
		if (!(regs & BIT(reg)) || !hd493xx_is_stale(priv, reg))
			continue;

		ret = hd493xx_send_reg(priv, reg);
		if (ret)
			return ret;
	}

	return 0;
}

/* The chip has all the settings. */
static void hd493xx_applied(struct hd493xx *priv)
{
	u32 frame = hd493xx_blanking_next_frame(priv);

	WRITE_ONCE(priv->applied_frame,
		   priv->gain_frame == frame + 1 ? frame + 1 : frame);
	WRITE_ONCE(priv->pending, false);
	cancel_delayed_work(&priv->rest_work);
}

static void hd493xx_report(struct hd493xx *priv)
{
	__v4l2_ctrl_s_ctrl(priv->applied_frame_ctrl,
			   READ_ONCE(priv->applied_frame) & S32_MAX);
}

static void hd493xx_report_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, report_work);

	mutex_lock(&priv->lock);
	hd493xx_report(priv);
	if (READ_ONCE(priv->bus.failing))
		hd493xx_controls_result(priv, -EIO);
	mutex_unlock(&priv->lock);
}

/* Sends while blanking lasts. What is left, or fails, stays pending. */
static int hd493xx_flush(struct hd493xx *priv)
{
	unsigned int reg;
	int ret = 0;

	if (!priv->pending || !hd493xx_is_live(priv))
		return 0;

	for (reg = 0; reg < priv->chip.map->num_regs && !ret; reg++) {
		if (!hd493xx_is_stale(priv, reg))
			continue;

		if (!hd493xx_blanking_now(priv)) {
			priv->missed_windows++;
			return 0;
		}

		ret = hd493xx_send_reg(priv, reg);
	}

	if (!ret)
		hd493xx_applied(priv);
	schedule_work(&priv->report_work);

	return ret;
}

/*
 * Sends what may go now. A blanking period that is under way may be about to
 * end, so it is used only when it has proved to be a long one.
 */
static int hd493xx_send_changes(struct hd493xx *priv)
{
	long rest = msecs_to_jiffies(HD493XX_REST_MS);
	long age;

	if (!priv->blanking.gpio)
		return hd493xx_send_stale(priv, ~0);

	if (!priv->pending || !hd493xx_is_live(priv))
		return 0;

	age = hd493xx_blanking_age(priv);
	if (age >= rest)
		return hd493xx_flush(priv);

	if (age >= 0)
		schedule_delayed_work(&priv->rest_work, rest - age);

	return 0;
}

static void hd493xx_rest_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(to_delayed_work(work),
					    struct hd493xx, rest_work);

	hd493xx_repair(priv);
}

void hd493xx_update_in_blanking(struct hd493xx *priv)
{
	mutex_lock(&priv->bus_lock);
	hd493xx_flush(priv);
	mutex_unlock(&priv->bus_lock);
}

/* The wake word goes last, so that the first pixel has the new settings. */
int hd493xx_update_wake(struct hd493xx *priv)
{
	unsigned int wake = BIT(priv->chip.fields[HD493XX_STBY].reg);
	int ret;

	mutex_lock(&priv->bus_lock);
	priv->gain_frame = 0;
	ret = hd493xx_send_stale(priv, ~wake) ?: hd493xx_send_stale(priv, wake);
	mutex_unlock(&priv->bus_lock);

	return ret;
}

/* A start has sent every setting, and the chip now runs. */
void hd493xx_update_done(struct hd493xx *priv, bool calibrated)
{
	lockdep_assert_held(&priv->lock);

	mutex_lock(&priv->bus_lock);
	priv->state = HD493XX_STATE_RUN;
	priv->uncalibrated = false;
	if (calibrated)
		priv->gain_frame = 0;
	hd493xx_applied(priv);
	mutex_unlock(&priv->bus_lock);

	if (priv->applied_frame_ctrl)
		hd493xx_report(priv);
}

/* Encodes only what has changed, since exposure control calls it each frame. */
static void hd493xx_store(struct hd493xx *priv,
			  const struct hd493xx_settings *settings)
{
	unsigned int i;

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &priv->chip.fields[i];
		u32 *word;

		if (priv->settings.val[i] == settings->val[i])
			continue;

		priv->settings.val[i] = settings->val[i];
		word = &priv->image.words[field->reg];
		*word = hd493xx_encode_field(field, *word, settings->val[i]);
	}
}

/**
 * hd493xx_update() - Change the settings
 * @priv: The chip
 * @new: All of the settings
 *
 * A chip that should not be running gets them at its next start. One that
 * should, but was put to sleep by a failure, is started again.
 *
 * Return: 0, or an error, and then the old settings stand.
 */
int hd493xx_update(struct hd493xx *priv, const struct hd493xx_settings *new)
{
	struct hd493xx_settings old = priv->settings;
	int ret = 0;

	lockdep_assert_held(&priv->lock);

	mutex_lock(&priv->bus_lock);

	hd493xx_store(priv, new);
	if (new->val[HD493XX_LOW_POWER] != old.val[HD493XX_LOW_POWER])
		priv->uncalibrated = true;

	if (hd493xx_is_live(priv)) {
		WRITE_ONCE(priv->pending, !!priv->blanking.gpio);
		ret = hd493xx_send_changes(priv);
	} else if (priv->mode == HD493XX_MODE_RUN) {
		mutex_unlock(&priv->bus_lock);
		ret = hd493xx_set_mode(priv, HD493XX_MODE_RUN);
		mutex_lock(&priv->bus_lock);
	}

	if (ret)
		hd493xx_store(priv, &old);

	mutex_unlock(&priv->bus_lock);

	return ret;
}

/* Sends a running chip what it still lacks, if that may go now. */
int hd493xx_repair(struct hd493xx *priv)
{
	int ret;

	mutex_lock(&priv->bus_lock);
	ret = hd493xx_send_changes(priv);
	mutex_unlock(&priv->bus_lock);

	return ret;
}

/* Rewrites every register and calibrates: now, or at the next start. */
int hd493xx_recalibrate(struct hd493xx *priv)
{
	mutex_lock(&priv->bus_lock);
	priv->uncalibrated = true;
	mutex_unlock(&priv->bus_lock);

	if (priv->mode != HD493XX_MODE_RUN)
		return 0;

	return hd493xx_set_mode(priv, HD493XX_MODE_RUN);
}

void hd493xx_update_init(struct hd493xx *priv)
{
	INIT_DELAYED_WORK(&priv->rest_work, hd493xx_rest_work);
	INIT_WORK(&priv->report_work, hd493xx_report_work);

	hd493xx_default_settings(&priv->chip, &priv->settings);
	hd493xx_encode(&priv->chip, &priv->settings, &priv->image);
}
