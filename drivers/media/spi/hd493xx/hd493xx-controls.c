// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the V4L2 controls
 *
 * The controls that stand for settings are one cluster, so that one ioctl is
 * one update, and sends each register once at most.
 */

#include <linux/devm-helpers.h>

#include "hd493xx.h"

static struct hd493xx *ctrl_to_hd493xx(const struct v4l2_ctrl *ctrl)
{
	return container_of(ctrl->handler, struct hd493xx, ctrls);
}

static enum hd493xx_setting hd493xx_ctrl_setting(struct v4l2_ctrl *ctrl)
{
	const struct hd493xx_setting_info *info = ctrl->priv;

	return info - hd493xx_setting_info;
}

/*
 * The framework drops a write that changes no value, and yet any write should
 * repair the chip. Until that is done, no value equals the one in the chip.
 */
static bool hd493xx_ctrl_equal(const struct v4l2_ctrl *ctrl,
			       union v4l2_ctrl_ptr a, union v4l2_ctrl_ptr b)
{
	return *a.p_s32 == *b.p_s32 && !hd493xx_state_needs_repair(ctrl_to_hd493xx(ctrl));
}

static int hd493xx_set_cluster(struct hd493xx *priv)
{
	const struct hd493xx_settings *old = &priv->update.settings;
	struct hd493xx_settings new = *old;
	unsigned int i;

	for (i = 0; i < priv->num_settings; i++) {
		struct v4l2_ctrl *ctrl = priv->cluster[i];

		/* The control's own range may still be that of an earlier clock. */
		if (ctrl->is_new)
			new.val[hd493xx_ctrl_setting(ctrl)] =
				min_t(u16, ctrl->val,
				      priv->chip.fields[hd493xx_ctrl_setting(ctrl)].max);
	}

	if (old->val[HD493XX_LOW_POWER] && !new.val[HD493XX_LOW_POWER] &&
	    !hd493xx_normal_power_specified(&priv->chip) &&
	    __ratelimit(&priv->log_limit))
		dev_warn(priv->dev,
			 "the %s is not specified in normal power at %u Hz\n",
			 priv->chip.part->name, priv->chip.pixel_hz);

	return hd493xx_state_set_settings(priv, &new);
}

void hd493xx_controls_grab(struct hd493xx *priv, bool grabbed)
{
	unsigned int i;

	for (i = 0; i < priv->num_settings; i++) {
		const struct hd493xx_setting_info *info = priv->cluster[i]->priv;

		if (info->grabbed)
			__v4l2_ctrl_grab(priv->cluster[i], grabbed);
	}
}

/* A boolean has both values, so one that the board fixes is read-only. */
static bool hd493xx_is_fixed(struct hd493xx *priv, enum hd493xx_setting setting)
{
	return hd493xx_setting_info[setting].type == V4L2_CTRL_TYPE_BOOLEAN &&
	       !priv->chip.fields[setting].max;
}

/* Shows what a start has made of a new clock rate. Not from within the cluster's write. */
void hd493xx_controls_follow(struct hd493xx *priv)
{
	u32 pixel_hz = priv->chip.pixel_hz;
	unsigned int i;

	if (priv->link_freq == pixel_hz)
		return;

	priv->following = true;
	priv->link_freq = pixel_hz;
	__v4l2_ctrl_modify_range(priv->pixel_rate, pixel_hz, pixel_hz, 1, pixel_hz);

	/* The framework has no call for READ_ONLY. Ending a grab sends the flags event. */
	hd493xx_controls_grab(priv, true);
	for (i = 0; i < priv->num_settings; i++) {
		priv->cluster[i]->flags &= ~V4L2_CTRL_FLAG_READ_ONLY;
		if (hd493xx_is_fixed(priv, hd493xx_ctrl_setting(priv->cluster[i])))
			priv->cluster[i]->flags |= V4L2_CTRL_FLAG_READ_ONLY;
	}
	hd493xx_controls_grab(priv, false);

	for (i = 0; i < priv->num_settings; i++) {
		struct v4l2_ctrl *ctrl = priv->cluster[i];
		enum hd493xx_setting setting = hd493xx_ctrl_setting(ctrl);
		const struct hd493xx_field *field = &priv->chip.fields[setting];

		__v4l2_ctrl_modify_range(ctrl, field->min,
					 field->max + hd493xx_is_fixed(priv, setting),
					 ctrl->step, field->def);
		__v4l2_ctrl_s_ctrl(ctrl, priv->update.settings.val[setting]);
	}

	hd493xx_controls_grab(priv, !priv->standalone && priv->state.mode == HD493XX_MODE_RUN);
	priv->following = false;
}

static void hd493xx_clock_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, clock_work);

	guard(mutex)(&priv->lock);

	hd493xx_controls_follow(priv);
}

static int hd493xx_set_action(struct hd493xx *priv, struct v4l2_ctrl *ctrl)
{
	switch (ctrl->id) {
	case V4L2_CID_HD493XX_CALIBRATE:
		return hd493xx_state_calibrate(priv);
	case V4L2_CID_HD493XX_RESET:
		return hd493xx_state_reset(priv);
	case V4L2_CID_HD493XX_IDLE_MODE:
		return hd493xx_state_set_idle(priv, ctrl->val);
	default:
		return hd493xx_state_set_mode(priv, ctrl->val);
	}
}

static int hd493xx_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct hd493xx *priv = ctrl_to_hd493xx(ctrl);
	int ret;

	if (priv->following)
		return 0;

	if (ctrl == priv->cluster[0]) {
		ret = hd493xx_set_cluster(priv);
	} else {
		ret = hd493xx_set_action(priv, ctrl);
		hd493xx_controls_follow(priv);
	}

	hd493xx_update_report(&priv->update);

	return ret;
}

