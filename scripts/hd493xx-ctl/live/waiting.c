// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wait for a frame, which may be as long as any exposure
 */

#include <stdint.h>

#include "live/readout.h"
#include "live/waiting.h"

#define FIRST_NOTE_S	3
#define NOTE_EVERY_S	60

struct waiting waiting_begin(unsigned int timeout_s)
{
	s64 now_ns = monotonic_ns();

	return (struct waiting){
		.began_ns = now_ns,
		.deadline_ns = timeout_s ? now_ns + timeout_s * NSEC_PER_SEC : INT64_MAX,
		.note_s = FIRST_NOTE_S,
	};
}

bool waiting_goes_on(struct waiting *waiting, const char *what)
{
	s64 now_ns = monotonic_ns();
	unsigned int past_s = (now_ns - waiting->began_ns) / NSEC_PER_SEC;

	if (past_s >= waiting->note_s && (what || waiting->deadline_ns == INT64_MAX)) {
		note("after %u s: waiting for %s, or for Ctrl-C", past_s,
		     what ?: "the exposure to end");
		waiting->note_s = past_s + NOTE_EVERY_S - past_s % NOTE_EVERY_S;
	}

	return now_ns < waiting->deadline_ns;
}

enum wait_result waiting_poll(int fd, short events, s64 until_ns)
{
	s64 tick_ns = monotonic_ns() + NSEC_PER_SEC;

	return wait_for(fd, events, DIV_ROUND_UP(min(until_ns, tick_ns), NSEC_PER_MSEC));
}
