// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which of the signals in a capture are the chip's three pins
 */

#include <ctype.h>

#include "parse/pins.h"

#define MAX_NAMES	6

/* As in "cs_n", a synthesis tool's "cs_n_OBUF", and a bus of one bit, "cs_n[0]" or "cs_n[0:0]". */
#define SUFFIX		"^[-_ #0-9nblio]*(_[io]buf|_reg)?(\\[(0:0|[0-9]+)])?$"

static const char * const pins[] = { "CS", "SCK", "SDATA" };
static const char * const names[NUM_SIGNALS][MAX_NAMES] = {
	[SIGNAL_CS] = { "cs", "ncs", "ss", "nss", "enable" },
	[SIGNAL_SCK] = { "sck", "sclk", "spi_clk", "clk", "clock" },
	[SIGNAL_DATA] = { "mosi", "sdata", "sdi", "copi", "data" },
};

/* Returns 0 for no match. The earlier name wins, and "CS" or "CS#" wins over "afe_cs_n". */
static unsigned int rank_name(const char *name, const char *given, unsigned int signal)
{
	const char *leaf = name, *c;

	for (c = name; c; c = strpbrk(c + 1, "./")) {
		leaf = c + (c > name);
		if (!*c || (given && names_match(leaf, given)))
			return *c ? 1 + (c == name) : 0;
	}

	for (unsigned int i = 0; !given && names[signal][i]; i++) {
		c = strcasestr(leaf, names[signal][i]);
		if (names_match(leaf, names[signal][i]))
			return 2 * (MAX_NAMES - i);
		if (!c || (c > leaf && isalpha((u8)c[-1])))
			continue;

		if (text_find(c + strlen(names[signal][i]), SUFFIX))
			return 2 * (MAX_NAMES - i) - 1;
	}

	return 0;
}

void signals_offer(struct signals *signals, const char * const *given, const char *name,
		   const char *code, unsigned int index)
{
	for (unsigned int i = 0; i < NUM_SIGNALS; i++) {
		unsigned int rank = rank_name(name, given[i], i);
		struct signal *pin = &signals->pin[i];
		struct probe *probe;

		if (rank && pin->count && rank != pin->rank && !given[i])
			snprintf(pin->passed_over, sizeof(pin->passed_over), "%s",
				 rank < pin->rank ? name : pin->probe->name);
		if (rank > pin->rank)
			pin->count = 0;

		/* A VCD file gives a wire the same code in every scope. */
		for (probe = pin->probe; probe < pin->probe + min(pin->count, MAX_PROBES); probe++)
			if (probe->index == index && !strcmp(probe->code, code))
				rank = 0;
		if (!rank || rank < pin->rank || ++pin->count > MAX_PROBES)
			continue;

		pin->rank = rank;
		probe = &pin->probe[pin->count - 1];
		*probe = (struct probe){ .index = index, .level = 'x' };
		snprintf(probe->name, sizeof(probe->name), *code ? "%s" : "%s (column %u)", name,
			 index + 1);
		snprintf(probe->code, sizeof(probe->code), "%s", code);
	}
}

int signals_settle(struct signals *signals, struct traffic *traffic, const char *hint)
{
	for (unsigned int i = 0; i < NUM_SIGNALS; i++) {
		const struct signal *pin = &signals->pin[i];

		if (!pin->count || pin->count > MAX_PROBES)
			return text_fail(traffic->text, "%s a name like %s: %s --signals, which %s",
					 pin->count ? "too many have" : "no signal has",
					 traffic->signals[i] ?: pins[i],
					 traffic->signals[i] ? "check" : "give", hint);
		if (*pin->passed_over)
			warning("%s: %s is taken to be %s, not %s: see --signals",
				traffic->text->name, pins[i], pin->probe->name, pin->passed_over);
	}

	return 0;
}

int signals_take(struct signals *signals, struct traffic *traffic)
{
	for (unsigned int i = 0; i < NUM_SIGNALS; i++) {
		const struct probe *probe = signals->pin[i].probe;

		for (unsigned int other = 1; other < signals->pin[i].count; other++)
			if (probe[other].level != probe->level)
				return text_fail(traffic->text,
						 "%s could be %s or %s, which differ: give --signals",
						 pins[i], probe->name, probe[other].name);
		signals->sample.level[i] = probe->level;
	}

	return pins_take(&signals->pins, traffic, &signals->sample);
}
