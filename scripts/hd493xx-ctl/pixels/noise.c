// SPDX-License-Identifier: GPL-2.0-only
/*
 * The noise in a window of two frames, told apart from what else differs between them
 *
 * Outliers go in two steps. A few pixels stand out from their own line. If they
 * are too many for that, the line stands out from the other lines.
 */

#include <math.h>

#include "pixels/noise.h"
#include "pixels/vector.h"

#define OUTLIER_SIGMAS		5
#define OUTLIER_PASSES		4
#define MEDIAN_LINES		63

/* So many pixels give a covariance to 0.3%. They are taken in runs of lines. */
#define SAMPLED_PIXELS		131072
#define SAMPLED_RUN		4

/* No filter smears this far, and the colour is the same again. */
#define FAR			8

/* A vector has half as many floats as samples. */
#define STEP			(LANES / 2)
#define FLOATS			float ATTRIBUTE(vector_size(4 * STEP))
#define INTS			int ATTRIBUTE(vector_size(4 * STEP))
#define HALF			u16 ATTRIBUTE(vector_size(2 * STEP))
#define AT(floats)		(((union unaligned *)(floats))->vector)
#define widen(samples)		__builtin_convertvector(((union unaligned *)(samples))->half, INTS)
#define WHERE(mask, floats)	((FLOATS)((mask) & (INTS)(floats)))

union unaligned {
	FLOATS vector;
	HALF half;
} ATTRIBUTE(packed, may_alias);

struct line {
	float sums[2][NUM_SUMS];
};

/* @changes has D of the last two lines, each with zeros after its end. */
struct noise_scan {
	struct window window;
	unsigned int bits, rows;
	struct noise_sums *total;
	u16 mended[2][WINDOW_MAX_SIDE];
	float changes[2][WINDOW_MAX_SIDE + FAR], levels[WINDOW_MAX_SIDE + FAR];
	struct line lines[];
};

int noise_check_window(const struct window *window)
{
	if (window->width < FAR || window->height < 2 || window->width * window->height < 64)
		return fail("a window of %ux%u has too few pixels: it needs 8x2, and 64 in all",
			    window->width, window->height);

	return 0;
}

int noise_start(struct noise_scan **scan, const struct window *window, unsigned int bits,
		struct noise_sums *sums)
{
	*scan = calloc(1, sizeof(**scan) + window->height * sizeof(struct line));
	if (!*scan)
		return fail("out of memory");

	(*scan)->window = *window;
	(*scan)->bits = bits;
	(*scan)->total = sums;

	return 0;
}

/* Returns whether any pixel may be an outlier. */
static bool take_stats(float *sums, const struct stats *stats)
{
	double count = stats->count, drift = (double)stats->level[0] - stats->level[1];
	double peak = max(stats->fall - drift / count, stats->rise + drift / count);

	sums[SUM_PIXELS] = count;
	sums[SUM_LINES] = 1;
	sums[SUM_LEVEL] = (stats->level[0] + stats->level[1]) / 2.0;
	sums[SUM_DRIFT] = drift;
	sums[SUM_BETWEEN] = drift * drift / count;
	sums[SUM_WITHIN] = stats->squares - drift * drift / count;

	return peak * peak * count > OUTLIER_SIGMAS * OUTLIER_SIGMAS * sums[SUM_WITHIN];
}

static float mean_of(const struct line *line, size_t side, enum noise_sum sum)
{
	return line->sums[side][sum] / line->sums[side][SUM_PIXELS];
}

/* A neighbour of the same colour takes each outlier's place. Returns whether there was one. */
static bool mend(struct line *line, size_t side, u16 *first, u16 *second, size_t width)
{
	float drift = mean_of(line, side, SUM_DRIFT), level = mean_of(line, side, SUM_LEVEL);
	float limit = mean_of(line, side, SUM_WITHIN) * OUTLIER_SIGMAS * OUTLIER_SIGMAS;
	unsigned int found = 0;

	for (size_t x = side; x < width; x += 2) {
		float change = first[x] - second[x] - drift;

		/* A brighter pixel has more noise. */
		if (change * change <= limit ||
		    change * change * level < limit * min(first[x], second[x]))
			continue;

		first[x] = first[x < 2 ? x + 2 : x - 2];
		second[x] = second[x < 2 ? x + 2 : x - 2];
		found++;
	}
	line->sums[side][SUM_OUTLIERS] += found;

	return found;
}

