/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A measurement's CSV file, gnuplot script and PNG image
 *
 * The script holds its own data and prints the image, so no name that the user
 * typed goes into it, or onto gnuplot's command line.
 */

#ifndef PLOT_H
#define PLOT_H

#include <limits.h>

#include "parse/options.h"
#include "util/output.h"

#define PLOT_TEXT_BYTES		96

/**
 * struct plot_point - A point, and its curve. It starts as { }.
 * @x: Where it lies
 * @y: Its height in each panel
 * @ring: It is drawn hollow
 * @tic: Its label on the axis, if not @x
 * @title: The curve's entry in the key, if it has one
 * @slope: If not 0, the curve is this line through 0, and does not join the points
 */
struct plot_point {
	double x, y[2];
	bool ring;
	char tic[PLOT_TEXT_BYTES];
	char title[PLOT_TEXT_BYTES];
	double slope;
};

/**
 * struct plot - Curves in one panel, or in two above each other
 * @title: The heading
 * @x_label: The name of the axis that the panels share
 * @y_labels: The name of each panel's own
 * @curves: The number of curves
 * @points: The number of points in each
 * @fitted_to: The end of a range from 0 to shade, or 0
 * @data: For the functions
 * @get: Fills in a point
 * @write_csv: Writes the CSV file
 */
struct plot {
	char title[PLOT_TEXT_BYTES];
	char x_label[PLOT_TEXT_BYTES];
	const char *y_labels[2];
	unsigned int curves, points;
	double fitted_to;
	const void *data;
	void (*get)(const void *data, unsigned int curve, unsigned int i, struct plot_point *point);
	void (*write_csv)(const void *data, FILE *file);
};

enum { PLOT_CSV, PLOT_SCRIPT, PLOT_PNG, PLOT_FILES };

/* The caller sets the first three. With @quiet, no file that is written is named. */
struct plot_files {
	const char *prefix;
	bool no_png;
	bool quiet;

	char paths[PLOT_FILES][PATH_MAX];
	struct output outputs[PLOT_FILES];
};

/* --output and --no-plot, for a struct plot_files */
extern const struct opt plot_options[];

/* Exits if a name is too long, or is one of @inputs, which may be NULL. */
void plot_name(struct plot_files *files, char * const *inputs);

int plot_open(struct plot_files *files);

/* Writes and closes the files. For a @plot of NULL it leaves the old ones, and fails. */
int plot_close(struct plot_files *files, const struct plot *plot);

#endif /* PLOT_H */
