// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: moving the chip between run, standby and sleep
 *
 * A move that fails leaves the chip in doubt, so it is put to sleep. The next
 * start then rewrites everything.
 */

#include <linux/gpio/consumer.h>

#include "hd493xx.h"

/* Sets SLP or STBY, and leaves the other clear. */
static int hd493xx_send_stop_word(struct hd493xx *priv,
				  enum hd493xx_setting bit,
				  enum hd493xx_state state)
{
	const struct hd493xx_field *field = &priv->chip.fields[bit];
	u32 word = hd493xx_encode_field(field, priv->image.words[field->reg], 1);
	int ret = 0;

	if (!hd493xx_bus_holds(priv, field->reg, word))
		ret = hd493xx_bus_write(priv, word);

	priv->state = ret ? HD493XX_STATE_UNKNOWN : state;

	return ret;
}

/* For a chip that is powered, with the bus lock held. */
int hd493xx_send_sleep_word(struct hd493xx *priv)
{
	return hd493xx_send_stop_word(priv, HD493XX_SLP, HD493XX_STATE_SLEEP);
}

/* For a chip whose runtime PM reference is held. */
static int hd493xx_stop(struct hd493xx *priv, enum hd493xx_setting bit,
			enum hd493xx_state state)
{
	int ret;

	gpiod_set_value_cansleep(priv->enable_gpio, 0);
	hd493xx_blanking_watch(priv, false);

	mutex_lock(&priv->bus_lock);
	ret = hd493xx_send_stop_word(priv, bit, state);
	mutex_unlock(&priv->bus_lock);

	hd493xx_source_stop(priv);

	return ret;
}

static void hd493xx_doubt(struct hd493xx *priv)
{
	mutex_lock(&priv->bus_lock);
	priv->state = HD493XX_STATE_UNKNOWN;
	hd493xx_bus_forget(priv);
	mutex_unlock(&priv->bus_lock);
}

/* Does its best to put the chip to sleep after an error, and returns that. */
int hd493xx_abort(struct hd493xx *priv, int error)
{
	hd493xx_doubt(priv);
	hd493xx_stop(priv, HD493XX_SLP, HD493XX_STATE_SLEEP);
	hd493xx_pm_put(priv, false);

	return error;
}

/* Leaves the outputs floating, since standby may be next. */
static int hd493xx_start(struct hd493xx *priv)
{
	bool whole, calibrate;
	int ret;

	ret = hd493xx_pm_get(priv);
	if (ret)
		return ret;

	/* With both the lock and the reference held, the state cannot move. */
	if (priv->state == HD493XX_STATE_RUN && !priv->uncalibrated)
		return 0;

	whole = priv->state < HD493XX_STATE_STANDBY;
	calibrate = whole || priv->uncalibrated;

	hd493xx_blanking_watch(priv, true);

	if (calibrate)
		ret = hd493xx_calibrate(priv, whole);
	else
		ret = hd493xx_source_start(priv) ?: hd493xx_update_wake(priv);
	if (ret)
		return hd493xx_abort(priv, ret);

	hd493xx_update_done(priv, calibrate);
	hd493xx_blanking_count_frames(priv);
	if (priv->repeat_owed)
		hd493xx_blanking_at_end(priv, &priv->repeat_work);

	return 0;
}

static int hd493xx_convert(struct hd493xx *priv)
{
	int ret;

	ret = hd493xx_start(priv);
	if (ret)
		return ret;

	gpiod_set_value_cansleep(priv->enable_gpio, 1);

	return 0;
}

/* Standby is for waking quickly, so a sleeping chip is calibrated first. */
static int hd493xx_standby(struct hd493xx *priv)
{
	int ret;

	if (priv->state < HD493XX_STATE_STANDBY) {
		ret = hd493xx_start(priv);
		if (ret)
			return ret;
	}

	ret = hd493xx_stop(priv, HD493XX_STBY, HD493XX_STATE_STANDBY);
	if (ret)
		return hd493xx_abort(priv, ret);

	return 0;
}

/* Puts the chip to sleep now, and leaves the mode as it is. */
int hd493xx_sleep(struct hd493xx *priv)
{
	int ret;

	lockdep_assert_held(&priv->lock);

	/* Runtime suspend may bring this about at any time, but not undo it. */
	if (READ_ONCE(priv->state) == HD493XX_STATE_SLEEP)
		return 0;

	ret = hd493xx_pm_get(priv);
	if (ret)
		return ret;

	/* Runtime suspend would try again, but system sleep holds it off. */
	ret = hd493xx_stop(priv, HD493XX_SLP, HD493XX_STATE_SLEEP);
	if (ret)
		return hd493xx_abort(priv, ret);

	hd493xx_pm_put(priv, false);

	return 0;
}

/*
 * Puts to sleep a chip that may never have been set up. One that clocks a CCD
 * stays powered from here on, so it gets the board's timing first.
 */
int hd493xx_park(struct hd493xx *priv)
{
	int ret;

	if (!priv->chip.map->clock_ccd)
		return hd493xx_sleep(priv);

	ret = hd493xx_pm_get(priv);
	if (ret)
		return ret;

	/* The reset undoes a sleep word that runtime resume has sent. */
	hd493xx_doubt(priv);
	ret = hd493xx_clock_ccd(priv);

	return ret ? hd493xx_abort(priv, ret) : hd493xx_sleep(priv);
}

/**
 * hd493xx_set_mode() - Say what the chip should be doing, and bring it there
 * @priv: The chip
 * @mode: The mode, which may be the present one
 *
 * Return: 0, or an error, and then the old mode stands and the chip sleeps.
 */
int hd493xx_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode)
{
	int ret;

	lockdep_assert_held(&priv->lock);

	if (priv->gone)
		return -ENODEV;

	/* A receiver that resumes before the chip has its start put off. */
	if (priv->suspended)
		ret = 0;
	else if (mode == HD493XX_MODE_RUN)
		ret = hd493xx_convert(priv);
	else if (mode == HD493XX_MODE_STANDBY)
		ret = hd493xx_standby(priv);
	else
		ret = hd493xx_sleep(priv);

	if (!ret)
		priv->mode = mode;

	return ret;
}

/* The stream has stopped: standby now, and sleep unless it soon restarts. */
void hd493xx_idle(struct hd493xx *priv)
{
	lockdep_assert_held(&priv->lock);

	priv->mode = HD493XX_MODE_SLEEP;

	if (priv->holds_pm && !hd493xx_standby(priv))
		hd493xx_pm_put(priv, true);
}
