// SPDX-License-Identifier: GPL-2.0-only
/*
 * The photon transfer curve's CSV file and plot. Nothing that the user typed goes into either.
 */

#include "pixels/transfer.h"

static void write_csv(const void *data, FILE *file)
{
	static const char * const uses[] = {
		"fitted", "high", "saturated", "clipped", "uneven", "spoiled"
	};
	const struct transfer *transfer = data;

	fputs("tap,colour,pair,signal_lsb,variance_lsb2,use\n", file);
	for (unsigned int i = 0; i < transfer->taps * transfer->colours; i++) {
		const struct curve *curve = &transfer->curves[i];

		for (struct level *level = curve->levels; level < curve->end; level++)
			fprintf(file, "%u,%s,%td,%.4f,%.4f,%s\n", curve->tap + 1, curve->colour,
				level->pair - transfer->pairs, level->signal,
				level->variance * curve->smear, uses[level->use]);
	}
}

static void get(const void *data, unsigned int index, unsigned int i, struct plot_point *point)
{
	const struct curve *curve = &((const struct transfer *)data)->curves[index];

	point->x = curve->levels[i].signal;
	point->y[0] = curve->levels[i].variance * curve->smear;
	point->ring = curve->levels[i].use != LEVEL_LINEAR;
	point->slope = 1 / curve->figures.electrons_per_lsb;
	snprintf(point->title, sizeof(point->title), "%s%.3f e-/LSB", curve->prefix,
		 curve->figures.electrons_per_lsb);
}

struct plot transfer_plot(const struct transfer *transfer)
{
	struct plot plot = {
		.x_label = "signal above black, LSB",
		.y_labels = { "variance above dark, LSB^2" },
		.curves = transfer->taps * transfer->colours,
		.points = transfer->flats,
		.data = transfer,
		.get = get,
		.write_csv = write_csv,
	};

	snprintf(plot.title, sizeof(plot.title), "%s, photon transfer", transfer->chip.part->name);
	for (unsigned int i = 0; i < plot.curves; i++)
		plot.fitted_to = max(plot.fitted_to, transfer->curves[i].fitted_to);

	return plot;
}
