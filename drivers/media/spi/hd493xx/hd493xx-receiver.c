// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: streaming under a receiver, and the CCD upstream
 */

#include <linux/property.h>

#include <media/v4l2-mc.h>

#include "hd493xx.h"

/* With no input, the board's timing generator runs by itself. */
int hd493xx_source_start(struct hd493xx *priv)
{
	int ret;

	lockdep_assert_held(&priv->lock);

	if (!priv->has_input || priv->source_streaming)
		return 0;

	if (!priv->source) {
		dev_err(priv->dev, "the CCD's subdev is not bound\n");
		return -ENOLINK;
	}

	ret = v4l2_subdev_enable_streams(priv->source, priv->source_pad, BIT(0));
	/* A subdev that has no stream operation is always on. */
	if (ret == -ENOIOCTLCMD)
		return 0;
	if (ret) {
		dev_err(priv->dev, "failed to start %s: %pe\n",
			priv->source->name, ERR_PTR(ret));
		return ret;
	}

	priv->source_streaming = true;

	return 0;
}

void hd493xx_source_stop(struct hd493xx *priv)
{
	int ret;

	lockdep_assert_held(&priv->lock);

	if (!priv->source_streaming)
		return;

	/* A subdev that fails to stop still counts as streaming. */
	ret = v4l2_subdev_disable_streams(priv->source, priv->source_pad, BIT(0));
	if (ret)
		dev_err(priv->dev, "failed to stop %s: %pe\n",
			priv->source->name, ERR_PTR(ret));
	else
		priv->source_streaming = false;
}

int hd493xx_enable_streams(struct v4l2_subdev *sd,
			   struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	struct hd493xx *priv = to_hd493xx(sd);
	int ret;

	ret = hd493xx_set_mode(priv, HD493XX_MODE_RUN);
	if (ret)
		return ret;

	hd493xx_controls_grab(priv, true);

	return hd493xx_controls_result(priv, 0);
}

/* This cannot fail: a chip that misses its standby word is put to sleep. */
int hd493xx_disable_streams(struct v4l2_subdev *sd,
			    struct v4l2_subdev_state *state, u32 pad, u64 mask)
{
	struct hd493xx *priv = to_hd493xx(sd);

	hd493xx_idle(priv);
	hd493xx_controls_grab(priv, false);

	return 0;
}

/*
 * Ends a stream that the receiver has left running. The core keeps its own
 * record for each way to start one, and would refuse the next receiver's.
 */
void hd493xx_receiver_lost(struct hd493xx *priv)
{
	struct v4l2_subdev *sd = &priv->sd;
	bool streaming;

	mutex_lock(&priv->lock);
	streaming = priv->mode == HD493XX_MODE_RUN;
	mutex_unlock(&priv->lock);

	if (!streaming)
		return;

	if (HD493XX_S_STREAM_ENABLED(sd))
		v4l2_subdev_call(sd, video, s_stream, 0);
	else
		v4l2_subdev_disable_streams(sd, HD493XX_PAD_SOURCE, BIT(0));
}

static int hd493xx_source_bound(struct v4l2_async_notifier *notifier,
				struct v4l2_subdev *source,
				struct v4l2_async_connection *connection)
{
	struct hd493xx *priv = container_of(notifier, struct hd493xx, notifier);
	struct media_pad *sink = &priv->pads[HD493XX_PAD_SINK];
	struct media_pad *pad;
	int ret;

	ret = v4l2_create_fwnode_links_to_pad(source, sink,
					      MEDIA_LNK_FL_ENABLED |
					      MEDIA_LNK_FL_IMMUTABLE);
	pad = media_pad_remote_pad_first(sink);
	if (ret || !pad) {
		dev_err(priv->dev, "failed to link %s to the input\n",
			source->name);
		return ret ?: -ENOLINK;
	}

	/* The chip's system suspend stops the CCD, and its resume starts it. */
	priv->source_link = device_link_add(priv->dev, source->dev,
					    DL_FLAG_STATELESS);
	if (!priv->source_link)
		dev_warn(priv->dev, "%s may resume after the chip\n", source->name);

	mutex_lock(&priv->lock);
	priv->source = source;
	priv->source_pad = pad->index;
	mutex_unlock(&priv->lock);

	return 0;
}

static void hd493xx_source_unbind(struct v4l2_async_notifier *notifier,
				  struct v4l2_subdev *source,
				  struct v4l2_async_connection *connection)
{
	struct hd493xx *priv = container_of(notifier, struct hd493xx, notifier);

	mutex_lock(&priv->lock);
	hd493xx_source_stop(priv);
	priv->source_streaming = false;
	priv->source = NULL;
	mutex_unlock(&priv->lock);

	if (priv->source_link)
		device_link_del(priv->source_link);
	priv->source_link = NULL;
}

static const struct v4l2_async_notifier_operations hd493xx_notifier_ops = {
	.bound = hd493xx_source_bound,
	.unbind = hd493xx_source_unbind,
};

static int hd493xx_await_source(struct hd493xx *priv)
{
	struct v4l2_async_connection *connection;
	struct fwnode_handle *endpoint;
	int ret;

	v4l2_async_subdev_nf_init(&priv->notifier, &priv->sd);
	priv->notifier.ops = &hd493xx_notifier_ops;

	endpoint = fwnode_graph_get_endpoint_by_id(dev_fwnode(priv->dev),
						   HD493XX_PAD_SINK, 0,
						   FWNODE_GRAPH_ENDPOINT_NEXT);
	connection = v4l2_async_nf_add_fwnode_remote(&priv->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);

	ret = PTR_ERR_OR_ZERO(connection) ?: v4l2_async_nf_register(&priv->notifier);
	if (ret)
		v4l2_async_nf_cleanup(&priv->notifier);

	return ret;
}

static void hd493xx_forget_source(struct hd493xx *priv)
{
	if (!priv->has_input)
		return;

	v4l2_async_nf_unregister(&priv->notifier);
	v4l2_async_nf_cleanup(&priv->notifier);
}

/* Puts the chip to sleep, and offers it to its receiver. */
int hd493xx_receiver_register(struct hd493xx *priv)
{
	int ret;

	mutex_lock(&priv->lock);
	ret = hd493xx_park(priv);
	mutex_unlock(&priv->lock);
	if (ret)
		return dev_err_probe(priv->dev, ret,
				     "failed to put the chip to sleep\n");

	ret = priv->has_input ? hd493xx_await_source(priv) : 0;
	if (ret)
		return dev_err_probe(priv->dev, ret,
				     "port@1: failed to look for the CCD's subdev\n");

	ret = v4l2_async_register_subdev(&priv->sd);
	if (ret) {
		hd493xx_forget_source(priv);
		return dev_err_probe(priv->dev, ret,
				     "failed to register the subdev\n");
	}

	return 0;
}

void hd493xx_receiver_unregister(struct hd493xx *priv)
{
	v4l2_async_unregister_subdev(&priv->sd);
	hd493xx_forget_source(priv);
}
