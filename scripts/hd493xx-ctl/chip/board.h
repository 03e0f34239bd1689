/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip and its board, described by options in place of a devicetree
 */

#ifndef BOARD_H
#define BOARD_H

#include "parse/options.h"

/* It starts as { }. */
struct board_options {
	const struct hd493xx_part *part;
	struct hd493xx_board board;
	const char *wire_order;
};

/* Options that fill it in: --chip, --property, and those two with the rest. */
extern const struct opt chip_options[];
extern const struct opt property_options[];
extern const struct opt board_options[];

/* Takes NAME or NAME=VALUE. The "renesas," of a name may be left out. */
int board_property(struct hd493xx_board *board, const char *text,
		   struct hd493xx_error *err);

/*
 * Fits the part to the board, or exits. With no --clock it takes one that suits
 * every part, so a subcommand that depends on the clock must ask for it first.
 * With no wire order it takes 0, so one that sends words must refuse that.
 */
void board_fit(const struct board_options *options, struct hd493xx_chip *chip);

#endif /* BOARD_H */
