/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx tests: a board, short enough for one row of a table
 */

#ifndef __HD493XX_TEST_BOARD_H__
#define __HD493XX_TEST_BOARD_H__

#include <kunit/test.h>

#include "chips/chip.h"

/* An entry of zeros is unused: the first property is a flag, and never 0. */
struct hd493xx_test_prop {
	enum hd493xx_prop prop;
	u32 value;
};

#define PROP(name, value)	{ HD493XX_PROP_##name, (value) }
#define FLAG(name)		PROP(name, 1)

/* The members that &struct hd493xx_board has too mean the same. */
struct hd493xx_test_board {
	const char *part;
	unsigned long clock_hz;
	struct hd493xx_test_prop props[3];
	u32 vdd_uv;
	u32 bus_width;
	u32 data_shift;
};

/* One board for each register map, all with a pixel clock of 20 MHz. */
#define HD49334A_BOARD		{ "HD49334AF", 20000000 }
#define HD49340_BOARD		{ "HD49340F", 20000000 }
#define HD49343_BOARD		{ "HD49343NP", 20000000 }
#define HD49351_BOARD		{ "HD49351BP", 40000000, { PROP(WIRE_ORDER, 0) } }
#define HD49351_BY_3_BOARD	{ "HD49351BP", 60000000, \
				  { PROP(CLOCK_DIVIDER, 3), PROP(WIRE_ORDER, 0) } }
#define HD49351_CDS_BOARD	{ "HD49351BP", 20000000, { FLAG(CDS_ONLY) } }

/* Makes parameters of the array name_rows. Each is named after its board. */
#define HD493XX_BOARD_PARAM(name)						\
	static void name##_describe(typeof(name##_rows + 0) row, char *desc)	\
	{									\
		hd493xx_test_describe(&row->board, desc);			\
	}									\
	KUNIT_ARRAY_PARAM(name, name##_rows, name##_describe)

void hd493xx_test_describe(const struct hd493xx_test_board *row, char *desc);
int hd493xx_test_fit(struct kunit *test, const struct hd493xx_test_board *board,
		     struct hd493xx_chip *chip, struct hd493xx_error *err);
const struct hd493xx_chip *hd493xx_test_chip(struct kunit *test,
					     const struct hd493xx_test_board *board);
struct hd493xx_image hd493xx_test_defaults(const struct hd493xx_chip *chip);
void hd493xx_test_replace(struct kunit *test, const struct hd493xx_chip *chip,
			  struct hd493xx_image *image, u32 word);
bool hd493xx_test_expect_image(struct kunit *test,
			       const struct hd493xx_image *got,
			       const struct hd493xx_image *want,
			       const char *what);

#endif /* __HD493XX_TEST_BOARD_H__ */
