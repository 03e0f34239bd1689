// SPDX-License-Identifier: GPL-2.0-only
/*
 * Strict timing: edges at absolute times, as a real timing generator makes them.
 *
 * The timer runs on the host's processor, and can be late. So whoever looks at
 * the phase first makes the edges that are due, each at its own time.
 */

#include "emu-edge.h"
#include "emu-strict.h"

/* With shorter frames an emulated host would do nothing but take the timer. */
#define EMU_MIN_ACTIVE_US	100

static void emu_strict_begin_phase(struct emu_timing *timing, ktime_t start)
{
	s64 us = max(READ_ONCE(timing->blanking_us), 1U);

	timing->phase_start = start;
	timing->pulse_end = KTIME_MAX;

	if (!timing->line.blanking)
		us = max_t(s64, READ_ONCE(timing->period_us) - us, EMU_MIN_ACTIVE_US);
	else if (timing->pulse_us && timing->pulse_us < us)
		timing->pulse_end = ktime_add_us(start, timing->pulse_us);

	timing->phase_end = ktime_add_us(start, us);
}

/* As DMA does, a frame takes its buffer on time, however late it is rendered. */
static void emu_strict_end_frames(struct emu_timing *timing, ktime_t time)
{
	struct emu_board *board;

	list_for_each_entry(board, &timing->boards, tap.node)
		if (emu_edge_end_frame(board, time))
			emu_timing_kick(timing);
}

static ktime_t emu_strict_next_edge(const struct emu_timing *timing)
{
	ktime_t end = timing->phase_end;

	if (timing->mode != EMU_STRICT || !timing->pulses)
		return KTIME_MAX;

	/* An exposure sets the length of blanking, but can only shorten a frame. */
	if (timing->exposure.pending &&
	    (timing->line.blanking || emu_edge_for_exposure(timing) < end))
		end = emu_edge_for_exposure(timing);

	return min(timing->pulse_end, end);
}

void emu_strict_catch_up(struct emu_timing *timing)
{
	struct emu_line *line = &timing->line;
	ktime_t time, now;

	if (timing->mode != EMU_STRICT)
		return;

	now = ktime_get();

	while ((time = emu_strict_next_edge(timing)) <= now) {
		bool was_pending = line->irq_pending;

		if (time == timing->pulse_end) {
			timing->pulse_end = KTIME_MAX;
			line->pulse_over = true;
			emu_line_update(line);
		} else {
			emu_strict_end_frames(timing, time);
			emu_edge_make(timing, time);
			emu_strict_begin_phase(timing, time);
		}

		if (line->irq_pending && !was_pending)
			line->irq_due = ktime_add_us(time, READ_ONCE(timing->irq_latency_us));
	}
}

void emu_strict_arm(struct emu_timing *timing)
{
	const struct emu_line *line = &timing->line;
	ktime_t time = emu_strict_next_edge(timing);

	/* A nested interrupt that is due waits for the work, not for the timer. */
	if (line->irq_pending && line->irq_nested && line->irq_due <= ktime_get())
		emu_timing_kick(timing);
	else if (line->irq_pending)
		time = min(time, line->irq_due);

	if (time != KTIME_MAX && !timing->stopped)
		hrtimer_start(&timing->timer, time, HRTIMER_MODE_ABS);
}

static enum hrtimer_restart emu_strict_expire(struct hrtimer *timer)
{
	struct emu_timing *timing = container_of(timer, struct emu_timing, timer);
	unsigned long flags;

	scoped_guard(spinlock_irqsave, &timing->lock)
		emu_strict_catch_up(timing);

	if (!timing->line.irq_nested)
		emu_line_interrupt(&timing->line);

	spin_lock_irqsave(&timing->lock, flags);
	emu_strict_arm(timing);
	spin_unlock_irqrestore(&timing->lock, flags);

	return HRTIMER_NORESTART;
}

/* Time the present phase from now, or with no pulses stop in blanking. */
void emu_strict_restart(struct emu_timing *timing)
{
	struct emu_line *line = &timing->line;

	if (timing->pulses) {
		emu_strict_begin_phase(timing, ktime_get());
	} else {
		line->pulse_over = timing->pulse_us;
		if (!line->blanking)
			emu_edge_make(timing, ktime_get());
	}

	emu_line_update(line);
	emu_strict_arm(timing);
}

void emu_strict_init(struct emu_timing *timing)
{
	hrtimer_setup(&timing->timer, emu_strict_expire, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS);

	/* NTSC: a frame of two fields, and 20 lines of blanking. */
	timing->period_us = 33367;
	timing->blanking_us = 1270;
}
