// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial traffic as a table of levels, with a row for each sample or each change
 */

#include <limits.h>
#include <math.h>

#include "parse/number.h"
#include "parse/pins.h"

struct table {
	struct signals signals;
	int time;		/* its column, or -1 */
	double unit_ps;
	u64 rows;
};

static void find_time(struct traffic *traffic, struct table *table, const struct row *row)
{
	double period = traffic->period_ps, unit = 1e9;

	table->time = period ? row_find(row, 0, "[io]seconds$|^samples$|^time$") : -1;
	if (table->time < 0) {
		table->time = traffic_find_time(row, &table->unit_ps);
		return;
	}

	/* sigrok counts in the first of ms, us and ns that fits, and rounds steps down. */
	while (unit > period)
		unit /= 1000;
	table->unit_ps = period / floor(period / unit);
}

/* Of three levels, two are the same. Channels that are titled 0, 1 and 2 all differ. */
static bool is_title(const struct table *table, const struct row *row)
{
	const char *cs = row_cell(row, table->signals.pin[SIGNAL_CS].probe->index);
	const char *sck = row_cell(row, table->signals.pin[SIGNAL_SCK].probe->index);
	const char *data = row_cell(row, table->signals.pin[SIGNAL_DATA].probe->index);

	return row->title || (strcmp(cs, sck) && strcmp(cs, data) && strcmp(sck, data) &&
			      number_is_whole(cs) && number_is_whole(sck) && number_is_whole(data));
}

static int read_pin(const struct text *text, struct signal *pin, const struct row *row)
{
	for (struct probe *probe = pin->probe; probe < pin->probe + pin->count; probe++) {
		const char *cell = row_cell(row, probe->index);
		struct hd493xx_error err;
		s64 level = *cell - '0';

		if ((level & ~1 || cell[1]) && number_integer(cell, 0, 1, &level, &err))
			return text_fail(text, "column %u has \"%.40s\", not 0 or 1",
					 probe->index + 1, cell);
		probe->level = '0' + level;
	}

	return 0;
}

static int read_row(struct traffic *traffic, void *state, char *line)
{
	struct table *table = state;
	struct sample *sample = &table->signals.sample;
	struct row row;

	if (text_split(traffic->text, line, &row))
		return -1;
	if (!table->rows && is_title(table, &row)) {
		if (table->time < 0)
			find_time(traffic, table, &row);
		traffic->text->titles++;
		return 0;
	}
	traffic->text->separator = row.separator;

	for (unsigned int i = 0; i < NUM_SIGNALS; i++)
		if (read_pin(traffic->text, &table->signals.pin[i], &row))
			return -1;

	sample->line = traffic->text->number;
	sample->time_ps = table->time < 0 ? table->rows * (traffic->period_ps ?: NAN) :
			  traffic_time(row_cell(&row, table->time)) * table->unit_ps;
	table->rows++;

	return signals_take(&table->signals, traffic);
}

/* Whether a title is that of raw samples, though it does not name all three. */
static bool is_raw(const struct signals *signals, const struct row *row)
{
	return row_find(row, 0, "^(logic|Channel[ _-]*1|Sample in Buffer)$") >= 0 ||
	       (signals->pin[SIGNAL_CS].count && row_find(row, 0, "^SCL$") >= 0) ||
	       (signals->pin[SIGNAL_SCK].count && !(signals->pin[SIGNAL_SCK].rank % 2)) ||
	       (row_find(row, 0, "^D?1$") > 0 && !row_find(row, 0, "time"));
}

int traffic_read_samples(struct traffic *traffic, struct row *row)
{
	const char * const *given = traffic->signals;
	unsigned int numbered = 0, found = 0, i;
	struct table table = { .time = -1 };
	struct signals *signals = &table.signals;
	char *channels = traffic->channels;
	struct hd493xx_error err;
	s64 column;

	/* Numbers count columns from 1, but with a 0 among them they can only be titles. */
	for (i = 0; given[0] && i < NUM_SIGNALS; i++) {
		if (!strcmp(given[0], "0") || !strcmp(given[1], "0") || !strcmp(given[2], "0") ||
		    number_integer(given[i], 1, TEXT_MAX_FIELDS, &column, &err))
			continue;
		signals->pin[i] = (struct signal){ .count = 1, .rank = UINT_MAX };
		signals->pin[i].probe->index = column - 1;
		numbered++;
	}

	/* sigrok titles each channel "logic", and names them in a comment. */
	for (i = 0; i < row->count; i++)
		signals_offer(signals, given, channels && !strcasecmp(row->field[i], "logic") ?
			      text_trim(strsep(&channels, ",;"), " \"") : row->field[i], "", i);
	for (i = 0; i < NUM_SIGNALS; i++)
		found += !!signals->pin[i].count;

	if (found < NUM_SIGNALS && (!given[0] || row->title) &&
	    (row->separator == ' ' || !(given[0] ? found > numbered : is_raw(signals, row))))
		return 0;

	if (numbered < NUM_SIGNALS) {
		find_time(traffic, &table, row);
		traffic->text->titles++;
	}

	signals->pins.period_ps = traffic->period_ps;
	if (traffic_begin(traffic, "raw samples", TRAFFIC_LEVELS) ||
	    signals_settle(signals, traffic, "also counts columns from 1") ||
	    traffic_each_line(traffic, read_row, &table, numbered == NUM_SIGNALS) < 0)
		return -1;
	pins_end(&signals->pins, traffic);

	return 1;
}
