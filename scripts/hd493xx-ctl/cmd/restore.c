// SPDX-License-Identifier: GPL-2.0-only
/*
 * restore: set the controls from a file
 */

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
	DEFINE_TEXT(text);

	return text_open(&text, path, TEXT_MAX_FILE_BYTES) ? -1 : saved_read(saved, &text);
}

static void choose_shape(struct member *member, const struct saved *saved)
{
	struct shape now;

	if (node_is_standalone(&member->node)) {
		warning("%s: standalone %s takes no size", saved->name, member->node.device);
		return;
	}

	member->shape = saved->shape;
	if (!saved->has_order && pipeline_get_shape(&member->node, &now) >= 0)
		member->shape.order = now.order;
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
		if (saved.shape.width)
			choose_shape(member, &saved);
	}

	return group_update(group);
}

static int run(int argc, char **argv)
{
	struct group group = { };

	argc = options_parse(&group, argc, argv);
	if (argc > 1 && argc != group.count)
		usage_error("restore takes one file, or one for each chip");

	return group_open(&group) || restore(&group, argv, argc) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command restore_command = {
	.name = "restore",
	.summary = "set the controls from a file",
	.usage = "[-d CHIP]... [--syslog] [FILE]...",
	.help =
	"Set all the controls that FILE names in one update, or none if any line is\n"
	"wrong, then the frames' size and Bayer order, and print the values really set.\n"
	"- is standard input. The default is the file that 'save' writes, such as\n"
	SAVED_DIR "/spi0.0.conf. What 'v4l2-ctl -C', '-l' or '--all' prints is taken\n"
	"too. Several chips take one FILE, or one each.\n",
	.options = options,
	.run = run,
};
