// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the V4L2 controls
 *
 * The controls that stand for settings are one cluster, so that one ioctl is
 * one update, and sends each register once at most.
 */

#include <linux/clk.h>

#include "hd493xx.h"

static struct hd493xx *ctrl_to_hd493xx(const struct v4l2_ctrl *ctrl)
{
	return container_of(ctrl->handler, struct hd493xx, ctrls);
}

static enum hd493xx_setting hd493xx_ctrl_setting(struct v4l2_ctrl *ctrl)
{
	return (uintptr_t)ctrl->priv;
}

/* Brings the three controls that tell of frames up to date, under the handler's lock. */
static void hd493xx_report(struct hd493xx *priv)
{
	s32 applied, calibrated;
	bool pending;

	if (!priv->blanking.line)
		return;

	mutex_lock(&priv->update.lock);
	applied = priv->update.applied_frame & S32_MAX;
	pending = priv->update.pending;
	mutex_unlock(&priv->update.lock);
	calibrated = hd493xx_is_calibrated(priv) ? priv->calibration.frame & S32_MAX : -1;

	/* A program that wakes on update_pending finds the others' events queued. */
	__v4l2_ctrl_s_ctrl(priv->frames[0], applied);
	__v4l2_ctrl_s_ctrl(priv->frames[1], calibrated);
	__v4l2_ctrl_s_ctrl(priv->frames[2], pending);
}

static void hd493xx_report_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, report_work);

	guard(mutex)(&priv->lock);

	hd493xx_report(priv);
}

void hd493xx_controls_grab(struct hd493xx *priv, bool grabbed)
{
	unsigned int i;

	for (i = 0; i < priv->num_settings; i++)
		if (hd493xx_setting_info[hd493xx_ctrl_setting(priv->cluster[i])].grabbed)
			__v4l2_ctrl_grab(priv->cluster[i], grabbed);
}

/* A boolean has both values, so one that the board fixes is read-only. */
static bool hd493xx_is_fixed(struct hd493xx *priv, enum hd493xx_setting setting)
{
	return hd493xx_setting_info[setting].type == V4L2_CTRL_TYPE_BOOLEAN &&
	       !priv->chip.fields[setting].max;
}

/* A control that has its default takes the new one, and any other stays as near as it can. */
static void hd493xx_refit_ctrl(struct hd493xx *priv, struct v4l2_ctrl *ctrl)
{
	const struct hd493xx_field *field = &priv->chip.fields[hd493xx_ctrl_setting(ctrl)];
	bool fixed = hd493xx_is_fixed(priv, hd493xx_ctrl_setting(ctrl));
	s32 val = ctrl->cur.val;

	val = val == ctrl->default_value ? field->def : min_t(s32, val, field->max);

	ctrl->flags &= ~V4L2_CTRL_FLAG_READ_ONLY;
	if (fixed)
		ctrl->flags |= V4L2_CTRL_FLAG_READ_ONLY;

	__v4l2_ctrl_modify_range(ctrl, field->min, fixed ? 1 : field->max, ctrl->step, field->def);
	__v4l2_ctrl_s_ctrl(ctrl, val);
}

/* Another consumer may change the clock's rate, unless the chip's mode is Run. */
static int hd493xx_follow_clock(struct hd493xx *priv)
{
	unsigned long clock_hz = clk_get_rate(priv->supply.clk);
	unsigned int i;
	int ret;

	if (clock_hz == priv->chip.board.clock_hz)
		return 0;

	ret = hd493xx_update_refit(priv, clock_hz);
	if (ret)
		return ret;

	hd493xx_calibrate_restart(priv);

	/* The framework stores no value for a volatile control, yet its event has one. */
	priv->link_freq = priv->chip.pixel_hz;
	*priv->pixel_rate->p_cur.p_s64 = priv->link_freq;
	__v4l2_ctrl_modify_range(priv->pixel_rate, priv->link_freq, priv->link_freq, 1,
				 priv->link_freq);

	for (i = 0; i < priv->num_settings; i++)
		hd493xx_refit_ctrl(priv, priv->cluster[i]);

	/* The framework has no call to announce READ_ONLY, but a grab sends the same event. */
	hd493xx_controls_grab(priv, true);
	hd493xx_controls_grab(priv, false);

	return 0;
}

