// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the rows of a timing generator table to its records
 *
 * A misread table drives a CCD wrongly, so a row that can be read in two ways
 * is refused.
 */

#include <ctype.h>

#include "parse/number.h"
#include "parse/timing-columns.h"

static const char * const part_names[] = { "address", "low byte", "high byte", "data" };
static const u16 part_max[] = { HD493XX_TABLE_MAX_ADDRESS, 0xff, 0xff, 0xffff };

/* The words in the title of each part. The first match counts. */
static const struct {
	const char *pattern;
	unsigned int part;
} titles[] = {
	{ TIMING_WORD("add?r[a-z]*"), TIMING_ADDRESS },
	{ TIMING_WORD("low|lower|lsb"), TIMING_LOW },
	{ TIMING_WORD("high|higher|upper|msb"), TIMING_HIGH },
	{ TIMING_WORD("lo"), TIMING_LOW }, { TIMING_WORD("hi"), TIMING_HIGH },
	{ TIMING_WORD("data[a-z]*"), TIMING_DATA },
	{ "\\<val(ue|eur|ore?)?s?\\>", TIMING_DATA },
	{ TIMING_WORD("dat|daten|dato|dati|datum"), TIMING_DATA },
	{ TIMING_WORD("reg|regist[a-z]*"), TIMING_ADDRESS }, { TIMING_WORD("add"), TIMING_ADDRESS },
};

/* What else a title can say of its column: these bits, for the words below. */
enum {
	HEX = 1, OTHER_RADIX = 2, BITS = 4, VALUE = 8, DEFAULT = 16, REMARK = 32, FIELD = 64,
	WIDTH = 128, DECIMAL = 256,
};

static const char * const sayings[] = {
	TIMING_SAYS_HEX "|[[(]h[])]|\\<(0x|h'|base +16)|16\u9032",
	TIMING_WORD("binary|octal|base +2|bcd")
		"|\\<(bin|oct)[])]|[$]|[[(](b|16)[])]|(^|[ /'])h$",
	TIMING_WORD("bit|mask"),
	TIMING_WORD("data|value|set|setting|new|config[a-z]*|writ(e|ten)|werte?"),
	TIMING_WORD("def|default|reset|init(ial)?|old|prev(ious)?|orig(inal)?"),
	"\\<(remark|note|comment|desc|name)",
	TIMING_WORD("field|offset|shift|pos(ition)?|start|range"),
	TIMING_WORD("width|size|len(gth)?"),
	TIMING_SAYS_DECIMAL,
};

/* "RegAddr", "reg_addr" and "Data1" are two words each. */
static bool title_has(const char *title, const char *pattern)
{
	char words[2 * TEXT_MAX_LINE_BYTES + 1], *end = words;

	for (const u8 *c = (const u8 *)title; *c; c++) {
		*end++ = *c == '_' ? ' ' : *c;
		if ((islower(*c) && isupper(c[1])) || (isalpha(*c) && isdigit(c[1])))
			*end++ = ' ';
	}
	*end = '\0';

	return text_find(words, pattern);
}

static bool is_part(const struct timing_title *title, unsigned int field)
{
	const unsigned int *column = title->column;

	return column[TIMING_ADDRESS] == field + 1 || column[TIMING_DATA] == field + 1 ||
	       column[TIMING_LOW] == field + 1 || column[TIMING_HIGH] == field + 1;
}

/* Under a title an empty cell keeps its place, unless tabs only line the columns up. */
static void drop_padding(const struct timing_title *title, struct row *row)
{
	bool loose = !title->cells || title->separator == ' ' ||
		     (row->separator == '\t' && row->count > title->margin + title->cells);
	unsigned int kept = 0, i;

	while (row->count && !*row->field[row->count - 1])
		row->count--;
	for (i = 0; i < row->count; i++)
		if (*row->field[i] || (loose ? kept && row->separator != '\t' :
					       kept || i >= title->margin))
			row->field[kept++] = row->field[i];

	row->count = kept;
}

