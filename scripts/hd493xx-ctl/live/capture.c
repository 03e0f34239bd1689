// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wait for a good frame, whatever its source. It may be as long as any exposure.
 */

#include <stdint.h>

#include "live/capture.h"

/* The column that the first item of differential_reference names: the 3rd. */
#define FIRST_REFERENCE		2

/* A frame that takes this long is an exposure, which the next cannot replace. */
#define LONG_FRAME_NS		(2 * NSEC_PER_SEC)
/* With frames this slow, getting the chip ready costs enough to keep it so. */
#define SLOW_FRAME_NS		(NSEC_PER_SEC / 4)
/* A viewer is not shown a frame that has waited for this long. */
#define STALE_NS		(NSEC_PER_SEC / 4)

/* No good frame is going to come after both this many and this long. */
#define STUCK_FRAMES		5
#define STUCK_NS		(10 * NSEC_PER_SEC)

#define FIRST_NOTE_S		3
#define NOTE_EVERY_S		60

struct waiting waiting_begin(unsigned int timeout_s)
{
	s64 now_ns = monotonic_ns();

	return (struct waiting){
		.began_ns = now_ns,
		.deadline_ns = timeout_s ? now_ns + timeout_s * NSEC_PER_SEC : INT64_MAX,
		.note_s = FIRST_NOTE_S,
	};
}

bool waiting_goes_on(struct waiting *waiting, const char *what)
{
	s64 now_ns = monotonic_ns();
	unsigned int past_s = (now_ns - waiting->began_ns) / NSEC_PER_SEC;

	if (past_s >= waiting->note_s && (what || waiting->deadline_ns == INT64_MAX)) {
		note("after %u s: waiting for %s, or for Ctrl-C", past_s,
		     what ?: "the exposure to end");
		waiting->note_s = past_s + NOTE_EVERY_S - past_s % NOTE_EVERY_S;
	}

	return now_ns < waiting->deadline_ns;
}

enum wait_result waiting_poll(int fd, short events, s64 until_ns)
{
	s64 tick_ns = monotonic_ns() + NSEC_PER_SEC;

	return wait_for(fd, events, DIV_ROUND_UP(min(until_ns, tick_ns), NSEC_PER_MSEC));
}

/* Call capture_close() even if this fails. */
int capture_open(struct capture *capture, unsigned int bits)
{
	struct hd493xx_error err;

	capture->format.bits = bits;
	if (layout_check(&capture->format, &err))
		usage_error("%s", err.text);

	if (capture->source->open && capture->source->open(capture))
		return -1;

	capture->came_as = capture->format;
	if (window_fit(&capture->window, capture->format.width, capture->height, &err))
		usage_error("%s", err.text);

	capture->frame = calloc(capture->height, capture->format.width * sizeof(u16));

	return capture->frame ? 0 : fail_errno("cannot allocate a frame");
}

void capture_close(struct capture *capture)
{
	video_close(&capture->video);
	free(capture->frame);
}

int capture_code(const struct capture *capture, const struct hd493xx_chip *chip,
		 const struct hd493xx_settings *settings, int reference, struct line_code *code)
{
	if (reference < 0)
		reference = FIRST_REFERENCE + settings->val[HD493XX_DIFF_REFERENCE];

	line_code_init(code, chip, settings, reference);
	if (code->stride && reference + code->stride > capture->format.width)
		return fail("the reference pixels at column %d lie outside a line of %zu",
			    reference, capture->format.width);

	return 0;
}

/* Checks that the window's samples fit the bus. */
static int check_samples(struct capture *capture)
{
	const struct frame_format *format = &capture->came_as;
	const struct window *window = &capture->window;
	u16 seen = 0, first = 0;

	for (unsigned int y = 0; y < window->height; y++) {
		const u16 *line = capture_line(capture, y) + window->left;

		seen |= layout_bits_seen(line, window->width);
		for (unsigned int x = 0; !first && seen >> format->bits; x++)
			first = line[x] >> format->bits ? line[x] : 0;
	}
	if (!first)
		return 0;

	return fail("sample 0x%04x is not %u bits in the layout %s: %s", layout_word(format, first),
		    format->bits, layout_name(layout_of(format)), layout_advice(format, seen));
}

