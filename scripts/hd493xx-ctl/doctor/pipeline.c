// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the media graph, from the CCD to the video node
 *
 * Links and formats are unset after each boot, so they are not a fault of the
 * board.
 */

#include "doctor/doctor.h"
#include "live/pipeline.h"
#include "live/route.h"

/* The bus format that a video node's own stands for */
static int video_bus_format(const char *path, struct v4l2_mbus_framefmt *format)
{
	struct hd493xx_error err;
	struct pixel_format raw;
	DEFINE_VIDEO(video);

	if (video_open(&video, path, &err))
		return -1;

	/* Whether the node can convert to any other format is up to its driver. */
	if (fourcc_describe(video.pix.pixelformat, &raw) && raw.bits <= 12)
		format->code = bus_code(raw.bits, raw.order);
	format->width = video.pix.width;
	format->height = video.pix.height;

	return 0;
}

static bool check_link(const struct patient *patient, const struct graph *graph,
		       const struct media_link_desc *link, bool last)
{
	char name[LINK_TEXT_BYTES], sent[BUS_TEXT_BYTES], taken[BUS_TEXT_BYTES];
	struct v4l2_mbus_framefmt source, sink;
	struct path video;

	graph_link_name(graph, link, name);
	if (!(link->flags & MEDIA_LNK_FL_ENABLED)) {
		caution(patient, "the link %s is disabled", name);
		return false;
	}

	if (pad_get_format(graph, &link->source, &source))
		return true;

	sink = source;
	if (last ? video_bus_format(graph_node(graph, link->sink.entity, &video), &sink) :
		   pad_get_format(graph, &link->sink, &sink))
		return true;
	if (!strcmp(bus_format_name(&source, sent), bus_format_name(&sink, taken)))
		return true;

	caution(patient, "the formats of the link %s differ: %s and %s", name, sent, taken);

	return false;
}

static bool check_route(const struct patient *patient, const struct graph *graph, u32 chip,
			unsigned int bits)
{
	struct hd493xx_error err, unused;
	struct route route;
	bool ready = true;

	if (route_find(&route, graph, chip, 0, bits, &err)) {
		if (route_find(&route, graph, chip, 0, 0, &unused) == -ENOLINK) {
			finding(patient, "%s", err.text);
			return remedy("The receiver's driver makes the links; see dmesg.");
		}

		caution(patient, "%s", err.text);
		remedy("Name the node with --video.");
		return true;
	}

	for (unsigned int i = 0; i < route.count; i++)
		ready &= check_link(patient, graph, route.links[i], i + 1 == route.count);
	if (!ready)
		remedy("'hd493xx-ctl capture --size WxH FILE' sets the links and formats.");

	return true;
}

bool doctor_pipeline(const struct patient *patient, const char *subdev, unsigned int bits)
{
	const struct media_entity_desc *chip;
	DEFINE_GRAPH(graph);

	chip = graph_open(&graph, subdev);
	if (!chip) {
		caution(patient, "its media device: %s", strerror(errno));
		return true;
	}

	return check_route(patient, &graph, chip->id, bits);
}
