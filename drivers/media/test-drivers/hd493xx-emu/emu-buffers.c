// SPDX-License-Identifier: GPL-2.0-only
/*
 * The capture node's buffers, between the host and the timing generator.
 */

#include <linux/cleanup.h>
#include <linux/slab.h>

#include "emu-buffers.h"

void emu_buffers_init(struct emu_buffers *buffers, spinlock_t *lock)
{
	buffers->lock = lock;
	mutex_init(&buffers->render_lock);
	INIT_LIST_HEAD(&buffers->list);
	INIT_LIST_HEAD(&buffers->claimed);
	buffers->canvas.width = EMU_DEFAULT_WIDTH;
	buffers->canvas.height = EMU_DEFAULT_HEIGHT;
}

void emu_buffers_add(struct emu_buffers *buffers, struct vb2_buffer *vb)
{
	struct emu_buffer *buffer = container_of(to_vb2_v4l2_buffer(vb),
						 struct emu_buffer, vb);

	scoped_guard(spinlock_irqsave, buffers->lock)
		list_add_tail(&buffer->list, &buffers->list);
}

static struct emu_buffer *emu_buffers_take(struct list_head *list)
{
	struct emu_buffer *buffer;

	buffer = list_first_entry_or_null(list, struct emu_buffer, list);
	if (buffer)
		list_del(&buffer->list);

	return buffer;
}

/* Give a frame that has ended a buffer. Returns false if it is dropped. */
bool emu_buffers_claim(struct emu_buffers *buffers, const struct emu_frame *frame)
{
	struct emu_buffer *buffer;

	buffer = buffers->running ? emu_buffers_take(&buffers->list) : NULL;
	if (!buffer)
		return false;

	buffer->frame = *frame;
	list_add_tail(&buffer->list, &buffers->claimed);

	return true;
}

/* A stream on that may yet fail must have finished no buffer. */
static struct emu_buffer *emu_buffers_take_claimed(struct emu_buffers *buffers)
{
	struct emu_buffer *buffer = NULL;
	unsigned long flags;

	spin_lock_irqsave(buffers->lock, flags);
	if (buffers->running && !buffers->starting)
		buffer = emu_buffers_take(&buffers->claimed);
	spin_unlock_irqrestore(buffers->lock, flags);

	return buffer;
}

/* Render the buffers that have been claimed, and hand them to the host. */
void emu_buffers_fill(struct emu_buffers *buffers,
		      const struct emu_picture *picture)
{
	struct emu_buffer *buffer;

	guard(mutex)(&buffers->render_lock);

	while ((buffer = emu_buffers_take_claimed(buffers))) {
		struct vb2_buffer *vb = &buffer->vb.vb2_buf;

		emu_render(picture, &buffer->frame, &buffers->canvas,
			   vb2_plane_vaddr(vb, 0));

		buffer->vb.sequence = buffer->frame.sequence;
		buffer->vb.field = V4L2_FIELD_NONE;
		if (vb->vb2_queue->timestamp_flags & V4L2_BUF_FLAG_TSTAMP_SRC_SOE)
			vb->timestamp = ktime_to_ns(buffer->frame.start);
		else
			vb->timestamp = ktime_to_ns(buffer->frame.end);

		vb2_buffer_done(vb, VB2_BUF_STATE_DONE);
	}
}

/* Fill no more. The buffers stay queued, as they must over a system suspend. */
void emu_buffers_stop(struct emu_buffers *buffers)
{
	scoped_guard(spinlock_irqsave, buffers->lock) {
		buffers->running = false;
		list_splice_init(&buffers->claimed, &buffers->list);
	}
}

/* Give all buffers back, and free the scene. */
void emu_buffers_return(struct emu_buffers *buffers,
			enum vb2_buffer_state state)
{
	struct emu_buffer *buffer;

	guard(mutex)(&buffers->render_lock);

	scoped_guard(spinlock_irqsave, buffers->lock)
		while ((buffer = emu_buffers_take(&buffers->list)))
			vb2_buffer_done(&buffer->vb.vb2_buf, state);

	kvfree(buffers->canvas.scene);
	buffers->canvas.scene = NULL;
}
