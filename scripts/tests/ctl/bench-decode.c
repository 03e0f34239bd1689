// SPDX-License-Identifier: GPL-2.0-only
/*
 * The speed of decoding and unpacking beside that of memcpy(), on data far larger
 * than the cache. All read one buffer and fill a second, a line at each call. Each
 * figure is the best of several turns, in CPU time.
 *
 * bench-decode [LINES] prints a line for each: name, engine and Mpixel/s.
 */

#include <time.h>

#include "parse/options.h"
#include "pixels/line-engine.h"

#define WIDTH		1920
#define TURNS		7

static const struct {
	const char *name;
	struct line_code code;
	struct frame_format format;
} codes[] = {
	{ "gray", .code = { .bits = 12, .gray = true } },
	{ "differential", .code = { .bits = 12, .stride = 2, .reference = 2 } },
	{ "differential-gray", .code = { .bits = 12, .gray = true, .stride = 2, .reference = 2 } },
	{ "single-pixel", .code = { .bits = 12, .gray = true, .stride = 1, .reference = 2 } },
	{ "unpack-raw10", .format = { .layout = LAYOUT_PACKED, .bits = 10, .width = WIDTH } },
	{ "unpack-raw12", .format = { .layout = LAYOUT_PACKED, .bits = 12, .width = WIDTH } },
	{ "unpack-top", .format = { .layout = LAYOUT_TOP_ALIGNED, .bits = 12, .width = WIDTH } },
	{ "unpack-big", .format = { .layout = LAYOUT_BIG_ENDIAN, .bits = 12, .width = WIDTH } },
	{ "unpack-8-bit", .format = { .layout = LAYOUT_8_BIT, .bits = 8, .width = WIDTH } },
};

/* With no engine, the work is a copy. */
struct work {
	const char *name;
	const struct line_engine *engine;
	const struct line_code *code;
	const struct frame_format *format;
	size_t width;
	double best;
};

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);

	return time.tv_sec + time.tv_nsec / 1e9;
}

static void measure(struct work *work, const u16 *in, u16 *out, size_t samples)
{
	size_t stride = work->engine ? layout_stride(work->format) : 0;
	const u8 *bytes = (const u8 *)in;
	double start = now(), speed;

	for (size_t i = 0; i < samples; i += work->width, bytes += stride)
		if (stride)
			layout_unpack_by(work->engine, work->format, bytes, out + i);
		else if (work->engine)
			line_decode_by(work->engine, work->code, in + i, out + i, work->width);
		else
			memcpy(out + i, in + i, work->width * sizeof(u16));

	speed = samples / (now() - start) / 1e6;
	work->best = max(work->best, speed);
}

int main(int argc, char **argv)
{
	size_t lines = argc > 1 ? option_integer("LINES", argv[1], 1, 1 << 19) : 1 << 17;
	size_t samples = WIDTH * lines;
	struct work works[2 + 2 * ARRAY_SIZE(codes)] = {
		{ "memcpy", .width = WIDTH },
		{ "memcpy-at-once", .width = samples },
	};
	u16 *in = calloc(2 * samples, sizeof(u16));
	size_t count = 2;

	if (!in) {
		fail("out of memory");
		return EXIT_FAILURE;
	}

	for (size_t i = 0; i < 2 * samples; i++)
		in[i] = i * 2654435761U >> 20 & 0xfff;

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		struct work work = {
			codes[i].name, line_best_engine(), &codes[i].code, &codes[i].format, WIDTH
		};

		works[count++] = work;
		if (work.engine == &line_engine_128)
			continue;

		work.engine = &line_engine_128;
		works[count++] = work;
	}

	/* They take turns, so that a busy spell slows them all alike. */
	for (unsigned int turn = 0; turn < TURNS; turn++)
		for (size_t i = 0; i < count; i++)
			measure(&works[i], in, in + samples, samples);

	for (size_t i = 0; i < count; i++)
		printf("%s %s %.0f\n", works[i].name,
		       works[i].engine ? works[i].engine->name : "libc", works[i].best);
	free(in);

	return EXIT_SUCCESS;
}
