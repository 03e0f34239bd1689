// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames from a V4L2 capture node
 */

#include <poll.h>
#include <sys/ioctl.h>

#include "live/capture.h"

/* Receivers differ in how they fill a 16-bit word, so there --layout overrides it. */
static int choose_layout(struct capture *capture, u32 fourcc)
{
	struct frame_format *format = &capture->format;
	bool words = format->layout != LAYOUT_PACKED && format->layout != LAYOUT_8_BIT;
	struct pixel_format known;

	if (!fourcc_describe(fourcc, &known) || known.bits < format->bits ||
	    (known.layout == LAYOUT_PACKED && known.bits != format->bits))
		return fail("%s: format '%.4s' is not unpacked Y or Bayer of %u bits or more, %s",
			    capture->name, (const char *)&fourcc, format->bits,
			    "or packed of as many");

	if (format->layout == LAYOUT_DEFAULT)
		format->layout = known.layout;
	else if (format->layout != known.layout && !(words && known.layout == LAYOUT_PLAIN))
		return fail("%s: format '%.4s' does not have the layout %s", capture->name,
			    (const char *)&fourcc, layout_name(format->layout));

	if (!capture->has_order)
		capture->order = known.order;

	return 0;
}

/* A frame that comes over USB has waited in the camera for a time that nobody knows. */
static enum timing find_timing(int fd)
{
	struct v4l2_event_subscription sync = { .type = V4L2_EVENT_FRAME_SYNC };
	struct v4l2_capability node = { };

	ioctl(fd, VIDIOC_QUERYCAP, &node);
	if (!strncmp((const char *)node.bus_info, "usb-", 4))
		return TIMING_NONE;

	return ioctl(fd, VIDIOC_SUBSCRIBE_EVENT, &sync) ? TIMING_STAMPS : TIMING_EVENTS;
}

static int video_prepare(struct capture *capture)
{
	const struct v4l2_pix_format *pix = &capture->video.pix;
	struct hd493xx_error err;

	if (video_open(&capture->video, capture->name, &err))
		return fail("%s", err.text);

	capture->timing = find_timing(capture->video.fd);
	capture->format.width = pix->width;
	capture->height = pix->height;
	if (choose_layout(capture, pix->pixelformat))
		return -1;

	capture->format.stride = max(pix->bytesperline, layout_line_bytes(&capture->format));

	if (!pix->width || !pix->height || max(pix->width, pix->height) > WINDOW_MAX_SIDE)
		return fail("%s: the size %ux%u is not from 1 to %d each way",
			    capture->name, pix->width, pix->height, WINDOW_MAX_SIDE);

	return 0;
}

static int video_start(struct capture *capture)
{
	const struct frame_format *format = &capture->format;

	if (queue_open(&capture->queue, &capture->video,
		       format->stride * (capture->height - 1) + layout_line_bytes(format),
		       layout_line_bytes(format)))
		return fail_errno("%s: cannot get buffers", capture->name);

	readout_begin(&capture->clock, &capture->readout, (u64)format->width * capture->height);
	if (!ioctl(capture->video.fd, VIDIOC_STREAMON, &capture->video.type))
		return 0;

	capture->refused = errno == EPIPE;
	if (errno == EPIPE)
		return fail("%s: the pipeline's formats do not match; %s", capture->name,
			    "give --size, or see 'hd493xx-ctl doctor'");
	if (errno == ERANGE)
		return fail("%s: cannot start the stream: %s", capture->name,
			    "a bridge's link does not suit the pixel rate; see dmesg");

	return fail_errno("%s: cannot start the stream", capture->name);
}

static void video_stop(struct capture *capture)
{
	ioctl(capture->video.fd, VIDIOC_STREAMOFF, &capture->video.type);
	queue_close(&capture->queue);
}

static enum arrival video_peek(struct capture *capture, s64 until_ns)
{
	struct pollfd node = { .fd = capture->video.fd, .events = POLLIN | POLLPRI };
	bool started = capture->clock.under_way;

	poll(&node, 1, started ? 0 : max(until_ns - monotonic_ns(), 0) / NSEC_PER_MSEC);
	if (node.revents & ~POLLPRI)
		return ARRIVAL_FRAME;

	return node.revents || started ? ARRIVAL_START : ARRIVAL_NONE;
}

/* The start of a frame is reported after the frames before it, and only until it has ended. */
static enum arrival video_wait(struct capture *capture, s64 until_ns)
{
	struct readout_clock *clock = &capture->clock;
	struct queue *queue = &capture->queue;
	int fd = capture->video.fd;
	struct v4l2_event event;

	if (queue_give_back(queue))
		return fail_errno("%s: cannot queue a buffer", capture->name);
	if (waiting_poll(fd, POLLIN | POLLPRI, clock->under_way ? 0 : until_ns) == WAIT_FAILED)
		return ARRIVAL_FAILED;

	while (capture->timing == TIMING_EVENTS && !ioctl(fd, VIDIOC_DQEVENT, &event))
		readout_started(clock, &event);

	if (!queue_take(queue)) {
		s64 queued_ns = queue->buffers[queue->buffer.index].queued_ns;

		capture->dropped.missed += readout_next(clock, &capture->readout, &queue->buffer,
							queued_ns);
		capture->readout.whole = queue->whole;
		return ARRIVAL_FRAME;
	}
	if (errno != EAGAIN)
		return fail_errno("%s: cannot take a frame", capture->name);
	if (!clock->under_way)
		return ARRIVAL_NONE;

	clock->under_way = false;

	return ARRIVAL_START;
}

static int video_fetch(struct capture *capture)
{
	const struct frame_format *format = &capture->format;

	for (size_t y = 0; y < capture->height; y++)
		layout_unpack(format, capture->queue.data + y * format->stride,
			      capture->frame + y * format->width);

	if (queue_give_back(&capture->queue))
		return fail_errno("%s: cannot queue a buffer", capture->name);

	return 0;
}

const struct capture_source video_source = {
	.open = video_prepare,
	.start = video_start,
	.wait = video_wait,
	.peek = video_peek,
	.fetch = video_fetch,
	.stop = video_stop,
};
