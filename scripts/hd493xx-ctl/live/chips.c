// SPDX-License-Identifier: GPL-2.0-only
/*
 * The machine's chips, and the one node that each is controlled through
 *
 * stm32-dcmi makes no subdev node, and offers the chip's controls on its video
 * node. It registers no media device either, so only the devicetree's graph
 * says whose controls they are.
 */

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "live/chips.h"
#include "live/devicetree.h"

#define BOUND_DEVICES	"/sys/bus/spi/drivers/hd493xx"

static const struct hd493xx_part *part_of(const char *spi)
{
	char alias[48];

	if (!sysfs_text(spi, "modalias", alias, sizeof(alias)) || !strchr(alias, ':'))
		return NULL;

	return hd493xx_find_part(strchr(alias, ':') + 1);
}

/* Looks for a property's value among the endpoints that match, or with 0 for any value. */
static u32 find_cell(const char *device, const char *endpoints, const char *prop, u32 wanted)
{
	DEFINE_LIST(list, device, endpoints);
	u32 found;

	for (size_t i = 0; i < list.gl_pathc; i++)
		if (dt_u32(list.gl_pathv[i], prop, &found) && (!wanted || found == wanted))
			return found;

	return 0;
}

/* udev asks this often, and dt_remote() would search the whole tree each time. */
bool chips_is_wired(const char *spi, const char *video)
{
	u32 remote;

	if (!part_of(spi))
		return false;

	remote = find_cell(spi, "of_node/port/endpoint*", "remote-endpoint", 0) ?:
		 find_cell(spi, "of_node/ports/port@0/endpoint*", "remote-endpoint", 0);

	return remote && (find_cell(video, "device/of_node/port*/endpoint*", "phandle", remote) ||
			  find_cell(video, "device/of_node/*/port*/endpoint*", "phandle", remote));
}

/*
 * Whether a video node in /dev offers a chip's controls, or may not be asked. It
 * can be there long before the chip is linked, and refuse to open until then.
 */
static bool has_controls(const char *path)
{
	struct v4l2_query_ext_ctrl query = { .id = V4L2_CID_HD493XX_CLAMP_LEVEL };
	int fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	bool found;

	/* Whoever goes on to use the node will report this. */
	if (fd < 0)
		return errno == EACCES;

	found = !ioctl(fd, VIDIOC_QUERY_EXT_CTRL, &query);
	close(fd);

	return found;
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
	return !fnmatch("video*", basename(node), 0);
}

/* Whether a node is the chip's subdev node, or its receiver's video node. */
static bool leads_to(const char *node, const char *spi)
{
	if (is_video(node))
		return chips_is_wired(spi, node) && is_only_chip_of(node);

	return !fnmatch("v4l-subdev*", basename(node), 0) && sysfs_same(node, "device", spi);
}

static bool find_node(const char *spi, const char *pattern, struct path *path)
{
	DEFINE_LIST(nodes, VIDEO_CLASS, pattern);

	for (size_t i = 0; i < nodes.gl_pathc; i++) {
		const char *node = nodes.gl_pathv[i];

		snprintf(path->text, PATH_MAX, "/dev/%s", basename(node));
		if (leads_to(node, spi) && (!is_video(node) || has_controls(path->text)))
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

		found = leads_to(node.text, spi) && chips_at_device(basename(spi), place);
	}

	/* The user's name for it may be the only one, in a container. */
	if (found && !strcmp(basename(place->node.text), basename(node.text)))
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

int chips_find(const char *wanted, struct place *place)
{
	DEFINE_LIST(devices, SPI_DEVICES, "*");
	unsigned int found = 0;
	char names[512] = "";
	struct place each;

	if (wanted && strchr(wanted, '/'))
		return find_by_path(wanted, place);
	if (wanted && chips_at_device(wanted, place))
		return 0;

	for (size_t i = 0; i < devices.gl_pathc; i++) {
		if (!chips_at_device(basename(devices.gl_pathv[i]), &each))
			continue;

		*place = each;
		snprintf(names + strlen(names), sizeof(names) - strlen(names), "%s%s",
			 found++ ? ", " : "", each.device);
	}

	if (!found)
		return fail("no chip has a node; 'hd493xx-ctl doctor' says why");
	if (wanted)
		return fail("%s is not a chip with a node; these are: %s", wanted, names);
	if (found > 1)
		return fail("there are %u chips; choose one with --device: %s", found, names);

	return 0;
}