/* For the probe, for stream on and for operating_mode. */
int hd493xx_controls_set_mode(struct hd493xx *priv, enum hd493xx_operating_mode mode)
{
	int ret = 0;

	if (priv->state.life == HD493XX_GONE)
		return -ENODEV;

	hd493xx_supply_hold_rate(&priv->supply, true);
	if (mode != HD493XX_MODE_SLEEP)
		ret = hd493xx_follow_clock(priv);
	if (!ret)
		ret = hd493xx_state_set_mode(priv, mode);
	hd493xx_supply_hold_rate(&priv->supply, priv->state.mode == HD493XX_MODE_RUN);

	hd493xx_report(priv);

	return ret;
}

static int hd493xx_set_cluster(struct hd493xx *priv)
{
	struct hd493xx_settings settings;
	unsigned long changed = 0;
	unsigned int i;
	int ret;

	for (i = 0; i < priv->num_settings; i++) {
		struct v4l2_ctrl *ctrl = priv->cluster[i];

		if (ctrl->has_changed) {
			/* The clock may have changed since the framework checked the range. */
			if (ctrl->val > priv->chip.fields[hd493xx_ctrl_setting(ctrl)].max)
				return -ERANGE;
			settings.val[hd493xx_ctrl_setting(ctrl)] = ctrl->val;
			changed |= BIT(hd493xx_ctrl_setting(ctrl));
		}
	}

	if (changed & BIT(HD493XX_LOW_POWER) && !settings.val[HD493XX_LOW_POWER] &&
	    !hd493xx_normal_power_specified(&priv->chip) && __ratelimit(&priv->log_limit))
		dev_warn(priv->dev, "the %s is not specified in normal power at %u Hz\n",
			 priv->chip.part->name, priv->chip.pixel_hz);

	ret = hd493xx_state_set_settings(priv, &settings, changed);
	if (ret)
		return ret;

	if (priv->idle_mode && priv->idle_mode->has_changed)
		hd493xx_state_set_idle(priv, priv->idle_mode->val);

	return 0;
}

static int hd493xx_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct hd493xx *priv = ctrl_to_hd493xx(ctrl);
	int ret;

	if (priv->state.life == HD493XX_GONE)
		return -ENODEV;

	switch (ctrl->id) {
	case V4L2_CID_HD493XX_OPERATING_MODE:
		return hd493xx_controls_set_mode(priv, ctrl->val);
	case V4L2_CID_HD493XX_CALIBRATE:
		hd493xx_calibrate_request(priv, HD493XX_SEQ_REPEAT);
		ret = hd493xx_state_repair(priv);
		break;
	case V4L2_CID_HD493XX_RESET:
		ret = hd493xx_state_reset(priv);
		break;
	default:
		ret = hd493xx_set_cluster(priv);
	}

	hd493xx_report(priv);

	return ret;
}

static int hd493xx_get_timestamps(struct v4l2_ctrl *master)
{
	struct hd493xx *priv = ctrl_to_hd493xx(master);
	struct hd493xx_calibration *cal = &priv->calibration;
	bool has_pulses = !priv->ccd.sink || priv->ccd.source;
	s64 *times = priv->timestamps->p_new.p_s64;
	struct hd493xx_state *state = &priv->state;

	memset(times, 0, HD493XX_NUM_TIMES * sizeof(*times));
	if (READ_ONCE(state->lost))
		return 0;

	if (READ_ONCE(state->chip) == HD493XX_STATE_RUN)
		times[HD493XX_TIME_RUNNING] = has_pulses ? state->running_since : -ENOLINK;
	else if (state->mode == HD493XX_MODE_RUN && !state->retries)
		times[HD493XX_TIME_RUNNING] = state->error;

	times[HD493XX_TIME_WRITTEN] = hd493xx_update_written(priv);

	if (hd493xx_is_calibrated(priv)) {
		times[HD493XX_TIME_CALIBRATION_BEGIN] = cal->begin;
		times[HD493XX_TIME_CALIBRATION_END] = cal->overlapped ? 0 : cal->end;
	}

	return 0;
}

