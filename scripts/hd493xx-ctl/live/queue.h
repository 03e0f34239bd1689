/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The buffers of a V4L2 capture node. These functions print nothing, and set errno.
 */

#ifndef QUEUE_H
#define QUEUE_H

#include "live/video.h"

/**
 * struct queue - The buffers of one stream
 * @video: Their node
 * @frame_bytes: From a frame's first byte to the end of its last sample
 * @marker_bytes: The bytes before that end which show whether it was filled
 * @buffers: Where each is mapped, when it was queued, and the marker that it was given
 * @held: The tool has taken @buffer, and not given it back
 * @buffer: The latest that was taken
 * @data: Its frame
 * @whole: The receiver has filled that
 */
struct queue {
	const struct video *video;
	size_t frame_bytes;
	size_t marker_bytes;
	struct {
		u8 *data;
		size_t size;
		s64 queued_ns;
		u8 marker[4];
	} buffers[VIDEO_MAX_FRAME];
	bool held;
	struct v4l2_buffer buffer;
	const u8 *data;
	bool whole;
};

/* Call queue_close() even if this fails. */
int queue_open(struct queue *queue, const struct video *video, size_t frame_bytes,
	       size_t line_bytes);
void queue_close(struct queue *queue);

/* Fails with EAGAIN if no frame has come. */
int queue_take(struct queue *queue);
int queue_give_back(struct queue *queue);

#endif /* QUEUE_H */
