// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip and its board, described by options in place of a devicetree
 */

#include <stdint.h>

#include "chip/board.h"
#include "parse/number.h"
#include "chip/value.h"

#define VENDOR			"renesas,"

/* Within every part's range, whatever its divider, and allows low power. */
#define ANY_CLOCK_HZ		20000000

static const char *skip_vendor(const char *name)
{
	return name + (strncasecmp(name, VENDOR, strlen(VENDOR)) ? 0 : strlen(VENDOR));
}

static void take_part(void *data, char *name)
{
	struct board_options *options = data;
	const struct hd493xx_part *part;
	char names[256] = "";

	options->part = hd493xx_find_part(skip_vendor(name));
	if (options->part)
		return;

	for (part = hd493xx_parts; part->name; part++)
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 *names ? ", " : "", part->name);

	usage_error("--chip: \"%s\" is none of %s", name, names);
}

static int parse_u32(const char *name, const char *text, u32 *value,
		     struct hd493xx_error *err)
{
	struct hd493xx_error cause;
	s64 number;

	if (!text)
		return hd493xx_refuse(err, "%s needs a value", name);
	if (number_integer(text, 0, UINT32_MAX, &number, &cause))
		return hd493xx_refuse(err, "%s: %s", name, cause.text);

	*value = number;

	return 0;
}

static int parse_prop(const struct hd493xx_prop_info *info, const char *text, u32 *value,
		      struct hd493xx_error *err)
{
	char choices[64] = "";

	if (info->is_number)
		return parse_u32(info->name, text, value, err);

	if (!info->choices) {
		if (text)
			return hd493xx_refuse(err, "%s takes no value", info->name);

		*value = 1;
		return 0;
	}

	for (unsigned int i = 0; info->choices[i]; i++) {
		if (text && names_match(text, info->choices[i])) {
			*value = i;
			return 0;
		}

		snprintf(choices + strlen(choices), sizeof(choices) - strlen(choices),
			 "%s%s", i ? ", " : "", info->choices[i]);
	}

	return hd493xx_refuse(err, "%s needs one of %s", info->name, choices);
}

int board_property(struct hd493xx_board *board, const char *text,
		   struct hd493xx_error *err)
{
	const char *start = skip_vendor(text);
	const char *end = strchrnul(start, '=');
	const char *value = *end ? end + 1 : NULL;
	char name[64];
	int ret;

	snprintf(name, sizeof(name), "%.*s", (int)(end - start), start);

	if (names_match(name, "bus-width"))
		return parse_u32("bus-width", value, &board->bus_width, err);
	if (names_match(name, "data-shift"))
		return parse_u32("data-shift", value, &board->data_shift, err);
	if (names_match(name, "vdd-supply"))
		return parse_u32("vdd-supply", value, &board->vdd_uv, err);

	for (unsigned int i = 0; i < HD493XX_NUM_PROPS; i++) {
		if (!names_match(name, skip_vendor(hd493xx_prop_info[i].name)))
			continue;

		ret = parse_prop(&hd493xx_prop_info[i], value, &board->prop[i], err);
		if (!ret)
			board->given |= BIT(i);

		return ret;
	}

	return hd493xx_refuse(err, "\"%.40s\" is not a property of these chips", name);
}

static bool replaces(u32 old, u32 new)
{
	return old && old != new;
}

static void take_property(void *data, char *text)
{
	struct hd493xx_board *board = &((struct board_options *)data)->board;
	struct hd493xx_board old = *board;
	struct hd493xx_error err;
	bool again;

	if (board_property(board, text, &err))
		usage_error("--property: %s", err.text);

	again = replaces(old.bus_width, board->bus_width) ||
		replaces(old.data_shift, board->data_shift) || replaces(old.vdd_uv, board->vdd_uv);
	for (unsigned int i = 0; i < HD493XX_NUM_PROPS; i++)
		again |= old.given & BIT(i) && old.prop[i] != board->prop[i];
	if (again)
		warning("--property %s replaces an earlier value", text);
}

static void take_clock(void *data, char *value)
{
	struct board_options *options = data;
	struct hd493xx_error err;
	u32 hz;

	if (number_frequency(value, &hz, &err))
		usage_error("--clock: %s", err.text);
	options->board.clock_hz = hz;
}

const struct opt chip_options[] = {
	{ "--chip PART", "the part, such as hd49340f", OPT_CALL(take_part) },
	{ }
};

const struct opt property_options[] = {
	{ "--property NAME[=VALUE]", "a devicetree property, such as adc-input or bus-width=10",
	  OPT_MANY, OPT_CALL(take_property) },
	{ }
};

const struct opt board_options[] = {
	{ OPT_ALSO(chip_options) },
	{ "--clock FREQUENCY", "ADCLK, or the HD49351's CLK_in, such as 20MHz",
	  OPT_CALL(take_clock) },
	{ OPT_ALSO(property_options) },
	{ "--wire-order N", "the HD49351's wire order, 0 to 7",
	  OPT_TEXT(struct board_options, wire_order) },
	{ }
};

static void set_wire_order(struct hd493xx_chip *chip, u32 order)
{
	struct hd493xx_board board = chip->board;
	struct hd493xx_error err;

	board.given |= BIT(HD493XX_PROP_WIRE_ORDER);
	board.prop[HD493XX_PROP_WIRE_ORDER] = order;

	if (chip->wire->len < HD493XX_MAX_WORD_BYTES)
		warning("--wire-order does not apply to this %s's 16-bit words", chip->part->name);
	else if (!hd493xx_lacks_wire_order(chip))
		warning("--property wire-order replaces --wire-order %u", order);
	else if (hd493xx_chip_init(chip, chip->part, &board, &err))
		usage_error("%s", err.text);
}

void board_fit(const struct board_options *options, struct hd493xx_chip *chip)
{
	struct hd493xx_board board = options->board;
	struct hd493xx_error err;

	if (!options->part)
		usage_error("--chip is missing");
	if (!board.clock_hz)
		board.clock_hz = ANY_CLOCK_HZ;
	if (hd493xx_chip_init(chip, options->part, &board, &err))
		usage_error("%s", err.text);
	if (options->wire_order)
		set_wire_order(chip, option_integer("--wire-order", options->wire_order, 0, 7));
}
