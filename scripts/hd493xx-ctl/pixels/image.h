/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the header of a PGM, FITS or PNG image says
 */

#ifndef IMAGE_H
#define IMAGE_H

#include "pixels/layout.h"

/* How a PGM comment or a PNG warning starts, where FITS has AFECAL = F or TESTPAT = T */
#define REMARK_SPOILED	"not calibrated"
#define REMARK_PATTERN	"test pattern"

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

/* Takes note of one of the remarks above, and ignores any other text. */
void image_read_remark(struct image *image, const u8 *text, size_t size);

/* Checks what the user said of a file against its header, and fills in the rest, even the bits. */
int image_fit(const struct image *image, struct frame_format *format, const char *name);

#endif /* IMAGE_H */