int capture_fetch(struct capture *capture)
{
	u16 mask = BIT(capture->format.bits) - 1;

	if (capture->source->fetch && capture->source->fetch(capture))
		return -1;
	if (capture->readout.whole)
		return check_samples(capture);

	/* The rest of its buffer may hold anything. */
	for (size_t i = 0; i < capture->height * capture->format.width; i++)
		capture->frame[i] &= mask;

	return 0;
}

int capture_start(struct capture *capture)
{
	capture->to_skip = capture->skip;
	capture->stuck = 0;

	if (capture->source->start && capture->source->start(capture))
		return -1;
	if (!capture->ready)
		return 0;

	return ready_begin(capture->ready, capture->timing, capture->format.width,
			   capture->height);
}

void capture_stop(struct capture *capture)
{
	if (capture->ready && capture->ready->height)
		ready_end(capture->ready,
			  capture->keeps_running && capture->pace_ns >= SLOW_FRAME_NS);
	if (capture->source->stop)
		capture->source->stop(capture);
}

static bool takes_any_frame(const struct capture *capture)
{
	return capture->has_skip && !capture->saves;
}

static int calibrate(struct capture *capture)
{
	const struct capture_source *source = capture->source;
	struct ready *ready = capture->ready;

	if (ready->history.blind && source->peek(capture, 0) == ARRIVAL_FRAME)
		return 0;
	if (ready_calibrate(ready))
		return -1;
	if (ready->tried_ns && source->peek(capture, 0) == ARRIVAL_FRAME)
		ready->tried_ns = 0;

	return ready->tried_ns ? ready_start_lead_in(ready) : 0;
}

static bool is_stuck(const struct capture *capture)
{
	return capture->verdict > FRAME_UNSETTLED && capture->stuck >= STUCK_FRAMES &&
	       capture->readout.came_ns - capture->stuck_ns >= STUCK_NS;
}

static int take_frame(struct capture *capture)
{
	const struct readout *readout = &capture->readout;

	capture->verdict = FRAME_GOOD;
	if (capture->ready && ready_judge(capture->ready, readout, &capture->verdict))
		return -1;
	if (!readout->whole)
		capture->verdict = FRAME_INCOMPLETE;
	capture->filled |= readout->whole;
	capture->refused = !capture->filled;

	if (capture->verdict == FRAME_GOOD || (readout->whole && takes_any_frame(capture)))
		capture->stuck = 0;
	else if (capture->verdict != FRAME_UNSETTLED && !capture->stuck++)
		capture->stuck_ns = readout->came_ns;
	if (is_stuck(capture) && capture->verdict == FRAME_UNCALIBRATED &&
	    ready_stop_aiming(capture->ready))
		capture->stuck = 0;

	if (readout->period_ns && (!capture->pace_ns || readout->period_ns < capture->pace_ns))
		capture->pace_ns = readout->period_ns;

	return 1;
}

int capture_step(struct capture *capture, s64 until_ns)
{
	struct ready *ready = capture->ready;
	enum arrival arrival;

	if (ready && ready_check(ready))
		return -1;
	if (ready && ready->aim_ns > monotonic_ns())
		until_ns = min(until_ns, ready->aim_ns);

	arrival = capture->source->wait(capture, until_ns);
	if (arrival == ARRIVAL_FAILED)
		return -1;
	if (arrival == ARRIVAL_FRAME)
		return take_frame(capture);
	if (!ready)
		return 0;

	if (!takes_any_frame(capture) && ready_wants_calibration(ready, arrival == ARRIVAL_START))
		return calibrate(capture);

	/* A chip that stops may take its frames with it. */
	return arrival == ARRIVAL_NONE ? ready_look(ready) : 0;
}

