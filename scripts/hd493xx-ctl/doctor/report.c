// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the form of its report
 */

#include "doctor/doctor.h"

/* A line may quote config.txt, the tree or the kernel's log. */
static __printf(3, 0) void report(const char *name, const char *kind, const char *fmt,
				  va_list args)
{
	char text[PATH_MAX];

	vsnprintf(text, sizeof(text), fmt, args);
	say(stdout, "%s%s%s", name, kind, text);
}

void finding(const struct patient *patient, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(patient->name, ": problem: ", fmt, args);
	va_end(args);
}

void caution(const struct patient *patient, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(patient->name, ": warning: ", fmt, args);
	va_end(args);
}

bool remedy(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report("", "  ", fmt, args);
	va_end(args);

	return false;
}
