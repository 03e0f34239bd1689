// SPDX-License-Identifier: GPL-2.0-only
/*
 * sweep: step a control, and measure mean and noise
 */

#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "live/camera.h"
#include "live/sweep.h"

#define GRID	"filters"

struct job {
	struct camera camera;
	struct sweep sweep;
	const char *device;
	const char *control;
	const char *from;
	const char *to;
	unsigned int every;
	struct plot_files files;
};

static const struct opt options[] = {
	{ OPT_GROUP(struct job, device, device_options) },
	{ OPT_GROUP(struct job, camera.capture, trial_options) },
	{ "--from VALUE", "the first value, as for 'set' (default: the lowest)",
	  OPT_TEXT(struct job, from) },
	{ "--to VALUE", "the last value (default: the highest)", OPT_TEXT(struct job, to) },
	{ "--every N", "measure every Nth value (default 1)",
	  OPT_NUMBER(struct job, every, 1, 1024) },
	{ "--frames N", "frames to measure at each step (default 2)",
	  OPT_NUMBER(struct job, sweep.frames, 2, 1000) },
	{ "--reference COLUMN", "differential code's first reference pixel, from 0",
	  OPT_NUMBER(struct job, sweep.reference, 0, WINDOW_MAX_SIDE - 1) },
	{ "--decoded", "the frames are binary, whatever the output code",
	  OPT_FLAG(struct job, sweep.decoded) },
	{ OPT_GROUP(struct job, files, plot_options) },
	{ }
};

static int parse_end(const struct job *job, const char *option, const char *text)
{
	struct hd493xx_settings settings = job->camera.settings;
	enum hd493xx_setting setting = job->sweep.axes[0];
	struct hd493xx_error err;

	if (value_parse(job->sweep.chip, &settings, setting, text, &err))
		usage_error("%s: %s", option, err.text);

	return settings.val[setting];
}

static void choose_axes(struct sweep *sweep, const char *control)
{
	struct hd493xx_error err;
	int setting;

	if (names_match(control, GRID)) {
		sweep->axes[0] = HD493XX_SHSW_FILTER;
		sweep->axes[1] = HD493XX_SHA_FILTER;
		sweep->num_axes = 2;
		return;
	}

	setting = setting_find(sweep->chip, control, &err);
	if (setting < 0)
		usage_error("%s", err.text);

	sweep->axes[0] = setting;
	sweep->num_axes = 1;
}

/* A filter's frequency goes down as its value goes up. */
static bool runs_backwards(const struct job *job, enum hd493xx_setting setting)
{
	const struct hd493xx_chip *chip = job->sweep.chip;
	struct hd493xx_settings settings = job->camera.settings;
	struct quantity first, last;

	settings.val[setting] = chip->fields[setting].min;
	if (!value_quantity(chip, &settings, setting, &first))
		return false;

	settings.val[setting] = chip->fields[setting].max;
	value_quantity(chip, &settings, setting, &last);

	return last.micro < first.micro;
}

/* Lays out the points. The last of a curve is its end, however short the step. */
static int plan(struct job *job)
{
	struct sweep *sweep = &job->sweep;
	const struct hd493xx_field *field, *other;
	int from, to, step;
	bool backwards;

	choose_axes(sweep, job->control);
	field = &sweep->chip->fields[sweep->axes[0]];
	other = sweep->num_axes == 2 ? &sweep->chip->fields[sweep->axes[1]] : NULL;
	backwards = runs_backwards(job, sweep->axes[0]);
	from = backwards ? field->max : field->min;
	to = backwards ? field->min : field->max;
	if (job->from)
		from = parse_end(job, "--from", job->from);
	if (job->to)
		to = parse_end(job, "--to", job->to);
	if (from == to)
		usage_error("%s has only one value in this range", setting_name(sweep->axes[0]));

	step = field->step * job->every;
	sweep->per_curve = DIV_ROUND_UP(abs(to - from), step) + 1;
	sweep->count = sweep->per_curve * (other ? other->max - other->min + 1 : 1);
	sweep->points = calloc(sweep->count, sizeof(*sweep->points));
	if (!sweep->points)
		return fail_errno("cannot allocate the sweep");

	for (unsigned int i = 0; i < sweep->count; i++) {
		struct hd493xx_settings *settings = &sweep->points[i].settings;
		int distance = min((int)(i % sweep->per_curve) * step, abs(to - from));

		*settings = job->camera.settings;
		settings->val[sweep->axes[0]] = from < to ? from + distance : from - distance;
		if (other)
			settings->val[sweep->axes[1]] = other->min + i / sweep->per_curve;
	}

	return 0;
}

static int measure(struct camera *camera, void *data)
{
	struct sweep *sweep = data;

	for (unsigned int i = 0; i < sweep->count; i++) {
		struct point *point = &sweep->points[i];

		if (camera_set(camera, &point->settings) ||
		    sweep_measure(sweep, &camera->capture, point))
			return -1;

		fprintf(stderr, "[%u/%u]", i + 1, sweep->count);
		sweep_print_point(sweep, point, stderr);
	}

	return 0;
}

/* The files are opened first, so that a bad name costs no measurement. */
static int sweep(struct job *job)
{
	const struct window *window = &job->camera.capture.window;
	struct plot plot;

	if (plan(job) || plot_open(&job->files))
		return -1;
	if (camera_try(&job->camera, measure, &job->sweep))
		return plot_close(&job->files, NULL);

	if (job->sweep.num_axes == 2)
		sweep_print_quietest(&job->sweep);
	plot = sweep_plot(&job->sweep, window);

	return plot_close(&job->files, &plot);
}

static void parse_options(struct job *job, int argc, char **argv)
{
	if (options_parse(job, argc, argv) != 1)
		usage_error("sweep needs one control, or \"" GRID "\"");
	if (job->sweep.decoded && job->sweep.reference >= 0)
		warning("--reference does not apply to frames that are --decoded");
	job->control = argv[0];
	plot_name(&job->files, NULL);
	source_check_options(&job->camera.capture);
}

static int run(int argc, char **argv)
{
	struct job job = {
		.camera.capture = CAPTURE_DEFAULTS,
		.sweep = { .chip = &job.camera.node.chip, .frames = 2, .reference = -1 },
		.every = 1,
		.files.prefix = "sweep",
	};
	int ret;

	parse_options(&job, argc, argv);
	if (camera_open(&job.camera, job.device))
		return EXIT_FAILURE;

	ret = sweep(&job);
	free(job.sweep.points);
	camera_close(&job.camera);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command sweep_command = {
	.name = "sweep",
	.summary = "step a control, and measure mean and noise",
	.usage = "[-d CHIP] [-s WxH] [OPTION]... CONTROL",
	.help =
	"Step CONTROL, or with '" GRID "' the SHSW x SHA grid, and measure mean and noise\n"
	"in a window of the frame. The settings are put back afterwards, also on Ctrl-C.\n",
	.options = options,
	.example = "--size 752x582 --to 24dB --every 8 gain",
	.run = run,
};
