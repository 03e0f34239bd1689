// SPDX-License-Identifier: GPL-2.0-only
/*
 * capture: take good frames, decode them and save them
 */

#include <unistd.h>

#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "live/camera.h"
#include "pixels/writer.h"

#define MAX_COUNT	1000000

/**
 * struct job - One command line
 * @camera: The chip and its frames
 * @device: --device
 * @board: --chip, for a chip with no driver
 * @bare: That chip
 * @path: The file's name, before it is numbered
 * @format: What that name asks for
 * @cards: Each --header
 * @count: --count, or 0 for one file with no number
 * @reference: --reference, or -1
 * @decoded: The frames need no decoding
 * @saved: The files written so far
 * @dropped: The frames lost since the first of them
 */
struct job {
	struct camera camera;
	const char *device;
	struct board_options board;
	struct hd493xx_chip bare;
	const char *path;
	enum writer_format format;
	struct cards cards;
	unsigned int count;
	int reference;
	bool decoded;
	unsigned int saved;
	unsigned int dropped;
};

/* The number goes before the ending, and has digits enough for the names to sort. */
static int next_name(const struct job *job, struct path *name)
{
	const char *base = path_name(job->path), *ending = strrchr(base, '.');
	int digits = max(snprintf(NULL, 0, "%u", job->count), 4), length;

	if (!ending || ending == base)
		ending = strchr(base, '\0');

	if (job->count && strcmp(job->path, "-"))
		length = snprintf(name->text, PATH_MAX, "%.*s-%0*u%s", (int)(ending - job->path),
				  job->path, digits, job->saved + 1, ending);
	else
		length = snprintf(name->text, PATH_MAX, "%s", job->path);

	return length < PATH_MAX ? 0 : fail("the file's name is too long");
}

static int find_code(const struct job *job, struct line_code *code)
{
	const struct node *node = &job->camera.node;

	return capture_code(&job->camera.capture, &node->chip, &node->settings, job->reference,
			    code);
}

static int decode(struct job *job)
{
	struct capture *capture = &job->camera.capture;
	struct line_code code;

	if (find_code(job, &code))
		return -1;

	for (unsigned int y = 0; y < capture->height; y++)
		line_decode(&code, capture_line(capture, y), capture_line(capture, y),
			    capture->format.width);

	return 0;
}

static struct timespec wall_time(s64 monotonic)
{
	struct timespec now;
	s64 time_ns;

	clock_gettime(CLOCK_REALTIME, &now);
	time_ns = now.tv_sec * NSEC_PER_SEC + now.tv_nsec - (monotonic_ns() - monotonic);

	return (struct timespec){ time_ns / NSEC_PER_SEC, time_ns % NSEC_PER_SEC };
}

static int write_frame(struct job *job, struct output *output)
{
	const struct capture *capture = &job->camera.capture;
	const struct node *node = &job->camera.node;
	struct frame frame = {
		.samples = capture->frame,
		.width = capture->format.width,
		.height = capture->height,
		.bits = capture->format.bits,
		.chip = job->board.part ? &job->bare : &node->chip,
		.settings = job->board.part ? NULL : &node->settings,
		.time = wall_time(capture->stamp_ns),
		.bayer = capture->order ? bayer_name(capture->order) : NULL,
		.uncalibrated = capture->verdict != FRAME_GOOD,
		.cards = &job->cards,
	};

	return (job->decoded ? 0 : decode(job)) ?: writer_write(output, job->format, &frame);
}

static void report_verdict(const struct job *job, const char *name)
{
	static const char * const causes[] = {
		[FRAME_UNCALIBRATED] = "the chip was not calibrated",
		[FRAME_UNSETTLED] = "the black level had not settled",
		[FRAME_CHANGED] = "a setting was changing",
	};
	const struct node *node = &job->camera.node;
	enum verdict verdict = job->camera.capture.verdict;
	const char *cure = "set " IDLE_NAME "=Run, and capture one short flush frame first";

	if (verdict == FRAME_CHANGED || (verdict == FRAME_UNSETTLED && job->camera.settle.running))
		cure = "capture a short flush frame after each change";
	else if (!node_has(node, EXTRA_IDLE))
		cure = "run 'set calibrate' while short frames are read out";

	if (verdict)
		warning("%s is %s uncalibrated, since %s; %s", name,
			job->format == WRITER_RAW ? "saved, but is" : "marked",
			causes[verdict], cure);
}

/* Frames that a start uses up do not count as dropped. */
static void report_drops(struct job *job, const char *name)
{
	struct capture *capture = &job->camera.capture;
	unsigned int lost = capture->missed + capture->damaged + capture->spoilt;

	if (job->saved && lost) {
		warning("frames dropped before %s: %u came too fast, %u incomplete, %u in a change",
			name, capture->missed, capture->damaged, capture->spoilt);
		job->dropped += lost;
	} else if (capture->damaged) {
		note("incomplete frames before %s: %u", name, capture->damaged);
	}

	capture->missed = 0;
	capture->damaged = 0;
	capture->spoilt = 0;
}

