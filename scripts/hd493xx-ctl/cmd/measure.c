// SPDX-License-Identifier: GPL-2.0-only
/*
 * measure: conversion gain, read noise and dynamic range from pairs of frames
 */

#include <limits.h>

#include "chip/board.h"
#include "chip/value.h"
#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "pixels/frame.h"
#include "pixels/plot.h"
#include "pixels/transfer.h"
#include "util/output.h"

struct job {
	struct transfer transfer;
	struct board_options board;
	const char *gain;
	unsigned int full_well;
	const char *prefix;
	char csv[PATH_MAX], script[PATH_MAX], png[PATH_MAX];
	bool json;
	bool no_plot;
};

static void take_window(void *data, char *value)
{
	struct transfer *transfer = &((struct job *)data)->transfer;

	if (transfer->taps == TRANSFER_MAX_TAPS)
		usage_error("--window: the limit is %d taps", TRANSFER_MAX_TAPS);
	transfer->windows[transfer->taps++] = window_option(value);
}

static void take_bayer(void *data, char *value)
{
	struct job *job = data;

	job->transfer.bayer = frame_bayer(value);
	if (!job->transfer.bayer)
		usage_error("--bayer: \"%s\" is not rggb, grbg, gbrg or bggr", value);
}

static void set_size(struct job *job, struct window size)
{
	if (job->transfer.format.width)
		usage_error("give one --size or one --width");

	job->transfer.format.width = size.width;
	job->transfer.height = size.height;
}

static void take_size(void *job, char *value)
{
	set_size(job, window_size_option(value));
}

static void take_width(void *job, char *value)
{
	struct window size = { .width = option_integer("--width", value, 1, WINDOW_MAX_SIDE) };

	set_size(job, size);
}

static const struct opt options[] = {
	{ OPT_GROUP(struct job, board, chip_options) },
	{ OPT_GROUP(struct job, board, property_options) },
	{ "--json", "print JSON", OPT_FLAG(struct job, json) },
	{ "-w, --window WxH+X+Y", "the pixels to look at (default: the middle half); "
	  "give one for each tap", OPT_MANY, OPT_CALL(take_window) },
	{ "--bayer ORDER", "measure each colour: rggb, grbg, gbrg or bggr", OPT_CALL(take_bayer) },
	{ "--gain VALUE", "the frames' gain, if they have no FITS header",
	  OPT_TEXT(struct job, gain) },
	{ "--full-well N", "the CCD's electrons, if the ADC saturates first",
	  OPT_NUMBER(struct job, full_well, 1, 100000000) },
	{ "-s, --size WxH", "the size of raw frames", OPT_MANY, OPT_CALL(take_size) },
	{ "--width N", "or only their width", OPT_MANY, OPT_CALL(take_width) },
	{ OPT_GROUP(struct job, transfer.format, layout_options) },
	{ "-o, --output PREFIX", "write PREFIX.csv, .gp and .png (default measure)",
	  OPT_TEXT(struct job, prefix) },
	{ "--no-plot", "do not run gnuplot, which makes the PNG from the .gp",
	  OPT_FLAG(struct job, no_plot) },
	{ }
};

static void fit_chip(struct job *job)
{
	struct transfer *transfer = &job->transfer;
	struct hd493xx_settings settings;
	struct hd493xx_error err;

	board_fit(&job->board, &transfer->chip);
	transfer->format.bits = transfer->format.layout == LAYOUT_8_BIT ? 8 :
				transfer->chip.bus_width;
	if (layout_check(&transfer->format, &err))
		usage_error("%s", err.text);

	hd493xx_default_settings(&transfer->chip, &settings);
	if (job->gain && value_parse(&transfer->chip, &settings, HD493XX_GAIN, job->gain, &err))
		usage_error("--gain: %s", err.text);
	transfer->gain = job->gain ? settings.val[HD493XX_GAIN] : -1;
}

static void name_output(const struct job *job, char *path, const char *ending, char **frames)
{
	if (snprintf(path, PATH_MAX, "%s.%s", job->prefix, ending) >= PATH_MAX)
		usage_error("--output: the name is too long");

	for (; *frames; frames++)
		if (output_is_input(path, *frames))
			usage_error("the output would replace the frame %s; see --output", *frames);
}

static int save(const struct job *job, const char *path,
		void (*write)(const struct transfer *transfer, FILE *file))
{
	struct output output;

	if (output_open(&output, path))
		return -1;
	write(&job->transfer, output.file);

	return output_close(&output, 0);
}

static int measure(struct job *job)
{
	if (transfer_read(&job->transfer) || transfer_fit(&job->transfer))
		return -1;

	transfer_print(&job->transfer, job->json);
	if (save(job, job->csv, transfer_write_csv) ||
	    save(job, job->script, transfer_write_script))
		return -1;
	if (!job->json)
		printf("wrote %s\nwrote %s\n", job->csv, job->script);

	if (!job->no_plot && plot_draw(job->script, job->png))
		return -1;
	if (!job->no_plot && !job->json)
		printf("wrote %s\n", job->png);

	return 0;
}

static int run(int argc, char **argv)
{
	struct job job = { .prefix = "measure" };
	struct transfer *transfer = &job.transfer;
	int ret;

	argc = options_parse(&job, argc, argv);
	if (argc < 4 || argc % 2)
		usage_error("measure takes two darks and then pairs of flats, not %d files", argc);
	fit_chip(&job);
	name_output(&job, job.csv, "csv", argv);
	name_output(&job, job.script, "gp", argv);
	name_output(&job, job.png, "png", argv);

	transfer->full_well = job.full_well;
	transfer->taps = transfer->taps ?: 1;
	transfer->flats = argc / 2 - 1;
	transfer->pairs = calloc(argc / 2, sizeof(*transfer->pairs));
	for (int i = 0; transfer->pairs && i < argc / 2; i++)
		transfer->pairs[i].paths = argv + 2 * i;

	ret = transfer->pairs ? measure(&job) : fail("out of memory");

	for (size_t i = 0; i < ARRAY_SIZE(transfer->curves); i++)
		free(transfer->curves[i].levels);
	free(transfer->pairs);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command measure_command = {
	.name = "measure",
	.summary = "find conversion gain, read noise and dynamic range from frames",
	.usage = "--chip PART [OPTION]...\n"
		 "                           DARK DARK FLAT FLAT [FLAT FLAT]...",
	.help =
	"Measure photon transfer from two dark frames and pairs of evenly lit ones, all\n"
	"in binary and with the same settings. Each pair has its own light level.\n",
	.options = options,
	.example = "--chip hd49340f dark-*.fits flat-*.fits",
	.run = run,
};
