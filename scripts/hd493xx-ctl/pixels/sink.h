/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where captured frames go: one file, a series of numbered files, or a stream
 */

#ifndef SINK_H
#define SINK_H

#include "pixels/writer.h"

#define SINK_MAX_COUNT	1000000

/**
 * struct sink - The caller fills in the first members, and zeroes the rest.
 * @path: The name that the user gave
 * @format: The format of each frame
 * @series: There may be more than one frame, so files get numbers
 * @count: The frames of a series, or 0 to go on until Ctrl-C or the reader's end
 * @overwrite: Replace files, and number a series from 1
 * @timeout_s: The longest wait for a stream's reader, or 0 for no limit
 * @dropped: The caller adds the frames that it loses after the first
 * @saved: The good frames so far
 * @stream: @path is a pipe or a device
 * @quiet: It is a stream with no end, of which no single frame is reported
 *
 * The other members are the sink's own.
 */
struct sink {
	const char *path;
	enum writer_format format;
	bool series;
	unsigned int count;
	bool overwrite;
	unsigned int timeout_s;
	unsigned int dropped;

	unsigned int saved;
	bool stream;
	bool quiet;

	int fd;
	unsigned int number;
	int digits;
};

/*
 * Holds the signals, and refuses a name that cannot be written or is in use, so
 * that it costs no exposure. Call sink_close() even if this fails.
 */
int sink_open(struct sink *sink);

bool sink_is_full(const struct sink *sink);

/* Refuses a disk that cannot take so many more bytes, so that it costs no exposure. */
int sink_check_room(const struct sink *sink, u64 bytes);

/*
 * Saves a frame, and says where. A spoiled one does not count: it becomes
 * NAME.spoiled-1 or the like, which no glob for the good files matches.
 */
int sink_put(struct sink *sink, struct frame *frame);

/*
 * Takes the first failure or 0, and returns 0 also for the usual end of an endless
 * series. It releases the signals, so it does not return after any other one.
 */
int sink_close(struct sink *sink, int status);

#endif /* SINK_H */
