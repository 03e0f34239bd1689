/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output files that appear whole or not at all
 */

#ifndef OUTPUT_H
#define OUTPUT_H

#include "ctl.h"

/**
 * struct output - A file being written. It must not move until it is closed.
 * @file: Where to write. output_close() reports any write that failed.
 * @name: The file's name in messages
 *
 * The other members are the writer's own.
 */
struct output {
	FILE *file;
	const char *name;

	char *target;
	char *draft;
	struct output *next;
};

/*
 * "-" is standard output. That, a pipe and a device are written directly. A
 * signal that kills the tool leaves no draft behind.
 */
int output_open(struct output *output, const char *path);

/*
 * Puts the file in place if @status is 0, and else leaves the old one as it
 * was. Returns 0 only if it did the first.
 */
int output_close(struct output *output, int status);

#endif /* OUTPUT_H */
