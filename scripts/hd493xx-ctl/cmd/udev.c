// SPDX-License-Identifier: GPL-2.0-only
/*
 * udev: what the udev rule cannot find out about a receiver's video node
 */

#include <fcntl.h>
#include <unistd.h>

#include "cmd/commands.h"
#include "live/chips.h"

#define ACTION	"change"

static int print_device(const char *path)
{
	struct place place;

	if (!chips_at_node(path, &place) || strcmp(place.node.text, path))
		return -1;

	puts(place.device);

	return 0;
}

static int announce(const char *video)
{
	struct path uevent;
	int fd, ret = 0;

	snprintf(uevent.text, PATH_MAX, "%s/uevent", video);
	fd = open(uevent.text, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return fail_errno("%s", uevent.text);

	if (write(fd, ACTION, strlen(ACTION)) < 0)
		ret = fail_errno("%s", uevent.text);
	close(fd);

	return ret;
}

static int announce_all(void)
{
	DEFINE_LIST(devices, SPI_DEVICES, "*");
	DEFINE_LIST(videos, VIDEO_CLASS, "video*");
	int ret = 0;

	for (size_t i = 0; i < devices.gl_pathc; i++)
		for (size_t j = 0; j < videos.gl_pathc; j++)
			if (chips_is_wired(devices.gl_pathv[i], videos.gl_pathv[j]))
				ret |= announce(videos.gl_pathv[j]);

	return ret;
}

static int run(int argc, char **argv)
{
	argc = options_parse(NULL, argc, argv);
	if (argc > 1)
		usage_error("udev takes one node at most");

	if (argc ? print_device(argv[0]) : announce_all())
		return EXIT_FAILURE;

	return EXIT_SUCCESS;
}

const struct command udev_command = {
	.name = "udev",
	.summary = "serve the udev rule",
	.usage = "[NODE]",
	.help =
	"Print the SPI device of the chip whose controls NODE sets, or exit with 1.\n"
	"With no NODE, have udev look again at the video nodes of each chip's receiver.\n",
	.run = run,
};
