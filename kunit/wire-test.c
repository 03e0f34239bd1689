// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: a word's address, its bytes and their speed
 */

#include "board.h"

#define IN_ORDER(order)	{ "HD49351BP", 40000000, { PROP(WIRE_ORDER, order) } }

/* The bytes are for a controller that sends each of them MSB first. */
static const struct bytes_row {
	struct hd493xx_test_board board;
	u32 word;
	unsigned int len;
	u8 bytes[3];
} bytes_rows[] = {
	{ HD49334A_BOARD,	0x9003, 2, { 0xc0, 0x09 } },
	{ HD49340_BOARD,	0x1020, 2, { 0x04, 0x08 } },
	{ HD49343_BOARD,	0xe092, 2, { 0x49, 0x07 } },
	{ HD49351_CDS_BOARD,	0x8240, 2, { 0x02, 0x41 } },

	/* 0xf5, 0x1e and 0x19 read backwards as 0xaf, 0x78 and 0x98. */
	{ IN_ORDER(0),		0xf51e19, 3, { 0x78, 0x98, 0xaf } },
	{ IN_ORDER(1),		0xf51e19, 3, { 0xf5, 0x19, 0x1e } },
	{ IN_ORDER(2),		0xf51e19, 3, { 0xaf, 0x98, 0x78 } },
	{ IN_ORDER(3),		0xf51e19, 3, { 0x1e, 0x19, 0xf5 } },
	{ IN_ORDER(4),		0xf51e19, 3, { 0x98, 0x78, 0xaf } },
	{ IN_ORDER(5),		0xf51e19, 3, { 0xf5, 0x1e, 0x19 } },
	{ IN_ORDER(6),		0xf51e19, 3, { 0xaf, 0x78, 0x98 } },
	{ IN_ORDER(7),		0xf51e19, 3, { 0x19, 0x1e, 0xf5 } },
};

HD493XX_BOARD_PARAM(bytes);

static void bytes_of_a_word(struct kunit *test)
{
	const struct bytes_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	u8 bytes[HD493XX_MAX_WORD_BYTES] = { };

	hd493xx_to_wire(chip->wire, row->word, bytes);

	KUNIT_EXPECT_FALSE(test, hd493xx_lacks_wire_order(chip));
	KUNIT_EXPECT_EQ(test, chip->wire->len, row->len);
	KUNIT_EXPECT_MEMEQ(test, bytes, row->bytes, sizeof(bytes));
}

static void a_24_bit_word_needs_an_order(struct kunit *test)
{
	static const struct hd493xx_test_board board = { "HD49351BP", 40000000 };

	KUNIT_EXPECT_TRUE(test, hd493xx_lacks_wire_order(hd493xx_test_chip(test, &board)));
}

/* The addresses that may be written, in the order of the registers. */
static const struct address_row {
	struct hd493xx_test_board board;
	unsigned int shift;
	unsigned int highest;
	unsigned int count;
	u8 addresses[8];
} address_rows[] = {
	{ HD49340_BOARD,	0, 7, 4, { 0, 1, 2, 3 } },
	{ HD49343_BOARD,	0, 15, 8, { 0, 1, 2, 3, 4, 5, 6, 11 } },
	{ HD49351_BOARD,	16, 255, 8, { 0xf0, 0xf1, 0xf2, 0xf4, 0xf5, 0xf6, 0xf7, 0xf8 } },
	{ HD49351_CDS_BOARD,	0, 7, 3, { 0, 1, 2 } },
};

HD493XX_BOARD_PARAM(address);

static void only_known_addresses_have_a_register(struct kunit *test)
{
	const struct address_row *row = test->param_value;
	const struct hd493xx_chip *chip = hd493xx_test_chip(test, &row->board);
	u32 data = 0xffff & ~(row->highest << row->shift);
	unsigned int address;

	for (address = 0; address <= row->highest; address++) {
		const u8 *found = memchr(row->addresses, address, row->count);
		int reg = found ? found - row->addresses : -ENOENT;
		u32 word = address << row->shift;

		KUNIT_EXPECT_EQ(test, hd493xx_find_reg(chip, word), reg);
		KUNIT_EXPECT_EQ(test, hd493xx_find_reg(chip, word | data), reg);
	}
}

/* HD49351 figure 8, note 5: its clock must be more than twice SCK. */
static const struct speed_row {
	struct hd493xx_test_board board;
	u32 max_sck_hz;
} speed_rows[] = {
	{ { "HD49340F", 5500000 }, 5000000 },
	{ { "HD49343NP", 5500000 }, 5000000 },
	{ { "HD49351BP", 11000000 }, 5000000 },
	{ { "HD49351BP", 10000001, { FLAG(CDS_ONLY) } }, 5000000 },
	{ { "HD49351BP", 10000000, { FLAG(CDS_ONLY) } }, 4999999 },
	{ { "HD49351BP", 5500000, { FLAG(CDS_ONLY) } }, 2749999 },
};

HD493XX_BOARD_PARAM(speed);

static void fastest_serial_clock(struct kunit *test)
{
	const struct speed_row *row = test->param_value;

	KUNIT_EXPECT_EQ(test, hd493xx_test_chip(test, &row->board)->max_sck_hz,
			row->max_sck_hz);
}

static struct kunit_case hd493xx_wire_cases[] = {
	KUNIT_CASE_PARAM(bytes_of_a_word, bytes_gen_params),
	KUNIT_CASE(a_24_bit_word_needs_an_order),
	KUNIT_CASE_PARAM(only_known_addresses_have_a_register, address_gen_params),
	KUNIT_CASE_PARAM(fastest_serial_clock, speed_gen_params),
	{ }
};

static struct kunit_suite hd493xx_wire_suite = {
	.name = "hd493xx-wire",
	.test_cases = hd493xx_wire_cases,
};

kunit_test_suite(hd493xx_wire_suite);
