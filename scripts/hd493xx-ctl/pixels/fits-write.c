// SPDX-License-Identifier: GPL-2.0-only
/*
 * A frame's facts as a FITS header
 */

#include <ctype.h>
#include <fnmatch.h>

#include "pixels/fits.h"

/* Longer than any exposure, and short enough for any date */
#define MAX_EXPTIME_S	1e7

/* The cards that other programs give in the samples' units, or for each of them */
#define SCALED_KEYS	"@(SATURATE|SATLEVEL|MAXADU|WHITELEV|BLKLEVEL|BLACKLEV|PEDESTAL|BIASLEV*|" \
			"CBLACK|CWHITE|MIPS-LO|MIPS-HI|?(DATA)MEAN|MEDIAN|STDDEV|" \
			"?(E|CCD)GAIN|E-GAIN|CVF)"

static bool has(const struct fits_header *header, const char *key)
{
	char text[FITS_CARD_BYTES];

	return *fits_string(header, key, text);
}

static void put_string(struct fits_header *header, const char *key, const char *value,
		       const char *comment)
{
	/* Quotes are doubled, so half of a card may already need a second. */
	if (strlen(value) > FITS_CARD_BYTES / 2 - 6)
		fits_write_key_longwarn(header->fits, &header->status);
	fits_update_key_longstr(header->fits, key, value, comment, &header->status);
}

/* The user, or the file that the frame came from, may have known better. */
static void put_default(struct fits_header *header, const char *key, const char *value,
			const char *comment)
{
	if (!has(header, key))
		put_string(header, key, value, comment);
}

static void put_integer(struct fits_header *header, const char *key, s64 value, const char *comment)
{
	fits_update_key_lng(header->fits, key, value, comment, &header->status);
}

static void put_logical(struct fits_header *header, const char *key, bool value,
			const char *comment)
{
	fits_update_key_log(header->fits, key, value, comment, &header->status);
}

static void put_measured_times(struct fits_header *header, const struct frame *frame)
{
	const char *comment = "[s] measured on the exposure line";
	s64 start_ns = frame->exposure_start_ns;
	double seconds = frame->exposure_ns / 1e9;
	char date[FRAME_DATE_SIZE];

	fits_update_key_fixdbl(header->fits, "EXPTIME", seconds, 6, comment, &header->status);
	if (has(header, "EXPOSURE"))
		fits_update_key_fixdbl(header->fits, "EXPOSURE", seconds, 6, comment,
				       &header->status);
	put_string(header, "DATE-OBS", frame_date(start_ns, date), "UTC, start of the exposure");
	put_string(header, "DATE-END", frame_date(start_ns + frame->exposure_ns, date),
		   "UTC, end of the exposure");
}

/* A CCD is read out when its exposure ends, and DATE-OBS means the start. */
static void put_readout_times(struct fits_header *header, s64 readout_ns)
{
	double exposure_s = fits_exposure(header);
	char date[FRAME_DATE_SIZE];

	if (exposure_s > 0 && exposure_s < MAX_EXPTIME_S)
		put_default(header, "DATE-OBS",
			    frame_date(readout_ns - (s64)(exposure_s * 1e9), date),
			    "DATE-END less the exposure");
	put_default(header, "DATE-OBS", frame_date(readout_ns, date), "UTC, at readout");
	put_default(header, "DATE-END", date, "UTC, at readout");
}

static void put_settings(struct fits_header *header, const struct frame *frame)
{
	unsigned int clamp = frame->settings->val[HD493XX_CLAMP_LEVEL];
	unsigned int gain = frame->settings->val[HD493XX_GAIN];

	put_integer(header, "GAIN", gain, "analogue_gain, the PGA's code");
	fits_update_key_fixdbl(header->fits, "GAINDB", frame_gain_db(frame->chip, gain), 2,
			       "[dB] nominal gain", &header->status);
	put_integer(header, "OFFSET", clamp, "clamp_level");
	put_integer(header, "BLKLEVEL", clamp >> (frame->chip->map->bits - frame->bits),
		    "[adu] nominal black level");
}

