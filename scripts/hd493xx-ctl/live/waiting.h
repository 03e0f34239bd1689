/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The wait for a frame, which may be as long as any exposure
 */

#ifndef WAITING_H
#define WAITING_H

#include "util/interrupt.h"

/**
 * struct waiting - One wait. Times are in ns of CLOCK_MONOTONIC.
 * @began_ns: When it began
 * @deadline_ns: When it fails
 * @note_s: How far into it the user is next told that it goes on
 */
struct waiting {
	s64 began_ns;
	s64 deadline_ns;
	unsigned int note_s;
};

/* With a @timeout_s of 0 there is no limit. */
struct waiting waiting_begin(unsigned int timeout_s);

/*
 * Says from time to time @what it is for. With NULL, only a wait with no limit
 * says that it goes on. Returns false once the deadline has passed.
 */
bool waiting_goes_on(struct waiting *waiting, const char *what);

/* As wait_for(), but it also times out after a second, for the caller to look around. */
enum wait_result waiting_poll(int fd, short events, s64 until_ns);

#endif /* WAITING_H */
