// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial traffic: from bytes to transfers, and what else the formats share
 */

#include <ctype.h>
#include <math.h>

#include "parse/number.h"
#include "parse/traffic.h"

#define TIME_IN(prefix)	"time(.*[^a-z])?" prefix "s(ec|[^a-z]|$)"
#define U64_DIGITS	19

int traffic_begin(struct traffic *traffic, const char *format, unsigned int kind)
{
	bool levels = kind == TRAFFIC_LEVELS;
	const char *unused = NULL;

	traffic->kind = kind;

	if (traffic->signals[0] && !levels)
		unused = "--signals";
	if (traffic->device && (levels || kind == TRAFFIC_LIST))
		unused = "--device";
	if (traffic->bytes && levels)
		unused = "--bytes";
	if (traffic->radix && (levels || (kind == TRAFFIC_HEX && traffic->radix != 16)))
		unused = "--radix";

	return unused ? text_fail(traffic->text, "%s does not apply to %s", unused, format) : 0;
}

int traffic_each_line(struct traffic *traffic, int (*read)(struct traffic *, void *, char *),
		      void *state, bool again)
{
	int ret = again ? 1 : text_next_line(traffic->text);

	for (; ret > 0; ret = text_next_line(traffic->text))
		if (read(traffic, state, traffic->text->line) < 0 || traffic->status)
			return -1;

	return ret ?: 1;
}

/* Returns 1 if the device is the wanted one, or the only one so far. */
int traffic_pick(struct traffic *traffic, const char *device, size_t length)
{
	char name[sizeof(traffic->source)];

	snprintf(name, sizeof(name), "%.*s", (int)length, device);

	if (traffic->device && !*name)
		return text_fail(traffic->text, "--device does not apply: the line names none");
	if (traffic->device && strcasecmp(name, traffic->device))
		return 0;
	if (*traffic->source && *name && strcasecmp(name, traffic->source))
		return text_fail(traffic->text, "the file has both %s and %s: give --device",
				 traffic->source, name);
	if (*name)
		memcpy(traffic->source, name, sizeof(name));

	return 1;
}

void traffic_end_transfer(struct traffic *traffic)
{
	if (traffic->transfer.clocks && !traffic->status)
		traffic->status = traffic->take(traffic, &traffic->transfer);

	traffic->transfer = (struct transfer){ };
}

void traffic_fault(struct traffic *traffic, unsigned int line, const char *fmt, ...)
{
	char fault[128];
	struct transfer transfer = { .line = line, .fault = fault };
	va_list args;

	va_start(args, fmt);
	vsnprintf(fault, sizeof(fault), fmt, args);
	va_end(args);

	traffic->status = traffic->status ?: traffic->take(traffic, &transfer);
}

static void add_byte(struct traffic *traffic, unsigned int line, u8 byte)
{
	struct transfer *transfer = &traffic->transfer;

	if (!transfer->clocks)
		transfer->line = line;
	if (transfer->clocks < 8 * sizeof(transfer->bytes))
		transfer->bytes[transfer->clocks / 8] = byte;

	transfer->clocks += 8;
	if (transfer->clocks == 8 * traffic->wire->len && !traffic->framed)
		traffic_end_transfer(traffic);
}

/* A file may show CS only after any number of bytes, so they wait on the disk. */
void traffic_add_byte(struct traffic *traffic, u8 byte)
{
	unsigned int held[] = { traffic->text ? traffic->text->number : 0, byte };
	bool hold = traffic->hold && !traffic->framed;

	if (hold && !traffic->held)
		traffic->held = tmpfile();

	if (!hold)
		add_byte(traffic, held[0], byte);
	else if (!traffic->held || !fwrite(held, sizeof(held), 1, traffic->held))
		traffic->status = traffic->status ?: fail_errno("a temporary file");
}

int traffic_release(struct traffic *traffic, bool apart)
{
	FILE *file = traffic->held;
	unsigned int held[2];

	traffic->hold = false;
	if (!file)
		return 0;

	if (fseek(file, 0, SEEK_SET))
		traffic->status = fail_errno("a temporary file");
	while (!traffic->status && fread(held, sizeof(held), 1, file)) {
		add_byte(traffic, held[0], held[1]);
		if (apart)
			traffic_end_transfer(traffic);
	}
	fclose(file);
	traffic->held = NULL;

	return traffic->status;
}

/* Adds "04 08" or "04-08", up to the end or a key=value, perhaps as a @whole transfer. */
int traffic_add_hex(struct traffic *traffic, char *list, bool whole)
{
	char *byte;

	traffic->framed |= whole;
	while ((byte = strsep(&list, " \t-\"")) && !strchr(byte, '=')) {
		if (*byte && number_bare_digits(byte) != 2)
			return text_fail(traffic->text, "\"%.40s\" is not a byte in hexadecimal",
					 byte);
		if (*byte)
			traffic_add_byte(traffic, strtol(byte, NULL, 16));
	}
	if (whole)
		traffic_end_transfer(traffic);

	return 0;
}

/* DSView names a decoder in the title, as in "0:SPI: MOSI data". */
int traffic_find_column(struct traffic *traffic, const struct row *row, const char *title,
			int *column)
{
	for (int i = 0; (i = row_find(row, i, title)) >= 0; i++) {
		const char *end = strcasestr(row->field[i], ": MOSI ");
		int ret = end ? traffic_pick(traffic, row->field[i], end - row->field[i]) : 1;

		if (ret < 0)
			return ret;
		if (ret && *column >= 0)
			return text_fail(traffic->text, "columns %d and %d are both %.40s",
					 *column + 1, i + 1, row->field[i]);
		if (ret)
			*column = i;
	}

	return 0;
}

/* With no unit, assume seconds, which report the fewest faults. Only micro is not ASCII. */
int traffic_find_time(const struct row *row, double *unit_ps)
{
	static const char * const units[] = {
		TIME_IN("p"), TIME_IN("n"), TIME_IN("(u|[^ -~])"), TIME_IN("m"),
	};
	int column = row_find(row, 0, "time");
	unsigned int i = 0;

	while (i < ARRAY_SIZE(units) && !text_find(row_cell(row, column), units[i]))
		i++;
	*unit_ps = pow(1000, i);

	return column;
}

/*
 * strtod() would take a third of a capture's time, so it gets only what is not
 * a plain decimal.
 */
double traffic_time(char *cell)
{
	char *first = cell + (*cell == '-'), *c;
	double scale = first > cell ? -1 : 1, time;
	u64 digits = 0;

	for (c = first; *c >= '0' && *c <= '9'; c++)
		digits = 10 * digits + (*c - '0');
	if (*c == '.' || *c == ',')
		for (*c++ = '.'; *c >= '0' && *c <= '9'; c++, scale *= 10)
			digits = 10 * digits + (*c - '0');
	if (!*c && isdigit((u8)*first) && c - first <= U64_DIGITS)
		return digits / scale;

	time = strtod(cell, &c);

	return c > cell && !*c && isfinite(time) ? time : NAN;
}
