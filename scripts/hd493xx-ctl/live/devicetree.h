/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The running kernel's devicetree. A node is its directory in sysfs.
 */

#ifndef DEVICETREE_H
#define DEVICETREE_H

#include "chips/settings.h"
#include "live/sysfs.h"

#define DT_ROOT		"/sys/firmware/devicetree/base"

/* The chip's ports and the bridge's, as their bindings number them. */
enum dt_port {
	DT_OUTPUT,
	DT_INPUT,
};

const char *dt_name(const char *node);
bool dt_u32(const char *node, const char *prop, u32 *val);
bool dt_compatible(const char *node, const char *pattern);
bool dt_enabled(const char *node);
bool dt_walk(const char *node, bool (*visit)(const char *node, void *data),
	     void *data);
bool dt_endpoint(const char *node, enum dt_port port, struct path *endpoint);
bool dt_far_end(const char *endpoint, struct path *remote);
bool dt_remote(const char *node, enum dt_port port, struct path *remote);
bool dt_gpio(const char *node, const char *prop, u32 index, struct path *controller,
	     u32 *line);
bool dt_device(const char *node, const char *pattern, struct path *device);
bool driver_of(const char *device, char *name, size_t size);
void dt_board(const char *node, struct hd493xx_board *board);

#endif /* DEVICETREE_H */
