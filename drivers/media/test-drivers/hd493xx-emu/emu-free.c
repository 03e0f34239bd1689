// SPDX-License-Identifier: GPL-2.0-only
/*
 * Free-running timing: when the next edge is due.
 *
 * An emulated host can stall for longer than any blanking period. Free-running
 * timing therefore stretches a phase wherever a correct driver, had it been
 * given the processor, would have finished inside it.
 */

#include "emu-edge.h"
#include "emu-free.h"

#define EMU_POLL_MS		3

/* Polls rather than a time, so that a stall cannot use them all up at once. */
#define EMU_QUIET_POLLS		3

/* Blanking this long may pass for an exposure, which a host writes into. */
#define EMU_LONG_BLANKING_MS	50
#define EMU_PATIENT_POLLS	50

/* Below the second after which a host gives up waiting for an edge. */
#define EMU_MAX_HOLD_MS		600

/* Time for the host to notice that the calibration ended before blanking. */
#define EMU_CALIBRATED_HOLD_MS	150

static s64 emu_ms_since(ktime_t time)
{
	return ktime_ms_delta(ktime_get(), time);
}

/* A host that looks at the line late in blanking is about to send a word. */
void emu_free_line_read(struct emu_timing *timing)
{
	s64 elapsed_ms = emu_ms_since(timing->phase_start);

	if (!timing->line.blanking)
		return;

	if (elapsed_ms >= EMU_LONG_BLANKING_MS && READ_ONCE(timing->line.irq_enabled))
		timing->quiet_polls = EMU_PATIENT_POLLS;
	else if (elapsed_ms >= timing->blanking_ms)
		timing->quiet_polls = EMU_QUIET_POLLS;
}

void emu_free_word_sent(struct emu_board *board, bool calibration_began)
{
	struct emu_tap *tap = &board->tap;

	board->timing->quiet_polls = EMU_QUIET_POLLS;
	tap->calibration_word_time = calibration_began ? ktime_get() : 0;

	/* A host with no line waits for no edge, so its sequence has begun. */
	if (!tap->host_has_line && !board->line->blanking && !tap->awaited_since &&
	    emu_chip_awaits_calibration(&board->chip))
		tap->awaited_since = ktime_get();
}

static bool emu_free_hold_blanking(struct emu_board *board, s64 elapsed_ms)
{
	if (board->bus.selected)
		return true;

	/* The source and the capture node must agree on which frame is 0. */
	return board->buffers.starting && !board->buffers.running &&
	       elapsed_ms < EMU_MAX_HOLD_MS &&
	       !emu_chip_awaits_calibration(&board->chip);
}

static bool emu_free_hold_active(struct emu_board *board)
{
	const struct emu_tap *tap = &board->tap;

	emu_chip_catch_up(&board->chip);

	if (tap->calibration_word_time)
		return emu_ms_since(tap->calibration_word_time) <
		       (board->chip.calibrating ? EMU_MAX_HOLD_MS :
						  EMU_CALIBRATED_HOLD_MS);

	return tap->awaited_since && emu_ms_since(tap->awaited_since) < EMU_MAX_HOLD_MS &&
	       emu_chip_awaits_calibration(&board->chip);
}

/* Whether the phase must last. Blanking does so only for a host that can see it. */
static bool emu_free_hold(struct emu_timing *timing, s64 elapsed_ms)
{
	bool blanking = timing->line.blanking;
	struct emu_board *board;
	bool seen = false;

	list_for_each_entry(board, &timing->boards, tap.node) {
		if (blanking && !board->tap.host_has_line)
			continue;

		if (blanking ? emu_free_hold_blanking(board, elapsed_ms) :
			       emu_free_hold_active(board))
			return true;

		seen = true;
	}

	if (!seen || !blanking || !timing->quiet_polls)
		return false;

	timing->quiet_polls--;

	return true;
}

/* Whether anything would show that frames go by. */
static bool emu_free_is_watched(struct emu_timing *timing)
{
	struct emu_board *board;

	list_for_each_entry(board, &timing->boards, tap.node)
		if (board->buffers.running || board->sink.client ||
		    READ_ONCE(board->picture.settling) == EMU_SETTLE_BY_LOOP)
			return true;

	return timing->readers || READ_ONCE(timing->line.irq_enabled);
}

/* The host that asks for an exposure is not waited for. */
static s64 emu_free_exposure_edge(struct emu_timing *timing)
{
	ktime_t time = emu_edge_for_exposure(timing);

	if (time == KTIME_MAX)
		return EMU_IDLE;

	return DIV_ROUND_UP_ULL(max(ktime_sub(time, ktime_get()), 0LL), NSEC_PER_MSEC);
}

/* The milliseconds until the next edge may be due, or EMU_IDLE. */
s64 emu_free_next_edge(struct emu_timing *timing)
{
	s64 elapsed_ms = emu_ms_since(timing->phase_start);
	bool blanking = timing->line.blanking;
	u32 period_ms;

	if (timing->mode == EMU_MANUAL)
		return EMU_IDLE;

	if (!timing->pulses)
		return blanking ? EMU_IDLE : 0;

	if (timing->exposure.pending)
		return emu_free_exposure_edge(timing);

	if (!blanking && !emu_free_is_watched(timing)) {
		timing->resting = true;
		return EMU_IDLE;
	}

	period_ms = blanking ? timing->blanking_ms : timing->active_ms;
	if (elapsed_ms < period_ms)
		return period_ms - elapsed_ms;

	return emu_free_hold(timing, elapsed_ms) ? EMU_POLL_MS : 0;
}