static void put_facts(struct fits_header *header, const struct frame *frame)
{
	unsigned int full_scale = BIT(frame->bits) - 1;

	put_integer(header, "BITDEPTH", frame->bits, "data lines in a sample");
	put_default(header, "BUNIT", "adu", "the ADC's own steps");
	if (!has(header, "SATURATE") || fits_number(header, "SATURATE") > full_scale)
		put_integer(header, "SATURATE", full_scale, "[adu] the ADC's full scale");
	put_string(header, "SWCREATE", "hd493xx-ctl " VERSION, "");
	if (!frame->header)
		put_string(header, "ROWORDER", "TOP-DOWN", "the first row was read out first");
	if (frame->chip)
		put_default(header, "INSTRUME", frame->chip->part->name, "analog front end");
	if (frame->settings)
		put_settings(header, frame);

	if (frame->bayer) {
		put_string(header, "BAYERPAT", frame->bayer, "colours of the first 2x2 pixels");
		if (has(header, "XBAYROFF") || has(header, "YBAYROFF")) {
			put_integer(header, "XBAYROFF", 0, NULL);
			put_integer(header, "YBAYROFF", 0, NULL);
		}
	}

	if (frame->calibrated || frame->spoiled)
		put_logical(header, "AFECAL", !frame->spoiled, "chip was calibrated and settled");
	if (frame->spoiled && *frame->spoiled)
		put_string(header, "SPOILED", frame->spoiled, "");
	if (frame->test_pattern)
		put_logical(header, "TESTPAT", true, "the chip's test pattern, not a picture");
}

/* What describes the old samples no longer holds, but their levels are kept on record. */
static void inherit(struct fits_header *header, const struct frame *frame)
{
	fitsfile *old = frame->header->fits;
	int count = 0, ignored = 0;
	char card[FLEN_CARD];

	fits_get_hdrspace(old, &count, NULL, &ignored);
	for (int i = 1; i <= count && !fits_read_record(old, i, card, &header->status); i++) {
		char key[FLEN_KEYWORD] = "", value[FLEN_VALUE] = "", text[2 * FLEN_CARD];
		int class = fits_get_keyclass(card), status = 0;

		if (class <= TYP_RANG_KEY || class == TYP_CKSUM_KEY)
			continue;

		fits_read_keyn(old, i, key, value, NULL, &status);
		if (!cards_can_hold(value))
			warning("card %d, %s, has bytes that are not ASCII: they become spaces",
				i, key);

		if (frame->rescaled && !fnmatch(SCALED_KEYS, key, FNM_EXTMATCH)) {
			snprintf(text, sizeof(text), "On a 16-bit scale, %.8s was %s", key, value);
			fits_write_history(header->fits, text, &header->status);
		} else {
			fits_write_record(header->fits, card, &header->status);
		}
	}
}

static void put_card(struct fits_header *header, const struct card *card)
{
	char number[FLEN_VALUE], text[FLEN_CARD];
	const char *value = card->value;

	switch (card->type) {
	case CARD_COMMENTARY:
		if (!strcmp(card->key, "HISTORY"))
			fits_write_history(header->fits, value, &header->status);
		else
			fits_write_comment(header->fits, value, &header->status);
		break;
	case CARD_STRING:
		put_string(header, card->key, value, "");
		break;
	case CARD_LOGICAL:
		put_logical(header, card->key, toupper(*value) == 'T', "");
		break;
	default:
		snprintf(number, sizeof(number), "%s%s", value,
			 card->type == CARD_REAL && !strpbrk(value, ".eE") ? ".0" : "");
		for (char *c = number; *c; c++)
			*c = toupper(*c);
		fits_make_key(card->key, number, "", text, &header->status);
		fits_update_card(header->fits, card->key, text, &header->status);
	}
}

int fits_put_header(const struct frame *frame, FILE *file, struct hd493xx_error *err)
{
	LONGLONG axes[] = { frame->width, frame->height };
	char *text = NULL, cause[FLEN_STATUS];
	struct fits_header header = { };
	int cards, ignored = 0;

	if (!fits_create_file(&header.fits, "mem://", &header.status)) {
		fits_create_imgll(header.fits, USHORT_IMG, ARRAY_SIZE(axes), axes, &header.status);
		if (frame->header)
			inherit(&header, frame);
		put_facts(&header, frame);
		for (unsigned int i = 0; frame->cards && i < frame->cards->count; i++)
			put_card(&header, &frame->cards->list[i]);
		if (frame->exposure_start_ns)
			put_measured_times(&header, frame);
		else if (frame->readout_ns)
			put_readout_times(&header, frame->readout_ns);
		fits_hdr2str(header.fits, 0, NULL, 0, &text, &cards, &header.status);

		/* On closing, cfitsio would make room for the samples. */
		fits_update_key_lng(header.fits, "NAXIS2", 0, NULL, &ignored);
		fits_close_file(header.fits, &ignored);
	}

	if (!header.status)
		fprintf(file, "%-*s", (int)roundup(strlen(text), FITS_BLOCK_BYTES), text);
	free(text);
	fits_get_errstatus(header.status, cause);

	return header.status ? hd493xx_refuse(err, "cannot make the FITS header: %s", cause) : 0;
}
