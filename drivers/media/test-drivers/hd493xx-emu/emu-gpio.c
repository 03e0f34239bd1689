// SPDX-License-Identifier: GPL-2.0-only
/*
 * The GPIOs: the blanking line with its interrupt and faults, OEB and Reset.
 */

#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/property.h>

#include "emu.h"

/* Bring the line that the host sees in step with the phase and the faults. */
void emu_gpio_update_line(struct emu_board *board)
{
	struct emu_gpio *gpio = &board->gpio;
	bool level = board->timing.blanking ^ gpio->glitch;

	if (gpio->fault == EMU_LINE_STUCK_BLANKING)
		level = true;
	else if (gpio->fault == EMU_LINE_STUCK_ACTIVE)
		level = false;

	level ^= gpio->active_low;

	/* The host has to see a whole frame before it can be blamed again. */
	if (gpio->glitch || gpio->fault != EMU_LINE_OK)
		gpio->doubt = 3;

	if (level != gpio->level[EMU_PIN_VBLANK] && READ_ONCE(gpio->irq_enabled))
		gpio->irq_edges |= level ? IRQ_TYPE_EDGE_RISING :
					   IRQ_TYPE_EDGE_FALLING;

	gpio->level[EMU_PIN_VBLANK] = level;
}

static unsigned int emu_gpio_irq(struct emu_board *board)
{
	return irq_find_mapping(board->gpio.chip.irq.domain, EMU_PIN_VBLANK);
}

static bool emu_gpio_take_edges(struct emu_board *board)
{
	struct emu_gpio *gpio = &board->gpio;
	unsigned int edges;
	unsigned long flags;

	spin_lock_irqsave(&board->lock, flags);
	edges = gpio->irq_edges;
	gpio->irq_edges = 0;
	spin_unlock_irqrestore(&board->lock, flags);

	return edges & READ_ONCE(gpio->irq_type);
}

/* Raise the interrupt if the line has moved, and again if it moves meanwhile. */
void emu_gpio_interrupt(struct emu_board *board)
{
	while (emu_gpio_take_edges(board)) {
		if (board->gpio.chip.can_sleep)
			handle_nested_irq(emu_gpio_irq(board));
		else
			generic_handle_irq_safe(emu_gpio_irq(board));
	}
}

/* One false pulse, too short for the host's thread to keep up with. */
void emu_gpio_glitch(struct emu_board *board)
{
	unsigned int i;

	for (i = 0; i < 2; i++) {
		scoped_guard(spinlock_irqsave, &board->lock) {
			board->gpio.glitch = !i;
			emu_gpio_update_line(board);
		}

		emu_gpio_interrupt(board);
	}
}

void emu_gpio_wait_for_host(struct emu_board *board)
{
	unsigned int irq = emu_gpio_irq(board);

	if (irq)
		synchronize_irq(irq);
}

static int emu_gpio_get(struct gpio_chip *chip, unsigned int pin)
{
	struct emu_board *board = gpiochip_get_data(chip);
	unsigned long flags;
	int level;

	might_sleep_if(chip->can_sleep);

	spin_lock_irqsave(&board->lock, flags);

	if (pin == EMU_PIN_VBLANK)
		emu_timing_line_read(board);

	level = board->gpio.level[pin];

	spin_unlock_irqrestore(&board->lock, flags);

	return level;
}

static int emu_gpio_set(struct gpio_chip *chip, unsigned int pin, int level)
{
	struct emu_board *board = gpiochip_get_data(chip);
	unsigned long flags;

	might_sleep_if(chip->can_sleep);

	if (pin == EMU_PIN_VBLANK)
		return -EINVAL;

	spin_lock_irqsave(&board->lock, flags);

	/* The registers stay at their defaults until the pin rises. */
	if (pin == EMU_PIN_RESET && level && !board->gpio.level[pin])
		emu_chip_hardware_reset(board);

	board->gpio.level[pin] = level;

	spin_unlock_irqrestore(&board->lock, flags);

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

	gpiochip_enable_irq(&board->gpio.chip, irqd_to_hwirq(data));
	WRITE_ONCE(board->gpio.irq_enabled, true);
	emu_timing_kick(board);
}

static void emu_irq_disable(struct irq_data *data)
{
	struct emu_board *board = emu_irq_board(data);

	WRITE_ONCE(board->gpio.irq_enabled, false);
	gpiochip_disable_irq(&board->gpio.chip, irqd_to_hwirq(data));
}

static int emu_irq_set_type(struct irq_data *data, unsigned int type)
{
	if (irqd_to_hwirq(data) != EMU_PIN_VBLANK || type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;

	WRITE_ONCE(emu_irq_board(data)->gpio.irq_type, type);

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
	struct emu_gpio *gpio = &board->gpio;
	struct gpio_chip *chip = &gpio->chip;
	struct device *dev = board->dev;

	gpio->active_low = device_property_read_bool(dev, "blanking-active-low");
	gpio->level[EMU_PIN_VBLANK] = board->timing.blanking ^ gpio->active_low;
	/* OEB has a pull-down in the chip, and Reset a pull-up on the board. */
	gpio->level[EMU_PIN_RESET] = true;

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

	gpio_irq_chip_set_chip(&chip->irq, &emu_irq_chip);
	chip->irq.handler = handle_simple_irq;
	chip->irq.default_type = IRQ_TYPE_NONE;
	chip->irq.threaded = chip->can_sleep;

	return devm_gpiochip_add_data(dev, chip, board);
}
