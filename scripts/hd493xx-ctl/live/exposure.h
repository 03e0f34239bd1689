/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Exposures that the host times, with one GPIO to the timing generator
 */

#ifndef EXPOSURE_H
#define EXPOSURE_H

#include "live/capture.h"

/**
 * struct exposure - The exposure line. Times are in ns of CLOCK_MONOTONIC.
 * @name: The GPIO line's name
 * @wanted_ns: How long it is to be high
 * @fd: The line
 * @obeyed: The generator has been seen to stop its frames for it
 * @rose_ns: When it last went high
 * @fell_ns: When it went low again, or 0 if the last frame was no exposure
 */
struct exposure {
	const char *name;
	s64 wanted_ns;
	int fd;
	bool obeyed;
	s64 rose_ns;
	s64 fell_ns;
};

/* Takes the line of that name, as an output that is low. The caller closes @exposure->fd. */
int exposure_open(struct exposure *exposure);

/* As capture_next(), with the frame of one exposure. The line is low when it returns. */
int exposure_next(struct exposure *exposure, struct capture *capture);

#endif /* EXPOSURE_H */
