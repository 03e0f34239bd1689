/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The header of a FITS image
 *
 * cfitsio works on headers in memory, and never gets a file's name, in which it
 * would find a syntax of its own. The samples are streamed like any others.
 */

#ifndef FITS_H
#define FITS_H

#include <fitsio.h>

#include "pixels/frame.h"

#define FITS_MAGIC		"SIMPLE  ="
#define FITS_END		"END     "
#define FITS_CARD_BYTES		80
#define FITS_BLOCK_BYTES	2880

/* FITS has only signed words, so BZERO takes this from unsigned ones. */
#define FITS_ZERO		0x8000

/**
 * struct fits_header - A header that cfitsio has open, as a file in memory
 * @fits: That file
 * @status: Its first error. Each cfitsio call does nothing once there is one.
 * @text: The cards that were read
 * @size: Their size
 */
struct fits_header {
	fitsfile *fits;
	int status;
	void *text;
	size_t size;
};

/* Returns the header's length, 0 if more bytes may complete it, or -EINVAL. */
int fits_parse(struct image *image, const u8 *bytes, size_t size, struct hd493xx_error *err);
void fits_free(struct fits_header *header);

/* A card's value. If there is none of that type, or no @header, they give NAN and "". */
double fits_number(const struct fits_header *header, const char *key);
const char *fits_string(const struct fits_header *header, const char *key,
			char text[FITS_CARD_BYTES]);

/* EXPTIME, or else EXPOSURE, in seconds */
double fits_exposure(const struct fits_header *header);

/* Writes the whole blocks of a header for 16-bit samples. */
int fits_put_header(const struct frame *frame, FILE *file, struct hd493xx_error *err);

#endif /* FITS_H */
