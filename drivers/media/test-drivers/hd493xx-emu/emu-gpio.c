// SPDX-License-Identifier: GPL-2.0-only
/*
 * The GPIO controller, through which the host has the blanking line, OEB, Reset
 * and the exposure line.
 */

#include <linux/irq.h>
#include <linux/property.h>

#include "emu.h"
#include "emu-free.h"
#include "emu-strict.h"
#include "emu-timing.h"

enum { EMU_PIN_OEB = EMU_PIN_VBLANK + 1, EMU_PIN_RESET, EMU_PIN_EXPOSURE, EMU_NUM_PINS };

static int emu_gpio_get(struct gpio_chip *chip, unsigned int pin)
{
	struct emu_board *board = gpiochip_get_data(chip);
	unsigned long flags;
	int level;

	might_sleep_if(chip->can_sleep);

	spin_lock_irqsave(board->lock, flags);

	if (pin == EMU_PIN_VBLANK) {
		emu_strict_catch_up(board->timing);
		emu_free_line_read(board->timing);
		level = board->line->level;
	} else if (pin == EMU_PIN_EXPOSURE) {
		level = board->timing->exposure.level;
	} else {
		level = pin == EMU_PIN_OEB ? board->chip.oeb : board->chip.reset_pin;
	}

	spin_unlock_irqrestore(board->lock, flags);

	return level;
}

static int emu_gpio_set(struct gpio_chip *chip, unsigned int pin, int level)
{
	struct emu_board *board = gpiochip_get_data(chip);
	unsigned long flags;

	might_sleep_if(chip->can_sleep);

	if (pin == EMU_PIN_VBLANK)
		return -EINVAL;

	spin_lock_irqsave(board->lock, flags);

	emu_strict_catch_up(board->timing);

	if (pin == EMU_PIN_EXPOSURE)
		emu_timing_set_exposure(board->timing, level);
	else if (pin == EMU_PIN_OEB)
		board->chip.oeb = level;
	else
		emu_chip_set_reset_pin(&board->chip, level);

	emu_timing_chip_changed(board);

	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

#ifndef EMU_HAS_GPIO_SET_RESULT
static void emu_gpio_set_void(struct gpio_chip *chip, unsigned int pin,
			      int level)
{
	emu_gpio_set(chip, pin, level);
}
#endif

static int emu_gpio_get_direction(struct gpio_chip *chip, unsigned int pin)
{
	return pin == EMU_PIN_VBLANK ? GPIO_LINE_DIRECTION_IN :
				       GPIO_LINE_DIRECTION_OUT;
}

static int emu_gpio_direction_input(struct gpio_chip *chip, unsigned int pin)
{
	return pin == EMU_PIN_VBLANK ? 0 : -EINVAL;
}

static struct emu_board *emu_irq_board(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void emu_irq_enable(struct irq_data *data)
{
	struct emu_board *board = emu_irq_board(data);

	gpiochip_enable_irq(&board->gpio, irqd_to_hwirq(data));
	WRITE_ONCE(board->line->irq_enabled, true);
	emu_timing_kick(board->timing);
}

static void emu_irq_disable(struct irq_data *data)
{
	struct emu_board *board = emu_irq_board(data);

	WRITE_ONCE(board->line->irq_enabled, false);
	gpiochip_disable_irq(&board->gpio, irqd_to_hwirq(data));
}

static int emu_irq_set_type(struct irq_data *data, unsigned int type)
{
	if (irqd_to_hwirq(data) != EMU_PIN_VBLANK || type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;

	WRITE_ONCE(emu_irq_board(data)->line->irq_type, type);

	return 0;
}

static const struct irq_chip emu_irq_chip = {
	.name = EMU_NAME,
	.irq_enable = emu_irq_enable,
	.irq_disable = emu_irq_disable,
	.irq_set_type = emu_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

int emu_gpio_init(struct emu_board *board)
{
	struct gpio_chip *chip = &board->gpio;
	struct emu_line *line = board->line;
	struct device *dev = board->dev;
	int ret;

	chip->label = dev_name(dev);
	chip->parent = dev;
	chip->owner = THIS_MODULE;
	chip->base = -1;
	chip->ngpio = EMU_NUM_PINS;
	chip->can_sleep = device_property_read_bool(dev, "gpio-can-sleep");
	chip->get_direction = emu_gpio_get_direction;
	chip->direction_input = emu_gpio_direction_input;
	chip->direction_output = emu_gpio_set;
	chip->get = emu_gpio_get;
#ifdef EMU_HAS_GPIO_SET_RESULT
	chip->set = emu_gpio_set;
#else
	chip->set = emu_gpio_set_void;
#endif

	/* The interrupt is that of the board that has the generator. */
	if (emu_board_follows(board))
		return devm_gpiochip_add_data(dev, chip, board);

	line->active_low = device_property_read_bool(dev, "blanking-active-low");
	line->level = line->blanking ^ line->active_low;

	gpio_irq_chip_set_chip(&chip->irq, &emu_irq_chip);
	chip->irq.handler = handle_simple_irq;
	chip->irq.default_type = IRQ_TYPE_NONE;
	chip->irq.threaded = chip->can_sleep;

	ret = devm_gpiochip_add_data(dev, chip, board);
	if (ret)
		return ret;

	line->domain = chip->irq.domain;
	line->irq_nested = chip->can_sleep;

	return 0;
}
