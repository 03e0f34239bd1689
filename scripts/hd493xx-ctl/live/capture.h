/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Frames, from a V4L2 node or from a command that prints one
 */

#ifndef CAPTURE_H
#define CAPTURE_H

#include "chip/board.h"
#include "live/queue.h"
#include "live/ready.h"
#include "live/video.h"
#include "pixels/frame.h"
#include "pixels/line.h"
#include "pixels/window.h"

#define CAPTURE_MAX_TIMEOUT_S	86400

#define CAPTURE_DEFAULTS	{ .skip = 2, .timeout_s = 10, .video.fd = -1 }

struct capture;

enum arrival { ARRIVAL_FAILED = -1, ARRIVAL_NONE, ARRIVAL_START, ARRIVAL_FRAME };

/**
 * struct capture_source - Where frames come from
 * @open: Checks the source, and finds the size of its frames and &capture.timing
 * @start: Starts a run of frames, none of which began before the call
 * @wait: Waits for the start or the end of a frame, until a time. For the end,
 *	  it fills in &capture.readout.
 * @peek: Waits for either until a time, and says which has come without taking it
 * @fetch: Fills &capture.frame with that frame, as layout_unpack() gives it
 * @stop: Ends the run, and undoes any part of @start that succeeded
 *
 * A command has no stream: its @wait runs it to its end, and fills in the frame too.
 */
struct capture_source {
	int (*open)(struct capture *capture);
	int (*start)(struct capture *capture);
	enum arrival (*wait)(struct capture *capture, s64 until_ns);
	enum arrival (*peek)(struct capture *capture, s64 until_ns);
	int (*fetch)(struct capture *capture);
	void (*stop)(struct capture *capture);
};

extern const struct capture_source video_source, command_source;

/* The frames that found no buffer or grew stale in one, came incomplete, or were not good */
struct drops {
	unsigned int missed;
	unsigned int incomplete;
	unsigned int spoiled;
};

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
 * @has_skip: The user chose @skip. Unless @saves, no more are dropped.
 * @timeout_s: The longest wait for a frame, or 0 for no limit
 * @saves: The frames are saved, so a long one is handed on even if it is spoiled
 * @keeps_running: Slow frames leave the chip running for the next command
 * @recent: They are watched, so a short one that has waited is dropped
 * @ready: Their chip, or NULL if nothing is known of it
 * @timing: What the source can tell of their times
 * @frame: The latest frame that was fetched
 * @came_as: Its format, which its content may have told
 * @image: Its header, if a command printed an image file
 * @readout: The latest frame's times
 * @verdict: Whether it is good
 * @dropped: The frames dropped since the caller cleared this
 * @refused: The pipeline did not take the size, or has given only incomplete frames
 * @filled: It has given a whole one
 * @to_skip: What is left of @skip
 * @stuck: The frames since the last good one that were bad, and not just settling
 * @stuck_ns: When the first of them came
 * @pace_ns: The shortest time that a frame of this run has taken, or 0
 * @video: The V4L2 node
 * @queue: Its buffers
 * @clock: Their times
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
	bool saves;
	bool keeps_running;
	bool recent;
	struct ready *ready;
	enum timing timing;

	u16 *frame;
	struct frame_format came_as;
	struct image image;
	struct readout readout;
	enum verdict verdict;
	struct drops dropped;
	bool refused;
	bool filled;

	unsigned int to_skip;
	unsigned int stuck;
	s64 stuck_ns;
	s64 pace_ns;
	struct video video;
	struct queue queue;
	struct readout_clock clock;
};

/**
 * struct waiting - One wait. Times are in ns of CLOCK_MONOTONIC.
 * @began_ns: When it began
 * @deadline_ns: When it fails
 * @note_s: How far into it the user is next told that it goes on
 */
struct waiting {
	s64 began_ns;
	s64 deadline_ns;
	unsigned int note_s;
};

/* With a @timeout_s of 0 there is no limit. */
struct waiting waiting_begin(unsigned int timeout_s);

/*
 * Says from time to time @what it is for. With NULL, only a wait with no limit
 * says that it goes on. Returns false once the deadline has passed.
 */
bool waiting_goes_on(struct waiting *waiting, const char *what);

/* As wait_for(), but it also times out after a second, for the caller to look around. */
enum wait_result waiting_poll(int fd, short events, s64 until_ns);

int capture_open(struct capture *capture, unsigned int bits);
void capture_close(struct capture *capture);

/* Call capture_stop() even if capture_start() fails. */
int capture_start(struct capture *capture);
void capture_stop(struct capture *capture);

/* Returns 1 when a frame has come and been judged, 0 if none has, or -1. It may return early. */
int capture_step(struct capture *capture, s64 until_ns);
/* Waits for a frame that is good, or that is spoiled and has to be kept. */
int capture_wait(struct capture *capture);
/* Puts the latest frame into @capture->frame. */
int capture_fetch(struct capture *capture);
/* Waits, and fetches. */
int capture_next(struct capture *capture);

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
