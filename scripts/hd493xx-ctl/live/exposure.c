// SPDX-License-Identifier: GPL-2.0-only
/*
 * Exposures that the host times, with one GPIO to the timing generator
 *
 * While the line is low the generator makes short frames, on which the chip gets
 * ready. No frame starts between a rise and the fall, and the first after the
 * fall is the exposed one. Both edges act after the same delay, so the time
 * between them is the exposure.
 */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <time.h>

#include <linux/gpio.h>

#include "live/exposure.h"

#define SHORTEST_DELAY_NS	NSEC_PER_MSEC
#define LONGEST_DELAY_NS	(10 * NSEC_PER_MSEC)

/* Nothing else is done this close to the fall, so that it comes in time. */
#define LAST_STRETCH_NS		(20 * NSEC_PER_MSEC)

/* A generator that ignores the line delivers a frame within this many periods. */
#define PROOF_PERIODS		3

/* Debian 12 and 13 have versions of libgpiod that share no interface, so it is not used. */
static bool has_line(int chip, const char *name, struct gpio_v2_line_info *line)
{
	for (u32 offset = 0; ; offset++) {
		*line = (struct gpio_v2_line_info){ .offset = offset };
		if (ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, line))
			return false;
		if (!strcmp(line->name, name))
			return true;
	}
}

/* Returns the one GPIO chip that has a line of that name, or -1. */
static int find_line(const char *name, struct gpio_v2_line_info *line)
{
	/* In /dev, a Pi has links to its chips too. */
	DEFINE_LIST(chips, "/sys/bus/gpio/devices", "gpiochip*");
	int found = -1, error = 0;
	unsigned int matches = 0;

	for (size_t i = 0; i < chips.gl_pathc; i++) {
		struct gpio_v2_line_info info;
		char path[64];
		int chip;

		snprintf(path, sizeof(path), "/dev/%s", basename(chips.gl_pathv[i]));
		chip = open(path, O_RDWR | O_CLOEXEC);
		if (chip < 0) {
			error = errno;
		} else if (has_line(chip, name, &info) && !matches++) {
			found = chip;
			*line = info;
		} else {
			close(chip);
		}
	}

	if (matches == 1)
		return found;

	close(found);
	if (matches)
		return fail("%u GPIO chips have a line named \"%s\"", matches, name);
	if (error)
		return fail("cannot look for \"%s\" in /dev/gpiochip*: %s", name, strerror(error));

	return fail("no GPIO line is named \"%s\"; gpioinfo lists the names", name);
}

int exposure_open(struct exposure *exposure)
{
	struct gpio_v2_line_request request = {
		.consumer = "hd493xx-ctl",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_lines = 1,
	};
	const char *name = exposure->name;
	struct gpio_v2_line_info line;
	int chip = find_line(name, &line);

	if (chip < 0)
		return -1;

	request.offsets[0] = line.offset;
	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		request.fd = errno == EBUSY ? fail("%s is in use by \"%s\"", name, line.consumer) :
					      fail_errno("cannot make %s an output", name);
	close(chip);
	exposure->fd = request.fd;

	return min(request.fd, 0);
}

