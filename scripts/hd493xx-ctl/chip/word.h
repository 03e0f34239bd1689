/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From the wire back to words, and from words back to settings
 */

#ifndef WORD_H
#define WORD_H

#include "util/ctl.h"

/* Prints "word=0x1020 bytes=04 08", as the driver's tracepoint does. */
void word_print(const struct hd493xx_wire *wire, u32 word);

u32 word_from_wire(const struct hd493xx_wire *wire, const u8 *bytes);

/**
 * struct word_meaning - What a word does to a chip
 * @address: The word's address
 * @reg: The front end's register there, or a negative number
 * @timing: The address is one of the timing generator's
 * @set: The settings that the word gives a value, by BIT_ULL()
 * @refused: The settings whose code in the word is not allowed
 * @wrong_bits: The bits outside any field that lack their fixed value
 */
struct word_meaning {
	u32 address;
	int reg;
	bool timing;
	u64 set;
	u64 refused;
	u32 wrong_bits;
};

/* Stores the word's values in @settings. Returns false if it is prohibited. */
bool word_read(const struct hd493xx_chip *chip, u32 word, struct hd493xx_settings *settings,
	       struct word_meaning *meaning);

/* Refits the chip to the input, reference and divider that a word has chosen, if it is new. */
bool word_follow(struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		 const struct word_meaning *meaning);

#define WORD_MAX_ORDERS	8

/**
 * struct word_order - One way to read the bytes, and its score
 * @wire: The way
 * @text: Its description
 * @first: The first word, read this way
 * @known: The count of good words for the front end
 * @prohibited: The count of prohibited words
 */
struct word_order {
	struct hd493xx_wire wire;
	char text[48];
	u32 first;
	u64 known;
	u64 prohibited;
};

/* It starts as { }. The chip's own order comes first. */
struct word_orders {
	struct word_order order[WORD_MAX_ORDERS];
	unsigned int count;
	u64 words;
};

void word_orders_init(struct word_orders *orders, const struct hd493xx_chip *chip);
void word_orders_try(struct word_orders *orders, const struct hd493xx_chip *chip,
		     const u8 *bytes);

/* Prints each order that makes sense where the chip's own does not. */
bool word_orders_report(const struct word_orders *orders);

#endif /* WORD_H */
