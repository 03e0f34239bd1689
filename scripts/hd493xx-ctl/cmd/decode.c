// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl decode: Gray and differential samples back to binary
 */

#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <unistd.h>

#include "chip/board.h"
#include "cmd/commands.h"
#include "util/interrupt.h"
#include "pixels/reader.h"
#include "pixels/writer.h"
#include "chip/value.h"

struct job {
	struct board_options board;
	const char *code;
	const char *inversion;
	size_t reference;
	bool has_reference;
	bool single_pixel;
	bool top_ten;
	struct line_code line_code;
	struct reader reader;
	struct hd493xx_chip chip;
	struct cards cards;
	enum writer_format written_as;
};

static void take_reference(void *data, char *value)
{
	struct job *job = data;

	job->reference = option_integer("--reference", value, 0, FRAME_MAX_WIDTH - 1);
	job->has_reference = true;
}

static const struct opt options[] = {
	{ OPT_GROUP(struct job, board, chip_options) },
	{ "--code CODE", "binary, gray, differential or differential-gray",
	  OPT_TEXT(struct job, code) },
	{ "--width N", "the samples in a line of raw input",
	  OPT_NUMBER(struct job, reader.format.width, 1, FRAME_MAX_WIDTH) },
	{ OPT_GROUP(struct job, reader.format, layout_options) },
	{ "--reference COLUMN", "the first reference pixel of a line (default 0)",
	  OPT_CALL(take_reference) },
	{ "--inversion BITS", "none (default), msb, all-but-msb or all",
	  OPT_TEXT(struct job, inversion) },
	{ "--single-pixel", "HD49343: differences are against the last pixel",
	  OPT_FLAG(struct job, single_pixel) },
	{ "--top-ten", "HD49343: samples hold the top ten data lines",
	  OPT_FLAG(struct job, top_ten) },
	{ "--mask", "ignore any bits above the data lines", OPT_FLAG(struct job, reader.any_bits) },
	{ OPT_GROUP(struct job, cards, cards_options) },
	{ }
};

static void read_options(struct job *job, int argc, char **argv)
{
	struct frame_format *format = &job->reader.format;

	argc = options_parse(job, argc, argv);
	if (!job->code)
		usage_error("--code is missing");
	if (names_match(job->code, "differential"))
		job->code = "differential-binary";
	if (format->width && job->reference >= format->width)
		usage_error("--reference: column %zu is past the last, %zu", job->reference,
			    format->width - 1);
	if (job->top_ten && format->layout == LAYOUT_8_BIT)
		usage_error("--layout 8-bit has the top eight data lines, and --top-ten has ten");
	if (argc != 2)
		usage_error("decode takes IN and OUT");
}

static void find_code(struct job *job)
{
	struct frame_format *format = &job->reader.format;
	struct hd493xx_chip *chip = &job->chip;
	struct hd493xx_settings settings;
	struct hd493xx_error err;

	board_fit(&job->board, chip);
	hd493xx_default_settings(chip, &settings);

	if (value_parse(chip, &settings, HD493XX_OUTPUT_CODE, job->code, &err))
		usage_error("--code: \"%s\" is not binary, gray, differential or differential-gray",
			    job->code);
	if (job->inversion &&
	    value_parse(chip, &settings, HD493XX_OUTPUT_INVERSION, job->inversion, &err))
		usage_error("--inversion: \"%s\" is not none, msb, all-but-msb or all",
			    job->inversion);
	if (job->single_pixel && !hd493xx_has(chip, HD493XX_DIFF_SINGLE_PIXEL))
		usage_error("--single-pixel does not apply to the %s", chip->part->name);
	if (job->top_ten && !hd493xx_has(chip, HD493XX_GRAY_10BIT))
		usage_error("--top-ten does not apply to the %s", chip->part->name);

	settings.val[HD493XX_DIFF_SINGLE_PIXEL] = job->single_pixel;
	if (job->top_ten)
		chip->bus_width = 10;
	if (format->layout == LAYOUT_8_BIT)
		chip->bus_width = 8;

	line_code_init(&job->line_code, chip, &settings, job->reference);
	if (job->line_code.stride && chip->bus_width == 8)
		usage_error("differential code cannot be undone from the top eight data lines");
	if (!job->line_code.stride && job->has_reference)
		warning("--reference has no effect, since the code is not differential");
	if (!job->line_code.stride && job->single_pixel)
		warning("--single-pixel has no effect, since the code is not differential");

	format->bits = chip->bus_width;
	if (layout_check(format, &err))
		usage_error("%s", err.text);
}

