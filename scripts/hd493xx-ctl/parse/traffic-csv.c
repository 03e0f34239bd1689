// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial traffic in the tables of decoded bytes that logic analysers export
 *
 * Logic 1:  Time [s],Packet ID,MOSI,MISO
 *           Time [s], Analyzer Name, Decoded Protocol Result
 * Logic 2:  name,type,start_time,duration,"mosi","miso"
 * DSView:   Id,Time[ns],0:SPI: MISO data,0:SPI: MOSI data
 */

#include <ctype.h>
#include <math.h>

#include "parse/number.h"
#include "parse/traffic.h"

/* A byte at the fastest clock, less the half period that a sample can take. */
#define MIN_BYTE_NS	(7.5e9 / HD493XX_MAX_SCK_HZ)

struct table {
	int name, type, packet, mosi, time;	/* columns, or -1 */
	bool dsview, transfers, sparse;		/* its cells are transfers, or may be empty */
	bool results;				/* it has "MOSI: 0x04;  MISO: 0x00" instead */
	unsigned int enables;			/* since the last disable */
	double unit_ps, last_ps;
	char last_packet[32];
	u64 rows, skipped, too_fast;
};

/* Only the rows of another kind of analyser may be something other than data. */
static int skip_row(struct traffic *traffic, struct table *table, const char *name, bool error)
{
	if (traffic->device && strcasecmp(name, traffic->device))
		return 0;

	if (error || !*name || strcasestr(name, "SPI") || !strcasecmp(name, traffic->source))
		traffic_fault(traffic, traffic->text->number, error ?
			      "the analyser reports an error: SCK may idle at the wrong level" :
			      "the row has no MOSI value");
	else if (!table->skipped++)
		warning("%s:%u: the rows of %s are left out", traffic->text->name,
			traffic->text->number, name);

	return 0;
}

static int add_value(struct traffic *traffic, struct table *table, char *value, char *time)
{
	double time_ps = traffic_time(time) * table->unit_ps;
	char *hex = strstr(value, "(0x");
	unsigned int radix = traffic->radix;
	struct hd493xx_error err;

	if (time_ps > table->last_ps && rint((time_ps - table->last_ps) / 1e3) < MIN_BYTE_NS &&
	    !table->too_fast++)
		traffic_fault(traffic, traffic->text->number,
			      "from here on, bytes are too close for an SCK of 5 MHz or less");
	table->last_ps = time_ps;

	if (table->transfers)
		return traffic_add_hex(traffic, value, true);
	if (table->dsview && !radix && !(number_bare_digits(value) % 2))
		radix = 16;
	if (!radix && isalpha((u8)*value) && !value[1])
		return text_fail(traffic->text, "\"%s\" could be ASCII: export in hexadecimal",
				 value);

	/* "ASCII & Hex" prints '4' (0x04). */
	if (traffic_add_number(traffic, hex ? text_trim(hex, "()") : value, radix, &err))
		return text_fail(traffic->text, "%s (an export in hexadecimal is best)", err.text);

	return 0;
}

static int read_row(struct traffic *traffic, void *state, char *line)
{
	struct table *table = state;
	char *name, *type, *packet, *value = table->results ? strcasestr(line, "MOSI:") : NULL;
	bool edge, new_packet, error = table->results && !value && text_find(line, "error|match");
	struct row row;
	int ret;

	/* In "ASCII & Hex", a byte may look like a quote or a separator. */
	for (char *c = line; (c = strstr(c + 1, " (0x"));)
		c[-1] = strchr("\";", c[-1]) ? '?' : c[-1];

	/* A spreadsheet may have quoted the result, or the whole line. */
	if (value) {
		value[value > line && value[-1] == '"' ? -1 : 0] = '\0';
		value += strlen("MOSI:");
		value[strcspn(value, ";\"")] = '\0';
		line += line == strrchr(line, '"');
	}
	if (text_split(traffic->text, line, &row))
		return -1;

	name = table->dsview ? traffic->source : row_cell(&row, table->name);
	type = row_cell(&row, table->type);
	packet = row_cell(&row, table->packet);
	value = value ? text_trim(value, " ") : row_cell(&row, table->mosi);
	edge = !strcasecmp(type, "enable") || !strcasecmp(type, "disable");

	if (!edge && (!*value || (*type && strcasecmp(type, "result"))))
		return table->sparse ? 0 :
		       skip_row(traffic, table, name, error || !strcasecmp(type, "error"));
	ret = traffic_pick(traffic, name, strlen(name));
	if (ret <= 0)
		return ret;

	/* Logic 1 gives the last packet no ID. Logic 2 has this table too, with one ID for all. */
	new_packet = table->rows++ &&
		     strncmp(packet, table->last_packet, sizeof(table->last_packet) - 1);
	snprintf(table->last_packet, sizeof(table->last_packet), "%s", packet);
	if (edge || new_packet) {
		traffic->framed = true;
		traffic_release(traffic, false);
		traffic_end_transfer(traffic);
	}

	if (!strcasecmp(type, "disable") && table->enables > 1)
		return text_fail(traffic->text,
				 "CS has fallen twice, as if two analysers had one name: rename one");
	if (edge)
		table->enables = strcasecmp(type, "enable") ? 0 : table->enables + 1;

	return edge ? 0 : add_value(traffic, table, value, row_cell(&row, table->time));
}

int traffic_read_csv(struct traffic *traffic, struct row *row)
{
	struct table table = {
		.type = row_find(row, 0, "^type$"), .packet = row_find(row, 0, "^Packet[ _-]*ID$"),
		.dsview = row_find(row, 0, ": MOSI (data|transfer)") >= 0,
		.mosi = -1, .last_ps = NAN,
	};
	bool result = strcasestr(traffic->text->line, "MOSI:");
	int ret, i;

	table.name = row_find(row, 0, table.type < 0 ? "^Analyzer[ _-]*Name$" : "^name$");
	table.time = traffic_find_time(row, &table.unit_ps);
	if (traffic_find_column(traffic, row, ": MOSI transfer", &table.mosi))
		return -1;
	table.transfers = table.mosi >= 0;
	if (table.mosi < 0 && traffic_find_column(traffic, row, "^MOSI$|: MOSI data", &table.mosi))
		return -1;

	/* DSView has a row for each moment, and other annotations start at other ones. */
	for (i = 2; table.dsview && i < row->count; i++)
		table.sparse |= !strcasestr(row->field[i], table.transfers ? "transfer" : "data") ||
				strcasestr(row->field[i], traffic->source) != row->field[i];

	if (!result && table.mosi < 0 && !table.dsview && (table.name < 0 || table.type >= 0))
		return 0;
	if (!result)
		traffic->text->separator = row->separator;

	table.results = !table.dsview && (result || table.mosi < 0);
	table.name = result ? 1 : table.name;
	traffic->text->labelled = !table.name;
	traffic->hold = table.packet >= 0 || table.type >= 0;
	ret = traffic_begin(traffic, "an analyser's table",
			    table.transfers ? TRAFFIC_HEX : TRAFFIC_BYTES) ?:
	      traffic_each_line(traffic, read_row, &table, result && table.results);
	traffic->transfer.unlatched = table.enables;

	return ret;
}
