// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether a frame is good
 *
 * A good frame began after the last thing that happened to the chip, and after
 * the lines that the clamp needs then. The driver is asked when the frame is
 * over, so nothing that happened during it can be missed, however long the tool
 * was held up, and the controls that are read with the answer are the frame's.
 */

#include <linux/kernel.h>

#include "live/judge.h"

bool judge_is_calibrated(const struct history *history, const struct evidence *evidence)
{
	if (history->test_pattern)
		return true;
	if (!history->times[HD493XX_TIME_CALIBRATION_END])
		return false;

	return !history->blind ||
	       evidence->calibration_ns == history->times[HD493XX_TIME_CALIBRATION_BEGIN];
}

unsigned int judge_lines_left(const struct history *history, const struct evidence *evidence)
{
	if (history->test_pattern)
		return 0;
	if (evidence->written_ns != history->times[HD493XX_TIME_WRITTEN])
		return history->settling_lines;

	return history->settling_lines - min(evidence->lines, history->settling_lines);
}

enum verdict judge(const struct history *history, struct evidence *evidence, s64 began_ns,
		   unsigned int lines)
{
	const s64 *times = history->times;
	bool settled = !judge_lines_left(history, evidence);

	if (times[HD493XX_TIME_RUNNING] <= 0)
		return FRAME_STOPPED;
	if (!judge_is_calibrated(history, evidence) ||
	    began_ns < times[HD493XX_TIME_CALIBRATION_END])
		return FRAME_UNCALIBRATED;
	if (began_ns < times[HD493XX_TIME_RUNNING])
		return FRAME_STOPPED;
	if (!times[HD493XX_TIME_WRITTEN] || began_ns < times[HD493XX_TIME_WRITTEN])
		return FRAME_CHANGED;

	if (evidence->written_ns != times[HD493XX_TIME_WRITTEN]) {
		evidence->written_ns = times[HD493XX_TIME_WRITTEN];
		evidence->lines = 0;
	}
	evidence->lines += lines;

	return settled ? FRAME_GOOD : FRAME_UNSETTLED;
}

const char *verdict_cause(enum verdict verdict)
{
	static const char * const causes[] = {
		[FRAME_UNSETTLED] = "the black level had not settled",
		[FRAME_CHANGED] = "a setting was changing",
		[FRAME_UNCALIBRATED] = "the chip was not calibrated",
		[FRAME_STOPPED] = "the chip was not running",
		[FRAME_INCOMPLETE] = "the frame came incomplete",
		[FRAME_LATE] = "the frame came too late to be the exposed one",
	};

	return causes[verdict];
}