static int give_up(struct capture *capture)
{
	const char *cure = "see dmesg, and check vblank-gpios";

	if (capture->verdict == FRAME_INCOMPLETE)
		return fail("no frame has filled %zux%u: check --size", capture->format.width,
			    capture->height);

	if (capture->verdict == FRAME_CHANGED && capture->ready->node->times[HD493XX_TIME_WRITTEN])
		cure = "another program keeps writing to the chip";
	else if (!node_has(capture->ready->node, EXTRA_APPLIED_FRAME))
		cure = "wire vblank-gpios, so that the driver can see blanking";

	return fail("no good frame has come, since %s: %s", verdict_cause(capture->verdict), cure);
}

/* The first frame's exposure began before the run did, so the next one may have to tell. */
static bool is_long(struct capture *capture, s64 called_ns)
{
	const struct readout *readout = &capture->readout;

	if (readout->period_ns)
		return readout->period_ns >= LONG_FRAME_NS;
	if (readout->stamp_ns - called_ns < LONG_FRAME_NS &&
	    capture->source->peek(capture, readout->stamp_ns + LONG_FRAME_NS) > ARRIVAL_NONE)
		return false;

	capture->pace_ns = LONG_FRAME_NS;

	return true;
}

/* Whether the frame that has come is the one to return. It is counted as dropped if not. */
static bool is_wanted(struct capture *capture, s64 called_ns)
{
	const struct readout *readout = &capture->readout;

	if (readout->whole && capture->to_skip) {
		capture->to_skip--;
		return false;
	}

	if (capture->verdict == FRAME_GOOD || (readout->whole && takes_any_frame(capture))) {
		bool stale = capture->recent && readout->period_ns < LONG_FRAME_NS &&
			     readout->stamp_ns < called_ns - STALE_NS;

		capture->dropped.missed += stale;
		return !stale;
	}

	if (capture->saves && (is_stuck(capture) || is_long(capture, called_ns)))
		return true;

	if (readout->whole)
		capture->dropped.spoiled++;
	else
		capture->dropped.incomplete++;

	return false;
}

static const char *describe(const struct capture *capture, char text[READY_TEXT_BYTES])
{
	if (capture->stuck && capture->verdict == FRAME_INCOMPLETE)
		return "a frame that fills --size";
	if (!capture->ready || takes_any_frame(capture))
		return NULL;

	return ready_describe(capture->ready, text);
}

int capture_wait(struct capture *capture)
{
	struct waiting waiting = waiting_begin(capture->timeout_s);
	char text[READY_TEXT_BYTES];

	while (!is_stuck(capture)) {
		int got = capture_step(capture, waiting.deadline_ns);

		if (got < 0)
			return -1;
		if (got && is_wanted(capture, waiting.began_ns))
			return 0;

		if (got && capture->readout.whole)
			waiting.deadline_ns = waiting_begin(capture->timeout_s).deadline_ns;
		if (waiting_goes_on(&waiting, describe(capture, text)))
			continue;
		if (capture->stuck && capture->verdict == FRAME_INCOMPLETE)
			break;

		return fail("%s gave no whole frame in %u s: %s", capture->name,
			    capture->timeout_s, "check the sync lines, or see --timeout");
	}

	return give_up(capture);
}

int capture_next(struct capture *capture)
{
	if (capture_wait(capture))
		return -1;

	return capture_fetch(capture);
}

/*
 * Hands @count fresh frames to @take, if any. Nothing streams between runs, so
 * a receiver then grabs no control, and no frame of old settings stays queued.
 */
int capture_run(struct capture *capture, unsigned int count,
		void (*take)(struct capture *capture, void *data), void *data)
{
	int ret = capture_start(capture);

	for (unsigned int i = 0; !ret && i < count; i++) {
		ret = capture_next(capture);
		if (!ret && take)
			take(capture, data);
	}
	capture_stop(capture);

	return ret;
}
