// SPDX-License-Identifier: GPL-2.0-only
/*
 * The user's own FITS header cards
 *
 * A keyword that the FITS standard or the astronomy programs know has its type,
 * so OBJECT=7331 is a name and EXPTIME=30 is real. Any other goes by its value.
 */

#include <ctype.h>
#include <fitsio.h>
#include <fnmatch.h>
#include <math.h>

#include "parse/text.h"
#include "pixels/cards.h"

/* A number that is longer has no room on its card. */
#define MAX_DIGITS	60

#define INTEGER		"[-+]?(0|[1-9][0-9]{0,17})"
#define NUMBER		"[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?"
#define DATE		"[0-9]{4}(-[0-9]{2}){2}(T[0-9]{2}(:[0-9]{2}){2}(\\.[0-9]+)?)?"

#define OWN_KEYS	"END|BITDEPTH|AFECAL|SPOILED|TESTPAT|LONGSTRN|BLOCKED"
#define STRING_KEYS	"DATE.*|OBJECT|IMAGETYP|FRAME|FILTER|OBSERVER|TELESCOP|INSTRUME|ORIGIN|" \
			"AUTHOR|REFERENC|CREATOR|SWCREATE|BUNIT|EXTNAME|BAYERPAT|ROWORDER|" \
			"OBJCTRA|OBJCTDEC|RADESYS|TIMESYS|(CTYPE|CUNIT)[0-9]"
#define REAL_KEYS	"EXPTIME|EXPOSURE|DARKTIME|CCD-TEMP|SET-TEMP|EGAIN|RDNOISE|FOCALLEN|" \
			"APTDIA|AIRMASS|[XY]PIXSZ|EQUINOX|MJD-OBS|DATAMIN|DATAMAX|" \
			"(CRVAL|CRPIX|CDELT|CROTA)[0-9]"
#define INTEGER_KEYS	"[XY]BINNING|[XY]BAYROFF|[XY]ORGSUBF|EXTVER"
#define TIME_KEYS	"(DATE|MJD|TIME)-(OBS|BEG|AVG|END)"

#define WHOLE(pattern)	"^(" pattern ")$"

bool cards_can_hold(const char *text)
{
	while (isascii(*text) && isprint(*text))
		text++;

	return !*text;
}

static bool describes_the_data(const char *key)
{
	char card[FLEN_CARD];

	snprintf(card, sizeof(card), "%-8s= 0", key);
	switch (fits_get_keyclass(card)) {
	case TYP_STRUC_KEY:
	case TYP_CMPRS_KEY:
	case TYP_SCAL_KEY:
	case TYP_NULL_KEY:
	case TYP_DIM_KEY:
	case TYP_CKSUM_KEY:
	case TYP_CONT_KEY:
		return true;
	default:
		return text_find(key, WHOLE(OWN_KEYS "|HIERARCH"));
	}
}

static bool is_date(const char *value)
{
	int year, month, day, hour, minute, status = 0;
	char text[FLEN_VALUE];
	double second;

	return text_find(value, WHOLE(DATE "|'" DATE "'")) && !strchr(value, 't') &&
	       sscanf(value + (*value == '\''), "%70[^']", text) == 1 &&
	       !fits_str2time(text, &year, &month, &day, &hour, &minute, &second, &status);
}

static enum card_type find_type(const char *key, const char *value)
{
	bool number = strlen(value) <= MAX_DIGITS && text_find(value, WHOLE(NUMBER)) &&
		      isfinite(strtod(value, NULL));

	if (text_find(key, WHOLE("COMMENT|HISTORY")))
		return CARD_COMMENTARY;
	if (text_find(key, WHOLE(STRING_KEYS)))
		return CARD_STRING;

	if (text_find(key, WHOLE(REAL_KEYS))) {
		if (!number)
			usage_error("--header: %s takes a bare number such as 1.5, not \"%s\"",
				    key, value);
		return CARD_REAL;
	}

	if (text_find(value, WHOLE(INTEGER)))
		return CARD_INTEGER;
	if (text_find(key, WHOLE(INTEGER_KEYS)))
		usage_error("--header: %s takes a whole number, not \"%s\"", key, value);
	if (!fnmatch("@(T|F|[Tt]rue|[Ff]alse)", value, FNM_EXTMATCH))
		return CARD_LOGICAL;

	/* Digits that are not an integer, as in 007, are a serial number. */
	return number && strpbrk(value, ".eE") ? CARD_REAL : CARD_STRING;
}

static bool is_exposure(const struct card *card)
{
	return text_find(card->key, WHOLE("EXPTIME|EXPOSURE"));
}

/* The two names of the exposure must not disagree. */
static void check_against(const struct card *card, const struct card *earlier)
{
	if (card->type != CARD_COMMENTARY && !strcmp(earlier->key, card->key))
		usage_error("--header: %s is given twice", card->key);
	if (is_exposure(card) && is_exposure(earlier) &&
	    strtod(card->value, NULL) != strtod(earlier->value, NULL))
		usage_error("--header: EXPTIME and EXPOSURE differ");
}

static void take_card(void *data, char *text)
{
	size_t length = strcspn(text, "=");
	struct cards *cards = data;
	struct card card = { };

	for (size_t i = 0; i < min(length, sizeof(card.key) - 1); i++)
		card.key[i] = toupper((u8)text[i]);

	if (!text[length] || length >= sizeof(card.key) ||
	    !text_find(card.key, WHOLE("[-A-Z0-9_]+")))
		usage_error("--header: \"%s\" is not KEY=VALUE, with a key of 1 to 8 letters, %s",
			    text, "digits, - or _");
	if (describes_the_data(card.key))
		usage_error("--header: %s describes the file itself, and cannot be set", card.key);

	card.value = text + length + 1;
	if (!cards_can_hold(card.value))
		usage_error("--header: %s: FITS holds printable ASCII only", card.key);

	card.type = find_type(card.key, card.value);
	if (!strncmp(card.key, "DATE", 4) && !is_date(card.value))
		usage_error("--header: %s takes a date such as 2026-12-24T21:30:00, not \"%s\"",
			    card.key, card.value);
	if (card.type == CARD_STRING && text_find(card.value, WHOLE("'.*'")))
		*strrchr(++card.value, '\'') = '\0';

	for (unsigned int i = 0; i < cards->count; i++)
		check_against(&card, &cards->list[i]);
	if (cards->count == CARDS_MAX)
		usage_error("--header: the limit is %d cards", CARDS_MAX);

	cards->list[cards->count++] = card;
}

const struct opt cards_options[] = {
	{ "--header KEY=VALUE", "add a FITS card, such as EXPTIME=30; may be repeated",
	  OPT_MANY, OPT_CALL(take_card) },
	{ }
};

void cards_check_exposure(const struct cards *cards, double seconds)
{
	for (const struct card *card = cards->list; card < cards->list + cards->count; card++)
		if (text_find(card->key, WHOLE(TIME_KEYS)) ||
		    (is_exposure(card) && fabs(strtod(card->value, NULL) - seconds) > 0.000001))
			usage_error("--header: %s=%s contradicts --exposure, %s", card->key,
				    card->value, "whose start and length are measured");
}
