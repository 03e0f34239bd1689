/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The capture node's buffers: the host queues them, and the timing fills them.
 */
#ifndef HD493XX_EMU_BUFFERS_H
#define HD493XX_EMU_BUFFERS_H

#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <media/videobuf2-v4l2.h>

#include "emu-picture.h"

struct emu_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head list;
	struct emu_frame frame;
};

struct emu_buffers {
	/* The board's, which protects the lists and the stream's state. */
	spinlock_t *lock;
	/* Held while a buffer is filled, so that stream off can wait for it. */
	struct mutex render_lock;
	struct list_head list;
	/* Buffers that have their frame, and wait for its pixels. */
	struct list_head claimed;
	struct emu_canvas canvas;
	bool stamp_at_end;

	bool starting;
	bool running;
	int next_sequence;
	/* The streams since the seed was set. */
	unsigned int streams;
};

/* This needs the lock. */
bool emu_buffers_claim(struct emu_buffers *buffers, const struct emu_frame *frame);

/* These must be called without it. */
void emu_buffers_init(struct emu_buffers *buffers, spinlock_t *lock);
void emu_buffers_add(struct emu_buffers *buffers, struct vb2_buffer *vb);
void emu_buffers_fill(struct emu_buffers *buffers,
		      const struct emu_picture *picture);
void emu_buffers_stop(struct emu_buffers *buffers);
void emu_buffers_return(struct emu_buffers *buffers,
			enum vb2_buffer_state state);

#endif
