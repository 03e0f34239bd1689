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

/* The subcommand whose --help a usage_error() points to. */
void report_command(const char *name);

/* From now on, the messages below go to the system log too. */
void report_to_syslog(void);

enum report_kind { REPORT_PLAIN, REPORT_WARNING, REPORT_ERROR, REPORT_ERRNO };

__printf(3, 4) int report_line(FILE *file, enum report_kind kind, const char *fmt, ...);
__noreturn void exit_usage(int reported);

/* Prints one line, with control characters made visible. It adds the newline. */
#define say(file, ...)		report_line(file, REPORT_PLAIN, __VA_ARGS__)

/* The same on stderr, after the program's name. They return -1. */
#define note(...)		report_line(stderr, REPORT_ERROR, __VA_ARGS__)
#define warning(...)		report_line(stderr, REPORT_WARNING, __VA_ARGS__)
#define fail(...)		report_line(stderr, REPORT_ERROR, __VA_ARGS__)
#define fail_errno(...)		report_line(stderr, REPORT_ERRNO, __VA_ARGS__)
#define usage_error(...)	exit_usage(fail(__VA_ARGS__))

#endif /* CTL_H */
