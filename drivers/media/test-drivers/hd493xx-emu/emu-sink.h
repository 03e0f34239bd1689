/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Frames on their way to another module's receiver.
 */
#ifndef HD493XX_EMU_SINK_H
#define HD493XX_EMU_SINK_H

#include "emu-picture.h"
#include "hd493xx-emu.h"

struct emu_sink {
	/* Changed under the generator's two locks. */
	struct hd493xx_emu_sink *client;
	/* The client wants the frame in progress. */
	bool taking;
	/* It was busy as a frame began that must not pass unseen. */
	bool start_owed;
	/* @frame has ended, and waits for its pixels. */
	bool claimed;
	struct emu_frame frame;

	/* These are kept from frame to frame, under the step lock. */
	struct emu_canvas canvas;
	enum emu_scene scene;
	u8 *pixels;
};

/* These need the lock. */
bool emu_sink_begin(struct emu_sink *sink, bool exposed);
bool emu_sink_claim(struct emu_sink *sink, const struct emu_frame *frame);
void emu_sink_go_on(struct emu_sink *sink);

/* These need the step lock alone. */
bool emu_sink_fill(struct emu_sink *sink, const struct emu_picture *picture,
		   const char *filter, unsigned int bits);
void emu_sink_free(struct emu_sink *sink);

#endif
