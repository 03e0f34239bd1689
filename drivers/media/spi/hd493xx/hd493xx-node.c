// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: keeping device nodes and pipelines safe across unbind
 *
 * The V4L2 and media cores check that a node is registered, and then follow
 * pointers that unregistering clears, with no lock between the two. The V4L2
 * core also writes to a subdev after calling its release operation. Neither
 * has a hook for this, so their operations are wrapped here.
 */

#include <linux/compat.h>
#include <linux/module.h>
#include <linux/slab.h>

#include <media/v4l2-event.h>

#include "hd493xx-node.h"

static struct hd493xx_node *vdev_to_node(struct video_device *vdev)
{
	return container_of(vdev_to_v4l2_subdev(vdev), struct hd493xx_node, sd);
}

static void hd493xx_node_put(void *data)
{
	struct hd493xx_node *node = data;

	kref_put(&node->ref, node->free);
}

/* The driver's reference goes with the device's other resources. */
int hd493xx_node_init(struct hd493xx_node *node, struct device *dev,
		      void (*free)(struct kref *ref))
{
	kref_init(&node->ref);
	node->free = free;
	init_rwsem(&node->gate);
	spin_lock_init(&node->lock);

	return devm_add_action_or_reset(dev, hd493xx_node_put, node);
}

static int hd493xx_node_open(struct file *file)
{
	struct hd493xx_node *node = vdev_to_node(video_devdata(file));
	int ret = -ENODEV;

	down_read(&node->gate);
	if (!node->closed && video_is_registered(video_devdata(file)))
		ret = node->core_fops->open(file);
	up_read(&node->gate);

	return ret;
}

static long hd493xx_node_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct hd493xx_node *node = vdev_to_node(video_devdata(file));
	long ret = -ENODEV;

	/* This one may wait for ever. It uses only the file, in each of its sizes. */
	if ((cmd & ~IOCSIZE_MASK) == (VIDIOC_DQEVENT & ~IOCSIZE_MASK))
		return node->core_fops->unlocked_ioctl(file, cmd, arg);

	down_read(&node->gate);
	if (!node->closed)
		ret = node->core_fops->unlocked_ioctl(file, cmd, arg);
	up_read(&node->gate);

	return ret;
}

static void hd493xx_node_release(struct video_device *vdev)
{
	struct hd493xx_node *node = vdev_to_node(vdev);

	spin_lock_irq(&node->lock);
	node->vdev = NULL;
	spin_unlock_irq(&node->lock);

	node->core_release(vdev);
	hd493xx_node_put(node);
}

static void hd493xx_node_wrap(struct hd493xx_node *node, struct video_device *vdev)
{
	spin_lock_irq(&node->lock);
	if (!node->vdev) {
		kref_get(&node->ref);
		node->vdev = vdev;
		node->core_release = vdev->release;
		vdev->release = hd493xx_node_release;

		node->core_fops = vdev->fops;
		node->fops = *vdev->fops;
		node->fops.open = hd493xx_node_open;
		node->fops.unlocked_ioctl = hd493xx_node_ioctl;
		/* Another CPU may be following the pointer. */
		smp_store_release(&vdev->fops, &node->fops);
	}
	spin_unlock_irq(&node->lock);
}

/* The subdev's open operation, where it first learns of its node. */
int hd493xx_node_opened(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh)
{
	hd493xx_node_wrap(vdev_to_node(fh->vfh.vdev), fh->vfh.vdev);

	return 0;
}

/* Waits for the calls that are under way. Close before unregistering. */
void hd493xx_node_set_closed(struct hd493xx_node *node, bool closed)
{
	struct video_device *vdev = node->sd.devnode;

	/* A first open may be under way. */
	if (closed && !READ_ONCE(node->vdev) && vdev && video_is_registered(vdev))
		hd493xx_node_wrap(node, vdev);

	down_write(&node->gate);
	node->closed = closed;
	up_write(&node->gate);
}

/*
 * The media core leaves an unregistered entity's pads in a running pipeline,
 * and writes to them when that stops. Call this just before it unregisters.
 */
void hd493xx_node_leave_pipeline(struct hd493xx_node *node)
{
	struct media_entity *entity = &node->sd.entity;
	struct media_device *mdev = entity->graph_obj.mdev;
	struct media_pipeline_pad *member, *next;
	struct media_pad *pad;

	if (!mdev)
		return;

	guard(mutex)(&mdev->graph_mutex);

	/* With no links, no other pipeline can take the pads in. */
	__media_entity_remove_links(entity);

	media_entity_for_each_pad(entity, pad) {
		if (!pad->pipe)
			continue;

		list_for_each_entry_safe(member, next, &pad->pipe->pads, list) {
			if (member->pad == pad) {
				list_del(&member->list);
				kfree(member);
			}
		}
		pad->pipe = NULL;
	}
}

/* Safe in any context, and while the core makes or frees the node. */
void hd493xx_node_send_event(struct hd493xx_node *node, const struct v4l2_event *event)
{
	unsigned long flags;

	spin_lock_irqsave(&node->lock, flags);
	v4l2_event_queue(node->vdev, event);
	spin_unlock_irqrestore(&node->lock, flags);
}

/* An open media node leads to nothing of the chip's, so all chips share these. */
static DECLARE_RWSEM(hd493xx_media_gate);
static const struct media_file_operations *hd493xx_media_core_fops;
static struct media_file_operations hd493xx_media_fops;

static long hd493xx_media_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	const struct media_file_operations *core = hd493xx_media_core_fops;
	long ret = -EIO;

	down_read(&hd493xx_media_gate);
	if (media_devnode_is_registered(media_devnode_data(file)))
		ret = (in_compat_syscall() ? core->compat_ioctl : core->ioctl)(file, cmd, arg);
	up_read(&hd493xx_media_gate);

	return ret;
}

int hd493xx_node_register_media(struct media_device *mdev)
{
	int ret;

	ret = media_device_register(mdev);
	if (ret)
		return ret;

	down_write(&hd493xx_media_gate);
	if (!hd493xx_media_core_fops) {
		hd493xx_media_core_fops = mdev->devnode->fops;
		hd493xx_media_fops = *mdev->devnode->fops;
		hd493xx_media_fops.ioctl = hd493xx_media_ioctl;
		hd493xx_media_fops.compat_ioctl = hd493xx_media_ioctl;
	}
	/* Another CPU may be following the pointer. */
	smp_store_release(&mdev->devnode->fops, &hd493xx_media_fops);
	up_write(&hd493xx_media_gate);

	return 0;
}

void hd493xx_node_unregister_media(struct media_device *mdev)
{
	down_write(&hd493xx_media_gate);
	media_device_unregister(mdev);
	up_write(&hd493xx_media_gate);
}
