// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HD49351's timing generator table, as a firmware file and as text
 */

#include "parse/timing-columns.h"
#include "chip/timing-table.h"

int timing_table_load(struct timing_table *timing, const char *path)
{
	struct hd493xx_error err;
	DEFINE_TEXT(text);

	if (text_open(&text, path, TEXT_MAX_CAPTURE_BYTES))
		return -1;

	timing->size = fread(timing->file, 1, sizeof(timing->file), text.source);
	if (ferror(text.source))
		return fail_errno("%s", text.name);
	if (hd493xx_table_parse(&timing->table, timing->file, timing->size, &err))
		return fail("%s: %s", text.name, err.text);

	return 0;
}

int timing_table_read_text(struct timing_table *timing, struct text *text)
{
	struct timing_columns columns = {
		.text = text,
		.records = timing->file + HD493XX_TABLE_HEADER_BYTES,
	};
	struct hd493xx_error err;

	if (timing_source_read(&columns))
		return -1;
	if (!columns.count)
		return fail("%s: there are no records in it", text->name);

	memcpy(timing->file, HD493XX_TABLE_MAGIC, HD493XX_TABLE_HEADER_BYTES - 1);
	timing->file[HD493XX_TABLE_HEADER_BYTES - 1] = HD493XX_TABLE_VERSION;
	timing->size = HD493XX_TABLE_HEADER_BYTES + columns.count * HD493XX_TABLE_RECORD_BYTES;
	if (hd493xx_table_parse(&timing->table, timing->file, timing->size, &err))
		return fail("%s: %s", text->name, err.text);

	if (columns.count > 1 && !hd493xx_table_word(&timing->table, columns.count - 1))
		warning("%s: the last row writes 0 to address 0: delete it if it marks the end",
			text->name);

	return 0;
}

void timing_table_write_text(const struct timing_table *timing, FILE *file)
{
	fputs("address,data\n", file);
	for (unsigned int i = 0; i < timing->table.count; i++) {
		u32 word = hd493xx_table_word(&timing->table, i);

		fprintf(file, "0x%02x,0x%04x\n", word >> 16, word & 0xffff);
	}
}
