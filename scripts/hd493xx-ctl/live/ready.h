/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Getting a chip ready for a good frame, and knowing when it is
 */

#ifndef READY_H
#define READY_H

#include "live/judge.h"
#include "live/node.h"
#include "live/readout.h"

#define READY_TEXT_BYTES	96

/* How the tool learns where the readouts lie */
enum timing {
	TIMING_COMMAND,		/* It sees only the frames that it asks for */
	TIMING_NONE,		/* It sees each frame, but at no useful time */
	TIMING_STAMPS,		/* Each is stamped as it starts or ends */
	TIMING_EVENTS,		/* And an event tells of its start */
};

/**
 * struct ready - A chip, as its frames go by
 * @node: The chip
 * @timing: What the source of the frames can tell
 * @height: The lines in a frame
 * @readout_ns: The least time that its pixels take
 * @history: What the driver said at the last look
 * @evidence: What the frames have shown
 * @known: Something has shown that the last frame's calibration was a good one
 * @aim_ns: When to calibrate next, or 0
 * @lead_ns: The time from the press of the button to the middle of a calibration
 * @tried_ns: The beginning of a calibration that ended before the next frame did, or 0
 */
struct ready {
	struct node *node;
	enum timing timing;
	unsigned int height;
	s64 readout_ns;
	struct history history;
	struct evidence evidence;
	bool known;
	s64 aim_ns;
	s64 lead_ns;
	s64 tried_ns;
};

/* Call these just after a run of frames has started, and before it stops. */
int ready_begin(struct ready *ready, enum timing timing, unsigned int width, unsigned int height);
void ready_end(struct ready *ready, bool keep_running);

/* Reads the controls anew. */
int ready_look(struct ready *ready);
/* Fails, with the cause, if at the last look the chip had stopped for good. */
int ready_check(const struct ready *ready);

/* Looks, and judges the frame that has just come. */
int ready_judge(struct ready *ready, const struct readout *readout, enum verdict *verdict);

/* Whether to calibrate now. @frame_began: a readout has just started. */
bool ready_wants_calibration(const struct ready *ready, bool frame_began);
int ready_calibrate(struct ready *ready);
int ready_start_lead_in(struct ready *ready);

/* A node that is not the chip's receiver may hold its frames back. Returns false for any other. */
bool ready_stop_aiming(struct ready *ready);

/* What the chip still needs, in @text, or NULL if nothing. */
const char *ready_describe(const struct ready *ready, char text[READY_TEXT_BYTES]);

#endif /* READY_H */
