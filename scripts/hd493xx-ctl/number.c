// SPDX-License-Identifier: GPL-2.0-only
/*
 * Numbers as people write them
 */

#include <ctype.h>
#include <stdint.h>

#include "number.h"

#define DIGITS		"0123456789"
#define HEX_DIGITS	DIGITS "abcdefABCDEF"

/* Far above any clock, and small enough to count in millionths. */
#define NUMBER_MAX	999999999999LL

/* Returns -1 if the digits are above NUMBER_MAX. */
static s64 read_digits(const char *digits, size_t count, unsigned int base)
{
	s64 value = 0;

	for (; count; count--, digits++) {
		value = value * base + (isdigit((u8)*digits) ? *digits - '0' :
					tolower((u8)*digits) - 'a' + 10);
		if (value > NUMBER_MAX)
			return -1;
	}

	return value;
}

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

	/* The h of 50Hz is no suffix. */
	return tolower((u8)*end) == 'h' && !isalnum((u8)end[1]) ? end + 1 : NULL;
}

int number_parse(const char *text, struct number *number,
		 struct hd493xx_error *err)
{
	const char *start = text + (*text == '-' || *text == '+');
	size_t count, places = 0, i;
	const char *digits, *end;
	s64 whole, scale;

	end = find_hex(start, &digits, &count);
	number->hex = end;
	if (!number->hex) {
		digits = start;
		count = strspn(digits, DIGITS);
		end = digits + count;
		if (*end == '.' || *end == ',')
			places = strspn(end + 1, DIGITS);
	}

	if (!count && !places)
		return hd493xx_refuse(err, "\"%.40s\" is not a number", text);

	whole = read_digits(digits, count, number->hex ? 16 : 10);
	if (whole < 0)
		return hd493xx_refuse(err, "\"%.40s\" is too large", text);
	if (!number->hex && *digits == '0' && whole > 9)
		return hd493xx_refuse(err, "\"%.40s\" is ambiguous: drop the leading 0, or write 0x before hexadecimal",
				      text);
	/* Before a unit, as in 25.000MHz, a point is safely a decimal one. */
	if (places == 3 && (*end == ',' || !end[4]) && whole && count <= 3)
		return hd493xx_refuse(err, "\"%.40s\" is ambiguous: the mark could be for decimals or thousands",
				      text);

	number->micro = whole * NUMBER_ONE;
	for (i = 1, scale = NUMBER_ONE / 10; i <= places; i++, scale /= 10)
		number->micro += (end[i] - '0') * scale;
	if (places)
		end += 1 + places;
	if (*text == '-')
		number->micro = -number->micro;

	number->unit = end + strspn(end, " \t");

	return 0;
}

size_t number_bare_digits(const char *text)
{
	size_t count = strspn(text, HEX_DIGITS);

	return text[count] ? 0 : count;
}

int number_integer(const char *text, s64 low, s64 high, s64 *value,
		   struct hd493xx_error *err)
{
	struct number number;
	int ret;

	if (number_bare_digits(text) > strspn(text, DIGITS))
		return hd493xx_refuse(err, "\"%.40s\" is not a decimal number: write 0x before hexadecimal",
				      text);

	ret = number_parse(text, &number, err);
	if (ret)
		return ret;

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
	char marked[48];

	if (number_bare_digits(text) &&
	    snprintf(marked, sizeof(marked), "0x%s", text) < sizeof(marked))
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
	int ret;

	ret = number_parse(text, &number, err);
	if (ret)
		return ret;

	if (!*number.unit && !(number.micro % NUMBER_ONE))
		value = number.micro / NUMBER_ONE;
	else if (!number_to_hz(&number, &value))
		return hd493xx_refuse(err, "\"%.40s\" is not in Hz, kHz or MHz", text);

	if (value < 1 || value > UINT32_MAX)
		return hd493xx_refuse(err, "%.40s is outside 1 to %u Hz", text,
				      UINT32_MAX);

	*hz = value;

	return 0;
}
