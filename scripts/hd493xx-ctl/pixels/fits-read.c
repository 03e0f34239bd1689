// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a FITS header says of its image
 */

#include <math.h>
#include <stdint.h>

#include "pixels/fits.h"

#define MAX_HEADER_BYTES	(100 * FITS_BLOCK_BYTES)

double fits_number(const struct fits_header *header, const char *key)
{
	int status = 0;
	double value;

	return !header || fits_read_key_dbl(header->fits, key, &value, NULL, &status) ? NAN : value;
}

const char *fits_string(const struct fits_header *header, const char *key,
			char text[FITS_CARD_BYTES])
{
	int status = 0;

	return !header || fits_read_key_str(header->fits, key, text, NULL, &status) ? "" : text;
}

/* A card that is there but holds no number still gives NAN. */
static double number_or(const struct fits_header *header, const char *key, double absent)
{
	char text[FITS_CARD_BYTES];

	return *fits_string(header, key, text) ? fits_number(header, key) : absent;
}

double fits_exposure(const struct fits_header *header)
{
	return number_or(header, "EXPTIME", fits_number(header, "EXPOSURE"));
}

/* BAYERPAT is of the upright picture, from the pixel that the two offsets give. */
static const char *find_bayer(const struct fits_header *header, u32 height)
{
	char text[FITS_CARD_BYTES], order[5] = "";
	const char *upright = frame_bayer(fits_string(header, "BAYERPAT", text));
	bool columns = fabs(fmod(fits_number(header, "XBAYROFF"), 2)) == 1;
	bool rows = fabs(fmod(fits_number(header, "YBAYROFF"), 2)) == 1;

	if (!strcmp(fits_string(header, "ROWORDER", text), "BOTTOM-UP"))
		rows ^= !(height % 2);
	for (unsigned int i = 0; upright && i < 4; i++)
		order[i] = upright[i ^ (2 * rows + columns)];

	return frame_bayer(order);
}

static int describe(struct fits_header *header, struct image *image, struct hd493xx_error *err)
{
	LONGLONG axes[3] = { 0, 0, 1 };
	char text[FITS_CARD_BYTES];
	int bitpix = 0, count = 0;
	double zero, bits;

	if (fits_get_img_paramll(header->fits, ARRAY_SIZE(axes), &bitpix, &count, axes,
				 &header->status)) {
		fits_get_errstatus(header->status, text);
		return hd493xx_refuse(err, "the FITS header is not valid: %s", text);
	}
	if (!count)
		return hd493xx_refuse(err, "the FITS file has no primary image; %s",
				      "if it is compressed, use funpack");
	if (count < 2 || count > 3 || axes[2] != 1)
		return hd493xx_refuse(err, "the FITS image has %d axes, and a frame has 2", count);
	if (axes[0] < 1 || axes[0] > FRAME_MAX_WIDTH || axes[1] < 1 || axes[1] > INT32_MAX)
		return hd493xx_refuse(err, "the FITS image's size is not from 1x1 to %dx%d",
				      FRAME_MAX_WIDTH, INT32_MAX);
	if (bitpix != BYTE_IMG && bitpix != SHORT_IMG)
		return hd493xx_refuse(err, "BITPIX is %d, and an ADC's own samples have 8 or 16",
				      bitpix);

	zero = number_or(header, "BZERO", 0);
	bits = fits_number(header, "BITDEPTH");
	if (number_or(header, "BSCALE", 1) != 1 ||
	    (zero && (zero != FITS_ZERO || bitpix == BYTE_IMG)))
		return hd493xx_refuse(err, "BSCALE or BZERO scales the samples, %s",
				      "so they are not the ADC's own");

	image->kind = "FITS";
	image->width = axes[0];
	image->height = axes[1];
	image->bytes = bitpix == BYTE_IMG;
	image->maxval = BIT(bits >= 1 && bits < bitpix ? (int)bits : bitpix) - 1;
	image->zero = zero;
	image->header = header;
	image->bayer = find_bayer(header, image->height);
	image->uncalibrated = !strcmp(fits_string(header, "AFECAL", text), "F");
	image->test_pattern = !strcmp(fits_string(header, "TESTPAT", text), "T");

	return 0;
}

int fits_parse(struct image *image, const u8 *bytes, size_t size, struct hd493xx_error *err)
{
	struct fits_header *header;
	size_t length = 0;
	int ret;

	do {
		length += FITS_CARD_BYTES;
		if (length > MAX_HEADER_BYTES)
			return hd493xx_refuse(err, "the FITS header has no END in %d bytes",
					      MAX_HEADER_BYTES);
		if (roundup(length, FITS_BLOCK_BYTES) > size)
			return 0;
	} while (memcmp(bytes + length - FITS_CARD_BYTES, FITS_END, strlen(FITS_END)));

	length = roundup(length, FITS_BLOCK_BYTES);
	header = malloc(sizeof(*header) + length);
	if (!header)
		return hd493xx_refuse(err, "out of memory");

	*header = (struct fits_header){ .text = header + 1, .size = length };
	memcpy(header->text, bytes, length);
	fits_open_memfile(&header->fits, "header", READONLY, &header->text, &header->size, 0, NULL,
			  &header->status);

	ret = describe(header, image, err);
	if (ret)
		fits_free(header);

	return ret ?: length;
}

void fits_free(struct fits_header *header)
{
	if (header && header->fits)
		fits_close_file(header->fits, &header->status);
	free(header);
}
