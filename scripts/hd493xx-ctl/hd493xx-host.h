/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the driver's register maps and sequences need from the kernel's headers
 */

#ifndef HD493XX_HOST_H
#define HD493XX_HOST_H

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include <linux/const.h>
#include <linux/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define KILO			1000UL
#define MEGA			1000000UL

#define BIT(n)			_BITUL(n)
#define BIT_ULL(n)		_BITULL(n)
#define GENMASK(high, low)	((2UL << (high)) - BIT(low))
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define DIV_ROUND_UP(n, d)	howmany(n, d)
#define min(a, b)		MIN(a, b)
#define max(a, b)		MAX(a, b)

#define ATTRIBUTE(...)		__attribute__((__VA_ARGS__))
#define __printf(string, first)	ATTRIBUTE(__format__(__printf__, string, first))
#define __noreturn		ATTRIBUTE(__noreturn__)
#define NOTHING(...)
#define EXPORT_SYMBOL_IF_KUNIT	NOTHING

static inline unsigned int __ffs(unsigned long word)
{
	return __builtin_ctzl(word);
}

static inline u8 bitrev8(u8 byte)
{
	byte = byte >> 4 | byte << 4;
	byte = (byte & 0xcc) >> 2 | (byte & 0x33) << 2;

	return (byte & 0xaa) >> 1 | (byte & 0x55) << 1;
}

#endif /* HD493XX_HOST_H */
