// SPDX-License-Identifier: GPL-2.0-only
/*
 * An emulated camera board for the Renesas HD493xx analog front ends: reads the
 * devicetree, and puts the board together.
 */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_graph.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "emu.h"
#include "emu-timing.h"

#define EMU_COMPATIBLE		"linux,hd493xx-emu"

static const struct {
	const char *name;
	const struct emu_map *map;
} emu_parts[] = {
	{ "hd49334af", &emu_hd49340_map },
	{ "hd49334ahf", &emu_hd49340_map },
	{ "hd49334anp", &emu_hd49340_map },
	{ "hd49334ahnp", &emu_hd49340_map },
	{ "hd49340f", &emu_hd49340_map },
	{ "hd49340hf", &emu_hd49340_map },
	{ "hd49340np", &emu_hd49340_map },
	{ "hd49340hnp", &emu_hd49340_map },
	{ "hd49343np", &emu_hd49343_map },
	{ "hd49343hnp", &emu_hd49343_map },
	{ "hd49351bp", &emu_hd49351_map },
	{ "hd49351hbp", &emu_hd49351_map },
};

static struct dentry *emu_debugfs_root;

static int emu_parse_rules(struct emu_board *board)
{
	struct property *property;
	const char *name;
	int rule;

	of_property_for_each_string(board->dev->of_node, "unavoidable-rules", property, name) {
		rule = match_string(emu_rule_names, EMU_NUM_RULES, name);
		if (rule < 0)
			return dev_err_probe(board->dev, rule,
					     "unavoidable-rules: \"%s\" is not a rule\n", name);

		__set_bit(rule, &board->chip.rules.unavoidable);
	}

	return 0;
}

static int emu_parse_board(struct emu_board *board)
{
	struct device *dev = board->dev;
	unsigned int i;

	board->part = "";
	device_property_read_string(dev, "part", &board->part);
	for (i = 0; i < ARRAY_SIZE(emu_parts); i++)
		if (!strcmp(board->part, emu_parts[i].name))
			board->chip.map = emu_parts[i].map;

	if (!board->chip.map)
		return dev_err_probe(dev, -EINVAL, "part \"%s\" is not known\n",
				     board->part);

	if (device_property_read_bool(dev, "cds-only")) {
		if (board->chip.map != &emu_hd49351_map)
			return dev_err_probe(dev, -EINVAL,
					     "cds-only needs an HD49351\n");
		board->chip.map = &emu_hd49351_cds_map;
	}

	device_property_read_u32(dev, "clock-frequency", &board->clock_hz);
	if (board->clock_hz < EMU_MIN_CLOCK_HZ)
		return dev_err_probe(dev, -EINVAL,
				     "clock-frequency %u is below %u\n",
				     board->clock_hz, EMU_MIN_CLOCK_HZ);
	board->chip.clock_hz = board->clock_hz;

	return emu_parse_rules(board);
}

/* The phandle in @property of the chip, if it is of a board or a node in one. */
static u32 emu_source(struct device_node *chip, const char *property)
{
	struct device_node *node = of_parse_phandle(chip, property, 0);
	u32 id = node ? node->phandle : 0;

	while (node && !of_device_is_compatible(node, EMU_COMPATIBLE))
		node = of_get_next_parent(node);

	of_node_put(node);

	return node ? id : 0;
}

static bool emu_has_child(struct emu_board *board, const char *name)
{
	struct device_node *node = of_get_child_by_name(board->dev->of_node, name);

	of_node_put(node);

	return node;
}

static int emu_parse_wiring(struct emu_board *board)
{
	struct device_node *spi, *chip, *output = NULL, *receiver;
	u32 bus_width = board->chip.map->adc_bits;
	struct emu_supply *supplies = board->supplies;
	u32 c3_pf = 0;

	spi = of_get_child_by_name(board->dev->of_node, "spi");
	chip = of_get_next_child(spi, NULL);
	of_node_put(spi);
	if (chip && of_device_is_compatible(chip, "spi-mux")) {
		spi = chip;
		chip = of_get_next_child(spi, NULL);
		of_node_put(spi);
	}
	if (!chip)
		return dev_err_probe(board->dev, -EINVAL,
				     "there is no spi node with a chip in it\n");

	board->clock.source = emu_source(chip, "clocks");
	board->tap.host_has_line = emu_source(chip, "vblank-gpios");
	supplies[EMU_VDD].state.source = emu_source(chip, "vdd-supply");
	supplies[EMU_DRDVDD].state.source = emu_source(chip, "drdvdd-supply");
	supplies[EMU_VREF].state.source = emu_source(chip, "vref-supply");

	of_property_read_u32(chip, "renesas,clamp-capacitor-picofarads", &c3_pf);
	board->chip.c3_pf = c3_pf ?: board->chip.map->c3_pf;

	board->receiver.fitted = emu_has_child(board, "capture");
	board->receiver.video_only = device_property_read_bool(board->dev,
							       "controls-on-video-node");

	if (of_graph_is_present(chip))
		output = of_graph_get_endpoint_by_regs(chip, 0, -1);
	of_property_read_u32(output, "bus-width", &bus_width);

	/* Nothing would start a CCD subdev on a standalone board. */
	receiver = of_graph_get_remote_port_parent(output);
	board->ccd.fitted = of_device_is_available(receiver) &&
			    emu_has_child(board, "ccd");
	of_node_put(receiver);
	of_node_put(output);
	of_node_put(chip);

	/* The chip's driver is the one to refuse an impossible width. */
	board->bus_width = bus_width == 8 || bus_width == 10 ?
			   bus_width : board->chip.map->adc_bits;

	return 0;
}

