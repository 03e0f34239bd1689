// SPDX-License-Identifier: GPL-2.0-only
/*
 * The benchmark's baseline for an update in blanking: a threaded interrupt
 * that sends two ready words, and does nothing else.
 */

#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/spi/spi.h>

static irqreturn_t bare_irq_thread(int irq, void *data)
{
	struct spi_device *spi = data;
	const u8 *bytes = spi_get_drvdata(spi);

	spi_write(spi, bytes, 2);
	spi_write(spi, bytes + 2, 2);

	return IRQ_HANDLED;
}

static int bare_irq_probe(struct spi_device *spi)
{
	/* An HD49340's 0x1020 and 0x904a */
	static const u8 words[] = { 0x04, 0x08, 0x52, 0x09 };
	struct device *dev = &spi->dev;
	struct gpio_desc *gpio;
	u8 *bytes;

	bytes = devm_kmemdup(dev, words, sizeof(words), GFP_KERNEL);
	if (!bytes)
		return -ENOMEM;

	spi_set_drvdata(spi, bytes);

	gpio = devm_gpiod_get(dev, "vblank", GPIOD_IN);
	if (IS_ERR(gpio))
		return PTR_ERR(gpio);

	return devm_request_threaded_irq(dev, gpiod_to_irq(gpio), NULL,
					 bare_irq_thread,
					 IRQF_TRIGGER_RISING | IRQF_ONESHOT,
					 "bare-irq", spi);
}

static struct spi_driver bare_irq_driver = {
	.driver.name = "bare-irq",
	.probe = bare_irq_probe,
};
module_spi_driver(bare_irq_driver);

MODULE_DESCRIPTION("Two SPI words on an interrupt, as a baseline");
MODULE_LICENSE("GPL");
