/* SPDX-License-Identifier: GPL-2.0-only */
/* The Makefile includes this outside chips/. The driver builds without it too. */

#ifndef HD493XX_COMPAT
#define HD493XX_COMPAT

#include <media/media-device.h>
#include <media/v4l2-subdev.h>

void hd493xx_compat_guard_node(struct video_device *vdev);
void hd493xx_compat_close_node(struct video_device *vdev);
int hd493xx_compat_register_media(struct media_device *mdev);
void hd493xx_compat_unregister_media(struct media_device *mdev);
int hd493xx_compat_disable_streams(struct v4l2_subdev *sd, u32 pad);
void hd493xx_compat_leave_receiver(struct v4l2_subdev *sd);
bool hd493xx_compat_receiver_goes_first(struct device *chip);

#undef media_device_register
#define media_device_register(mdev) hd493xx_compat_register_media(mdev)
#define media_device_unregister(mdev) hd493xx_compat_unregister_media(mdev)

#endif
