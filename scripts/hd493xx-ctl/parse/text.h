/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The one reader of text files, as editors and spreadsheets save them
 */

#ifndef TEXT_H
#define TEXT_H

#include <iconv.h>

#include "util/ctl.h"

/* For files that people write, and for those that instruments do. */
#define TEXT_MAX_LINE_BYTES		4096
#define TEXT_MAX_FILE_BYTES		(4ULL << 20)
#define TEXT_MAX_CAPTURE_LINE_BYTES	65536
#define TEXT_MAX_CAPTURE_BYTES		(16384ULL << 20)
#define TEXT_MAX_FIELDS			1024

/* A heading or two, and the names of the columns. More is another kind of file. */
#define TEXT_MAX_TITLES			4

/* A file being read. It must not move until it is closed. */
struct text {
	const char *name;
	char *line;		/* the one last read */
	unsigned int number;	/* that line's, from 1 */
	unsigned int rows;	/* the lines so far that were not blank or comments */
	unsigned int titles;	/* how many of those, all at the start, were titles */
	char separator;		/* a title row's, which wins over any other in a remark */
	bool labelled;		/* by that title, a row may start with any text */
	bool capture;		/* lines may be long, and names may have a # */

	/* The reader's own. */
	FILE *file, *source;
	iconv_t utf16;
	char units[256];
	size_t num_units;
	u64 bytes, max_bytes;
	bool after_cr;
	char *end;		/* of the line, once its comment is gone */
	char buffer[TEXT_MAX_CAPTURE_LINE_BYTES + 1];
};

/* A struct text that is closed at the end of its scope. */
#define DEFINE_TEXT(name)	struct text name __cleanup(text_close) = { }

/* "-" is standard input. */
int text_open(struct text *text, const char *path, u64 max_bytes);
/* Takes over an open file, such as one from fmemopen(). */
int text_open_file(struct text *text, FILE *file, const char *name, u64 max_bytes);
void text_close(struct text *text);

/* Reads a line as it stands. Returns 1, or 0 at the end of the file. */
int text_read_line(struct text *text);
/* Takes that line's comment and outer blanks away. Returns 1 if any text is left. */
int text_strip(struct text *text);
/* Does both, up to a line that is not empty. Returns 1, or 0 at the end of the file. */
int text_next_line(struct text *text);

struct row {
	unsigned int count;
	char *field[TEXT_MAX_FIELDS];
	char separator;
	bool title;		/* only titles precede it, and it is made of words */
};

/* Splits a line in place, at its semicolons, tabs, commas or else blanks, and unquotes it. */
int text_split(const struct text *text, char *line, struct row *row);

/* Blanks, quotes and empty cells. */
#define TEXT_AROUND_PAIR	" \t\";,"

/* Splits a line in place, at its =, tab, semicolon, colon or comma. Returns false for a blank. */
bool text_split_pair(char *line, char **name, char **value);

/* Warns if a row that is passed over as a heading may be data, as "write(0x10, 5);" may. */
void text_pass_heading(const struct text *text, const struct row *row);

/* Returns the first cell from @first on that matches, as for text_find(), or -1. */
int row_find(const struct row *row, unsigned int first, const char *pattern);

/* Spreadsheets drop the empty cells at the end of a row, so any column will do, even -1. */
static inline char *row_cell(const struct row *row, int column)
{
	return column >= 0 && column < row->count ? row->field[column] : "";
}

/* Returns the end of a literal regular expression's first match, in any letter case, or NULL. */
char *text_find(const char *text, const char *pattern);

/* Cuts the characters of @outer from both ends. */
char *text_trim(char *start, const char *outer);

/* Compares as users expect: letter case, blanks, _ and - aside. */
bool names_match(const char *a, const char *b);

/* Generous, so that a mistyped number is refused, and not taken for a title. */
bool text_resembles_number(const char *field);

/* Print "file:line: cause", and return -1. */
__printf(2, 3) int text_fail(const struct text *text, const char *fmt, ...);

#endif /* TEXT_H */
