// SPDX-License-Identifier: GPL-2.0-only
/*
 * judge RUNNING WRITTEN BEGIN END BLIND PATTERN SEEN BEGAN...: the verdict on each frame
 *
 * The first six are the chip's history, and SEEN is a calibration that is known
 * to be good. A frame has 100 lines, and the clamp needs 200.
 */

#include <stdio.h>
#include <stdlib.h>

#include "live/judge.h"

int main(int argc, char **argv)
{
	struct history history = { .settling_lines = 200 };
	struct evidence evidence = { .written_ns = 7, .lines = 200 };

	for (int i = 0; i < HD493XX_NUM_TIMES; i++)
		history.times[i] = atoi(*++argv);
	history.blind = atoi(*++argv);
	history.test_pattern = atoi(*++argv);
	evidence.calibration_ns = atoi(*++argv);

	while (*++argv)
		puts(verdict_cause(judge(&history, &evidence, atoi(*argv), 100)) ?: "good");

	return 0;
}
