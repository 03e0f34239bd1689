// SPDX-License-Identifier: GPL-2.0-only
/*
 * Getting a chip ready for a good frame, and knowing when it is
 *
 * A calibration that meets vertical blanking is void. A driver with a blanking
 * line sees to that. Without one, the tool calibrates again inside a readout,
 * and believes it if that frame had begun before it, and had not ended after it.
 */

#include <sys/ioctl.h>

#include "live/ready.h"
#include "live/record.h"

/* With no start event, a shorter readout leaves the calibration too little room to aim at. */
#define LEAST_READOUT_NS	(8 * NSEC_PER_MSEC)
#define USUAL_LEAD_NS		(5 * NSEC_PER_MSEC)

static bool has_line(const struct ready *ready)
{
	return node_has(ready->node, EXTRA_APPLIED_FRAME);
}

int ready_look(struct ready *ready)
{
	struct history *history = &ready->history;
	const struct node *node = ready->node;
	const u16 *val = node->settings.val;

	if (node_read(ready->node))
		return -1;

	memcpy(history->times, node->times, sizeof(node->times));
	history->blind = !has_line(ready) && ready->timing >= TIMING_STAMPS &&
			 ready->evidence.unknown_ns != node->times[HD493XX_TIME_CALIBRATION_BEGIN];
	history->test_pattern = val[HD493XX_TEST_PATTERN];

	/* A word may have moved the gain or the clamp level, and the clamp has to follow. */
	history->settling_lines = hd493xx_settling_lines(&node->chip, &node->settings, true);
	if (val[HD493XX_GAIN_LATCH_ON_VD])
		history->settling_lines += ready->height;

	return 0;
}

int ready_check(const struct ready *ready)
{
	const struct node *node = ready->node;
	s64 running = node->times[HD493XX_TIME_RUNNING];

	if (running < 0)
		return fail("%s has stopped after an error: %s; see dmesg", node->device,
			    strerror(-running));
	if (node->extra[EXTRA_MODE] != HD493XX_MODE_RUN)
		return fail("%s is in %s; first set " MODE_NAME "=Run", node->device,
			    mode_names[node->extra[EXTRA_MODE]]);

	return 0;
}

int ready_begin(struct ready *ready, enum timing timing, unsigned int width, unsigned int height)
{
	struct v4l2_event_subscription sync = { .type = V4L2_EVENT_FRAME_SYNC };
	struct node *node = ready->node;

	*ready = (struct ready){
		.node = node,
		.timing = timing,
		.height = height,
		.readout_ns = (s64)width * height * NSEC_PER_SEC / node->chip.pixel_hz,
		.lead_ns = USUAL_LEAD_NS,
	};
	if (timing == TIMING_STAMPS && ready->readout_ns < LEAST_READOUT_NS)
		ready->timing = TIMING_NONE;
	if (timing == TIMING_COMMAND && !node->on_video)
		ioctl(node->fd, VIDIOC_SUBSCRIBE_EVENT, &sync);
	record_load(node->device, &ready->evidence);

	return ready_look(ready);
}

void ready_end(struct ready *ready, bool keep_running)
{
	struct request request = REQUEST_INIT;
	struct node *node = ready->node;

	if (!record_store(node->device, &ready->evidence) && keep_running)
		warning("cannot write to /dev/shm, so each command has to get the chip ready");

	if (!keep_running || ready->timing == TIMING_COMMAND || !node_has(node, EXTRA_IDLE) ||
	    node_read(node) || node->extra[EXTRA_IDLE] == HD493XX_IDLE_RUN)
		return;

	request.idle = HD493XX_IDLE_RUN;
	if (!node_update(node, &node->settings, &request))
		note("%s keeps running, until you set " IDLE_NAME "=Sleep", node->device);
}

/*
 * The frames that go by between two runs of a command are seen only by a driver
 * with a blanking line. Returns false if it saw none begin during this run.
 */
static bool count_lines(struct ready *ready, s64 began_ns)
{
	const struct node *node = ready->node;
	struct v4l2_event event;
	bool seen = false;

	while (!ioctl(node->fd, VIDIOC_DQEVENT, &event)) {
		s32 frames = event.u.frame_sync.frame_sequence - node->extra[EXTRA_APPLIED_FRAME];

		if (seen || timespec_ns(event.timestamp) < began_ns)
			continue;

		seen = true;
		ready->evidence.written_ns = node->times[HD493XX_TIME_WRITTEN];
		ready->evidence.lines = (u64)max(frames, 0) * ready->height;
	}

	return seen;
}

static enum verdict judge_command(struct ready *ready, const struct hd493xx_settings *before,
				  s64 began_ns)
{
	const struct node *node = ready->node;
	struct evidence scratch;
	enum verdict verdict;
	bool counted;

	/* The command has started and stopped the chip with a stream of its own. */
	if (!node_is_standalone(node) && !node->grabbed)
		return memcmp(before, &node->settings, sizeof(*before)) ? FRAME_CHANGED :
									  FRAME_GOOD;

	counted = count_lines(ready, began_ns);
	scratch = ready->evidence;
	verdict = judge(&ready->history, &scratch, began_ns, 0);
	ready->known = has_line(ready) && (counted || verdict == FRAME_GOOD);

	return verdict == FRAME_UNSETTLED && !counted ? FRAME_GOOD : verdict;
}

