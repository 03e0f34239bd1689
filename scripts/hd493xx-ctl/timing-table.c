// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HD49351's timing generator table, as a firmware file and as text
 */

#include "number.h"
#include "timing-table.h"

/* A row has the address, and either the data or its two bytes. */
enum { ADDRESS, LOW, HIGH, DATA, NUM_PARTS };

static const struct {
	const char *name;
	u16 max;
} parts[NUM_PARTS] = {
	[ADDRESS] = { "address", HD493XX_TABLE_MAX_ADDRESS },
	[LOW] = { "low byte", 0xff },
	[HIGH] = { "high byte", 0xff },
	[DATA] = { "data", 0xffff },
};

/* What the titles of columns have in them. The first match counts. */
static const struct {
	const char *word;
	unsigned int part;
} titles[] = {
	{ "add", ADDRESS }, { "adr", ADDRESS },
	{ "low", LOW }, { "lsb", LOW }, { "high", HIGH }, { "msb", HIGH },
	{ "dat", DATA }, { "val", DATA },
	{ "lo", LOW }, { "hi", HIGH }, { "reg", ADDRESS },
};

/**
 * struct layout - The columns of a text table
 * @column: Each part's column from 1, or 0 if it has none
 * @hex: The part's title says that it is hexadecimal
 * @min_fields: The fewest fields in a row, or 0 while that is not known
 * @max_fields: The most
 */
struct layout {
	unsigned int column[NUM_PARTS];
	bool hex[NUM_PARTS];
	unsigned int min_fields;
	unsigned int max_fields;
};

int timing_table_load(struct timing_table *timing, const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	struct hd493xx_error err;
	int ret = 0;

	if (!file)
		return fail_errno("%s", path);

	timing->size = fread(timing->file, 1, sizeof(timing->file), file);
	if (ferror(file))
		ret = fail_errno("%s", path);
	else if (hd493xx_table_parse(&timing->table, timing->file, timing->size, &err))
		ret = fail("%s: %s", path, err.text);

	if (file != stdin)
		fclose(file);

	return ret;
}

/* Takes the columns from a title row, if it names enough of them. */
static int read_title(struct text *text, struct layout *result, const struct row *row)
{
	struct layout layout = { .max_fields = TEXT_MAX_FIELDS };
	bool taken[TEXT_MAX_FIELDS] = { };
	unsigned int i, field, named = 0;

	for (i = 0; i < ARRAY_SIZE(titles); i++) {
		unsigned int part = titles[i].part;

		for (field = 0; field < row->count && !layout.column[part]; field++) {
			if (taken[field] || !strcasestr(row->field[field], titles[i].word))
				continue;

			taken[field] = true;
			layout.column[part] = field + 1;
			layout.hex[part] = strcasestr(row->field[field], "hex");
		}
	}

	if (row->count == 2 && row->separator != ' ' && layout.column[ADDRESS] &&
	    (layout.column[LOW] || layout.column[HIGH]))
		return text_fail(text, "the title has a column for only one byte of the data");

	if (layout.column[LOW] && layout.column[HIGH]) {
		layout.column[DATA] = 0;
	} else {
		layout.column[LOW] = 0;
		layout.column[HIGH] = 0;
	}

	for (i = 0; i < NUM_PARTS; i++) {
		named += !!layout.column[i];
		layout.min_fields = max(layout.min_fields, layout.column[i]);
	}

	/* A column of remarks may follow, if the title has one. */
	if (layout.min_fields == row->count)
		layout.max_fields = row->count;
	if (layout.column[ADDRESS] && named > 1)
		*result = layout;

	return 0;
}

static int read_record(struct text *text, struct layout *layout, const struct row *row,
		       u8 *record)
{
	s64 value[NUM_PARTS] = { };
	struct hd493xx_error err;
	unsigned int part;

	if (!layout->min_fields && row->count == 2)
		*layout = (struct layout){ { [ADDRESS] = 1, [DATA] = 2 }, { }, 2, 2 };
	if (!layout->min_fields && row->count == 3)
		*layout = (struct layout){ { [ADDRESS] = 1, [LOW] = 2, [HIGH] = 3 }, { }, 3, 3 };

	if (!layout->min_fields)
		return text_fail(text,
				 "the row is not \"address, data\" or \"address, low, high\"");
	if (row->count < layout->min_fields || row->count > layout->max_fields)
		return text_fail(text, "the table has %u columns, and this row has %u",
				 layout->min_fields, row->count);

	for (part = 0; part < NUM_PARTS; part++) {
		const char *field;
		int ret;

		if (!layout->column[part])
			continue;

		field = row->field[layout->column[part] - 1];
		if (!*field)
			return text_fail(text, "the %s is missing", parts[part].name);

		if (layout->hex[part])
			ret = number_hex(field, parts[part].max, &value[part], &err);
		else
			ret = number_integer(field, 0, parts[part].max, &value[part], &err);
		if (ret)
			return text_fail(text, "%s: %s", parts[part].name, err.text);
	}

	record[0] = value[ADDRESS];
	record[1] = value[LOW] | (value[DATA] & 0xff);
	record[2] = value[HIGH] | value[DATA] >> 8;

	return 0;
}

int timing_table_read_text(struct timing_table *timing, struct text *text)
{
	struct layout layout = { };
	struct hd493xx_error err;
	unsigned int count = 0;
	struct row row;
	int ret;

	memcpy(timing->file, HD493XX_TABLE_MAGIC, HD493XX_TABLE_HEADER_BYTES - 1);
	timing->file[HD493XX_TABLE_HEADER_BYTES - 1] = HD493XX_TABLE_VERSION;
	timing->size = HD493XX_TABLE_HEADER_BYTES;

	while ((ret = text_next_line(text)) > 0) {
		char *mark;

		if (!strncmp(text->line, (char *)timing->file, HD493XX_TABLE_HEADER_BYTES))
			return text_fail(text, "this is a firmware file already: see --dump");

		/* Lists come as "0x10 = 0x1234", and from C arrays, too. */
		while ((mark = strpbrk(text->line, "=:{}")))
			*mark = ' ';

		if (text_split(text, &row))
			return -1;
		row_drop_padding(&row);

		if (row.title && read_title(text, &layout, &row))
			return -1;
		if (row.title || !row.count)
			continue;

		if (++count > HD493XX_TABLE_MAX_RECORDS)
			return text_fail(text, "there are more than the limit of %u records",
					 HD493XX_TABLE_MAX_RECORDS);
		if (read_record(text, &layout, &row, timing->file + timing->size))
			return -1;
		timing->size += HD493XX_TABLE_RECORD_BYTES;
	}

	if (ret)
		return ret;
	if (!count)
		return fail("%s: there are no records in it", text->name);
	if (hd493xx_table_parse(&timing->table, timing->file, timing->size, &err))
		return fail("%s: %s", text->name, err.text);

	return 0;
}

void timing_table_write_text(const struct timing_table *timing, FILE *file)
{
	unsigned int i;

	fputs("address,data\n", file);
	for (i = 0; i < timing->table.count; i++) {
		u32 word = hd493xx_table_word(&timing->table, i);

		fprintf(file, "0x%02x,0x%04x\n", word >> 16, word & 0xffff);
	}
}
