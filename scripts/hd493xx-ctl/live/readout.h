/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When a frame was read out. All times are in ns of CLOCK_MONOTONIC.
 */

#ifndef READOUT_H
#define READOUT_H

#include <linux/videodev2.h>

#include "util/interrupt.h"

/**
 * struct readout - What a source knows of one frame
 * @began_ns: It began at this time or later
 * @exact: It began at that very time
 * @stamp_ns: Its start, if that is @began_ns too, and else its end
 * @came_ns: When the tool got it, which is after its end
 * @period_ns: The time since the frame before, or 0 for the first
 * @whole: All its pixels came
 */
struct readout {
	s64 began_ns;
	bool exact;
	s64 stamp_ns;
	s64 came_ns;
	s64 period_ns;
	bool whole;
};

/**
 * struct readout_clock - What a V4L2 stream has told so far
 * @longest_ns: The most that a readout is taken to last
 * @last_ns: The last frame's stamp, or the time before stream on
 * @sequence: Its number, as the receiver counts
 * @stamps_starts: The receiver stamps the start of a frame
 * @starts: The last two start events, by the low bit of their number
 * @started: The number of the later one
 * @under_way: Its frame has not come, and the caller has yet to hear of it
 */
struct readout_clock {
	s64 longest_ns;
	s64 last_ns;
	u32 sequence;
	bool stamps_starts;
	struct v4l2_event starts[2];
	u32 started;
	bool under_way;
};

void readout_begin(struct readout_clock *clock, struct readout *readout, u64 pixels);
void readout_started(struct readout_clock *clock, const struct v4l2_event *event);

/* Moves @readout on to a buffer that was queued at @queued_ns. Returns the frames missed. */
unsigned int readout_next(struct readout_clock *clock, struct readout *readout,
			  const struct v4l2_buffer *buffer, s64 queued_ns);

#endif /* READOUT_H */
