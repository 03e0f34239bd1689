/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output files that appear whole or not at all
 */

#ifndef OUTPUT_H
#define OUTPUT_H

#include "util/ctl.h"

/* output_close() prints nothing when it returns this. */
#define OUTPUT_IN_USE	1

/**
 * struct output - A file being written. It must not move until it is closed.
 * @file: Where to write. output_close() reports any write that failed.
 * @name: The file's name in messages
 * @bulk: Set for data that can be made again, so as not to wait for the disk
 * @exclusive: Set to get OUTPUT_IN_USE, where a file would have been replaced
 *
 * The other members are the writer's own.
 */
struct output {
	FILE *file;
	const char *name;
	bool bulk;
	bool exclusive;

	char *target;
	char *draft;
	struct output *next;
};

/* "-" is standard output. That, /dev/fd/N, a FIFO and a character device are streams. */
bool output_is_stdout(const char *path);
bool output_is_stream(const char *path);

/* A stream is written directly. A signal that kills the tool leaves no draft behind. */
int output_open(struct output *output, const char *path);

/*
 * Puts the file in place if @status is 0, and else leaves the old one as it
 * was. Returns 0 only if it did the first.
 */
int output_close(struct output *output, int status);

/* Whether what is written counts only once output_close() has succeeded. */
bool output_is_draft(const struct output *output);

/* Whether two open outputs would end up as one file. */
bool output_same(const struct output *a, const struct output *b);

/* A file with no name, on the same disk, for data too large for memory. */
FILE *output_scratch(const struct output *output);

/* Whether two paths are one regular file. */
bool output_is_input(const char *out, const char *in);

#endif /* OUTPUT_H */
