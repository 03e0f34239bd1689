// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pairs of frame files, summed side by side, a line at a time
 */

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "pixels/fits.h"
#include "pixels/reader.h"
#include "pixels/transfer.h"

/* A card's value, and the first file that had it. */
struct seen {
	double value;
	const char *path;
};

struct series {
	struct transfer *transfer;
	const char *first;
	size_t width;
	struct seen gain, offset;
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

static int fit_windows(struct transfer *transfer, size_t width)
{
	struct hd493xx_error err;

	for (unsigned int tap = 0; tap < transfer->taps; tap++) {
		struct window *window = &transfer->windows[tap];

		if (window_fit(window, width, transfer->height, &err))
			return fail("%s", err.text);
		if (min(window->width, window->height) < 2 || window->width * window->height < 64)
			return fail("a window of %ux%u has too few pixels to show their noise",
				    window->width, window->height);
	}

	return 0;
}

static int open_frame(struct series *series, struct reader *reader)
{
	struct transfer *transfer = series->transfer;
	const struct image *image = &reader->image;
	const char *path = reader->name;
	u64 height;
	int ret;

	reader->fd = open(path, O_RDONLY | O_CLOEXEC);
	ret = reader->fd < 0 ? fail_errno("%s", path) : reader_open(reader);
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

	if (image->uncalibrated)
		warning("%s is marked as not calibrated, so its black level may be wrong", path);
	transfer->bayer = transfer->bayer ?: image->bayer;
	if (image->bayer && strcmp(image->bayer, transfer->bayer))
		return fail("%s has the Bayer order %s, not %s", path, image->bayer,
			    transfer->bayer);

	return check_card(&series->gain, "GAIN", fits_number(image->header, "GAIN"), path) ?:
	       check_card(&series->offset, "OFFSET", fits_number(image->header, "OFFSET"), path);
}

static bool has_line(const struct window *window, unsigned int y)
{
	return y >= window->top && y < window->top + window->height;
}

static void add_line(const struct transfer *transfer, struct pair *pair, unsigned int y,
		     const u16 *first, const u16 *second)
{
	for (unsigned int tap = 0; tap < transfer->taps; tap++) {
		const struct window *window = &transfer->windows[tap];
		struct stats *row = &pair->stats[tap][y % 2 * 2];
		unsigned int x = window->left, odd = x % 2;

		if (!has_line(window, y))
			continue;

		/* Colours count from the frame's corner, wherever the window starts. */
		if (odd)
			stats_add(row + 1, first + x, second + x, 1, transfer->format.bits);
		stats_add(row, first + x + odd, second + x + odd, window->width - odd,
			  transfer->format.bits);
	}
}

static int check_end(const struct transfer *transfer, const struct pair *pair,
		     struct reader *reader, unsigned int which)
{
	int ret = reader_has_more(reader);
	u16 seen = 0;

	if (ret)
		return ret < 0 ? -1 : fail("%s holds more than one frame", reader->name);

	for (unsigned int tap = 0; tap < transfer->taps; tap++)
		seen |= stats_total(pair->stats[tap], TRANSFER_SITES).seen[which];
	if (!(seen >> reader->format.bits))
		return 0;

	return fail("%s: the samples do not fit %u data lines: %s", reader->name,
		    reader->format.bits, layout_advice(&reader->format, seen));
}

static int sum_pair(const struct series *series, struct pair *pair, struct reader readers[2])
{
	static u16 lines[2][WINDOW_MAX_SIDE] ATTRIBUTE(aligned(64));
	const struct transfer *transfer = series->transfer;

	for (unsigned int y = 0; y < transfer->height; y++) {
		bool wanted = false;

		for (unsigned int tap = 0; tap < transfer->taps; tap++)
			wanted |= has_line(&transfer->windows[tap], y);

		for (unsigned int i = 0; i < 2; i++) {
			int ret = reader_line(&readers[i], wanted ? lines[i] : NULL);

			if (ret <= 0)
				return ret ?: fail("%s ends after %u of its %u lines",
						   readers[i].name, y, transfer->height);
		}
		add_line(transfer, pair, y, lines[0], lines[1]);
	}

	return check_end(transfer, pair, &readers[0], 0) ?:
	       check_end(transfer, pair, &readers[1], 1);
}

int transfer_read(struct transfer *transfer)
{
	struct series series = { .transfer = transfer, .width = transfer->format.width };
	double gain;
	int ret = 0;

	if (transfer->gain >= 0)
		series.gain = (struct seen){ transfer->gain, "--gain" };

	for (struct pair *pair = transfer->pairs; !ret && pair <= transfer->pairs + transfer->flats;
	     pair++) {
		struct reader readers[] = {
			{ .fd = -1, .name = pair->paths[0], .format = transfer->format },
			{ .fd = -1, .name = pair->paths[1], .format = transfer->format },
		};

		ret = open_frame(&series, &readers[0]) ?: open_frame(&series, &readers[1]) ?:
		      sum_pair(&series, pair, readers);

		for (unsigned int i = 0; i < 2; i++) {
			reader_close(&readers[i]);
			if (readers[i].fd >= 0)
				close(readers[i].fd);
		}
	}

	gain = series.gain.path ? series.gain.value : -1;
	if (gain == floor(gain) && gain >= 0 && gain <= transfer->chip.fields[HD493XX_GAIN].max)
		transfer->gain = gain;

	return ret;
}