/* Sees whether the last try lay inside this readout, and aims the next at the one after it. */
static void check_aim(struct ready *ready, const struct readout *readout)
{
	s64 start_ns = readout->exact ? readout->began_ns : readout->stamp_ns - ready->readout_ns;
	s64 end_ns = readout->stamp_ns > start_ns ? readout->stamp_ns : readout->came_ns;

	if (ready->tried_ns >= start_ns &&
	    ready->history.times[HD493XX_TIME_CALIBRATION_END] <= end_ns)
		ready->evidence.calibration_ns = ready->tried_ns;
	ready->tried_ns = 0;

	if (ready->timing == TIMING_STAMPS && readout->period_ns)
		ready->aim_ns = start_ns + readout->period_ns + ready->readout_ns / 2 -
				ready->lead_ns;
}

int ready_judge(struct ready *ready, const struct readout *readout, enum verdict *verdict)
{
	struct hd493xx_settings before = ready->node->settings;
	const s64 *times = ready->history.times;

	if (ready_look(ready))
		return -1;

	/* A word has failed. With no blanking to send it in, the driver waits for any write. */
	if (!has_line(ready) && times[HD493XX_TIME_RUNNING] > 0 && !times[HD493XX_TIME_WRITTEN] &&
	    node_set(ready->node, &ready->node->settings))
		return -1;

	if (ready->timing == TIMING_COMMAND) {
		*verdict = judge_command(ready, &before, readout->began_ns);
		return 0;
	}

	check_aim(ready, readout);
	ready->known = has_line(ready) || ready->history.blind;
	*verdict = judge(&ready->history, &ready->evidence, readout->began_ns,
			 readout->whole ? ready->height : 0);
	if (!ready->history.blind || judge_is_calibrated(&ready->history, &ready->evidence))
		ready->aim_ns = 0;

	return 0;
}

bool ready_wants_calibration(const struct ready *ready, bool frame_began)
{
	const struct history *history = &ready->history;

	/* While one is due, the driver is at work on it. */
	if (history->times[HD493XX_TIME_RUNNING] <= 0 ||
	    !history->times[HD493XX_TIME_CALIBRATION_BEGIN] ||
	    judge_is_calibrated(history, &ready->evidence) || ready->tried_ns)
		return false;

	return !history->blind || frame_began || (ready->aim_ns && monotonic_ns() >= ready->aim_ns);
}

int ready_calibrate(struct ready *ready)
{
	const s64 *times = ready->history.times;
	struct request request = REQUEST_INIT;
	s64 pressed_ns = monotonic_ns();

	request.calibrate = true;
	if (node_update(ready->node, &ready->node->settings, &request) || ready_look(ready))
		return -1;

	ready->aim_ns = 0;
	if (!ready->history.blind || !times[HD493XX_TIME_CALIBRATION_END])
		return 0;

	ready->tried_ns = times[HD493XX_TIME_CALIBRATION_BEGIN];
	ready->lead_ns = (ready->tried_ns + times[HD493XX_TIME_CALIBRATION_END]) / 2 - pressed_ns;

	return 0;
}

/* A calibration ends the clamp's lead-in, which only a change of gain starts. */
int ready_start_lead_in(struct ready *ready)
{
	struct hd493xx_settings settings = ready->node->settings;
	struct node *node = ready->node;

	settings.val[HD493XX_GAIN] ^= 1;
	if (node_set(node, &settings))
		return -1;

	/* Another program has set the gain meanwhile, and that stays. */
	if (node->settings.val[HD493XX_GAIN] != settings.val[HD493XX_GAIN])
		return 0;

	settings = node->settings;
	settings.val[HD493XX_GAIN] ^= 1;

	return node_set(node, &settings);
}

bool ready_stop_aiming(struct ready *ready)
{
	if (!ready->history.blind || !node_is_standalone(ready->node))
		return false;

	warning("the frames do not show when they are read out, %s",
		"so the calibration cannot be checked");
	ready->evidence.unknown_ns = ready->history.times[HD493XX_TIME_CALIBRATION_BEGIN];

	return !ready_look(ready);
}

const char *ready_describe(const struct ready *ready, char text[READY_TEXT_BYTES])
{
	bool calibrated = judge_is_calibrated(&ready->history, &ready->evidence);
	unsigned int lines = judge_lines_left(&ready->history, &ready->evidence);
	unsigned int frames = !calibrated + DIV_ROUND_UP(lines, ready->height);

	if (!frames || ready->timing == TIMING_COMMAND)
		return NULL;

	snprintf(text, READY_TEXT_BYTES, "the chip to %ssettle, which takes about %u more frame%s",
		 calibrated ? "" : "calibrate and ", frames, frames == 1 ? "" : "s");

	return text;
}
