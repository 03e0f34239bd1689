// SPDX-License-Identifier: GPL-2.0-only
/*
 * get: print controls, in the datasheet's units
 */

#include "cmd/commands.h"
#include "live/group.h"

/* By default, print only what 'set' accepts. */
static u64 select_controls(const struct node *node, char **names, bool json)
{
	struct hd493xx_error err;
	u64 wanted = 0;

	if (!*names)
		return json ? ~0ULL : WRITABLE_BITS;

	for (; *names; names++) {
		int extra = extra_find(*names);
		int setting = extra < 0 ? setting_find(&node->chip, *names, &err) : 0;

		if (setting < 0)
			usage_error("%s", err.text);
		wanted |= extra < 0 ? BIT_ULL(setting) : EXTRA_BIT(extra);
	}

	if (node_offers(node, wanted, &err))
		usage_error("%s", err.text);

	return wanted;
}

static int run(int argc, char **argv)
{
	struct group group = { };

	options_parse(&group, argc, argv);
	if (group_open(&group))
		return EXIT_FAILURE;

	for (unsigned int i = 0; i < group.count; i++)
		group.members[i].shown = select_controls(&group.members[i].node, argv, group.json);
	group_print(&group);

	return EXIT_SUCCESS;
}

const struct command get_command = {
	.name = "get",
	.summary = "print controls, in the datasheet's units",
	.usage = "[-d CHIP]... [--json] [NAME]...",
	.help =
	"Print the named controls, or all of them, as 'set' takes them. These are the\n"
	"driver's values: the chip cannot be read back. With vblank-gpios, a NAME may\n"
	"also be applied_frame, update_pending or calibrated_frame.\n",
	.options = group_json_options,
	.run = run,
};
