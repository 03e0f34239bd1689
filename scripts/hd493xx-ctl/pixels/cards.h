/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The user's own FITS header cards
 */

#ifndef CARDS_H
#define CARDS_H

#include "parse/options.h"

#define CARDS_MAX		128

enum card_type { CARD_STRING, CARD_INTEGER, CARD_REAL, CARD_LOGICAL, CARD_COMMENTARY };

/* @value lies in the option's text, and a number's digits stay as they were typed. */
struct card {
	char key[9];
	enum card_type type;
	char *value;
};

/* It starts as { }. */
struct cards {
	struct card list[CARDS_MAX];
	unsigned int count;
};

/* FITS allows only printable ASCII. */
bool cards_can_hold(const char *text);

/* --header, which fills in a struct cards */
extern const struct opt cards_options[];

/* Exits if a card contradicts the times that an exposure of this length will be given. */
void cards_check_exposure(const struct cards *cards, double seconds);

#endif /* CARDS_H */
