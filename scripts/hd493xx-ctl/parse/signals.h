/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of the signals in a capture are the chip's three pins
 */

#ifndef SIGNALS_H
#define SIGNALS_H

#include "parse/pins.h"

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

#endif /* SIGNALS_H */
