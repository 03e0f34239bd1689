/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Trying settings on a chip and looking at its frames, then putting it back
 */

#ifndef TRIAL_H
#define TRIAL_H

#include "live/camera.h"

/**
 * struct trial - A chip and its frames
 * @camera: The two
 * @before: The settings that the user had
 */
struct trial {
	struct camera camera;
	struct hd493xx_settings before;
};

int trial_open(struct trial *trial, const char *device);
int trial_run(struct trial *trial, int (*body)(struct trial *trial, void *data),
	      void *data);
int trial_set(struct trial *trial, const struct hd493xx_settings *settings);

#endif /* TRIAL_H */
