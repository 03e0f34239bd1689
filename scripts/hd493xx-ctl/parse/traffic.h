/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Serial traffic, as people list it and as tracers and analysers record it
 */

#ifndef TRAFFIC_H
#define TRAFFIC_H

#include "parse/text.h"

/* What went out in one chip select. */
struct transfer {
	unsigned int line;			/* where it starts, or 0 for an argument */
	u64 clocks;
	u8 bytes[HD493XX_MAX_WORD_BYTES];	/* the first, as an MSB-first host sends them */
	bool as_word;				/* its order on the wire is not in doubt */
	bool unlatched;				/* the capture ends with CS still low */
	int error;				/* the one that the driver got */
	const char *fault;			/* with no clocks: what the file has instead */
};

enum { SIGNAL_CS, SIGNAL_SCK, SIGNAL_DATA, NUM_SIGNALS };

/*
 * The caller sets the first six, and zeroes the rest. If the callback
 * fails, that ends the reading.
 */
struct traffic {
	const struct hd493xx_wire *wire;
	int (*take)(struct traffic *traffic, const struct transfer *transfer);
	bool bytes;				/* a list holds wire bytes, not words */
	unsigned int radix;			/* of numbers with no mark, or 0 */
	const char *device;			/* the one to pick, or NULL for the only one */
	const char *signals[NUM_SIGNALS];	/* names or column numbers, or NULLs */

	struct text *text;
	enum { TRAFFIC_LIST, TRAFFIC_BYTES, TRAFFIC_HEX, TRAFFIC_LEVELS } kind;
	bool framed;				/* the file shows CS */
	int status;
	struct transfer transfer;
	bool hold;				/* it may yet, so bytes wait until that is known */
	FILE *held;
	char source[64];			/* the device being read */
	char channels[512];			/* what sigrok's comments say */
	double period_ps;
	unsigned int title_cells;		/* in a title that named no known column */
	char unchecked[256];			/* what its times cannot show */
	bool stray_clocks;			/* SCK has risen while CS was not low */
};

int traffic_read(struct traffic *traffic, struct text *text);

/* Reads words or bytes from a string, which it cuts up. */
#define TRAFFIC_SEPARATORS	" \t,;\"[]{}"
int traffic_read_numbers(struct traffic *traffic, char *numbers, const char *separators,
			 struct hd493xx_error *err);

/* Hands over the transfer in progress, whatever its length. */
void traffic_end_transfer(struct traffic *traffic);

/* Each reads the whole file and returns 1, or returns 0 if the last line is not of its kind. */
int traffic_read_vcd(struct traffic *traffic);
int traffic_read_log(struct traffic *traffic);
int traffic_read_samples(struct traffic *traffic, struct row *row);
int traffic_read_csv(struct traffic *traffic, struct row *row);
int traffic_read_list(struct traffic *traffic, struct row *row);

/* Calls @read for each line that is left, and first for the last one if @again. Returns 1. */
int traffic_each_line(struct traffic *traffic, int (*read)(struct traffic *, void *, char *),
		      void *state, bool again);
int traffic_begin(struct traffic *traffic, const char *format, unsigned int kind);
int traffic_pick(struct traffic *traffic, const char *device, size_t length);
__printf(3, 4) void traffic_fault(struct traffic *traffic, unsigned int line, const char *fmt, ...);
void traffic_add_byte(struct traffic *traffic, u8 byte);
int traffic_add_hex(struct traffic *traffic, char *list, bool whole);
int traffic_add_number(struct traffic *traffic, const char *text, unsigned int radix,
		       struct hd493xx_error *err);
int traffic_release(struct traffic *traffic, bool apart);
/* Sets @column, which starts as -1, to the only one with such a title, if there is one. */
int traffic_find_column(struct traffic *traffic, const struct row *row, const char *title,
			int *column);
int traffic_find_time(const struct row *row, double *unit_ps);
double traffic_time(char *cell);

#endif /* TRAFFIC_H */
