// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: workarounds for the V4L2 and media cores, and for receivers
 *
 * Both cores check that a node is registered, and then follow pointers that
 * unregistering clears, with no lock between the two. Neither has a hook for
 * this, so their file operations are wrapped: a node is first marked as closed,
 * and is unregistered only when the calls that are under way have ended.
 */

#include <linux/compat.h>
#include <linux/of_graph.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/srcu.h>

#include "../hd493xx.h"

/* A bit of a node's flags that neither core uses. */
#define HD493XX_FL_CLOSED	31

DEFINE_STATIC_SRCU(hd493xx_calls);

/* Each core has one table for all its nodes. The lock is for making the copies. */
static DEFINE_MUTEX(hd493xx_fops_lock);
static const struct v4l2_file_operations *hd493xx_core_fops;
static struct v4l2_file_operations hd493xx_fops;
static const struct media_file_operations *hd493xx_media_core_fops;
static struct media_file_operations hd493xx_media_fops;

static void hd493xx_close(unsigned long *flags)
{
	set_bit(HD493XX_FL_CLOSED, flags);
	synchronize_srcu(&hd493xx_calls);
}

static int hd493xx_open(struct file *file)
{
	int index = srcu_read_lock(&hd493xx_calls);
	int ret = -ENODEV;

	if (!test_bit(HD493XX_FL_CLOSED, &video_devdata(file)->flags))
		ret = hd493xx_core_fops->open(file);
	srcu_read_unlock(&hd493xx_calls, index);

	return ret;
}

static long hd493xx_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	long ret = -ENODEV;
	int index;

	/* This one may wait for ever. It uses only the file, in each of its sizes. */
	if ((cmd & ~IOCSIZE_MASK) == (VIDIOC_DQEVENT & ~IOCSIZE_MASK))
		return hd493xx_core_fops->unlocked_ioctl(file, cmd, arg);

	index = srcu_read_lock(&hd493xx_calls);
	if (!test_bit(HD493XX_FL_CLOSED, &video_devdata(file)->flags))
		ret = hd493xx_core_fops->unlocked_ioctl(file, cmd, arg);
	srcu_read_unlock(&hd493xx_calls, index);

	return ret;
}

void hd493xx_compat_guard_node(struct video_device *vdev)
{
	guard(mutex)(&hd493xx_fops_lock);

	if (!hd493xx_core_fops) {
		hd493xx_core_fops = vdev->fops;
		hd493xx_fops = *vdev->fops;
		hd493xx_fops.open = hd493xx_open;
		hd493xx_fops.unlocked_ioctl = hd493xx_ioctl;
	}

	/* Another CPU may be following the pointer. */
	smp_store_release(&vdev->fops, &hd493xx_fops);
}

void hd493xx_compat_close_node(struct video_device *vdev)
{
	hd493xx_compat_guard_node(vdev);
	hd493xx_close(&vdev->flags);
}

static long hd493xx_media_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	const struct media_file_operations *core = hd493xx_media_core_fops;
	int index = srcu_read_lock(&hd493xx_calls);
	long ret = -EIO;

	if (!test_bit(HD493XX_FL_CLOSED, &media_devnode_data(file)->flags))
		ret = (in_compat_syscall() ? core->compat_ioctl : core->ioctl)(file, cmd, arg);
	srcu_read_unlock(&hd493xx_calls, index);

	return ret;
}

int hd493xx_compat_register_media(struct media_device *mdev)
{
	int ret;

	ret = __media_device_register(mdev, THIS_MODULE);
	if (ret)
		return ret;

	guard(mutex)(&hd493xx_fops_lock);

	if (!hd493xx_media_core_fops) {
		hd493xx_media_core_fops = mdev->devnode->fops;
		hd493xx_media_fops = *mdev->devnode->fops;
		hd493xx_media_fops.ioctl = hd493xx_media_ioctl;
		hd493xx_media_fops.compat_ioctl = hd493xx_media_ioctl;
	}

	/* Another CPU may be following the pointer. */
	smp_store_release(&mdev->devnode->fops, &hd493xx_media_fops);

	return 0;
}

void hd493xx_compat_unregister_media(struct media_device *mdev)
{
	hd493xx_close(&mdev->devnode->flags);
	(media_device_unregister)(mdev);
}

/* The core's helper takes a device from the entity's media device, for its debug messages. */
int hd493xx_compat_disable_streams(struct v4l2_subdev *sd, u32 pad)
{
	static struct media_device stand_in;
	struct media_device **mdev = &sd->entity.graph_obj.mdev;
	int ret;

	cmpxchg(mdev, NULL, &stand_in);
	ret = v4l2_subdev_disable_streams(sd, pad, BIT(0));
	cmpxchg(mdev, &stand_in, NULL);

	return ret;
}

/*
 * The media core leaves an unregistered entity's pads in a running pipeline,
 * and writes to them when that stops.
 */
static void hd493xx_leave_pipeline(struct media_entity *entity)
{
	struct media_pipeline_pad *member, *next;
	struct media_pad *pad;

	guard(mutex)(&entity->graph_obj.mdev->graph_mutex);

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

/*
 * The core remembers a stream that a receiver has left running, and would refuse
 * the next receiver's. So end it through the core, in the way that it began.
 */
void hd493xx_compat_leave_receiver(struct v4l2_subdev *sd)
{
	if (READ_ONCE(to_hd493xx(sd)->state.mode) == HD493XX_MODE_RUN &&
	    hd493xx_compat_disable_streams(sd, HD493XX_PAD_SOURCE))
		v4l2_subdev_call(sd, video, s_stream, 0);

	if (sd->entity.graph_obj.mdev)
		hd493xx_leave_pipeline(&sd->entity);
}

/* microchip-isc fails its probe if it finds any subdev waiting for it. */
bool hd493xx_compat_receiver_goes_first(struct device *chip)
{
	struct device_node *node = of_graph_get_remote_node(chip->of_node, HD493XX_PAD_SOURCE, -1);
	struct device *dev = bus_find_device_by_of_node(&platform_bus_type, node);
	bool wait = of_device_is_compatible(node, "atmel,sama5d2-isc") ||
		    of_device_is_compatible(node, "microchip,sama7g5-isc");

	if (dev && READ_ONCE(dev->links.status) == DL_DEV_DRIVER_BOUND)
		wait = false;
	put_device(dev);
	of_node_put(node);

	return wait;
}
