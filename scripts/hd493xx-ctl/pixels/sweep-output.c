// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sweep's report, CSV file and plot. Nothing that the user typed goes into them.
 */

#include <ctype.h>
#include <math.h>

#include "chip/value.h"
#include "pixels/sweep.h"

/* Clipping hides noise, so a step with this percentage of it cannot be the best. */
#define MAX_CLIPPED	1

void sweep_print_point(const struct sweep *sweep, const struct point *point, FILE *file)
{
	char text[VALUE_TEXT_BYTES];

	for (unsigned int axis = 0; axis < sweep->num_axes; axis++)
		fprintf(file, " %s=%s", setting_name(sweep->axes[axis]),
			value_format(sweep->chip, &point->settings, sweep->axes[axis], text));
	fprintf(file, ": mean %.2f, noise %.2f", point->mean, point->noise);
	if (sweep->num_axes == 2)
		fprintf(file, ", unsmeared %.2f", point->unsmeared);
	fputs(point->clipped ? ", clipped\n" : "\n", file);
}

/* A low cut-off also shrinks signal and noise alike. Only a lit window can show that. */
static double merit(const struct point *point, bool lit)
{
	if (point->clipped >= MAX_CLIPPED)
		return INFINITY;

	return lit ? point->unsmeared / point->signal : point->unsmeared;
}

void sweep_print_quietest(const struct sweep *sweep)
{
	const struct point *best = sweep->points, *end = best + sweep->count, *point;
	double least = INFINITY;
	unsigned int ties = 0;
	bool lit = true;

	for (point = sweep->points; point < end; point++)
		lit &= point->lit;
	for (point = sweep->points; point < end; point++) {
		if (merit(point, lit) < least)
			best = point;
		least = merit(best, lit);
	}

	if (isinf(least) || !least) {
		warning(least ? "every step is clipped: change the gain, the light or --window" :
				"successive frames were the same, so they show no noise");
		return;
	}

	printf("least noise at");
	sweep_print_point(sweep, best, stdout);
	for (point = sweep->points; point < end; point++) {
		if (point == best ||
		    log(merit(point, lit) / least) > 3 * hypot(point->error, best->error))
			continue;
		if (!ties++)
			printf("each step scatters by %.1f%%, so these may be as quiet; %s\n",
			       100 * best->error, "more --frames or a larger --window would tell:");
		sweep_print_point(sweep, point, stdout);
	}
}

/* The unit of an axis, or NULL if it has none. */
static const char *axis_unit(const struct sweep *sweep, unsigned int axis)
{
	struct quantity quantity;

	return value_quantity(sweep->chip, &sweep->points->settings,
			      sweep->axes[axis], &quantity) ? quantity.unit : NULL;
}

/* Where a point lies on an axis: in its unit, or else as the control's value. */
static double position(const struct sweep *sweep, const struct point *point,
		       unsigned int axis)
{
	struct quantity quantity;

	if (value_quantity(sweep->chip, &point->settings, sweep->axes[axis], &quantity))
		return quantity.micro / 1e6;

	return point->settings.val[sweep->axes[axis]];
}

static void write_csv(const void *data, FILE *file)
{
	const struct sweep *sweep = data;

	for (unsigned int axis = 0; axis < sweep->num_axes; axis++) {
		const char *name = setting_name(sweep->axes[axis]);
		const char *unit = axis_unit(sweep, axis);

		fprintf(file, "%s,", name);
		if (!unit)
			continue;

		fprintf(file, "%s_", name);
		while (*unit)
			fputc(tolower(*unit++), file);
		fputc(',', file);
	}
	fputs("mean_lsb,noise_lsb,clipped_percent", file);
	fputs(sweep->num_axes == 2 ? ",unsmeared_lsb\n" : "\n", file);

	for (unsigned int i = 0; i < sweep->count; i++) {
		const struct point *point = &sweep->points[i];

		for (unsigned int axis = 0; axis < sweep->num_axes; axis++) {
			fprintf(file, "%u,", point->settings.val[sweep->axes[axis]]);
			if (axis_unit(sweep, axis))
				fprintf(file, "%.9g,", position(sweep, point, axis));
		}
		fprintf(file, "%.4f,%.4f,%.4f", point->mean, point->noise, point->clipped);
		if (sweep->num_axes == 2)
			fprintf(file, ",%.4f", point->unsmeared);
		fputc('\n', file);
	}
}

static void get(const void *data, unsigned int curve, unsigned int i, struct plot_point *out)
{
	const struct sweep *sweep = data;
	const struct point *point = &sweep->points[curve * sweep->per_curve + i];
	char text[VALUE_TEXT_BYTES];

	out->x = position(sweep, point, 0);
	out->y[0] = point->mean;
	out->y[1] = sweep->num_axes == 2 ? point->unsmeared : point->noise;
	if (hd493xx_menu(sweep->chip, sweep->axes[0]) && !axis_unit(sweep, 0))
		snprintf(out->tic, sizeof(out->tic), "%s",
			 value_format(sweep->chip, &point->settings, sweep->axes[0], text));
	if (sweep->num_axes == 2)
		snprintf(out->title, sizeof(out->title), "%s=%s", setting_name(sweep->axes[1]),
			 value_format(sweep->chip, &point->settings, sweep->axes[1], text));
}

struct plot sweep_plot(const struct sweep *sweep, const struct window *window)
{
	const char *unit = axis_unit(sweep, 0);
	struct plot plot = {
		.y_labels = {
			"mean, LSB",
			sweep->num_axes == 2 ? "unsmeared noise, LSB RMS" : "noise, LSB RMS",
		},
		.curves = sweep->count / sweep->per_curve,
		.points = sweep->per_curve,
		.data = sweep,
		.get = get,
		.write_csv = write_csv,
	};

	snprintf(plot.title, sizeof(plot.title), "%s, window %ux%u+%u+%u", sweep->chip->part->name,
		 window->width, window->height, window->left, window->top);
	snprintf(plot.x_label, sizeof(plot.x_label), "%s%s%s", setting_name(sweep->axes[0]),
		 unit ? ", " : "", unit ?: "");

	return plot;
}
