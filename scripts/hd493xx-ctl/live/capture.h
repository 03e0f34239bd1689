/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Frames, from a V4L2 node or from a command that prints one
 */

#ifndef CAPTURE_H
#define CAPTURE_H

#include "chip/board.h"
#include "live/settle.h"
#include "live/video.h"
#include "pixels/image.h"
#include "pixels/line.h"
#include "pixels/window.h"

#define CAPTURE_BUFFERS		4
#define CAPTURE_MAX_TIMEOUT_S	86400

#define CAPTURE_DEFAULTS	{ .skip = 2, .timeout_s = 10, .video.fd = -1 }

struct capture;

/**
 * struct capture_source - Where frames come from
 * @open: Checks the source, and finds the size of its frames
 * @start: Starts a run of frames, none of which began before the call
 * @read: Fills &capture.frame with the next one, as layout_unpack() gives it,
 *	  and sets its times
 * @stop: Ends the run, and undoes any part of @start that succeeded
 *
 * Only @read is required.
 */
struct capture_source {
	int (*open)(struct capture *capture);
	int (*start)(struct capture *capture);
	int (*read)(struct capture *capture);
	void (*stop)(struct capture *capture);
};

extern const struct capture_source video_source, command_source;

/**
 * struct capture - A source of frames. It starts as CAPTURE_DEFAULTS.
 * @source: Its kind, or NULL until the chip's own video node has been found
 * @name: The node's path, or the command
 * @format: The lines of a frame, as the user or the node gives them
 * @height: The lines in a frame
 * @window: The part of a frame that matters
 * @order: The CCD's colour filter
 * @has_order: @order is not to be taken from the node's format
 * @skip: The frames to drop at the start of a run
 * @has_skip: The user chose @skip, so no more are dropped
 * @timeout_s: The longest wait for a frame, or 0 for no limit
 * @settle: Judges the frames, or is NULL if nothing is known of their chip
 * @frame: The latest frame
 * @came_as: Its format, which its content may have told
 * @image: Its header, if a command printed an image file
 * @verdict: Whether it is good
 * @since_ns: It began after this time, by CLOCK_MONOTONIC
 * @stamp_ns: It was under way at this time, or had just ended
 * @missed: The frames so far that found no buffer
 * @damaged: Those that came incomplete
 * @spoilt: Those dropped for their verdict
 *
 * The other members are the capture's and the V4L2 source's own.
 */
struct capture {
	const struct capture_source *source;
	char *name;
	struct frame_format format;
	unsigned int height;
	struct window window;
	enum bayer order;
	bool has_order;
	unsigned int skip;
	bool has_skip;
	unsigned int timeout_s;
	struct settle *settle;

	u16 *frame;
	struct frame_format came_as;
	struct image image;
	enum verdict verdict;
	s64 since_ns;
	s64 stamp_ns;
	unsigned int missed;
	unsigned int damaged;
	unsigned int spoilt;

	unsigned int to_skip;
	struct video video;
	unsigned int buffers_taken;
	u32 sequence;
	struct {
		void *data;
		size_t size;
	} buffers[VIDEO_MAX_FRAME];
};

int capture_open(struct capture *capture, unsigned int bits);
void capture_close(struct capture *capture);

/* Call capture_stop() even if capture_start() fails. */
int capture_start(struct capture *capture);
int capture_next(struct capture *capture);
void capture_stop(struct capture *capture);

int capture_run(struct capture *capture, unsigned int count,
		void (*take)(struct capture *capture, void *data), void *data);

/* The code of its lines. With a @reference of -1, they start at the chip's first pixel. */
int capture_code(const struct capture *capture, const struct hd493xx_chip *chip,
		 const struct hd493xx_settings *settings, int reference, struct line_code *code);

/* The start of one of the window's lines, at the frame's left edge. */
static inline u16 *capture_line(const struct capture *capture, unsigned int y)
{
	return capture->frame + (size_t)(capture->window.top + y) * capture->format.width;
}

#endif /* CAPTURE_H */
