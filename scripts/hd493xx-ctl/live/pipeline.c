// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting the links and formats from a CCD to a video node
 */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/v4l2-subdev.h>

#include "live/pipeline.h"
#include "live/record.h"
#include "live/route.h"

static int pad_ioctl(const struct graph *graph, const struct media_pad_desc *pad,
		     unsigned long request, u32 which, struct v4l2_mbus_framefmt *format)
{
	struct v4l2_subdev_format call = {
		.which = which,
		.pad = pad->index,
		.format = *format,
	};
	struct path node;
	int fd, ret;

	fd = open(graph_node(graph, pad->entity, &node), O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return -1;

	ret = ioctl(fd, request, &call);
	close(fd);
	*format = call.format;

	return ret;
}

int pad_get_format(const struct graph *graph, const struct media_pad_desc *pad,
		   struct v4l2_mbus_framefmt *format)
{
	*format = (struct v4l2_mbus_framefmt){ };

	return pad_ioctl(graph, pad, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_ACTIVE, format);
}

static const char *why(int error)
{
	if (error == EBUSY)
		return "another program is using the camera";
	if (error == EPERM)
		return "the receiver is not in media controller mode";

	return strerror(error);
}

/* A pad that cannot be set does no harm if it has the format already. */
static int set_pad(const struct graph *graph, const struct media_pad_desc *pad,
		   const struct v4l2_mbus_framefmt *wanted)
{
	const char *name = graph_entity(graph, pad->entity)->name;
	char asked[BUS_TEXT_BYTES], given[BUS_TEXT_BYTES];
	struct v4l2_mbus_framefmt format = *wanted;
	int error = 0;

	if (pad_ioctl(graph, pad, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_ACTIVE, &format)) {
		error = errno;
		pad_get_format(graph, pad, &format);
	}

	if (error != EBUSY &&
	    !strcmp(bus_format_name(wanted, asked), bus_format_name(&format, given)))
		return 0;
	if (error)
		return fail("\"%s\":%u: cannot set the format: %s", name, pad->index, why(error));

	return fail("\"%s\":%u does not take %s, and offers %s", name, pad->index, asked, given);
}

static int set_link(const struct graph *graph, const struct media_link_desc *link, bool on)
{
	struct media_link_desc change = *link;

	if (on == !!(link->flags & MEDIA_LNK_FL_ENABLED))
		return 0;

	change.flags ^= MEDIA_LNK_FL_ENABLED;

	return ioctl(graph->fd, MEDIA_IOC_SETUP_LINK, &change);
}

/*
 * The Pi 5's receiver starts only when every node with an enabled link streams,
 * so all that lies downstream is cut off. A link that stays is fixed, or in use
 * by another camera.
 */
static void cut_branches(const struct graph *graph, const struct route *route, u32 id,
			 unsigned int depth)
{
	for (unsigned int i = 0; i < graph->num_links; i++) {
		const struct media_link_desc *link = &graph->links[i];

		if ((link->source.entity == id || link->sink.entity == id) &&
		    !route_has(route, link))
			set_link(graph, link, false);
		if (link->source.entity == id && depth < ROUTE_MAX_LINKS)
			cut_branches(graph, route, link->sink.entity, depth + 1);
	}
}

static int set_route(const struct graph *graph, const struct route *route,
		     const struct v4l2_mbus_framefmt *format)
{
	char name[LINK_TEXT_BYTES];

	cut_branches(graph, route, route->links[0]->sink.entity, 0);

	for (unsigned int i = 0; i < route->count; i++) {
		const struct media_link_desc *link = route->links[i];

		if (set_link(graph, link, true))
			return fail("cannot enable the link %s: %s",
				    graph_link_name(graph, link, name), why(errno));

		if (set_pad(graph, &link->source, format) ||
		    (i + 1 < route->count && set_pad(graph, &link->sink, format)))
			return -1;
	}

	return 0;
}

static struct v4l2_mbus_framefmt raw_format(const struct shape *shape, unsigned int bits)
{
	return (struct v4l2_mbus_framefmt){
		.width = shape->width,
		.height = shape->height,
		.code = bus_code(bits, shape->order),
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_RAW,
	};
}

/* With no @route, the video node sets its source up by itself. */
static int set_up(struct pipeline *pipeline, const struct graph *graph, const struct route *route)
{
	const char *path = pipeline->video.text;
	struct shape shape = pipeline->shape;
	struct v4l2_mbus_framefmt format;
	struct hd493xx_error err;
	DEFINE_VIDEO(video);
	const struct v4l2_pix_format *pix = &video.pix;
	u32 fourcc;

	if (video_open(&video, path, &err))
		return fail("%s", err.text);

	/* Some receivers know only Bayer. A mono CCD then has the code of BGGR. */
	if (!video_choose(&video, pipeline->bits, BAYER_NONE, LAYOUT_DEFAULT)) {
		shape.order = shape.order ?: BAYER_BGGR;
		if (!pipeline->has_order && shape.order == BAYER_BGGR)
			pipeline->shape.order = BAYER_NONE;
	}

	format = raw_format(&shape, pipeline->bits);
	fourcc = video_choose(&video, pipeline->bits, shape.order, pipeline->layout);
	if (!fourcc)
		return fail("%s has no format for %u-bit %s samples%s", path, pipeline->bits,
			    bayer_name(pipeline->shape.order),
			    pipeline->layout ? " in that --layout" : "");

	if (route && set_route(graph, route, &format))
		return -1;

	if (video_set(&video, shape.width, shape.height, fourcc))
		return fail("%s: cannot set the format: %s", path, why(errno));
	if (pix->width != shape.width || pix->height != shape.height || pix->pixelformat != fourcc)
		return fail("%s does not take '%.4s' at %ux%u, and offers '%.4s' at %ux%u", path,
			    (char *)&fourcc, shape.width, shape.height, (char *)&pix->pixelformat,
			    pix->width, pix->height);

	return 0;
}

/* Returns the chip's entity. */
static const struct media_entity_desc *open_graph(struct graph *graph, const struct node *node)
{
	const struct media_entity_desc *chip = graph_open(graph, node->path.text);

	if (!chip)
		fail_errno("cannot open the media device of %s", node->path.text);

	return chip;
}

int pipeline_set_up(struct pipeline *pipeline, const struct node *node)
{
	const struct media_entity_desc *chip, *video;
	struct hd493xx_error err;
	struct route route;
	DEFINE_GRAPH(graph);
	int ret;

	if (!node || !node_has_graph(node))
		return set_up(pipeline, NULL, NULL);

	chip = open_graph(&graph, node);
	if (!chip)
		return -1;

	video = graph_entity_at(&graph, pipeline->video.text);
	if (*pipeline->video.text && !video)
		return set_up(pipeline, NULL, NULL);

	ret = route_find(&route, &graph, chip->id, video ? video->id : 0, pipeline->bits, &err);
	if (ret)
		return fail("%s: %s%s", chip->name, err.text,
			    ret == -ENOTUNIQ ? "; choose one with --video, and give --size" : "");

	if (!video)
		graph_node(&graph, route_video(&route), &pipeline->video);

	return set_up(pipeline, &graph, &route);
}

static int open_head(struct graph *graph, const struct node *node, struct media_pad_desc *pad)
{
	const struct media_entity_desc *chip = open_graph(graph, node);
	const struct media_link_desc *ccd;

	if (!chip)
		return -1;

	ccd = route_link_into(graph, chip->id);
	*pad = ccd ? ccd->source : (struct media_pad_desc){ .entity = chip->id };

	return 0;
}

/* Returns 1 if the pad takes no other size, as that of a driver for one CCD. */
static int get_head(const struct node *node, struct shape *shape)
{
	struct v4l2_mbus_framefmt format;
	struct pixel_format raw = { };
	struct media_pad_desc pad;
	DEFINE_GRAPH(graph);

	if (open_head(&graph, node, &pad))
		return -1;

	if (pad_get_format(&graph, &pad, &format))
		return fail_errno("cannot read the format of \"%s\"",
				  graph_entity(&graph, pad.entity)->name);

	bus_code_describe(format.code, &raw);
	*shape = (struct shape){ format.width, format.height, raw.order };
	format.width /= 2;

	return pad_ioctl(&graph, &pad, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_TRY, &format) ||
	       format.width == shape->width;
}

int pipeline_get_video_shape(const char *path, struct shape *shape)
{
	struct pixel_format raw = { };
	struct hd493xx_error err;
	DEFINE_VIDEO(video);

	if (video_open(&video, path, &err))
		return fail("%s", err.text);

	fourcc_describe(video.pix.pixelformat, &raw);
	*shape = (struct shape){ video.pix.width, video.pix.height, raw.order };

	return 0;
}

int pipeline_get_shape(const struct node *node, struct shape *shape)
{
	int ret;

	if (node_is_standalone(node))
		return 0;

	if (node->on_video)
		ret = pipeline_get_video_shape(node->path.text, shape);
	else
		ret = get_head(node, shape);
	if (ret)
		return ret;

	return record_size_was_given(node->device, shape->width, shape->height);
}

static int set_head(const struct node *node, const struct shape *shape)
{
	struct v4l2_mbus_framefmt format = raw_format(shape, node->chip.bus_width);
	struct media_pad_desc pad;
	DEFINE_GRAPH(graph);

	return open_head(&graph, node, &pad) ? -1 : set_pad(&graph, &pad, &format);
}

int pipeline_set_shape(const struct node *node, const struct shape *shape)
{
	struct pipeline pipeline = {
		.video = node->path,
		.shape = *shape,
		.bits = node->chip.bus_width,
	};
	struct shape now;

	if (node_is_standalone(node))
		return 0;
	if (pipeline_get_shape(node, &now) < 0)
		return -1;

	if (memcmp(&now, shape, sizeof(now)) &&
	    (node->on_video ? set_up(&pipeline, NULL, NULL) : set_head(node, shape)))
		return -1;

	record_size(node->device, shape->width, shape->height);

	return 0;
}
