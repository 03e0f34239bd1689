// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the clock and supplies, runtime PM and system sleep
 *
 * Runtime resume only brings power. It cannot calibrate, because the CCD's
 * pulses do not run yet; the start that follows does that.
 */

#include <linux/clk.h>
#include <linux/pm_runtime.h>
#include <linux/regulator/consumer.h>

#include "hd493xx.h"

#define HD493XX_AUTOSUSPEND_MS	1000

static struct hd493xx *dev_to_hd493xx(struct device *dev)
{
	return to_hd493xx(dev_get_drvdata(dev));
}

static void hd493xx_disable_supplies(struct hd493xx *priv, unsigned int count)
{
	while (count--)
		if (priv->supplies[count])
			regulator_disable(priv->supplies[count]);
}

static int hd493xx_enable_resources(struct hd493xx *priv)
{
	unsigned int i;
	int ret;

	for (i = 0; i < HD493XX_NUM_SUPPLIES; i++) {
		ret = priv->supplies[i] ? regulator_enable(priv->supplies[i]) : 0;
		if (ret) {
			dev_err(priv->dev, "%s-supply: failed to enable: %pe\n",
				hd493xx_supply_names[i], ERR_PTR(ret));
			goto err_disable_supplies;
		}
	}

	ret = clk_prepare_enable(priv->clk);
	if (ret) {
		dev_err(priv->dev, "clocks: failed to enable: %pe\n",
			ERR_PTR(ret));
		goto err_disable_supplies;
	}

	return 0;

err_disable_supplies:
	hd493xx_disable_supplies(priv, i);
	return ret;
}

static int hd493xx_power_on(struct hd493xx *priv)
{
	int ret = 0;

	mutex_lock(&priv->bus_lock);
	if (!priv->powered)
		ret = hd493xx_enable_resources(priv);
	priv->powered = !ret;
	mutex_unlock(&priv->bus_lock);

	return ret;
}

static void hd493xx_power_off(struct hd493xx *priv)
{
	mutex_lock(&priv->bus_lock);
	if (priv->powered) {
		clk_disable_unprepare(priv->clk);
		hd493xx_disable_supplies(priv, HD493XX_NUM_SUPPLIES);
	}
	priv->powered = false;
	hd493xx_bus_forget(priv);
	mutex_unlock(&priv->bus_lock);
}

/* Powers the chip and keeps it so. The driver holds one reference at most. */
int hd493xx_pm_get(struct hd493xx *priv)
{
	int ret;

	lockdep_assert_held(&priv->lock);

	if (priv->holds_pm)
		return 0;

	/*
	 * After a failed resume, whoever asked for it, the PM core refuses the
	 * next until the error is cleared. At other times this does nothing.
	 */
	pm_runtime_set_suspended(priv->dev);

	WRITE_ONCE(priv->holds_pm, true);

	if (IS_ENABLED(CONFIG_PM))
		ret = pm_runtime_resume_and_get(priv->dev);
	else
		ret = hd493xx_power_on(priv);
	if (ret) {
		WRITE_ONCE(priv->holds_pm, false);
		pm_runtime_set_suspended(priv->dev);
	}

	return ret;
}

/* Lets the chip suspend: at once, or after the autosuspend delay. */
void hd493xx_pm_put(struct hd493xx *priv, bool linger)
{
	lockdep_assert_held(&priv->lock);

	WRITE_ONCE(priv->holds_pm, false);

	if (linger) {
		pm_runtime_mark_last_busy(priv->dev);
		pm_runtime_put_autosuspend(priv->dev);
	} else {
		pm_runtime_put_sync_suspend(priv->dev);
	}
}

static int hd493xx_runtime_resume(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);
	int ret;

	ret = hd493xx_power_on(priv);
	if (ret || READ_ONCE(priv->holds_pm))
		return ret;

	/* No start follows: the user has forbidden runtime suspend, say. */
	mutex_lock(&priv->bus_lock);
	hd493xx_send_sleep_word(priv);
	mutex_unlock(&priv->bus_lock);

	return 0;
}

static int hd493xx_runtime_suspend(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);

	/* A failure is logged, and is no reason to keep the power on. */
	mutex_lock(&priv->bus_lock);
	hd493xx_send_sleep_word(priv);
	mutex_unlock(&priv->bus_lock);

	/* A CCD can be harmed when its clocks stop while it is under bias. */
	if (!priv->chip.map->clock_ccd)
		hd493xx_power_off(priv);

	return 0;
}

static int hd493xx_suspend(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);
	int ret;

	mutex_lock(&priv->lock);

	ret = hd493xx_sleep(priv) ?: pm_runtime_force_suspend(dev);
	if (ret) {
		/* The system stays up, and no resume callback follows. */
		hd493xx_controls_result(priv, hd493xx_set_mode(priv, priv->mode));
	} else {
		hd493xx_power_off(priv);
		priv->suspended = true;
	}

	mutex_unlock(&priv->lock);

	return ret;
}

static int hd493xx_resume(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);
	int ret;

	mutex_lock(&priv->lock);

	/* The platform may have cut a supply that the driver does not know. */
	mutex_lock(&priv->bus_lock);
	priv->state = HD493XX_STATE_UNKNOWN;
	mutex_unlock(&priv->bus_lock);

	priv->suspended = false;
	ret = pm_runtime_force_resume(dev);
	if (!ret && priv->mode == HD493XX_MODE_SLEEP)
		ret = hd493xx_park(priv);
	else if (!ret)
		ret = hd493xx_set_mode(priv, priv->mode);
	hd493xx_controls_result(priv, ret);

	mutex_unlock(&priv->lock);

	return ret;
}

const struct dev_pm_ops hd493xx_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(hd493xx_suspend, hd493xx_resume)
	RUNTIME_PM_OPS(hd493xx_runtime_suspend, hd493xx_runtime_resume, NULL)
};

void hd493xx_pm_init(struct hd493xx *priv)
{
	priv->mode = HD493XX_MODE_SLEEP;

	if (!priv->standalone) {
		pm_runtime_set_autosuspend_delay(priv->dev,
						 HD493XX_AUTOSUSPEND_MS);
		pm_runtime_use_autosuspend(priv->dev);
	}

	pm_runtime_enable(priv->dev);
}

/* Leaves the chip asleep and unpowered, and refuses all that follows. */
void hd493xx_pm_cleanup(struct hd493xx *priv)
{
	mutex_lock(&priv->lock);
	hd493xx_sleep(priv);
	priv->gone = true;
	mutex_unlock(&priv->lock);

	pm_runtime_disable(priv->dev);
	pm_runtime_dont_use_autosuspend(priv->dev);
	hd493xx_power_off(priv);
	pm_runtime_set_suspended(priv->dev);
}
