// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing generator: its pulses, its modes, and the work that makes the edges
 * of free and manual timing.
 */

#include <linux/math64.h>
#include <linux/sched/signal.h>

#include "emu-free.h"
#include "emu-strict.h"
#include "emu-timing.h"

#define EMU_BOUNCES		3
#define EMU_FRAME_TIMEOUT	(10 * HZ)

/* Only strict timing gives a VD pulse its width. Here it is over at once. */
static void emu_timing_end_pulse(struct emu_timing *timing)
{
	timing->line.pulse_over = timing->pulse_us && timing->line.blanking;
	emu_line_update(&timing->line);
}

static void emu_timing_turn(struct emu_timing *timing)
{
	ktime_t time = ktime_get();

	/* An exposure keeps its times, however late the work runs. */
	if (timing->exposure.pending)
		time = min(time, emu_edge_for_exposure(timing));

	emu_edge_make(timing, time);
	if (timing->pulse_us)
		emu_timing_end_pulse(timing);
}

/* The generator runs while any of its boards has pulses. */
static void emu_timing_pulses_changed(struct emu_timing *timing)
{
	struct emu_board *board;
	bool pulses = false;

	list_for_each_entry(board, &timing->boards, tap.node)
		pulses |= board->tap.pulses;

	if (pulses == timing->pulses)
		return;

	timing->pulses = pulses;
	timing->phase_start = ktime_get();
	timing->resting = false;

	/* It starts with a whole blanking, and so with a VD pulse. */
	if (timing->mode == EMU_STRICT) {
		timing->line.pulse_over = false;
		emu_strict_restart(timing);
	} else if (timing->starts_active && timing->mode == EMU_FREE && pulses &&
		   timing->line.blanking && !timing->exposure.pending) {
		emu_timing_turn(timing);
	}

	emu_timing_kick(timing);
}

/* A stretched readout stays on its last line. */
static unsigned int emu_timing_place(const struct emu_timing *timing)
{
	return min(emu_edge_place(timing, ktime_get()), EMU_WHOLE_FRAME - 1);
}

/* Show a change of the chip in the rest of the frame that is being read out. */
void emu_timing_chip_changed(struct emu_board *board)
{
	bool seen = board->tap.frame_due || board->timing->mode == EMU_MANUAL;

	if (seen && !board->line->blanking)
		emu_chip_add_band(&board->chip, &board->tap.frame,
				  emu_timing_place(board->timing));
}

/* Pass a change of the clock, a supply or the CCD's stream on to the chip. */
void emu_timing_inputs_changed(struct emu_board *board)
{
	struct emu_tap *tap = &board->tap;
	struct emu_inputs in = {
		.vdd = board->supplies[EMU_VDD].state.live,
		.drdvdd = board->supplies[EMU_DRDVDD].state.live,
		.vref = board->supplies[EMU_VREF].state.live,
		.clock = board->clock.live,
	};

	if (tap->force_pulses == EMU_PULSES_AUTO)
		in.pulses = in.clock && (board->ccd.streaming || !board->ccd.fitted);
	else
		in.pulses = tap->force_pulses == EMU_PULSES_ON;

	emu_strict_catch_up(board->timing);
	in.obp = in.pulses && !emu_exposure_lacks_obp(&board->timing->exposure);
	emu_chip_set_inputs(&board->chip, &in);
	emu_timing_chip_changed(board);

	if (in.pulses == tap->pulses)
		return;

	tap->pulses = in.pulses;
	tap->frame_due = false;
	emu_timing_pulses_changed(board->timing);
}

void emu_timing_set_exposure(struct emu_timing *timing, bool level)
{
	struct emu_board *board;

	emu_strict_catch_up(timing);
	emu_exposure_set(&timing->exposure, level);

	list_for_each_entry(board, &timing->boards, tap.node)
		emu_timing_inputs_changed(board);

	if (timing->mode == EMU_STRICT)
		emu_strict_arm(timing);

	emu_timing_kick(timing);
}

void emu_timing_word_sent(struct emu_board *board, bool calibration_began)
{
	struct emu_timing *timing = board->timing;
	struct emu_frame *frame = &board->tap.frame;
	bool turn = false;

	emu_free_word_sent(board, calibration_began);
	emu_timing_chip_changed(board);

	if (!timing->line.blanking && frame->num_bars < EMU_MAX_BARS)
		frame->bars[frame->num_bars++] = emu_timing_place(timing);

	if (timing->mode == EMU_STRICT)
		return;

	if (timing->end_blanking_after && !--timing->end_blanking_after)
		turn = timing->line.blanking;

	if (calibration_began && timing->blank_in_calibration &&
	    !timing->line.blanking) {
		timing->blank_in_calibration--;
		turn = true;
	}

	if (turn) {
		emu_timing_turn(timing);
		emu_timing_kick(timing);
	}
}

