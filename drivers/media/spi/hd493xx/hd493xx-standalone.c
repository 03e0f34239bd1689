// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: running with no receiver
 *
 * The pixels go to an FPGA or a USB bridge that Linux does not drive. Nothing
 * will make a node for the subdev or start its stream, so the driver has its
 * own V4L2 and media device, and a control takes the place of streaming.
 */

#include "hd493xx.h"

static int hd493xx_set_operating_mode(struct v4l2_ctrl *ctrl)
{
	struct hd493xx *priv = ctrl->priv;
	int ret;

	ret = hd493xx_set_mode(priv, ctrl->val);

	/* Writing Run to a running chip also repairs it after a failed write. */
	if (!ret && ctrl->val == HD493XX_MODE_RUN)
		ret = hd493xx_repair(priv);

	return hd493xx_controls_result(priv, ret);
}

static const struct v4l2_ctrl_ops hd493xx_mode_ops = {
	.s_ctrl = hd493xx_set_operating_mode,
};

static const char * const hd493xx_mode_menu[] = {
	[HD493XX_MODE_RUN] = "Run",
	[HD493XX_MODE_STANDBY] = "Standby",
	[HD493XX_MODE_SLEEP] = "Sleep",
};

/* A failure leaves the chip asleep in any mode, so each write is a new try. */
static const struct v4l2_ctrl_config hd493xx_mode_ctrl = {
	.ops = &hd493xx_mode_ops,
	.id = V4L2_CID_HD493XX_OPERATING_MODE,
	.name = "Operating Mode",
	.type = V4L2_CTRL_TYPE_MENU,
	.max = HD493XX_MODE_SLEEP,
	.def = HD493XX_MODE_RUN,
	.qmenu = hd493xx_mode_menu,
	.flags = V4L2_CTRL_FLAG_EXECUTE_ON_WRITE,
};

void hd493xx_standalone_unregister(struct hd493xx *priv)
{
	/* Before its V4L2 device, which would delete the SPI device too. */
	v4l2_device_unregister_subdev(&priv->sd);
	media_device_unregister(&priv->mdev);
	v4l2_device_unregister(&priv->v4l2_dev);
}

/* Makes the nodes and starts the chip. Unregister after an error too. */
int hd493xx_standalone_register(struct hd493xx *priv)
{
	struct media_device *mdev = &priv->mdev;
	struct device *dev = priv->dev;
	struct v4l2_ctrl *mode;
	int ret;

	mdev->dev = dev;
	strscpy(mdev->model, priv->chip.part->name, sizeof(mdev->model));
	/* V4L2 knows no prefix for SPI. */
	snprintf(mdev->bus_info, sizeof(mdev->bus_info), "platform:%s",
		 dev_name(dev));
	media_device_init(mdev);

	mode = v4l2_ctrl_new_custom(&priv->ctrls, &hd493xx_mode_ctrl, priv);
	if (!mode)
		return dev_err_probe(dev, priv->ctrls.error,
				     "failed to make the controls\n");

	/* Adding the media node resumes its parent. Stay up from then on. */
	mutex_lock(&priv->lock);
	ret = hd493xx_pm_get(priv);
	mutex_unlock(&priv->lock);
	if (ret)
		return ret;

	priv->v4l2_dev.mdev = mdev;
	ret = v4l2_device_register(dev, &priv->v4l2_dev);
	if (ret)
		return ret;

	ret = v4l2_device_register_subdev(&priv->v4l2_dev, &priv->sd) ?:
	      media_device_register(mdev) ?:
	      v4l2_device_register_subdev_nodes(&priv->v4l2_dev);
	if (ret)
		return dev_err_probe(dev, ret, "failed to make the device nodes\n");

	/* The node exists, so a user may already have chosen another mode. */
	mutex_lock(&priv->lock);
	ret = hd493xx_set_mode(priv, mode->cur.val);
	mutex_unlock(&priv->lock);
	if (ret)
		return dev_err_probe(dev, ret, "failed to start the chip\n");

	return 0;
}
