/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The emulated board's frames, for a module that plays another receiver's
 * hardware.
 */
#ifndef HD493XX_EMU_PUBLIC_H
#define HD493XX_EMU_PUBLIC_H

#include <linux/types.h>

struct device_node;

/**
 * struct hd493xx_emu_frame - What came over the data lines
 * @pixels: The first line
 * @stride: Bytes from one line to the next
 * @line_bytes: Bytes of a line that hold samples
 * @lines: The lines that were read out: fewer than the CCD has, if cut short
 */
struct hd493xx_emu_frame {
	const u8 *pixels;
	unsigned int stride;
	unsigned int line_bytes;
	unsigned int lines;
};

/**
 * struct hd493xx_emu_sink - A receiver of a board's frames
 * @packed: Take 10 and 12 bits as MIPI RAW10 and RAW12, not as two bytes each.
 *	It is read after each @frame_start.
 * @frame_start: Active video begins. Return whether to take this frame. It runs
 *	with the board's spinlock held and interrupts off.
 * @frame_end: A frame that was taken has ended. It may sleep, and @frame lasts
 *	until it returns. No @frame_start comes meanwhile: under strict timing, a
 *	frame that begins before then passes unseen, but for an exposed one,
 *	whose start comes late. A frame whose pulses stop has no end.
 */
struct hd493xx_emu_sink {
	bool packed;
	bool (*frame_start)(struct hd493xx_emu_sink *sink);
	void (*frame_end)(struct hd493xx_emu_sink *sink,
			  const struct hd493xx_emu_frame *frame);
};

int hd493xx_emu_set_sink(struct device_node *node, struct hd493xx_emu_sink *sink);

#endif
