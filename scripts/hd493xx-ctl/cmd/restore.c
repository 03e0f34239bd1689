// SPDX-License-Identifier: GPL-2.0-only
/*
 * restore: set the controls from a file
 */

#include "chip/saved.h"
#include "cmd/commands.h"
#include "live/group.h"

static void take_syslog(void *data, char *value)
{
	report_to_syslog();
}

static const struct opt options[] = {
	{ OPT_ALSO(group_options) },
	{ "--syslog", "copy warnings and errors to the system log", OPT_CALL(take_syslog) },
	{ }
};

static int read_file(struct saved *saved, const char *path)
{
	struct text text;
	int ret;

	if (text_open(&text, path, TEXT_MAX_FILE_BYTES))
		return -1;

	ret = saved_read(saved, &text);
	text_close(&text);

	return ret;
}

/* One file for all the chips is read once, since it may be a pipe. */
static int restore(struct group *group, char **paths, unsigned int num_paths)
{
	struct hd493xx_error err;
	struct path fallback;
	struct saved saved;

	for (unsigned int i = 0; i < group->count; i++) {
		struct member *member = &group->members[i];
		const struct node *node = &member->node;

		if (!num_paths && read_file(&saved, saved_default_path(node->device, &fallback)))
			return -1;
		if (i < num_paths && read_file(&saved, paths[i]))
			return -1;

		if (node_offers(node, request_controls(&saved.request), &err))
			return fail("%s: %s", saved.name, err.text);
		if (saved_apply(&saved, &node->chip, &member->settings))
			return group->count > 1 ? fail("%s cannot take it", node->device) : -1;

		saved_warn(&saved, &node->chip, &member->settings);
		member->request = saved.request;
	}

	return group_update(group);
}

static int run(int argc, char **argv)
{
	struct group group = { };
	int ret;

	argc = group_parse(&group, argc, argv);
	if (argc > 1 && argc != group.count)
		usage_error("restore takes one file, or one for each chip");

	if (group_open(&group))
		return EXIT_FAILURE;

	ret = restore(&group, argv, argc);
	group_close(&group);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command restore_command = {
	.name = "restore",
	.summary = "set the controls from a file",
	.usage = "[-d CHIP]... [--syslog] [FILE]...",
	.help =
	"Set all the controls that FILE names in one update, or none if any line is\n"
	"wrong, and print the values really set. - is standard input. The default is\n"
	"the file that 'save' writes, such as " SAVED_DIR "/spi0.0.conf. What\n"
	"'v4l2-ctl -C' or '-l' prints is taken too. Several chips take one FILE, or one\n"
	"each.\n",
	.options = options,
	.run = run,
};
