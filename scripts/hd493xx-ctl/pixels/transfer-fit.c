// SPDX-License-Identifier: GPL-2.0-only
/*
 * The line through the pairs of flats, and a camera's figures from it
 */

#include <math.h>

#include "pixels/transfer.h"

/* EMVA 1288 fits up to this share of saturation. */
#define LINEAR_SHARE		0.7

/* Full wells have no shot noise, so the variance falls below this share of the line. */
#define SATURATED_SHARE		0.8

/* However many its pixels, a real camera's level is no better than this. */
#define LEAST_ERROR		0.01
#define BLACK_ERROR_LSB		0.5

/* A bend or smear that changes the gain by less is left in, as EMVA 1288 leaves it. */
#define MAX_BEND		0.05
#define MAX_SMEAR		0.02

/* The gain is within 5% up to about this standard error. */
#define MAX_ERROR		0.02
/* From this one on, it is more than 5% off in one measurement of three. */
#define USELESS_ERROR		0.05

/* Variance over signal as @slope + b signal^power, and the sum of its squared misses. */
struct model {
	double slope, misses;
};

static double ratio(const struct level *level)
{
	return level->variance / level->signal;
}

/* The standard error of a level's variance, if that lies on a line. */
static double error_on(const struct curve *curve, const struct level *level, double slope)
{
	return hypot((slope * level->signal + curve->dark.variance) * level->noise.error,
		     curve->dark.variance * curve->dark.error);
}

/* The weight of a level's ratio, which is 0 if it does not count. */
static double weight(const struct curve *curve, const struct level *level, double slope)
{
	double drift = slope * hypot(LEAST_ERROR * level->signal, BLACK_ERROR_LSB);

	if (level->use != LEVEL_LINEAR)
		return 0;

	return pow(level->signal / hypot(error_on(curve, level, slope), drift), 2);
}

static bool is_lit(const struct curve *curve, const struct level *level)
{
	return level->use == LEVEL_LINEAR && level->signal >= 1 &&
	       level->variance > 3 * error_on(curve, level, 0);
}

/* A first slope that no one pair can spoil: the weighted median of the dimmer ones, or 0. */
static double median_slope(const struct curve *curve)
{
	double limit = 0, least = INFINITY, slope = 0;

	for (struct level *level = curve->levels; level < curve->end; level++)
		if (level->use == LEVEL_LINEAR)
			limit = LINEAR_SHARE * level->signal;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		double distance = 0;

		if (!is_lit(curve, level) || level->fault || (slope && level->signal > limit))
			continue;

		for (struct level *other = curve->levels; other < curve->end; other++)
			if (is_lit(curve, other) && !other->fault && other->signal <= limit)
				distance += weight(curve, other, ratio(other)) *
					    fabs(ratio(other) - ratio(level));
		if (distance < least)
			slope = ratio(level);
		least = min(least, distance);
	}

	return slope;
}

/* The CCD is full at the first level, from the peak of the variance on, that has left the line. */
static void find_saturation(struct curve *curve, unsigned int bits)
{
	double slope = median_slope(curve);
	struct figures *figures = &curve->figures;
	const struct level *peak = NULL;

	figures->full_scale = BIT(bits) - 1 - figures->black;
	for (struct level *level = curve->levels; level < curve->end; level++)
		if (is_lit(curve, level) && SATURATED_SHARE * ratio(level) < slope &&
		    (!peak || level->variance > peak->variance))
			peak = level;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		double line = slope * level->signal;

		if (level->use == LEVEL_CLIPPED)
			figures->saturation = max(figures->saturation, SATURATION_ADC);
		if (level->use != LEVEL_LINEAR || !peak || level < peak || !level->noise.variance ||
		    level->variance >= min(SATURATED_SHARE * line,
					   line - 5 * error_on(curve, level, slope)))
			continue;

		level->use = LEVEL_SATURATED;
		figures->saturation = SATURATION_CCD;
		figures->full_scale = min(figures->full_scale, level->signal);
	}
}

/* Keeps the levels below 70% of full scale, or else the dimmest, which it returns. */
static struct level *choose_range(struct curve *curve)
{
	struct level *dimmest = NULL;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		if (dimmest && level->use == LEVEL_LINEAR &&
		    level->signal > LINEAR_SHARE * curve->figures.full_scale)
			level->use = LEVEL_HIGH;
		if (!dimmest && is_lit(curve, level))
			dimmest = level;
	}

	return dimmest;
}

/* Weighted least squares, without @skip. A @power of 0 fits the slope alone. */
static struct model fit_model(const struct curve *curve, double slope, int power,
			      const struct level *skip)
{
	double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0, b;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		double w = weight(curve, level, slope), term = pow(level->signal, power);

		if (level == skip || level->signal < 1)
			continue;
		n += w;
		x += w * term;
		y += w * ratio(level);
		xx += w * term * term;
		xy += w * term * ratio(level);
		yy += w * ratio(level) * ratio(level);
	}

	b = power ? (xy - x * y / n) / (xx - x * x / n) : 0;

	return (struct model){ (y - b * x) / n, yy - y * y / n - b * (xy - x * y / n) };
}

