// SPDX-License-Identifier: GPL-2.0-only
/*
 * get: print controls, in the datasheet's units
 */

#include "commands.h"
#include "node.h"

/* In a set of controls, the operating mode follows the settings. */
#define MODE_BIT	BIT_ULL(HD493XX_NUM_CONTROLS)

static int select_controls(const struct node *node, char **names, u64 *wanted)
{
	u64 present = node->mode == NODE_NO_MODE ? 0 : MODE_BIT;
	struct hd493xx_error err;

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(&node->chip, i))
			present |= BIT_ULL(i);

	for (*wanted = *names ? 0 : present; *names; names++) {
		int setting;

		if (present & MODE_BIT && names_match(*names, NODE_MODE_NAME)) {
			*wanted |= MODE_BIT;
			continue;
		}

		setting = setting_find(&node->chip, *names, &err);
		if (setting < 0)
			return fail("%s", err.text);
		*wanted |= BIT_ULL(setting);
	}

	return 0;
}

static void print_text(const struct node *node, u64 wanted)
{
	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (wanted & BIT_ULL(i))
			node_print(node, i);
	if (wanted & MODE_BIT)
		node_print_mode(node);
}

/* Each string comes from the driver's tables, and none needs an escape. */
static void print_json(const struct node *node, u64 wanted)
{
	const struct hd493xx_chip *chip = &node->chip;
	const char *comma = "";

	printf("{\n  \"device\": \"%s\",\n  \"part\": \"%s\",\n", node->device,
	       chip->part->name);
	printf("  \"pixel_rate\": %u,\n  \"controls\": {", chip->pixel_hz);

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &chip->fields[i];
		char text[VALUE_TEXT_BYTES];
		struct quantity quantity;

		if (!(wanted & BIT_ULL(i)))
			continue;

		printf("%s\n    \"%s\": {\"value\": %u, \"text\": \"%s\"", comma,
		       setting_name(i), node->settings.val[i],
		       value_format(chip, &node->settings, i, text));
		if (value_quantity(chip, &node->settings, i, &quantity))
			printf(", \"quantity\": %.9g, \"unit\": \"%s\"",
			       quantity.micro / 1e6, quantity.unit);
		printf(", \"min\": %u, \"max\": %u, \"step\": %u}", field->min,
		       field->max, field->step);
		comma = ",";
	}

	if (wanted & MODE_BIT)
		printf("%s\n    \"" NODE_MODE_NAME "\": {\"value\": %d, \"text\": \"%s\"}",
		       comma, node->mode, node_modes[node->mode]);
	puts("\n  }\n}");
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		DEVICE_OPTION,
		{ "json", no_argument, NULL, 'j' },
		HELP_OPTION,
		{ }
	};
	const char *device = NULL;
	bool json = false;
	struct node node;
	u64 wanted;
	int option;

	while ((option = next_option(argc, argv, options)) >= 0) {
		if (option == 'd')
			device = optarg;
		else
			json = true;
	}

	if (node_open(&node, device))
		return EXIT_FAILURE;
	node_close(&node);

	if (select_controls(&node, argv + optind, &wanted))
		return EXIT_FAILURE;

	if (json)
		print_json(&node, wanted);
	else
		print_text(&node, wanted);

	return EXIT_SUCCESS;
}

const struct command get_command = {
	.name = "get",
	.summary = "print controls, in the datasheet's units",
	.usage = "[-d CHIP] [--json] [NAME]...",
	.help =
	"Print the named controls, or all of them, as 'set' takes them. These are the\n"
	"driver's values: the chip cannot be read back.\n\n"
	DEVICE_HELP
	"  -j, --json               print JSON, with each control's own value and range\n",
	.run = run,
};
