// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: how long a chip's structure lives
 */

#include <linux/delay.h>
#include <linux/slab.h>

#include "hd493xx.h"

/* Runs the last frees, and lets the module wait for them before it goes. */
static struct workqueue_struct *hd493xx_free_wq;

static void hd493xx_free(struct hd493xx *priv)
{
	if (priv->mdev.dev)
		media_device_cleanup(&priv->mdev);
	if (priv->sd.active_state)
		v4l2_subdev_cleanup(&priv->sd);
	media_entity_cleanup(&priv->sd.entity);
	v4l2_ctrl_handler_free(&priv->ctrls);
	mutex_destroy(&priv->bus_lock);
	mutex_destroy(&priv->lock);
	put_device(priv->dev);
	kfree(priv);
}

/*
 * The V4L2 core clears sd->devnode after the subdev's release operation has
 * returned, and that is the last that it does with the subdev. Wait for it.
 */
static void hd493xx_free_work(struct work_struct *work)
{
	struct hd493xx *priv = container_of(work, struct hd493xx, free_work);

	while (READ_ONCE(priv->sd.devnode))
		fsleep(USEC_PER_MSEC);

	hd493xx_free(priv);
}

static void hd493xx_last_put(struct kref *ref)
{
	struct hd493xx *priv = container_of(ref, struct hd493xx, ref);

	if (READ_ONCE(priv->sd.devnode))
		queue_work(hd493xx_free_wq, &priv->free_work);
	else
		hd493xx_free(priv);
}

static void hd493xx_put(void *data)
{
	struct hd493xx *priv = data;

	kref_put(&priv->ref, hd493xx_last_put);
}

/*
 * Closing a node uses the subdev and its controls, even after an unbind. An
 * open node can outlast several receivers, and is still released only once.
 */
void hd493xx_node_unregistered(struct hd493xx *priv)
{
	kref_get(&priv->ref);
	if (atomic_xchg(&priv->node_closing, 1))
		hd493xx_put(priv);
}

/* The core also releases a node that it failed to finish, with no unregister. */
void hd493xx_node_released(struct hd493xx *priv)
{
	if (atomic_xchg(&priv->node_closing, 0))
		hd493xx_put(priv);
}

/* The driver's reference goes with the device's other resources. */
struct hd493xx *hd493xx_alloc(struct device *dev)
{
	struct hd493xx *priv;

	priv = kzalloc(sizeof(*priv), GFP_KERNEL);
	if (!priv)
		return NULL;

	priv->dev = get_device(dev);
	ratelimit_default_init(&priv->log_limit);
	kref_init(&priv->ref);
	INIT_WORK(&priv->free_work, hd493xx_free_work);
	mutex_init(&priv->lock);
	mutex_init(&priv->bus_lock);

	return devm_add_action_or_reset(dev, hd493xx_put, priv) ? NULL : priv;
}

int __init hd493xx_lifetime_init(void)
{
	hd493xx_free_wq = alloc_workqueue("hd493xx", WQ_UNBOUND, 0);

	return hd493xx_free_wq ? 0 : -ENOMEM;
}

void hd493xx_lifetime_exit(void)
{
	destroy_workqueue(hd493xx_free_wq);
}
