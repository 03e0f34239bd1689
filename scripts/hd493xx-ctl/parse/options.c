// SPDX-License-Identifier: GPL-2.0-only
/*
 * Subcommands, and the tables of options that serve their parsing and their help
 */

#include <assert.h>
#include <getopt.h>

#include "parse/number.h"
#include "parse/options.h"

#define MAX_OPTIONS	40
#define FIRST_LONG	256
#define HELP_COLUMN	27
#define HELP_WIDTH	80

/* An option of the running subcommand. @given is a copy, since a value may be cut up. */
struct row {
	const struct opt *opt;
	size_t base;
	char name[32];
	char *given;
};

static const struct command *running;
static struct row rows[MAX_OPTIONS];
static unsigned int num_rows;

static void add_rows(const struct opt *opt, size_t base)
{
	for (; opt && opt->kind != OPT_END; opt++) {
		if (opt->kind == OPT_IS_GROUP) {
			add_rows(opt->group, base + opt->offset);
			continue;
		}

		assert(num_rows < MAX_OPTIONS);
		rows[num_rows] = (struct row){ .opt = opt, .base = base };
		snprintf(rows[num_rows].name, sizeof(rows->name), "%s", strstr(opt->spec, "--"));
		*strchrnul(rows[num_rows++].name, ' ') = '\0';
	}
}

int command_run(const struct command *command, int argc, char **argv)
{
	running = command;
	report_command(command->name);
	add_rows(command->options, 0);

	return command->run(argc, argv);
}

static char letter_of(const struct opt *opt)
{
	return opt->spec[1] == '-' ? 0 : opt->spec[1];
}

static void print_option(const struct opt *opt)
{
	int column = printf("%s%s", letter_of(opt) ? "  " : "      ", opt->spec);
	const char *word = opt->help;

	/* Two spaces at least part an option from its help. */
	if (column > HELP_COLUMN - 2)
		column = HELP_WIDTH;

	while (*word) {
		int length = strcspn(word, " ");

		if (column + 1 + length > HELP_WIDTH) {
			putchar('\n');
			column = 0;
		}
		column += printf("%*s%.*s", max(HELP_COLUMN - column, 1), "", length, word);
		word += length + strspn(word + length, " ");
	}
	putchar('\n');
}

static void print_help(void)
{
	printf("Usage: hd493xx-ctl %s%s%s\n\n%s%s", running->name, *running->usage ? " " : "",
	       running->usage, running->help, num_rows ? "\n" : "");
	for (unsigned int i = 0; i < num_rows; i++)
		print_option(rows[i].opt);
	if (running->example)
		printf("\nExample: hd493xx-ctl %s %s\n", running->name, running->example);
}

static void check_repeat(struct row *row, const char *value)
{
	if (row->given && strcmp(row->given, value)) {
		if (row->opt->repeat == OPT_ONCE)
			usage_error("%s takes one %s, not both %s and %s", running->name, row->name,
				    row->given, value);
		warning("%s %s replaces %s %s", row->name, value, row->name, row->given);
	}

	free(row->given);
	row->given = strdup(value);
}

static void take(struct row *row, void *data, char *value)
{
	const struct opt *opt = row->opt;
	void *member = data + row->base + opt->offset;

	if (value && opt->repeat != OPT_MANY)
		check_repeat(row, value);

	if (opt->kind == OPT_IS_CALL)
		opt->call(member, value);
	else if (opt->kind == OPT_IS_FLAG)
		*(bool *)member = true;
	else if (opt->kind == OPT_IS_TEXT)
		*(const char **)member = value;
	else if (opt->size == sizeof(u32))
		*(u32 *)member = option_integer(row->name, value, opt->low, opt->high);
	else
		*(u64 *)member = option_integer(row->name, value, opt->low, opt->high);
}

int options_parse(void *data, int argc, char **argv)
{
	struct option longs[MAX_OPTIONS + 2] = { };
	char letters[2 * MAX_OPTIONS + 3] = ":h";
	int val;

	for (unsigned int i = 0; i < num_rows; i++) {
		bool has_value = strchr(strstr(rows[i].opt->spec, "--"), ' ');
		char letter = letter_of(rows[i].opt);

		longs[i] = (struct option){ rows[i].name + 2, has_value, NULL, FIRST_LONG + i };
		if (letter)
			sprintf(strchr(letters, '\0'), "%c%s", letter, has_value ? ":" : "");
	}
	longs[num_rows] = (struct option){ "help", no_argument, NULL, 'h' };

	while ((val = getopt_long(argc, argv, letters, longs, NULL)) >= 0) {
		if (val == 'h') {
			print_help();
			exit(EXIT_SUCCESS);
		}
		if (val == ':')
			usage_error("%s needs a value", argv[optind - 1]);
		if (val == '?' && optopt > 0 && optopt < FIRST_LONG && optopt != 'h')
			usage_error("unknown option -%c", optopt);
		if (val == '?')
			usage_error("unknown option %s", argv[optind - 1]);

		for (unsigned int i = 0; i < num_rows; i++)
			if (val == FIRST_LONG + i || val == letter_of(rows[i].opt))
				take(&rows[i], data, optarg);
	}

	memmove(argv, argv + optind, (argc - optind + 1) * sizeof(*argv));

	return argc - optind;
}

s64 option_integer(const char *option, const char *text, s64 low, s64 high)
{
	struct hd493xx_error err;
	s64 value;

	if (number_integer(text, low, high, &value, &err))
		usage_error("%s: %s", option, err.text);

	return value;
}
