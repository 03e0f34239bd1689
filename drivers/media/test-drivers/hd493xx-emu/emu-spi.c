// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI controller. Like a Raspberry Pi's, it sends whole bytes, MSB first.
 * The devicetree can give it the quirks of other controllers.
 */

#include <linux/bitrev.h>
#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "emu.h"
#include "emu-strict.h"
#include "emu-timing.h"

enum { EMU_SELECT_CHIP, EMU_SELECT_NEIGHBOUR, EMU_NUM_SELECTS };

/* Where a byte lies in a 24-bit word. */
enum { EMU_LOW = 0, EMU_HIGH = 8, EMU_ADDRESS = 16 };

static const struct emu_wire_order {
	u8 bytes[3];
	bool msb_first;
} emu_wire_orders[] = {
	{ { EMU_HIGH, EMU_LOW, EMU_ADDRESS }, false },
	{ { EMU_ADDRESS, EMU_LOW, EMU_HIGH }, true },
	{ { EMU_ADDRESS, EMU_LOW, EMU_HIGH }, false },
	{ { EMU_HIGH, EMU_LOW, EMU_ADDRESS }, true },
	{ { EMU_LOW, EMU_HIGH, EMU_ADDRESS }, false },
	{ { EMU_ADDRESS, EMU_HIGH, EMU_LOW }, true },
	{ { EMU_ADDRESS, EMU_HIGH, EMU_LOW }, false },
	{ { EMU_LOW, EMU_HIGH, EMU_ADDRESS }, true },
};

static bool emu_spi_is_neighbour(struct spi_device *spi)
{
	return spi_get_chipselect(spi, 0) == EMU_SELECT_NEIGHBOUR;
}

/* The word as the chip's shift register holds it; the address is on top of 24. */
static u32 emu_spi_value(const struct emu_board *board, const u8 *wire)
{
	const struct emu_wire_order *order = &emu_wire_orders[board->bus.wire_order];
	unsigned int i;
	u32 value = 0;

	if (board->chip.map->word_bits == 16)
		return bitrev8(wire[1]) << 8 | bitrev8(wire[0]);

	for (i = 0; i < ARRAY_SIZE(order->bytes); i++)
		value |= (order->msb_first ? wire[i] : bitrev8(wire[i])) << order->bytes[i];

	return value;
}

static void emu_spi_end_word(struct emu_board *board)
{
	struct emu_chip *chip = &board->chip;
	struct emu_bus *bus = &board->bus;
	struct emu_word *word = &bus->log[bus->logged++ % EMU_LOG_WORDS];
	bool was_calibrating;

	emu_strict_catch_up(board->timing);

	chip->rules.last_word = bus->logged - 1;
	*word = bus->word;
	word->value = emu_spi_value(board, word->bytes);
	word->time_ns = ktime_get_ns();
	word->since_edge_ns = word->time_ns - ktime_to_ns(board->timing->edge_time);
	word->blanking = board->line->blanking;
	word->frame = emu_timing_frame_number(board);

	emu_chip_catch_up(chip);
	was_calibrating = chip->calibrating;

	if (word->outcome != EMU_DROPPED && !emu_chip_write(chip, word) &&
	    word->outcome == EMU_OK)
		word->outcome = EMU_IGNORED;

	/* A burst that was cut short may have been leading into a calibration. */
	if (word->outcome == EMU_DROPPED || word->outcome == EMU_LANDED)
		emu_rules_burst_forgive(&chip->rules);

	emu_timing_word_sent(board, chip->calibrating && !was_calibrating);
}

static void emu_spi_set_cs(struct spi_device *spi, bool level)
{
	struct emu_board *board = spi_controller_get_devdata(spi->controller);
	struct emu_bus *bus = &board->bus;

	if (emu_spi_is_neighbour(spi))
		return;

	scoped_guard(spinlock_irqsave, board->lock) {
		if (level && bus->word.length)
			emu_spi_end_word(board);

		if (level)
			bus->word = (struct emu_word){};

		bus->selected = !level;
	}

	/* An edge that the word set off. A nested handler must wait its turn. */
	if (!board->line->irq_nested)
		emu_line_interrupt(board->line);
}

static u32 emu_spi_speed(const struct emu_bus *bus, u32 hz)
{
	if (!bus->parent_hz)
		return hz;

	return bus->parent_hz / max(DIV_ROUND_CLOSEST(bus->parent_hz, hz), 1U);
}

static int emu_spi_set_cs_timing(struct spi_device *spi)
{
	struct emu_board *board = spi_controller_get_devdata(spi->controller);
	struct spi_delay *delays[] = { &spi->cs_setup, &spi->cs_hold, &spi->cs_inactive };
	struct emu_bus *bus = &board->bus;
	struct spi_transfer xfer = {
		.effective_speed_hz = emu_spi_speed(bus, spi->max_speed_hz),
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(delays); i++) {
		bool sck = delays[i]->unit == SPI_DELAY_UNIT_SCK;

		if (delays[i]->value && bus->cs_units != (sck ? EMU_CS_SCK : EMU_CS_TIME))
			return -EINVAL;
	}

	if (emu_spi_is_neighbour(spi))
		return 0;

	WRITE_ONCE(bus->cs_setup_ns, spi_delay_to_ns(&spi->cs_setup, &xfer));
	WRITE_ONCE(bus->cs_hold_ns, spi_delay_to_ns(&spi->cs_hold, &xfer));

	return 0;
}

