/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Writing to a reader that may stall, while signals are held
 */

#ifndef PIPE_H
#define PIPE_H

#include "util/ctl.h"

/*
 * These wait as wait_for() does, and fail once the reader has done nothing for
 * @timeout_s, if that is not 0. @path is one that output_is_stream() takes.
 */
int pipe_open(const char *path, unsigned int timeout_s);
int pipe_send(int fd, const char *name, const char *data, size_t size, unsigned int timeout_s);

#endif /* PIPE_H */
