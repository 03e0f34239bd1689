// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl: bring up and tune a Renesas HD493xx CCD analog front end
 */

#include <unistd.h>

#include "cmd/commands.h"

static const struct command * const commands[] = {
	/* For a chip that the driver runs. */
	&doctor_command,
	&set_command,
	&get_command,
	&save_command,
	&restore_command,
	&capture_command,
	&pattern_command,
	&sweep_command,
	&udev_command,

	/* These need no driver. */
	&spidev_command,
	&explain_command,
	&decode_command,
	&measure_command,
	&table_command,
};

static void print_help(FILE *file)
{
	fputs("Usage: hd493xx-ctl COMMAND [OPTION]... [ARGUMENT]...\n\n"
	      "Bring up and tune a Renesas HD493xx CCD analog front end.\n\n"
	      "Commands:\n", file);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(file, "  %-9s%s\n", commands[i]->name, commands[i]->summary);
	fputs("\n'hd493xx-ctl COMMAND --help' describes one. The exit code is 0 for success,\n"
	      "1 for a failure or a fault found, and 2 for a wrong command line.\n", file);
}

/* Output that was lost, to a full disk for one, is a failure. */
static void check_stdout(void)
{
	if (!fflush(stdout) && !ferror(stdout))
		return;

	fail("cannot write to standard output");
	_exit(EXIT_FAILURE);
}

static bool is_help(const char *argument)
{
	return !strcmp(argument, "--help") || !strcmp(argument, "-h");
}

int main(int argc, char **argv)
{
	setvbuf(stderr, NULL, _IOLBF, 0);
	atexit(check_stdout);

	if (argc < 2) {
		print_help(stderr);
		return EXIT_USAGE;
	}

	/* "--help set" is "set --help". */
	if (argc == 3 && is_help(argv[1]) && *argv[2] != '-') {
		char *help = argv[1];

		argv[1] = argv[2];
		argv[2] = help;
	}

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i]->name))
			return command_run(commands[i], argc - 1, argv + 1);

	if (!is_help(argv[1]) && strcmp(argv[1], "--version"))
		usage_error("unknown command \"%s\"", argv[1]);
	if (argc > 2)
		usage_error("%s does not take \"%s\"", argv[1], argv[argc - 1]);

	if (is_help(argv[1]))
		print_help(stdout);
	else
		puts("hd493xx-ctl " VERSION);

	return EXIT_SUCCESS;
}
