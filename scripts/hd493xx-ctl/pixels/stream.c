// SPDX-License-Identifier: GPL-2.0-only
/*
 * Streams of lines, decoded as they come
 */

#include <endian.h>
#include <stdint.h>

#include "pixels/reader.h"

/* Decoded lines are written while they are still in the cache. */
#define BATCH_SAMPLES	(64 * 1024)

#define RESCALED_ADVICE	"they are scaled to 65535, which --layout top-aligned --mask undoes"

/* Scaled up to 65535, by a product or by repeating bits, a sample is still its word's top bits. */
static bool is_rescaled(const struct frame_format *format, const u16 *line)
{
	for (size_t x = 0; x < format->width; x++) {
		int word = layout_word(format, line[x]), sample = word >> (16 - format->bits);

		if (abs(word - sample * UINT16_MAX / ((1 << format->bits) - 1)) > 1)
			return false;
	}

	return true;
}

/* The lines at hand tell the other layouts apart better than one alone. */
static int too_wide(struct reader *reader, u16 *line, u16 seen)
{
	const struct frame_format *format = &reader->format;
	const u16 stray = 0xffff << format->bits;
	u64 number = reader->lines;
	bool rescaled = format->layout != LAYOUT_BIG_ENDIAN;
	size_t column = 0;
	u16 bits;

	while (!(line[column] & stray))
		column++;
	bits = layout_word(format, line[column] & stray);

	do {
		seen |= layout_bits_seen(line, format->width);
		rescaled &= is_rescaled(format, line);
	} while (reader_has_line(reader) && reader_line(reader, line) > 0);

	rescaled &= !layout_fitting(format, seen);

	return fail("%s: line %llu has bits 0x%04x in column %zu, %s %u data lines: %s",
		    reader->name, (unsigned long long)number, bits, column,
		    format->layout == LAYOUT_TOP_ALIGNED ? "below" : "above", format->bits,
		    rescaled ? RESCALED_ADVICE : layout_advice(format, seen));
}

static int write_batch(u16 *samples, size_t count, FILE *out, const char *out_name)
{
	for (size_t i = 0; le16toh(1) != 1 && i < count; i++)
		samples[i] = htole16(samples[i]);

	if (fwrite(samples, sizeof(*samples), count, out) != count || fflush(out))
		return fail_errno("%s", out_name);

	return 0;
}

int stream_decode(struct reader *reader, const struct line_code *code, FILE *out,
		  const char *out_name)
{
	size_t width = reader->format.width, count = 0;
	u16 *line, *batch, seen = 0;
	int ret;

	if (reader_check_size(reader))
		return -1;

	line = calloc(2 * width + BATCH_SAMPLES, sizeof(*line));
	if (!line)
		return fail("out of memory");
	batch = line + width;

	while ((ret = reader_line(reader, line)) > 0) {
		seen |= line_decode(code, line, batch + count, width);
		count += width;
		if (seen >> code->bits && !reader->any_bits) {
			ret = too_wide(reader, line, seen);
			break;
		}

		/* Each whole line goes on at once, since a live pipe may pause after any. */
		if (count > BATCH_SAMPLES || !reader_has_line(reader)) {
			ret = write_batch(batch, count, out, out_name);
			count = 0;
			if (ret)
				break;
		}
	}
	free(line);

	if (!ret && !reader->lines)
		return fail("%s: there is no data in it", reader->name);

	return ret;
}