/* The even lanes have one site, and the odd lanes the other. */
static __always_inline void add_products(struct noise_scan *scan, unsigned int row,
					 const u16 *first, const u16 *second, bool has_above)
{
	float *changes = scan->changes[row % 2], *above = scan->changes[!(row % 2)];
	FLOATS sums[NUM_SUMS] = { }, drift, level, limit, one;
	size_t width = scan->window.width & -STEP;
	struct line *line = &scan->lines[row];

	for (size_t i = 0; i < STEP; i++) {
		drift[i] = mean_of(line, i % 2, SUM_DRIFT);
		level[i] = mean_of(line, i % 2, SUM_LEVEL);
		limit[i] = mean_of(line, i % 2, SUM_WITHIN) * OUTLIER_SIGMAS * OUTLIER_SIGMAS;
		one[i] = 1;
	}

	for (size_t x = 0; x < width; x += STEP) {
		INTS a = widen(first + x), b = widen(second + x);

		AT(changes + x) = __builtin_convertvector(a - b, FLOATS) - drift;
		AT(scan->levels + x) = __builtin_convertvector(a + b, FLOATS) / 2 - level;
	}

	for (size_t x = 0; x < width; x += STEP) {
		FLOATS change = AT(changes + x), both = AT(scan->levels + x);
		FLOATS step = both - AT(scan->levels + x + FAR), rough;

		/* A hot pixel would outweigh all the others. */
		step = WHERE(step * step < limit, step);
		rough = step * (change - AT(changes + x + FAR));

		sums[SUM_SELF] += change * change;
		sums[SUM_NEXT] += change * AT(changes + x + 1);
		sums[SUM_SECOND] += change * AT(changes + x + 2);
		sums[SUM_FAR] += change * AT(changes + x + FAR);
		sums[SUM_ABOVE] += change * AT(above + x);
		sums[SUM_ROUGH] += rough;
		sums[SUM_ROUGH_SQUARED] += rough * rough;
		sums[SUM_CONTRAST] += step * step;
		sums[SUM_BRIGHT] += WHERE(both > 0, one);
		sums[SUM_BRIGHT_BY] += WHERE(both > 0, both);
		sums[SUM_BRIGHT_SELF] += WHERE(both > 0, change * change);
	}

	for (size_t side = 0; side < 2; side++) {
		for (size_t sum = SUM_SELF; sum < NUM_SUMS; sum++)
			for (size_t i = side; i < STEP; i += 2)
				line->sums[side][sum] += sums[sum][i];
		line->sums[side][SUM_ABOVE] *= has_above;
		line->sums[side][SUM_SAMPLED] = width / 2;
		line->sums[side][SUM_SAMPLED_BELOW] = width / 2 * has_above;
	}
}

TARGET static void add_products_fast(struct noise_scan *scan, unsigned int row, const u16 *first,
				     const u16 *second, bool has_above)
{
	add_products(scan, row, first, second, has_above);
}

static unsigned int site_of(const struct window *window, unsigned int row, unsigned int side)
{
	return (window->top + row) % 2 * 2 + (window->left + side) % 2;
}

