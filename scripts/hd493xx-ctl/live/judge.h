/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether a frame is good. All times are in ns of CLOCK_MONOTONIC.
 */

#ifndef JUDGE_H
#define JUDGE_H

#include <linux/hd493xx.h>
#include <linux/types.h>

enum verdict {
	FRAME_GOOD,
	FRAME_UNSETTLED,
	FRAME_CHANGED,
	FRAME_UNCALIBRATED,
	FRAME_STOPPED,
	FRAME_INCOMPLETE,
	FRAME_LATE,
};

/**
 * struct history - What the driver says, once a frame has ended
 * @times: Its timestamps control
 * @settling_lines: The lines that the clamp needs after a word
 * @blind: The driver cannot see blanking, so its calibration may have fallen there
 * @test_pattern: The pixels come from no CCD, and need no calibration or clamp
 */
struct history {
	s64 times[HD493XX_NUM_TIMES];
	unsigned int settling_lines;
	bool blind;
	bool test_pattern;
};

/**
 * struct evidence - What only the frames can tell, and the next command needs to know too
 * @calibration_ns: The beginning of a calibration that was seen to lie inside a readout
 * @unknown_ns: That of one whose place the frames have failed to show
 * @written_ns: The time of a word
 * @lines: The lines that a calibrated chip has read out since that word
 */
struct evidence {
	s64 calibration_ns;
	s64 unknown_ns;
	s64 written_ns;
	u64 lines;
};

bool judge_is_calibrated(const struct history *history, const struct evidence *evidence);
unsigned int judge_lines_left(const struct history *history, const struct evidence *evidence);

/* The frame's readout began at @began_ns or later. Its @lines are added to @evidence. */
enum verdict judge(const struct history *history, struct evidence *evidence, s64 began_ns,
		   unsigned int lines);

/* Why a frame is not good, as a clause */
const char *verdict_cause(enum verdict verdict);

#endif /* JUDGE_H */