/* The next frame to begin is the receiver's frame 0. */
void emu_timing_count_anew(struct emu_board *board)
{
	emu_strict_catch_up(board->timing);
	board->buffers.next_sequence = 0;
	board->buffers.streams++;
	board->tap.frame_due = false;
	emu_timing_kick(board->timing);
}

static bool emu_timing_frames_due(struct emu_timing *timing)
{
	struct emu_board *board;

	list_for_each_entry(board, &timing->boards, tap.node)
		if (board->tap.frame_due)
			return true;

	return false;
}

static void emu_timing_render(struct emu_timing *timing)
{
	struct emu_board *board;

	list_for_each_entry(board, &timing->boards, tap.node) {
		const char *filter = READ_ONCE(board->buffers.canvas.format)->filter;

		emu_buffers_fill(&board->buffers, &board->picture);

		if (!emu_sink_fill(&board->sink, &board->picture, filter, board->bus_width))
			continue;

		scoped_guard(spinlock_irqsave, &timing->lock)
			emu_sink_go_on(&board->sink);
	}
}

/* Hand the frames that have ended, or are about to, to the capture nodes. */
static void emu_timing_finish_frames(struct emu_timing *timing)
{
	struct emu_board *board;

	scoped_guard(spinlock_irqsave, &timing->lock)
		list_for_each_entry(board, &timing->boards, tap.node)
			emu_edge_end_frame(board, ktime_get());

	emu_timing_render(timing);
}

static void emu_timing_tell_host(struct emu_line *line, bool edge)
{
	unsigned int i;

	emu_line_interrupt(line);

	if (edge && READ_ONCE(line->fault) == EMU_LINE_BOUNCING)
		for (i = 0; i < EMU_BOUNCES; i++)
			emu_line_glitch(line);

	emu_line_wait_for_host(line);
}

static void emu_timing_tick(struct work_struct *work)
{
	struct emu_timing *timing = container_of(to_delayed_work(work),
						 struct emu_timing, tick);
	struct emu_line *line = &timing->line;
	bool edge = false, frame_over;
	s64 wait_ms;

	guard(mutex)(&timing->step_lock);

	/* A word or a fault may have moved the line. */
	emu_timing_tell_host(line, false);

	/* Frames that ended under strict timing, or while the source started. */
	emu_timing_render(timing);

	if (READ_ONCE(timing->mode) == EMU_STRICT)
		return;

	/* A frame is rendered first, so that it does not stretch blanking. */
	scoped_guard(spinlock_irqsave, &timing->lock)
		frame_over = line->blanking || !emu_free_next_edge(timing);

	if (frame_over)
		emu_timing_finish_frames(timing);

	scoped_guard(spinlock_irqsave, &timing->lock) {
		wait_ms = emu_free_next_edge(timing);
		if (!wait_ms && !emu_timing_frames_due(timing)) {
			emu_timing_turn(timing);
			edge = true;
			wait_ms = line->blanking ? timing->blanking_ms :
						   timing->active_ms;
			if (timing->exposure.pending)
				wait_ms = 0;
		}
	}

	if (edge)
		emu_timing_tell_host(line, true);

	if (wait_ms != EMU_IDLE && !READ_ONCE(timing->stopped))
		queue_delayed_work(timing->queue, &timing->tick,
				   max(msecs_to_jiffies(wait_ms), 1UL));
}

void emu_timing_set_mode(struct emu_timing *timing, enum emu_mode mode)
{
	guard(mutex)(&timing->step_lock);

	scoped_guard(spinlock_irqsave, &timing->lock) {
		emu_strict_catch_up(timing);
		timing->mode = mode;
		timing->resting = false;
		timing->line.irq_due = 0;

		if (mode == EMU_STRICT)
			emu_strict_restart(timing);
		else if (timing->pulse_us || timing->line.pulse_over)
			emu_timing_end_pulse(timing);
	}

	emu_timing_kick(timing);
}

void emu_timing_set_pulse(struct emu_timing *timing, u32 us)
{
	scoped_guard(spinlock_irqsave, &timing->lock) {
		timing->pulse_us = us;
		if (timing->mode != EMU_STRICT || !timing->pulses)
			emu_timing_end_pulse(timing);
	}

	emu_timing_kick(timing);
}

static int emu_timing_step_once(struct emu_timing *timing)
{
	if (READ_ONCE(timing->mode) != EMU_MANUAL)
		return -EBUSY;

	emu_timing_finish_frames(timing);

	scoped_guard(spinlock_irqsave, &timing->lock)
		emu_timing_turn(timing);

	emu_timing_tell_host(&timing->line, true);

	return signal_pending(current) ? -EINTR : 0;
}

int emu_timing_step(struct emu_timing *timing, unsigned int edges)
{
	int ret = 0;

	guard(mutex)(&timing->step_lock);

	while (edges-- && !ret) {
		ret = emu_timing_step_once(timing);
		cond_resched();
	}

	return ret;
}

