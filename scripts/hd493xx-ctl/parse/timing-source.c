// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the lines of a timing generator table to its rows, which may be those of a C array
 */

#include <ctype.h>
#include <fnmatch.h>

#include "parse/timing-columns.h"

#define LIST_BYTES	256

#define IF_TRUE		"^[ \t]*#[ \t]*if[ \t]+1[ \t]*(/\\*[^/]*/[ \t]*)?(//|$)"

/* Lists of columns, as comments give them, that are not the usual two, or the usual three. */
#define NEXT		"( ?byte)?( *\\([^()]*\\))?[ \t]*[,;|\t][ \t]*"
#define ADDRESS_FIRST	"(reg|register|addr|address)" NEXT "(val|value|data|mask)"
#define DATA_FIRST	"(^|[^a-z])(val|value|data)(" NEXT "reg(ister)?|(" NEXT "| +)addr(ess)?)" \
			"( *\\(.*\\))?[^a-z0-9]*($|,)"
#define NOT_LOW_HIGH	"(^|[^a-z]|data|val)(hi|high|msb|upper|h)(" NEXT "|( byte)? +)" \
			"((val|value|data)[ _]?)?" \
			"(l|lo|low|lower|lsb|reg|addr|address)( ?byte)?[^a-z0-9]*($|[,(])|" \
			ADDRESS_FIRST NEXT "(val|mask|delay|wait|sleep|[mu]s|flag|len|size)"

struct source {
	struct timing_columns *columns;
	struct text *text;
	unsigned int comment;		/* the line on which an open block comment began */
	unsigned int conditions;	/* the open ones that are known to be true */
	char guard[64];			/* what #ifndef has named, until its #define */
	unsigned int depth;
	bool in_struct, nested, ended, after_comma;
	bool open_cell;			/* a line has ended after a cell, with no comma */
	char continued;			/* the # or / of what a backslash carries on */
	bool cut;			/* this line's comment has what may be cells */
	bool regmap;			/* the rows are the kernel's struct reg_sequence */
	/* Cells and their designators, each with a line feed after it, and the first row's. */
	char cells[LIST_BYTES], names[LIST_BYTES], first_names[LIST_BYTES];
};

/* A slash and a star in a remark may be part of a path. */
static bool opens_comment(const struct source *s, const char *c)
{
	const struct timing_title *title = &s->columns->title;
	bool remarks = s->text->separator && title->cells > title->last;

	return !strncmp(c, "/*", 2) &&
	       (s->depth || c == s->text->line + strspn(s->text->line, " \t") ||
		strstr(c + 2, "*/") || (!remarks && strchr(" \t,;{}/", c[-1])));
}

static void blank_block_comments(struct source *s, char *c)
{
	bool quoted = false;

	for (; *c; c++) {
		if (s->comment ? !strncmp(c, "*/", 2) : !quoted && opens_comment(s, c)) {
			s->comment = s->comment ? 0 : s->text->number;
			memset(c++, ' ', 2);
		} else if (s->comment) {
			*c = ' ';
		} else if (!quoted && ((*c == '#' && !islower((u8)c[1])) || !strncmp(c, "//", 2))) {
			break;
		}
		quoted ^= *c == '"';
	}
}

/* A directive passes for a comment. So does "# if 0", but its "# endif" gives it away. */
static int check_directive(struct source *s, const char *line)
{
	char word[16] = "", argument[64] = "";
	bool found, bad = false;

	found = sscanf(line, " # %15[A-Za-z] %63s", word, argument) > 0;
	if (!strcmp(word, "define") && !strcmp(argument, s->guard)) {
		*s->guard = '\0';
	} else if (!strcmp(word, "ifndef") && !*s->guard && !s->columns->count && !s->depth) {
		memcpy(s->guard, argument, sizeof(argument));
		s->conditions++;
	} else if (!strcmp(word, "if") && text_find(line, IF_TRUE)) {
		s->conditions++;
	} else if (!strcasecmp(word, "endif")) {
		bad = !s->conditions--;
	} else if (found && (isalpha((u8)strchr(line, '#')[1]) || s->conditions)) {
		bad = !strcasecmp(word, "if") || !fnmatch("if*def", word, FNM_CASEFOLD) ||
		      !strcmp(word, "else") || !strncmp(word, "elif", 4) ||
		      (!strcmp(word, "include") && (s->depth || s->columns->count));
	}

	return bad ? text_fail(s->text, "#%s decides which rows count: leave only those", word) : 0;
}

