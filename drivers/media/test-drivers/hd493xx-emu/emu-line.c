// SPDX-License-Identifier: GPL-2.0-only
/*
 * The blanking line as the host sees it, with its faults and its interrupt.
 */

#include <linux/cleanup.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>

#include "emu-line.h"

/* Bring the line that the host sees in step with the phase and the faults. */
void emu_line_update(struct emu_line *line)
{
	bool level = (line->blanking && !line->pulse_over) ^ line->glitch;

	if (line->fault == EMU_LINE_STUCK_BLANKING)
		level = true;
	else if (line->fault == EMU_LINE_STUCK_ACTIVE)
		level = false;

	level ^= line->active_low;

	if (level != line->level && READ_ONCE(line->irq_enabled) &&
	    READ_ONCE(line->irq_type) & (level ? IRQ_TYPE_EDGE_RISING :
						 IRQ_TYPE_EDGE_FALLING))
		line->irq_pending = true;

	line->level = level;
}

static unsigned int emu_line_irq(struct emu_line *line)
{
	return irq_find_mapping(line->domain, EMU_PIN_VBLANK);
}

static bool emu_line_take_interrupt(struct emu_line *line)
{
	unsigned long flags;
	bool due;

	spin_lock_irqsave(line->lock, flags);
	due = line->irq_pending && line->irq_due <= ktime_get();
	if (due)
		line->irq_pending = false;
	spin_unlock_irqrestore(line->lock, flags);

	return due;
}

/* Raise the interrupt if the line has moved, and again if it moves meanwhile. */
void emu_line_interrupt(struct emu_line *line)
{
	while (emu_line_take_interrupt(line)) {
		if (line->irq_nested)
			handle_nested_irq(emu_line_irq(line));
		else
			generic_handle_irq_safe(emu_line_irq(line));
	}
}

/* One false pulse, too short for the host's thread to keep up with. */
void emu_line_glitch(struct emu_line *line)
{
	unsigned int i;

	for (i = 0; i < 2; i++) {
		scoped_guard(spinlock_irqsave, line->lock) {
			line->glitch = !i;
			emu_line_update(line);
		}

		emu_line_interrupt(line);
	}
}

void emu_line_wait_for_host(struct emu_line *line)
{
	unsigned int irq = emu_line_irq(line);

	if (irq)
		synchronize_irq(irq);
}
