/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_NODE_H__
#define __HD493XX_NODE_H__

#include <linux/kref.h>
#include <linux/rwsem.h>
#include <linux/spinlock.h>

#include <media/media-device.h>
#include <media/v4l2-subdev.h>

/**
 * struct hd493xx_node - A subdev whose node may be in use when it goes away
 * @sd: The subdev
 * @ref: Held by the bound driver, and by @vdev
 * @free: Called when both have gone
 * @gate: Read-locked by each open and ioctl. Protects @closed.
 * @closed: They fail with -ENODEV
 * @lock: Protects the members below
 * @vdev: The node, from its first open to its release
 * @fops: Its file operations, which pass @gate
 * @core_fops: Those that the core gave it
 * @core_release: The release operation that the core gave it
 */
struct hd493xx_node {
	struct v4l2_subdev sd;
	struct kref ref;
	void (*free)(struct kref *ref);
	struct rw_semaphore gate;
	bool closed;
	spinlock_t lock; /* See above. */
	struct video_device *vdev;
	struct v4l2_file_operations fops;
	const struct v4l2_file_operations *core_fops;
	void (*core_release)(struct video_device *vdev);
};

int hd493xx_node_init(struct hd493xx_node *node, struct device *dev,
		      void (*free)(struct kref *ref));
int hd493xx_node_opened(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh);
void hd493xx_node_set_closed(struct hd493xx_node *node, bool closed);
void hd493xx_node_leave_pipeline(struct hd493xx_node *node);
void hd493xx_node_send_event(struct hd493xx_node *node, const struct v4l2_event *event);
int hd493xx_node_register_media(struct media_device *mdev);
void hd493xx_node_unregister_media(struct media_device *mdev);

#endif
