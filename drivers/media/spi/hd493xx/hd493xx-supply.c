// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the clock, the supplies and the control pins
 */

#include <linux/clk.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "hd493xx-supply.h"

static const char * const hd493xx_supply_names[HD493XX_NUM_SUPPLIES] = {
	[HD493XX_VDD] = "vdd",
	[HD493XX_DRDVDD] = "drdvdd",
	[HD493XX_VREF] = "vref",
};

/* Also gives the board its clock rate and voltage. */
int hd493xx_supply_init(struct hd493xx_supply *supply, struct device *dev,
			struct hd493xx_board *board)
{
	unsigned int i;

	supply->dev = dev;
	supply->clk = devm_clk_get(dev, NULL);
	if (IS_ERR(supply->clk))
		return dev_err_probe(dev, PTR_ERR(supply->clk),
				     "clocks: failed to get the clock\n");

	board->clock_hz = clk_get_rate(supply->clk);

	/* With no vref-supply the chip makes its own reference. */
	supply->count = board->prop[HD493XX_PROP_VREF_SUPPLY] ? HD493XX_NUM_SUPPLIES : HD493XX_VREF;
	supply->knows_vdd = device_property_present(dev, "vdd-supply");

	for (i = 0; i < supply->count; i++) {
		supply->regulators[i] = devm_regulator_get(dev, hd493xx_supply_names[i]);
		if (IS_ERR(supply->regulators[i]))
			return dev_err_probe(dev, PTR_ERR(supply->regulators[i]),
					     "%s-supply: failed to get the supply\n",
					     hd493xx_supply_names[i]);
	}

	/* Not every regulator knows its voltage. */
	board->vdd_uv = max(regulator_get_voltage(supply->regulators[HD493XX_VDD]), 0);

	return 0;
}

/* This drives them, so check the board first. */
int hd493xx_supply_get_pins(struct hd493xx_supply *supply)
{
	supply->enable_gpio = devm_gpiod_get_optional(supply->dev, "enable", GPIOD_OUT_LOW);
	if (IS_ERR(supply->enable_gpio))
		return dev_err_probe(supply->dev, PTR_ERR(supply->enable_gpio),
				     "enable-gpios: failed to get the line\n");

	supply->reset_gpio = devm_gpiod_get_optional(supply->dev, "reset", GPIOD_OUT_LOW);
	if (IS_ERR(supply->reset_gpio))
		return dev_err_probe(supply->dev, PTR_ERR(supply->reset_gpio),
				     "reset-gpios: failed to get the line\n");

	return 0;
}

static void hd493xx_supply_disable(struct hd493xx_supply *supply, unsigned int count)
{
	while (count--)
		regulator_disable(supply->regulators[count]);
}

int hd493xx_supply_on(struct hd493xx_supply *supply)
{
	unsigned int i;
	int ret;

	if (supply->on)
		return 0;

	/* First, so that the notifier of vdd knows who is switching. */
	WRITE_ONCE(supply->on, true);

	for (i = 0; i < supply->count; i++) {
		ret = regulator_enable(supply->regulators[i]);
		if (ret) {
			dev_err(supply->dev, "%s-supply: failed to enable: %pe\n",
				hd493xx_supply_names[i], ERR_PTR(ret));
			goto err_disable_supplies;
		}
	}

	ret = clk_prepare_enable(supply->clk);
	if (ret) {
		dev_err(supply->dev, "clocks: failed to enable: %pe\n", ERR_PTR(ret));
		goto err_disable_supplies;
	}

	return 0;

err_disable_supplies:
	WRITE_ONCE(supply->on, false);
	hd493xx_supply_disable(supply, i);
	return ret;
}

void hd493xx_supply_off(struct hd493xx_supply *supply)
{
	if (!supply->on)
		return;

	WRITE_ONCE(supply->on, false);
	clk_disable_unprepare(supply->clk);
	hd493xx_supply_disable(supply, supply->count);
}

/* While the rate is held, no other consumer of the clock can change it. */
void hd493xx_supply_hold_rate(struct hd493xx_supply *supply, bool hold)
{
	if (hold && !supply->holds_rate) {
		supply->holds_rate = !clk_rate_exclusive_get(supply->clk);
	} else if (!hold && supply->holds_rate) {
		clk_rate_exclusive_put(supply->clk);
		supply->holds_rate = false;
	}
}
