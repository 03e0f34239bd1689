// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever the bytes, lines are short and have no comment.
 */

#include "fuzz.h"

int fuzz(const u8 *data, size_t size)
{
	DEFINE_TEXT(text);
	struct row row;

	if (fuzz_text(&text, data, size))
		return 0;

	while (text_next_line(&text) > 0) {
		assert(*text.line && strlen(text.line) <= TEXT_MAX_LINE_BYTES);
		assert(!strpbrk(text.line, "\r\n"));
		/* A row that only titles precede may have number signs. */
		assert(!strchr(text.line, '#') || text.rows == text.titles + 1);
		if (!text_split(&text, text.line, &row))
			assert(row.count && row.count <= TEXT_MAX_FIELDS);
	}

	return 0;
}
