// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the state machine, runtime PM and system sleep
 *
 * Each entry point passes the mode that it wants to hd493xx_reconcile(). A change
 * of the chip's state is called a move.
 */

#include <linux/pm_runtime.h>
#include <linux/regulator/consumer.h>

#include "hd493xx.h"

#define HD493XX_AUTOSUSPEND_MS	1000
#define HD493XX_RETRY_MS	200
#define HD493XX_RETRIES		3

#define HD493XX_VDD_DROPS	(REGULATOR_EVENT_DISABLE | REGULATOR_EVENT_UNDER_VOLTAGE | \
				 REGULATOR_EVENT_REGULATION_OUT | REGULATOR_EVENT_FAIL)

static void hd493xx_mark_unknown(struct hd493xx *priv)
{
	hd493xx_update_forget(priv);
	hd493xx_calibrate_request(priv, HD493XX_SEQ_WHOLE);
	WRITE_ONCE(priv->state.chip, HD493XX_STATE_UNKNOWN);
}

/* The chip runs, and takes changes word by word. */
static bool hd493xx_is_live(struct hd493xx *priv)
{
	return READ_ONCE(priv->state.chip) == HD493XX_STATE_RUN &&
	       !atomic_read(&priv->calibration.due) && !READ_ONCE(priv->state.lost);
}

/* After a brown-out, vdd may still be low. What is sent until the timer ends does not count. */
static bool hd493xx_vdd_recovers(struct hd493xx *priv)
{
	return READ_ONCE(priv->state.lost) && timer_pending(&priv->state.restore_work.timer);
}

/* The chip makes a CCD's pulses, and lacks some of the board's timing. */
static bool hd493xx_lacks_table(struct hd493xx *priv)
{
	return priv->chip.map->clock_ccd && !priv->calibration.seq.clocks_ccd;
}

static void hd493xx_power_off(struct hd493xx *priv)
{
	hd493xx_supply_off(&priv->supply);
	hd493xx_update_forget(priv);
	priv->calibration.seq.clocks_ccd = false;
}

/* Puts a powered chip to sleep. One that clocks a CCD needs its table even so. */
static int hd493xx_park(struct hd493xx *priv)
{
	int ret = 0;

	if (hd493xx_lacks_table(priv))
		ret = hd493xx_clock_ccd(priv);
	if (!ret)
		ret = hd493xx_update_stop(priv, HD493XX_SLP);
	if (ret) {
		hd493xx_mark_unknown(priv);
		return ret;
	}

	hd493xx_calibrate_restart(priv);
	WRITE_ONCE(priv->state.chip, HD493XX_STATE_SLEEP);

	return 0;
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
	hd493xx_update_cancel(priv);
}

/* Gets the chip running, but leaves OEB alone: it may be on its way to standby. */
static int hd493xx_start(struct hd493xx *priv)
{
	int ret;

	hd493xx_update_cancel(priv);
	hd493xx_blanking_watch(&priv->blanking, true);

	if (atomic_read(&priv->calibration.due)) {
		ret = hd493xx_calibrate(priv, priv->state.chip < HD493XX_STATE_STANDBY);
	} else {
		ret = hd493xx_ccd_start(&priv->ccd);
		if (!ret)
			ret = hd493xx_update_wake(priv);
	}
	if (ret)
		return ret;

	WRITE_ONCE(priv->state.chip, HD493XX_STATE_RUN);
	hd493xx_update_started(priv);
	WRITE_ONCE(priv->blanking.counting, true);

	return 0;
}

static int hd493xx_move_to_run(struct hd493xx *priv)
{
	bool was_running = priv->state.chip == HD493XX_STATE_RUN;
	int ret;

	ret = hd493xx_start(priv);
	if (ret || was_running)
		return ret;

	gpiod_set_value_cansleep(priv->supply.enable_gpio, 1);
	priv->state.running_since = ktime_get();

	return 0;
}

static int hd493xx_move_to_standby(struct hd493xx *priv)
{
	struct hd493xx_state *state = &priv->state;
	int ret;

	/* Standby is for waking quickly, so calibrate on the way there. */
	if (state->chip < HD493XX_STATE_STANDBY) {
		ret = hd493xx_start(priv);
		if (ret)
			return ret;
	}

	hd493xx_quiesce(priv);
	if (state->idle == HD493XX_IDLE_RUN && state->chip >= HD493XX_STATE_IDLE) {
		WRITE_ONCE(state->chip, HD493XX_STATE_IDLE);
		return 0;
	}

	WRITE_ONCE(state->chip, HD493XX_STATE_STANDBY);

	return hd493xx_update_stop(priv, HD493XX_STBY);
}

