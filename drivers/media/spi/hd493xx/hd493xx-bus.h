/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_BUS_H__
#define __HD493XX_BUS_H__

#include <linux/spi/spi.h>

#include "chips/chip.h"

/**
 * struct hd493xx_bus - The serial bus, and what the chip holds
 * @spi: The SPI device
 * @chip: The chip on it
 * @tx: One word's bytes, safe for DMA
 * @transfer: Sends @tx
 * @message: Holds @transfer, and is checked once rather than for each word
 * @shadow: The last word that each register took
 * @known: The registers that still hold that word, by BIT(index)
 * @written: When the last word ended, whether or not it failed
 * @claimed: No other device on the SPI bus can start a transfer
 * @failed_writes: The number of failed writes
 * @failing: The last write failed, and that has been logged
 * @too_fast: The controller exceeds the chip's SCK, and that has been logged
 *
 * The owner serialises all access.
 */
struct hd493xx_bus {
	struct spi_device *spi;
	const struct hd493xx_chip *chip;
	u8 *tx;
	struct spi_transfer transfer;
	struct spi_message message;
	struct hd493xx_image shadow;
	unsigned long known;
	ktime_t written;
	bool claimed;
	unsigned int failed_writes;
	bool failing;
	bool too_fast;
};

int hd493xx_bus_init(struct hd493xx_bus *bus, struct spi_device *spi,
		     const struct hd493xx_chip *chip);
void hd493xx_bus_claim(struct hd493xx_bus *bus, bool claim);
int hd493xx_bus_write(struct hd493xx_bus *bus, u32 word);

static inline bool hd493xx_bus_holds(struct hd493xx_bus *bus, unsigned int reg,
				     u32 word)
{
	return bus->known & BIT(reg) && bus->shadow.words[reg] == word;
}

#endif