/* Deliver one new frame, and return to the present phase. A frame in progress is lost. */
int emu_timing_step_frame(struct emu_timing *timing)
{
	struct emu_board *board;
	unsigned int edges = 0;

	scoped_guard(spinlock_irqsave, &timing->lock) {
		if (timing->mode != EMU_MANUAL)
			return -EBUSY;

		list_for_each_entry(board, &timing->boards, tap.node)
			board->tap.frame_due = false;

		edges = timing->line.blanking ? 2 : 4;
	}

	return emu_timing_step(timing, edges);
}

int emu_timing_step_to(struct emu_timing *timing, bool blanking)
{
	guard(mutex)(&timing->step_lock);

	if (READ_ONCE(timing->line.blanking) == blanking &&
	    READ_ONCE(timing->mode) == EMU_MANUAL)
		return 0;

	return emu_timing_step_once(timing);
}

int emu_timing_glitch(struct emu_timing *timing, unsigned int pulses)
{
	guard(mutex)(&timing->step_lock);

	while (pulses-- && !signal_pending(current)) {
		emu_line_glitch(&timing->line);
		cond_resched();
	}

	emu_line_wait_for_host(&timing->line);

	return signal_pending(current) ? -EINTR : 0;
}

/*
 * Get the frame after the next start of blanking, which has the settings that
 * the host has pending now. Where no such frame will come, get the latest one
 * when stepping by hand, and otherwise what is on the data lines.
 */
int emu_timing_get_frame(struct emu_board *board, struct emu_frame *frame)
{
	struct emu_timing *timing = board->timing;
	unsigned int target;
	long ret;

	scoped_guard(spinlock_irqsave, &timing->lock) {
		*frame = board->tap.frame;
		if (timing->mode == EMU_MANUAL)
			return 0;

		if (!timing->pulses) {
			emu_edge_expose(board, frame);
			return 0;
		}

		target = timing->edges + 2 + timing->line.blanking;
		timing->readers++;
	}

	emu_timing_kick(timing);
	ret = wait_event_interruptible_timeout(timing->wait,
					       (int)(READ_ONCE(timing->edges) - target) >= 0,
					       EMU_FRAME_TIMEOUT);

	scoped_guard(spinlock_irqsave, &timing->lock) {
		*frame = board->tap.frame;
		timing->readers--;
	}

	return ret > 0 ? 0 : ret ?: -ETIMEDOUT;
}

int emu_timing_set_sink(struct emu_board *board, struct hd493xx_emu_sink *client)
{
	struct emu_sink *sink = &board->sink;

	guard(mutex)(&board->timing->step_lock);

	if (client && sink->client)
		return -EBUSY;

	emu_sink_free(sink);
	scoped_guard(spinlock_irqsave, board->lock) {
		memset(sink, 0, sizeof(*sink));
		sink->client = client;
	}

	emu_timing_kick(board->timing);

	return 0;
}

/* The timing stays in blanking, and ignores kicks, until it is started. */
void emu_timing_init(struct emu_timing *timing)
{
	spin_lock_init(&timing->lock);
	mutex_init(&timing->step_lock);
	INIT_LIST_HEAD(&timing->boards);
	init_waitqueue_head(&timing->wait);
	INIT_DELAYED_WORK(&timing->tick, emu_timing_tick);
	emu_strict_init(timing);
	timing->stopped = true;
	timing->line.lock = &timing->lock;
	timing->line.blanking = true;
	timing->active_ms = 40;
	timing->blanking_ms = 10;
}

/* The boards that follow have gone by the time that their leader stops. */
static void emu_timing_stop(void *data)
{
	struct emu_board *board = data;
	struct emu_timing *timing = board->timing;

	emu_timing_set_sink(board, NULL);

	mutex_lock(&timing->step_lock);
	scoped_guard(spinlock_irqsave, &timing->lock) {
		list_del(&board->tap.node);
		WRITE_ONCE(timing->stopped, !emu_board_follows(board));
		emu_timing_pulses_changed(timing);
	}
	mutex_unlock(&timing->step_lock);

	if (emu_board_follows(board))
		return;

	hrtimer_cancel(&timing->timer);
	cancel_delayed_work_sync(&timing->tick);
	destroy_workqueue(timing->queue);
}

int emu_timing_start(struct emu_board *board)
{
	struct emu_timing *timing = board->timing;
	struct emu_board *first;

	if (!emu_board_follows(board))
		timing->queue = alloc_workqueue(EMU_NAME, WQ_UNBOUND, 1);
	if (!timing->queue)
		return -ENOMEM;

	mutex_lock(&timing->step_lock);
	scoped_guard(spinlock_irqsave, &timing->lock) {
		list_add_tail(&board->tap.node, &timing->boards);
		first = list_first_entry(&timing->boards, struct emu_board, tap.node);
		board->buffers.next_sequence = first->buffers.next_sequence;
		emu_edge_expose(board, &board->tap.frame);
		WRITE_ONCE(timing->stopped, false);
		emu_timing_pulses_changed(timing);
	}
	mutex_unlock(&timing->step_lock);

	return devm_add_action_or_reset(board->dev, emu_timing_stop, board);
}
