// SPDX-License-Identifier: GPL-2.0-only
/*
 * The clamp loop: "DC Offset Compensation Feedback Function", and the HD49343's
 * "Clamp high-speed lead-in".
 */

#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/units.h>

#include "emu-clamp.h"

/* A loop oscillates from a gain of 2. This keeps the arithmetic in range. */
#define EMU_MAX_LOOP_GAIN	4

/* Illustration: 4 nA from 1 uF would take this long to cross a full scale of 1 V. */
#define EMU_DRIFT_SECONDS	250ULL

/* An eighth of full scale, as the "about 500 LSB" of the HD49343's example. */
void emu_clamp_discharge(struct emu_clamp *clamp, const struct emu_map *map)
{
	clamp->error_q16 = BIT(map->adc_bits - 3 + 16);
	clamp->lead_in_left = 0;
}

/* C3 leaks while no OBP tops it up. Returns whether black has moved by an LSB. */
bool emu_clamp_drift(struct emu_clamp *clamp, const struct emu_map *map, u64 ns)
{
	s64 limit = BIT(map->adc_bits + 16);
	s64 drift = mul_u64_u64_div_u64(ns, limit, EMU_DRIFT_SECONDS * NANO);

	clamp->error_q16 = min(clamp->error_q16 + drift, limit);

	return drift >= 1 << 16;
}

void emu_clamp_set_gain(struct emu_clamp *clamp, const struct emu_map *map,
			u32 pixel_hz, u32 c3_pf)
{
	u64 gain_q24 = div64_u64((u64)map->loop_milli * NANO << 24,
				 (u64)pixel_hz * c3_pf);

	clamp->gain_q24 = min_t(u64, gain_q24, EMU_MAX_LOOP_GAIN << 24);
}

void emu_clamp_run(struct emu_clamp *clamp, const struct emu_map *map,
		   const struct emu_settings *set, unsigned int lines)
{
	s64 limit = BIT(map->adc_bits + 16);

	while (lines-- && (clamp->error_q16 || clamp->lead_in_left)) {
		s64 gain_q24 = clamp->gain_q24;
		s64 error = clamp->error_q16;

		/* The lead-in's lines count once the error is small. */
		if (clamp->lead_in_left) {
			gain_q24 *= set->lead_in_gain;
			if (abs(error) > map->lead_in_lsb << 16)
				clamp->lead_in_left = set->lead_in_lines;
			else
				clamp->lead_in_left--;
		}

		error = error * ((1 << 24) - gain_q24) >> 24;
		clamp->error_q16 = clamp(error, -limit, limit);
	}
}
