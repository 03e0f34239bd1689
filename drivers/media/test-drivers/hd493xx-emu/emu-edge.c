// SPDX-License-Identifier: GPL-2.0-only
/*
 * An edge of blanking, whichever way it is timed.
 */

#include <linux/math64.h>
#include <media/v4l2-event.h>

#include "emu-edge.h"

/* How far the readout has come at @time. Stepped by hand, it stands half way. */
unsigned int emu_edge_place(const struct emu_timing *timing, ktime_t time)
{
	s64 ns = max(ktime_sub(time, timing->phase_start), 0LL);
	s64 active_ns = (s64)timing->active_ms * NSEC_PER_MSEC;

	if (timing->mode == EMU_MANUAL)
		return EMU_WHOLE_FRAME / 2;

	if (timing->mode == EMU_STRICT)
		active_ns = ktime_sub(timing->phase_end, timing->phase_start);

	if (ns >= active_ns)
		return EMU_WHOLE_FRAME;

	return mul_u64_u64_div_u64(ns, EMU_WHOLE_FRAME, active_ns);
}

/* When a pending exposure ends the present phase, or KTIME_MAX if it does not yet. */
ktime_t emu_edge_for_exposure(const struct emu_timing *timing)
{
	const struct emu_exposure *exposure = &timing->exposure;

	return max(timing->line.blanking ? exposure->end : exposure->begin,
		   timing->phase_start);
}

void emu_edge_expose(struct emu_board *board, struct emu_frame *frame)
{
	enum emu_settling settling = READ_ONCE(board->picture.settling);
	struct emu_size size = emu_ccd_size(&board->picture, &board->buffers.canvas);

	/* Frames have passed unseen while the timing was stopped. */
	if (board->timing->resting && settling == EMU_SETTLE_QUICKLY)
		settling = EMU_SETTLE_AT_ONCE;

	emu_chip_expose(&board->chip, frame, size.height, settling);
	frame->size = size;
}

static void emu_edge_send_frame_sync(struct emu_board *board)
{
	struct v4l2_event event = {
		.type = V4L2_EVENT_FRAME_SYNC,
		.u.frame_sync.frame_sequence = board->tap.frame.sequence,
	};

	if (READ_ONCE(board->capture.frame_sync))
		v4l2_event_queue(&board->capture.vdev, &event);
}

static void emu_edge_begin_frame(struct emu_board *board, ktime_t time)
{
	const struct emu_exposure *exposure = &board->timing->exposure;
	bool exposed = exposure->pending && !exposure->level;
	struct emu_tap *tap = &board->tap;

	emu_edge_expose(board, &tap->frame);
	tap->frame.sequence = board->buffers.next_sequence++;
	tap->frame.stream = board->buffers.streams;
	tap->frame.start = time;
	tap->frame_due = tap->pulses &&
			 (emu_sink_begin(&board->sink, exposed) || board->buffers.running);

	if (exposed)
		tap->frame.exposure_ns = exposure->last_ns;

	if (tap->pulses && board->buffers.running)
		emu_edge_send_frame_sync(board);

	/* A host that sees this edge may have waited for it to calibrate. */
	tap->awaited_since = 0;
	if (tap->host_has_line && emu_chip_awaits_calibration(&board->chip))
		tap->awaited_since = time;
}

/* Hand the frame to those who wait for it. Returns whether it needs rendering. */
bool emu_edge_end_frame(struct emu_board *board, ktime_t time)
{
	const struct emu_timing *timing = board->timing;
	struct emu_tap *tap = &board->tap;
	bool claimed;

	if (!tap->frame_due)
		return false;

	if (timing->exposure.pending)
		tap->frame.extent = emu_edge_place(timing, timing->exposure.begin);

	tap->frame.end = time;
	tap->frame_due = false;
	claimed = emu_buffers_claim(&board->buffers, &tap->frame);

	return emu_sink_claim(&board->sink, &tap->frame) || claimed;
}

/* The caller raises the host's interrupt for the edge. */
void emu_edge_make(struct emu_timing *timing, ktime_t time)
{
	struct emu_line *line = &timing->line;
	struct emu_board *board;

	line->blanking = !line->blanking;
	timing->edges++;
	timing->edge_time = time;
	timing->phase_start = time;

	list_for_each_entry(board, &timing->boards, tap.node) {
		if (line->blanking)
			emu_chip_blanking_begins(&board->chip);
		else
			emu_edge_begin_frame(board, time);
	}

	if (!line->blanking) {
		timing->resting = false;
		timing->exposure.pending &= timing->exposure.level;
		line->pulse_over = false;
	}

	emu_line_update(line);
	wake_up_all(&timing->wait);
}
