// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames from a command that prints one
 */

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "live/capture.h"
#include "pixels/fits.h"
#include "pixels/reader.h"
#include "util/process.h"

/* In the usual 64 KiB, the command and the tool spend a quarter of their time taking turns. */
#define PIPE_BYTES	(1024 * 1024)

struct run {
	struct capture *capture;
	struct waiting waiting;
};

/* The stream ends here, so that the command's exit code can come before a short frame. */
static int wait_for_output(struct reader *reader)
{
	struct run *run = reader->data;
	struct pollfd pipe = { .fd = reader->fd, .events = POLLIN };
	enum wait_result result;

	do {
		if (!waiting_goes_on(&run->waiting, NULL))
			return fail("the command gave no whole frame in %u s; see --timeout",
				    run->capture->timeout_s);
		result = waiting_poll(reader->fd, POLLIN, run->waiting.deadline_ns);
	} while (result == WAIT_TIMED_OUT);

	if (result != WAIT_READY)
		return -1;

	return poll(&pipe, 1, 0) > 0 && !(pipe.revents & POLLIN);
}

static size_t frame_bytes(const struct capture *capture, const struct reader *reader)
{
	return capture->height * layout_stride(&reader->format);
}

/* Reads a frame, or less, and then the end of the pipe. */
static int read_frame(struct capture *capture, struct reader *reader)
{
	int ret = reader_open(reader) ? -1 : 1;

	while (ret > 0 && reader->lines < capture->height)
		ret = reader_line(reader, capture->frame + reader->lines * capture->format.width);
	if (ret <= 0)
		return ret;

	ret = reader_has_more(reader);
	if (ret > 0)
		return fail("the command printed more than the %zu bytes of a %zux%u frame",
			    frame_bytes(capture, reader), capture->format.width, capture->height);

	return ret;
}

static void forget_image(struct capture *capture)
{
	fits_free(capture->image.header);
	capture->image = (struct image){ };
}

static enum arrival command_wait(struct capture *capture, s64 until_ns)
{
	char * const argv[] = { "/bin/sh", "-c", capture->name, NULL };
	struct run run = { capture, waiting_begin(capture->timeout_s) };
	struct readout *readout = &capture->readout;
	struct reader reader = {
		.name = "the command's output",
		.format = capture->format,
		.wait = wait_for_output,
		.data = &run,
	};
	int ends[2], ret;
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return fail_errno("cannot make a pipe");
	fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);

	pid = process_start(argv, "/dev/null", ends[1]);
	if (pid < 0)
		fail_errno("cannot run %s", argv[0]);
	close(ends[1]);

	reader.fd = ends[0];
	ret = pid < 0 ? -1 : read_frame(capture, &reader);
	if (ret && pid >= 0)
		process_kill(pid);
	forget_image(capture);
	capture->image = reader.image;
	reader.image.header = NULL;
	reader_close(&reader);
	close(ends[0]);

	if (ret || process_finish(pid, "the command", run.waiting.deadline_ns / NSEC_PER_MSEC))
		return -1;
	if (reader.lines < capture->height)
		return fail("the command printed %llu bytes, and a %zux%u frame has %zu%s",
			    (unsigned long long)reader.bytes, capture->format.width,
			    capture->height, frame_bytes(capture, &reader),
			    reader.format.image ? " and its header" : "; see --layout");

	/* No more is known of the frame than that it lay within the run. */
	*readout = (struct readout){ .began_ns = run.waiting.began_ns, .whole = true };
	readout->came_ns = monotonic_ns();
	readout->stamp_ns = readout->came_ns;
	readout->period_ns = readout->came_ns - readout->began_ns;
	capture->came_as = reader.format;

	return ARRIVAL_FRAME;
}

const struct capture_source command_source = {
	.wait = command_wait,
	.stop = forget_image,
};
