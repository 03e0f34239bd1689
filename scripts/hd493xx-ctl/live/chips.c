// SPDX-License-Identifier: GPL-2.0-only
/*
 * The machine's chips, and the one node that each is controlled through
 */

#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include "live/chips.h"
#include "live/receiver.h"

#define BOUND_DEVICES	"/sys/bus/spi/drivers/hd493xx"

static const struct hd493xx_part *part_of(const char *spi)
{
	char alias[48];

	if (!sysfs_text(spi, "modalias", alias, sizeof(alias)) || !strchr(alias, ':'))
		return NULL;

	return hd493xx_find_part(strchr(alias, ':') + 1);
}

bool chips_is_wired(const char *spi, const char *video)
{
	return part_of(spi) && receiver_is_wired(spi, video);
}

/* If two chips share a receiver, nothing says whose controls it offers. */
static bool is_only_chip_of(const char *video)
{
	DEFINE_LIST(devices, SPI_DEVICES, "*");
	unsigned int wired = 0;

	for (size_t i = 0; i < devices.gl_pathc; i++)
		wired += chips_is_wired(devices.gl_pathv[i], video);

	return wired == 1;
}

static bool is_video(const char *node)
{
	return !fnmatch("video*", path_name(node), 0);
}

/* Whether a node is the chip's subdev node, or its receiver's video node. */
static bool leads_to(const char *node, const char *spi)
{
	if (is_video(node))
		return chips_is_wired(spi, node) && is_only_chip_of(node);

	return !fnmatch("v4l-subdev*", path_name(node), 0) && sysfs_same(node, "device", spi);
}

static bool find_node(const char *spi, const char *pattern, struct path *path)
{
	DEFINE_LIST(nodes, VIDEO_CLASS, pattern);

	for (size_t i = 0; i < nodes.gl_pathc; i++) {
		const char *node = nodes.gl_pathv[i];

		snprintf(path->text, PATH_MAX, "/dev/%s", path_name(node));
		if (leads_to(node, spi) && (!is_video(node) || receiver_has_controls(path->text)))
			return true;
	}

	return false;
}

bool chips_at_device(const char *device, struct place *place)
{
	struct path spi;

	if (!sysfs_resolve(BOUND_DEVICES, device, &spi))
		return false;

	snprintf(place->device, sizeof(place->device), "%s", device);
	place->part = part_of(spi.text);
	place->on_video = !find_node(spi.text, "v4l-subdev*", &place->node);

	return place->part && (!place->on_video || find_node(spi.text, "video*", &place->node));
}

/* A receiver's video node stands for its chip even if that has a subdev node too. */
bool chips_at_node(const char *path, struct place *place)
{
	DEFINE_LIST(devices, SPI_DEVICES, "*");
	struct path node;
	bool found = false;
	struct stat st;

	if (stat(path, &st) || !S_ISCHR(st.st_mode) || !sysfs_char_device(st.st_rdev, &node))
		return false;

	for (size_t i = 0; i < devices.gl_pathc && !found; i++) {
		const char *spi = devices.gl_pathv[i];

		found = leads_to(node.text, spi) && chips_at_device(path_name(spi), place);
	}

	/* The user's name for it may be the only one, in a container. */
	if (found && !strcmp(path_name(place->node.text), path_name(node.text)))
		snprintf(place->node.text, PATH_MAX, "%s", path);

	return found;
}

static int find_by_path(const char *path, struct place *place)
{
	if (access(path, F_OK))
		return fail_errno("%s", path);
	if (!chips_at_node(path, place))
		return fail("%s is not the subdev node of an HD493xx, or its receiver's video node",
			    path);

	return 0;
}

/* Returns how many chips have a node. @place is the last of them, and @names lists all. */
static unsigned int scan(struct place *place, char *names, size_t size)
{
	DEFINE_LIST(devices, SPI_DEVICES, "*");
	unsigned int found = 0;
	struct place each;

	for (size_t i = 0; i < devices.gl_pathc; i++) {
		if (!chips_at_device(path_name(devices.gl_pathv[i]), &each))
			continue;

		*place = each;
		snprintf(names + strlen(names), size - strlen(names), "%s%s",
			 found++ ? ", " : "", each.device);
	}

	return found;
}

int chips_find(const char *wanted, struct place *place)
{
	char names[512] = "";
	unsigned int found;

	if (wanted && strchr(wanted, '/'))
		return find_by_path(wanted, place);
	if (wanted && chips_at_device(wanted, place))
		return 0;

	found = scan(place, names, sizeof(names));
	if (!found)
		return fail("no chip has a node; 'hd493xx-ctl doctor' says why");
	if (wanted)
		return fail("%s is not a chip with a node; these are: %s", wanted, names);
	if (found > 1)
		return fail("there are %u chips; choose one with --device: %s", found, names);

	return 0;
}