/*
 * Three things take points off the line: a spoiled pair, a response that bends,
 * and a black level that is not the darks'. This takes whichever explains most.
 * It leaves out such a pair, or gives the slope that is free of the other two.
 */
static int explain(struct curve *curve, double slope, double *free_slope)
{
	struct model straight = fit_model(curve, slope, 0, NULL), best = straight;
	struct model bent = fit_model(curve, slope, 1, NULL);
	struct model offset = fit_model(curve, slope, -1, NULL);
	struct model trend = bent.misses < offset.misses ? bent : offset;
	unsigned int count = 0, spoiled = 0;
	struct level *odd = NULL;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		struct model without = fit_model(curve, slope, 0, level);

		count += is_lit(curve, level);
		spoiled += level->use == LEVEL_SPOILED && !level->fault;
		if (without.misses < best.misses) {
			best = without;
			odd = level;
		}
	}

	if (count > spoiled + 2 && best.misses < min(trend.misses, straight.misses - 16)) {
		transfer_leave_out(curve, odd, "they are off the line that the other pairs make");
		return explain(curve, slope, free_slope);
	}

	best = count > 2 && trend.misses < straight.misses - 12 ? trend : straight;
	if (best.misses < straight.misses)
		*free_slope = best.slope;
	if (best.slope <= 0 || best.misses > 12 + 4 * count)
		return fail("%sthe flats do not lie on a line, least of all %s and %s: %s",
			    curve->prefix, odd->pair->paths[0], odd->pair->paths[1],
			    "take more pairs, in steady light");

	return 0;
}

/* EMVA 1288's least-squares slope through 0. @error is its standard error, as a share of it. */
static double fit_slope(struct curve *curve, double *error)
{
	double x = 0, xx = 0, xy = 0, scatter = 0;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		if (level->use != LEVEL_LINEAR)
			continue;

		x += level->signal;
		xx += level->signal * level->signal;
		xy += level->signal * level->variance;
		scatter += pow(level->signal * level->noise.variance * level->noise.error, 2);
		curve->fitted_to = level->signal;
		curve->figures.outliers += level->noise.outliers;
	}

	*error = hypot(sqrt(scatter), x * curve->dark.variance * curve->dark.error) / xy;

	return xy / xx;
}

/* Finds the smear of all fitted levels, and the standard error that it adds to the gain. */
static double fit_smear(struct curve *curve, double slope)
{
	double variance = 0, next = 0, second = 0, scatter = 0, smear;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		double line = slope * level->signal;
		double chance = (line + curve->dark.variance) * level->noise.chance;
		/* A pattern's own covariances are only roughly known. */
		double w = line / pow(hypot(chance, level->noise.pattern + curve->dark.pattern), 2);

		if (level->use != LEVEL_LINEAR || level->signal < 1)
			continue;
		variance += w * level->variance;
		next += w * (level->noise.next - curve->dark.next);
		second += w * (level->noise.second - curve->dark.second);
		scatter += w * w * chance * chance;
	}

	/* A faint pattern adds to both covariances alike. */
	smear = noise_smear(variance, next, second);
	if (fabs(smear - 1) < MAX_SMEAR || fabs(next - second) < 3 * sqrt(2 * scatter))
		return 0;
	curve->smear = smear;

	return sqrt(8 / variance) / smear;
}

/* The weighted RMS distance of the levels from the line, as a share of it. */
static double departure(const struct curve *curve, double slope)
{
	double weights = 0, squares = 0;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		if (level->signal < 1)
			continue;
		weights += weight(curve, level, slope);
		squares += weight(curve, level, slope) * pow(ratio(level) / slope - 1, 2);
	}

	return sqrt(squares / weights);
}

/* With no brighter pair on the line, only its own pixels show that a pair is not saturated. */
static int check_alone(const struct curve *curve, const struct level *dimmest)
{
	const struct noise *noise = &dimmest->noise;
	double miss = noise->bright_variance - ratio(dimmest) * noise->bright_level;

	for (struct level *level = curve->levels; level < curve->end; level++)
		if (level->use <= LEVEL_HIGH && SATURATED_SHARE * level->signal > dimmest->signal)
			return 0;

	if (fabs(miss) > (0.03 + 6 * noise->chance) * noise->variance)
		return fail("%sthe CCD is saturated in part of %s and %s: add dimmer flats",
			    curve->prefix, dimmest->pair->paths[0], dimmest->pair->paths[1]);
	warning("%sone level of light cannot show that the CCD is linear: add a dimmer pair",
		curve->prefix);

	return 0;
}

