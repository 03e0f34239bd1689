/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Deferring Ctrl-C until the settings are back, or a recording is saved
 */

#ifndef INTERRUPT_H
#define INTERRUPT_H

#include <time.h>

#include "util/ctl.h"

#define NSEC_PER_MSEC	1000000LL
#define NSEC_PER_SEC	1000000000LL

enum wait_result {
	WAIT_READY,
	WAIT_TIMED_OUT,
	WAIT_FAILED,
};

int interrupt_hold(void);
void interrupt_release(void);

/*
 * For a command that runs until it is stopped. A wait now fails in silence at a
 * signal, and also once @output_fd, which may be -1, has lost its reader.
 */
void interrupt_expect(int output_fd);

/* For a write that finds its reader gone. Returns whether it too is to fail in silence. */
bool interrupt_meet_end(void);

/* Whether anything failed so. Ctrl-C, SIGTERM and SIGPIPE then no longer kill the tool. */
bool interrupt_ended(void);

s64 timespec_ns(struct timespec time);
s64 monotonic_ns(void);
s64 realtime_ns(s64 monotonic);
s64 deadline_after(unsigned int seconds);
enum wait_result wait_for(int fd, short events, s64 deadline_ms);

#endif /* INTERRUPT_H */
