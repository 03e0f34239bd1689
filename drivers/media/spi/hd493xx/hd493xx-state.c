// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the state machine, runtime PM and system sleep
 *
 * Each entry point records what it wants and calls hd493xx_reconcile().
 */

#include <linux/pm_runtime.h>

#include "hd493xx.h"

#define HD493XX_AUTOSUSPEND_MS	1000
#define HD493XX_RETRY_MS	200
#define HD493XX_RETRIES		3

static void hd493xx_set_state(struct hd493xx *priv, enum hd493xx_chip_state chip,
			      enum hd493xx_need need)
{
	guard(mutex)(&priv->bus.lock);

	WRITE_ONCE(priv->state.chip, chip);
	WRITE_ONCE(priv->state.need, need);
	if (need)
		hd493xx_update_uncalibrated(&priv->update);
}

static void hd493xx_add_need(struct hd493xx *priv, enum hd493xx_need need)
{
	guard(mutex)(&priv->bus.lock);

	WRITE_ONCE(priv->state.need, max(priv->state.need, need));
	hd493xx_update_uncalibrated(&priv->update);
}

/* What a chip needs that has slept, or has another clock, but has kept its supply. */
static enum hd493xx_need hd493xx_need_to_wake(struct hd493xx *priv)
{
	return priv->chip.map->resets_once && priv->supply.regulators[HD493XX_VDD] ?
	       HD493XX_NEED_REPEAT : HD493XX_NEED_WHOLE;
}

static void hd493xx_mark_unknown(struct hd493xx *priv)
{
	hd493xx_bus_forget(&priv->bus);
	hd493xx_set_state(priv, HD493XX_STATE_UNKNOWN, HD493XX_NEED_WHOLE);
}

/* The chip runs, and takes changes word by word. */
static bool hd493xx_is_live(struct hd493xx *priv)
{
	return READ_ONCE(priv->state.chip) == HD493XX_STATE_RUN &&
	       priv->state.need <= HD493XX_NEED_NEXT_FRAME;
}

/* The chip makes a CCD's pulses, and lacks some of the board's timing. */
static bool hd493xx_lacks_table(struct hd493xx *priv)
{
	return priv->chip.map->clock_ccd && !priv->state.clocks_ccd;
}

static void hd493xx_power_off(struct hd493xx *priv)
{
	hd493xx_supply_off(&priv->supply);
	hd493xx_bus_forget(&priv->bus);
	priv->state.clocks_ccd = false;
}

/* Puts a powered chip to sleep. One that clocks a CCD needs its table even so. */
static int hd493xx_park(struct hd493xx *priv)
{
	int ret = 0;

	if (hd493xx_lacks_table(priv)) {
		ret = hd493xx_clock_ccd(&priv->calibration);
		priv->state.clocks_ccd = !ret;
	}

	ret = ret ?: hd493xx_update_stop(&priv->update, HD493XX_SLP);
	if (ret)
		hd493xx_mark_unknown(priv);
	else if (priv->state.chip != HD493XX_STATE_SLEEP)
		hd493xx_set_state(priv, HD493XX_STATE_SLEEP,
				  max(priv->state.need, hd493xx_need_to_wake(priv)));

	return ret;
}

/* After an error. For a CCD, stopped pulses are safer than those of half a table. */
static void hd493xx_recover(struct hd493xx *priv)
{
	hd493xx_mark_unknown(priv);
	if (!hd493xx_park(priv) || !hd493xx_lacks_table(priv))
		return;

	/* The board may be unable to switch the power. */
	gpiod_set_value_cansleep(priv->supply.reset_gpio, 1);
	hd493xx_power_off(priv);
}

static void hd493xx_quiesce(struct hd493xx *priv)
{
	gpiod_set_value_cansleep(priv->supply.enable_gpio, 0);
	hd493xx_blanking_watch(&priv->blanking, false);
	hd493xx_update_cancel(&priv->update);
	hd493xx_supply_release_rate(&priv->supply);
}

