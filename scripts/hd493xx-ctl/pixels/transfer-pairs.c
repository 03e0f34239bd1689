// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which pairs of frames may count, by what each shows of itself
 */

#include <math.h>

#include "pixels/transfer.h"

/* EMVA 1288 trusts no variance below this. */
#define MIN_DARK_VARIANCE	0.24
#define QUANTISATION_VARIANCE	(1.0 / 12)

/* At these shares, the gain is off by about a percent. */
#define MAX_CLIPPED		0.01
#define MAX_UNEVEN		0.03

/* Shares of a pair's pixels, and then of its variance */
#define MAX_OUTLIERS		0.1
#define MAX_EXCESS		0.03
#define MAX_BLEMISH		0.1
#define MAX_PATTERN		0.3

#define ORDER			"the order is DARK DARK FLAT FLAT"

static struct noise noise_at(const struct curve *curve, const struct pair *pair)
{
	return noise_of(&pair->sums[curve->tap], curve->site);
}

/* The pixels of all colours show a fault better than those of one. */
static struct noise tap_noise(const struct curve *curve, const struct pair *pair)
{
	return noise_of(&pair->sums[curve->tap], -1);
}

static struct stats raw_at(const struct curve *curve, const struct pair *pair)
{
	const struct stats *sites = pair->sums[curve->tap].raw;

	return curve->site < 0 ? stats_total(sites, NOISE_SITES) : sites[curve->site];
}

/* What is wrong with a pair and cannot be taken out of its variance, or NULL. */
static const char *find_fault(const struct curve *curve, const struct pair *pair, double black)
{
	struct stats raw = stats_total(pair->sums[curve->tap].raw, NOISE_SITES);
	struct noise noise = tap_noise(curve, pair);
	/* More light makes a rougher picture. */
	double by_light = noise.contrast * noise.drift / max(noise.mean - black, 1);

	if (noise.outliers > MAX_OUTLIERS * raw.count || (noise.bad_lines && !noise.variance))
		return "much of one is torn or damaged";
	if (noise.pattern > MAX_PATTERN * noise.variance)
		return "a shadow or stray light has moved between them";
	if (noise.slip > MAX_EXCESS * noise.variance)
		return "one has lost or gained a line";
	if (noise.excess > MAX_EXCESS * noise.variance + by_light)
		return "one is noisier than the other";

	return NULL;
}

/* What is wrong with a pair of flats, but has been taken out, or NULL. */
static const char *find_blemish(const struct curve *curve, const struct pair *pair)
{
	struct noise noise = tap_noise(curve, pair);

	if (noise.bad_lines)
		return "one has a damaged line";
	if (noise.bands + noise.pattern - curve->dark.bands - curve->dark.pattern >
	    (MAX_BLEMISH + 2 * noise.error) * noise.variance)
		return "they differ by bands or a shadow";

	return NULL;
}

/* Frames count from 0 through all pairs. A noisy one is known by its four sums. */
static bool is_same_frame(const struct transfer *transfer, unsigned int a, unsigned int b)
{
	const struct stats *first = transfer->pairs[a / 2].sums->raw;
	const struct stats *second = transfer->pairs[b / 2].sums->raw;
	struct stats total;

	for (unsigned int site = 0; site < NOISE_SITES; site++)
		if (first[site].level[a % 2] != second[site].level[b % 2])
			return false;

	/* Frames of one value, such as clipped ones, are alike without being the same. */
	total = stats_total(first, NOISE_SITES);
	if (total.level[a % 2] == total.count * total.seen[a % 2])
		return false;

	return a / 2 == b / 2 ? !total.squares : total.zeros + total.tops < total.count / 2;
}

int transfer_check_frames(const struct transfer *transfer)
{
	char * const *paths = transfer->pairs->paths;

	for (unsigned int b = 1; b < 2 * (transfer->flats + 1); b++)
		for (unsigned int a = 0; a < b; a++)
			if (is_same_frame(transfer, a, b))
				return fail("%s and %s are the same frame: each must be %s",
					    paths[a], paths[b], "an exposure of its own");

	return 0;
}