/* A backslash at the end of a #define or of a // comment draws the next line into it. */
static char find_continued(const char *line)
{
	if (fnmatch("*\\\\", line, 0))
		return '\0';

	return text_find(line, "^[ \t]*#[ \t]*define") ? '#' : strstr(line, "//") ? '/' : '\0';
}

static int take_list(struct source *s, char *list, bool title)
{
	struct row row = { .separator = ',', .title = title };

	while (list)
		row.field[row.count++] = strsep(&list, "\n");

	return timing_columns_take(s->columns, &row);
}

/* A struct's members, and the designators of the first row, are the title. */
static int end_row(struct source *s)
{
	bool title = s->in_struct && !s->columns->count;
	char regmap[] = "reg\nval\ndelay";
	int ret = 0;

	s->in_struct = false;
	if (!*s->cells)
		return 0;

	if (!s->columns->count) {
		memcpy(s->first_names, s->names, LIST_BYTES);
		if (*s->names || (s->regmap && !title && !s->columns->title.last))
			ret = take_list(s, *s->names ? s->names : regmap, true);
	} else if (strcmp(s->names, s->first_names)) {
		ret = text_fail(s->text, "the row does not name the members as the first does");
	}
	ret = ret ?: take_list(s, s->cells, title);
	*s->names = '\0';
	*s->cells = '\0';

	return ret;
}

/* Takes the text up to a mark of C's, and that mark. */
static int take_piece(struct source *s, char *piece, char mark)
{
	char *list = mark == '=' ? s->names : s->cells;
	size_t length = strlen(list);
	/* Braces after a row's address only group its data bytes. */
	bool groups = s->depth == 3 ? mark != '{' : s->depth == 2 && mark == '{' && length;

	if (!s->depth && s->columns->count && (*piece || (mark == '{' && s->ended)))
		return text_fail(s->text, "a table is one array, with nothing after it");
	if ((s->depth && mark == '=' && *piece != '.') || (s->depth > 1 && mark == '{' && !groups))
		return text_fail(s->text, "a row is { address, data }, with or without .name =");
	if (s->depth > 1 && s->open_cell && *piece)
		return text_fail(s->text, "a cell goes on from the last line, or lacks its comma");

	if (s->depth && (*piece || (mark == ',' && s->after_comma)) &&
	    snprintf(list + length, LIST_BYTES - length, "%s\n",
		     isdigit((u8)*piece) ? text_trim(piece, "uUlL") : piece) >= LIST_BYTES - length)
		return text_fail(s->text, "the row is over the limit of %u bytes", LIST_BYTES);

	s->after_comma = mark == ',' || (s->after_comma && !mark && !*piece);
	s->open_cell = !mark && (*piece || s->open_cell);
	s->in_struct |= mark == ';' && s->depth && !isdigit((u8)*piece);
	s->nested |= mark == '{' && s->depth;
	s->ended |= s->columns->count && !s->depth && (mark == ';' || s->nested);

	/* An array with no inner braces has a row on each line. */
	if ((mark == '{' || mark == '}' || (!mark && s->depth == 1 && !s->in_struct)) &&
	    !groups && end_row(s))
		return -1;
	s->depth += mark == '{' ? 1 : -(mark == '}' && s->depth);

	return 0;
}

/* Below a title a remark may say anything, and "{ 1 2 }" is a plain row. */
static bool is_c(const char *line, bool titled)
{
	if (text_find(line, "^\t*([0-9]|\\{[^,0-9]*[0-9][^,]*}[^,]*$)"))
		return false;

	return text_find(line, titled ? "^\t*[{}]" :
			 "^\t*([{}]|(static|const|struct|typedef) |.*(\\[.*].*=|=.*\\{))");
}

