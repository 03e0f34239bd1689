// SPDX-License-Identifier: GPL-2.0-only
/*
 * measure: conversion gain, read noise and dynamic range from pairs of frames
 */

#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "pixels/frame.h"
#include "pixels/transfer.h"

struct job {
	struct transfer transfer;
	struct plot_files files;
	bool json;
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
	{ OPT_GROUP(struct job, transfer.board, chip_options) },
	{ OPT_GROUP(struct job, transfer.board, property_options) },
	{ "--json", "print JSON", OPT_FLAG(struct job, json) },
	{ "-w, --window WxH+X+Y", "the pixels to look at (default: the middle half); "
	  "give one for each tap", OPT_MANY, OPT_CALL(take_window) },
	{ "--bayer ORDER", "measure each colour: rggb, grbg, gbrg or bggr", OPT_CALL(take_bayer) },
	{ "--gain VALUE", "the frames' gain, if they have no FITS header",
	  OPT_TEXT(struct job, transfer.gain_text) },
	{ "--full-well N", "the CCD's electrons, if the ADC saturates first",
	  OPT_NUMBER(struct job, transfer.full_well, 1, 100000000) },
	{ "-s, --size WxH", "the size of raw frames", OPT_MANY, OPT_CALL(take_size) },
	{ "--width N", "or only their width", OPT_MANY, OPT_CALL(take_width) },
	{ OPT_GROUP(struct job, transfer.format, layout_options) },
	{ OPT_GROUP(struct job, files, plot_options) },
	{ }
};

static int measure(struct job *job)
{
	struct plot plot;

	if (transfer_read(&job->transfer) || transfer_fit(&job->transfer))
		return -1;

	transfer_print(&job->transfer, job->json);
	plot = transfer_plot(&job->transfer);
	job->files.quiet = job->json;
	if (plot_open(&job->files))
		return -1;

	return plot_close(&job->files, &plot);
}

static int run(int argc, char **argv)
{
	struct job job = { .files.prefix = "measure" };
	struct transfer *transfer = &job.transfer;
	int ret;

	argc = options_parse(&job, argc, argv);
	if (argc < 4 || argc % 2)
		usage_error("measure takes two darks and then pairs of flats, not %d files", argc);
	plot_name(&job.files, argv);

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
	.usage = "[OPTION]... DARK DARK FLAT FLAT [FLAT FLAT]...",
	.help =
	"Measure photon transfer from two dark frames and pairs of evenly lit ones, all\n"
	"in binary and with the same settings. Each pair has its own light level.\n"
	"--chip is needed unless the first file names the part in its INSTRUME card.\n",
	.options = options,
	.example = "dark-*.fits flat-*.fits",
	.run = run,
};