/*
 * The clocks that the chip sees before chip select rises. A controller that
 * ends early sends only during the delays that the host has asked for. The time
 * that really passes does not count, since an emulated host always takes longer.
 */
static unsigned int emu_spi_clocks(const struct emu_bus *bus,
				   struct spi_device *spi,
				   struct spi_transfer *xfer)
{
	unsigned int bits = xfer->len * BITS_PER_BYTE;
	u64 ns;

	if (!bus->ends_early)
		return bits;

	ns = max(spi_delay_to_ns(&xfer->delay, xfer), 0);
	ns += max(spi_delay_to_ns(&spi->cs_hold, xfer), 0);

	return min_t(u64, bits, div_u64(ns * xfer->effective_speed_hz, NSEC_PER_SEC));
}

static int emu_spi_transfer_one(struct spi_controller *controller,
				struct spi_device *spi,
				struct spi_transfer *xfer)
{
	struct emu_board *board = spi_controller_get_devdata(controller);
	struct emu_bus *bus = &board->bus;
	u32 hz = emu_spi_speed(bus, xfer->speed_hz);
	u64 ns = div_u64((u64)xfer->len * BITS_PER_BYTE * NSEC_PER_SEC, hz);
	unsigned long us = div_u64(ns, NSEC_PER_USEC);
	struct emu_word *word = &bus->word;
	unsigned long flags;
	int ret = 0;

	if (us > 100)
		usleep_range(us, us + 1);
	else
		ndelay(ns);

	/* The chip has no data output. */
	if (xfer->rx_buf)
		memset(xfer->rx_buf, 0, xfer->len);

	xfer->effective_speed_hz = hz;

	if (emu_spi_is_neighbour(spi))
		return 0;

	spin_lock_irqsave(board->lock, flags);

	if (xfer->tx_buf && word->length < sizeof(word->bytes))
		memcpy(&word->bytes[word->length], xfer->tx_buf,
		       min_t(size_t, xfer->len, sizeof(word->bytes) - word->length));

	word->length += xfer->len;
	word->clocks += emu_spi_clocks(bus, spi, xfer);
	word->speed_hz = max(word->speed_hz, hz);
	bus->transfers++;

	if ((bus->fail_nth && !--bus->fail_nth) || bus->fail_every) {
		word->outcome = bus->fail_lands ? EMU_LANDED : EMU_DROPPED;
		ret = -EIO;
	}

	spin_unlock_irqrestore(board->lock, flags);

	return ret;
}

static void emu_spi_put_node(void *node)
{
	of_node_put(node);
}

static int emu_spi_parse_habits(struct emu_board *board)
{
	static const char *const units[] = {
		[EMU_CS_SCK] = "sck", [EMU_CS_TIME] = "time", [EMU_CS_NONE] = "none",
	};
	struct emu_bus *bus = &board->bus;
	struct device *dev = board->dev;
	const char *name;
	int ret;

	device_property_read_u32(dev, "wire-order", &bus->wire_order);
	if (bus->wire_order >= ARRAY_SIZE(emu_wire_orders))
		return dev_err_probe(dev, -EINVAL, "wire-order %u is above %zu\n",
				     bus->wire_order, ARRAY_SIZE(emu_wire_orders) - 1);

	bus->ends_early = device_property_read_bool(dev, "spi-ends-early");
	device_property_read_u32(dev, "spi-parent-frequency", &bus->parent_hz);

	if (device_property_read_string(dev, "spi-cs-delay-units", &name))
		return 0;

	ret = match_string(units, ARRAY_SIZE(units), name);
	if (ret < 0)
		return dev_err_probe(dev, ret,
				     "spi-cs-delay-units \"%s\" is not known\n", name);

	bus->cs_units = ret;
	bus->controller->set_cs_timing = emu_spi_set_cs_timing;

	return 0;
}

int emu_spi_init(struct emu_board *board)
{
	struct spi_controller *controller;
	struct device *dev = board->dev;
	struct device_node *node;
	int ret;

	node = of_get_child_by_name(dev->of_node, "spi");
	ret = devm_add_action_or_reset(dev, emu_spi_put_node, node);
	if (ret)
		return ret;

	controller = devm_spi_alloc_host(dev, 0);
	if (!controller)
		return -ENOMEM;

	spi_controller_set_devdata(controller, board);
	device_set_node(&controller->dev, of_fwnode_handle(node));
	controller->bus_num = -1;
	controller->num_chipselect = EMU_NUM_SELECTS;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->min_speed_hz = 4 * HZ_PER_KHZ;
	controller->max_speed_hz = 125 * HZ_PER_MHZ;
	controller->set_cs = emu_spi_set_cs;
	controller->transfer_one = emu_spi_transfer_one;
	board->bus.controller = controller;

	return emu_spi_parse_habits(board) ?:
	       devm_spi_register_controller(dev, controller);
}
