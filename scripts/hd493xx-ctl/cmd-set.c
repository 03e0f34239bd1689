// SPDX-License-Identifier: GPL-2.0-only
/*
 * set: change controls, in the datasheet's units
 */

#include "commands.h"
#include "node.h"
#include "value.h"

struct change {
	struct request request;
	int mode;
	bool calibrate;
};

static int add_mode(struct change *change, const struct node *node, const char *text)
{
	if (node->mode == NODE_NO_MODE)
		return fail("%s has no " NODE_MODE_NAME ": its receiver starts and stops it",
			    node->device);

	for (int mode = 0; mode < ARRAY_SIZE(node_modes); mode++) {
		const char number[] = { '0' + mode, '\0' };

		if (strcasecmp(text, node_modes[mode]) && strcmp(text, number))
			continue;

		if (change->mode != NODE_NO_MODE && change->mode != mode)
			return fail(NODE_MODE_NAME " is given two values");
		change->mode = mode;

		return 0;
	}

	return fail(NODE_MODE_NAME ": \"%s\" is not Run, Standby or Sleep", text);
}

static int add_argument(struct change *change, const struct node *node,
			const char *argument)
{
	const char *equals = strchrnul(argument, '=');
	struct hd493xx_error err;
	char name[64];

	snprintf(name, sizeof(name), "%.*s", (int)(equals - argument), argument);

	if (names_match(name, "calibrate")) {
		change->calibrate = true;
		return *equals && strcmp(equals, "=1") ? fail("calibrate takes no value") : 0;
	}

	if (*equals && names_match(name, NODE_MODE_NAME))
		return add_mode(change, node, equals + 1);

	if (request_add_argument(&change->request, &node->chip, argument, &err))
		return fail("%s", err.text);

	return 0;
}

static int set(struct node *node, char **arguments)
{
	struct hd493xx_settings settings = node->settings;
	struct change change = { .mode = NODE_NO_MODE };
	struct hd493xx_error err;

	for (; *arguments; arguments++)
		if (add_argument(&change, node, *arguments))
			return -1;

	if (request_apply(&change.request, &node->chip, &settings, NULL, &err))
		return fail("%s", err.text);

	if (node_update(node, &settings, change.mode, change.calibrate))
		return -1;

	node_print_request(node, &change.request);
	if (change.mode != NODE_NO_MODE)
		node_print_mode(node);

	return 0;
}

static int run(int argc, char **argv)
{
	const char *device = node_option(argc, argv);
	struct node node;
	int ret;

	if (optind == argc)
		usage_error("set needs NAME=VALUE");

	if (node_open(&node, device))
		return EXIT_FAILURE;

	ret = set(&node, argv + optind);
	node_close(&node);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command set_command = {
	.name = "set",
	.summary = "change controls, in the datasheet's units",
	.usage = "[-d CHIP] NAME=VALUE...",
	.help =
	"Change controls in one update, and print the values really set. A value with a\n"
	"unit takes the nearest that the chip has; a bare number is the control's own.\n"
	"'get' lists the names, and 'calibrate' alone replays the calibration.\n\n"
	DEVICE_HELP
	"\nExample: hd493xx-ctl set gain=12dB shsw_filter=42MHz\n",
	.run = run,
};
