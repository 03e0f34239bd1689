// SPDX-License-Identifier: GPL-2.0-only
/*
 * The buffers of a V4L2 capture node
 *
 * Few receivers notice a frame that is smaller than its buffer. So the end of a
 * buffer gets random bytes before it is queued, which a whole frame overwrites.
 */

#include <sys/ioctl.h>
#include <sys/mman.h>

#include "live/queue.h"
#include "util/interrupt.h"

#define BUFFERS		4

static bool is_planar(const struct queue *queue)
{
	return V4L2_TYPE_IS_MULTIPLANAR(queue->video->type);
}

static struct v4l2_buffer make_buffer(const struct queue *queue, struct v4l2_plane *plane,
				      unsigned int index)
{
	*plane = (struct v4l2_plane){ };

	return (struct v4l2_buffer){
		.type = queue->video->type,
		.memory = V4L2_MEMORY_MMAP,
		.index = index,
		.m.planes = is_planar(queue) ? plane : NULL,
		.length = is_planar(queue),
	};
}

/* Returns the number of buffers that the node gave, or -1. */
static int request_buffers(const struct queue *queue, unsigned int count)
{
	struct v4l2_requestbuffers request = {
		.count = count,
		.type = queue->video->type,
		.memory = V4L2_MEMORY_MMAP,
	};

	return ioctl(queue->video->fd, VIDIOC_REQBUFS, &request) ?: request.count;
}

static u8 *marked(const struct queue *queue, unsigned int index)
{
	return queue->buffers[index].data + queue->frame_bytes - queue->marker_bytes;
}

static int enqueue(struct queue *queue, unsigned int index)
{
	struct v4l2_plane plane;
	struct v4l2_buffer buffer = make_buffer(queue, &plane, index);
	u8 *marker = queue->buffers[index].marker;

	for (size_t i = 0; i < queue->marker_bytes; i++)
		marker[i] = random();
	memcpy(marked(queue, index), marker, queue->marker_bytes);
	queue->buffers[index].queued_ns = monotonic_ns();

	return ioctl(queue->video->fd, VIDIOC_QBUF, &buffer);
}

static int map_buffer(struct queue *queue, unsigned int index)
{
	struct v4l2_plane plane;
	struct v4l2_buffer buffer = make_buffer(queue, &plane, index);
	size_t size;
	void *data;

	if (ioctl(queue->video->fd, VIDIOC_QUERYBUF, &buffer))
		return -1;

	size = is_planar(queue) ? plane.length : buffer.length;
	if (size < queue->frame_bytes) {
		errno = EMSGSIZE;
		return -1;
	}

	data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, queue->video->fd,
		    is_planar(queue) ? plane.m.mem_offset : buffer.m.offset);
	if (data == MAP_FAILED)
		return -1;

	queue->buffers[index].data = data;
	queue->buffers[index].size = size;

	return 0;
}

int queue_open(struct queue *queue, const struct video *video, size_t frame_bytes,
	       size_t line_bytes)
{
	int count;

	*queue = (struct queue){
		.video = video,
		.frame_bytes = frame_bytes,
		.marker_bytes = min(line_bytes, sizeof(queue->buffers[0].marker)),
	};

	count = request_buffers(queue, BUFFERS);
	if (count < 0)
		return -1;

	for (int i = 0; i < min(count, VIDEO_MAX_FRAME); i++)
		if (map_buffer(queue, i) || enqueue(queue, i))
			return -1;

	return 0;
}

void queue_close(struct queue *queue)
{
	if (!queue->video)
		return;

	for (size_t i = 0; i < VIDEO_MAX_FRAME && queue->buffers[i].data; i++)
		munmap(queue->buffers[i].data, queue->buffers[i].size);

	request_buffers(queue, 0);
}

int queue_take(struct queue *queue)
{
	struct v4l2_buffer *buffer = &queue->buffer;
	struct v4l2_plane plane;
	size_t used;

	*buffer = make_buffer(queue, &plane, 0);
	if (ioctl(queue->video->fd, VIDIOC_DQBUF, buffer))
		return -1;

	used = is_planar(queue) ? plane.bytesused : buffer->bytesused;
	queue->held = true;
	queue->data = queue->buffers[buffer->index].data;
	queue->whole = !(buffer->flags & V4L2_BUF_FLAG_ERROR) &&
		       used >= plane.data_offset + queue->frame_bytes &&
		       memcmp(marked(queue, buffer->index), queue->buffers[buffer->index].marker,
			      queue->marker_bytes);
	if (queue->whole)
		queue->data += plane.data_offset;

	return 0;
}

int queue_give_back(struct queue *queue)
{
	if (!queue->held)
		return 0;

	queue->held = false;

	return enqueue(queue, queue->buffer.index);
}
