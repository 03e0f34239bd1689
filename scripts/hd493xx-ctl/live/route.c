// SPDX-License-Identifier: GPL-2.0-only
/*
 * The way that a chip's pixels take through a media graph
 *
 * Entities have other names in each version of a receiver's driver, so only the
 * graph's shape counts. The plain raw path is the one through fewest entities.
 */

#include "live/route.h"
#include "live/video.h"

/**
 * struct search - A walk of every way downstream
 * @graph: The graph
 * @video: The node to reach, or 0 for any
 * @bits: The samples that it has to take, or 0 for any
 * @now: The links walked so far
 * @best: The best way yet
 * @rivals: The nodes of the ways that are as good, for a message
 * @dead_end: Why the last way that failed did so
 */
struct search {
	const struct graph *graph;
	u32 video;
	unsigned int bits;
	struct route now;
	struct route best;
	char rivals[96];
	struct hd493xx_error dead_end;
};

bool route_has(const struct route *route, const struct media_link_desc *link)
{
	for (unsigned int i = 0; i < route->count; i++)
		if (route->links[i] == link)
			return true;

	return false;
}

static bool takes_samples(struct search *search, const char *path)
{
	bool takes = !search->bits;
	DEFINE_VIDEO(video);

	if (video_open(&video, path, &search->dead_end))
		return false;

	for (enum bayer order = 0; order < NUM_BAYER && !takes; order++)
		takes = video_choose(&video, search->bits, order, LAYOUT_DEFAULT);

	if (!takes)
		hd493xx_refuse(&search->dead_end, "%s has no raw format of %u bits", path,
			       search->bits);

	return takes;
}

/* Channels of one receiver differ only in their last pad, and the first carries the image. */
static bool is_other_channel(const struct route *a, const struct route *b)
{
	unsigned int last = a->count - 1;

	return !memcmp(a->links, b->links, last * sizeof(*a->links)) &&
	       a->links[last]->source.index != b->links[last]->source.index;
}

static void arrive(struct search *search, u32 video)
{
	struct route *now = &search->now, *best = &search->best;
	size_t used = strlen(search->rivals);
	unsigned int last = now->count - 1;
	struct path path;

	graph_node(search->graph, video, &path);
	if (best->count && best->count < now->count)
		return;
	if (search->video ? video != search->video : !takes_samples(search, path.text))
		return;

	if (best->count != now->count) {
		*best = *now;
		*search->rivals = '\0';
	} else if (is_other_channel(now, best)) {
		if (now->links[last]->source.index < best->links[last]->source.index)
			*best = *now;
	} else if (video != route_video(best) && !strstr(search->rivals, path.text)) {
		snprintf(search->rivals + used, sizeof(search->rivals) - used, ", %.32s",
			 path.text);
	}
}

static void walk(struct search *search, u32 id)
{
	const struct media_entity_desc *entity = graph_entity(search->graph, id);
	struct route *now = &search->now;

	if (entity->type == MEDIA_ENT_F_IO_V4L) {
		arrive(search, id);
		return;
	}
	if (!entity->links)
		hd493xx_refuse(&search->dead_end, "no link leaves \"%.32s\"", entity->name);

	for (unsigned int i = 0; i < search->graph->num_links; i++) {
		const struct media_link_desc *link = &search->graph->links[i];

		if (link->source.entity != id || route_has(now, link) ||
		    now->count == ROUTE_MAX_LINKS)
			continue;

		now->links[now->count++] = link;
		walk(search, link->sink.entity);
		now->count--;
	}
}

const struct media_link_desc *route_link_into(const struct graph *graph, u32 id)
{
	const struct media_link_desc *found = NULL;
	unsigned int count = 0;

	for (unsigned int i = 0; i < graph->num_links; i++) {
		if (graph->links[i].sink.entity != id)
			continue;

		found = &graph->links[i];
		if (found->flags & MEDIA_LNK_FL_ENABLED)
			return found;
		count++;
	}

	return count == 1 ? found : NULL;
}

int route_find(struct route *route, const struct graph *graph, u32 chip, u32 video,
	       unsigned int bits, struct hd493xx_error *err)
{
	struct search search = { graph, video, bits, .dead_end.text = "no link leads there" };
	const struct media_link_desc *ccd = route_link_into(graph, chip);
	struct path path;

	if (ccd)
		search.now.links[search.now.count++] = ccd;
	walk(&search, chip);
	*route = search.best;

	if (!route->count) {
		hd493xx_refuse(err, "its pixels reach no video node: %s", search.dead_end.text);
		return -ENOLINK;
	}
	if (*search.rivals) {
		hd493xx_refuse(err, "its pipeline branches to %s%s",
			       graph_node(graph, route_video(route), &path), search.rivals);
		return -ENOTUNIQ;
	}

	return 0;
}
