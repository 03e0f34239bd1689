// SPDX-License-Identifier: GPL-2.0-only
/*
 * The entities and links of a media device
 */

#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "live/graph.h"

static int add_entity(struct graph *graph, const struct media_entity_desc *entity)
{
	struct media_links_enum request = { .entity = entity->id };
	void *more;

	more = reallocarray(graph->entities, graph->num_entities + 1, sizeof(*entity));
	if (!more)
		return -1;
	graph->entities = more;
	graph->entities[graph->num_entities++] = *entity;

	if (!entity->links)
		return 0;

	more = reallocarray(graph->links, graph->num_links + entity->links, sizeof(*graph->links));
	if (!more)
		return -1;
	graph->links = more;
	request.links = graph->links + graph->num_links;
	graph->num_links += entity->links;

	return ioctl(graph->fd, MEDIA_IOC_ENUM_LINKS, &request);
}

static int load(struct graph *graph, const char *path)
{
	struct media_entity_desc entity = { .id = MEDIA_ENT_ID_FLAG_NEXT };

	*graph = (struct graph){ .fd = open(path, O_RDWR | O_CLOEXEC) };
	if (graph->fd < 0)
		return -1;

	while (!ioctl(graph->fd, MEDIA_IOC_ENUM_ENTITIES, &entity)) {
		if (add_entity(graph, &entity))
			return -1;
		entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
	}

	return 0;
}

const struct media_entity_desc *graph_open(struct graph *graph, const char *node)
{
	DEFINE_LIST(devices, "/dev", "media[0-9]*");
	const struct media_entity_desc *entity = NULL;
	int error = ENOENT;

	for (size_t i = 0; i < devices.gl_pathc && !entity; i++) {
		if (load(graph, devices.gl_pathv[i]))
			error = errno;
		else
			entity = graph_entity_at(graph, node);
		if (!entity)
			graph_close(graph);
	}
	errno = error;

	return entity;
}

void graph_close(struct graph *graph)
{
	if (graph->fd >= 0)
		close(graph->fd);
	free(graph->entities);
	free(graph->links);
	*graph = (struct graph){ .fd = -1 };
}

const struct media_entity_desc *graph_entity(const struct graph *graph, u32 id)
{
	static const struct media_entity_desc gone;

	for (unsigned int i = 0; i < graph->num_entities; i++)
		if (graph->entities[i].id == id)
			return &graph->entities[i];

	/* Its driver was unbound while the graph was being read. */
	return &gone;
}

static dev_t number_of(const struct media_entity_desc *entity)
{
	return makedev(entity->dev.major, entity->dev.minor);
}

const struct media_entity_desc *graph_entity_at(const struct graph *graph, const char *node)
{
	struct stat st;

	if (stat(node, &st) || !S_ISCHR(st.st_mode))
		return NULL;

	for (unsigned int i = 0; i < graph->num_entities; i++)
		if (number_of(&graph->entities[i]) == st.st_rdev)
			return &graph->entities[i];

	return NULL;
}

const char *graph_node(const struct graph *graph, u32 id, struct path *path)
{
	struct path device;

	*path->text = '\0';
	if (sysfs_char_device(number_of(graph_entity(graph, id)), &device))
		snprintf(path->text, PATH_MAX, "/dev/%s", basename(device.text));

	return path->text;
}

const char *graph_link_name(const struct graph *graph, const struct media_link_desc *link,
			    char text[LINK_TEXT_BYTES])
{
	snprintf(text, LINK_TEXT_BYTES, "\"%.32s\":%u -> \"%.32s\":%u",
		 graph_entity(graph, link->source.entity)->name, link->source.index,
		 graph_entity(graph, link->sink.entity)->name, link->sink.index);

	return text;
}
