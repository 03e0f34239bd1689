// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the wire back to words, and from words back to settings
 *
 * Each step runs the driver's encoder until it gives the word, so there is no
 * second copy of any register map.
 */

#include "chip/word.h"

/* The bits that change what other fields mean, and the property behind each. */
static const struct mode {
	enum hd493xx_setting setting;
	enum hd493xx_prop prop;
	u32 value[2];
} modes[] = {
	{ HD493XX_ADC_INPUT, HD493XX_PROP_ADC_INPUT, { 0, 1 } },
	{ HD493XX_VRT_2V4, HD493XX_PROP_VRT, { 2000000, 2400000 } },
	{ HD493XX_DIVIDE_BY_3, HD493XX_PROP_CLOCK_DIVIDER, { 2, 3 } },
};

void word_print(const struct hd493xx_wire *wire, u32 word)
{
	u8 bytes[HD493XX_MAX_WORD_BYTES];

	hd493xx_to_wire(wire, word, bytes);

	printf("word=0x%0*x bytes=", 2 * wire->len, word);
	for (unsigned int i = 0; i < wire->len; i++)
		printf(i ? " %02x" : "%02x", bytes[i]);
}

u32 word_from_wire(const struct hd493xx_wire *wire, const u8 *bytes)
{
	u32 word = 0;

	for (unsigned int i = 0; i < wire->len; i++)
		word |= (u32)(wire->lsb_first ? bitrev8(bytes[i]) : bytes[i]) << wire->shift[i];

	return word;
}

/* Returns false if the chip lacks the mode, or the board rules it out. */
static bool fit_mode(const struct hd493xx_chip *chip, const struct mode *mode, bool on,
		     struct hd493xx_chip *fitted)
{
	struct hd493xx_board board = chip->board;
	struct hd493xx_error err;

	board.given |= BIT(mode->prop);
	board.prop[mode->prop] = mode->value[on];

	return hd493xx_has(chip, mode->setting) &&
	       !hd493xx_chip_init(fitted, chip->part, &board, &err);
}

static u32 field_bits(const struct hd493xx_chip *chip, unsigned int reg)
{
	u32 bits = 0;

	for (unsigned int setting = 0; setting < HD493XX_NUM_SETTINGS; setting++)
		if (chip->fields[setting].reg == reg)
			bits |= chip->fields[setting].mask;

	return bits;
}

/* A field that only another mode uses may hold anything. */
static u32 find_wrong_bits(const struct hd493xx_chip *chip, unsigned int reg, u32 word)
{
	u32 wrong = (word ^ chip->map->words[reg]) & ~field_bits(chip, reg);
	struct hd493xx_chip other;
	const struct mode *mode;

	for (mode = modes; wrong && mode < modes + ARRAY_SIZE(modes); mode++)
		if (fit_mode(chip, mode, !chip->fields[mode->setting].def, &other))
			wrong &= ~field_bits(&other, reg);

	return wrong;
}

static bool read_field(const struct hd493xx_field *field, u32 word, u16 *result)
{
	unsigned int code = (word & field->mask) >> __ffs(field->mask), val;

	/* Codes that count up tell where to start. */
	for (val = field->min + (field->codes ? 0 : code * field->step);
	     val <= field->max; val += field->step) {
		if (hd493xx_encode_field(field, word, val) == word) {
			*result = val;
			return true;
		}
	}

	return false;
}

bool word_read(const struct hd493xx_chip *chip, u32 word, struct hd493xx_settings *settings,
	       struct word_meaning *meaning)
{
	const struct hd493xx_map *map = chip->map;

	*meaning = (struct word_meaning){
		.address = (word & map->address_mask) >> __ffs(map->address_mask),
		.reg = hd493xx_find_reg(chip, word),
	};

	if (meaning->reg < 0) {
		meaning->timing = map->props & BIT(HD493XX_PROP_FIRMWARE) &&
				  meaning->address <= HD493XX_TABLE_MAX_ADDRESS;
		return meaning->timing;
	}

	for (unsigned int setting = 0; setting < HD493XX_NUM_SETTINGS; setting++) {
		const struct hd493xx_field *field = &chip->fields[setting];

		if (!field->mask || field->reg != meaning->reg)
			continue;

		if (read_field(field, word, &settings->val[setting]))
			meaning->set |= BIT_ULL(setting);
		else
			meaning->refused |= BIT_ULL(setting);
	}

	meaning->wrong_bits = find_wrong_bits(chip, meaning->reg, word);

	return !meaning->refused && !meaning->wrong_bits;
}

bool word_follow(struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		 const struct word_meaning *meaning)
{
	struct hd493xx_chip fitted;
	const struct mode *mode;
	bool changed = false;

	for (mode = modes; mode < modes + ARRAY_SIZE(modes); mode++) {
		bool on = settings->val[mode->setting];

		if (meaning->set & BIT_ULL(mode->setting) &&
		    on != chip->fields[mode->setting].def && fit_mode(chip, mode, on, &fitted)) {
			*chip = fitted;
			changed = true;
		}
	}

	return changed;
}