static const struct v4l2_ctrl_ops hd493xx_ctrl_ops = {
	.g_volatile_ctrl = hd493xx_get_timestamps,
	.s_ctrl = hd493xx_s_ctrl,
};

/* Receivers ask for the rate before they start the chip. One that does not fit is not taken. */
static int hd493xx_get_rate(struct v4l2_ctrl *ctrl)
{
	struct hd493xx *priv = ctrl_to_hd493xx(ctrl);

	if (priv->state.life != HD493XX_GONE && priv->state.mode != HD493XX_MODE_RUN)
		hd493xx_follow_clock(priv);
	*priv->pixel_rate->p_new.p_s64 = priv->chip.pixel_hz;

	return 0;
}

static const struct v4l2_ctrl_ops hd493xx_rate_ops = {
	.g_volatile_ctrl = hd493xx_get_rate,
};

/*
 * The framework reads a cluster under one lock, so this is in that of the
 * settings. EXECUTE_ON_WRITE has it pass on each write to the cluster,
 * even one that changes no value, and that repairs a chip after a failure.
 */
static const struct v4l2_ctrl_config hd493xx_timestamps_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_TIMESTAMPS,
	.name = "Timestamps",
	.type = V4L2_CTRL_TYPE_INTEGER64,
	.min = S64_MIN,
	.max = S64_MAX,
	.step = 1,
	.dims = { HD493XX_NUM_TIMES },
	.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE |
		 V4L2_CTRL_FLAG_EXECUTE_ON_WRITE,
};

static const struct v4l2_ctrl_config hd493xx_calibrate_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_CALIBRATE,
	.name = "Calibrate",
	.type = V4L2_CTRL_TYPE_BUTTON,
};

static const struct v4l2_ctrl_config hd493xx_reset_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_RESET,
	.name = "Reset",
	.type = V4L2_CTRL_TYPE_BUTTON,
};

static const char * const hd493xx_idle_menu[] = {
	[HD493XX_IDLE_SLEEP] = "Sleep",
	[HD493XX_IDLE_STANDBY] = "Standby",
	[HD493XX_IDLE_RUN] = "Run",
};

static const struct v4l2_ctrl_config hd493xx_idle_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_IDLE_MODE,
	.name = "Idle Mode",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = HD493XX_IDLE_RUN,
	.qmenu = hd493xx_idle_menu,
};

static const char * const hd493xx_mode_menu[] = {
	[HD493XX_MODE_RUN] = "Run",
	[HD493XX_MODE_STANDBY] = "Standby",
	[HD493XX_MODE_SLEEP] = "Sleep",
};

/*
 * This takes the place of streaming on a standalone chip. A failure leaves the
 * chip asleep in any mode, so each write is a new try.
 */
static const struct v4l2_ctrl_config hd493xx_mode_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_OPERATING_MODE,
	.name = "Operating Mode",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = HD493XX_MODE_SLEEP,
	.def = HD493XX_MODE_RUN,
	.qmenu = hd493xx_mode_menu,
	.flags = V4L2_CTRL_FLAG_EXECUTE_ON_WRITE,
};

static const struct v4l2_ctrl_config hd493xx_frame_ctrls[] = {
	{
		.id = V4L2_CID_HD493XX_APPLIED_FRAME,
		.name = "Applied Frame",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.max = S32_MAX,
		.step = 1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	}, {
		.id = V4L2_CID_HD493XX_CALIBRATED_FRAME,
		.name = "Calibrated Frame",
		.type = V4L2_CTRL_TYPE_INTEGER,
		.min = -1,
		.max = S32_MAX,
		.step = 1,
		.def = -1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	}, {
		.id = V4L2_CID_HD493XX_UPDATE_PENDING,
		.name = "Update Pending",
		.type = V4L2_CTRL_TYPE_BOOLEAN,
		.max = 1,
		.step = 1,
		.flags = V4L2_CTRL_FLAG_READ_ONLY,
	},
};