static int set_line(const struct exposure *exposure, bool high)
{
	struct gpio_v2_line_values values = { .bits = high, .mask = 1 };

	if (ioctl(exposure->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		return fail_errno("cannot set %s", exposure->name);

	return 0;
}

/*
 * Waits for a good short frame that began after this call. The receiver then has
 * all its buffers, and cannot miss the exposed frame. Returns 1 for a long frame
 * that is spoiled, and has to be kept.
 */
static int wait_until_ready(struct capture *capture)
{
	const struct readout *readout = &capture->readout;
	s64 called_ns = monotonic_ns();

	do {
		if (capture_wait(capture))
			return -1;
		if (capture->verdict)
			return 1;
	} while (readout->began_ns < called_ns || !readout->period_ns);

	return 0;
}

/* The time at which the frame had begun for certain */
static s64 begun_by(const struct readout *readout)
{
	return readout->exact ? readout->began_ns : readout->stamp_ns;
}

static int ignored(const struct exposure *exposure)
{
	return fail("frames go on while %s is high: the timing generator ignores it, %s",
		    exposure->name, "or it is not wired there");
}

/* Takes the frame that the rise cuts short, and watches the chip and the generator. */
static int hold(const struct exposure *exposure, struct capture *capture, s64 length_ns)
{
	s64 end_ns = exposure->rose_ns + length_ns;
	struct timespec end = { end_ns / NSEC_PER_SEC, end_ns % NSEC_PER_SEC };
	struct waiting waiting = waiting_begin(0);
	s64 acted_ns = monotonic_ns() + LONGEST_DELAY_NS;
	char what[64];

	snprintf(what, sizeof(what), "the exposure of %g s to end", length_ns / 1e9);

	while (monotonic_ns() < end_ns - LAST_STRETCH_NS) {
		int got = capture_step(capture, end_ns - LAST_STRETCH_NS);

		if (got < 0)
			return -1;
		if (got && begun_by(&capture->readout) > acted_ns)
			return ignored(exposure);

		waiting_goes_on(&waiting, what);
	}
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);

	return 0;
}

/* After a very short exposure, the frame that the rise has ended comes after the fall too. */
static bool follows_fall(const struct exposure *exposure, const struct capture *capture)
{
	const struct readout *readout = &capture->readout;
	s64 earliest_ns = exposure->fell_ns + SHORTEST_DELAY_NS;

	if (begun_by(readout) < earliest_ns)
		return false;
	if (begun_by(readout) > exposure->rose_ns + LONGEST_DELAY_NS)
		return true;

	if (!readout->exact && capture->ready)
		earliest_ns += capture->ready->readout_ns / 2;

	return readout->whole && begun_by(readout) >= earliest_ns;
}

static int expose(struct exposure *exposure, struct capture *capture, s64 length_ns)
{
	const struct readout *readout = &capture->readout;
	struct waiting waiting;
	s64 period_ns = readout->period_ns;
	unsigned int missed;
	s64 due_ns;
	int ret;

	exposure->rose_ns = monotonic_ns();
	if (set_line(exposure, true))
		return -1;

	ret = hold(exposure, capture, length_ns);
	exposure->fell_ns = monotonic_ns();
	if (set_line(exposure, false) || ret)
		return -1;

	due_ns = monotonic_ns() + LONGEST_DELAY_NS;
	missed = capture->dropped.missed;
	waiting = waiting_begin(capture->timeout_s);
	do {
		if (!waiting_goes_on(&waiting, NULL))
			return fail("no frame came in %u s after %s fell", capture->timeout_s,
				    exposure->name);

		ret = capture_step(capture, waiting.deadline_ns);
		if (ret < 0)
			return -1;
	} while (!ret || !follows_fall(exposure, capture));

	/* If the receiver has lost the exposed frame, this is a short one, a period later. */
	if (capture->dropped.missed > missed)
		due_ns = min(due_ns, exposure->fell_ns + period_ns);
	if (begun_by(readout) > due_ns + (readout->exact ? 0 : period_ns))
		capture->verdict = FRAME_LATE;

	return 0;
}

int exposure_next(struct exposure *exposure, struct capture *capture)
{
	bool proves;

	do {
		s64 proof_ns;
		int ret;

		exposure->fell_ns = 0;
		ret = wait_until_ready(capture);
		if (ret)
			return ret < 0 ? -1 : capture_fetch(capture);

		/* Samples that do not fit their layout must not cost an exposure. */
		if (!exposure->obeyed && capture_fetch(capture))
			return -1;

		/* A short one could fit between the frames of a generator that ignores it. */
		proof_ns = PROOF_PERIODS * capture->readout.period_ns + LONGEST_DELAY_NS +
			   LAST_STRETCH_NS;
		proves = !exposure->obeyed && exposure->wanted_ns < proof_ns;
		if (expose(exposure, capture, proves ? proof_ns : exposure->wanted_ns))
			return -1;
		exposure->obeyed = true;
	} while (proves);

	/* The short frames were not wanted, so none was dropped. */
	capture->dropped = (struct drops){ };

	return capture_fetch(capture);
}
