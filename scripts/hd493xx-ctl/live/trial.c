// SPDX-License-Identifier: GPL-2.0-only
/*
 * Trying settings on a chip and looking at its frames, then putting it back
 */

#include "live/trial.h"

#define LOOK_EVERY_NS	(5 * NSEC_PER_MSEC)

/* The capture's options have been set. Call camera_close() only if this succeeds. */
int trial_open(struct trial *trial, const char *device)
{
	if (camera_open(&trial->camera, device))
		return -1;

	trial->before = trial->camera.node.settings;

	return 0;
}

/* Runs @body, and then puts the settings back, however it ended. */
int trial_run(struct trial *trial, int (*body)(struct trial *trial, void *data),
	      void *data)
{
	int ret;

	if (interrupt_hold())
		return -1;

	ret = body(trial, data);
	if (node_set(&trial->camera.node, &trial->before))
		ret = fail("%s: the settings could not be put back", trial->camera.node.device);
	interrupt_release();

	return ret;
}

/*
 * Returns when the next frame to begin will have the settings. A chip that runs
 * may get them in blanking, after the ioctl has returned, and any other at its start.
 */
int trial_set(struct trial *trial, const struct hd493xx_settings *settings)
{
	unsigned int timeout_s = trial->camera.capture.timeout_s;
	struct waiting waiting = waiting_begin(timeout_s);
	struct node *node = &trial->camera.node;

	if (node_set(node, settings))
		return -1;

	while (node->times[HD493XX_TIME_RUNNING] > 0 && !node->times[HD493XX_TIME_WRITTEN]) {
		if (!waiting_goes_on(&waiting, NULL))
			return fail("%s: no blanking period took a change in %u s: %s",
				    node->device, timeout_s, "check vblank-gpios");
		if (waiting_poll(-1, 0, monotonic_ns() + LOOK_EVERY_NS) == WAIT_FAILED ||
		    node_read(node))
			return -1;
	}

	return 0;
}
