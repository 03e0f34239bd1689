/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A sweep's measurements, and its CSV file and plot
 */

#ifndef SWEEP_H
#define SWEEP_H

#include "pixels/plot.h"
#include "pixels/window.h"

/**
 * struct point - One step of a sweep
 * @settings: The settings to measure with
 * @mean: The mean of the window, in LSB
 * @noise: The RMS of a pixel's change from frame to frame, over the root of 2
 * @clipped: The percentage of samples that were 0 or full scale
 * @signal: In a grid, @mean less the clamp's level
 * @lit: That is far more than the clamp could be off by
 * @unsmeared: The noise with what has smeared into other pixels, and without outliers or flicker
 * @error: The standard error of @unsmeared, as a share of it
 */
struct point {
	struct hd493xx_settings settings;
	double mean;
	double noise;
	double clipped;
	double signal;
	bool lit;
	double unsmeared, error;
};

/**
 * struct sweep - The steps of one control, or of the grid of two
 * @chip: The chip
 * @axes: The control that steps fastest, then in a grid the other one
 * @num_axes: 1 or 2
 * @points: The steps
 * @count: Their number
 * @per_curve: The number of steps along the first axis
 * @frames: The frames to measure at each step
 * @reference: The column of differential code's first reference pixel, or -1
 *	       if lines are captured from their first pixel
 * @decoded: The capture path has already turned the output code into binary
 */
struct sweep {
	const struct hd493xx_chip *chip;
	enum hd493xx_setting axes[2];
	unsigned int num_axes;
	struct point *points;
	unsigned int count;
	unsigned int per_curve;
	unsigned int frames;
	int reference;
	bool decoded;
};

void sweep_print_point(const struct sweep *sweep, const struct point *point, FILE *file);

/* Names the best step of a grid, and those that cannot be told from it. */
void sweep_print_quietest(const struct sweep *sweep);

struct plot sweep_plot(const struct sweep *sweep, const struct window *window);

#endif /* SWEEP_H */
