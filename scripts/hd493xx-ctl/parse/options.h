/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Subcommands, and the tables of options that serve their parsing and their help
 */

#ifndef OPTIONS_H
#define OPTIONS_H

#include <stddef.h>

#include "util/ctl.h"

/* What becomes of a second, different value. None is dropped in silence. */
enum opt_repeat {
	OPT_REPLACES,	/* The last wins, with a warning. */
	OPT_ONCE,	/* It is refused, since the user means both. */
	OPT_MANY,	/* Each counts. */
};

/**
 * struct opt - A row of a table that fills in one structure. The last is { }.
 * @spec: The option as --help shows it: "--mask", "--skip N" or "-n, --count N"
 * @help: What it does, as one line of any length
 * @repeat: What a second value means
 *
 * One of the macros below gives the other members.
 */
struct opt {
	const char *spec;
	const char *help;
	enum opt_repeat repeat;

	enum { OPT_END, OPT_IS_FLAG, OPT_IS_TEXT, OPT_IS_NUMBER, OPT_IS_CALL, OPT_IS_GROUP } kind;
	size_t offset;
	size_t size;
	s64 low;
	s64 high;
	void (*call)(void *data, char *value);
	const struct opt *group;
};

/* Where a field lies. These do not compile unless it is a @want, or a wide integer. */
#define OPT_AT(field, want) \
	.offset = (size_t)&(field), \
	.size = sizeof(field) / __builtin_types_compatible_p(typeof(field), want)
#define OPT_AT_INTEGER(field)	OPT_AT(field, typeof((field) | 0))

/* Sets a bool. */
#define OPT_FLAG(type, member) \
	.kind = OPT_IS_FLAG, OPT_AT((*(type *)0).member, bool)
/* Keeps the value as a const char *. */
#define OPT_TEXT(type, member) \
	.kind = OPT_IS_TEXT, OPT_AT((*(type *)0).member, const char *)
/* Stores a whole number from @from to @to in an integer of 32 or 64 bits. */
#define OPT_NUMBER(type, member, from, to) \
	.kind = OPT_IS_NUMBER, OPT_AT_INTEGER((*(type *)0).member), .low = (from), .high = (to)
/* Hands the table's structure and the value to a function, which exits if that is bad. */
#define OPT_CALL(function) \
	.kind = OPT_IS_CALL, .call = (function)
/* Stands for all the rows of another table, which fill in the member. */
#define OPT_GROUP(type, member, table) \
	.kind = OPT_IS_GROUP, .offset = offsetof(type, member), .group = (table)
/* The same, for a table of the same structure. */
#define OPT_ALSO(table) \
	.kind = OPT_IS_GROUP, .group = (table)

/**
 * struct command - A subcommand
 * @name: What the user types
 * @summary: Its line in the list of subcommands
 * @usage: What follows the name in the usage line
 * @help: What --help says before the options
 * @options: Its options beside --help, if it has any
 * @example: What follows the name in an example, if --help ends with one
 * @run: Gets the arguments from the name on, and returns the exit code
 */
struct command {
	const char *name;
	const char *summary;
	const char *usage;
	const char *help;
	const struct opt *options;
	const char *example;
	int (*run)(int argc, char **argv);
};

int command_run(const struct command *command, int argc, char **argv);

/*
 * Takes the running subcommand's options into @data. --help and bad options exit.
 * Leaves the other arguments in @argv from 0 on, then NULL, and returns their count.
 */
int options_parse(void *data, int argc, char **argv);

/* The whole number that an option was given. Anything else exits. */
s64 option_integer(const char *option, const char *text, s64 low, s64 high);

#endif /* OPTIONS_H */
