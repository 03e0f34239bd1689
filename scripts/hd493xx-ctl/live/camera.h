/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip that the driver runs, joined to its frames
 */

#ifndef CAMERA_H
#define CAMERA_H

#include "live/capture.h"
#include "live/pipeline.h"

/**
 * struct camera - The two. The structure must not move once it is open.
 * @bare_bits: For a chip with no driver, its data lines, which are all that is known. Else 0.
 * @node: The chip
 * @settings: The settings that the user had
 * @ready: Whether it is ready. Its node is NULL for a chip with no driver.
 * @pipeline: What its pipeline was set to
 * @before: The shape that it had
 * @capture: The frames. This starts with the user's options.
 */
struct camera {
	unsigned int bare_bits;
	struct node node;
	struct hd493xx_settings settings;
	struct ready ready;
	struct pipeline pipeline;
	struct shape before;
	struct capture capture;
};

/* Finds the source of the frames and sets it up. After a failure there is nothing to close. */
int camera_open(struct camera *camera, const char *device);
void camera_close(struct camera *camera);

int camera_try(struct camera *camera, int (*body)(struct camera *camera, void *data), void *data);
int camera_set(struct camera *camera, const struct hd493xx_settings *settings);

#endif /* CAMERA_H */