void noise_add_line(struct noise_scan *scan, const u16 *first, const u16 *second)
{
	const struct window *window = &scan->window;
	unsigned int every = DIV_ROUND_UP(window->width * window->height, SAMPLED_PIXELS);
	unsigned int row = scan->rows++;
	bool has_above = every > 1 ? row % SAMPLED_RUN : row;

	first += window->left;
	second += window->left;
	for (unsigned int pass = 0; ; pass++) {
		struct line *line = &scan->lines[row];
		struct stats stats[2] = { };
		bool suspect = false, mended = false;

		stats_add(stats, first, second, window->width, scan->bits);
		for (unsigned int side = 0; side < 2; side++) {
			suspect |= take_stats(line->sums[side], &stats[side]);
			if (!pass)
				stats_merge(&scan->total->raw[site_of(window, row, side)],
					    &stats[side]);
		}
		if (!suspect || pass == OUTLIER_PASSES)
			break;

		first = memmove(scan->mended[0], first, window->width * sizeof(*first));
		second = memmove(scan->mended[1], second, window->width * sizeof(*second));
		for (unsigned int side = 0; side < 2; side++)
			mended |= mend(line, side, scan->mended[0], scan->mended[1], window->width);
		if (!mended)
			break;
	}

	if (row / SAMPLED_RUN % every)
		return;
	if (HAS_VECTORS)
		add_products_fast(scan, row, first, second, has_above);
	else
		add_products(scan, row, first, second, has_above);
}

static double line_mean(const struct noise_scan *scan, unsigned int row, enum noise_sum sum)
{
	return (scan->lines[row].sums[0][sum] + scan->lines[row].sums[1][sum]) / scan->window.width;
}

static int by_value(const void *a, const void *b)
{
	const double *first = a, *second = b;

	return (*first > *second) - (*first < *second);
}

/* The median distance of a sum's mean from @centre, among every other line from @row. */
static double median(const struct noise_scan *scan, unsigned int row, enum noise_sum sum,
		     double centre)
{
	unsigned int step = 2 * DIV_ROUND_UP(scan->window.height, 2 * MEDIAN_LINES), count = 0;
	double values[MEDIAN_LINES];

	for (; row < scan->window.height; row += step)
		values[count++] = fabs(line_mean(scan, row, sum) - centre);
	qsort(values, count, sizeof(*values), by_value);

	return values[count / 2];
}

/* Every other line has the same colours. */
static void add_lines(const struct noise_scan *scan, unsigned int row)
{
	double lowest = -(double)BIT(scan->bits);
	double drift = lowest + median(scan, row, SUM_DRIFT, lowest);
	double variance = median(scan, row, SUM_WITHIN, 0), level = median(scan, row, SUM_LEVEL, 0);
	double furthest = sqrt(variance) + 8 * median(scan, row, SUM_DRIFT, drift);
	/* Twice the usual variance, and six standard errors in a short line */
	double noisiest = variance * (2 + 64.0 / scan->window.width);

	for (; row < scan->window.height; row += 2) {
		double within = line_mean(scan, row, SUM_WITHIN);
		double brighter = line_mean(scan, row, SUM_LEVEL) / (level + 1);
		/* A line that is the same in both frames was not read twice. */
		bool bad = fabs(line_mean(scan, row, SUM_DRIFT) - drift) > furthest ||
			   within > noisiest * max(brighter, 1) ||
			   (!within && variance * scan->window.width > 32);

		for (unsigned int side = 0; side < 2; side++) {
			double *total = scan->total->sums[site_of(&scan->window, row, side)];
			const float *sums = scan->lines[row].sums[side];

			total[SUM_BAD_LINES] += bad;
			total[SUM_OUTLIERS] += bad * sums[SUM_PIXELS];
			for (size_t sum = 0; !bad && sum < NUM_SUMS; sum++)
				total[sum] += sums[sum];
		}
	}
}

void noise_finish(struct noise_scan *scan)
{
	for (unsigned int row = 0; scan && row < min(scan->window.height, 2); row++)
		add_lines(scan, row);
	free(scan);
}

static double ratio(double a, double b)
{
	return b > 0 ? a / b : 0;
}

static double beyond_chance(double value, double error)
{
	return value > 4 * error ? value : 0;
}

/*
 * D is what is left of n pixels once their own mean is taken off. That costs
 * each product within the site 1/n of the variance, which is put back here.
 */
