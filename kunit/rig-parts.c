// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: the rig's clock, regulator, pins and chip
 *
 * Each notes the steps that it sees:
 *
 *   on, off	The clock starts or stops.
 *   OE, -OE	The outputs are switched on or off.
 *   Reset	The Reset pin is asserted.
 *   table	The first word for the CCD's pulses since then.
 *   reset	An HD49343 is reset. On the others that is part of a calibration.
 *   cal	A calibration starts.
 *   lead-in	The gain changes by one code after it.
 *   gain	The gain changes by more.
 *   SLP, STBY	That bit is written.
 *   wake	STBY is cleared.
 */

#include <kunit/resource.h>
#include <linux/clkdev.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>

#include "rig.h"

KUNIT_DEFINE_ACTION_WRAPPER(rig_drop_lookup, clkdev_drop, struct clk_lookup *);

static int note(struct hd493xx_rig *rig, const char *step)
{
	bool fails = rig->failures && !strcmp(step, rig->fail_step);
	size_t length = strlen(rig->notes);

	snprintf(rig->notes + length, sizeof(rig->notes) - length, "%s%s%s",
		 length ? " " : "", step, fails ? "!" : "");
	rig->failures -= fails;

	return fails ? -EIO : 0;
}

static bool word_sets(struct hd493xx_rig *rig, u32 word, enum hd493xx_setting setting, bool value)
{
	const struct hd493xx_field *field = &rig->chip->fields[setting];

	return word && field->mask && hd493xx_find_reg(rig->chip, word) == field->reg &&
	       word == hd493xx_encode_field(field, word, value);
}

/* Returns NULL for a word that is only part of a step. */
static const char *word_step(struct hd493xx_rig *rig, u32 old, u32 word)
{
	const struct hd493xx_chip *chip = rig->chip;
	const struct hd493xx_field *gain = &chip->fields[HD493XX_GAIN];
	u32 gain_change = ((old ^ word) & gain->mask) >> __ffs(gain->mask);
	int reg = hd493xx_find_reg(chip, word);

	if (word_sets(rig, word, HD493XX_SLP, 1))
		return "SLP";
	if (word_sets(rig, word, HD493XX_STBY, 1))
		return "STBY";
	if (word_sets(rig, old, HD493XX_STBY, 1))
		return "wake";
	if (rig->lacks_table && reg == chip->fields[HD493XX_DLL].reg)
		return "table";

	if (reg == gain->reg && gain_change == 1)
		return rig->calibrated ? "lead-in" : NULL;
	if (reg == gain->reg)
		return old && gain_change ? "gain" : NULL;

	if (!hd493xx_has(chip, HD493XX_CALB))
		return word_sets(rig, old, HD493XX_IN_RESET, 1) &&
		       word_sets(rig, word, HD493XX_IN_RESET, 0) ? "cal" : NULL;
	if (word_sets(rig, word, HD493XX_IN_RESET, 1))
		return "reset";

	return word_sets(rig, old, HD493XX_CALB, 0) && word_sets(rig, word, HD493XX_CALB, 1) ?
	       "cal" : NULL;
}

/* A word whose step fails does not reach the chip. */
int hd493xx_rig_take_word(struct hd493xx_rig *rig, u32 word)
{
	int reg = hd493xx_find_reg(rig->chip, word);
	const char *step;

	KUNIT_EXPECT_GE(rig->test, reg, 0);
	if (reg < 0)
		return -EINVAL;

	step = word_step(rig, rig->held.words[reg], word);
	if (step && note(rig, step))
		return -EIO;

	rig->held.words[reg] = word;
	if (step || reg == rig->chip->fields[HD493XX_GAIN].reg)
		rig->calibrated = step && !strcmp(step, "cal");
	if (step && !strcmp(step, "table"))
		rig->lacks_table = false;

	return 0;
}

void hd493xx_rig_lose_power(struct hd493xx_rig *rig)
{
	rig->held = (struct hd493xx_image) { };
	rig->calibrated = false;
}

#define clk_to_rig(hw)	container_of(hw, struct hd493xx_rig, clk)

static int clock_prepare(struct clk_hw *hw)
{
	struct hd493xx_rig *rig = clk_to_rig(hw);

	if (rig->rail_is_slow)
		regulator_notifier_call_chain(rig->rail, REGULATOR_EVENT_UNDER_VOLTAGE, NULL);

	return note(rig, "on");
}

static void clock_unprepare(struct clk_hw *hw)
{
	note(clk_to_rig(hw), "off");
}

static unsigned long clock_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return clk_to_rig(hw)->clock_hz;
}

static int clock_determine_rate(struct clk_hw *hw, struct clk_rate_request *request)
{
	return 0;
}

static int clock_set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent_rate)
{
	clk_to_rig(hw)->clock_hz = rate;

	return 0;
}

static const struct clk_ops clock_ops = {
	.prepare = clock_prepare,
	.unprepare = clock_unprepare,
	.recalc_rate = clock_recalc_rate,
	.determine_rate = clock_determine_rate,
	.set_rate = clock_set_rate,
};

static void add_clock(struct hd493xx_rig *rig, struct device *dev)
{
	const struct clk_init_data init = { .name = "hd493xx-rig", .ops = &clock_ops };
	struct kunit *test = rig->test;
	struct clk_lookup *lookup;

	rig->clock_hz = rig->chip->board.clock_hz;
	rig->clk.init = &init;
	KUNIT_ASSERT_EQ(test, devm_clk_hw_register(dev, &rig->clk), 0);

	lookup = clkdev_hw_create(&rig->clk, NULL, HD493XX_RIG_CHIP);
	KUNIT_ASSERT_NOT_NULL(test, lookup);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_drop_lookup, lookup), 0);
}

