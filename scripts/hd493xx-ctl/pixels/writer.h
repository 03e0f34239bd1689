/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one writer of frame files: raw, FITS, PGM or PNG, by the name's ending
 */

#ifndef WRITER_H
#define WRITER_H

#include "pixels/frame.h"
#include "util/output.h"

/* FITS holds all of a frame's facts, PGM and PNG only its warnings, and raw none. */
enum writer_format { WRITER_RAW, WRITER_FITS, WRITER_PGM, WRITER_PNG };

/*
 * The format that a name asks for, or else the value of --format, or else raw. It
 * exits if the two differ, if the name promises a format that is not written, or
 * if there are @cards and no header. @option may be NULL.
 */
enum writer_format writer_format(const char *path, const char *option, const struct cards *cards);

/* With no dot, as --format takes it */
const char *writer_format_name(enum writer_format format);

/* The caller's output_close() makes the file appear. */
int writer_write(struct output *output, enum writer_format format, const struct frame *frame);

#endif /* WRITER_H */
