// SPDX-License-Identifier: GPL-2.0-only
/*
 * What decoding, unpacking and summing cost, with vectors and in plain C, beside a
 * copy. All read one buffer and fill a second, a line at each call. Each figure is
 * the best of several turns, in CPU time.
 *
 * bench-decode LINES prints a line for each: its name, and its ns a pixel both ways.
 * The copy's second figure is memcpy()'s.
 */

#include <math.h>
#include <time.h>

#include "parse/options.h"
#include "pixels/layout.h"
#include "pixels/line.h"
#include "pixels/stats.h"
#include "pixels/vector.h"

#define WIDTH		1920
#define TURNS		7

#define FORMAT(_layout, _bits)	{ .layout = (_layout), .bits = (_bits), .width = WIDTH }

struct work {
	const char *name;
	void (*run)(const struct work *work, const void *in, u16 *out);
	struct line_code code;
	struct frame_format format;
	double best_ns[2];
};

/*
 * The decoder's loop, with no work in it. memcpy() is no fair baseline: by the size
 * and the processor, it picks stores that pass the cache by or do not read it first.
 */
TARGET static void copy_vectors(const u16 *in, u16 *out)
{
	for (size_t i = 0; i < WIDTH; i += LANES) {
		VECTOR v;

		PREFETCH(in + i, 0);
		PREFETCH(out + i, 1);
		memcpy(&v, in + i, sizeof(v));
		memcpy(out + i, &v, sizeof(v));
	}
}

static void copy(const struct work *work, const void *in, u16 *out)
{
	if (vector_count(WIDTH))
		copy_vectors(in, out);
	else
		memcpy(out, in, WIDTH * sizeof(u16));
}

static void decode(const struct work *work, const void *in, u16 *out)
{
	line_decode(&work->code, in, out, WIDTH);
}

static void unpack(const struct work *work, const void *in, u16 *out)
{
	layout_unpack(&work->format, in, out);
}

static void sum(const struct work *work, const void *in, u16 *out)
{
	struct stats stats[2] = { };

	stats_add(stats, in, out, WIDTH, 12);
}

static struct work works[] = {
	{ "copy", .run = copy },
	{ "sums", .run = sum },
	{ "gray", decode, .code = { .bits = 12, .gray = true } },
	{ "differential", decode, .code = { .bits = 12, .stride = 2, .reference = 2 } },
	{ "differential-gray", decode,
	  .code = { .bits = 12, .gray = true, .stride = 2, .reference = 2 } },
	{ "single-pixel", decode,
	  .code = { .bits = 12, .gray = true, .stride = 1, .reference = 2 } },
	{ "unpack-raw10", unpack, .format = FORMAT(LAYOUT_PACKED, 10) },
	{ "unpack-raw12", unpack, .format = FORMAT(LAYOUT_PACKED, 12) },
	{ "unpack-top", unpack, .format = FORMAT(LAYOUT_TOP_ALIGNED, 12) },
	{ "unpack-big", unpack, .format = FORMAT(LAYOUT_BIG_ENDIAN, 12) },
	{ "unpack-8-bit", unpack, .format = FORMAT(LAYOUT_8_BIT, 8) },
};

static double now_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);

	return time.tv_sec * 1e9 + time.tv_nsec;
}

static void measure(struct work *work, bool plain, const void *in, u16 *out, size_t lines)
{
	size_t stride = layout_stride(&work->format) ?: WIDTH * sizeof(u16);
	double start = now_ns(), ns;

	vectors_disabled = plain;
	for (size_t y = 0; y < lines; y++)
		work->run(work, in + y * stride, out + y * WIDTH);

	ns = (now_ns() - start) / (lines * WIDTH);
	work->best_ns[plain] = fmin(work->best_ns[plain] ?: ns, ns);
}

int main(int argc, char **argv)
{
	size_t lines = option_integer("LINES", argc > 1 ? argv[1] : "", 1, 1 << 19);
	size_t samples = WIDTH * lines;
	u16 *in = calloc(2 * samples, sizeof(u16));

	if (!in) {
		fail("out of memory");
		return EXIT_FAILURE;
	}

	for (size_t i = 0; i < 2 * samples; i++)
		in[i] = i * 2654435761U >> 20 & 0xfff;

	/* They take turns, so that a busy spell slows them all alike. */
	for (unsigned int turn = 0; turn < TURNS; turn++) {
		for (size_t i = 0; i < ARRAY_SIZE(works); i++) {
			measure(&works[i], false, in, in + samples, lines);
			measure(&works[i], true, in, in + samples, lines);
		}
	}

	for (size_t i = 0; i < ARRAY_SIZE(works); i++)
		printf("%s %g %g\n", works[i].name, works[i].best_ns[0], works[i].best_ns[1]);
	free(in);

	return EXIT_SUCCESS;
}
