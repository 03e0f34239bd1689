// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl table: the HD49351's timing generator table, to and from text
 */

#include <unistd.h>

#include "cmd/commands.h"
#include "util/output.h"
#include "chip/timing-table.h"

static const struct opt options[] = {
	{ "--dump", "turn a firmware file back into text", .kind = OPT_IS_FLAG },
	{ }
};

static int read_table(struct timing_table *timing, const char *in, const char *out, bool dump)
{
	DEFINE_TEXT(text);

	if (dump && output_is_input(out, in))
		usage_error("the text would replace the firmware file, %s", in);
	if (dump)
		return timing_table_load(timing, in);

	if (!strcmp(out, "-") && isatty(STDOUT_FILENO))
		usage_error("a firmware file cannot go to a terminal");
	if (output_is_input(out, in))
		usage_error("the firmware file would replace %s, and its comments", in);

	return text_open(&text, in, TEXT_MAX_FILE_BYTES) || timing_table_read_text(timing, &text);
}

static int run(int argc, char **argv)
{
	struct timing_table timing;
	struct output output;
	bool dump = false;
	const char *out;

	argc = options_parse(&dump, argc, argv);
	if (argc != 2 && !(dump && argc == 1))
		usage_error("table takes TEXT FIRMWARE, or --dump FIRMWARE [TEXT]");

	out = argv[1] ?: "-";
	if (read_table(&timing, argv[0], out, dump) || output_open(&output, out))
		return EXIT_FAILURE;

	if (dump)
		timing_table_write_text(&timing, output.file);
	else
		fwrite(timing.file, 1, timing.size, output.file);

	return output_close(&output, 0) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command table_command = {
	.name = "table",
	.summary = "turn HD49351 timing registers into a firmware file, and back",
	.usage = "TEXT FIRMWARE | --dump FIRMWARE [TEXT]",
	.help = "Turn a list of the HD49351's timing generator registers into the file that\n"
		"firmware-name loads. Each row is \"address, data\" or \"address, low, high\", in\n"
		"the order to be sent. \"-\" is standard input or output.\n",
	.options = options,
	.run = run,
};
