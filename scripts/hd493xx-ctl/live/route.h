/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The way that a chip's pixels take through a media graph
 */

#ifndef ROUTE_H
#define ROUTE_H

#include "live/graph.h"
#include "util/ctl.h"

#define ROUTE_MAX_LINKS	16

/* The links in order, from the CCD, or from the chip if it has none, to a video node */
struct route {
	const struct media_link_desc *links[ROUTE_MAX_LINKS];
	unsigned int count;
};

/*
 * Finds the shortest way from the entity @chip to the entity @video, or with 0
 * to any node that captures raw samples of @bits, or anything if that is 0 too.
 * It returns -ENOLINK if there is none, and -ENOTUNIQ if the user has to choose.
 */
int route_find(struct route *route, const struct graph *graph, u32 chip, u32 video,
	       unsigned int bits, struct hd493xx_error *err);

/* The link into an entity that is enabled, or else its only one, or NULL. */
const struct media_link_desc *route_link_into(const struct graph *graph, u32 id);

bool route_has(const struct route *route, const struct media_link_desc *link);

/* The entity at its end */
static inline u32 route_video(const struct route *route)
{
	return route->links[route->count - 1]->sink.entity;
}

#endif /* ROUTE_H */
