// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl explain: words, bytes, traces and captures as fields with units
 */

#include <unistd.h>

#include "chip/board.h"
#include "cmd/commands.h"
#include "chip/explain.h"

struct job {
	struct board_options board;
	struct explainer explainer;
};

static void take_radix(void *data, char *value)
{
	struct traffic *traffic = data;

	if (strcmp(value, "10") && strcmp(value, "16"))
		usage_error("--radix: \"%s\" is not 10 or 16", value);
	traffic->radix = atoi(value);
}

static void take_signals(void *data, char *list)
{
	struct traffic *traffic = data;
	unsigned int signal;

	for (signal = 0; signal < NUM_SIGNALS && list && *list && *list != ','; signal++)
		traffic->signals[signal] = text_trim(strsep(&list, ","), " ");

	if (list || signal < NUM_SIGNALS)
		usage_error("--signals needs three columns: CS,SCK,SDATA");
}

static const struct opt traffic_options[] = {
	{ "--bytes", "numbers such as 0x04 are wire bytes, not words",
	  OPT_FLAG(struct traffic, bytes) },
	{ "--radix 10|16", "the radix of numbers that have no mark", OPT_CALL(take_radix) },
	{ "-d, --device NAME", "the SPI device or analyser, such as spi0.0 or spi-1",
	  OPT_ONCE, OPT_TEXT(struct traffic, device) },
	{ "--signals CS,SCK,SDATA", "their names, or columns of raw samples from 1",
	  OPT_CALL(take_signals) },
	{ }
};

static const struct opt options[] = {
	{ OPT_GROUP(struct job, board, board_options) },
	{ OPT_GROUP(struct job, explainer.traffic, traffic_options) },
	{ }
};

/* Anything that neither is a file nor starts as a number is a missing file. */
static bool is_file(const char *argument)
{
	if (!access(argument, F_OK) || strpbrk(argument, "./"))
		return true;

	return !text_resembles_number(argument) && !strpbrk(argument, " ,;");
}

static void read_arguments(struct explainer *explainer, char **argv)
{
	struct traffic *traffic = &explainer->traffic;
	struct hd493xx_error err;

	if (traffic->device || traffic->signals[0])
		usage_error("%s applies only to a file",
			    traffic->device ? "--device" : "--signals");

	for (; *argv; argv++) {
		if (!text_resembles_number(*argv) && !access(*argv, F_OK))
			usage_error("%s is a file: explain takes one, or else numbers", *argv);
		if (traffic_read_numbers(traffic, *argv, TRAFFIC_SEPARATORS, &err))
			usage_error("%s", err.text);
	}

	traffic_end_transfer(traffic);
	if (!explainer->transfers)
		usage_error("there are no words or bytes to explain");
}

static int run(int argc, char **argv)
{
	struct hd493xx_chip chip;
	struct job job = { };
	DEFINE_TEXT(text);

	argc = options_parse(&job, argc, argv);
	board_fit(&job.board, &chip);
	explain_begin(&job.explainer, &chip);

	if (argc > 1 || (argc && !is_file(argv[0])))
		read_arguments(&job.explainer, argv);
	else if (text_open(&text, argv[0] ?: "-", TEXT_MAX_CAPTURE_BYTES) ||
		 explain_file(&job.explainer, &text))
		return EXIT_FAILURE;

	return explain_end(&job.explainer) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command explain_command = {
	.name = "explain",
	.summary = "show words, wire bytes, a trace or a capture as fields",
	.usage = "--chip PART [OPTION]... [WORD... | BYTE... | FILE]",
	.help = "Show the fields of words (0x1020) or wire bytes (04 08), and flag what is\n"
		"prohibited. FILE, or standard input, is a list of these, a kernel trace, a VCD\n"
		"file, or an export from sigrok, Saleae Logic or DSView. In VCD and raw samples\n"
		"the SPI mode and timing are checked too. The exit code is 1 for a fault.\n",
	.options = options,
	.run = run,
};
