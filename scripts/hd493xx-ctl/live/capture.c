// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames, whatever their source
 */

#include <unistd.h>

#include "live/capture.h"

/* The column that the first item of differential_reference names: the 3rd. */
#define FIRST_REFERENCE		2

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
	if (capture->video.fd >= 0)
		close(capture->video.fd);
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
	const char *fit;

	for (unsigned int y = 0; y < window->height; y++) {
		const u16 *line = capture_line(capture, y) + window->left;

		for (unsigned int x = 0; x < window->width; x++)
			seen |= line[x];
		for (unsigned int x = 0; !first && seen >> format->bits; x++)
			first = line[x] >> format->bits ? line[x] : 0;
	}
	if (!first)
		return 0;

	fit = layout_that_fits(format, seen);

	return fail("sample 0x%04x is not %u bits in the layout %s%s%s%s",
		    layout_word(format, first), format->bits, layout_name(layout_of(format)),
		    fit ? ": --layout " : "", fit ?: "", fit ? " would fit" : "");
}

int capture_start(struct capture *capture)
{
	const struct capture_source *source = capture->source;
	struct settle *settle = capture->settle;

	if ((settle && settle_prepare(settle, source->start)) ||
	    (source->start && source->start(capture)) || (settle && settle_begin(settle)))
		return -1;

	capture->to_skip = capture->skip;

	return 0;
}

/* Takes the next frame that is good, or that took too long to be dropped. */
int capture_next(struct capture *capture)
{
	struct settle *settle = capture->settle;

	for (;;) {
		if (capture->source->read(capture) ||
		    (settle && settle_judge(settle, capture->since_ns, capture->stamp_ns,
					    capture->height, &capture->verdict)))
			return -1;

		if (capture->to_skip)
			capture->to_skip--;
		else if (settle && settle->drop && !capture->has_skip)
			capture->spoilt++;
		else
			return check_samples(capture);
	}
}

void capture_stop(struct capture *capture)
{
	if (capture->source->stop)
		capture->source->stop(capture);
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