static struct v4l2_ctrl *hd493xx_new_setting_ctrl(struct hd493xx *priv,
						  enum hd493xx_setting setting)
{
	const struct hd493xx_setting_info *info = &hd493xx_setting_info[setting];
	const struct hd493xx_field *field = &priv->chip.fields[setting];
	struct v4l2_ctrl_config config = {
		.ops = &hd493xx_ctrl_ops,
		.id = info->id,
		.name = info->name,
		.type = info->type,
		.min = field->min,
		.max = field->max,
		.step = info->menu || info->numbers ? 0 : field->step,
		.def = field->def,
		.qmenu = hd493xx_menu(&priv->chip, setting),
		.qmenu_int = info->numbers,
	};

	if (hd493xx_is_fixed(priv, setting)) {
		config.max = 1;
		config.flags = V4L2_CTRL_FLAG_READ_ONLY;
	}

	return v4l2_ctrl_new_custom(&priv->ctrls, &config, (void *)(uintptr_t)setting);
}

/* The handler is freed with the chip's structure, also after an error. */
int hd493xx_controls_init(struct hd493xx *priv)
{
	struct v4l2_ctrl_handler *handler = &priv->ctrls;
	u32 pixel_hz = priv->chip.pixel_hz;
	struct v4l2_ctrl *link_freq;
	unsigned int i;

	INIT_WORK(&priv->report_work, hd493xx_report_work);
	v4l2_ctrl_handler_init(handler, HD493XX_NUM_CONTROLS);
	handler->lock = &priv->lock;

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(&priv->chip, i))
			priv->cluster[priv->num_settings++] = hd493xx_new_setting_ctrl(priv, i);

	priv->timestamps = v4l2_ctrl_new_custom(handler, &hd493xx_timestamps_ctrl, NULL);
	v4l2_ctrl_new_custom(handler, &hd493xx_calibrate_ctrl, NULL);
	v4l2_ctrl_new_custom(handler, &hd493xx_reset_ctrl, NULL);
	if (priv->standalone)
		v4l2_ctrl_new_custom(handler, &hd493xx_mode_ctrl, NULL);
	else
		priv->idle_mode = v4l2_ctrl_new_custom(handler, &hd493xx_idle_ctrl, NULL);

	for (i = 0; priv->blanking.line && i < ARRAY_SIZE(priv->frames); i++)
		priv->frames[i] = v4l2_ctrl_new_custom(handler, &hd493xx_frame_ctrls[i], NULL);

	priv->link_freq = pixel_hz;
	link_freq = v4l2_ctrl_new_int_menu(handler, &hd493xx_rate_ops, V4L2_CID_LINK_FREQ, 0, 0,
					   &priv->link_freq);
	priv->pixel_rate = v4l2_ctrl_new_std(handler, &hd493xx_rate_ops, V4L2_CID_PIXEL_RATE,
					     pixel_hz, pixel_hz, 1, pixel_hz);
	if (handler->error)
		return dev_err_probe(priv->dev, handler->error,
				     "failed to make the controls\n");

	link_freq->flags |= V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE;
	priv->pixel_rate->flags |= V4L2_CTRL_FLAG_VOLATILE;
	priv->cluster[priv->num_settings] = priv->timestamps;
	priv->cluster[priv->num_settings + 1] = priv->idle_mode;
	v4l2_ctrl_cluster(priv->num_settings + 2, priv->cluster);
	if (priv->blanking.line)
		v4l2_ctrl_cluster(ARRAY_SIZE(priv->frames), priv->frames);
	priv->sd.ctrl_handler = handler;

	return 0;
}
