// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the bytes of a text file to its lines
 */

#include <ctype.h>
#include <regex.h>
#include <sys/stat.h>

#include "parse/text.h"

/* Such a cell would pass for a comment, and take its row with it. Other languages have others. */
#define SPREADSHEET_ERROR	"^#(N/A|NAME\\?|(DIV/0|NULL|NUM|REF|VALUE)!|" \
				"(NV|N/[BD]|##+|[^ \t,;]+[!?])\"?[,;\t][ \"]*[0-9][^ .]*([,;\t]|$))"

/* No blank follows the #, and cells do. */
#define LIKE_A_ROW		"^#[^ \t#](.*[,;\t] *[^,;\t ]|[^ ]* +[0-9])"

/* A setting or a record that is switched off, or a comment that is set off with a tab. */
#define NO_TITLE		"=|(^|[,;\t])[ \"]*([0-9]|h')|^#\t+[^\t]*$"

#define UTF8_MARK		"\ufeff"

int text_fail(const struct text *text, const char *fmt, ...)
{
	char cause[512];
	va_list args;

	va_start(args, fmt);
	vsnprintf(cause, sizeof(cause), fmt, args);
	va_end(args);

	/* A word processor's blank, dash or quote looks just like the right one. */
	for (const char *c = text->buffer; c < text->end; c++)
		if (!isascii(*c))
			return fail("%s:%u: %s (byte %td of the line, 0x%02x, is not ASCII)",
				    text->name, text->number, cause, c - text->buffer + 1, (u8)*c);

	return fail("%s:%u: %s", text->name, text->number, cause);
}

/* Each pattern is compiled once, and known by its address. */
char *text_find(const char *text, const char *pattern)
{
	static const char *patterns[128];
	static regex_t compiled[ARRAY_SIZE(patterns)];
	unsigned int i = 0;
	regmatch_t match;

	while (patterns[i] && patterns[i] != pattern)
		if (++i == ARRAY_SIZE(patterns))
			abort();
	if (!patterns[i] && regcomp(&compiled[i], pattern, REG_EXTENDED | REG_ICASE))
		abort();
	patterns[i] = pattern;

	return regexec(&compiled[i], text, 1, &match, 0) ? NULL : (char *)text + match.rm_eo;
}

static int too_large(const struct text *text)
{
	return fail("%s: the file is larger than the limit of %llu MiB", text->name,
		    (unsigned long long)text->max_bytes >> 20);
}

static ssize_t read_utf16(void *cookie, char *utf8, size_t size)
{
	struct text *text = cookie;
	char *in = text->units, *out = utf8;

	text->num_units += fread(in + text->num_units, 1, sizeof(text->units) - text->num_units,
				 text->source);
	iconv(text->utf16, &in, &text->num_units, &out, &size);
	memmove(text->units, in, text->num_units);

	return out == utf8 && (text->num_units || ferror(text->source)) ? -1 : out - utf8;
}

/* Windows saves UTF-16 with a byte order mark, whose two bytes UTF-8 never has. */
int text_open_file(struct text *text, FILE *file, const char *name, u64 max_bytes)
{
	cookie_io_functions_t utf16 = { .read = read_utf16 };
	int first = ungetc(getc(file), file);
	struct stat st;

	*text = (struct text){ .name = name, .file = file, .source = file, .max_bytes = max_bytes };
	if (first == 0xff || first == 0xfe) {
		text->utf16 = iconv_open("UTF-8", "UTF-16");
		text->file = text->utf16 == (iconv_t)-1 ? NULL : fopencookie(text, "r", utf16);
	}

	if (!text->file)
		return fail("%s: this system's iconv cannot read UTF-16: save it as UTF-8", name);
	if (ferror(file))
		return fail_errno("%s", name);
	if (!fstat(fileno(file), &st) && S_ISREG(st.st_mode) && st.st_size > max_bytes)
		return too_large(text);

	return 0;
}

int text_open(struct text *text, const char *path, u64 max_bytes)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;

	if (!file)
		return fail_errno("%s", path);

	return text_open_file(text, file, file == stdin ? "standard input" : path, max_bytes);
}

void text_close(struct text *text)
{
	if (text->file && text->file != text->source) {
		fclose(text->file);
		iconv_close(text->utf16);
	}
	if (text->source && text->source != stdin)
		fclose(text->source);
}

