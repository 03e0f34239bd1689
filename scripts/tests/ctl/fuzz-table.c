// SPDX-License-Identifier: GPL-2.0-only
/*
 * A table that is accepted, as firmware or as text, survives a trip through text.
 */

#include "fuzz.h"
#include "chip/timing-table.h"

static int read_text(struct timing_table *timing, const void *data, size_t size)
{
	DEFINE_TEXT(text);

	if (fuzz_text(&text, data, size))
		return -1;

	return timing_table_read_text(timing, &text);
}

int fuzz(const u8 *data, size_t size)
{
	static struct timing_table timing, again;
	struct hd493xx_error err;
	size_t length;
	FILE *file;
	char *dump;

	if (hd493xx_table_parse(&timing.table, data, size, &err) &&
	    read_text(&timing, data, size))
		return 0;
	if (!timing.table.count)
		return 0;

	file = open_memstream(&dump, &length);
	assert(file);
	timing_table_write_text(&timing, file);
	fclose(file);

	assert(!read_text(&again, dump, length) && again.table.count == timing.table.count);
	assert(!memcmp(again.table.records, timing.table.records,
		       timing.table.count * HD493XX_TABLE_RECORD_BYTES));
	free(dump);

	return 0;
}
