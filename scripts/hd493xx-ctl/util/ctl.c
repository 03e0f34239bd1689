// SPDX-License-Identifier: GPL-2.0-only
/*
 * Error messages
 */

#include <ctype.h>
#include <limits.h>
#include <syslog.h>

#include "util/ctl.h"

#define WARNING_PREFIX	"warning: "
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
__printf(2, 0)
static void format_visibly(char safe[4 * MAX_MESSAGE], const char *fmt, va_list args)
{
	char text[MAX_MESSAGE];

	*safe = '\0';
	vsnprintf(text, sizeof(text), fmt, args);
	for (const u8 *c = (const u8 *)text; *c; c++) {
		/* UTF-8 has a second set of control characters, from U+0080 to U+009F. */
		if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f)
			safe += sprintf(safe, "\\u%04x", *++c);
		else
			safe += sprintf(safe, iscntrl(*c) ? "\\x%02x" : "%c", *c);
	}
}

void say(FILE *file, const char *fmt, ...)
{
	char text[4 * MAX_MESSAGE];
	va_list args;

	va_start(args, fmt);
	format_visibly(text, fmt, args);
	va_end(args);

	fprintf(file, "%s\n", text);
}

__printf(3, 0)
static void report(const char *kind, int error, const char *fmt, va_list args)
{
	const char *cause = error ? strerror(error) : "";
	const char *colon = error ? ": " : "";
	char text[4 * MAX_MESSAGE];

	format_visibly(text, fmt, args);
	fflush(stdout);
	fprintf(stderr, "hd493xx-ctl: %s%s%s%s\n", kind, text, colon, cause);
	if (use_syslog)
		syslog(*kind ? LOG_WARNING : LOG_ERR, "%s%s%s", text, colon, cause);
}

void note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report("", 0, fmt, args);
	va_end(args);
}

void warning(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(WARNING_PREFIX, 0, fmt, args);
	va_end(args);
}

int fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report("", 0, fmt, args);
	va_end(args);

	return -1;
}

int fail_errno(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report("", errno, fmt, args);
	va_end(args);

	return -1;
}

void usage_error(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report("", 0, fmt, args);
	va_end(args);

	fprintf(stderr, "Try 'hd493xx-ctl %s%s--help'.\n", command, *command ? " " : "");
	exit(EXIT_USAGE);
}
