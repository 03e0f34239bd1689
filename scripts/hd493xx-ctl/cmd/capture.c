// SPDX-License-Identifier: GPL-2.0-only
/*
 * capture: take good frames, decode them and save them
 */

#include <math.h>
#include <signal.h>
#include <unistd.h>

#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "live/camera.h"
#include "live/exposure.h"
#include "parse/number.h"
#include "pixels/sink.h"

/* So many frames in a row that are spoiled, though the chip was ready, will not be the last. */
#define MAX_SPOILED	3

/* The frames between two exposures are short, so with --exposure no wait for one is long. */
#define SHORT_TIMEOUT_S	10
#define LONGEST_S	86400

/**
 * struct job - One command line
 * @camera: The chip and its frames
 * @device: --device
 * @board: --chip, for a chip with no driver
 * @bare: That chip
 * @exposure: --exposure, or -1 as its time, and --exposure-line
 * @sink: Where the frames go
 * @format: --format
 * @cards: Each --header
 * @count: --count, or -1
 * @reference: --reference, or -1
 * @decoded: The frames need no decoding
 */
struct job {
	struct camera camera;
	const char *device;
	struct board_options board;
	struct hd493xx_chip bare;
	struct exposure exposure;
	struct sink sink;
	const char *format;
	struct cards cards;
	int count;
	int reference;
	bool decoded;
};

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

static int save_frame(struct job *job)
{
	const struct exposure *exposure = &job->exposure;
	const struct capture *capture = &job->camera.capture;
	const struct node *node = &job->camera.node;
	struct frame frame = {
		.samples = capture->frame,
		.width = capture->format.width,
		.height = capture->height,
		.bits = capture->format.bits,
		.chip = &job->bare,
		.readout_ns = realtime_ns(capture->readout.stamp_ns),
		.bayer = capture->order ? bayer_name(capture->order) : NULL,
		.calibrated = capture->ready && capture->ready->known,
		.spoiled = verdict_cause(capture->verdict),
		.cards = &job->cards,
	};

	if (!job->board.part) {
		frame.chip = &node->chip;
		frame.settings = &node->settings;
		frame.test_pattern = node->settings.val[HD493XX_TEST_PATTERN];
	}
	if (exposure->fell_ns && capture->verdict != FRAME_LATE) {
		frame.exposure_start_ns = realtime_ns(exposure->rose_ns);
		frame.exposure_ns = exposure->fell_ns - exposure->rose_ns;
	}
	frame_inherit(&frame, &capture->image, &capture->came_as);

	if (!job->decoded && decode(job))
		return -1;

	return sink_put(&job->sink, &frame);
}

/* Frames that a start uses up do not count as dropped. */
static void count_drops(struct job *job)
{
	struct drops *dropped = &job->camera.capture.dropped;
	unsigned int lost = dropped->missed + dropped->incomplete + dropped->spoiled;

	if (job->sink.saved)
		job->sink.dropped += lost;

	if (job->sink.saved && lost && !job->sink.quiet)
		warning("frames dropped: %u came too fast, %u incomplete, %u in a change",
			dropped->missed, dropped->incomplete, dropped->spoiled);
	else if (dropped->incomplete && !job->sink.quiet)
		note("incomplete frames before the first: %u", dropped->incomplete);

	*dropped = (struct drops){ };
}

static int save_all(struct job *job)
{
	struct capture *capture = &job->camera.capture;
	struct exposure *exposure = &job->exposure;
	struct sink *sink = &job->sink;
	unsigned int spoiled = 0;
	struct line_code code;

	if (exposure->name && capture->timing < TIMING_STAMPS)
		return fail("--exposure has to know when each frame was read out, %s",
			    "which a command or a USB device does not tell");
	if ((!job->decoded && find_code(job, &code)) || capture_start(capture))
		return -1;

	if (!sink->quiet)
		note("waiting for a frame of %zux%u from %s", capture->format.width,
		     capture->height,
		     capture->source == &video_source ? capture->name : "the command");

	while (!sink_is_full(sink)) {
		unsigned int saved = sink->saved;

		if (sink_check_room(sink, sizeof(u16) * capture->format.width * capture->height))
			return -1;
		if (exposure->name ? exposure_next(exposure, capture) : capture_next(capture))
			return -1;
		count_drops(job);
		if (save_frame(job))
			return -1;

		if (sink->saved > saved)
			spoiled = 0;
		else if (exposure->fell_ns || !capture->verdict)
			spoiled++;
		if (spoiled == MAX_SPOILED)
			return fail("%d frames in a row were spoiled", MAX_SPOILED);
	}

	return 0;
}

static void take_exposure(void *data, char *text)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = { { "", 1 }, { "s", 1 }, { "ms", 0.001 }, { "us", 0.000001 }, { "min", 60 } };
	struct hd493xx_error err;
	struct job *job = data;
	struct number number;

	if (number_parse(text, &number, &err))
		usage_error("--exposure: %s", err.text);

	for (size_t i = 0; i < ARRAY_SIZE(units) && !number.hex; i++) {
		double seconds = number.micro * units[i].seconds / NUMBER_ONE;

		if (strcasecmp(number.unit, units[i].name))
			continue;
		if (seconds < 0 || seconds > LONGEST_S)
			usage_error("--exposure: %s is not from 0 to %d s", text, LONGEST_S);

		job->exposure.wanted_ns = llround(seconds * NSEC_PER_SEC);
		return;
	}

	usage_error("--exposure: \"%s\" is not a time in s, ms, us or min", text);
}

