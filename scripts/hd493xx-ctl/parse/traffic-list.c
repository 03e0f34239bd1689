// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial traffic as people list it: words or bytes, alone or in a column of a table
 */

#include "parse/number.h"
#include "parse/traffic.h"

#define UNMARKED	"^([0-9]|[1-9][0-9]{2,})$"
#define THREE_LEVELS	"(^|[ \t,;])([01][ \t,;]+){2}[01]($|[ \t,;])"

/* Words are hexadecimal by habit and decimal in spreadsheets, so do not guess. */
static int parse(const char *text, unsigned int radix, s64 high, s64 *value,
		 struct hd493xx_error *err)
{
	size_t digits = number_bare_digits(text);

	if (radix == 10)
		return number_integer(text, 0, high, value, err);
	if (!radix && digits && strspn(text, "0123456789") == digits &&
	    (*text != '0' || digits == 1))
		return hd493xx_refuse(err, "\"%.40s\" is ambiguous: write 0x, or give --radix",
				      text);

	return number_hex(text, high, value, err);
}

/* The digits of a hexadecimal number, without its 0x, H' or h. */
static size_t count_digits(const char *text)
{
	size_t length = strlen(text);

	if (!number_is_marked_hex(text))
		return number_bare_digits(text);

	return length - (strchr("hH", text[length - 1]) ? 1 : 2);
}

int traffic_add_number(struct traffic *traffic, const char *text, unsigned int radix,
		       struct hd493xx_error *err)
{
	size_t digits = radix == 10 && number_bare_digits(text) ? 2 : count_digits(text);
	unsigned int count;
	s64 value;
	int ret;

	/* An analyser that is set to 16 bits prints four digits. */
	count = digits == 4 || digits == 6 ? digits / 2 : 1;

	ret = parse(text, radix, BIT(8 * count) - 1, &value, err);
	while (!ret && count--)
		traffic_add_byte(traffic, value >> 8 * count);

	return ret;
}

static int add_word(struct traffic *traffic, const char *text, struct hd493xx_error *err)
{
	const struct hd493xx_wire *wire = traffic->wire;
	u8 bytes[HD493XX_MAX_WORD_BYTES];
	s64 word;
	int ret;

	ret = parse(text, traffic->radix, BIT(8 * wire->len) - 1, &word, err);
	if (ret)
		return ret;

	if (number_is_marked_hex(text) && count_digits(text) <= 2)
		return hd493xx_refuse(err,
				      "\"%s\" is ambiguous: give --bytes, or write the word as 0x%0*x",
				      text, 2 * wire->len, (u32)word);

	traffic_end_transfer(traffic);
	traffic->transfer.as_word = true;
	hd493xx_to_wire(wire, word, bytes);
	for (unsigned int i = 0; i < wire->len; i++)
		traffic_add_byte(traffic, bytes[i]);

	return 0;
}

int traffic_read_numbers(struct traffic *traffic, char *numbers, const char *separators,
			 struct hd493xx_error *err)
{
	char *number;
	int ret = 0;

	while (!ret && (number = strsep(&numbers, separators))) {
		/* Two bare digits are how everything prints a byte. */
		if (!traffic->radix && number_bare_digits(number) == 2)
			ret = traffic_add_number(traffic, number, 16, err);
		else if (*number && traffic->bytes)
			ret = traffic_add_number(traffic, number, traffic->radix, err);
		else if (*number)
			ret = add_word(traffic, number, err);
	}

	return ret;
}

/* With --radix, each cell of a table of samples or of steps would pass for a word. */
static int refuse_table(const struct traffic *traffic)
{
	return text_fail(traffic->text,
			 "this is a table: give --signals if it has the pins' levels, or else title its column Word or Bytes");
}

static int read_line(struct traffic *traffic, void *state, char *line)
{
	const char *separators = TRAFFIC_SEPARATORS;
	int column = *(int *)state;
	struct hd493xx_error err;
	struct row row;

	if (column >= 0) {
		if (text_split(traffic->text, line, &row))
			return -1;
		line = row_cell(&row, column);
		separators = " ";
	} else if (!traffic->bytes && text_find(line, THREE_LEVELS)) {
		return refuse_table(traffic);
	} else if (*line == '"' && !strcmp(line + 1 + strspn(line + 1, "0123456789,"), "\"")) {
		/* A spreadsheet quotes a lone number that has a comma in it, as "4,128". */
		separators = "\"";
	}

	if (!*line)
		return text_fail(traffic->text, "column %d is empty", column + 1);
	if (traffic_read_numbers(traffic, line, separators, &err))
		return text_fail(traffic->text, "%s", err.text);

	return 0;
}

int traffic_read_list(struct traffic *traffic, struct row *row)
{
	int column = -1;

	if (row->separator != ' ') {
		bool bytes = row_find(row, 0, "^words?$") < 0;

		if (traffic_find_column(traffic, row, bytes ? "^bytes?$" : "^words?$", &column))
			return -1;
		if (column < 0 && row_find(row, 0, "^MISO$|SPI: MISO ") >= 0)
			return text_fail(traffic->text,
					 "the table has MISO alone: decode SDATA as MOSI");
		traffic->bytes |= bytes && column >= 0;
	}

	/* "first SPI word: e0 00" is mostly words too, but skipping it hides traffic. */
	if (column >= 0) {
		traffic->text->separator = row->separator;
		traffic->text->labelled = column > 0;
	} else if (row->title && (number_bare_digits(row_cell(row, row->count - 1)) != 2 ||
				  number_bare_digits(row_cell(row, row->count - 2)) != 2)) {
		text_pass_heading(traffic->text, row);
		traffic->title_cells = row->separator == ' ' ? 0 : row->count;
		return 0;
	} else if (row->count > 1 && row->count == traffic->title_cells &&
		   row_find(row, 0, UNMARKED) >= 0) {
		return refuse_table(traffic);
	}

	return traffic_begin(traffic, "a list", TRAFFIC_LIST) ?:
	       traffic_each_line(traffic, read_line, &column, column < 0);
}