/* The runtime PM reference is held. After a move that fails, the chip sleeps. */
static int hd493xx_move(struct hd493xx *priv, enum hd493xx_operating_mode want)
{
	int ret;

	if (READ_ONCE(priv->state.lost)) {
		WRITE_ONCE(priv->state.lost, hd493xx_vdd_recovers(priv));
		hd493xx_mark_unknown(priv);
		priv->calibration.seq.clocks_ccd = false;
		/* Such a chip must get no OBP before its reset. The sequence starts it again. */
		if (priv->chip.map->resets_once)
			hd493xx_ccd_stop(&priv->ccd);
	}

	ret = hd493xx_supply_on(&priv->supply);
	if (ret)
		return ret;

	if (want == HD493XX_MODE_RUN) {
		ret = hd493xx_move_to_run(priv);
	} else if (want == HD493XX_MODE_STANDBY) {
		ret = hd493xx_move_to_standby(priv);
	} else {
		hd493xx_quiesce(priv);
		ret = hd493xx_park(priv);
	}

	if (ret) {
		hd493xx_quiesce(priv);
		hd493xx_recover(priv);
	}

	if (ret || want != HD493XX_MODE_RUN)
		hd493xx_ccd_stop(&priv->ccd);

	return ret;
}

/* Brings the chip to what is wanted. */
static int hd493xx_reconcile(struct hd493xx *priv, enum hd493xx_operating_mode want)
{
	struct hd493xx_state *state = &priv->state;
	int ret = 0;

	lockdep_assert_held(&priv->lock);

	/* If a receiver resumes before the chip, the chip's resume starts it. */
	if (state->life != HD493XX_BOUND)
		return 0;

	if (want == HD493XX_MODE_RUN && hd493xx_is_live(priv))
		return hd493xx_update_send(priv);

	/* Runtime suspend can put the chip to sleep at any time, but never wakes it. */
	if (want == HD493XX_MODE_SLEEP && READ_ONCE(state->chip) == HD493XX_STATE_SLEEP &&
	    !READ_ONCE(state->lost))
		return 0;

	/* The driver has one reference at most. After an error it is dropped below. */
	if (!state->holds_pm) {
		WRITE_ONCE(state->holds_pm, true);
		ret = pm_runtime_get_sync(priv->dev);
	}

	if (ret >= 0)
		ret = hd493xx_move(priv, want);

	state->error = ret;
	if (!ret)
		state->retries = 0;

	if (ret || want == HD493XX_MODE_SLEEP) {
		WRITE_ONCE(state->holds_pm, false);
		pm_runtime_put_sync_suspend(priv->dev);
	}

	return ret;
}

/* For a move with no caller to return an error to: retry, then send an event. */
static int hd493xx_restore(struct hd493xx *priv)
{
	static const struct v4l2_event eos = { .type = V4L2_EVENT_EOS };
	struct hd493xx_state *state = &priv->state;
	int ret;

	ret = hd493xx_reconcile(priv, state->mode);
	if (priv->blanking.line)
		schedule_work(&priv->report_work);
	if (!ret || state->mode == HD493XX_MODE_SLEEP)
		return ret;

	if (state->retries++ < HD493XX_RETRIES) {
		mod_delayed_work(system_freezable_wq, &state->restore_work,
				 msecs_to_jiffies(HD493XX_RETRY_MS));
	} else {
		state->retries = 0;
		dev_err(priv->dev, "failed to start the chip again: %pe\n", ERR_PTR(ret));
		hd493xx_node_send_event(priv, &eos);
	}

	return ret;
}

static void hd493xx_restore_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, state.restore_work.work);
	struct hd493xx_state *state = &priv->state;

	guard(mutex)(&priv->lock);

	/* The user may have started or stopped the chip meanwhile. */
	if (READ_ONCE(state->lost) || (state->retries && state->mode != HD493XX_MODE_SLEEP))
		hd493xx_restore(priv);
}

/* The regulator may be locked here, so nothing can be switched. */
static int hd493xx_vdd_changed(struct notifier_block *notifier, unsigned long event, void *data)
{
	struct hd493xx *priv = container_of(notifier, struct hd493xx, state.vdd_notifier);
	bool on = READ_ONCE(priv->supply.on);
	struct hd493xx_state *state = &priv->state;

	if (event & HD493XX_VDD_DROPS)
		hd493xx_calibrate_request(priv, HD493XX_SEQ_WHOLE);

	if (on && event & HD493XX_VDD_DROPS) {
		/* A brown-out. Each report of it gives the rail more time to recover. */
		mod_delayed_work(system_freezable_wq, &state->restore_work,
				 msecs_to_jiffies(HD493XX_RETRY_MS));
		WRITE_ONCE(state->lost, true);
	} else if (!on && event & REGULATOR_EVENT_ENABLE) {
		/* A neighbour on the same rail has powered the chip. */
		WRITE_ONCE(state->lost, true);
		mod_delayed_work(system_freezable_wq, &state->restore_work, 0);
	} else if (event & REGULATOR_EVENT_DISABLE) {
		/* Leave a rail that is off again alone, or two chips would take turns for ever. */
		WRITE_ONCE(state->lost, false);
	}

	return NOTIFY_OK;
}

