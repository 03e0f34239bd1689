// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the lines of a text file to their fields
 */

#include <ctype.h>

#include "parse/number.h"
#include "parse/text.h"

/* A number; one with a word processor's marks or full-width digits; or what stands for none. */
#define LIKE_A_NUMBER	"^([0-9]|[0-9a-f]*h?$|(.[x']|[-+$])[0-9a-f])|" \
			"^(h?[^ -~]+[0-9]|h[^ -~]+[0-9a-f]+$|\xef\xbc[\x90-\x99])|" \
			"^(n/?a|nan|inf|null|tbd|\\?)$"

char *text_trim(char *start, const char *outer)
{
	char *end;

	start += strspn(start, outer);
	for (end = start + strlen(start); end > start && strchr(outer, end[-1]);)
		*--end = '\0';

	return start;
}

bool names_match(const char *a, const char *b)
{
	while (*a && tolower((u8)*a) == tolower((u8)*b)) {
		a += 1 + strspn(a + 1, " _-");
		b += 1 + strspn(b + 1, " _-");
	}

	return !*a && !*b;
}

int row_find(const struct row *row, unsigned int first, const char *pattern)
{
	while (first < row->count && !text_find(row->field[first], pattern))
		first++;

	return first < row->count ? first : -1;
}

/* Finds a character outside quotes, or else the line's end, where one may be @open. */
static char *find_unquoted(char *line, char wanted, bool *open)
{
	for (*open = false; *line && (*open || *line != wanted); line++)
		*open ^= *line == '"';

	return line;
}

/* The comma comes late, since it may be a decimal one. A tab beside one only aligns. */
static char find_separator(char *line, char known)
{
	bool open;
	char *tab;

	if (known && *find_unquoted(line, known, &open))
		return known;
	if (*find_unquoted(line, ';', &open))
		return ';';

	tab = find_unquoted(line + strspn(line, " \t"), '\t', &open);
	while (*tab && tab[-1] == ' ')
		tab--;
	if (*tab && tab[-1] != ',' && tab[strspn(tab, " \t")] != ',')
		return '\t';

	return *find_unquoted(line, ',', &open) ?: ' ';
}

bool text_resembles_number(const char *field)
{
	return text_find(field, LIKE_A_NUMBER);
}

static bool is_made_of_words(const struct row *row)
{
	unsigned int words = 0, numbers = 0, i;

	for (i = 0; i < row->count; i++) {
		const char *field = row->field[i];

		if (!*field)
			continue;
		if ((!words && isdigit((u8)*field)) || number_is_marked_hex(field))
			return false;

		if (text_resembles_number(field))
			numbers++;
		else
			words++;
	}

	return words > numbers;
}

void text_pass_heading(const struct text *text, const struct row *row)
{
	if (row_find(row, 0, "0x[0-9a-f]|[0-9], *[0-9]+\\)") >= 0 ||
	    (isdigit((u8)*row_cell(row, row->count - 2)) &&
	     isdigit((u8)*row_cell(row, row->count - 1))))
		warning("%s:%u: the line has numbers, but is taken for a heading", text->name,
			text->number);
}

int text_split(const struct text *text, char *line, struct row *row)
{
	bool last = false, open;

	row->separator = find_separator(line, text->separator);

	for (row->count = 0; !last; row->count++) {
		char *field = line + (*line == ' ' ? strspn(line, " ") : 0);
		char *end = find_unquoted(field, row->separator, &open);

		if (row->count == TEXT_MAX_FIELDS)
			return text_fail(text, "the row has more than the limit of %u fields",
					 TEXT_MAX_FIELDS);
		/* Its next line would pass for a row. */
		if (open && *field == '"')
			return text_fail(text, "a quoted cell goes on past the end of the line");

		last = !*end;
		*end = '\0';
		line = end + 1;

		/* A capture has billions of cells, and nothing to trim. */
		if (*field <= '"' || end[-1] <= '"')
			field = text_trim(field, " \t\"");
		row->field[row->count] = field;
	}

	row->title = text->rows == text->titles + 1 && text->titles < TEXT_MAX_TITLES &&
		     is_made_of_words(row);

	return 0;
}

bool text_split_pair(char *line, char **name, char **value)
{
	char *mark = strchr(line, '=') ?: strpbrk(line, "\t;:,");
	char *end = mark ?: strchrnul(line, ' ');

	*value = *end ? text_trim(end + 1, TEXT_AROUND_PAIR) : end;
	*end = '\0';
	*name = text_trim(line, TEXT_AROUND_PAIR);

	return mark;
}