/* The clock may have changed while the chip was not running. */
static int hd493xx_follow_clock(struct hd493xx *priv)
{
	unsigned long hz = hd493xx_supply_hold_rate(&priv->supply);
	int ret;

	if (hz == priv->chip.board.clock_hz)
		return 0;

	ret = hd493xx_update_refit(&priv->update, &priv->chip, hz);
	if (ret)
		return ret;

	hd493xx_add_need(priv, hd493xx_need_to_wake(priv));
	schedule_work(&priv->clock_work);

	return 0;
}

/* Leaves the outputs as they are, since standby may be next. */
static int hd493xx_start(struct hd493xx *priv)
{
	enum hd493xx_need need;
	int ret;

	hd493xx_update_cancel(&priv->update);
	ret = hd493xx_follow_clock(priv);
	if (ret)
		return ret;

	need = priv->state.need;
	hd493xx_blanking_watch(&priv->blanking, true);

	if (need > HD493XX_NEED_NEXT_FRAME)
		ret = hd493xx_calibrate(&priv->calibration, need,
					need == HD493XX_NEED_WHOLE ||
					priv->state.chip < HD493XX_STATE_STANDBY);
	else
		ret = hd493xx_ccd_start(&priv->ccd) ?:
		      hd493xx_update_wake(&priv->update) ?: (int)need;
	if (need == HD493XX_NEED_WHOLE)
		priv->state.clocks_ccd = priv->calibration.seq.clocks_ccd;
	if (ret < 0)
		return ret;

	hd493xx_set_state(priv, HD493XX_STATE_RUN, ret);
	hd493xx_update_started(&priv->update, ret == HD493XX_NEED_NONE);
	hd493xx_blanking_count_frames(&priv->blanking);

	return 0;
}

/* For a chip that is powered, and whose runtime PM reference is held. */
static int hd493xx_move(struct hd493xx *priv, enum hd493xx_operating_mode want)
{
	bool was_running = priv->state.chip == HD493XX_STATE_RUN;
	int ret;

	switch (want) {
	case HD493XX_MODE_RUN:
		ret = hd493xx_start(priv);
		if (ret || was_running)
			return ret;

		gpiod_set_value_cansleep(priv->supply.enable_gpio, 1);
		priv->state.running_since = ktime_get();
		return 0;

	case HD493XX_MODE_STANDBY:
		/* Standby is for waking quickly, so calibrate on the way there. */
		ret = priv->state.chip < HD493XX_STATE_STANDBY ? hd493xx_start(priv) : 0;
		if (ret)
			return ret;

		hd493xx_quiesce(priv);
		if (priv->state.idle == HD493XX_IDLE_RUN &&
		    priv->state.chip >= HD493XX_STATE_IDLE) {
			hd493xx_set_state(priv, HD493XX_STATE_IDLE, priv->state.need);
			break;
		}

		ret = hd493xx_update_stop(&priv->update, HD493XX_STBY);
		if (!ret)
			hd493xx_set_state(priv, HD493XX_STATE_STANDBY, priv->state.need);
		break;

	default:
		hd493xx_quiesce(priv);
		ret = hd493xx_park(priv);
	}

	hd493xx_ccd_stop(&priv->ccd);

	return ret;
}

/* The driver holds one reference at most. */
static int hd493xx_pm_get(struct hd493xx *priv)
{
	int ret;

	if (priv->state.holds_pm)
		return 0;

	WRITE_ONCE(priv->state.holds_pm, true);
	ret = pm_runtime_resume_and_get(priv->dev);
	if (ret)
		WRITE_ONCE(priv->state.holds_pm, false);

	return ret;
}