static int take_darks(const struct transfer *transfer, struct curve *curve)
{
	const struct pair *darks = transfer->pairs;
	const char *fault = find_fault(curve, darks, -INFINITY);
	struct stats raw = raw_at(curve, darks);
	struct noise dark = noise_at(curve, darks);
	double margin = 2 + sqrt(max(dark.variance, 0));

	if (dark.drift > margin)
		return fail("%sthe darks %s and %s differ by %.1f LSB; " ORDER,
			    curve->prefix, darks->paths[0], darks->paths[1], dark.drift);

	/* One flat that is too dark is left out as uneven. */
	for (unsigned int i = 1; i <= transfer->flats; i++) {
		struct noise flat = noise_at(curve, darks + i);

		if (flat.mean + flat.drift / 2 < dark.mean - margin)
			return fail("%sthe flat %s is darker than the dark %s; " ORDER,
				    curve->prefix, darks[i].paths[0], darks->paths[0]);
	}

	if (raw.zeros - dark.outliers > MAX_CLIPPED * raw.count)
		return fail("%sthe blacks are clipped: %.1f%% of %s is 0; raise clamp_level",
			    curve->prefix, 100.0 * raw.zeros / raw.count, darks->paths[1]);
	if (fault)
		return fail("%sthe darks %s and %s do not show the read noise: %s", curve->prefix,
			    darks->paths[0], darks->paths[1], fault);
	if (dark.variance < MIN_DARK_VARIANCE)
		return fail("%sthe darks' noise is %.2f LSB, mostly quantisation; raise the gain",
			    curve->prefix, sqrt(max(dark.variance, 0)));

	curve->dark = dark;
	curve->figures.black = dark.mean;
	curve->figures.outliers = dark.outliers;

	return 0;
}

static int by_signal(const void *a, const void *b)
{
	double first = ((const struct level *)a)->signal;
	double second = ((const struct level *)b)->signal;

	return (first > second) - (first < second);
}

int transfer_take_pairs(const struct transfer *transfer, struct curve *curve)
{
	const struct pair *pair = transfer->pairs, *first = NULL;
	unsigned int clipped = 0;

	if (take_darks(transfer, curve))
		return -1;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		struct stats raw = raw_at(curve, ++pair);
		struct noise flat = noise_at(curve, pair);
		double signal = flat.mean - curve->dark.mean;
		double chance = 0.5 + 5 * sqrt(2 * max(flat.variance, 0) / raw.count);

		*level = (struct level){
			pair, flat, signal, flat.variance - curve->dark.variance, LEVEL_LINEAR,
			find_fault(curve, pair, curve->dark.mean),
		};
		if (pair->uncalibrated > transfer->pairs->uncalibrated) {
			transfer_leave_out(curve, level, "their black level may not be the darks'");
		} else if (flat.drift > chance + MAX_UNEVEN * signal) {
			level->use = LEVEL_UNEVEN;
			warning("%sthe light differs by %.1f%% between %s and %s: pair left out",
				curve->prefix, 100 * flat.drift / max(signal, flat.drift / 2),
				pair->paths[0], pair->paths[1]);
		} else if (raw.tops - flat.outliers > MAX_CLIPPED * raw.count) {
			level->use = LEVEL_CLIPPED;
			first = first ?: pair;
			clipped++;
		}
	}

	if (clipped)
		warning("%sclipped flats are left out of the fit: %u of %u pairs, from %s",
			curve->prefix, clipped, transfer->flats, first->paths[0]);

	qsort(curve->levels, transfer->flats, sizeof(*curve->levels), by_signal);

	return 0;
}

void transfer_leave_out(const struct curve *curve, struct level *level, const char *cause)
{
	level->use = LEVEL_SPOILED;
	warning("%s%s and %s are left out: %s", curve->prefix, level->pair->paths[0],
		level->pair->paths[1], cause);
}

/* A blemish that most pairs have is the lamp's or the camera's, and they are all there is. */
void transfer_leave_spoiled(struct curve *curve)
{
	int majority = 0;

	for (struct level *level = curve->levels; level < curve->end; level++) {
		if (level->use == LEVEL_LINEAR && level->fault)
			transfer_leave_out(curve, level, level->fault);
		if (level->use == LEVEL_LINEAR)
			majority += find_blemish(curve, level->pair) ? -1 : 1;
	}

	for (struct level *level = curve->levels; level < curve->end; level++)
		if (majority > 0 && level->use == LEVEL_LINEAR && find_blemish(curve, level->pair))
			transfer_leave_out(curve, level, find_blemish(curve, level->pair));
}

/* Bands and patterns are the camera's own noise if the dimmest flats have them too. */
void transfer_find_read_noise(const struct transfer *transfer, struct curve *curve,
			      const struct level *dimmest)
{
	const struct pair *darks = transfer->pairs;
	struct noise dark = tap_noise(curve, darks), flat = tap_noise(curve, dimmest->pair);
	double shapes = curve->dark.bands + curve->dark.pattern;
	double in_darks = dark.bands + dark.pattern, in_flats = max(flat.bands + flat.pattern, 0);
	double chance = min(3 * hypot(dark.bands_error, flat.bands_error), in_darks / 2);

	if (in_darks - in_flats > max(chance, (MAX_EXCESS + dark.error) * dark.variance)) {
		warning("%s%s and %s differ by bands or stray light, which %s", curve->prefix,
			darks->paths[0], darks->paths[1], "the flats do not show: not counted");
		shapes = in_flats;
	}

	curve->figures.read_noise = sqrt(curve->dark.variance + shapes - QUANTISATION_VARIANCE);
}