/* The frame after this one may be minutes away, so the calibration does not wait for it. */
static void hd493xx_frame_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, state.frame_work);

	guard(mutex)(&priv->lock);

	if (!hd493xx_is_live(priv) || !priv->calibration.provisional)
		return;

	hd493xx_calibrate_request(priv, HD493XX_SEQ_REPEAT);
	priv->calibration.in_frame = true;
	hd493xx_restore(priv);
	priv->calibration.in_frame = false;
}

static void hd493xx_blanking_ended(struct hd493xx_blanking *blanking, u32 frame)
{
	struct hd493xx *priv = container_of(blanking, struct hd493xx, blanking);
	const struct v4l2_event event = {
		.type = V4L2_EVENT_FRAME_SYNC,
		.u.frame_sync.frame_sequence = frame,
	};

	if (READ_ONCE(priv->calibration.provisional))
		queue_work(system_highpri_wq, &priv->state.frame_work);

	hd493xx_node_send_event(priv, &event);
}

/* After an error the old mode is kept. */
int hd493xx_state_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode)
{
	int ret;

	ret = hd493xx_reconcile(priv, mode);
	if (!ret)
		priv->state.mode = mode;

	return ret;
}

/* A control never wakes a chip, but it repairs one that should be running. */
int hd493xx_state_repair(struct hd493xx *priv)
{
	if (priv->state.mode != HD493XX_MODE_RUN || hd493xx_vdd_recovers(priv))
		return 0;

	return hd493xx_reconcile(priv, HD493XX_MODE_RUN);
}

/* Takes the settings that are named by BIT(setting). After an error the old ones are kept. */
int hd493xx_state_set_settings(struct hd493xx *priv, struct hd493xx_settings *settings,
			       unsigned long changed)
{
	int ret;

	if (changed & BIT(HD493XX_LOW_POWER))
		hd493xx_calibrate_request(priv, HD493XX_SEQ_REPEAT);

	hd493xx_update_swap(priv, settings, changed, hd493xx_is_live(priv));
	ret = hd493xx_state_repair(priv);
	if (ret)
		hd493xx_update_swap(priv, settings, changed, hd493xx_is_live(priv));

	return ret;
}

int hd493xx_state_reset(struct hd493xx *priv)
{
	if (priv->state.mode == HD493XX_MODE_SLEEP) {
		hd493xx_calibrate_request(priv, HD493XX_SEQ_WHOLE);
		return 0;
	}

	if (!priv->standalone)
		return -EBUSY;

	hd493xx_mark_unknown(priv);

	return hd493xx_reconcile(priv, priv->state.mode);
}

/* The chip goes where idle_mode says. For Sleep, it waits in standby until autosuspend. */
void hd493xx_state_stream_off(struct hd493xx *priv)
{
	struct hd493xx_state *state = &priv->state;

	state->mode = HD493XX_MODE_SLEEP;
	hd493xx_supply_hold_rate(&priv->supply, false);

	/* Standby needs a calibration, and that needs the CCD's pulses, so wake no chip. */
	if (READ_ONCE(state->lost))
		hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	if (!state->holds_pm)
		return;

	if (hd493xx_reconcile(priv, HD493XX_MODE_STANDBY) || state->idle != HD493XX_IDLE_SLEEP)
		return;

	WRITE_ONCE(state->holds_pm, false);
	pm_runtime_mark_last_busy(priv->dev);
	pm_runtime_put_autosuspend(priv->dev);
}

void hd493xx_state_set_idle(struct hd493xx *priv, enum hd493xx_idle_mode idle)
{
	priv->state.idle = idle;
	if (priv->state.mode != HD493XX_MODE_RUN)
		hd493xx_state_stream_off(priv);
}

/*
 * The PM core remembers an error from this callback, and refuses all later resumes.
 * So hd493xx_move() powers the chip, and this acts only when no move follows, as
 * when the user forbids runtime suspend.
 */
