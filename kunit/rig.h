/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx tests: the real driver, on a board that records what it is asked
 */

#ifndef __HD493XX_TEST_RIG_H__
#define __HD493XX_TEST_RIG_H__

#include <linux/clk-provider.h>
#include <linux/gpio/driver.h>
#include <linux/property.h>

#include "board.h"
#include "hd493xx.h"

#define HD493XX_RIG_MAX_WORDS	32
#define HD493XX_RIG_CHIP	"spi-hd493xx-rig"

/* What a board has beside its chip's properties. */
enum {
	HD493XX_RIG_RECEIVER	= BIT(0),
	HD493XX_RIG_LINE	= BIT(1),	/* vblank-gpios */
	HD493XX_RIG_VDD		= BIT(2),	/* vdd-supply */
	HD493XX_RIG_ALWAYS_ON	= BIT(3),	/* The rail is never switched off. */
};

enum { HD493XX_RIG_OEB, HD493XX_RIG_RESET, HD493XX_RIG_VBLANK, HD493XX_RIG_NUM_PINS };

/**
 * struct hd493xx_rig - A chip on a board
 * @test: The test that owns it
 * @chip: The test's own copy of the chip's description
 * @wiring: What else the board has
 * @props: The chip's properties
 * @nodes: Its node, those of the graph, and that of @pins
 * @priv: The driver's structure
 * @vdev: Stands for the node in control requests
 * @clk: The clock
 * @clock_hz: Its rate
 * @rail: The regulator of every supply
 * @rail_on: It is on
 * @rail_is_slow: It reports an under-voltage just after it is switched on
 * @pins: The GPIO controller
 * @levels: Its lines
 * @irq: The blanking line's interrupt
 * @frames: Begins a frame whenever a calibration waits for one
 * @held: The chip's registers
 * @lacks_table: The chip has been reset, and has had no word for its pulses
 * @calibrated: It has calibrated, and has had no gain since
 * @notes: The steps that the board has seen, with "!" after each that failed
 * @fail_step: The step that is to fail
 * @failures: How often it still will
 * @fail: The transfers of the next request that are to fail, by BIT(number)
 * @failed: Those of the last request that did
 * @count: The number of its transfers. The probe is the first request.
 * @words: Their words
 */
struct hd493xx_rig {
	struct kunit *test;
	const struct hd493xx_chip *chip;
	unsigned int wiring;
	struct property_entry props[HD493XX_NUM_PROPS + 3];
	struct software_node nodes[7];
	struct hd493xx *priv;
	struct video_device *vdev;

	struct clk_hw clk;
	unsigned long clock_hz;
	struct regulator_dev *rail;
	bool rail_on;
	bool rail_is_slow;
	struct gpio_chip pins;
	bool levels[HD493XX_RIG_NUM_PINS];
	int irq;
	struct delayed_work frames;

	struct hd493xx_image held;
	bool lacks_table;
	bool calibrated;
	char notes[256];
	const char *fail_step;
	unsigned int failures;

	u32 fail;
	u32 failed;
	unsigned int count;
	u32 words[HD493XX_RIG_MAX_WORDS];
};

/* rig-parts.c */
void hd493xx_rig_add_parts(struct hd493xx_rig *rig, struct device *dev,
			   const struct software_node *pins);
int hd493xx_rig_take_word(struct hd493xx_rig *rig, u32 word);
void hd493xx_rig_lose_power(struct hd493xx_rig *rig);
void hd493xx_rig_interrupt(struct hd493xx_rig *rig, bool blanked);

/* rig.c */
struct hd493xx_rig *hd493xx_rig_new(struct kunit *test, const struct hd493xx_test_board *board,
				    unsigned int wiring);
int hd493xx_rig_set_all(struct hd493xx_rig *rig, struct v4l2_ext_control *controls,
			unsigned int count);
int hd493xx_rig_set(struct hd493xx_rig *rig, u32 id, s32 value);
s32 hd493xx_rig_get(struct hd493xx_rig *rig, u32 id);
int hd493xx_rig_stream(struct hd493xx_rig *rig, bool on);

#endif /* __HD493XX_TEST_RIG_H__ */