/*
 * An image file starts with its height, which a pipe tells only by ending. So the
 * lines wait in a second draft, on the same disk, since /tmp is often memory.
 */
static int decode_to_image(struct job *job, struct output *output)
{
	struct frame frame = {
		.width = job->reader.format.width,
		.bits = job->line_code.bits,
		.chip = &job->chip,
		.cards = &job->cards,
	};
	struct output spool = { };
	int ret;

	if (!*output->draft)
		spool.file = tmpfile();
	else if (output_open(&spool, output->name))
		return -1;
	if (!spool.file)
		return fail_errno("%s: cannot make a scratch file", output->name);

	ret = stream_decode(&job->reader, &job->line_code, spool.file, output->name);
	if (!ret) {
		rewind(spool.file);
		frame.spool = spool.file;
		frame.height = job->reader.lines;
		frame_inherit(&frame, &job->reader.image, &job->reader.format);
		ret = writer_write(output, job->written_as, &frame);
	}
	output_close(&spool, -1);

	return ret;
}

static int decode_to(struct job *job, struct output *output)
{
	int ret = reader_open(&job->reader);

	if (ret)
		return ret;
	if (job->reference >= job->reader.format.width)
		return fail("--reference: column %zu is past the last of %s", job->reference,
			    job->reader.name);
	if (job->written_as != WRITER_RAW)
		return decode_to_image(job, output);

	/* stdio would split each batch into two writes. */
	setvbuf(output->file, NULL, _IONBF, 0);

	return stream_decode(&job->reader, &job->line_code, output->file, output->name);
}

static int wait_for_input(struct reader *reader)
{
	return wait_for(reader->fd, POLLIN, INT64_MAX) == WAIT_FAILED;
}

static int decode(struct job *job, const char *path)
{
	struct output output;
	bool recording;
	int ret, closed;

	if (job->reader.fd < 0)
		return fail_errno("%s", job->reader.name);
	if (output_open(&output, path))
		return -1;

	/* A pipe cannot be read again, and Ctrl-C is the usual end of a live one. */
	recording = *output.draft && lseek(job->reader.fd, 0, SEEK_CUR) < 0;
	if (recording && interrupt_hold())
		return output_close(&output, -1);
	if (recording) {
		interrupt_expect(-1);
		job->reader.wait = wait_for_input;
	}

	output.bulk = true;
	ret = decode_to(job, &output);
	closed = output_close(&output, ret);
	reader_close(&job->reader);
	if (recording)
		interrupt_release();

	if (ret == READER_NO_WIDTH)
		usage_error("--width is missing, and %s is not an image file", job->reader.name);

	return closed;
}

static int run(int argc, char **argv)
{
	struct job job = { .reader = { .fd = STDIN_FILENO, .name = "standard input" } };
	const char *in, *out;

	read_options(&job, argc, argv);
	find_code(&job);

	in = argv[0];
	out = argv[1];
	job.written_as = writer_format(out, NULL, &job.cards);
	if (output_is_stdout(out) && isatty(STDOUT_FILENO))
		usage_error("samples cannot go to a terminal");
	if (output_is_input(out, in))
		usage_error("the output would replace the capture, %s", in);

	if (strcmp(in, "-")) {
		job.reader.name = in;
		job.reader.fd = open(in, O_RDONLY | O_CLOEXEC);
	}

	return decode(&job, out) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command decode_command = {
	.name = "decode",
	.summary = "turn Gray or differential samples back into binary",
	.usage = "--chip PART --code CODE [OPTION]... IN OUT",
	.help = "Decode a frame file. \"-\" is standard input or output. OUT is FITS,\n"
		"PGM or PNG if its name ends so, and else has 16-bit little-endian samples.\n",
	.options = options,
	.run = run,
};
