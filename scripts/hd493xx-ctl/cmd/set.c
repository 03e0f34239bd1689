// SPDX-License-Identifier: GPL-2.0-only
/*
 * set: change controls, in the datasheet's units
 */

#include "chip/request.h"
#include "cmd/commands.h"
#include "live/group.h"

static int run(int argc, char **argv)
{
	struct request request = REQUEST_INIT;
	struct group group = { };
	struct hd493xx_error err;

	argc = options_parse(&group, argc, argv);
	for (int i = 0; i < argc; i++)
		if (v4l2_ctl_argument(&request, argv[i], &err))
			usage_error("%s", err.text);
	if (!request_controls(&request) && !request.calibrate && !request.reset)
		usage_error("set needs NAME=VALUE");

	if (group_open(&group))
		return EXIT_FAILURE;

	for (unsigned int i = 0; i < group.count; i++) {
		struct member *member = &group.members[i];

		if (node_offers(&member->node, request_controls(&request), &err))
			usage_error("%s", err.text);
		if (request_apply(&request, &member->node.chip, &member->settings, NULL, &err))
			usage_error("%s%s%s", group.count > 1 ? member->node.device : "",
				    group.count > 1 ? ": " : "", err.text);
		member->request = request;
	}

	return group_update(&group) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command set_command = {
	.name = "set",
	.summary = "change controls, in the datasheet's units",
	.usage = "[-d CHIP]... [--json] NAME=VALUE...",
	.help =
	"Change controls in one update, and print the values really set. A value with a\n"
	"unit takes the nearest that the chip has; a bare number is the control's own.\n"
	"'get' lists the names, and 'calibrate' alone replays the calibration, and\n"
	"'reset' the whole power-on sequence. The comma list of 'v4l2-ctl -c' is\n"
	"taken too.\n",
	.options = group_json_options,
	.example = "gain=12dB shsw_filter=42MHz",
	.run = run,
};
