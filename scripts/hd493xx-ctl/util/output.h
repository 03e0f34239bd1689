/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output: files that appear whole or not at all, and streams
 */

#ifndef OUTPUT_H
#define OUTPUT_H

#include <limits.h>

#include "util/ctl.h"

/* output_close() prints nothing when it returns this. */
#define OUTPUT_IN_USE	1

/**
 * struct output - A file being written. It must not move until it is closed.
 * @file: Where to write, and read a draft back. output_close() reports a failed write.
 * @name: The file's name in messages
 * @bulk: Set for data that can be made again, so as not to wait for the disk
 * @exclusive: Set to get OUTPUT_IN_USE, where a file would have been replaced
 * @draft: Where it is until output_close() succeeds, or "" if it is written directly
 *
 * The other members are the writer's own.
 */
struct output {
	FILE *file;
	const char *name;
	bool bulk;
	bool exclusive;
	char draft[PATH_MAX + 1];

	char target[PATH_MAX + 1];
	struct output *next;
};

/* "-" is standard output. That, /dev/fd/N, a FIFO and a character device are streams. */
bool output_is_stdout(const char *path);
bool output_is_stream(const char *path);

/* A stream is written directly. A signal that kills the tool leaves no draft behind. */
int output_open(struct output *output, const char *path);

/* Speeds up a file that will have at least @size bytes. It must be new, and the only such. */
void output_expect(struct output *output, u64 size);

/*
 * Puts the file in place if @status is 0, and else leaves the old one as it
 * was. Returns 0 only if it did the first.
 */
int output_close(struct output *output, int status);

/* Whether two open outputs would end up as one file. */
bool output_same(const struct output *a, const struct output *b);

/* Whether two paths are one regular file. */
bool output_is_input(const char *out, const char *in);

/*
 * For a stream whose reader may stall. These wait as wait_for() does, and fail
 * once the reader has done nothing for @timeout_s, if that is not 0.
 */
int pipe_open(const char *path, unsigned int timeout_s);
int pipe_send(int fd, const char *name, const char *data, size_t size, unsigned int timeout_s);

#endif /* OUTPUT_H */
