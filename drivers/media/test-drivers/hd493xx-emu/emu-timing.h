/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The timing generator, which drives the chip, the blanking line and the
 * buffers. All that the host does to time or power goes through it.
 */
#ifndef HD493XX_EMU_TIMING_H
#define HD493XX_EMU_TIMING_H

#include "emu-edge.h"

/* These need the lock. */
void emu_timing_chip_changed(struct emu_board *board);
void emu_timing_inputs_changed(struct emu_board *board);
void emu_timing_set_exposure(struct emu_timing *timing, bool level);
void emu_timing_word_sent(struct emu_board *board, bool calibration_began);
void emu_timing_count_anew(struct emu_board *board);

/* The frame in progress, or in blanking the one that follows. */
static inline int emu_timing_frame_number(const struct emu_board *board)
{
	return board->buffers.next_sequence - !board->line->blanking;
}

/* These must be called without it. */
void emu_timing_set_mode(struct emu_timing *timing, enum emu_mode mode);
void emu_timing_set_pulse(struct emu_timing *timing, u32 us);
int emu_timing_step(struct emu_timing *timing, unsigned int edges);
int emu_timing_step_frame(struct emu_timing *timing);
int emu_timing_step_to(struct emu_timing *timing, bool blanking);
int emu_timing_glitch(struct emu_timing *timing, unsigned int pulses);
int emu_timing_get_frame(struct emu_board *board, struct emu_frame *frame);
int emu_timing_set_sink(struct emu_board *board, struct hd493xx_emu_sink *client);

void emu_timing_init(struct emu_timing *timing);
int emu_timing_start(struct emu_board *board);

#endif
