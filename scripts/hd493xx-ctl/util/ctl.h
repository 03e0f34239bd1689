/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How errors are reported
 *
 * A function that takes a struct hd493xx_error prints nothing, and leaves the
 * cause there. Any other function has printed the cause when it returns a
 * negative number.
 */

#ifndef CTL_H
#define CTL_H

#include <stdlib.h>

#include "chips/chip.h"

/* EXIT_FAILURE also means that a check ran, and found a fault. */
#define EXIT_USAGE	2

/* The whole number that an option was given. Anything else exits. */
s64 option_integer(const char *option, const char *text, s64 low, s64 high);

/* The subcommand whose --help a usage_error() points to. */
void report_command(const char *name);

/* From now on, the messages below go to the system log too. */
void report_to_syslog(void);

/* Prints one line, with control characters made visible. It adds the newline. */
__printf(2, 3) void say(FILE *file, const char *fmt, ...);

/* The same on stderr, after the program's name. */
__printf(1, 2) void note(const char *fmt, ...);
__printf(1, 2) void warning(const char *fmt, ...);
__printf(1, 2) int fail(const char *fmt, ...);		/* returns -1 */
__printf(1, 2) int fail_errno(const char *fmt, ...);	/* adds strerror(errno) */
__printf(1, 2) __noreturn void usage_error(const char *fmt, ...);

#endif /* CTL_H */