/* The board of @node, once it is bound. Only the module's exit unbinds it. */
static struct emu_board *emu_find_board(struct device_node *node)
{
	struct platform_device *pdev = of_find_device_by_node(node);
	struct emu_board *board = NULL;

	if (pdev && of_device_is_compatible(node, EMU_COMPATIBLE) &&
	    READ_ONCE(pdev->dev.links.status) == DL_DEV_DRIVER_BOUND)
		board = platform_get_drvdata(pdev);

	platform_device_put(pdev);

	return board;
}

/**
 * hd493xx_emu_set_sink() - Have a board's frames sent to a sink
 * @node: The board
 * @sink: The sink, or NULL to take it away: no call reaches it afterwards
 *
 * Return: 0, -EPROBE_DEFER until the board is bound, or -EBUSY if it has a sink.
 */
int hd493xx_emu_set_sink(struct device_node *node, struct hd493xx_emu_sink *sink)
{
	struct emu_board *board = emu_find_board(node);

	return board ? emu_timing_set_sink(board, sink) : -EPROBE_DEFER;
}
EXPORT_SYMBOL_GPL(hd493xx_emu_set_sink);

static int emu_find_timing(struct emu_board *board)
{
	struct device *dev = board->dev;
	struct emu_board *leader;
	struct device_node *node;

	node = of_parse_phandle(dev->of_node, "follows", 0);
	if (!node) {
		board->timing = &board->own_timing;
		emu_timing_init(board->timing);
		board->timing->starts_active =
			device_property_read_bool(dev, "starts-in-active-video");
		return 0;
	}

	leader = emu_find_board(node);
	of_node_put(node);

	/* The link has this board removed before the one that it follows. */
	if (!leader || !device_link_add(dev, leader->dev, DL_FLAG_AUTOREMOVE_CONSUMER))
		return dev_err_probe(dev, -EPROBE_DEFER, "follows names no board that is there\n");

	board->timing = leader->timing;

	return 0;
}

static void emu_free_records(void *data)
{
	struct emu_board *board = data;

	kvfree(board->bus.log);
	kvfree(board->chip.table);
}

static int emu_alloc_records(struct emu_board *board)
{
	int ret;

	board->bus.log = kvcalloc(EMU_LOG_WORDS, sizeof(*board->bus.log),
				  GFP_KERNEL);
	board->chip.table = kvcalloc(EMU_TABLE_WORDS, sizeof(*board->chip.table),
				     GFP_KERNEL);

	ret = devm_add_action_or_reset(board->dev, emu_free_records, board);
	if (ret)
		return ret;

	return board->bus.log && board->chip.table ? 0 : -ENOMEM;
}

static int emu_probe(struct platform_device *pdev)
{
	/* The bus is last, so that its chip finds all that it is wired to. */
	static int (*const steps[])(struct emu_board *board) = {
		emu_alloc_records,
		emu_power_init,
		emu_gpio_init,
		emu_receiver_init,
		emu_capture_init,
		emu_timing_start,
		emu_ccd_init,
		emu_receiver_register,
		emu_spi_init,
	};
	struct emu_board *board;
	unsigned int i;
	int ret;

	board = devm_kzalloc(&pdev->dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->dev = &pdev->dev;
	platform_set_drvdata(pdev, board);
	board->picture.brightness_uv = 100000;
	board->picture.noise_uv = 1000;
	board->picture.settling = EMU_SETTLE_QUICKLY;

	ret = emu_parse_board(board);
	if (ret)
		return ret;

	ret = emu_parse_wiring(board);
	if (ret)
		return ret;

	ret = emu_find_timing(board);
	if (ret)
		return ret;

	board->lock = &board->timing->lock;
	board->line = &board->timing->line;
	board->chip.line = board->line;
	/* OEB has a pull-down in the chip, and Reset a pull-up on the board. */
	board->chip.reset_pin = true;
	board->chip.rules.last_word = -1;
	emu_chip_lose_power(&board->chip);
	emu_buffers_init(&board->buffers, board->lock);

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		ret = steps[i](board);
		if (ret)
			return dev_err_probe(board->dev, ret, "%ps failed\n",
					     steps[i]);
	}

	return emu_debugfs_init(board, emu_debugfs_root);
}

static const struct of_device_id emu_of_match[] = {
	{ .compatible = EMU_COMPATIBLE },
	{ }
};
MODULE_DEVICE_TABLE(of, emu_of_match);

static struct platform_driver emu_driver = {
	.probe = emu_probe,
	.driver = {
		.name = EMU_NAME,
		.of_match_table = emu_of_match,
		.pm = &emu_receiver_pm_ops,
		/* Open nodes pin the module, and so the board's memory. */
		.suppress_bind_attrs = true,
	},
};

static int __init emu_init(void)
{
	int ret;

	emu_debugfs_root = debugfs_create_dir(EMU_NAME, NULL);

	ret = platform_driver_register(&emu_driver);
	if (ret)
		debugfs_remove(emu_debugfs_root);

	return ret;
}
module_init(emu_init);

static void __exit emu_exit(void)
{
	platform_driver_unregister(&emu_driver);
	debugfs_remove(emu_debugfs_root);
}
module_exit(emu_exit);

MODULE_DESCRIPTION("Emulated camera board for the Renesas HD493xx");
MODULE_LICENSE("GPL");
