/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Mean and noise in a window of successive frames
 */

#ifndef LIVE_SWEEP_H
#define LIVE_SWEEP_H

#include "live/capture.h"
#include "pixels/sweep.h"

/* Fills in a point whose settings the chip now has. */
int sweep_measure(const struct sweep *sweep, struct capture *capture, struct point *point);

#endif /* LIVE_SWEEP_H */
