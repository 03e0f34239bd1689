/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The feedback loop that clamps the black level.
 */
#ifndef HD493XX_EMU_CLAMP_H
#define HD493XX_EMU_CLAMP_H

#include "emu-map.h"

/**
 * struct emu_clamp - The loop as a line begins
 * @error_q16: How far black is from the clamp level, in LSB
 * @lead_in_left: Lines of the high-speed lead-in to go, or 0 outside it
 * @gain_q24: The share of the error that a line takes away, outside the lead-in
 */
struct emu_clamp {
	s32 error_q16;
	unsigned int lead_in_left;
	u32 gain_q24;
};

void emu_clamp_discharge(struct emu_clamp *clamp, const struct emu_map *map);
bool emu_clamp_drift(struct emu_clamp *clamp, const struct emu_map *map, u64 ns);
void emu_clamp_set_gain(struct emu_clamp *clamp, const struct emu_map *map,
			u32 pixel_hz, u32 c3_pf);
void emu_clamp_run(struct emu_clamp *clamp, const struct emu_map *map,
		   const struct emu_settings *set, unsigned int lines);

#endif
