/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The entities and links of a media device. Nothing here reports errors.
 */

#ifndef GRAPH_H
#define GRAPH_H

#include <linux/media.h>

#include "live/sysfs.h"

/* Two names of 32 bytes, and their pads */
#define LINK_TEXT_BYTES	96

/**
 * struct graph - An open media device
 * @fd: The device
 * @entities: Its entities
 * @num_entities: Their number
 * @links: The data links between them
 * @num_links: Their number
 */
struct graph {
	int fd;
	struct media_entity_desc *entities;
	unsigned int num_entities;
	struct media_link_desc *links;
	unsigned int num_links;
};

/* A struct graph that is closed at the end of its scope. */
#define DEFINE_GRAPH(name)	struct graph name __cleanup(graph_close) = { .fd = -1 }

/*
 * Opens the media device that has a V4L2 node, and returns the node's entity.
 * Else it returns NULL with errno set.
 */
const struct media_entity_desc *graph_open(struct graph *graph, const char *node);
void graph_close(struct graph *graph);

const struct media_entity_desc *graph_entity(const struct graph *graph, u32 id);
/* The entity of a node in /dev, or NULL. */
const struct media_entity_desc *graph_entity_at(const struct graph *graph, const char *node);
/* An entity's node in /dev, or "" if it has none. */
const char *graph_node(const struct graph *graph, u32 id, struct path *path);
/* A link as media-ctl writes it. Returns @text. */
const char *graph_link_name(const struct graph *graph, const struct media_link_desc *link,
			    char text[LINK_TEXT_BYTES]);

#endif /* GRAPH_H */