/* Brings the chip to what is wanted. After a move that fails, it sleeps. */
static int hd493xx_reconcile(struct hd493xx *priv, enum hd493xx_operating_mode want)
{
	struct hd493xx_state *state = &priv->state;
	int ret;

	lockdep_assert_held(&priv->lock);

	/* If a receiver resumes before the chip, the chip's resume starts it. */
	if (state->life != HD493XX_BOUND)
		return state->life == HD493XX_GONE ? -ENODEV : 0;

	if (want == HD493XX_MODE_RUN && hd493xx_is_live(priv))
		return hd493xx_update_send(&priv->update);

	/* Runtime suspend can put the chip to sleep at any time, but never wakes it. */
	if (want == HD493XX_MODE_SLEEP && READ_ONCE(state->chip) == HD493XX_STATE_SLEEP)
		return 0;

	ret = hd493xx_pm_get(priv);
	state->error = ret;
	if (ret)
		return ret;

	ret = hd493xx_supply_on(&priv->supply);
	if (atomic_xchg(&priv->supply.vdd_dropped, 0))
		hd493xx_add_need(priv, HD493XX_NEED_WHOLE);

	ret = ret ?: hd493xx_move(priv, want);
	state->error = ret;
	if (ret && priv->supply.on) {
		hd493xx_quiesce(priv);
		hd493xx_recover(priv);
		hd493xx_ccd_stop(&priv->ccd);
	}

	if (ret || want == HD493XX_MODE_SLEEP) {
		WRITE_ONCE(state->holds_pm, false);
		pm_runtime_put_sync_suspend(priv->dev);
	}

	return ret;
}

/* For a change with no caller to return an error to: retry, then send an event. */
static int hd493xx_reconcile_or_retry(struct hd493xx *priv, unsigned int retries)
{
	static const struct v4l2_event eos = { .type = V4L2_EVENT_EOS };
	int ret = hd493xx_reconcile(priv, priv->state.mode);

	priv->state.retries = 0;
	if (!ret || priv->state.mode == HD493XX_MODE_SLEEP)
		return ret;

	if (retries) {
		priv->state.retries = retries;
		mod_delayed_work(system_freezable_wq, &priv->state.retry_work,
				 msecs_to_jiffies(HD493XX_RETRY_MS));
	} else {
		dev_err(priv->dev, "failed to start the chip again: %pe\n", ERR_PTR(ret));
		hd493xx_node_send_event(&priv->node, &eos);
	}

	return ret;
}

static void hd493xx_retry_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, state.retry_work.work);

	guard(mutex)(&priv->lock);

	/* The user may have started or stopped the chip meanwhile. */
	if (priv->state.retries && priv->state.mode != HD493XX_MODE_SLEEP && !priv->state.holds_pm)
		hd493xx_reconcile_or_retry(priv, priv->state.retries - 1);
	else
		priv->state.retries = 0;
}

static void hd493xx_frame_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, state.frame_work);

	guard(mutex)(&priv->lock);

	if (hd493xx_is_live(priv) && priv->state.need == HD493XX_NEED_NEXT_FRAME) {
		hd493xx_add_need(priv, HD493XX_NEED_THIS_FRAME);
		hd493xx_reconcile_or_retry(priv, HD493XX_RETRIES);
	}
}

/* A neighbour on the same rail has powered the chip, which wakes with no settings. */
static void hd493xx_supply_came_up(struct hd493xx_supply *supply)
{
	struct hd493xx *priv = container_of(supply, struct hd493xx, supply);

	guard(mutex)(&priv->lock);

	if (priv->state.life == HD493XX_BOUND && !READ_ONCE(supply->on)) {
		hd493xx_mark_unknown(priv);
		hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	}
}

static void hd493xx_blanking_began(struct hd493xx_watcher *watcher)
{
	struct hd493xx *priv = container_of(watcher, struct hd493xx, blanking.watcher);

	hd493xx_update_in_blanking(&priv->update);
}

static void hd493xx_blanking_ended(struct hd493xx_watcher *watcher, u32 frame)
{
	struct hd493xx *priv = container_of(watcher, struct hd493xx, blanking.watcher);
	const struct v4l2_event event = {
		.type = V4L2_EVENT_FRAME_SYNC,
		.u.frame_sync.frame_sequence = frame,
	};

	if (READ_ONCE(priv->state.need) == HD493XX_NEED_NEXT_FRAME)
		queue_work(system_highpri_wq, &priv->state.frame_work);

	hd493xx_node_send_event(&priv->node, &event);
}