static int hd493xx_g_volatile_ctrl(struct v4l2_ctrl *master)
{
	struct hd493xx *priv = ctrl_to_hd493xx(master);
	s64 *times = priv->cluster[priv->num_settings]->p_new.p_s64;
	struct hd493xx_state *state = &priv->state;

	memset(times, 0, HD493XX_NUM_TIMES * sizeof(*times));

	if (READ_ONCE(state->chip) == HD493XX_STATE_RUN)
		times[HD493XX_TIME_RUNNING] = state->running_since;
	else if (state->mode == HD493XX_MODE_RUN && !state->retries)
		times[HD493XX_TIME_RUNNING] = state->error;

	times[HD493XX_TIME_WRITTEN] = hd493xx_update_written(&priv->update);

	if (READ_ONCE(state->need) == HD493XX_NEED_NONE) {
		times[HD493XX_TIME_CALIBRATION_BEGIN] = priv->calibration.begin;
		if (!priv->calibration.overlapped)
			times[HD493XX_TIME_CALIBRATION_END] = priv->calibration.end;
	}

	return 0;
}

static const struct v4l2_ctrl_ops hd493xx_ctrl_ops = {
	.g_volatile_ctrl = hd493xx_g_volatile_ctrl,
	.s_ctrl = hd493xx_s_ctrl,
};

static const struct v4l2_ctrl_config hd493xx_timestamps_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_TIMESTAMPS,
	.name = "Timestamps",
	.type = V4L2_CTRL_TYPE_INTEGER64,
	.min = -MAX_ERRNO,
	.max = S64_MAX,
	.step = 1,
	.dims = { HD493XX_NUM_TIMES },
	.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE,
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

static const struct v4l2_ctrl_config hd493xx_applied_frame_ctrl = {
	.id = V4L2_CID_HD493XX_APPLIED_FRAME,
	.name = "Applied Frame",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.max = S32_MAX,
	.step = 1,
	.flags = V4L2_CTRL_FLAG_READ_ONLY,
};

static const struct v4l2_ctrl_config hd493xx_update_pending_ctrl = {
	.id = V4L2_CID_HD493XX_UPDATE_PENDING,
	.name = "Update Pending",
	.type = V4L2_CTRL_TYPE_BOOLEAN,
	.max = 1,
	.step = 1,
	.flags = V4L2_CTRL_FLAG_READ_ONLY,
};

static const struct v4l2_ctrl_config hd493xx_calibrated_frame_ctrl = {
	.id = V4L2_CID_HD493XX_CALIBRATED_FRAME,
	.name = "Calibrated Frame",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.min = -1,
	.max = S32_MAX,
	.step = 1,
	.def = -1,
	.flags = V4L2_CTRL_FLAG_READ_ONLY,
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

	return v4l2_ctrl_new_custom(&priv->ctrls, &config, (void *)info);
}

/* The handler is freed with the chip's structure, also after an error. */
int hd493xx_controls_init(struct hd493xx *priv)
{
	struct v4l2_ctrl_handler *handler = &priv->ctrls;
	u32 pixel_hz = priv->chip.pixel_hz;
	unsigned int i, count = 0;
	struct v4l2_ctrl *ctrl;

	ratelimit_default_init(&priv->log_limit);
	v4l2_ctrl_handler_init(handler, HD493XX_NUM_CONTROLS);
	handler->lock = &priv->lock;

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(&priv->chip, i))
			priv->cluster[count++] = hd493xx_new_setting_ctrl(priv, i);

	/* The framework reads a cluster under one lock, so these match the settings. */
	priv->num_settings = count;
	priv->cluster[count++] = v4l2_ctrl_new_custom(handler, &hd493xx_timestamps_ctrl, NULL);

	v4l2_ctrl_new_custom(handler, &hd493xx_calibrate_ctrl, NULL);
	v4l2_ctrl_new_custom(handler, &hd493xx_reset_ctrl, NULL);
	v4l2_ctrl_new_custom(handler, priv->standalone ? &hd493xx_mode_ctrl : &hd493xx_idle_ctrl,
			     NULL);

	if (priv->blanking.line) {
		priv->update.applied_ctrl =
			v4l2_ctrl_new_custom(handler, &hd493xx_applied_frame_ctrl, NULL);
		priv->update.pending_ctrl =
			v4l2_ctrl_new_custom(handler, &hd493xx_update_pending_ctrl, NULL);
		priv->update.calibrated_ctrl =
			v4l2_ctrl_new_custom(handler, &hd493xx_calibrated_frame_ctrl, NULL);
	}

	priv->pixel_rate = v4l2_ctrl_new_std(handler, NULL, V4L2_CID_PIXEL_RATE, pixel_hz,
					     pixel_hz, 1, pixel_hz);

	priv->link_freq = pixel_hz;
	ctrl = v4l2_ctrl_new_int_menu(handler, NULL, V4L2_CID_LINK_FREQ, 0, 0,
				      &priv->link_freq);

	if (handler->error)
		return dev_err_probe(priv->dev, handler->error,
				     "failed to make the controls\n");

	ctrl->flags |= V4L2_CTRL_FLAG_READ_ONLY;
	v4l2_ctrl_cluster(count, priv->cluster);
	priv->cluster_type_ops = *priv->cluster[0]->type_ops;
	priv->cluster_type_ops.equal = hd493xx_ctrl_equal;
	priv->cluster[0]->type_ops = &priv->cluster_type_ops;
	priv->node.sd.ctrl_handler = handler;

	return devm_work_autocancel(priv->dev, &priv->clock_work, hd493xx_clock_work);
}
