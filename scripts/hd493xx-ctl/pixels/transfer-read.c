// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pairs of frame files, summed side by side, a line at a time
 */

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "chip/value.h"
#include "pixels/fits.h"
#include "pixels/reader.h"
#include "pixels/transfer.h"

/* Darks that are this much longer than every flat, in both ways, have shot noise of their own. */
#define LONG_DARK_FACTOR	2
#define LONG_DARK_S		0.5

/* A card's value, and the first file that had it. */
struct seen {
	double value;
	const char *path;
};

/* @longest has the longest exposure of a dark, and then of a flat. */
struct series {
	struct transfer *transfer;
	const char *first;
	size_t width;
	struct seen gain, offset, longest[2];
	const char *uncalibrated_dark, *calibrated;
};

static int check_card(struct seen *seen, const char *key, double value, const char *path)
{
	if (isnan(value))
		return 0;
	if (!seen->path)
		*seen = (struct seen){ value, path };

	return value == seen->value ? 0 :
	       fail("%s has %s %g, and %s has %g: take all frames with the same settings",
		    path, key, value, seen->path, seen->value);
}

/* What the marks and cards of a frame say against it. */
static int check_header(struct series *series, const struct reader *reader, bool dark)
{
	const struct image *image = &reader->image;
	struct transfer *transfer = series->transfer;
	struct seen *longest = &series->longest[!dark];
	double exposure = fits_exposure(image->header);
	const char *path = reader->name;
	char type[FITS_CARD_BYTES];

	if (image->test_pattern)
		return fail("%s is marked as a test pattern: set test_pattern=off", path);
	if (dark && strcasestr(fits_string(image->header, "IMAGETYP", type), "flat") &&
	    !strcasestr(type, "dark"))
		return fail("%s is a flat by its IMAGETYP, and the first two files must be darks",
			    path);
	if (exposure >= longest->value)
		*longest = (struct seen){ exposure, path };

	if (image->uncalibrated)
		warning("%s is marked as not calibrated, so its black level may be wrong", path);
	if (!image->uncalibrated)
		series->calibrated = path;
	else if (dark)
		series->uncalibrated_dark = path;

	transfer->bayer = transfer->bayer ?: image->bayer;
	if (image->bayer && strcmp(image->bayer, transfer->bayer))
		return fail("%s has the Bayer order %s, not %s", path, image->bayer,
			    transfer->bayer);
	if (check_card(&series->gain, "GAIN", fits_number(image->header, "GAIN"), path))
		return -1;

	return check_card(&series->offset, "OFFSET", fits_number(image->header, "OFFSET"), path);
}

static int check_darks(const struct series *series)
{
	const struct seen *dark = &series->longest[0], *flat = &series->longest[1];

	if (series->uncalibrated_dark && series->calibrated)
		return fail("the dark %s is not calibrated, so it does not give the black of %s",
			    series->uncalibrated_dark, series->calibrated);
	if (flat->path && dark->value > LONG_DARK_FACTOR * flat->value + LONG_DARK_S)
		return fail("the dark %s has an exposure of %g s, and no flat over %g s: %s",
			    dark->path, dark->value, flat->value,
			    "its dark current would count as read noise; take bias frames");

	return 0;
}

/* Exits if the options do not fit the chip. */
static void fit_chip(struct series *series)
{
	struct transfer *transfer = series->transfer;
	struct hd493xx_settings settings;
	struct hd493xx_error err;

	board_fit(&transfer->board, &transfer->chip);
	transfer->format.bits = transfer->format.layout == LAYOUT_8_BIT ? 8 :
				transfer->chip.bus_width;
	if (layout_check(&transfer->format, &err))
		usage_error("%s", err.text);
	if (!transfer->gain_text)
		return;

	hd493xx_default_settings(&transfer->chip, &settings);
	if (value_parse(&transfer->chip, &settings, HD493XX_GAIN, transfer->gain_text, &err))
		usage_error("--gain: %s", err.text);
	series->gain = (struct seen){ settings.val[HD493XX_GAIN], "--gain" };
}

/* With no --chip, the first file tells the part, and how many of its data lines are wired. */
static int find_chip(struct series *series, struct reader *reader)
{
	struct board_options *options = &series->transfer->board;
	struct hd493xx_chip *chip = &series->transfer->chip;
	unsigned int bits = reader->format.bits;
	char name[FITS_CARD_BYTES];

	options->part = hd493xx_find_part(fits_string(reader->image.header, "INSTRUME", name));
	if (!options->part)
		usage_error("--chip is missing, and %s names no part in INSTRUME", reader->name);

	board_fit(options, chip);
	if (!options->board.bus_width && bits < chip->map->bits) {
		options->board.bus_width = bits;
		options->board.data_shift = chip->map->bits - bits;
	}

	fit_chip(series);
	reader->format.bits = series->transfer->format.bits;

	return image_fit(&reader->image, &reader->format, reader->name);
}

static int fit_windows(struct transfer *transfer, size_t width)
{
	struct hd493xx_error err;

	for (unsigned int tap = 0; tap < transfer->taps; tap++) {
		struct window *window = &transfer->windows[tap];

		if (window_fit(window, width, transfer->height, &err))
			return fail("%s", err.text);
		if (noise_check_window(window))
			return -1;
	}

	return 0;
}

