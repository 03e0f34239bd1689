/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The serial pins: which signals of a capture they are, and what the chip makes of their levels
 */

#ifndef PINS_H
#define PINS_H

#include "parse/traffic.h"

enum { LIMIT_SCK, LIMIT_CS_SETUP, LIMIT_SETUP, LIMIT_HOLD, LIMIT_CS_HOLD, NUM_LIMITS };

/* The pins at one moment. */
struct sample {
	unsigned int line;
	double time_ps;				/* or NAN */
	char level[NUM_SIGNALS];		/* '0', '1' or 'x' */
};

/**
 * struct pins - What the samples so far have shown. It starts as { }.
 * @period_ps: The time between two of them, if the file gives it
 * @last: The last of them
 * @samples: Their count
 * @untimed: Their times are missing or of no use
 * @gap_ps: The shortest time between two of them
 * @grid_ps: The longest time of which all those between them are multiples
 * @unsure: The limits that the samples were too coarse for, by BIT()
 * @cs_fell_ps: When the transfer in progress began, to which the other members belong
 * @first_rise_ps: Its first rising edge of SCK
 * @rise_ps: The last one
 * @data_ps: The last change of SDATA
 * @least_ps: The shortest time that it has had for each limit
 * @idles_high: SCK was high when it began
 * @data_races: SDATA has changed in the sample in which SCK rose
 * @unknown: A level that mattered was neither 0 nor 1
 */
struct pins {
	double period_ps;
	struct sample last;
	u64 samples;
	bool untimed;
	double gap_ps, grid_ps;
	unsigned int unsure;

	double cs_fell_ps, first_rise_ps, rise_ps, data_ps;
	double least_ps[NUM_LIMITS];
	bool idles_high, data_races, unknown;
};

/* Hands each transfer over to @traffic as CS rises, and then its faults. */
int pins_take(struct pins *pins, struct traffic *traffic, const struct sample *sample);

/* Hands over a transfer that the file cuts short, and notes what was not checked. */
void pins_end(struct pins *pins, struct traffic *traffic);

#define MAX_PROBES	16

/* A column of a table, or a bit of a VCD variable. */
struct probe {
	char name[128], code[16];
	unsigned int index;
	char level;
};

/* A simulation has a wire in each scope. So all that fit equally well are read, and must agree. */
struct signal {
	struct probe probe[MAX_PROBES];
	unsigned int count, rank;
	char passed_over[128];
};

struct signals {
	struct signal pin[NUM_SIGNALS];
	struct sample sample;
	struct pins pins;
};

/* @code is a VCD variable's, or empty for a column. */
void signals_offer(struct signals *signals, const char * const *given, const char *name,
		   const char *code, unsigned int index);
/* Fails unless each pin has a signal. @hint says what else --signals takes. */
int signals_settle(struct signals *signals, struct traffic *traffic, const char *hint);
/* Hands over the levels of the probes. */
int signals_take(struct signals *signals, struct traffic *traffic);

#endif /* PINS_H */
