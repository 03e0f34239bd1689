/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip that the driver runs, through its subdev node or its receiver's video node
 */

#ifndef NODE_H
#define NODE_H

#include "live/sysfs.h"
#include "chip/request.h"

/**
 * struct node - An open node
 * @fd: The node
 * @path: Its name in /dev
 * @on_video: It is the receiver's video node, not a subdev node
 * @device: The SPI device's name
 * @chip: The chip, with the ranges that the node gives
 * @settings: The controls as last read or set
 * @extra: Its other controls
 * @extras: Those that it has, by EXTRA_BIT()
 * @times: The timestamps control, which is read in one call with @settings
 * @read_only: The controls that this board fixes, by BIT(enum hd493xx_setting)
 * @grabbed: Those that a receiver's stream holds
 */
struct node {
	int fd;
	struct path path;
	bool on_video;
	char device[32];
	struct hd493xx_chip chip;
	struct hd493xx_settings settings;
	s32 extra[NUM_EXTRAS];
	u64 extras;
	s64 times[HD493XX_NUM_TIMES];
	u32 read_only;
	u32 grabbed;
};

static inline bool node_has(const struct node *node, enum extra extra)
{
	return node->extras & EXTRA_BIT(extra);
}

static inline bool node_is_standalone(const struct node *node)
{
	return node_has(node, EXTRA_MODE);
}

/* Whether a media graph leads from it to a receiver's video node. */
static inline bool node_has_graph(const struct node *node)
{
	return !node_is_standalone(node) && !node->on_video;
}

int node_open(struct node *node, const char *wanted);
void node_close(struct node *node);
int node_read(struct node *node);
int node_offers(const struct node *node, u64 controls, struct hd493xx_error *err);
int node_check(const struct node *node, const struct hd493xx_settings *settings,
	       const struct request *request);
int node_update(struct node *node, const struct hd493xx_settings *settings,
		const struct request *request);
int node_set(struct node *node, const struct hd493xx_settings *settings);

#endif /* NODE_H */
