/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one reader of frames from a file or a pipe: raw, PGM, FITS or PNG, told by content
 */

#ifndef READER_H
#define READER_H

#include "pixels/line.h"
#include "pixels/png.h"

/* reader_open() prints nothing when it returns this. */
#define READER_NO_WIDTH		1

/**
 * struct reader - A stream of lines. The caller fills in the first members, and zeroes the rest.
 * @fd: Where it comes from
 * @name: Its name in messages
 * @format: What the user said of it. An image file can do without the width.
 * @any_bits: The user has said that samples may have more than their bits
 * @wait: If not NULL, called before each read. It returns 0 to go on, 1 to end
 *	  the stream after its last whole line, or -1 after reporting an error.
 * @data: For @wait
 * @lines: The count of lines read
 * @bytes: The count of bytes taken from @fd
 * @image: If &frame_format.image is set, the first image's header, with the marks of all
 *
 * The other members are the reader's own.
 */
struct reader {
	int fd;
	const char *name;
	struct frame_format format;
	bool any_bits;
	int (*wait)(struct reader *reader);
	void *data;
	u64 lines;
	u64 bytes;
	struct image image;

	u8 *buffer;
	size_t size, start, end;
	bool ended, stopped;
	u32 lines_left;
	size_t padding;
	struct png_input png;
};

/* Reads enough to tell the format. Call reader_close() even if this fails. */
int reader_open(struct reader *reader);
void reader_close(struct reader *reader);

/* Refuses a regular file that does not hold whole lines, before any work is done. */
int reader_check_size(const struct reader *reader);

/* The lines of the first image, or of a regular raw file. 0 if only reading will tell. */
u64 reader_height(const struct reader *reader);

/* Reads a line as layout_unpack() gives it, or skips one for NULL. Returns 1, or 0 at the end. */
int reader_line(struct reader *reader, u16 *samples);

/* Whether reader_line() has a line at hand, and so will neither wait nor fail. */
bool reader_has_line(const struct reader *reader);

/* Waits, and returns 1 if there is any byte left, 0 at the end, or -1. */
int reader_has_more(struct reader *reader);

/*
 * Decodes all that an open reader has into 16-bit little-endian samples. Bits
 * above the bus are refused, unless the reader's @any_bits has them dropped.
 */
int stream_decode(struct reader *reader, const struct line_code *code, FILE *out,
		  const char *out_name);

#endif /* READER_H */
