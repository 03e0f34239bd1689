// SPDX-License-Identifier: GPL-2.0-only
/*
 * When a frame was read out, from a receiver's timestamps and events
 *
 * A buffer's flags say whether its stamp is the start of the frame or the end.
 * But the Raspberry Pi's receivers stamp the start and say the end, which only
 * their start events show.
 */

#include "live/readout.h"

/* Twice the period of the slowest pixel clock, and a margin for the blanking of the lines */
#define LONGEST_PIXEL_NS	364
#define MARGIN_NS		(100 * NSEC_PER_MSEC)

/* A stamp and an event of one interrupt lie closer than this. */
#define SAME_TIME_NS		NSEC_PER_MSEC

void readout_begin(struct readout_clock *clock, struct readout *readout, u64 pixels)
{
	*readout = (struct readout){ };
	*clock = (struct readout_clock){
		.longest_ns = pixels * LONGEST_PIXEL_NS + MARGIN_NS,
		.last_ns = monotonic_ns(),
	};
}

void readout_started(struct readout_clock *clock, const struct v4l2_event *event)
{
	clock->started = event->u.frame_sync.frame_sequence;
	clock->starts[clock->started & 1] = *event;
	clock->under_way = true;
}

static void find_start(struct readout_clock *clock, struct readout *readout, u32 sequence)
{
	const struct v4l2_event *event = &clock->starts[sequence & 1];
	s64 start_ns = timespec_ns(event->timestamp);
	bool told = event->u.frame_sync.frame_sequence == sequence && start_ns >= clock->last_ns;

	if (told && readout->stamp_ns < start_ns + SAME_TIME_NS)
		clock->stamps_starts = true;

	readout->exact = told || clock->stamps_starts;
	if (clock->stamps_starts)
		readout->began_ns = readout->stamp_ns;
	else if (told)
		readout->began_ns = start_ns;
	else
		readout->began_ns = max(clock->last_ns, readout->stamp_ns - clock->longest_ns);
}

unsigned int readout_next(struct readout_clock *clock, struct readout *readout,
			  const struct v4l2_buffer *buffer, s64 queued_ns)
{
	bool follows = readout->came_ns;
	s32 missed = follows ? buffer->sequence - clock->sequence - 1 : 0;
	s64 passed_ns;

	readout->came_ns = monotonic_ns();
	readout->stamp_ns = readout->came_ns;
	if (buffer->flags & V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC)
		readout->stamp_ns = buffer->timestamp.tv_sec * NSEC_PER_SEC +
				    buffer->timestamp.tv_usec * 1000LL;
	if (buffer->flags & V4L2_BUF_FLAG_TSTAMP_SRC_SOE)
		clock->stamps_starts = true;
	find_start(clock, readout, buffer->sequence);
	passed_ns = readout->stamp_ns - clock->last_ns;

	/* Not every receiver counts the frames for which it had no buffer. */
	if (missed <= 0 && readout->period_ns > 0 && queued_ns > clock->last_ns)
		missed = (passed_ns + readout->period_ns / 2) / readout->period_ns - 1;
	missed = max(missed, 0);

	readout->period_ns = follows ? passed_ns / (missed + 1LL) : 0;
	clock->last_ns = readout->stamp_ns;
	clock->sequence = buffer->sequence;
	clock->under_way &= clock->started != buffer->sequence;

	return missed;
}