/* After an error the old mode is kept. */
int hd493xx_state_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode)
{
	int ret = hd493xx_reconcile(priv, mode);

	if (!ret)
		priv->state.mode = mode;

	return ret;
}

/* A control never wakes a chip, but it repairs one that should be running. */
static int hd493xx_control_changed(struct hd493xx *priv)
{
	if (priv->state.mode == HD493XX_MODE_RUN)
		return hd493xx_reconcile(priv, HD493XX_MODE_RUN);

	return priv->state.life == HD493XX_GONE ? -ENODEV : 0;
}

/* After an error the old settings are kept. */
int hd493xx_state_set_settings(struct hd493xx *priv, const struct hd493xx_settings *new)
{
	struct hd493xx_settings old = priv->update.settings;
	int ret;

	if (new->val[HD493XX_LOW_POWER] != old.val[HD493XX_LOW_POWER])
		hd493xx_add_need(priv, HD493XX_NEED_REPEAT);

	hd493xx_update_store(&priv->update, new, hd493xx_is_live(priv));
	ret = hd493xx_control_changed(priv);
	if (ret)
		hd493xx_update_store(&priv->update, &old, hd493xx_is_live(priv));

	return ret;
}

int hd493xx_state_calibrate(struct hd493xx *priv)
{
	hd493xx_add_need(priv, HD493XX_NEED_REPEAT);

	return hd493xx_control_changed(priv);
}

int hd493xx_state_reset(struct hd493xx *priv)
{
	enum hd493xx_operating_mode mode = priv->state.mode;

	if (mode == HD493XX_MODE_SLEEP) {
		hd493xx_add_need(priv, HD493XX_NEED_WHOLE);
		return hd493xx_control_changed(priv);
	}

	if (!priv->standalone)
		return -EBUSY;

	hd493xx_mark_unknown(priv);

	return hd493xx_reconcile(priv, mode);
}

/* The chip rests as idle_mode says. With Sleep, it does so in standby until autosuspend. */
void hd493xx_state_rest(struct hd493xx *priv)
{
	priv->state.mode = HD493XX_MODE_SLEEP;

	if (!priv->state.holds_pm || hd493xx_reconcile(priv, HD493XX_MODE_STANDBY) ||
	    priv->state.idle != HD493XX_IDLE_SLEEP)
		return;

	WRITE_ONCE(priv->state.holds_pm, false);
	pm_runtime_mark_last_busy(priv->dev);
	pm_runtime_put_autosuspend(priv->dev);
}

/* A calibration needs the CCD's pulses, so a chip is never woken to rest. */
int hd493xx_state_set_idle(struct hd493xx *priv, enum hd493xx_idle_mode idle)
{
	if (priv->state.life == HD493XX_GONE)
		return -ENODEV;

	priv->state.idle = idle;
	if (priv->state.mode != HD493XX_MODE_RUN)
		hd493xx_state_rest(priv);

	return 0;
}

/* The chip should be running, but after a failure it is not, or lacks a word. */
bool hd493xx_state_needs_repair(struct hd493xx *priv)
{
	return priv->state.mode == HD493XX_MODE_RUN &&
	       (!hd493xx_is_live(priv) ||
		READ_ONCE(priv->bus.known) != BIT(priv->chip.map->num_regs) - 1);
}

static struct hd493xx *dev_to_hd493xx(struct device *dev)
{
	return to_hd493xx(dev_get_drvdata(dev));
}

/*
 * A move powers the chip itself: the PM core would answer each later resume with
 * the error of one that had failed. So this is left with the resumes that no move
 * follows, as when the user forbids runtime suspend.
 */
static int hd493xx_runtime_resume(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);

	if (READ_ONCE(priv->state.holds_pm) || READ_ONCE(priv->state.life) != HD493XX_BOUND)
		return 0;

	if (!hd493xx_supply_on(&priv->supply) && hd493xx_park(priv))
		hd493xx_recover(priv);

	return 0;
}

