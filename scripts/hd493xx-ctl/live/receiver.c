// SPDX-License-Identifier: GPL-2.0-only
/*
 * The video nodes of a chip's receiver
 *
 * stm32-dcmi makes no subdev node, and offers the chip's controls on its video
 * node. It registers no media device either, so only the devicetree's graph
 * says whose controls they are.
 */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "live/devicetree.h"
#include "live/receiver.h"
#include "util/ctl.h"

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
bool receiver_is_wired(const char *spi, const char *video)
{
	u32 remote = find_cell(spi, "of_node/port/endpoint*", "remote-endpoint", 0) ?:
		     find_cell(spi, "of_node/ports/port@0/endpoint*", "remote-endpoint", 0);

	return remote && (find_cell(video, "device/of_node/port*/endpoint*", "phandle", remote) ||
			  find_cell(video, "device/of_node/*/port*/endpoint*", "phandle", remote));
}

/* The node can be there long before the chip is linked, and refuse to open until then. */
bool receiver_has_controls(const char *path)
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
