/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_SUPPLY_H__
#define __HD493XX_SUPPLY_H__

#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "chips/settings.h"

/* In the order that they come up. */
enum { HD493XX_VDD, HD493XX_DRDVDD, HD493XX_VREF, HD493XX_NUM_SUPPLIES };

/**
 * struct hd493xx_supply - The clock, the supplies and the control pins
 * @dev: The chip's device
 * @clk: ADCLK or CLK_in
 * @regulators: The supplies
 * @count: Their number
 * @knows_vdd: The board describes vdd, so a drop of it would be reported
 * @enable_gpio: OEB, or NULL
 * @reset_gpio: Reset, or NULL
 * @on: The clock and supplies are on. It changes only in a runtime PM callback
 *	or while none can run.
 * @holds_rate: No other consumer can change the clock's rate
 */
struct hd493xx_supply {
	struct device *dev;
	struct clk *clk;
	struct regulator *regulators[HD493XX_NUM_SUPPLIES];
	unsigned int count;
	bool knows_vdd;
	struct gpio_desc *enable_gpio;
	struct gpio_desc *reset_gpio;
	bool on;
	bool holds_rate;
};

int hd493xx_supply_init(struct hd493xx_supply *supply, struct device *dev,
			struct hd493xx_board *board);
int hd493xx_supply_get_pins(struct hd493xx_supply *supply);
int hd493xx_supply_on(struct hd493xx_supply *supply);
void hd493xx_supply_off(struct hd493xx_supply *supply);
void hd493xx_supply_hold_rate(struct hd493xx_supply *supply, bool hold);

#endif
