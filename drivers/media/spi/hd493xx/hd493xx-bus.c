// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: sending a word, and knowing what the chip holds
 *
 * The chips cannot be read, so a shadow stands in for them. regmap's cache
 * would not do: it takes a value before the write has succeeded, and restores
 * in address order, reset bits and all.
 */

#include <linux/minmax.h>

#include "hd493xx-bus.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* tINT1 and tINT2 of the serial interface timing figure. */
#define HD493XX_CS_MARGIN_NS	50

/* A delay that the board has asked for stays. */
static int hd493xx_bus_setup(struct spi_device *spi, u16 margin, u8 unit)
{
	struct spi_delay setup = spi->cs_setup, hold = spi->cs_hold;
	struct spi_delay delay = { .value = margin, .unit = unit };
	int ret;

	spi->cs_setup = setup.value ? setup : delay;
	spi->cs_hold = hold.value ? hold : delay;

	ret = spi_setup(spi);
	if (ret) {
		spi->cs_setup = setup;
		spi->cs_hold = hold;
	}

	return ret;
}

int hd493xx_bus_init(struct hd493xx_bus *bus, struct spi_device *spi,
		     const struct hd493xx_chip *chip)
{
	int ret;

	bus->spi = spi;
	bus->chip = chip;

	bus->tx = devm_kzalloc(&spi->dev, HD493XX_MAX_WORD_BYTES, GFP_KERNEL);
	if (!bus->tx)
		return -ENOMEM;

	bus->transfer.tx_buf = bus->tx;
	bus->transfer.len = chip->wire->len;

	/*
	 * Some controllers report the end of a transfer while up to all of it
	 * is still in their FIFO, and the chip drops a word that CS cuts short.
	 */
	bus->transfer.delay.value = bus->transfer.len * BITS_PER_BYTE + 1;
	bus->transfer.delay.unit = SPI_DELAY_UNIT_SCK;

	spi_message_init_with_transfers(&bus->message, &bus->transfer, 1);
	/* Unoptimising follows this pointer, and behind spi-mux only a transfer sets it. */
	bus->message.spi = spi;

	/* hd493xx_to_wire() has already put the bits in order. */
	spi->mode &= ~SPI_LSB_FIRST;
	spi->bits_per_word = 8;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, chip->max_sck_hz);

	/* A controller that times CS itself may count only in SCK cycles. */
	ret = hd493xx_bus_setup(spi, HD493XX_CS_MARGIN_NS, SPI_DELAY_UNIT_NSECS);
	if (ret && spi->controller->set_cs_timing)
		ret = hd493xx_bus_setup(spi, 1, SPI_DELAY_UNIT_SCK);
	if (!ret)
		ret = devm_spi_optimize_message(&spi->dev, spi, &bus->message);
	if (ret)
		return dev_err_probe(&spi->dev, ret,
				     "the SPI controller refused one of: mode 0x%x, 8-bit words, %u Hz, the chip select delays\n",
				     spi->mode, spi->max_speed_hz);

	return 0;
}

/* Waits for another device's transfer to end, so that the next word goes at once. */
void hd493xx_bus_claim(struct hd493xx_bus *bus, bool claim)
{
	if (bus->claimed == claim)
		return;

	bus->claimed = claim;
	if (claim)
		spi_bus_lock(bus->spi->controller);
	else
		spi_bus_unlock(bus->spi->controller);
}

/* One word is one message, since the chip takes it as CS rises. */
int hd493xx_bus_write(struct hd493xx_bus *bus, u32 word)
{
	const struct hd493xx_chip *chip = bus->chip;
	int reg = hd493xx_find_reg(chip, word);
	struct device *dev = &bus->spi->dev;
	int ret;

	hd493xx_to_wire(chip->wire, word, bus->tx);
	ret = bus->claimed ? spi_sync_locked(bus->spi, &bus->message) :
			     spi_sync(bus->spi, &bus->message);
	bus->written = ktime_get();
	trace_hd493xx_word(dev, word, bus->tx, chip->wire->len, ret);

	/* A word that failed may have arrived all the same. */
	if (reg >= 0) {
		bus->shadow.words[reg] = word;
		__assign_bit(reg, &bus->known, !ret);
	}

	/* Retries come at the frame rate, so log only the first. */
	if (ret && !bus->failing)
		dev_err_ratelimited(dev, "failed to send word 0x%0*x: %pe\n",
				    2 * chip->wire->len, word, ERR_PTR(ret));
	bus->failing = ret;
	bus->failed_writes += bus->failing;

	if (bus->transfer.effective_speed_hz > chip->max_sck_hz && !bus->too_fast) {
		dev_warn(dev,
			 "spi-max-frequency: the controller makes %u Hz of %u Hz, above the chip's %u Hz\n",
			 bus->transfer.effective_speed_hz,
			 bus->spi->max_speed_hz, chip->max_sck_hz);
		bus->too_fast = true;
	}

	return ret;
}
