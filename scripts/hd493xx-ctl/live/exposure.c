// SPDX-License-Identifier: GPL-2.0-only
/*
 * Exposures that the host times, with one GPIO to the timing generator
 *
 * While the line is low the generator makes short frames, on which the chip gets
 * ready. No frame starts between a rise and the fall, and the first after the
 * fall is the exposed one. Both edges act after the same delay, so the time
 * between them is the exposure.
 */

#include <math.h>
#include <time.h>

#include "live/exposure.h"
#include "live/gpio.h"
#include "parse/number.h"

#define SHORTEST_DELAY_NS	NSEC_PER_MSEC
#define LONGEST_DELAY_NS	(10 * NSEC_PER_MSEC)

/* Nothing else is done this close to the fall, so that it comes in time. */
#define LAST_STRETCH_NS		(20 * NSEC_PER_MSEC)

/* A generator that ignores the line delivers a frame within this many periods. */
#define PROOF_PERIODS		3

#define LONGEST_S		86400

s64 exposure_option(const char *text)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = { { "", 1 }, { "s", 1 }, { "ms", 0.001 }, { "us", 0.000001 }, { "min", 60 } };
	struct hd493xx_error err;
	struct number number;

	if (number_parse(text, &number, &err))
		usage_error("--exposure: %s", err.text);

	for (size_t i = 0; i < ARRAY_SIZE(units) && !number.hex; i++) {
		double seconds = number.micro * units[i].seconds / NUMBER_ONE;

		if (strcasecmp(number.unit, units[i].name))
			continue;
		if (seconds < 0 || seconds > LONGEST_S)
			usage_error("--exposure: %s is not from 0 to %d s", text, LONGEST_S);

		return llround(seconds * NSEC_PER_SEC);
	}

	usage_error("--exposure: \"%s\" is not a time in s, ms, us or min", text);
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
	if (gpio_set(exposure->fd, exposure->name, true))
		return -1;

	ret = hold(exposure, capture, length_ns);
	exposure->fell_ns = monotonic_ns();
	if (gpio_set(exposure->fd, exposure->name, false) || ret)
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
