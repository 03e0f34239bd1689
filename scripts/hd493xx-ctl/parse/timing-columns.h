/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A timing generator table that is written as text
 */

#ifndef TIMING_COLUMNS_H
#define TIMING_COLUMNS_H

#include "parse/text.h"

/* A whole word, or one that is joined to the usual others, as in "lowbyte" and "regval". */
#define TIMING_WORD(list) \
	"\\<(" list ")(s|b?yte|bit|val|value|data|addr|num|no|id|pos|range|field|mask|code)*\\>"

#define TIMING_SAYS_HEX		TIMING_WORD("hex|hexa|hexad[a-z]*|hexdump")
#define TIMING_SAYS_DECIMAL	TIMING_WORD("dec|de[cz]imal")

/* A row has the address, and the data or its two bytes. */
enum { TIMING_ADDRESS, TIMING_LOW, TIMING_HIGH, TIMING_DATA, TIMING_PARTS };

/* What a title row says of the columns. */
struct timing_title {
	unsigned int column[TIMING_PARTS];	/* each part's, from 1, or 0 if it has none */
	unsigned int last;			/* the last of those */
	unsigned int cells, margin;		/* its cells, and the empty ones before them */
	u16 says[TEXT_MAX_FIELDS];		/* what the words in each cell point to */
	u16 any;					/* and in all of them */
	char separator;				/* a blank, if the title may be a sentence */
};

/* The caller sets the first two, and zeroes the rest. */
struct timing_columns {
	struct text *text;
	u8 *records;			/* with room for HD493XX_TABLE_MAX_RECORDS */
	unsigned int count;
	struct timing_title title;	/* the one in force */
	struct timing_title unclear;	/* the last that named too few of the parts to go by */
	unsigned int data_first, not_low_high;	/* lines above the rows that list them so */
	bool radix_in_heading, hex_in_comment, warned;
	s64 sums[TIMING_PARTS];		/* of the records so far */
	unsigned int total;		/* the last record's line, if it equals those above */
	bool written[HD493XX_TABLE_MAX_ADDRESS + 1];
};

/* Takes a title or a record. */
int timing_columns_take(struct timing_columns *columns, struct row *row);

/* Reads the whole file, which is rows of cells or a C array. */
int timing_source_read(struct timing_columns *columns);

#endif /* TIMING_COLUMNS_H */
