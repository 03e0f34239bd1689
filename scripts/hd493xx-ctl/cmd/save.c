// SPDX-License-Identifier: GPL-2.0-only
/*
 * save: write the tuned values to a file
 */

#include <sys/stat.h>
#include <unistd.h>

#include "cmd/commands.h"
#include "live/group.h"
#include "util/output.h"

struct file {
	const char *path;
	struct path fallback;
	struct output output;
};

static int open_file(struct file *file, const struct node *node, const char *path)
{
	if (!path && mkdir(SAVED_DIR, 0755) && errno != EEXIST)
		return fail_errno(SAVED_DIR);

	file->path = path ?: saved_default_path(node->device, &file->fallback);

	return output_open(&file->output, file->path);
}

/* Until somebody gives a size again, as after a boot with no udev, the file keeps its own. */
static struct shape find_shape(const struct file *file, const struct node *node)
{
	struct saved old = { };
	struct shape shape;
	DEFINE_TEXT(text);

	if (pipeline_get_shape(node, &shape) > 0)
		return shape;
	if (output_is_stream(file->path) || access(file->path, F_OK))
		return old.shape;
	if (text_open(&text, file->path, TEXT_MAX_FILE_BYTES) || saved_read_shape(&old, &text))
		warning("%s is replaced, and may lose its size", file->path);

	return old.shape;
}

/* Every file is written before the first is put in place. */
static int save(const struct group *group, char **paths)
{
	struct file files[GROUP_MAX];
	unsigned int count;
	int ret = 0;

	for (count = 0; !ret && count < group->count; count++) {
		const struct node *node = &group->members[count].node;
		struct output *output = &files[count].output;
		struct shape shape;

		ret = open_file(&files[count], node, *paths ? paths[count] : NULL);
		if (ret)
			break;

		for (unsigned int i = 0; !ret && i < count; i++)
			if (output_same(output, &files[i].output))
				ret = fail("%s is named for two chips", output->name);
		if (ret)
			continue;

		shape = find_shape(&files[count], node);
		saved_write(output->file, &node->chip, &node->settings,
			    node_has(node, EXTRA_IDLE) ? node->extra[EXTRA_IDLE] : NO_MODE, &shape);
		if (fflush(output->file))
			ret = fail_errno("%s", output->name);
	}

	for (unsigned int i = 0; i < count; i++) {
		ret = output_close(&files[i].output, ret);
		if (!ret && !*paths)
			say(stdout, "saved to %s", files[i].path);
		else if (ret && count > 1)
			fail("%s was not saved", group->members[i].node.device);
	}

	return ret;
}

static int run(int argc, char **argv)
{
	struct group group = { };

	argc = options_parse(&group, argc, argv);
	if (argc && argc != max(group.count, 1))
		usage_error("save takes one file for each chip, or none");

	return group_open(&group) || save(&group, argv) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command save_command = {
	.name = "save",
	.summary = "write the tuned values to a file",
	.usage = "[-d CHIP]... [FILE]...",
	.help =
	"Write the controls, and the frames' size and Bayer order, as name=value text.\n"
	"FILE is replaced whole or not at all, and - is standard output. The default is\n"
	"the file that is restored at boot, such as " SAVED_DIR "/spi0.0.conf. Several\n"
	"chips need a FILE each, or none.\n",
	.options = group_options,
	.run = run,
};
