// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the form of its report
 */

#include "doctor/doctor.h"

/* A line may quote config.txt, the tree or the kernel's log. */
bool doctor_say(const char *name, const char *kind, const char *fmt, ...)
{
	char text[PATH_MAX];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	say(stdout, "%s%s%s", name, kind, text);

	return false;
}
