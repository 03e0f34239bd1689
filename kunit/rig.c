// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: the real driver, on an SPI controller that records
 */

#include <kunit/device.h>
#include <kunit/resource.h>
#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/spi/spi.h>
#include <linux/string_helpers.h>

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "rig.h"

KUNIT_DEFINE_ACTION_WRAPPER(rig_drop_clock, clk_hw_unregister_fixed_rate, struct clk_hw *);
KUNIT_DEFINE_ACTION_WRAPPER(rig_drop_lookup, clkdev_drop, struct clk_lookup *);
KUNIT_DEFINE_ACTION_WRAPPER(rig_drop_host, spi_unregister_controller, struct spi_controller *);

/* Three bytes are in wire order 0. */
static u32 rig_read_word(const u8 *bytes, unsigned int len)
{
	if (len == 3)
		return bitrev8(bytes[2]) << 16 | bitrev8(bytes[0]) << 8 | bitrev8(bytes[1]);

	return bitrev8(bytes[1]) << 8 | bitrev8(bytes[0]);
}

static void rig_check_message(struct hd493xx_rig *rig, struct spi_message *message,
			      struct spi_transfer *transfer)
{
	struct kunit *test = rig->test;

	KUNIT_EXPECT_TRUE(test, list_is_singular(&message->transfers));
	KUNIT_EXPECT_FALSE(test, transfer->cs_change);
	KUNIT_EXPECT_EQ(test, transfer->len, rig->chip->wire->len);
	KUNIT_EXPECT_EQ(test, transfer->speed_hz, 5000000);
	KUNIT_EXPECT_EQ(test, message->spi->mode, SPI_MODE_0);
	KUNIT_EXPECT_GE(test, spi_delay_to_ns(&message->spi->cs_setup, transfer), 50);
	KUNIT_EXPECT_GE(test, spi_delay_to_ns(&message->spi->cs_hold, transfer), 50);
	KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(rig->clk));
	KUNIT_EXPECT_LT(test, rig->count, HD493XX_RIG_MAX_WORDS);
}

static int rig_transfer(struct spi_controller *host, struct spi_message *message)
{
	struct hd493xx_rig *rig = spi_controller_get_devdata(host);
	struct spi_transfer *transfer =
		list_first_entry(&message->transfers, struct spi_transfer, transfer_list);

	rig_check_message(rig, message, transfer);

	message->status = -EIO;
	if (rig->count < HD493XX_RIG_MAX_WORDS) {
		if (rig->fail & BIT(rig->count))
			rig->failed |= BIT(rig->count);
		else
			message->status = 0;

		rig->words[rig->count++] = rig_read_word(transfer->tx_buf, transfer->len);
	}

	spi_finalize_current_message(host);

	return 0;
}

static struct spi_controller *rig_add_host(struct hd493xx_rig *rig, struct device *dev)
{
	struct spi_controller *host = devm_spi_alloc_host(dev, 0);
	struct kunit *test = rig->test;

	KUNIT_ASSERT_NOT_NULL(test, host);
	spi_controller_set_devdata(host, rig);
	host->bus_num = -1;
	host->mode_bits = SPI_LSB_FIRST;
	host->transfer_one_message = rig_transfer;

	KUNIT_ASSERT_EQ(test, spi_register_controller(host), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_drop_host, host), 0);

	return host;
}

static void rig_add_clock(struct hd493xx_rig *rig)
{
	struct kunit *test = rig->test;

	rig->clk = clk_hw_register_fixed_rate(NULL, "hd493xx-rig", NULL, 0,
					      rig->chip->board.clock_hz);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig->clk);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_drop_clock, rig->clk), 0);
}

/* Flags and numbers only. */
static void rig_fill_node(struct hd493xx_rig *rig)
{
	const struct hd493xx_board *board = &rig->chip->board;
	struct property_entry *entry = rig->props;
	unsigned int i;

	for (i = 0; i < HD493XX_NUM_PROPS; i++) {
		const struct hd493xx_prop_info *info = &hd493xx_prop_info[i];

		if (!(board->given & BIT(i)))
			continue;

		if (info->is_number)
			*entry++ = PROPERTY_ENTRY_U32(info->name, board->prop[i]);
		else
			*entry++ = PROPERTY_ENTRY_BOOL(info->name);
	}

	rig->node.properties = rig->props;
}

static struct spi_device *rig_add_chip(struct hd493xx_rig *rig, struct spi_controller *host)
{
	/* The driver must overrule both the speed and the bit order. */
	struct spi_board_info info = {
		.max_speed_hz = 10000000,
		.mode = SPI_LSB_FIRST,
		.swnode = &rig->node,
	};
	struct kunit *test = rig->test;
	struct clk_lookup *lookup;

	/* An SPI device that has a software node is named after it. */
	rig->node.name = "hd493xx-rig";
	lookup = clkdev_hw_create(rig->clk, NULL, "spi-%s", rig->node.name);
	KUNIT_ASSERT_NOT_NULL(test, lookup);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_drop_lookup, lookup), 0);

	rig_fill_node(rig);
	string_lower(info.modalias, rig->chip->part->name);

	return spi_new_device(host, &info);
}

/* Returns with the chip running. It is removed when the test ends. */
struct hd493xx_rig *hd493xx_rig_new(struct kunit *test,
				    const struct hd493xx_test_board *board)
{
	struct hd493xx_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	struct device *dev = kunit_device_register(test, "hd493xx-rig");
	struct spi_device *spi;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
	rig->test = test;
	rig->chip = hd493xx_test_chip(test, board);

	rig_add_clock(rig);
	spi = rig_add_chip(rig, rig_add_host(rig, dev));
	KUNIT_ASSERT_NOT_NULL(test, spi);

	wait_for_device_probe();
	rig->sd = spi_get_drvdata(spi);
	KUNIT_ASSERT_NOT_NULL_MSG(test, rig->sd, "the driver did not bind");

	return rig;
}

/* One request, as VIDIOC_S_EXT_CTRLS makes it. */
int hd493xx_rig_set_all(struct hd493xx_rig *rig, struct v4l2_ext_control *controls,
			unsigned int count)
{
	struct v4l2_ext_controls request = { .count = count, .controls = controls };
	int ret;

	rig->count = 0;
	rig->failed = 0;
	ret = v4l2_s_ext_ctrls(NULL, rig->sd->ctrl_handler, rig->sd->devnode, NULL,
			       &request);
	rig->fail = 0;

	return ret;
}

int hd493xx_rig_set(struct hd493xx_rig *rig, u32 id, s32 value)
{
	struct v4l2_ext_control control = { .id = id, .value = value };

	return hd493xx_rig_set_all(rig, &control, 1);
}

s32 hd493xx_rig_get(struct hd493xx_rig *rig, u32 id)
{
	struct v4l2_ctrl *ctrl = v4l2_ctrl_find(rig->sd->ctrl_handler, id);

	KUNIT_ASSERT_NOT_NULL(rig->test, ctrl);

	return v4l2_ctrl_g_ctrl(ctrl);
}
