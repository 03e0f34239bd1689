// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: the device nodes, and the memory that they keep in use
 *
 * An open node uses the subdev and its controls, even after remove. The subdev's
 * release operation cannot free them, since the core writes to the subdev after
 * calling it. So the node holds a reference, which its own release drops.
 */

#include <linux/slab.h>

#include <media/v4l2-event.h>

#include "hd493xx.h"

static void hd493xx_free(struct kref *ref)
{
	struct hd493xx *priv = container_of(ref, struct hd493xx, ref);

	if (priv->mdev.dev) {
		/* Before its V4L2 device, which would delete the SPI device too. */
		v4l2_device_unregister_subdev(&priv->sd);
		v4l2_device_unregister(&priv->v4l2_dev);
		media_device_cleanup(&priv->mdev);
	}

	v4l2_ctrl_handler_free(&priv->ctrls);
	if (priv->sd.active_state)
		v4l2_subdev_cleanup(&priv->sd);
	media_entity_cleanup(&priv->sd.entity);
	put_device(priv->dev);
	kfree(priv);
}

static void hd493xx_put(void *data)
{
	struct hd493xx *priv = data;

	kref_put(&priv->ref, hd493xx_free);
}

/* The driver's reference goes with the device's other resources. */
struct hd493xx *devm_hd493xx_alloc(struct device *dev)
{
	struct hd493xx *priv;

	priv = kzalloc_obj(*priv);
	if (!priv)
		return NULL;

	priv->dev = get_device(dev);
	kref_init(&priv->ref);
	mutex_init(&priv->lock);
	spin_lock_init(&priv->node_lock);
	ratelimit_default_init(&priv->log_limit);

	return devm_add_action_or_reset(dev, hd493xx_put, priv) ? NULL : priv;
}

static void hd493xx_node_release(struct video_device *vdev)
{
	struct hd493xx *priv = to_hd493xx(vdev_to_v4l2_subdev(vdev));

	spin_lock_irq(&priv->node_lock);
	priv->node = NULL;
	spin_unlock_irq(&priv->node_lock);

	priv->node_release(vdev);
	hd493xx_put(priv);
}

static void hd493xx_node_hold(struct hd493xx *priv, struct video_device *vdev)
{
	spin_lock_irq(&priv->node_lock);
	if (!priv->node) {
		kref_get(&priv->ref);
		priv->node = vdev;
		priv->node_release = vdev->release;
		vdev->release = hd493xx_node_release;
	}
	spin_unlock_irq(&priv->node_lock);
}

/* The subdev's open operation, where it first learns of its node. */
int hd493xx_node_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh)
{
	hd493xx_node_hold(to_hd493xx(sd), fh->vfh.vdev);
#ifdef HD493XX_COMPAT
	hd493xx_compat_guard_node(fh->vfh.vdev);
#endif

	return 0;
}

/* Call this before the node is unregistered, since a first open may be under way. */
void hd493xx_node_leave(struct hd493xx *priv)
{
	struct video_device *vdev = priv->sd.devnode;

	if (!vdev || !video_is_registered(vdev))
		return;

	hd493xx_node_hold(priv, vdev);
#ifdef HD493XX_COMPAT
	hd493xx_compat_close_node(vdev);
#endif
}

/* Safe in any context, and while the core makes or frees the node. */
void hd493xx_node_send_event(struct hd493xx *priv, const struct v4l2_event *event)
{
	unsigned long flags;

	spin_lock_irqsave(&priv->node_lock, flags);
	v4l2_event_queue(priv->node, event);
	spin_unlock_irqrestore(&priv->node_lock, flags);
}

/*
 * The pixels of a standalone chip go to an FPGA or a USB bridge that Linux does
 * not drive. No receiver makes its nodes, so it has its own V4L2 and media device.
 *
 * Even a first open must be safe against unbind, so nothing that the core's
 * open follows may go away. The subdev stays with its V4L2 device until it is
 * freed, and that device is not told of the media device, which cannot stay.
 */
int hd493xx_standalone_register(struct hd493xx *priv)
{
	struct media_device *mdev = &priv->mdev;
	struct v4l2_subdev *sd = &priv->sd;
	int ret;

	ret = v4l2_device_register(priv->dev, &priv->v4l2_dev);
	if (ret)
		return ret;

	mdev->dev = priv->dev;
	strscpy(mdev->model, priv->chip.part->name, sizeof(mdev->model));
	/* V4L2 knows no prefix for SPI. */
	snprintf(mdev->bus_info, sizeof(mdev->bus_info), "platform:%s",
		 dev_name(priv->dev));
	media_device_init(mdev);

	ret = v4l2_device_register_subdev(&priv->v4l2_dev, sd);
	if (ret)
		return ret;

	ret = media_device_register(mdev);
	if (ret)
		return ret;

	ret = media_device_register_entity(mdev, &sd->entity);
	if (ret)
		goto err_unregister;

	ret = v4l2_device_register_subdev_nodes(&priv->v4l2_dev);
	if (ret)
		goto err_unregister;

	priv->interface = media_devnode_create(mdev, MEDIA_INTF_T_V4L_SUBDEV, 0,
					       VIDEO_MAJOR, sd->devnode->minor);
	if (!priv->interface ||
	    !media_create_intf_link(&sd->entity, &priv->interface->intf,
				    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)) {
		ret = -ENOMEM;
		goto err_unregister;
	}

	return 0;

err_unregister:
	hd493xx_standalone_unregister(priv);
	return ret;
}

void hd493xx_standalone_unregister(struct hd493xx *priv)
{
	hd493xx_node_leave(priv);
	video_unregister_device(priv->sd.devnode);

	/* This takes the entity and the interface out of the graph, but frees neither. */
	media_device_unregister(&priv->mdev);
	if (priv->interface)
		media_devnode_remove(priv->interface);
}