static int hd493xx_runtime_resume(struct device *dev)
{
	struct hd493xx *priv = to_hd493xx(dev_get_drvdata(dev));

	if (READ_ONCE(priv->state.holds_pm) || READ_ONCE(priv->state.life) != HD493XX_BOUND)
		return 0;

	if (!hd493xx_supply_on(&priv->supply) && hd493xx_park(priv))
		hd493xx_recover(priv);

	return 0;
}

static int hd493xx_runtime_suspend(struct device *dev)
{
	struct hd493xx *priv = to_hd493xx(dev_get_drvdata(dev));

	/* A failure is logged, and is no reason to keep the power on. */
	if (priv->supply.on)
		hd493xx_park(priv);

	/* A CCD can be harmed when its clocks stop while it is under bias. */
	if (!priv->calibration.seq.clocks_ccd)
		hd493xx_power_off(priv);

	return 0;
}

/*
 * pm_runtime_force_suspend() would leave the power on for a chip that clocks a
 * CCD. Runtime suspend cannot interfere: the PM core holds a reference of its own
 * from before this callback until after the resume.
 */
static int hd493xx_suspend(struct device *dev)
{
	struct hd493xx *priv = to_hd493xx(dev_get_drvdata(dev));
	int ret;

	guard(mutex)(&priv->lock);

	priv->state.retries = 0;
	ret = hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	if (ret) {
		/* The system stays up, and no resume callback follows. */
		hd493xx_restore(priv);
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
	struct hd493xx *priv = to_hd493xx(dev_get_drvdata(dev));
	int ret;

	guard(mutex)(&priv->lock);

	/* The platform may have cut a supply that the driver does not know. */
	hd493xx_mark_unknown(priv);
	WRITE_ONCE(priv->state.life, HD493XX_BOUND);
	ret = hd493xx_restore(priv);
	if (ret)
		return ret;

	/* Spare the CCD a second reset if a receiver restarts before autosuspend. */
	if (!priv->standalone && !priv->state.holds_pm && priv->calibration.seq.clocks_ccd) {
		atomic_set(&priv->calibration.due, HD493XX_SEQ_REPEAT);
		pm_runtime_mark_last_busy(priv->dev);
	}

	return 0;
}

const struct dev_pm_ops hd493xx_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(hd493xx_suspend, hd493xx_resume)
	RUNTIME_PM_OPS(hd493xx_runtime_suspend, hd493xx_runtime_resume, NULL)
};

/* Leaves the chip asleep and unpowered, and nothing running that could touch it. */
void hd493xx_state_teardown(struct hd493xx *priv)
{
	regulator_unregister_notifier(priv->supply.regulators[HD493XX_VDD],
				      &priv->state.vdd_notifier);

	mutex_lock(&priv->lock);
	hd493xx_reconcile(priv, HD493XX_MODE_SLEEP);
	hd493xx_supply_hold_rate(&priv->supply, false);
	priv->state.mode = HD493XX_MODE_SLEEP;
	WRITE_ONCE(priv->state.life, HD493XX_GONE);
	mutex_unlock(&priv->lock);

	cancel_work_sync(&priv->state.frame_work);
	cancel_delayed_work_sync(&priv->state.restore_work);

	pm_runtime_disable(priv->dev);
	pm_runtime_dont_use_autosuspend(priv->dev);
	hd493xx_power_off(priv);
	pm_runtime_set_suspended(priv->dev);

	cancel_delayed_work_sync(&priv->update.exposure_work);
	cancel_work_sync(&priv->report_work);
}

/* The chip is left alone until it is given a mode. */
int hd493xx_state_init(struct hd493xx *priv)
{
	struct hd493xx_state *state = &priv->state;
	int ret;

	state->mode = HD493XX_MODE_SLEEP;
	INIT_DELAYED_WORK(&state->restore_work, hd493xx_restore_work);
	INIT_WORK(&state->frame_work, hd493xx_frame_work);
	priv->blanking.ended = hd493xx_blanking_ended;
	atomic_set(&priv->calibration.due, HD493XX_SEQ_WHOLE);

	/* An event must not move the chip before runtime PM is enabled. */
	guard(mutex)(&priv->lock);

	state->vdd_notifier.notifier_call = hd493xx_vdd_changed;
	ret = regulator_register_notifier(priv->supply.regulators[HD493XX_VDD],
					  &state->vdd_notifier);
	if (ret)
		return ret;

	if (!priv->standalone) {
		pm_runtime_set_autosuspend_delay(priv->dev, HD493XX_AUTOSUSPEND_MS);
		pm_runtime_use_autosuspend(priv->dev);
	}
	pm_runtime_enable(priv->dev);

	return 0;
}
