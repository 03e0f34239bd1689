/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver's chips/ needs from the kernel's header of this name */

#ifndef SHIM_LINUX_KERNEL_H
#define SHIM_LINUX_KERNEL_H

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>

#include <linux/bitops.h>
#include <linux/types.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define DIV_ROUND_UP(n, d)	howmany(n, d)
#define min(a, b)		MIN(a, b)
#define max(a, b)		MAX(a, b)

#define ATTRIBUTE(...)		__attribute__((__VA_ARGS__))
#define __printf(string, first)	ATTRIBUTE(__format__(__printf__, string, first))
#define __cleanup(function)	ATTRIBUTE(__cleanup__(function))
#define __noreturn		ATTRIBUTE(__noreturn__)

#endif /* SHIM_LINUX_KERNEL_H */
