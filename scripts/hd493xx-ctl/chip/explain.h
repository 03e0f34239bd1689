/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Transfers in plain words, on standard output
 */

#ifndef EXPLAIN_H
#define EXPLAIN_H

#include "chip/word.h"
#include "parse/traffic.h"

/**
 * struct explainer - What the transfers so far have shown. It starts as { }.
 * @traffic: Their reader, in which the caller sets the user's options
 * @chip: The chip, in the modes that they have chosen
 * @settings: The values that they have set
 * @orders: How they read in other orders
 * @file: The file that they come from, if any
 * @live: That file is a pipe, so each is printed as it comes
 * @transfers: Their count
 * @faults: The count of their faults
 */
struct explainer {
	struct traffic traffic;
	struct hd493xx_chip chip;
	struct hd493xx_settings settings;
	struct word_orders orders;
	const char *file;
	bool live;
	u64 transfers;
	u64 faults;
};

void explain_begin(struct explainer *explainer, const struct hd493xx_chip *chip);
int explain_file(struct explainer *explainer, struct text *text);

/* Says what could not be checked, and returns true if there was no fault. */
bool explain_end(const struct explainer *explainer);

#endif /* EXPLAIN_H */