/* Returns a part that two columns could be, or -1. */
static int find_parts(struct timing_title *title, const struct row *row)
{
	unsigned int i, field;
	int twice = -1;

	for (i = 0; i < ARRAY_SIZE(titles); i++) {
		unsigned int *column = &title->column[titles[i].part];

		for (field = *column ? row->count : 0; field < row->count; field++) {
			if (is_part(title, field) ||
			    !title_has(row->field[field], titles[i].pattern))
				continue;
			if (*column)
				twice = titles[i].part;
			*column = *column ?: field + 1;
		}
	}

	return twice;
}

static int read_title(struct timing_columns *columns, struct row *row)
{
	struct timing_title title = { .separator = row->separator };
	unsigned int *column = title.column, i, saying;
	bool sentence = row->separator == ' ', clear;
	int twice;

	while (title.margin < row->count && !*row->field[title.margin])
		title.margin++;
	drop_padding(&title, row);
	title.cells = row->count;
	twice = find_parts(&title, row);

	if (!column[TIMING_LOW] != !column[TIMING_HIGH]) {
		if (column[TIMING_ADDRESS] && !column[TIMING_DATA] && !sentence)
			return text_fail(columns->text, "the title has a column for only one byte");
		column[TIMING_LOW] = 0;
		column[TIMING_HIGH] = 0;
	}

	clear = column[TIMING_ADDRESS] && (column[TIMING_LOW] || column[TIMING_DATA]);
	if (clear && twice >= 0 && column[twice])
		return text_fail(columns->text,
				 "two columns could be the %s: rename one, or put # before the line if it is no title",
				 part_names[twice]);

	for (i = 0; i < row->count; i++) {
		for (saying = 0; saying < ARRAY_SIZE(sayings); saying++)
			title.says[i] |= title_has(row->field[i], sayings[saying]) << saying;
		title.any |= title.says[i];
		title.last = is_part(&title, i) ? i + 1 : title.last;
		columns->radix_in_heading |= title.says[i] & (sentence ? HEX : HEX | OTHER_RADIX) &&
					     (sentence || !clear);
	}

	if (clear)
		columns->text->labelled = !is_part(&title, 0);
	else
		text_pass_heading(columns->text, row);

	/* A row of units may follow the names. */
	if (clear)
		columns->title = title;
	else if (row->count > 1 && (title.last || !columns->unclear.cells))
		columns->unclear = title;

	return 0;
}

/* Whether a title that was not understood may stand for other columns than the usual. */
static bool may_differ(const struct timing_title *title, const struct row *row)
{
	unsigned int address = title->column[TIMING_ADDRESS], data = title->column[TIMING_DATA];

	if (title->separator != row->separator || title->cells < row->count ||
	    (row->separator == ' ' && (title->cells > row->count || !(address || data))))
		return false;

	/* Three columns could be the bytes in either order, or start with a row number. */
	return row->count == 3 || address > 1 || (data && data != 2);
}

