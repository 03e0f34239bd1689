// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the subdev upstream, which drives the CCD
 */

#include <linux/property.h>

#include <media/v4l2-mc.h>

#include "hd493xx-ccd.h"

/*
 * The core's stream helpers follow an entity to its media device. A receiver
 * that is being removed may unregister that before it unbinds its subdevs.
 */
static bool hd493xx_ccd_in_graph(struct hd493xx_ccd *ccd)
{
	return ccd->source && ccd->source->entity.graph_obj.mdev;
}

int hd493xx_ccd_start(struct hd493xx_ccd *ccd)
{
	int ret;

	if (!ccd->sink || ccd->streaming)
		return 0;

	if (!hd493xx_ccd_in_graph(ccd)) {
		dev_err(ccd->sd->dev, "the CCD's subdev is not bound\n");
		return -ENOLINK;
	}

	ret = v4l2_subdev_enable_streams(ccd->source, ccd->source_pad, BIT(0));
	/* A subdev that has no stream operation is always on. */
	if (ret == -ENOIOCTLCMD)
		return 0;
	if (ret)
		dev_err(ccd->sd->dev, "failed to start %s: %pe\n",
			ccd->source->name, ERR_PTR(ret));

	ccd->streaming = !ret;

	return ret;
}

void hd493xx_ccd_stop(struct hd493xx_ccd *ccd)
{
	int ret = -ENOLINK;

	if (!ccd->streaming)
		return;

	if (hd493xx_ccd_in_graph(ccd))
		ret = v4l2_subdev_disable_streams(ccd->source, ccd->source_pad, BIT(0));
#ifdef HD493XX_COMPAT
	else
		ret = hd493xx_compat_disable_streams(ccd->source, ccd->source_pad);
#endif

	/* A subdev that fails to stop still counts as streaming. */
	if (ret)
		dev_err(ccd->sd->dev, "failed to stop %s: %pe\n",
			ccd->source->name, ERR_PTR(ret));
	else
		ccd->streaming = false;
}

static int hd493xx_ccd_bound(struct v4l2_async_notifier *notifier,
			     struct v4l2_subdev *source,
			     struct v4l2_async_connection *connection)
{
	struct hd493xx_ccd *ccd = container_of(notifier, struct hd493xx_ccd, notifier);
	struct device *dev = ccd->sd->dev;
	struct media_pad *pad;
	int ret;

	ret = v4l2_create_fwnode_links_to_pad(source, ccd->sink,
					      MEDIA_LNK_FL_ENABLED |
					      MEDIA_LNK_FL_IMMUTABLE);
	pad = media_pad_remote_pad_first(ccd->sink);
	if (ret || !pad) {
		dev_err(dev, "failed to link %s to the input\n", source->name);
		return ret ? ret : -ENOLINK;
	}

	/* The chip's system suspend stops the CCD, and its resume starts it. */
	ccd->link = device_link_add(dev, source->dev, DL_FLAG_STATELESS);
	if (!ccd->link)
		dev_warn(dev, "%s may resume after the chip\n", source->name);

	mutex_lock(ccd->sd->state_lock);
	ccd->source = source;
	ccd->source_pad = pad->index;
	mutex_unlock(ccd->sd->state_lock);

	return 0;
}

static void hd493xx_ccd_unbind(struct v4l2_async_notifier *notifier,
			       struct v4l2_subdev *source,
			       struct v4l2_async_connection *connection)
{
	struct hd493xx_ccd *ccd = container_of(notifier, struct hd493xx_ccd, notifier);

	mutex_lock(ccd->sd->state_lock);
	hd493xx_ccd_stop(ccd);
	ccd->streaming = false;
	ccd->source = NULL;
	mutex_unlock(ccd->sd->state_lock);

	if (ccd->link)
		device_link_del(ccd->link);
}

static const struct v4l2_async_notifier_operations hd493xx_ccd_ops = {
	.bound = hd493xx_ccd_bound,
	.unbind = hd493xx_ccd_unbind,
};

/* Waits for the subdev at the port that has the sink pad's number. Unregister on error too. */
int hd493xx_ccd_register(struct hd493xx_ccd *ccd, struct v4l2_subdev *sd)
{
	struct v4l2_async_connection *connection;
	struct fwnode_handle *endpoint;
	int ret;

	if (!ccd->sink)
		return 0;

	ccd->sd = sd;
	v4l2_async_subdev_nf_init(&ccd->notifier, sd);
	ccd->notifier.ops = &hd493xx_ccd_ops;

	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(sd->dev),
						   ccd->sink->index, 0,
						   FWNODE_GRAPH_ENDPOINT_NEXT);
	connection = v4l2_async_nf_add_fwnode_remote(&ccd->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);

	ret = PTR_ERR_OR_ZERO(connection);
	if (!ret)
		ret = v4l2_async_nf_register(&ccd->notifier);
	if (ret)
		return dev_err_probe(sd->dev, ret,
				     "port@1: failed to look for the CCD's subdev\n");

	return 0;
}

void hd493xx_ccd_unregister(struct hd493xx_ccd *ccd)
{
	v4l2_async_nf_unregister(&ccd->notifier);
	v4l2_async_nf_cleanup(&ccd->notifier);
}
