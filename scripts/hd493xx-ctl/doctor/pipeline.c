// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the way of the pixels, from the CCD to the video node
 *
 * Links and formats are unset after each boot, so they are not a fault of the
 * board.
 */

#include <endian.h>

#include <linux/units.h>

#include "doctor/doctor.h"
#include "live/pipeline.h"
#include "live/route.h"

/* A D-PHY lane carries at least 80 Mbit/s, which is a bit on each edge of this clock. */
#define MIN_LINK_HZ	(40 * MEGA)

/* Returns 0 for a receiver whose limits are not known. */
static u64 max_link_hz(const char *bridge)
{
	struct path receiver;

	if (!dt_remote(bridge, DT_OUTPUT, &receiver))
		return 0;
	if (dt_compatible(receiver.text, "brcm,bcm2835-unicam*"))
		return 500 * MEGA;
	if (dt_compatible(receiver.text, "raspberrypi,rp1-cfe*"))
		return 750 * MEGA;

	return 0;
}

/* The CSI-2 link from a bridge to its receiver */
static bool check_csi2(const struct patient *patient, const struct hd493xx_chip *chip)
{
	unsigned long long link_hz, least_hz, max_hz;
	struct path bridge, output;
	u32 cells[8], lanes;

	if (!dt_remote(patient->of_node, DT_OUTPUT, &bridge) ||
	    !dt_compatible(bridge.text, BRIDGE) || !dt_endpoint(bridge.text, DT_OUTPUT, &output))
		return true;

	/* The chip has a node, so the bridge's driver has accepted both. */
	sysfs_read(output.text, "link-frequencies", &link_hz, sizeof(link_hz));
	link_hz = be64toh(link_hz);
	lanes = sysfs_read(output.text, "data-lanes", cells, sizeof(cells)) / sizeof(*cells);

	least_hz = DIV_ROUND_UP((u64)chip->pixel_hz * chip->bus_width, 2 * lanes);
	max_hz = max_link_hz(bridge.text);

	if (link_hz < least_hz)
		finding(patient,
			"its link of %llu Hz is too slow: %u bits at %.9g MHz on %u lane%s need %llu Hz",
			link_hz, chip->bus_width, chip->pixel_hz / 1e6, lanes,
			lanes == 1 ? "" : "s", least_hz);
	else if (max_hz && (link_hz < MIN_LINK_HZ || link_hz > max_hz))
		finding(patient, "its link of %llu Hz is too %s: the receiver takes %lu to %llu Hz",
			link_hz, link_hz > max_hz ? "fast" : "slow", MIN_LINK_HZ, max_hz);
	else
		return true;

	remedy("link-frequency is the frequency on the bridge's clock lane, in Hz. Correct it,");

	return remedy("or change the bridge's clock or lanes to suit, and reboot.");
}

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

bool doctor_pipeline(const struct patient *patient, const struct node *node)
{
	const struct media_entity_desc *chip;
	struct hd493xx_error err, unused;
	struct route route;
	DEFINE_GRAPH(graph);
	bool ready = true;

	if (!check_csi2(patient, &node->chip))
		return false;
	if (!node_has_graph(node))
		return true;

	chip = graph_open(&graph, node->path.text);
	if (!chip) {
		caution(patient, "its media device: %s", strerror(errno));
		return true;
	}

	if (route_find(&route, &graph, chip->id, 0, node->chip.bus_width, &err)) {
		if (route_find(&route, &graph, chip->id, 0, 0, &unused) == -ENOLINK) {
			finding(patient, "%s", err.text);
			return remedy("The receiver's driver makes the links; see dmesg.");
		}

		caution(patient, "%s", err.text);
		remedy("Name the node with --video.");
		return true;
	}

	for (unsigned int i = 0; i < route.count; i++)
		ready &= check_link(patient, &graph, route.links[i], i + 1 == route.count);
	if (!ready)
		remedy("'hd493xx-ctl capture --size WxH FILE' sets the links and formats.");

	return true;
}
