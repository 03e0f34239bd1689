/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Strict timing, which never waits for the host.
 */
#ifndef HD493XX_EMU_STRICT_H
#define HD493XX_EMU_STRICT_H

#include "emu.h"

/* These need the lock. */
void emu_strict_catch_up(struct emu_timing *timing);
void emu_strict_arm(struct emu_timing *timing);
void emu_strict_restart(struct emu_timing *timing);

void emu_strict_init(struct emu_timing *timing);

#endif