static int open_frame(struct series *series, struct reader *reader)
{
	struct transfer *transfer = series->transfer;
	const char *path = reader->name;
	u64 height;
	int ret;

	reader->format = transfer->format;
	reader->fd = open(path, O_RDONLY | O_CLOEXEC);
	ret = reader->fd < 0 ? fail_errno("%s", path) : reader_open(reader);
	if (ret >= 0 && !transfer->board.part)
		ret = find_chip(series, reader);
	if (ret == READER_NO_WIDTH)
		return fail("%s is not an image, and raw samples need --size or --width", path);
	if (ret || reader_check_size(reader))
		return -1;

	height = reader_height(reader) ?: transfer->height;
	if (!height || height > WINDOW_MAX_SIDE || reader->format.width > WINDOW_MAX_SIDE)
		return fail("%s is not a frame of 1 to %d each way; a raw pipe needs --size", path,
			    WINDOW_MAX_SIDE);

	series->width = series->width ?: reader->format.width;
	transfer->height = transfer->height ?: height;
	if (reader->format.width != series->width || height != transfer->height)
		return fail("the frames differ in size: %s is %zux%u, and %s %zux%u", path,
			    reader->format.width, (unsigned int)height, series->first ?: "--size",
			    series->width, transfer->height);
	if (!series->first && fit_windows(transfer, series->width))
		return -1;
	series->first = series->first ?: path;

	return 0;
}

static int check_end(const struct transfer *transfer, const struct pair *pair,
		     struct reader *reader, unsigned int which)
{
	int ret = reader_has_more(reader);
	u16 seen = 0;

	if (ret)
		return ret < 0 ? -1 : fail("%s holds more than one frame", reader->name);

	for (unsigned int tap = 0; tap < transfer->taps; tap++)
		seen |= stats_total(pair->sums[tap].raw, NOISE_SITES).seen[which];
	if (!(seen >> reader->format.bits))
		return 0;

	return fail("%s: the samples do not fit %u data lines: %s", reader->name,
		    reader->format.bits, layout_advice(&reader->format, seen));
}

static int read_lines(const struct transfer *transfer, struct reader readers[2],
		      struct noise_scan **scans)
{
	static u16 lines[2][WINDOW_MAX_SIDE] ATTRIBUTE(aligned(64));

	for (unsigned int y = 0; y < transfer->height; y++) {
		bool wanted = false;

		for (unsigned int tap = 0; tap < transfer->taps; tap++)
			wanted |= window_has_line(&transfer->windows[tap], y);

		for (unsigned int i = 0; i < 2; i++) {
			int ret = reader_line(&readers[i], wanted ? lines[i] : NULL);

			if (ret <= 0)
				return ret ?: fail("%s ends after %u of its %u lines",
						   readers[i].name, y, transfer->height);
		}

		for (unsigned int tap = 0; tap < transfer->taps; tap++)
			if (window_has_line(&transfer->windows[tap], y))
				noise_add_line(scans[tap], lines[0], lines[1]);
	}

	return 0;
}

static int read_pair(struct series *series, struct pair *pair, struct reader readers[2])
{
	const struct transfer *transfer = series->transfer;
	struct noise_scan *scans[TRANSFER_MAX_TAPS] = { };
	int ret = 0;

	for (unsigned int i = 0; i < 2; i++) {
		if (open_frame(series, &readers[i]) ||
		    check_header(series, &readers[i], pair == transfer->pairs))
			return -1;
		pair->uncalibrated |= readers[i].image.uncalibrated;
	}

	for (unsigned int tap = 0; !ret && tap < transfer->taps; tap++)
		ret = noise_start(&scans[tap], &transfer->windows[tap], transfer->format.bits,
				  &pair->sums[tap]);
	if (!ret)
		ret = read_lines(transfer, readers, scans);
	for (unsigned int tap = 0; tap < transfer->taps; tap++)
		noise_finish(scans[tap]);

	for (unsigned int i = 0; !ret && i < 2; i++)
		ret = check_end(transfer, pair, &readers[i], i);

	return ret;
}

int transfer_read(struct transfer *transfer)
{
	struct series series = { .transfer = transfer, .width = transfer->format.width };
	double gain;

	if (transfer->board.part)
		fit_chip(&series);

	for (unsigned int number = 0; number <= transfer->flats; number++) {
		struct pair *pair = &transfer->pairs[number];
		struct reader readers[] = {
			{ .fd = -1, .name = pair->paths[0] }, { .fd = -1, .name = pair->paths[1] },
		};
		int ret = read_pair(&series, pair, readers);

		for (unsigned int i = 0; i < 2; i++) {
			reader_close(&readers[i]);
			if (readers[i].fd >= 0)
				close(readers[i].fd);
		}
		if (ret)
			return -1;
	}

	gain = series.gain.path ? series.gain.value : -1;
	transfer->gain = -1;
	if (gain == floor(gain) && gain >= 0 && gain <= transfer->chip.fields[HD493XX_GAIN].max)
		transfer->gain = gain;

	return check_darks(&series);
}
