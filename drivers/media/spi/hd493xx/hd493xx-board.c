// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: reading the board's description
 *
 * All of it is checked before any pin is driven or any word is sent.
 */

#include <linux/firmware.h>
#include <linux/property.h>

#include <media/v4l2-fwnode.h>

#include "hd493xx.h"

/* Unlike device_property_match_property_string(), this can name what it read. */
static int hd493xx_read_choice(struct device *dev,
			       const struct hd493xx_prop_info *info, u32 *val)
{
	const char *choice = "";
	char list[64] = "";
	unsigned int i;

	device_property_read_string(dev, info->name, &choice);

	for (i = 0; info->choices[i]; i++) {
		if (!strcmp(choice, info->choices[i])) {
			*val = i;
			return 0;
		}

		strlcat(list, i ? ", " : "", sizeof(list));
		strlcat(list, info->choices[i], sizeof(list));
	}

	return dev_err_probe(dev, -EINVAL, "%s: \"%s\" is not one of %s\n",
			     info->name, choice, list);
}

static int hd493xx_read_props(struct device *dev, struct hd493xx_board *board)
{
	unsigned int i;
	int ret;

	for (i = 0; i < HD493XX_NUM_PROPS; i++) {
		const struct hd493xx_prop_info *info = &hd493xx_prop_info[i];
		u32 *val = &board->prop[i];

		if (!device_property_present(dev, info->name))
			continue;

		board->given |= BIT(i);
		*val = 1;

		if (info->choices) {
			ret = hd493xx_read_choice(dev, info, val);
			if (ret)
				return ret;
		} else if (info->is_number &&
			   (device_property_count_u32(dev, info->name) != 1 ||
			    device_property_read_u32(dev, info->name, val))) {
			return dev_err_probe(dev, -EINVAL,
					     "%s: the value is not one 32-bit number\n",
					     info->name);
		}
	}

	return 0;
}

static bool hd493xx_port_is_connected(struct device *dev, u32 port)
{
	struct fwnode_handle *endpoint;

	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(dev), port, 0,
						   FWNODE_GRAPH_ENDPOINT_NEXT);
	fwnode_handle_put(endpoint);

	return endpoint;
}

static int hd493xx_read_ports(struct hd493xx *priv, struct hd493xx_board *board)
{
	struct v4l2_fwnode_endpoint bus = { .bus_type = V4L2_MBUS_PARALLEL };
	struct fwnode_handle *endpoint;
	struct device *dev = priv->dev;
	int ret;

	priv->standalone = !hd493xx_port_is_connected(dev, HD493XX_PAD_SOURCE);
	if (!priv->standalone && hd493xx_port_is_connected(dev, HD493XX_PAD_SINK))
		priv->ccd.sink = &priv->pads[HD493XX_PAD_SINK];

#ifdef HD493XX_COMPAT
	if (hd493xx_compat_receiver_goes_first(dev))
		return dev_err_probe(dev, -EPROBE_DEFER, "waiting for the receiver\n");
#endif

	/* An endpoint that leads nowhere still says which lines are wired. */
	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(dev),
						   HD493XX_PAD_SOURCE, 0,
						   FWNODE_GRAPH_ENDPOINT_NEXT |
						   FWNODE_GRAPH_DEVICE_DISABLED);
	if (endpoint) {
		ret = v4l2_fwnode_endpoint_parse(endpoint, &bus);
		fwnode_handle_put(endpoint);
		if (ret)
			return dev_err_probe(dev, ret,
					     "bus-type: the output is not described as a parallel bus\n");
	}

	priv->mbus.type = V4L2_MBUS_PARALLEL;
	priv->mbus.bus.parallel = bus.bus.parallel;
	board->bus_width = bus.bus.parallel.bus_width;
	board->data_shift = bus.bus.parallel.data_shift;

	return 0;
}

static void hd493xx_release_table(void *firmware)
{
	release_firmware(firmware);
}

/* The file is kept, since it cannot be loaded while the system resumes. */
static int hd493xx_load_table(struct hd493xx *priv)
{
	const struct firmware *firmware;
	struct device *dev = priv->dev;
	struct hd493xx_error err;
	const char *name;
	int ret;

	ret = device_property_read_string(dev, "firmware-name", &name);
	if (ret)
		return dev_err_probe(dev, ret,
				     "firmware-name: the value is not a string\n");

	ret = firmware_request_nowarn(&firmware, name, dev);
	if (ret)
		return dev_err_probe(dev, ret,
				     "firmware-name: %s: failed to load the timing table\n",
				     name);

	ret = devm_add_action_or_reset(dev, hd493xx_release_table, (void *)firmware);
	if (ret)
		return ret;

	ret = hd493xx_table_parse(&priv->calibration.seq.table, firmware->data,
				  firmware->size, &err);
	if (ret)
		return dev_err_probe(dev, ret, "firmware-name: %s: %s\n", name,
				     err.text);

	return 0;
}

int hd493xx_board_init(struct hd493xx *priv, const struct hd493xx_part *part)
{
	struct hd493xx_board board = { };
	struct device *dev = priv->dev;
	struct hd493xx_error err;
	int ret;

	ret = hd493xx_read_props(dev, &board);
	if (ret)
		return ret;

	ret = hd493xx_read_ports(priv, &board);
	if (ret)
		return ret;

	ret = hd493xx_supply_init(&priv->supply, dev, &board);
	if (ret)
		return ret;

	ret = hd493xx_chip_init(&priv->chip, part, &board, &err);
	if (ret)
		return dev_err_probe(dev, ret, "%s\n", err.text);

	if (hd493xx_lacks_wire_order(&priv->chip))
		return dev_err_probe(dev, -EINVAL,
				     "renesas,wire-order is missing, and a wrong order can harm the CCD: find it with the bench check in the hd493xx manual\n");

	priv->mbus.bus.parallel.bus_width = priv->chip.bus_width;

	if (board.prop[HD493XX_PROP_FIRMWARE]) {
		ret = hd493xx_load_table(priv);
		if (ret)
			return ret;
	}

	return hd493xx_supply_get_pins(&priv->supply);
}
