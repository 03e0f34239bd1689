// SPDX-License-Identifier: GPL-2.0-only
/*
 * Encodes seeded random lines as the chip does, and has the vector code and
 * plain C give them back. The same for packing and for a pair's sums.
 * Prints the count of lines that each got right.
 */

#include <stddef.h>

#include "pixels/layout.h"
#include "pixels/line.h"
#include "pixels/stats.h"
#include "pixels/vector.h"

#define LINES		20000
#define MAX_WIDTH	200

static void encode(const struct line_code *code, const u16 *pixels, u16 *samples, size_t width)
{
	size_t x;

	for (x = 0; x < width; x++) {
		bool standard = x >= code->reference && x < code->reference + code->stride;
		unsigned int sample = pixels[x];

		if (code->stride && !standard && x >= code->stride)
			sample = (sample - pixels[x - code->stride]) % (1U << code->bits);
		if (code->gray)
			sample ^= sample >> 1;
		samples[x] = sample ^ code->invert;
	}
}

static bool check_line(void)
{
	size_t width = 1 + random() % MAX_WIDTH;
	struct line_code code = { };
	u16 pixels[MAX_WIDTH];
	u16 *line, *out, stray, seen = 0;
	bool good;
	size_t x;

	code.bits = 8 + random() % 3 * 2;
	code.invert = random() % (1 << code.bits);
	code.gray = random() % 2;
	code.stride = random() % 3;
	code.reference = random() % (random() % 2 ? 6 : width + 2);

	/* Exactly as long as the line, so that a sanitizer sees any overrun. */
	line = calloc(width, sizeof(*line));
	out = random() % 2 ? line : calloc(width, sizeof(*out));
	if (!line || !out)
		abort();

	for (x = 0; x < width; x++)
		pixels[x] = random() % (1 << code.bits);
	encode(&code, pixels, line, width);

	/* One bit above the bus must be reported, and spread to no pixel. */
	stray = random() % 2 << (code.bits + random() % 4);
	x = random() % width;
	line[x] |= stray;
	for (x = 0; x < width; x++)
		seen |= line[x];

	good = line_decode(&code, line, out, width) == seen &&
	       !memcmp(out, pixels, width * sizeof(*out));
	if (out != line)
		free(out);
	free(line);

	return good;
}

static void pack(const struct frame_format *format, const u16 *pixels, u8 *bytes)
{
	unsigned int low = format->bits - 8, group = low == 2 ? 4 : 2;
	bool high_first = format->image || format->layout == LAYOUT_BIG_ENDIAN;

	for (size_t x = 0; x < format->width; x++) {
		u16 word = pixels[x];

		if (format->layout == LAYOUT_8_BIT) {
			bytes[x] = word;
		} else if (format->layout == LAYOUT_PACKED) {
			u8 *at = bytes + x / group * (group + 1);

			at[x % group] = word >> low;
			at[group] |= word % (1 << low) << x % group * low;
		} else {
			if (format->layout == LAYOUT_TOP_ALIGNED)
				word <<= 16 - format->bits;
			word -= format->zero;
			bytes[2 * x + high_first] = word;
			bytes[2 * x + !high_first] = word >> 8;
		}
	}
}

static bool check_unpack(void)
{
	struct frame_format format = { .layout = LAYOUT_PLAIN + random() % 5 };
	u16 pixels[MAX_WIDTH], *out;
	u8 *bytes;
	bool good;

	format.width = 1 + random() % MAX_WIDTH;
	format.bits = format.layout == LAYOUT_8_BIT ? 8 : 10 + random() % 2 * 2;
	format.image = format.layout <= LAYOUT_TOP_ALIGNED && random() % 2;
	format.zero = format.image && random() % 2 ? 0x8000 : 0;
	bytes = calloc(layout_line_bytes(&format), 1);
	out = calloc(format.width, sizeof(*out));
	if (!bytes || !out)
		abort();

	for (size_t x = 0; x < format.width; x++)
		pixels[x] = random() % (1 << format.bits);
	pack(&format, pixels, bytes);
	layout_unpack(&format, bytes, out);
	good = !memcmp(out, pixels, format.width * sizeof(*out));
	free(bytes);
	free(out);

	return good;
}

/* Some lines are long, and as far apart as they can be, to fill a vector's lanes. */
static bool check_sums(void)
{
	bool extreme = random() % 200 == 0, good = true;
	size_t width = 1 + random() % MAX_WIDTH + extreme * 9000;
	u16 *a = calloc(2 * width, sizeof(*a)), *b = a + width;
	struct stats got[2] = { }, want[2] = { };

	for (size_t x = 0; x < width; x++) {
		struct stats *sums = &want[x % 2];

		a[x] = extreme ? 0 : random() % 4096;
		b[x] = extreme ? 4095 : random() % 5 * 4095 / 4;
		sums->count++;
		sums->level[0] += a[x];
		sums->level[1] += b[x];
		sums->squares += (a[x] - b[x]) * (a[x] - b[x]);
		sums->zeros += b[x] == 0;
		sums->tops += b[x] == 4095;
		sums->seen[0] |= a[x];
		sums->seen[1] |= b[x];
		sums->rise = max(sums->rise, b[x] - a[x]);
		sums->fall = max(sums->fall, a[x] - b[x]);
	}

	stats_add(got, a, b, width, 12);
	for (size_t i = 0; i < 2; i++)
		good &= !memcmp(&got[i], &want[i], offsetof(struct stats, fall) + sizeof(int));
	free(a);

	return good;
}

static void check(void)
{
	unsigned int good = 0, i;

	srandom(1);
	for (i = 0; i < LINES; i++)
		good += check_line() && (i % 4 || (check_unpack() && check_sums()));

	printf("%s %u\n", vector_count(LANES) ? "vector" : "plain", good);
}

int main(void)
{
	check();
	vectors_disabled = true;
	check();

	return 0;
}