/* A line ends with LF, CR, both, or the file. */
int text_read_line(struct text *text)
{
	unsigned int limit = text->capture ? TEXT_MAX_CAPTURE_LINE_BYTES : TEXT_MAX_LINE_BYTES;
	unsigned int length = 0;
	FILE *file = text->file;
	int c = getc_unlocked(file);

	if (c == '\n' && text->after_cr)
		c = getc_unlocked(file);
	if (c == EOF && !ferror(file))
		return 0;

	for (; c > 0 && c != '\n' && c != '\r' && length < limit; c = getc_unlocked(file))
		text->buffer[length++] = c;

	text->buffer[length] = '\0';
	text->line = text->buffer;
	text->end = text->buffer;
	text->number++;
	text->after_cr = c == '\r';
	text->bytes += length + (c != EOF);

	if (c == EOF && ferror(file))
		return text_fail(text, "%s", text->utf16 && errno == EINVAL ?
				 "the file ends inside a UTF-16 character" : strerror(errno));
	if (!c)
		return text_fail(text,
				 "there is a NUL character: this is not UTF-8, or UTF-16 with a byte order mark");
	if (c != EOF && c != '\n' && c != '\r')
		return text_fail(text, "the line is longer than the limit of %u bytes", limit);
	if (text->bytes > text->max_bytes)
		return too_large(text);

	if (*text->buffer == *UTF8_MARK && !strncmp(text->buffer, UTF8_MARK, 3))
		memmove(text->buffer, text->buffer + 3, length - 2);

	return 1;
}

/* Whether a # is part of a name, and starts no comment. */
static bool is_in_name(const struct text *text, const char *hash)
{
	bool title = text->rows == text->titles && !text->separator;

	/* "SPI #2" is an analyser, "# (0x23)" is a byte in "ASCII & Hex", and "CS#" is a pin. */
	if (text->capture && hash > text->buffer &&
	    (text_find(hash, "^#[0-9]+[:,;\t][ \"]*M[IO]S[IO][ :]") ||
	     (text->separator && text_find(hash - 1, "^([a-z ]#[0-9]+[,;\t]|.# \\(0x23)")) ||
	     (title && text_find(hash - 1, "^([a-z]#\"?([,;\t]|$)|s# |[,;]#n?[cs]s)"))))
		return true;

	/* In "#,Address,Data" and "Reg #,Value" it stands for "number". */
	return title && text_find(hash, "^#\"?[,;\t]") && !text_find(text->buffer, NO_TITLE);
}

/* "#1,0x10,5" is switched off or has the label #1. Only a row above can show which. */
static int check_comment(const struct text *text, const char *hash)
{
	bool number = isdigit((u8)hash[1]);

	if (hash > text->buffer + strspn(text->buffer, " \t\",;") ||
	    !(number || text->labelled) || !text_find(hash, LIKE_A_ROW))
		return 0;

	/* A capture's reader starts on its title, which is not yet counted as one. */
	if (number && text->labelled && text->rows == text->titles + text->capture)
		return text_fail(text,
				 "the # could start a label or a comment: drop it, or put a blank after it");

	warning("%s:%u: the row is left out as a comment: if it is one, put a blank after the #",
		text->name, text->number);

	return 0;
}

/* A comment runs from # or // to the end of the line, or of the quoted cell that it is in. */
static int strip_comment(struct text *text)
{
	char *line = text->buffer;
	bool quoted = false;

	for (char *c = line; (c = strpbrk(c, "#/\"")); c++) {
		quoted ^= *c == '"';
		if (*c == '#' && text_find(c, SPREADSHEET_ERROR))
			return text_fail(text, "a cell holds the spreadsheet error %.*s",
					 (int)strcspn(c, " \t,;\""), c);
		if (*c == '#' ? is_in_name(text, c) : strncmp(c, "//", 2))
			continue;
		if (*c == '#' && check_comment(text, c))
			return -1;

		if (!quoted || c == line + strspn(line, " \t\"") || !strchr(c, '"')) {
			*c = '\0';
			break;
		}
		if (!text->capture)
			memset(c, ' ', strcspn(c, "\""));
	}

	return 0;
}

int text_strip(struct text *text)
{
	char *line = text->buffer, *end;

	if (strip_comment(text))
		return -1;

	/* Tabs at the start stay, because they can stand for empty cells. */
	for (end = line + strlen(line); end > line && isspace((u8)end[-1]);)
		*--end = '\0';
	while (isspace((u8)*line) && *line != '\t')
		line++;
	text->line = line;
	text->end = end;

	/* A semicolon starts a comment, but a row whose first cell is empty has more of them. */
	if (*line == ';' && text->separator != ';' && !strchr(line + strspn(line, ";"), ';'))
		return 0;

	/* Spreadsheets save empty rows, and some name their separator. */
	if (!isdigit((u8)*line) && (!line[strspn(line, " \t,;\"`")] ||
				    (!strncasecmp(line, "sep=", 4) && strlen(line) <= 5)))
		return 0;

	text->rows++;

	return 1;
}

int text_next_line(struct text *text)
{
	int ret;

	while ((ret = text_read_line(text)) > 0 && !(ret = text_strip(text)))
		;

	return ret;
}
