// SPDX-License-Identifier: GPL-2.0-only
/*
 * The line decoder's speed beside that of memcpy(), on data far larger than
 * the cache. Each figure is the best of several turns, in CPU time.
 */

#include <time.h>

#include "line-engine.h"

#define WIDTH		1920
#define LINES		(128 * 1024)
#define SAMPLES		((size_t)WIDTH * LINES)
#define TURNS		7

static const struct {
	const char *name;
	struct line_code code;
	double target;
} codes[] = {
	{ "gray", { .bits = 12, .gray = true }, 0.8 },
	{ "differential", { .bits = 12, .stride = 2, .reference = 2 }, 0.5 },
	{ "differential-gray", { .bits = 12, .gray = true, .stride = 2, .reference = 2 }, 0.5 },
	{ "single-pixel", { .bits = 12, .gray = true, .stride = 1, .reference = 2 }, 0.5 },
};

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);

	return time.tv_sec + time.tv_nsec / 1e9;
}

/* Returns Mpixel/s. With no code, it is one memcpy() of the whole. */
static double measure(const struct line_code *code, const u16 *in, u16 *out)
{
	double start = now();
	size_t i;

	if (!code)
		memcpy(out, in, SAMPLES * sizeof(u16));
	for (i = 0; code && i < SAMPLES; i += WIDTH)
		line_decode(code, in + i, out + i, WIDTH);

	return SAMPLES / (now() - start) / 1e6;
}

/* One large memcpy() may bypass the cache, which a copy of each line does not. */
static __attribute__((__noipa__)) double
measure_line_copies(const u16 *in, u16 *out, size_t width)
{
	double start = now();
	size_t i;

	for (i = 0; i < SAMPLES; i += width)
		memcpy(out + i, in + i, width * sizeof(u16));

	return SAMPLES / (now() - start) / 1e6;
}

int main(void)
{
	double best[ARRAY_SIZE(codes)] = { }, copy = 0, line_copy = 0, speed;
	u16 *in = malloc(SAMPLES * sizeof(u16));
	u16 *out = malloc(SAMPLES * sizeof(u16));
	unsigned int turn;
	size_t i;

	if (!in || !out) {
		fail("out of memory");
		return EXIT_FAILURE;
	}

	for (i = 0; i < SAMPLES; i++)
		in[i] = i * 2654435761U >> 20 & 0xfff;

	/* The codes take turns, so that a busy spell slows them all alike. */
	for (turn = 0; turn < TURNS; turn++) {
		speed = measure(NULL, in, out);
		copy = max(copy, speed);
		speed = measure_line_copies(in, out, WIDTH);
		line_copy = max(line_copy, speed);

		for (i = 0; i < ARRAY_SIZE(codes); i++) {
			speed = measure(&codes[i].code, in, out);
			best[i] = max(best[i], speed);
		}
	}

	printf("decode, %s, %zu MiB in lines of %u\n", line_best_engine()->name,
	       SAMPLES * sizeof(u16) >> 20, WIDTH);
	printf("%-18s %6.0f Mpixel/s\n", "memcpy", copy);
	printf("%-18s %6.0f Mpixel/s  %.2f x memcpy\n", "memcpy by line", line_copy,
	       line_copy / copy);
	for (i = 0; i < ARRAY_SIZE(codes); i++) {
		double ratio = best[i] / copy;
		bool met = ratio >= codes[i].target;

		printf("%-18s %6.0f Mpixel/s  %.2f x memcpy  (target %.1f, %s)\n", codes[i].name,
		       best[i], ratio, codes[i].target, met ? "met" : "MISSED");
	}

	free(in);
	free(out);

	return EXIT_SUCCESS;
}
