// SPDX-License-Identifier: GPL-2.0-only
/*
 * Error messages
 */

#include <ctype.h>
#include <limits.h>
#include <syslog.h>

#include "util/ctl.h"

#define MAX_MESSAGE	(PATH_MAX + 512)

static const char *command = "";
static bool use_syslog;

void report_command(const char *name)
{
	command = name;
}

void report_to_syslog(void)
{
	openlog("hd493xx-ctl", 0, LOG_DAEMON);
	use_syslog = true;
}

/* A message can quote a file or a name, which must not be able to drive the terminal. */
static void make_visible(char *safe, const u8 *text)
{
	for (; *text; text++) {
		/* UTF-8 has a second set of control characters, from U+0080 to U+009F. */
		if (text[0] == 0xc2 && text[1] >= 0x80 && text[1] <= 0x9f)
			safe += sprintf(safe, "\\u%04x", *++text);
		else if (iscntrl(*text))
			safe += sprintf(safe, "\\x%02x", *text);
		else
			*safe++ = *text;
	}
	*safe = '\0';
}

int report_line(FILE *file, enum report_kind kind, const char *fmt, ...)
{
	const char *cause = kind == REPORT_ERRNO ? strerror(errno) : NULL;
	char text[MAX_MESSAGE], safe[5 * MAX_MESSAGE];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);

	make_visible(safe, (u8 *)text);
	if (cause)
		sprintf(strchr(safe, '\0'), ": %s", cause);

	if (kind != REPORT_PLAIN) {
		fflush(stdout);
		fputs(kind == REPORT_WARNING ? "hd493xx-ctl: warning: " : "hd493xx-ctl: ", file);
	}
	fprintf(file, "%s\n", safe);
	if (kind != REPORT_PLAIN && use_syslog)
		syslog(kind == REPORT_WARNING ? LOG_WARNING : LOG_ERR, "%s", safe);

	return -1;
}

void exit_usage(int reported)
{
	fprintf(stderr, "Try 'hd493xx-ctl %s%s--help'.\n", command, *command ? " " : "");
	exit(EXIT_USAGE);
}