/* Mixed colours saturate one by one, which bends the curve. */
static void check_grey(const struct curve *curve, const struct level *level)
{
	double low = INFINITY, high = 0;

	for (int site = 0; site < NOISE_SITES; site++) {
		double mean = noise_of(&level->pair->sums[curve->tap], site).mean;

		low = min(low, mean);
		high = max(high, mean);
	}

	if (high - low > 2 + level->signal / 10)
		warning("%sneighbouring pixels differ by %.0f%%: for a colour CCD, give --bayer",
			curve->prefix, 100 * (high - low) / level->signal);
}

static int fail_for_light(const struct curve *curve)
{
	for (struct level *level = curve->levels; level < curve->end; level++)
		if (level->use == LEVEL_LINEAR)
			return fail("%sthe flats show no shot noise: %s, or %s", curve->prefix,
				    "they are as dark as the darks", "the CCD is saturated in all");

	return fail("%sno pair of flats is left: take some in steady light, not clipped",
		    curve->prefix);
}

/* A colour that is saturated spills or smears into its neighbours. */
static bool is_full_beside(const struct transfer *transfer, const struct curve *own,
			   const struct pair *pair)
{
	const struct curve *first = &transfer->curves[own->tap * transfer->colours];

	for (const struct curve *curve = first; curve < first + transfer->colours; curve++)
		for (struct level *level = curve->levels; level < curve->end; level++)
			if (level->pair == pair &&
			    (level->use == LEVEL_SATURATED || level->use == LEVEL_CLIPPED))
				return true;

	return false;
}

static int fit_curve(const struct transfer *transfer, struct curve *curve)
{
	struct figures *figures = &curve->figures;
	double slope = median_slope(curve), free_slope = 0, error;
	const struct level *dimmest;

	for (struct level *level = curve->levels; level < curve->end; level++)
		if (level > curve->levels && level->use == LEVEL_LINEAR &&
		    is_full_beside(transfer, curve, level->pair))
			level->use = LEVEL_HIGH;
	transfer_leave_spoiled(curve);
	if (!choose_range(curve))
		return fail_for_light(curve);
	if (explain(curve, slope, &free_slope))
		return -1;

	dimmest = choose_range(curve);
	slope = fit_slope(curve, &error);
	if (!(error > 0 && error < 0.3))
		return fail_for_light(curve);
	if (check_alone(curve, dimmest))
		return -1;

	figures->departure = departure(curve, slope);
	if (free_slope && fabs(free_slope / slope - 1) > MAX_BEND) {
		warning("%sthe flats are %.0f%% off a line through 0, so %s: %s", curve->prefix,
			100 * figures->departure, "the gain is that of small signals",
			"the response is not linear, or the black level has moved");
		slope = free_slope;
	}

	error = hypot(error, fit_smear(curve, slope));
	if (error > USELESS_ERROR)
		return fail("%s%s and the other flats leave the gain uncertain by %.0f%%: %s",
			    curve->prefix, dimmest->pair->paths[0], 100 * error,
			    "use more pixels, more pairs or more light");
	if (error > MAX_ERROR)
		warning("%sthe conversion gain is uncertain by %.0f%%: use more pixels or light",
			curve->prefix, 100 * error);
	if (curve->fitted_to > LINEAR_SHARE * figures->full_scale)
		warning("%sno flat is below 70%% of full scale, so the fit may not be linear",
			curve->prefix);
	if (!transfer->bayer)
		check_grey(curve, dimmest);

	figures->electrons_per_lsb = 1 / (slope * curve->smear);
	figures->smear = 1 - 1 / curve->smear;
	transfer_find_read_noise(transfer, curve, dimmest);

	return 0;
}

static const char *colour_at(const char *bayer, int site)
{
	if (!bayer)
		return "";
	if (bayer[site] == 'G')
		return bayer[site ^ 1] == 'R' ? "Gr" : "Gb";

	return bayer[site] == 'R' ? "R" : "B";
}

int transfer_fit(struct transfer *transfer)
{
	transfer->colours = transfer->bayer ? NOISE_SITES : 1;
	if (transfer_check_frames(transfer))
		return -1;

	for (unsigned int i = 0; i < transfer->taps * transfer->colours; i++) {
		struct curve *curve = &transfer->curves[i];

		curve->tap = i / transfer->colours;
		curve->site = transfer->bayer ? (int)(i % NOISE_SITES) : -1;
		curve->colour = colour_at(transfer->bayer, curve->site);
		if (transfer->taps > 1)
			sprintf(curve->name, "tap %c%s", '1' + curve->tap,
				transfer->bayer ? " " : "");
		strcat(curve->name, curve->colour);
		stpcpy(stpcpy(curve->prefix, curve->name), *curve->name ? ": " : "");

		curve->smear = 1;
		curve->levels = calloc(transfer->flats, sizeof(*curve->levels));
		if (!curve->levels)
			return fail("out of memory");
		curve->end = curve->levels + transfer->flats;
		if (transfer_take_pairs(transfer, curve))
			return -1;
		find_saturation(curve, transfer->format.bits);
	}

	for (unsigned int i = 0; i < transfer->taps * transfer->colours; i++)
		if (fit_curve(transfer, &transfer->curves[i]))
			return -1;

	return 0;
}
