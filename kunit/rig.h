/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx tests: the real driver, on an SPI controller that records
 */

#ifndef __HD493XX_TEST_RIG_H__
#define __HD493XX_TEST_RIG_H__

#include <linux/property.h>

#include "board.h"

#define HD493XX_RIG_MAX_WORDS	32

struct clk_hw;
struct v4l2_subdev;

/**
 * struct hd493xx_rig - A standalone chip with no blanking line
 * @test: The test that owns it
 * @chip: The test's own copy of the chip's description
 * @props: The board's properties
 * @node: The node that holds them
 * @clk: The board's clock
 * @sd: The driver's subdev
 * @fail: The transfers of the next request that are to fail, by BIT(number)
 * @failed: Those of the last request that did
 * @count: The number of its transfers. The probe is the first request.
 * @words: Their words
 */
struct hd493xx_rig {
	struct kunit *test;
	const struct hd493xx_chip *chip;
	struct property_entry props[HD493XX_NUM_PROPS + 1];
	struct software_node node;
	struct clk_hw *clk;
	struct v4l2_subdev *sd;
	u32 fail;
	u32 failed;
	unsigned int count;
	u32 words[HD493XX_RIG_MAX_WORDS];
};

struct hd493xx_rig *hd493xx_rig_new(struct kunit *test,
				    const struct hd493xx_test_board *board);
int hd493xx_rig_set_all(struct hd493xx_rig *rig, struct v4l2_ext_control *controls,
			unsigned int count);
int hd493xx_rig_set(struct hd493xx_rig *rig, u32 id, s32 value);
s32 hd493xx_rig_get(struct hd493xx_rig *rig, u32 id);

#endif /* __HD493XX_TEST_RIG_H__ */
