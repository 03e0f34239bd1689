/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The exposure line, by which the host makes the generator integrate.
 */
#ifndef HD493XX_EMU_EXPOSURE_H
#define HD493XX_EMU_EXPOSURE_H

#include <linux/ktime.h>

/* Both edges act this long after they come. */
#define EMU_EXPOSURE_DELAY_US	2000

struct emu_exposure {
	/* Faults: the generator does not heed the line, or stops OBP for it. */
	bool ignored;
	bool stops_obp;

	bool level;
	/* From a rise until the exposed frame begins. No other frame does. */
	bool pending;
	/* When the latest edges act. */
	ktime_t begin;
	ktime_t end;

	u64 last_ns;
	unsigned int count;
};

static inline void emu_exposure_set(struct emu_exposure *exposure, bool level)
{
	ktime_t time = ktime_add_us(ktime_get(), EMU_EXPOSURE_DELAY_US);

	if (level == exposure->level)
		return;

	exposure->level = level;

	if (level) {
		exposure->pending = !READ_ONCE(exposure->ignored);
		exposure->begin = time;
		exposure->end = KTIME_MAX;
	} else if (exposure->pending) {
		exposure->end = time;
		exposure->last_ns = ktime_sub(time, exposure->begin);
		exposure->count++;
	}
}

static inline bool emu_exposure_lacks_obp(const struct emu_exposure *exposure)
{
	return exposure->pending && exposure->level && READ_ONCE(exposure->stops_obp);
}

#endif