static void take_products(struct noise *noise, const double *sum, double shared_next)
{
	double n = ratio(sum[SUM_PIXELS], sum[SUM_LINES]), lost = ratio(1, n);
	double unit = ratio(noise->variance * (n - 1), sum[SUM_SELF]);
	double far = ratio(unit * sum[SUM_FAR], n - FAR / 2) + lost * noise->variance;
	double above = unit * ratio(sum[SUM_ABOVE], n - 1) *
		       ratio(sum[SUM_SAMPLED], sum[SUM_SAMPLED_BELOW]);
	double bright = ratio(sum[SUM_BRIGHT_SELF], sum[SUM_SELF]) -
			ratio(sum[SUM_BRIGHT], sum[SUM_SAMPLED]);
	double rough = beyond_chance(fabs(sum[SUM_ROUGH]), 1.25 * sqrt(sum[SUM_ROUGH_SQUARED]));
	double chance, stripes;

	noise->chance = sqrt(ratio(1, sum[SUM_SAMPLED]));
	chance = noise->chance * noise->variance;
	if (n > FAR)
		noise->pattern = beyond_chance(far, chance * sqrt(n / (n - FAR / 2)));
	noise->next = ratio(unit * shared_next, n - 2.5) - noise->pattern;
	noise->second = ratio(unit * sum[SUM_SECOND], n - 1) + lost * noise->variance -
			noise->pattern;

	/* Stripes of interference tie a line to the one above too, but also show along it. */
	stripes = max(fabs(far), fabs(noise->second - ratio(pow(noise->next, 2), noise->variance)));
	if (-above > 3 * stripes)
		noise->slip = 2 * beyond_chance(-above, 1.25 * chance);
	noise->excess = ratio(rough, 2 * sum[SUM_SAMPLED]);
	noise->contrast = ratio(sum[SUM_CONTRAST], 2 * sum[SUM_SAMPLED]);
	noise->bright_level = ratio(2 * sum[SUM_BRIGHT_BY], sum[SUM_SAMPLED]);
	noise->bright_variance = 2 * bright * noise->variance;
	noise->variance -= noise->pattern;
}

struct noise noise_of(const struct noise_sums *sums, int site)
{
	double sum[NUM_SUMS] = { }, next = 0, sites = 0, scatter;
	struct noise noise;

	for (int i = 0; i < NOISE_SITES; i++) {
		const double *part = sums->sums[i];

		if (site >= 0 && i != site)
			continue;
		for (size_t j = 0; j < NUM_SUMS; j++)
			sum[j] += part[j];

		/* Each colour has its own drift, and a neighbour on either side. */
		sum[SUM_BETWEEN] -= ratio(part[SUM_DRIFT] * part[SUM_DRIFT], part[SUM_PIXELS]);
		next += (part[SUM_NEXT] + sums->sums[i ^ 1][SUM_NEXT]) / 2;
		sites++;
	}

	noise = (struct noise){
		.mean = ratio(sum[SUM_LEVEL], sum[SUM_PIXELS]),
		.drift = ratio(fabs(sum[SUM_DRIFT]), sum[SUM_PIXELS]),
		.outliers = sum[SUM_OUTLIERS],
		.bad_lines = ratio(sum[SUM_BAD_LINES], sum[SUM_BAD_LINES] + sum[SUM_LINES]),
		.variance = ratio(sum[SUM_WITHIN] / 2, sum[SUM_PIXELS] - sum[SUM_LINES]),
		.error = sqrt(ratio(2, sum[SUM_PIXELS] - sum[SUM_LINES])),
	};
	take_products(&noise, sum, next);

	/* A line's mean would scatter this much with no bands. */
	scatter = ratio((noise.variance + 2 * noise.second) * sum[SUM_LINES], sum[SUM_PIXELS]);
	noise.bands = ratio(sum[SUM_BETWEEN] / 2, sum[SUM_PIXELS]) -
		      scatter * (1 - ratio(sites, sum[SUM_LINES]));
	noise.bands_error = (scatter + noise.bands) * sqrt(ratio(4, sum[SUM_LINES]));

	return noise;
}

/* The covariances of a first-order filter fall by a constant factor, which gives the rest. */
double noise_smear(double variance, double next, double second)
{
	return 1 + ratio(2 * (next + second), variance - second);
}
