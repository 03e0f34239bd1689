// SPDX-License-Identifier: GPL-2.0-only
/*
 * An edge of blanking, whichever way it is timed.
 */

#include "emu-edge.h"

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

static void emu_edge_begin_frame(struct emu_board *board, ktime_t time)
{
	struct emu_tap *tap = &board->tap;

	emu_edge_expose(board, &tap->frame);
	tap->frame.sequence = board->buffers.next_sequence++;
	tap->frame.stream = board->buffers.streams;
	tap->frame.start = time;
	tap->frame_due = tap->pulses && (emu_sink_begin(&board->sink) || board->buffers.running);
	tap->began_for_calibration = emu_chip_awaits_calibration(&board->chip);
}

/* Hand the frame to those who wait for it. Returns whether it needs rendering. */
bool emu_edge_end_frame(struct emu_board *board)
{
	struct emu_tap *tap = &board->tap;
	bool claimed;

	if (!tap->frame_due)
		return false;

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
		line->pulse_over = false;
	}

	if (line->doubt)
		line->doubt--;

	emu_line_update(line);
	wake_up_all(&timing->wait);
}
