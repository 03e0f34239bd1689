// SPDX-License-Identifier: GPL-2.0-only
/*
 * Mean and noise in a window of successive frames
 */

#include <math.h>

#include "live/sweep.h"
#include "pixels/line.h"
#include "pixels/noise.h"

/* A window counts as lit from this share of the ADC's range. */
#define LIT_SHARE	0.05

/* Only a grid needs @noise. */
struct sums {
	const struct line_code *code;
	u16 *previous;
	unsigned int frames;
	struct stats stats[2];
	struct noise_sums *noise;
	int status;
};

static void add_frame(struct capture *capture, void *data)
{
	const struct window *window = &capture->window;
	size_t width = window->left + window->width;
	struct noise_scan *scan = NULL;
	struct sums *sums = data;

	if (sums->noise && sums->frames)
		sums->status |= noise_start(&scan, window, capture->format.bits, sums->noise);

	for (unsigned int y = 0; y < window->height; y++) {
		u16 *line = capture_line(capture, y);
		/* The first frame adds its level, and no difference. */
		u16 *previous = sums->frames ? sums->previous + y * width : line;

		if (sums->code)
			line_decode(sums->code, line, line, capture->format.width);

		stats_add(sums->stats, previous + window->left, line + window->left, window->width,
			  capture->format.bits);
		if (scan)
			noise_add_line(scan, previous, line);
		memcpy(sums->previous + y * width, line, width * sizeof(*line));
	}

	noise_finish(scan);
	sums->frames++;
}

/* A low cut-off looks quiet, since it averages each pixel with those before it. */
static void unsmear(const struct sweep *sweep, const struct noise_sums *sums, unsigned int bits,
		    struct point *point)
{
	double black = ldexp(point->settings.val[HD493XX_CLAMP_LEVEL],
			     (int)bits - sweep->chip->map->bits);
	struct noise noise = noise_of(sums, -1);
	double variance = noise.variance * noise_smear(noise.variance, noise.next, noise.second);

	point->signal = point->mean - black;
	point->lit = point->signal > LIT_SHARE * BIT(bits);
	point->unsmeared = sqrt(max(variance, 0));
	/* Five covariances add up, and each frame but the ends is in two differences. */
	point->error = sqrt(10 * (1.5 - 0.5 / (sweep->frames - 1))) * noise.chance / 2;
}

int sweep_measure(const struct sweep *sweep, struct capture *capture, struct point *point)
{
	const struct window *window = &capture->window;
	double pixels = (double)window->width * window->height;
	double samples = pixels * sweep->frames;
	struct noise_sums noise = { };
	struct line_code code;
	struct sums sums = {
		.code = sweep->decoded ? NULL : &code,
		.noise = sweep->num_axes == 2 ? &noise : NULL,
	};
	struct stats total;
	int ret;

	if (sums.noise && noise_check_window(window))
		return -1;
	if (sums.code &&
	    capture_code(capture, sweep->chip, &point->settings, sweep->reference, &code))
		return -1;

	sums.previous = calloc(window->height, (window->left + window->width) * sizeof(u16));
	if (!sums.previous)
		return fail_errno("cannot allocate the window");

	ret = capture_run(capture, sweep->frames, add_frame, &sums);
	free(sums.previous);

	total = stats_total(sums.stats, ARRAY_SIZE(sums.stats));
	point->mean = total.level[1] / samples;
	point->noise = sqrt(total.squares / (samples - pixels) / 2);
	point->clipped = 100 * (total.zeros + total.tops) / samples;
	if (sums.noise)
		unsmear(sweep, &noise, capture->format.bits, point);

	return ret | sums.status;
}
