// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: the real driver, on a board that records what it is asked
 */

#include <kunit/device.h>
#include <kunit/resource.h>
#include <linux/gpio/machine.h>
#include <linux/pm_runtime.h>
#include <linux/string_helpers.h>

#include "rig.h"

enum { PINS, RECEIVER, RECEIVER_PORT, RECEIVER_IN, CHIP, CHIP_PORT, CHIP_OUT };

KUNIT_DEFINE_ACTION_WRAPPER(rig_drop_node, software_node_unregister, const struct software_node *);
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
	KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(&rig->clk));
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
		u32 word = rig_read_word(transfer->tx_buf, transfer->len);

		if (rig->fail & BIT(rig->count))
			rig->failed |= BIT(rig->count);
		else
			message->status = hd493xx_rig_take_word(rig, word);

		rig->words[rig->count++] = word;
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

/* A property that refers to a node holds only a pointer to this. */
static struct property_entry rig_reference(struct hd493xx_rig *rig, const char *name,
					   unsigned int node, unsigned int pin, unsigned int flags)
{
	struct software_node_ref_args *ref = kunit_kzalloc(rig->test, sizeof(*ref), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(rig->test, ref);
	*ref = SOFTWARE_NODE_REFERENCE((const struct software_node *)&rig->nodes[node], pin, flags);

	return PROPERTY_ENTRY_REF_ARRAY_LEN(name, ref, 1);
}

static void rig_fill_props(struct hd493xx_rig *rig)
{
	const struct hd493xx_board *board = &rig->chip->board;
	struct property_entry *entry = rig->props;
	unsigned int i;

	for (i = 0; i < HD493XX_NUM_PROPS; i++) {
		const char *name = hd493xx_prop_info[i].name;

		if (!(board->given & BIT(i)))
			continue;

		if (i == HD493XX_PROP_ENABLE_GPIO)
			*entry++ = rig_reference(rig, name, PINS, HD493XX_RIG_OEB, GPIO_OPEN_DRAIN);
		else if (i == HD493XX_PROP_RESET_GPIO)
			*entry++ = rig_reference(rig, name, PINS, HD493XX_RIG_RESET,
						 GPIO_OPEN_DRAIN);
		else if (hd493xx_prop_info[i].is_number)
			*entry++ = PROPERTY_ENTRY_U32(name, board->prop[i]);
		else
			*entry++ = PROPERTY_ENTRY_BOOL(name);
	}

	if (rig->wiring & HD493XX_RIG_LINE)
		*entry++ = rig_reference(rig, "vblank-gpios", PINS, HD493XX_RIG_VBLANK, 0);
	if (rig->wiring & HD493XX_RIG_VDD)
		*entry++ = PROPERTY_ENTRY_BOOL("vdd-supply");
}

/* A receiver is only a node at the end of the graph. The test makes its calls. */
static void rig_add_nodes(struct hd493xx_rig *rig)
{
	struct property_entry *out = kunit_kcalloc(rig->test, 2, sizeof(*out), GFP_KERNEL);
	unsigned int i, last = rig->wiring & HD493XX_RIG_RECEIVER ? CHIP_OUT : CHIP;
	struct software_node *nodes = rig->nodes;
	struct kunit *test = rig->test;

	KUNIT_ASSERT_NOT_NULL(test, out);
	*out = rig_reference(rig, "remote-endpoint", RECEIVER_IN, 0, 0);
	rig_fill_props(rig);

	nodes[PINS] = SOFTWARE_NODE("hd493xx-rig-pins", NULL, NULL);
	nodes[RECEIVER] = SOFTWARE_NODE("hd493xx-rig-receiver", NULL, NULL);
	nodes[RECEIVER_PORT] = SOFTWARE_NODE("port@0", NULL, &nodes[RECEIVER]);
	nodes[RECEIVER_IN] = SOFTWARE_NODE("endpoint@0", NULL, &nodes[RECEIVER_PORT]);
	/* An SPI device that has a software node is named after it. */
	nodes[CHIP] = SOFTWARE_NODE("hd493xx-rig", rig->props, NULL);
	nodes[CHIP_PORT] = SOFTWARE_NODE("port@0", NULL, &nodes[CHIP]);
	nodes[CHIP_OUT] = SOFTWARE_NODE("endpoint@0", out, &nodes[CHIP_PORT]);

	for (i = 0; i <= last; i++) {
		KUNIT_ASSERT_EQ(test, software_node_register(&nodes[i]), 0);
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_drop_node, &nodes[i]), 0);
	}
}

static struct spi_device *rig_add_chip(struct hd493xx_rig *rig, struct spi_controller *host)
{
	/* The driver must overrule both the speed and the bit order. */
	struct spi_board_info info = {
		.max_speed_hz = 10000000,
		.mode = SPI_LSB_FIRST,
		.swnode = &rig->nodes[CHIP],
	};

	string_lower(info.modalias, rig->chip->part->name);

	return spi_new_device(host, &info);
}

static void rig_stop(void *data)
{
	struct hd493xx_rig *rig = data;

	cancel_delayed_work_sync(&rig->frames);
	rig->count = 0;
}

/* Returns with the driver bound. It is removed when the test ends. */
struct hd493xx_rig *hd493xx_rig_new(struct kunit *test, const struct hd493xx_test_board *board,
				    unsigned int wiring)
{
	struct hd493xx_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	struct spi_device *spi;
	struct device *dev;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	rig->test = test;
	rig->chip = hd493xx_test_chip(test, board);
	rig->wiring = wiring;
	rig->vdev = kunit_kzalloc(test, sizeof(*rig->vdev), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, rig->vdev);
	rig_add_nodes(rig);

	dev = kunit_device_register(test, "hd493xx-rig");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
	hd493xx_rig_add_parts(rig, dev, &rig->nodes[PINS]);

	spi = rig_add_chip(rig, rig_add_host(rig, dev));
	KUNIT_ASSERT_NOT_NULL(test, spi);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, rig_stop, rig), 0);

	wait_for_device_probe();
	KUNIT_ASSERT_NOT_NULL_MSG(test, spi_get_drvdata(spi), "the driver did not bind");
	rig->priv = to_hd493xx(spi_get_drvdata(spi));

	/* A chip that has stopped falls asleep only when the test says so. */
	pm_runtime_set_autosuspend_delay(&spi->dev, 3600 * MSEC_PER_SEC);
	if (wiring & HD493XX_RIG_LINE)
		schedule_delayed_work(&rig->frames, 0);

	return rig;
}

int hd493xx_rig_stream(struct hd493xx_rig *rig, bool on)
{
	return rig->priv->sd.ops->video->s_stream(&rig->priv->sd, on);
}

/* One request, as VIDIOC_S_EXT_CTRLS makes it. */
int hd493xx_rig_set_all(struct hd493xx_rig *rig, struct v4l2_ext_control *controls,
			unsigned int count)
{
	struct v4l2_ext_controls request = { .count = count, .controls = controls };
	int ret;

	rig->count = 0;
	rig->failed = 0;
	ret = v4l2_s_ext_ctrls(NULL, &rig->priv->ctrls, rig->vdev, NULL, &request);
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
	struct v4l2_ctrl *ctrl = v4l2_ctrl_find(&rig->priv->ctrls, id);

	KUNIT_ASSERT_NOT_NULL(rig->test, ctrl);

	return v4l2_ctrl_g_ctrl(ctrl);
}