static int read_line(struct source *s, char *line)
{
	const struct timing_title *title = &s->columns->title;
	bool titled = title->cells && title->separator != ' ';
	bool c = s->depth || is_c(line, s->text->separator);
	char *end, *width, mark = ',';
	struct row row;
	int ret;

	if (*s->guard)
		return text_fail(s->text, "#ifndef %s decides which rows count", s->guard);

	if (s->continued == '#' || (s->continued && c))
		return text_fail(s->text, "a backslash joins this line to the %s above it",
				 s->continued == '#' ? "#define" : "comment");

	if (c) {
		for (ret = 0; mark && !ret; line = end + 1) {
			end = text_find(line, "^[ \t]*\"([^\"\\]|\\\\.)*\"") ?: line;
			end += strcspn(end, "{},:;=");
			width = isalpha((u8)line[strspn(line, " \t")]) ?
				text_find(end, "^: *[0-9]+ *;") : NULL;
			mark = width ? ';' : *end == ':' ? ',' : *end;
			*end = '\0';
			end = width ? width - 1 : end;
			ret = take_piece(s, text_trim(line, " \t\""), mark);
		}
		s->text->titles += !s->depth && !s->columns->count;
		return ret;
	}

	/* Lists come as "0x10 = 0x1234" too. */
	while ((end = strpbrk(line, "=:{}")))
		*end = ' ';
	if (text_split(s->text, line, &row))
		return -1;
	if (titled && s->cut && row.count < title->margin + title->last)
		return text_fail(s->text, "a comment cuts the row short: put its cell in quotes");

	/* Under a title, a record's name and remarks can outnumber its numbers. */
	for (unsigned int i = 0; titled && i < row.count; i++)
		if (strpbrk(row.field[i], "0123456789") ||
		    (*row.field[i] && text_resembles_number(row.field[i])))
			row.title = false;

	ret = timing_columns_take(s->columns, &row);
	s->text->titles += row.title;
	if (title->cells && title->separator != ' ')
		s->text->separator = title->separator;

	return ret;
}

int timing_source_read(struct timing_columns *columns)
{
	struct source s = { .columns = columns, .text = columns->text };
	struct text *text = columns->text;
	char continued;
	bool hex;
	int ret;

	while ((ret = text_read_line(text)) > 0) {
		if (!strncmp(text->line, HD493XX_TABLE_MAGIC "\x01", HD493XX_TABLE_HEADER_BYTES))
			return text_fail(text, "this is a firmware file already: see --dump");

		if (!columns->count && text_find(text->line, DATA_FIRST) &&
		    !text_find(text->line, ADDRESS_FIRST))
			columns->data_first = text->number;
		if (!columns->count && text_find(text->line, NOT_LOW_HIGH))
			columns->not_low_high = text->number;

		blank_block_comments(&s, text->line);
		s.cut = strpbrk(strchr(text->line, '#') ?: strstr(text->line, "//") ?: "", ",;\t");
		continued = find_continued(text->line);
		hex = !columns->count && text_find(text->line, TIMING_SAYS_HEX) &&
		      !text_find(text->line, TIMING_SAYS_DECIMAL);
		ret = check_directive(&s, text->line) ?: text_strip(text);
		columns->hex_in_comment |= hex && !ret;
		s.regmap |= ret > 0 && strstr(text->line, "struct reg_sequence ");
		if (ret < 0 || (ret && read_line(&s, text->line)))
			return -1;
		s.continued = continued;
	}

	if (!ret && s.comment)
		return text_fail(text, "the comment that starts on line %u has no end", s.comment);
	if (!ret && s.depth)
		return text_fail(text, "the file ends inside braces");
	if (!ret && columns->total) {
		text->number = columns->total;
		return text_fail(text,
				 "this looks like a row of totals: delete it, or if it is a write, give its address in hexadecimal with 0x");
	}

	return ret;
}