static int hd493xx_runtime_suspend(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);

	/* A failure is logged, and is no reason to keep the power on. */
	if (priv->supply.on)
		hd493xx_park(priv);
	hd493xx_add_need(priv, hd493xx_need_to_wake(priv));

	/* A CCD can be harmed when its clocks stop while it is under bias. */
	if (!priv->state.clocks_ccd)
		hd493xx_power_off(priv);

	return 0;
}

/* The PM core holds off runtime suspend from here until after the resume. */
static int hd493xx_suspend(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);
	int ret;

	guard(mutex)(&priv->lock);

	ret = hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	if (ret) {
		/* The system stays up, and no resume callback follows. */
		hd493xx_reconcile_or_retry(priv, HD493XX_RETRIES);
		return ret;
	}

	WRITE_ONCE(priv->state.life, HD493XX_SUSPENDED);
	hd493xx_power_off(priv);

	return 0;
}

/*
 * A sensor may leave the restart of its stream to the receiver. But most
 * parallel receivers have no sleep callbacks or resume before the chip, and a
 * standalone chip has no receiver.
 */
static int hd493xx_resume(struct device *dev)
{
	struct hd493xx *priv = dev_to_hd493xx(dev);
	int ret;

	guard(mutex)(&priv->lock);

	/* The platform may have cut a supply that the driver does not know. */
	hd493xx_mark_unknown(priv);
	WRITE_ONCE(priv->state.life, HD493XX_BOUND);
	ret = hd493xx_reconcile_or_retry(priv, HD493XX_RETRIES);

	/* Spare the CCD a second reset if a receiver restarts before autosuspend. */
	if (!ret && !priv->standalone && !priv->state.holds_pm && priv->state.clocks_ccd) {
		hd493xx_set_state(priv, HD493XX_STATE_SLEEP, HD493XX_NEED_REPEAT);
		pm_runtime_mark_last_busy(priv->dev);
	}

	return ret;
}

const struct dev_pm_ops hd493xx_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(hd493xx_suspend, hd493xx_resume)
	RUNTIME_PM_OPS(hd493xx_runtime_suspend, hd493xx_runtime_resume, NULL)
};

/* Leaves the chip asleep and unpowered. Later calls fail with -ENODEV. */
void hd493xx_state_teardown(struct hd493xx *priv)
{
	mutex_lock(&priv->lock);
	hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	priv->state.mode = HD493XX_MODE_SLEEP;
	WRITE_ONCE(priv->state.life, HD493XX_GONE);
	mutex_unlock(&priv->lock);

	cancel_work_sync(&priv->state.frame_work);
	cancel_delayed_work_sync(&priv->state.retry_work);

	pm_runtime_disable(priv->dev);
	pm_runtime_dont_use_autosuspend(priv->dev);
	hd493xx_power_off(priv);
	pm_runtime_set_suspended(priv->dev);

	hd493xx_update_cleanup(&priv->update);
}

/* Starts a standalone chip, and puts any other to sleep. Tear down on error too. */
int hd493xx_state_init(struct hd493xx *priv)
{
	priv->state.mode = HD493XX_MODE_SLEEP;
	priv->state.need = HD493XX_NEED_WHOLE;
	INIT_DELAYED_WORK(&priv->state.retry_work, hd493xx_retry_work);
	INIT_WORK(&priv->state.frame_work, hd493xx_frame_work);
	priv->blanking.watcher.began = hd493xx_blanking_began;
	priv->blanking.watcher.ended = hd493xx_blanking_ended;

	if (!priv->standalone) {
		pm_runtime_set_autosuspend_delay(priv->dev, HD493XX_AUTOSUSPEND_MS);
		pm_runtime_use_autosuspend(priv->dev);
	}
	pm_runtime_enable(priv->dev);

	guard(mutex)(&priv->lock);

	WRITE_ONCE(priv->supply.came_up, hd493xx_supply_came_up);

	return hd493xx_state_set_mode(priv, priv->standalone ? HD493XX_MODE_RUN :
							       HD493XX_MODE_SLEEP);
}