static int fit_record(struct timing_columns *columns, const struct row *row)
{
	struct timing_title *title = &columns->title;
	unsigned int *column = title->column;
	struct text *text = columns->text;
	unsigned int listed = columns->data_first ?: row->count == 3 ? columns->not_low_high : 0;

	/* Such a title as "Table of register values" names no columns after all. */
	if (title->separator == ' ' && !columns->count && row->count < title->last &&
	    column[TIMING_ADDRESS] < title->last && column[TIMING_LOW] <= column[TIMING_HIGH]) {
		*title = (struct timing_title){ };
		text->labelled = false;
	}
	if (title->separator == ' ' && min(row->count, title->cells) > title->last &&
	    number_is_whole(row->field[title->last]))
		return text_fail(text,
				 "\"%.40s\" could be data or a remark: put # before a heading, or commas in a title",
				 row->field[title->last]);

	if (!title->last) {
		if (row->count != 2 && (row->count != 3 || !text_resembles_number(row->field[2])))
			return text_fail(text,
					 "the row is not \"address, data\" or \"address, low, high\": other columns need a title row, or a struct");
		if (may_differ(&columns->unclear, row))
			return text_fail(text,
					 "the title leaves the columns in doubt: name them Address and Data, or Low and High, or put # before it if it names none");
		if (listed)
			return text_fail(text,
					 "line %u lists other columns than the usual: name them in a title row, or in a struct",
					 listed);

		column[TIMING_ADDRESS] = 1;
		column[row->count == 2 ? TIMING_DATA : TIMING_LOW] = 2;
		column[TIMING_HIGH] = row->count == 3 ? 3 : 0;
		title->last = row->count;
	}

	/* Remarks may follow, if the title has a column for them. */
	if (row->count < title->last || (row->count > title->last && title->cells <= title->last))
		return text_fail(text, "the table has %u columns, and this row has %u",
				 title->last, row->count);

	return 0;
}

static int read_part(const struct timing_columns *columns, const struct row *row,
		     unsigned int part, s64 *value)
{
	unsigned int field = columns->title.column[part] - 1, says = columns->title.says[field];
	unsigned int address = columns->title.column[TIMING_ADDRESS] - 1;
	const char *name = part_names[part], *cell = row->field[field];
	struct hd493xx_error err;

	if (!*cell)
		return text_fail(columns->text, "the %s is missing", name);
	if (says & HEX ? number_hex(cell, part_max[part], value, &err) :
			 number_integer(cell, 0, part_max[part], value, &err))
		return text_fail(columns->text, "%s: %s", name, err.text);

	/* If the address is marked as hexadecimal, the data would be marked too. */
	if (*value > 9 && !(says & (HEX | DECIMAL)) && !number_is_marked_hex(cell) &&
	    (says & OTHER_RADIX || columns->radix_in_heading ||
	     (columns->hex_in_comment && !number_is_marked_hex(row->field[address]))))
		return text_fail(columns->text,
				 "%s: \"%.40s\" is ambiguous below words about a radix: if it is hex or dec, put that word in its column's title",
				 name, cell);

	return 0;
}

/* "7:4", whose colon may be a blank by now, "7..4", "D7-D4" or "HCNT[7:4]", but not "HCNT[3:0]". */
static bool names_bits(const struct timing_title *title, const char *cell, unsigned int says)
{
	const char *name = text_find(cell, "^[a-z][a-z0-9_]* ?\\[");
	const char *bits = name ?: cell + strspn(cell, "[Db");
	unsigned int high = 0, low = 0, end = 0;

	if (sscanf(bits, "%2u%*[ :D.-]%2u%n", &high, &low, &end) == 2 && high + low == 15 &&
	    high * low == 0)
		return false;
	if (says & BITS || (says & WIDTH && title->any & FIELD && atoi(bits) < 16))
		return isdigit((u8)*bits) && strcmp(bits, "16") && strcasecmp(bits, "0xffff");
	if (!end || bits[end + (bits[end] == ']')] || high > 15 || low >= high)
		return false;

	return name ? low : !(says & REMARK) && (strpbrk(bits, " :D") || strstr(bits, ".."));
}

