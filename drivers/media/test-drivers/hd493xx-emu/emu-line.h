/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The blanking line: the true phase, what the host sees of it, and its interrupt.
 */
#ifndef HD493XX_EMU_LINE_H
#define HD493XX_EMU_LINE_H

#include <linux/ktime.h>
#include <linux/spinlock.h>
#include <linux/types.h>

struct irq_domain;

/* Its GPIO, and its number in the interrupt domain. */
#define EMU_PIN_VBLANK		0

enum emu_line_fault {
	EMU_LINE_OK,
	EMU_LINE_STUCK_BLANKING,
	EMU_LINE_STUCK_ACTIVE,
	EMU_LINE_BOUNCING,
};

struct emu_line {
	/* The timing generator's, which protects all but the interrupt's settings. */
	spinlock_t *lock;
	bool blanking;
	/* The line gives only a VD pulse, and that has ended. */
	bool pulse_over;

	bool active_low;
	bool level;

	struct irq_domain *domain;
	bool irq_nested;
	unsigned int irq_type;
	bool irq_enabled;
	/* Later edges merge with the one that is pending. */
	bool irq_pending;
	ktime_t irq_due;

	enum emu_line_fault fault;
	bool glitch;
};

/* This needs the lock. */
void emu_line_update(struct emu_line *line);

/* These must be called without it. */
void emu_line_interrupt(struct emu_line *line);
void emu_line_glitch(struct emu_line *line);
void emu_line_wait_for_host(struct emu_line *line);

#endif
