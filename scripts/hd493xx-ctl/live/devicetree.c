// SPDX-License-Identifier: GPL-2.0-only
/*
 * The running kernel's devicetree
 */

#include <dirent.h>
#include <endian.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "live/devicetree.h"

/* A node's path in the tree, as its author and the kernel log write it. */
const char *dt_name(const char *node)
{
	return node + strlen(DT_ROOT);
}

bool dt_u32(const char *node, const char *prop, u32 *val)
{
	u32 cell;

	if (sysfs_read(node, prop, &cell, sizeof(cell)) != sizeof(cell))
		return false;

	*val = be32toh(cell);

	return true;
}

/* Whether the node's first compatible, the most specific one, matches. */
bool dt_compatible(const char *node, const char *pattern)
{
	char compatible[64];

	sysfs_text(node, "compatible", compatible, sizeof(compatible));

	return !fnmatch(pattern, compatible, 0);
}

bool dt_enabled(const char *node)
{
	char status[16];

	return !sysfs_text(node, "status", status, sizeof(status)) ||
	       !strcmp(status, "okay") || !strcmp(status, "ok");
}

/* A glob would look at each property too. */
static int is_child(const struct dirent *entry)
{
	return entry->d_type == DT_DIR && *entry->d_name != '.';
}

/* Visits each node below this one, and stops at a visit that returns true. */
bool dt_walk(const char *node, bool (*visit)(const char *node, void *data),
	     void *data)
{
	struct dirent **children = NULL;
	int count = scandir(node, &children, is_child, alphasort);
	bool stopped = false;

	for (int i = 0; i < count; i++) {
		struct path child;

		snprintf(child.text, PATH_MAX, "%s/%s", node, children[i]->d_name);
		stopped = stopped || visit(child.text, data) || dt_walk(child.text, visit, data);
		free(children[i]);
	}
	free(children);

	return stopped;
}

struct phandle_search {
	u32 phandle;
	struct path *found;
};

static bool match_phandle(const char *node, void *data)
{
	struct phandle_search *search = data;
	u32 phandle;

	return dt_u32(node, "phandle", &phandle) && phandle == search->phandle &&
	       sysfs_resolve(node, ".", search->found);
}

/* Finds the endpoint of one of the chip's ports, or of the bridge's. */
bool dt_endpoint(const char *node, enum dt_port port, struct path *endpoint)
{
	const char *output = sysfs_exists(node, "ports") ? "ports/port@0/endpoint*" :
							   "port/endpoint*";
	const char *pattern = port == DT_OUTPUT ? output : "ports/port@1/endpoint*";
	DEFINE_LIST(list, node, pattern);

	return list.gl_pathc && sysfs_resolve(list.gl_pathv[0], ".", endpoint);
}

/* Finds the device node that an endpoint is wired to. */
bool dt_far_end(const char *endpoint, struct path *remote)
{
	struct phandle_search search = { .found = remote };

	if (!dt_u32(endpoint, "remote-endpoint", &search.phandle) ||
	    !dt_walk(DT_ROOT, match_phandle, &search) ||
	    !sysfs_resolve(remote->text, "../..", remote))
		return false;

	return strcmp(basename(remote->text), "ports") ||
	       sysfs_resolve(remote->text, "..", remote);
}

/* Finds the enabled device node at the far end of a port. */
bool dt_remote(const char *node, enum dt_port port, struct path *remote)
{
	struct path endpoint;

	return dt_endpoint(node, port, &endpoint) && dt_far_end(endpoint.text, remote) &&
	       dt_enabled(remote->text);
}

/* Finds one GPIO of a list, in which a lone 0 leaves a gap. */
bool dt_gpio(const char *node, const char *prop, u32 index, struct path *controller,
	     u32 *line)
{
	u32 cells[256], args;
	ssize_t len = sysfs_read(node, prop, cells, sizeof(cells));
	size_t count = len < 0 ? 0 : len / sizeof(*cells);

	for (size_t at = 0; at + 1 < count; at += 1 + args) {
		struct phandle_search search = { be32toh(cells[at]), controller };

		args = 0;
		if (search.phandle && !(dt_walk(DT_ROOT, match_phandle, &search) &&
					dt_u32(controller->text, "#gpio-cells", &args) &&
					args < count))
			break;

		if (!index--) {
			*line = be32toh(cells[at + 1]);
			return search.phandle;
		}
	}

	return false;
}

/* Finds the device made from a node, among those under /sys that match. */
bool dt_device(const char *node, const char *pattern, struct path *device)
{
	DEFINE_LIST(list, "/sys", pattern);

	for (size_t i = 0; i < list.gl_pathc; i++)
		if (sysfs_same(list.gl_pathv[i], "of_node", node) &&
		    sysfs_resolve(list.gl_pathv[i], ".", device))
			return true;

	return false;
}

/* Gives the name of the driver that a device is bound to, if there is one. */
bool driver_of(const char *device, char *name, size_t size)
{
	struct path driver;

	if (!sysfs_resolve(device, "driver", &driver))
		return false;

	snprintf(name, size, "%s", basename(driver.text));

	return true;
}

static u32 read_choice(const char *node, const struct hd493xx_prop_info *info)
{
	char text[32];

	sysfs_text(node, info->name, text, sizeof(text));
	for (u32 i = 0; info->choices[i]; i++)
		if (!strcmp(text, info->choices[i]))
			return i;

	return 0;
}

/* Reads the properties of a chip whose driver has already accepted them. */
void dt_board(const char *node, struct hd493xx_board *board)
{
	struct path output;

	if (dt_endpoint(node, DT_OUTPUT, &output)) {
		dt_u32(output.text, "bus-width", &board->bus_width);
		dt_u32(output.text, "data-shift", &board->data_shift);
	}

	for (unsigned int i = 0; i < HD493XX_NUM_PROPS; i++) {
		const struct hd493xx_prop_info *info = &hd493xx_prop_info[i];

		if (!sysfs_exists(node, info->name))
			continue;

		board->given |= BIT(i);
		if (info->is_number)
			dt_u32(node, info->name, &board->prop[i]);
		else if (info->choices)
			board->prop[i] = read_choice(node, info);
		else
			board->prop[i] = 1;
	}
}
