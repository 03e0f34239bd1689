// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD49334A, HD49340, HD49343 and HD49351 CCD analog front ends
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "hd493xx.h"

static int hd493xx_probe(struct spi_device *spi)
{
	const struct hd493xx_part *part = spi_get_device_match_data(spi);
	struct device *dev = &spi->dev;
	struct hd493xx *priv;
	int ret;

	if (!part)
		return dev_err_probe(dev, -ENODEV, "compatible: %s is not a known part\n",
				     spi->modalias);

	priv = devm_hd493xx_alloc(dev);
	if (!priv)
		return -ENOMEM;

	ret = hd493xx_board_init(priv, part);
	if (ret)
		return ret;

	ret = hd493xx_update_init(priv);
	if (ret)
		return ret;

	ret = hd493xx_blanking_init(&priv->blanking, dev);
	if (ret)
		return ret;

	ret = hd493xx_subdev_init(priv);
	if (ret)
		return ret;

	ret = hd493xx_controls_init(priv);
	if (ret)
		return ret;

	ret = hd493xx_state_init(priv);
	if (ret)
		return ret;

	mutex_lock(&priv->lock);
	ret = hd493xx_controls_set_mode(priv, priv->standalone ? HD493XX_MODE_RUN :
								 HD493XX_MODE_SLEEP);
	mutex_unlock(&priv->lock);
	if (ret) {
		dev_err_probe(dev, ret, "failed to %s\n",
			      priv->standalone ? "start the chip" : "put the chip to sleep");
		goto err_teardown;
	}

	ret = hd493xx_ccd_register(&priv->ccd, &priv->sd);
	if (ret)
		goto err_teardown;

	if (priv->standalone)
		ret = hd493xx_standalone_register(priv);
	else
		ret = v4l2_async_register_subdev(&priv->sd);
	if (ret) {
		dev_err_probe(dev, ret, "failed to register the subdev\n");
		goto err_teardown;
	}

	return 0;

err_teardown:
	hd493xx_state_teardown(priv);
	hd493xx_ccd_unregister(&priv->ccd);
	return ret;
}

static void hd493xx_shutdown(struct spi_device *spi)
{
	hd493xx_state_teardown(to_hd493xx(spi_get_drvdata(spi)));
}

static void hd493xx_remove(struct spi_device *spi)
{
	struct hd493xx *priv = to_hd493xx(spi_get_drvdata(spi));

	/* The chip stops first, while the CCD is still there to be stopped. */
	hd493xx_state_teardown(priv);

	if (priv->standalone)
		hd493xx_standalone_unregister(priv);
	else
		v4l2_async_unregister_subdev(&priv->sd);
	hd493xx_ccd_unregister(&priv->ccd);
}

static const struct of_device_id hd493xx_of_ids[] = {
	{ .compatible = "renesas,hd49334af", .data = &hd493xx_parts[HD49334AF] },
	{ .compatible = "renesas,hd49334ahf", .data = &hd493xx_parts[HD49334AHF] },
	{ .compatible = "renesas,hd49334anp", .data = &hd493xx_parts[HD49334ANP] },
	{ .compatible = "renesas,hd49334ahnp", .data = &hd493xx_parts[HD49334AHNP] },
	{ .compatible = "renesas,hd49340f", .data = &hd493xx_parts[HD49340F] },
	{ .compatible = "renesas,hd49340hf", .data = &hd493xx_parts[HD49340HF] },
	{ .compatible = "renesas,hd49340np", .data = &hd493xx_parts[HD49340NP] },
	{ .compatible = "renesas,hd49340hnp", .data = &hd493xx_parts[HD49340HNP] },
	{ .compatible = "renesas,hd49343np", .data = &hd493xx_parts[HD49343NP] },
	{ .compatible = "renesas,hd49343hnp", .data = &hd493xx_parts[HD49343HNP] },
	{ .compatible = "renesas,hd49351bp", .data = &hd493xx_parts[HD49351BP] },
	{ .compatible = "renesas,hd49351hbp", .data = &hd493xx_parts[HD49351HBP] },
	{ /* sentinel */ }
};
MODULE_DEVICE_TABLE(of, hd493xx_of_ids);

/* The SPI core asks for the module by these names. */
static const struct spi_device_id hd493xx_spi_ids[] = {
	{ .name = "hd49334af", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49334AF] },
	{ .name = "hd49334ahf", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49334AHF] },
	{ .name = "hd49334anp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49334ANP] },
	{ .name = "hd49334ahnp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49334AHNP] },
	{ .name = "hd49340f", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49340F] },
	{ .name = "hd49340hf", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49340HF] },
	{ .name = "hd49340np", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49340NP] },
	{ .name = "hd49340hnp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49340HNP] },
	{ .name = "hd49343np", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49343NP] },
	{ .name = "hd49343hnp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49343HNP] },
	{ .name = "hd49351bp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49351BP] },
	{ .name = "hd49351hbp", .driver_data = (kernel_ulong_t)&hd493xx_parts[HD49351HBP] },
	{ /* sentinel */ }
};
MODULE_DEVICE_TABLE(spi, hd493xx_spi_ids);

static struct spi_driver hd493xx_driver = {
	.driver = {
		.name = "hd493xx",
		.of_match_table = hd493xx_of_ids,
		.pm = pm_ptr(&hd493xx_pm_ops),
		/* Calibration is mostly waiting, which chips can do together. */
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = hd493xx_spi_ids,
	.probe = hd493xx_probe,
	.remove = hd493xx_remove,
	.shutdown = hd493xx_shutdown,
};
module_spi_driver(hd493xx_driver);

MODULE_DESCRIPTION("Renesas HD49334A, HD49340, HD49343 and HD49351 CCD analog front ends");
MODULE_LICENSE("GPL");