/* The file is opened first, so that a bad name costs no exposure. */
static int save_one(struct job *job)
{
	struct capture *capture = &job->camera.capture;
	struct output output;
	struct path name;

	if (next_name(job, &name) || output_open(&output, name.text))
		return -1;

	if (!job->saved) {
		if (capture_start(capture))
			return output_close(&output, -1);
		note("waiting for a frame of %zux%u from %s", capture->format.width,
		     capture->height,
		     capture->source == &video_source ? capture->name : "the command");
	}

	if (output_close(&output, capture_next(capture) ?: write_frame(job, &output)))
		return -1;

	report_drops(job, output.name);
	report_verdict(job, output.name);
	job->saved++;
	if (job->count)
		fprintf(stderr, "[%u/%u] ", job->saved, job->count);
	say(stderr, "wrote %s", output.name);

	return 0;
}

/* Ctrl-C ends a wait, and never the writing of a frame that has come. */
static int save_all(struct job *job)
{
	struct line_code code;
	int ret;

	if ((!job->decoded && find_code(job, &code)) || interrupt_hold())
		return -1;

	do {
		ret = save_one(job);
	} while (!ret && job->saved < job->count);
	capture_stop(&job->camera.capture);

	if (job->count && (ret || job->dropped))
		note("%u of %u frames were saved, and %u dropped between them", job->saved,
		     job->count, job->dropped);
	interrupt_release();

	return ret;
}

static const struct opt wait_options[] = {
	{ "--skip N", "drop the first N frames, and no others", OPT_CALL(take_skip) },
	{ "--timeout SECONDS", "the longest wait for a frame (default: no limit)",
	  OPT_NUMBER(struct capture, timeout_s, 1, CAPTURE_MAX_TIMEOUT_S) },
	{ }
};

static const struct opt options[] = {
	{ OPT_GROUP(struct job, device, device_options) },
	{ OPT_GROUP(struct job, camera.capture, source_options) },
	{ "-n, --count N", "save N frames, as NAME-0001.fits and so on",
	  OPT_NUMBER(struct job, count, 1, MAX_COUNT) },
	{ OPT_GROUP(struct job, cards, cards_options) },
	{ OPT_GROUP(struct job, camera.capture, wait_options) },
	{ "--reference COLUMN", "differential code's first reference pixel, from 0",
	  OPT_NUMBER(struct job, reference, 0, WINDOW_MAX_SIDE - 1) },
	{ "--decoded", "the frames are binary, whatever the output code",
	  OPT_FLAG(struct job, decoded) },
	{ OPT_GROUP(struct job, board, chip_options) },
	{ }
};

static void parse_options(struct job *job, int argc, char **argv)
{
	if (options_parse(job, argc, argv) != 1)
		usage_error("capture takes one FILE");
	if (job->board.part && job->device)
		usage_error("--chip is for a chip with no driver, and --device for one with");
	if (job->board.part)
		job->decoded = true;
	if (job->decoded && job->reference >= 0)
		warning("--reference does not apply to frames that are binary already");
	source_check_options(&job->camera.capture);

	job->path = argv[0];
	job->format = writer_format(job->path, &job->cards);
	if (!*path_name(job->path))
		usage_error("\"%s\" is not the name of a file", job->path);
	if (!strcmp(job->path, "-") && isatty(STDOUT_FILENO))
		usage_error("samples cannot go to a terminal");
}

static int open_camera(struct job *job)
{
	struct capture *capture = &job->camera.capture;

	if (!job->board.part)
		return camera_open(&job->camera, job->device);

	board_fit(&job->board, &job->bare);

	return camera_open_bare(&job->camera,
				capture->format.layout == LAYOUT_8_BIT ? 8 : job->bare.bus_width);
}

static int run(int argc, char **argv)
{
	struct job job = { .camera.capture.video.fd = -1, .reference = -1 };
	struct capture *capture = &job.camera.capture;
	int ret;

	parse_options(&job, argc, argv);
	if (open_camera(&job))
		return EXIT_FAILURE;

	capture->window = (struct window){ .width = capture->format.width,
					   .height = capture->height };
	ret = save_all(&job);
	camera_close(&job.camera);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command capture_command = {
	.name = "capture",
	.summary = "take frames, decode them and save them",
	.usage = "[-d CHIP] [-s WxH] [OPTION]... FILE",
	.help =
	"Set the chip's pipeline up, wait for a frame that is calibrated and settled,\n"
	"undo its output code and packing, and save it. FILE is FITS, PGM or PNG if its\n"
	"name ends so, and else has 16-bit little-endian samples. A long exposure is\n"
	"never dropped: if it is not calibrated, it is marked. --chip is for a part that\n"
	"no driver runs, and implies --decoded.\n",
	.options = options,
	.example = "--size 752x582 --header EXPTIME=600 m31.fits",
	.run = run,
};
