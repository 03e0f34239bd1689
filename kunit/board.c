// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx tests: from a table's board to a chip and its words
 */

#include <linux/module.h>
#include <linux/seq_buf.h>

#include "board.h"

static struct hd493xx_board hd493xx_test_expand(const struct hd493xx_test_board *row)
{
	struct hd493xx_board board = {
		.clock_hz = row->clock_hz,
		.vdd_uv = row->vdd_uv,
		.bus_width = row->bus_width,
		.data_shift = row->data_shift,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(row->props); i++) {
		const struct hd493xx_test_prop *entry = &row->props[i];

		if (entry->prop || entry->value) {
			board.given |= BIT(entry->prop);
			board.prop[entry->prop] = entry->value;
		}
	}

	return board;
}

void hd493xx_test_describe(const struct hd493xx_test_board *row, char *desc)
{
	struct hd493xx_board board = hd493xx_test_expand(row);
	struct seq_buf text;
	unsigned int i;

	seq_buf_init(&text, desc, KUNIT_PARAM_DESC_SIZE);
	seq_buf_printf(&text, "%s at %lu Hz", row->part, board.clock_hz);

	for (i = 0; i < HD493XX_NUM_PROPS; i++)
		if (board.given & BIT(i))
			seq_buf_printf(&text, " %s=%u", hd493xx_prop_info[i].name,
				       board.prop[i]);

	if (board.vdd_uv)
		seq_buf_printf(&text, " on %u uV", board.vdd_uv);
	if (board.bus_width || board.data_shift)
		seq_buf_printf(&text, " with %u lines from D%u", board.bus_width,
			       board.data_shift);

	seq_buf_str(&text);
}

int hd493xx_test_fit(struct kunit *test, const struct hd493xx_test_board *board,
		     struct hd493xx_chip *chip, struct hd493xx_error *err)
{
	const struct hd493xx_part *part = hd493xx_find_part(board->part);
	struct hd493xx_board expanded = hd493xx_test_expand(board);

	KUNIT_ASSERT_NOT_NULL(test, part);

	return hd493xx_chip_init(chip, part, &expanded, err);
}

/* Ends the test if the board is refused. */
const struct hd493xx_chip *hd493xx_test_chip(struct kunit *test,
					     const struct hd493xx_test_board *board)
{
	struct hd493xx_chip *chip = kunit_kzalloc(test, sizeof(*chip), GFP_KERNEL);
	struct hd493xx_error err = { };
	int ret;

	KUNIT_ASSERT_NOT_NULL(test, chip);
	ret = hd493xx_test_fit(test, board, chip, &err);
	KUNIT_ASSERT_EQ_MSG(test, ret, 0, "%s", err.text);

	return chip;
}

struct hd493xx_image hd493xx_test_defaults(const struct hd493xx_chip *chip)
{
	struct hd493xx_settings settings;
	struct hd493xx_image image;

	hd493xx_default_settings(chip, &settings);
	hd493xx_encode(chip, &settings, &image);

	return image;
}

/* Puts a word in the place of the one that has its address. */
void hd493xx_test_replace(struct kunit *test, const struct hd493xx_chip *chip,
			  struct hd493xx_image *image, u32 word)
{
	int reg = hd493xx_find_reg(chip, word);

	KUNIT_ASSERT_GE_MSG(test, reg, 0, "0x%04x has no register", word);
	image->words[reg] = word;
}

/* Returns true if the images are equal. */
bool hd493xx_test_expect_image(struct kunit *test,
			       const struct hd493xx_image *got,
			       const struct hd493xx_image *want,
			       const char *what)
{
	unsigned int reg;

	for (reg = 0; reg < HD493XX_MAX_REGS; reg++)
		KUNIT_EXPECT_EQ_MSG(test, got->words[reg], want->words[reg],
				    "%s", what);

	return !memcmp(got, want, sizeof(*got));
}

#ifdef HD493XX_COMPAT
/* MODULE_IMPORT_NS() wants quotes from Linux 6.13 on, and none before. */
MODULE_INFO(import_ns, "EXPORTED_FOR_KUNIT_TESTING");
#else
MODULE_IMPORT_NS("EXPORTED_FOR_KUNIT_TESTING");
#endif
MODULE_DESCRIPTION("KUnit tests for the Renesas HD493xx driver");
MODULE_LICENSE("GPL");
