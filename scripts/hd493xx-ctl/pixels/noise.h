/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The noise in a window of two frames, told apart from what else differs between them
 */

#ifndef NOISE_H
#define NOISE_H

#include "pixels/stats.h"
#include "pixels/window.h"

/* The pixels of a 2x2 cell, row by row, counted from the frame's corner */
#define NOISE_SITES		4

/* Sums over a site's pixels. D is the frames' difference less its mean in that line. */
enum noise_sum {
	SUM_PIXELS, SUM_LINES, SUM_OUTLIERS, SUM_BAD_LINES,
	SUM_LEVEL,		/* the mean of both frames */
	SUM_DRIFT,		/* their difference */
	SUM_BETWEEN,		/* the square of its mean in the line */
	SUM_WITHIN,		/* D squared */

	/* Only some lines of a large window count from here on. */
	SUM_SAMPLED, SUM_SAMPLED_BELOW,
	SUM_SELF,		/* D squared */
	SUM_NEXT, SUM_SECOND, SUM_FAR, SUM_ABOVE,	/* D times a neighbour's */
	SUM_ROUGH,		/* how much rougher the first frame is than the second */
	SUM_ROUGH_SQUARED,
	SUM_CONTRAST,		/* how rough both are */
	SUM_BRIGHT,		/* the pixels that are above their line's level */
	SUM_BRIGHT_BY, SUM_BRIGHT_SELF,
	NUM_SUMS
};

/* It starts as { }. @raw has every pixel, and @sums all but the outliers. */
struct noise_sums {
	struct stats raw[NOISE_SITES];
	double sums[NOISE_SITES][NUM_SUMS];
};

/* A pair of frames on its way through. It holds a few numbers for each line. */
struct noise_scan;

/* Refuses a window that is too small for anything but &noise_sums.raw. */
int noise_check_window(const struct window *window);

int noise_start(struct noise_scan **scan, const struct window *window, unsigned int bits,
		struct noise_sums *sums);

/* Takes the window's next line in each frame, from the frame's left edge. */
void noise_add_line(struct noise_scan *scan, const u16 *first, const u16 *second);

/* Adds the lines that are no outliers to the sums, and frees @scan, which may be NULL. */
void noise_finish(struct noise_scan *scan);

/**
 * struct noise - What two frames show. Levels are in LSB, and variances those of one frame.
 * @mean: Their level
 * @drift: By how much their levels differ
 * @outliers: The pixels left out, which include @bad_lines
 * @bad_lines: The share of lines that were left out whole
 * @variance: That of a pixel about its line, without @pattern
 * @error: The standard error of @variance, as a share of it
 * @next: The covariance with the next pixel of the line, without @pattern
 * @second: That with the pixel after it
 * @chance: The standard error of a covariance, as a share of @variance
 * @bands: The variance that whole lines add
 * @bands_error: Its standard error
 * @pattern: That which smooth shapes along the lines add, such as a shadow
 * @slip: That which the fixed pattern adds, where one frame has slipped by a line
 * @excess: That which one frame adds by being noisier than the other
 * @contrast: The variance of the picture from pixel to pixel
 * @bright_level: Half the step in level from a line's dimmer pixels to its brighter ones
 * @bright_variance: Half their step in variance
 *
 * @pattern, @slip and @excess are 0 unless they are beyond chance.
 */
struct noise {
	double mean, drift;
	double outliers, bad_lines;
	double variance, error;
	double next, second, chance;
	double bands, bands_error, pattern, slip, excess, contrast;
	double bright_level, bright_variance;
};

/* Of one site, or of all for a @site of -1. */
struct noise noise_of(const struct noise_sums *sums, int site);

/*
 * A low cut-off moves part of each pixel into those after it. That keeps the
 * level, and turns variance into covariance. This is the factor that undoes it.
 */
double noise_smear(double variance, double next, double second);

#endif /* NOISE_H */