static const struct opt wait_options[] = {
	{ "--skip N", "drop the first N frames; 1 waits for a whole exposure",
	  OPT_CALL(take_skip) },
	{ "--timeout SECONDS", "the longest wait for a frame (default: no limit)",
	  OPT_NUMBER(struct capture, timeout_s, 1, CAPTURE_MAX_TIMEOUT_S) },
	{ }
};

static const struct opt options[] = {
	{ OPT_GROUP(struct job, device, device_options) },
	{ OPT_GROUP(struct job, camera.capture, source_options) },
	{ "-n, --count N", "save N frames, as NAME-0001.fits and so on, after any that are there; "
	  "with 0, go on until Ctrl-C, or until a pipe's reader ends",
	  OPT_NUMBER(struct job, count, 0, SINK_MAX_COUNT) },
	{ "--exposure TIME", "in seconds, or as 250ms or 10min; 0 gives a bias frame",
	  OPT_CALL(take_exposure) },
	{ "--exposure-line NAME", "the GPIO to the timing generator, such as GPIO24",
	  OPT_TEXT(struct job, exposure.name) },
	{ "--overwrite", "replace files of the same name", OPT_FLAG(struct job, sink.overwrite) },
	{ "--format FORMAT", "raw, pgm, fits or png, where the name gives none",
	  OPT_TEXT(struct job, format) },
	{ OPT_GROUP(struct job, cards, cards_options) },
	{ OPT_GROUP(struct job, camera.capture, wait_options) },
	{ "--reference COLUMN", "differential code's first reference pixel, from 0",
	  OPT_NUMBER(struct job, reference, 0, WINDOW_MAX_SIDE - 1) },
	{ "--decoded", "the frames are binary, whatever the output code",
	  OPT_FLAG(struct job, decoded) },
	{ OPT_GROUP(struct job, board, chip_options) },
	{ }
};

static void check_exposure(struct job *job)
{
	bool has_time = job->exposure.wanted_ns >= 0;

	if (has_time == !job->exposure.name)
		usage_error("--exposure and --exposure-line go together");
	if (!job->exposure.name)
		return;

	cards_check_exposure(&job->cards, (double)job->exposure.wanted_ns / NSEC_PER_SEC);
	if (!job->camera.capture.timeout_s)
		job->camera.capture.timeout_s = SHORT_TIMEOUT_S;
}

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

	job->sink.path = argv[0];
	job->sink.format = writer_format(argv[0], job->format, &job->cards);
	job->sink.series = job->count >= 0;
	job->sink.count = max(job->count, 0);
	job->sink.timeout_s = job->camera.capture.timeout_s;
	check_exposure(job);
}

static int use_camera(struct job *job)
{
	struct capture *capture = &job->camera.capture;
	int ret;

	if (job->board.part) {
		board_fit(&job->board, &job->bare);
		job->camera.bare_bits = job->bare.bus_width;
		if (capture->format.layout == LAYOUT_8_BIT)
			job->camera.bare_bits = 8;
	}
	if (camera_open(&job->camera, job->device))
		return -1;

	capture->window = (struct window){ .width = capture->format.width,
					   .height = capture->height };
	capture->saves = true;
	capture->keeps_running = !job->exposure.name;
	capture->recent = job->sink.quiet;
	ret = save_all(job);
	capture_stop(capture);
	camera_close(&job->camera);

	return ret;
}

/* The line is taken first, so that the generator is making short frames when the chip starts. */
static int use_line(struct job *job)
{
	int ret;

	/* Ctrl-Z would leave the line high. */
	signal(SIGTSTP, SIG_IGN);

	if (exposure_open(&job->exposure))
		return -1;

	ret = use_camera(job);
	close(job->exposure.fd);

	return ret;
}

static int run(int argc, char **argv)
{
	struct job job = {
		.camera.capture.video.fd = -1,
		.exposure.wanted_ns = -1,
		.count = -1,
		.reference = -1,
	};
	int ret;

	parse_options(&job, argc, argv);

	ret = sink_open(&job.sink);
	if (!ret)
		ret = job.exposure.name ? use_line(&job) : use_camera(&job);

	return sink_close(&job.sink, ret) ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command capture_command = {
	.name = "capture",
	.summary = "take frames, decode them and save them",
	.usage = "[-d CHIP] [-s WxH] [OPTION]... FILE",
	.help =
	"Set the chip's pipeline up, wait for a frame that is calibrated and settled,\n"
	"undo its output code and packing, and save it. FILE is FITS, PGM or PNG if its\n"
	"name ends so, and else has 16-bit little-endian samples. - is standard output.\n"
	"A long frame that is spoiled is kept as FILE.spoiled-1.\n"
	"--chip is for a part that no driver runs, and implies --decoded.\n",
	.options = options,
	.example = "--exposure 600 --exposure-line GPIO24 m31.fits",
	.run = run,
};
