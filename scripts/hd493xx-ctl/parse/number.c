// SPDX-License-Identifier: GPL-2.0-only
/*
 * Numbers as people write them
 */

#include <ctype.h>
#include <math.h>
#include <stdint.h>

#include "parse/number.h"

#define DIGITS		"0123456789"
#define HEX_DIGITS	DIGITS "abcdefABCDEF"

/* Far above any clock, and small enough to count in millionths. */
#define MAX_VALUE	1e12
#define MAX_LENGTH	80

/* Finds the digits of 0x1F, H'1F or 1Fh, and returns what follows, or NULL. */
static const char *find_hex(const char *text, const char **digits, size_t *count)
{
	bool prefix = !strncasecmp(text, "0x", 2) || !strncasecmp(text, "h'", 2);
	const char *end;

	*digits = prefix ? text + 2 : text;
	*count = strspn(*digits, HEX_DIGITS);
	end = *digits + *count;

	if (!*count)
		return NULL;
	if (prefix)
		return end;

	/* The h of 50Hz is not a suffix. */
	return tolower((u8)*end) == 'h' && !isalnum((u8)end[1]) ? end + 1 : NULL;
}

/* Returns where a decimal number ends, and copies it with a point for its comma. */
static const char *find_decimal(const char *digits, char *copy, size_t size, const char **doubt)
{
	size_t count = strspn(digits, DIGITS), zeros = strspn(digits, "0");
	const char *mark = digits + count;
	size_t places = *mark == '.' || *mark == ',' ? strspn(mark + 1, DIGITS) : 0;
	const char *end = places ? mark + 1 + places : mark;
	const char *exponent = tolower((u8)*end) == 'e' ? end + 1 : "";

	if (zeros && count > zeros + 1)
		*doubt = "drop the leading 0 if it is decimal, or write 0x if it is hexadecimal";
	/* Before a unit, as in 25.000MHz, a point is safely a decimal one. */
	else if (places == 3 && (*mark == ',' || !*end) && count > zeros && count <= 3)
		*doubt = "the mark could be for decimals or thousands";

	exponent += *exponent == '-' || *exponent == '+';
	if (end > digits && isdigit((u8)*exponent))
		end = exponent + strspn(exponent, DIGITS);

	snprintf(copy, size, "%.*s", (int)(end - digits), digits);
	if (places && count < size - 1)
		copy[count] = '.';

	return end;
}

int number_parse(const char *text, struct number *number, struct hd493xx_error *err)
{
	const char *start = text + (*text == '-' || *text == '+');
	const char *digits, *doubt = NULL;
	char copy[MAX_LENGTH + 1];
	size_t count;
	double value;

	number->unit = find_hex(start, &digits, &count);
	number->hex = number->unit;
	if (number->hex)
		snprintf(copy, sizeof(copy), "0x%.*s", (int)count, digits);
	else
		number->unit = find_decimal(start, copy, sizeof(copy), &doubt);
	value = strtod(copy, NULL);

	if (number->unit == start)
		return hd493xx_refuse(err, "\"%.40s\" is not a number", text);
	if (doubt)
		return hd493xx_refuse(err, "\"%.40s\" is ambiguous: %s", text, doubt);
	if (value >= MAX_VALUE || strlen(copy) == MAX_LENGTH)
		return hd493xx_refuse(err, "\"%.40s\" is too large", text);

	number->micro = llround((*text == '-' ? -value : value) * NUMBER_ONE);
	number->unit += strspn(number->unit, " \t");

	return 0;
}

size_t number_bare_digits(const char *text)
{
	size_t count = strspn(text, HEX_DIGITS);

	return text[count] ? 0 : count;
}

bool number_is_marked_hex(const char *text)
{
	const char *digits, *end;
	size_t count;

	end = find_hex(text, &digits, &count);

	/* "Each" is a word, though EACh is a number. */
	return end && !*end && (digits != text || strpbrk(text, DIGITS));
}

bool number_is_whole(const char *text)
{
	return number_is_marked_hex(text) || (*text && !text[strspn(text, DIGITS)]);
}

int number_integer(const char *text, s64 low, s64 high, s64 *value, struct hd493xx_error *err)
{
	struct number number;

	if (number_bare_digits(text) > strspn(text, DIGITS))
		return hd493xx_refuse(err, "\"%.40s\" is not decimal: write 0x before hexadecimal",
				      text);
	if (number_parse(text, &number, err))
		return -EINVAL;
	if (*number.unit || number.micro % NUMBER_ONE)
		return hd493xx_refuse(err, "\"%.40s\" is not a whole number", text);
	if (number.micro / NUMBER_ONE < low || number.micro / NUMBER_ONE > high)
		return hd493xx_refuse(err, number.hex && low >= 0 ?
				      "%.40s is outside 0x%llx to 0x%llx" :
				      "%.40s is outside %lld to %lld",
				      text, (long long)low, (long long)high);

	*value = number.micro / NUMBER_ONE;

	return 0;
}

int number_hex(const char *text, s64 high, s64 *value, struct hd493xx_error *err)
{
	bool bare = number_bare_digits(text);
	struct number number;
	char marked[48];

	/* A spreadsheet has taken 12.0 or 1.2E+01 for decimal, whatever was typed. */
	if (!bare && !number_parse(text, &number, err) && !number.hex && !*number.unit)
		return hd493xx_refuse(err, "\"%.40s\" is not hexadecimal", text);

	if (bare && snprintf(marked, sizeof(marked), "0x%s", text) < sizeof(marked))
		text = marked;

	return number_integer(text, 0, high, value, err);
}

bool number_to_hz(const struct number *number, s64 *hz)
{
	if (!strcasecmp(number->unit, "MHz"))
		*hz = number->micro;
	else if (!strcasecmp(number->unit, "kHz"))
		*hz = number->micro / 1000;
	else if (!strcasecmp(number->unit, "Hz"))
		*hz = number->micro / NUMBER_ONE;
	else
		return false;

	return true;
}

int number_frequency(const char *text, u32 *hz, struct hd493xx_error *err)
{
	struct number number;
	s64 value;

	if (number_parse(text, &number, err))
		return -EINVAL;

	if (!*number.unit && !(number.micro % NUMBER_ONE))
		value = number.micro / NUMBER_ONE;
	else if (!number_to_hz(&number, &value))
		return hd493xx_refuse(err, "\"%.40s\" is not in Hz, kHz or MHz", text);

	if (value < 1 || value > UINT32_MAX)
		return hd493xx_refuse(err, "%.40s is outside 1 to %u Hz", text, UINT32_MAX);

	*hz = value;

	return 0;
}
