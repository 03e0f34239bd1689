/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What is known of a frame, and what the header of its file says
 */

#ifndef FRAME_H
#define FRAME_H

#include "pixels/cards.h"
#include "pixels/layout.h"

#define FRAME_DATE_SIZE		32
#define FRAME_REMARKS		2
#define FRAME_REMARK_SIZE	256

/**
 * struct image - An image's header. Its lines have no padding, and the high byte first.
 * @kind: "PGM", "FITS" or "PNG"
 * @width: The samples in a line
 * @height: The number of lines
 * @maxval: The full scale, which is 65535 for words of no stated depth
 * @bytes: A sample is one byte
 * @zero: As &frame_format.zero
 * @header: FITS only: the cards, for fits_free()
 * @bayer: The colours of the first 2x2 pixels in the file, or NULL
 * @uncalibrated: It is marked as spoiled
 * @test_pattern: It is marked as the test pattern
 */
struct image {
	const char *kind;
	u32 width;
	u32 height;
	u32 maxval;
	bool bytes;
	u16 zero;
	struct fits_header *header;
	const char *bayer;
	bool uncalibrated;
	bool test_pattern;
};

/* Takes note of a warning that frame_remarks() gave, and ignores any other text. */
void image_read_remark(struct image *image, const u8 *text, size_t size);

/* Checks what the user said of a file against its header, and fills in the rest, even the bits. */
int image_fit(const struct image *image, struct frame_format *format, const char *name);

/**
 * struct frame - Binary samples, and the facts that a file can hold
 * @samples: The lines in host order, with no padding
 * @spool: If there are no @samples, a file that has them, low byte first
 * @width: The samples in a line
 * @height: The number of lines
 * @bits: The data lines in a sample
 * @chip: The chip
 * @settings: The settings that it had
 * @number: Its place in a stream, from 1, with the dropped frames counted
 * @readout_ns: When it was read out, by CLOCK_REALTIME
 * @exposure_start_ns: When its exposure began, by that clock, if this was measured
 * @exposure_ns: The measured length of that exposure
 * @bayer: The colours of the top left 2x2 pixels, such as "RGGB"
 * @calibrated: It is known to be good, unless @spoiled
 * @spoiled: It is known to be bad, for this cause, which may be ""
 * @test_pattern: It shows the chip's test pattern
 * @header: The header of the FITS file that it came from
 * @rescaled: That file had the samples in the top bits of its words
 * @cards: The user's own FITS cards
 *
 * From @chip on, what is not known is left 0.
 */
struct frame {
	const u16 *samples;
	FILE *spool;
	size_t width;
	u64 height;
	unsigned int bits;

	const struct hd493xx_chip *chip;
	const struct hd493xx_settings *settings;
	u64 number;
	s64 readout_ns;
	s64 exposure_start_ns;
	s64 exposure_ns;
	const char *bayer;
	bool calibrated;
	const char *spoiled;
	bool test_pattern;
	const struct fits_header *header;
	bool rescaled;
	const struct cards *cards;
};

/* Adds what is said by the header of the file that it came from, and in which format. */
void frame_inherit(struct frame *frame, const struct image *image,
		   const struct frame_format *format);

/* The warnings for a format that has only remarks. Returns their number. */
unsigned int frame_remarks(const struct frame *frame, char remarks[][FRAME_REMARK_SIZE]);

/* A time as FITS has it, in UTC: 2026-12-24T21:30:00.000 */
const char *frame_date(s64 time_ns, char text[FRAME_DATE_SIZE]);

/* Gives each line in turn, in host order, perhaps in @buffer. NULL is a failed read. */
const u16 *frame_line(const struct frame *frame, u64 y, u16 *buffer);

/* The Bayer order in capitals, or NULL if the text is none. */
const char *frame_bayer(const char *text);

/* A code's gain in dB, by either kind of gain law. */
double frame_gain_db(const struct hd493xx_chip *chip, unsigned int code);

/* Returns a PGM header's length, 0 if more bytes may complete it, or -EINVAL. */
int pgm_parse(struct image *pgm, const u8 *bytes, size_t size, struct hd493xx_error *err);
void pgm_put_header(const struct frame *frame, FILE *file);

#endif /* FRAME_H */