static int rail_enable(struct regulator_dev *rdev)
{
	struct hd493xx_rig *rig = rdev_get_drvdata(rdev);

	rig->rail_on = true;

	return 0;
}

static int rail_disable(struct regulator_dev *rdev)
{
	struct hd493xx_rig *rig = rdev_get_drvdata(rdev);

	rig->rail_on = false;
	hd493xx_rig_lose_power(rig);

	return 0;
}

static int rail_is_enabled(struct regulator_dev *rdev)
{
	struct hd493xx_rig *rig = rdev_get_drvdata(rdev);

	return rig->rail_on;
}

static const struct regulator_ops rail_ops = {
	.enable = rail_enable,
	.disable = rail_disable,
	.is_enabled = rail_is_enabled,
};

static const struct regulator_desc rail_desc = {
	.name = "hd493xx-rig",
	.ops = &rail_ops,
	.type = REGULATOR_VOLTAGE,
	.owner = THIS_MODULE,
};

static void add_rail(struct hd493xx_rig *rig, struct device *dev)
{
	struct regulator_consumer_supply consumers[] = {
		REGULATOR_SUPPLY("vdd", HD493XX_RIG_CHIP),
		REGULATOR_SUPPLY("drdvdd", HD493XX_RIG_CHIP),
		REGULATOR_SUPPLY("neighbour", dev_name(dev)),
	};
	const struct regulator_init_data init = {
		.constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS,
		.constraints.always_on = !!(rig->wiring & HD493XX_RIG_ALWAYS_ON),
		.consumer_supplies = consumers,
		.num_consumer_supplies = ARRAY_SIZE(consumers),
	};
	const struct regulator_config config = {
		.dev = dev,
		.init_data = &init,
		.driver_data = rig,
	};

	rig->rail = devm_regulator_register(dev, &rail_desc, &config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, rig->rail);
}

/* The outputs are open drain, and high when they are asserted. */
static int pin_drive(struct gpio_chip *pins, unsigned int pin, int level)
{
	struct hd493xx_rig *rig = gpiochip_get_data(pins);

	if (pin == HD493XX_RIG_OEB && rig->levels[pin] != level)
		note(rig, level ? "OE" : "-OE");

	if (pin == HD493XX_RIG_RESET && level) {
		note(rig, "Reset");
		hd493xx_rig_lose_power(rig);
		rig->lacks_table = true;
	}

	rig->levels[pin] = level;

	return 0;
}

static int pin_release(struct gpio_chip *pins, unsigned int pin)
{
	return pin == HD493XX_RIG_VBLANK ? 0 : pin_drive(pins, pin, 1);
}

static int pin_get(struct gpio_chip *pins, unsigned int pin)
{
	struct hd493xx_rig *rig = gpiochip_get_data(pins);

	return rig->levels[pin];
}

static int pin_to_irq(struct gpio_chip *pins, unsigned int pin)
{
	struct hd493xx_rig *rig = gpiochip_get_data(pins);

	return rig->irq;
}

/* The line interrupts at this level. Returns when the driver's thread is done. */
void hd493xx_rig_interrupt(struct hd493xx_rig *rig, bool blanked)
{
	rig->levels[HD493XX_RIG_VBLANK] = blanked;
	generic_handle_irq_safe(rig->irq);
	synchronize_irq(rig->irq);
}

/* No edge comes at any other time, so a busy host cannot make a calibration miss. */
static void frames_work(struct work_struct *work)
{
	struct hd493xx_rig *rig = container_of(work, struct hd493xx_rig, frames.work);

	if (wq_has_sleeper(&rig->priv->blanking.line->wait)) {
		hd493xx_rig_interrupt(rig, true);
		hd493xx_rig_interrupt(rig, false);
	}

	schedule_delayed_work(&rig->frames, 1);
}

static void drop_irq(void *data)
{
	struct hd493xx_rig *rig = data;

	irq_free_desc(rig->irq);
}

static void add_pins(struct hd493xx_rig *rig, struct device *dev, const struct software_node *node)
{
	struct kunit *test = rig->test;

	rig->irq = irq_alloc_desc(NUMA_NO_NODE);
	KUNIT_ASSERT_GT(test, rig->irq, 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, drop_irq, rig), 0);
	irq_set_chip_and_handler(rig->irq, &dummy_irq_chip, handle_simple_irq);
	irq_modify_status(rig->irq, IRQ_NOREQUEST, IRQ_NOPROBE);
	INIT_DELAYED_WORK(&rig->frames, frames_work);

	rig->pins.label = node->name;
	rig->pins.fwnode = software_node_fwnode(node);
	rig->pins.base = -1;
	rig->pins.ngpio = HD493XX_RIG_NUM_PINS;
	rig->pins.direction_output = pin_drive;
	rig->pins.direction_input = pin_release;
	rig->pins.get = pin_get;
	rig->pins.to_irq = pin_to_irq;
	KUNIT_ASSERT_EQ(test, devm_gpiochip_add_data(dev, &rig->pins, rig), 0);
}

void hd493xx_rig_add_parts(struct hd493xx_rig *rig, struct device *dev,
			   const struct software_node *pins)
{
	add_clock(rig, dev);
	add_rail(rig, dev);
	add_pins(rig, dev, pins);
}
