// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the V4L2 controls
 *
 * The controls that stand for settings are one cluster, so that one ioctl is
 * one update, and sends each register once at most.
 */

#include "hd493xx.h"

static struct hd493xx *ctrl_to_hd493xx(struct v4l2_ctrl *ctrl)
{
	return container_of(ctrl->handler, struct hd493xx, ctrls);
}

static enum hd493xx_setting hd493xx_ctrl_setting(struct v4l2_ctrl *ctrl)
{
	const struct hd493xx_setting_info *info = ctrl->priv;

	return info - hd493xx_setting_info;
}

/*
 * After an error the chip may differ from the controls. The framework would
 * drop a write that changes no value, and yet any write should repair the
 * chip. So have writes executed until one succeeds. Returns ret.
 */
int hd493xx_controls_result(struct hd493xx *priv, int ret)
{
	lockdep_assert_held(&priv->lock);

	if (ret)
		priv->cluster[0]->flags |= V4L2_CTRL_FLAG_EXECUTE_ON_WRITE;
	else
		priv->cluster[0]->flags &= ~V4L2_CTRL_FLAG_EXECUTE_ON_WRITE;

	return ret;
}

static int hd493xx_set_cluster(struct hd493xx *priv)
{
	struct hd493xx_settings new = priv->settings;
	unsigned int i;

	for (i = 0; i < priv->cluster[0]->ncontrols; i++)
		new.val[hd493xx_ctrl_setting(priv->cluster[i])] =
			priv->cluster[i]->val;

	if (priv->settings.val[HD493XX_LOW_POWER] && !new.val[HD493XX_LOW_POWER] &&
	    !hd493xx_normal_power_specified(&priv->chip) &&
	    __ratelimit(&priv->log_limit))
		dev_warn(priv->dev,
			 "the %s is not specified in normal power at %u Hz\n",
			 priv->chip.part->name, priv->chip.pixel_hz);

	return hd493xx_update(priv, &new);
}

static int hd493xx_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct hd493xx *priv = ctrl_to_hd493xx(ctrl);
	int ret;

	if (priv->gone)
		return -ENODEV;

	if (ctrl->id == V4L2_CID_HD493XX_CALIBRATE)
		ret = hd493xx_recalibrate(priv);
	else
		ret = hd493xx_set_cluster(priv);

	return hd493xx_controls_result(priv, ret);
}

static const struct v4l2_ctrl_ops hd493xx_ctrl_ops = {
	.s_ctrl = hd493xx_s_ctrl,
};

static const struct v4l2_ctrl_config hd493xx_calibrate_ctrl = {
	.ops = &hd493xx_ctrl_ops,
	.id = V4L2_CID_HD493XX_CALIBRATE,
	.name = "Calibrate",
	.type = V4L2_CTRL_TYPE_BUTTON,
};

static const struct v4l2_ctrl_config hd493xx_applied_frame_ctrl = {
	.id = V4L2_CID_HD493XX_APPLIED_FRAME,
	.name = "Applied Frame",
	.type = V4L2_CTRL_TYPE_INTEGER,
	.max = S32_MAX,
	.step = 1,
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

	/* A boolean has both values, so one that the board fixes is read-only. */
	if (info->type == V4L2_CTRL_TYPE_BOOLEAN && !field->max) {
		config.max = 1;
		config.flags = V4L2_CTRL_FLAG_READ_ONLY;
	}

	return v4l2_ctrl_new_custom(&priv->ctrls, &config, (void *)info);
}

void hd493xx_controls_grab(struct hd493xx *priv, bool grabbed)
{
	unsigned int i;

	for (i = 0; i < priv->cluster[0]->ncontrols; i++) {
		const struct hd493xx_setting_info *info = priv->cluster[i]->priv;

		if (info->grabbed)
			__v4l2_ctrl_grab(priv->cluster[i], grabbed);
	}
}

/* The handler is freed with the chip's structure, also after an error. */
int hd493xx_controls_init(struct hd493xx *priv)
{
	struct v4l2_ctrl_handler *handler = &priv->ctrls;
	u32 pixel_hz = priv->chip.pixel_hz;
	unsigned int i, count = 0;
	struct v4l2_ctrl *ctrl;

	v4l2_ctrl_handler_init(handler, HD493XX_NUM_CONTROLS);
	handler->lock = &priv->lock;

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(&priv->chip, i))
			priv->cluster[count++] = hd493xx_new_setting_ctrl(priv, i);

	v4l2_ctrl_new_custom(handler, &hd493xx_calibrate_ctrl, NULL);

	if (priv->blanking.gpio)
		priv->applied_frame_ctrl =
			v4l2_ctrl_new_custom(handler, &hd493xx_applied_frame_ctrl,
					     NULL);

	v4l2_ctrl_new_std(handler, NULL, V4L2_CID_PIXEL_RATE, pixel_hz,
			  pixel_hz, 1, pixel_hz);

	priv->link_freq = pixel_hz;
	ctrl = v4l2_ctrl_new_int_menu(handler, NULL, V4L2_CID_LINK_FREQ, 0, 0,
				      &priv->link_freq);

	if (handler->error)
		return dev_err_probe(priv->dev, handler->error,
				     "failed to make the controls\n");

	ctrl->flags |= V4L2_CTRL_FLAG_READ_ONLY;
	v4l2_ctrl_cluster(count, priv->cluster);
	priv->sd.ctrl_handler = handler;

	return 0;
}
