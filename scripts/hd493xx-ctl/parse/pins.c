// SPDX-License-Identifier: GPL-2.0-only
/*
 * The serial pins: what the chip makes of their levels, and whether they keep its timing
 *
 * An edge came at some time in the sample period before it shows. So a time
 * that is measured may be wrong by one period, and is a fault only if it is too
 * short even then. A time that is not known is NAN, which passes every check.
 */

#include <math.h>

#include "parse/pins.h"

#define MARGIN_PS	50e3
#define NOT_MODE_0	", where the chip takes SPI mode 0"

/* A capture rounds its times to 1 ns, so the time between two may be wrong by that. */
#define ROUNDING_PS	1e3

/* No pin toggles so fast: times are sample numbers, as in the VCD of an FPGA's own analyser. */
#define MIN_SCK_PS	1e3

/* The serial interface timing: HD49334A figure 8, HD49343 figure 2. */
static const struct {
	const char *name;
	double min_ps;
} limits[NUM_LIMITS] = {
	[LIMIT_SCK] = { "the period of SCK", 1e12 / HD493XX_MAX_SCK_HZ },
	[LIMIT_CS_SETUP] = { "the setup time of CS", MARGIN_PS },
	[LIMIT_SETUP] = { "the setup time of SDATA", MARGIN_PS },
	[LIMIT_HOLD] = { "the hold time of SDATA", MARGIN_PS },
	[LIMIT_CS_HOLD] = { "the hold time of CS", MARGIN_PS },
};

/* If the capture does not give it, this is the longest that it can be. */
static double sample_period_ps(const struct pins *pins)
{
	if (pins->period_ps)
		return pins->period_ps;
	if (pins->grid_ps > ROUNDING_PS)
		return pins->grid_ps;

	/* Both the gap and the time that is measured have been rounded. */
	return pins->gap_ps + 2 * ROUNDING_PS;
}

static void follow_time(struct pins *pins, const struct sample *sample)
{
	double gap = rint(sample->time_ps - pins->last.time_ps), rest;

	/* A spreadsheet that rounds times makes some of them equal. */
	pins->untimed |= !(sample->time_ps > pins->last.time_ps) || !isfinite(gap);
	if (pins->untimed || pins->period_ps || gap == pins->grid_ps)
		return;

	pins->gap_ps = fmin(pins->gap_ps ?: gap, gap);
	for (; gap && pins->grid_ps != 1; gap = rest) {
		rest = fmod(pins->grid_ps, gap);
		pins->grid_ps = gap;
	}
}

static void measure(struct pins *pins, unsigned int limit, double time_ps)
{
	if (time_ps < pins->least_ps[limit])
		pins->least_ps[limit] = time_ps;
}

static void begin_transfer(struct pins *pins, const struct sample *sample)
{
	pins->cs_fell_ps = pins->last.level[SIGNAL_CS] == '1' ? sample->time_ps : NAN;
	pins->rise_ps = NAN;
	for (unsigned int limit = 0; limit < NUM_LIMITS; limit++)
		pins->least_ps[limit] = INFINITY;

	pins->idles_high = pins->last.level[SIGNAL_SCK] == '1' && sample->level[SIGNAL_SCK] == '1';
	pins->data_races = false;
	pins->unknown = false;
}

static void take_bit(struct pins *pins, struct transfer *transfer, const struct sample *sample)
{
	char bit = sample->level[SIGNAL_DATA];

	if (!transfer->clocks) {
		transfer->line = sample->line;
		pins->first_rise_ps = sample->time_ps;
		measure(pins, LIMIT_CS_SETUP, sample->time_ps - pins->cs_fell_ps);
	}
	if (transfer->clocks < 8 * sizeof(transfer->bytes))
		transfer->bytes[transfer->clocks / 8] |= (bit == '1') << (7 - transfer->clocks % 8);
	transfer->clocks++;

	measure(pins, LIMIT_SCK, sample->time_ps - pins->rise_ps);
	pins->rise_ps = sample->time_ps;
	pins->unknown |= bit == 'x';
	if (bit != pins->last.level[SIGNAL_DATA])
		pins->data_races = true;
	else
		measure(pins, LIMIT_SETUP, sample->time_ps - pins->data_ps);
}

