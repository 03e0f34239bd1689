/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What an edge of blanking does to the boards that a timing generator drives.
 */
#ifndef HD493XX_EMU_EDGE_H
#define HD493XX_EMU_EDGE_H

#include "emu.h"

/* These need the lock. */
void emu_edge_expose(struct emu_board *board, struct emu_frame *frame);
unsigned int emu_edge_place(const struct emu_timing *timing, ktime_t time);
ktime_t emu_edge_for_exposure(const struct emu_timing *timing);
bool emu_edge_end_frame(struct emu_board *board, ktime_t time);
void emu_edge_make(struct emu_timing *timing, ktime_t time);

/* Make the generator's work item run again. */
static inline void emu_timing_kick(struct emu_timing *timing)
{
	if (!READ_ONCE(timing->stopped))
		mod_delayed_work(timing->queue, &timing->tick, 0);
}

#endif