/* A column that holds no part must not change what the row means. */
static int check_other(struct timing_columns *columns, const char *cell, unsigned int field,
		       unsigned int address, unsigned int data)
{
	const struct timing_title *title = &columns->title;
	bool beside = field >= title->column[TIMING_ADDRESS];
	unsigned int says = title->says[field];
	struct hd493xx_error err;
	s64 value = -1;

	if (names_bits(title, cell, says))
		return text_fail(columns->text,
				 "column %u names bits of a register: give all 16 in one row",
				 field + 1);
	if (says & FIELD && *cell && columns->written[address])
		return text_fail(columns->text,
				 "the address repeats, and column %u may name its fields: give all 16 bits in one row, or title that column Remark",
				 field + 1);

	if (says & HEX ? number_hex(cell, 0xffff, &value, &err) :
			 number_integer(cell, 0, 0xffff, &value, &err))
		value = says & VALUE && (isdigit((u8)*cell) || number_bare_digits(cell)) ?
			-1LL : data;
	if (value == data || says & (DEFAULT | REMARK | BITS) || !(beside || says & VALUE))
		return 0;

	if (says & VALUE || number_is_marked_hex(cell) ||
	    title->says[(title->column[TIMING_DATA] ?: title->last) - 1] & DEFAULT)
		return text_fail(columns->text,
				 "two columns could be the data: title the right one Data, and the other Remark (column %u has %.40s)",
				 field + 1, cell);
	if (!columns->warned)
		warning("%s:%u: column %u has numbers, which are taken for remarks",
			columns->text->name, columns->text->number, field + 1);
	columns->warned = true;

	return 0;
}

/*
 * A register may be named Sum, and a row may equal those above it by chance. A
 * spreadsheet gives its sums in decimal, and takes 0x10 for text that adds nothing.
 */
static int check_totals(struct timing_columns *columns, const struct row *row, const s64 *value)
{
	const char *address = row->field[columns->title.column[TIMING_ADDRESS] - 1];
	bool data_sums = true, has_data = false;

	for (unsigned int i = 0; i < TIMING_PARTS; i++) {
		data_sums &= i == TIMING_ADDRESS || value[i] == columns->sums[i];
		has_data |= i != TIMING_ADDRESS && value[i];
		columns->sums[i] += value[i];
	}

	if (columns->count > 1 && row_find(row, 0, "^(sub|grand )?(totals?|sum)$") >= 0 &&
	    (data_sums || (!has_data && !value[TIMING_ADDRESS])))
		return text_fail(columns->text,
				 "this looks like a row of totals: delete it, or rename it if it is a write");

	columns->total = 0;
	if (columns->count > 2 && data_sums && has_data && !number_is_marked_hex(address) &&
	    2 * value[TIMING_ADDRESS] == columns->sums[TIMING_ADDRESS])
		columns->total = columns->text->number;

	return 0;
}

int timing_columns_take(struct timing_columns *columns, struct row *row)
{
	const struct timing_title *title = &columns->title;
	u8 *record = columns->records + columns->count * HD493XX_TABLE_RECORD_BYTES;
	s64 value[TIMING_PARTS] = { };
	unsigned int i, data;

	if (row->title)
		return read_title(columns, row);

	drop_padding(title, row);
	if (!row->count)
		return 0;
	if (fit_record(columns, row))
		return -1;
	if (++columns->count > HD493XX_TABLE_MAX_RECORDS)
		return text_fail(columns->text, "there are more than the limit of %u records",
				 HD493XX_TABLE_MAX_RECORDS);

	for (i = 0; i < TIMING_PARTS; i++)
		if (title->column[i] && read_part(columns, row, i, &value[i]))
			return -1;

	data = title->column[TIMING_LOW] ? value[TIMING_HIGH] << 8 | value[TIMING_LOW] :
					   value[TIMING_DATA];
	if (title->column[TIMING_DATA] && data != value[TIMING_DATA])
		return text_fail(columns->text,
				 "the low and high bytes make 0x%04x, which is not the data", data);

	if (check_totals(columns, row, value))
		return -1;

	for (i = 0; i < min(row->count, title->cells); i++)
		if (!is_part(title, i) &&
		    check_other(columns, row->field[i], i, value[TIMING_ADDRESS], data))
			return -1;

	columns->written[value[TIMING_ADDRESS]] = true;
	record[0] = value[TIMING_ADDRESS];
	record[1] = data;
	record[2] = data >> 8;

	return 0;
}