static void check_limits(struct pins *pins, struct traffic *traffic, unsigned int line, u64 periods)
{
	double mean_ps = periods ? (pins->rise_ps - pins->first_rise_ps) / periods : NAN;
	double period_ps = sample_period_ps(pins);

	pins->untimed |= mean_ps < MIN_SCK_PS;
	for (unsigned int limit = 0; limit < NUM_LIMITS && !pins->untimed; limit++) {
		double least_ps = pins->least_ps[limit], min_ps = limits[limit].min_ps;
		double most_ps = least_ps + period_ps;

		/* Over the whole word, the period is known more closely. */
		if (limit == LIMIT_SCK && mean_ps + period_ps / periods < most_ps) {
			least_ps = mean_ps;
			most_ps = mean_ps + period_ps / periods;
		}

		/* Times count to the picosecond, so a finer period is lost in @most_ps. */
		if (rint(least_ps) < min_ps && rint(most_ps) <= min_ps)
			traffic_fault(traffic, line, "%s is %g ns, where the chip needs %g ns%s",
				      limits[limit].name, rint(least_ps) / 1e3, min_ps / 1e3,
				      limit == LIMIT_SCK ? " (5 MHz)" : "");
		else if (period_ps >= ROUNDING_PS &&
			 rint(pins->least_ps[limit] - period_ps) < min_ps)
			pins->unsure |= BIT(limit);
	}
}

static void end_transfer(struct pins *pins, struct traffic *traffic)
{
	unsigned int line = traffic->transfer.line;
	u64 periods = traffic->transfer.clocks - 1;

	traffic_end_transfer(traffic);
	if (pins->idles_high)
		traffic_fault(traffic, line, "SCK is high as CS falls" NOT_MODE_0);
	if (pins->data_races)
		traffic_fault(traffic, line, "SDATA changes as SCK rises" NOT_MODE_0);
	if (pins->unknown)
		traffic_fault(traffic, line, "a pin is neither 0 nor 1 during the transfer");
	check_limits(pins, traffic, line, periods);
}

int pins_take(struct pins *pins, struct traffic *traffic, const struct sample *sample)
{
	const char *was = pins->last.level, *is = sample->level;
	bool was_selected = was[SIGNAL_CS] == '0', selected = is[SIGNAL_CS] == '0';
	bool rises = was[SIGNAL_SCK] == '0' && is[SIGNAL_SCK] == '1';

	if (pins->samples++)
		follow_time(pins, sample);
	if (selected && !was_selected)
		begin_transfer(pins, sample);

	if (is[SIGNAL_DATA] != was[SIGNAL_DATA]) {
		pins->data_ps = was[SIGNAL_DATA] ? sample->time_ps : NAN;
		if (was_selected)
			measure(pins, LIMIT_HOLD, sample->time_ps - pins->rise_ps);
	}

	/* The chip takes SDATA as SCK rises, and the word as CS rises. */
	if (selected && rises)
		take_bit(pins, &traffic->transfer, sample);
	traffic->stray_clocks |= !selected && rises;
	if (was_selected && !selected)
		measure(pins, LIMIT_CS_HOLD, sample->time_ps - pins->rise_ps);
	if (was_selected && traffic->transfer.clocks)
		pins->unknown |= is[SIGNAL_CS] == 'x' || (selected && is[SIGNAL_SCK] == 'x');

	pins->last = *sample;
	if (was_selected && !selected && traffic->transfer.clocks)
		end_transfer(pins, traffic);

	return traffic->status;
}

void pins_end(struct pins *pins, struct traffic *traffic)
{
	char *end = traffic->unchecked;

	if (traffic->transfer.clocks) {
		traffic->transfer.unlatched = true;
		end_transfer(pins, traffic);
	}

	if (pins->untimed) {
		sprintf(end, "5 MHz and the 50 ns margins, as there are no times");
	} else if (pins->unsure) {
		end += sprintf(end, "with samples up to %.4g ns apart",
			       sample_period_ps(pins) / 1e3);
		for (unsigned int limit = 0; limit < NUM_LIMITS; limit++)
			if (pins->unsure & BIT(limit))
				end += sprintf(end, ", %s", limits[limit].name);
	}
}
