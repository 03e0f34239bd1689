/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The size of a frame, and the part of it to look at
 */

#ifndef WINDOW_H
#define WINDOW_H

#include "util/ctl.h"

#define WINDOW_MAX_SIDE		16384

struct window {
	unsigned int width;
	unsigned int height;
	unsigned int left;
	unsigned int top;
};

/* Reads numbers with these characters between them: "x" for 64x48, or "x++" for 64x48+0+8. */
bool window_parse(const char *text, const char *separators, struct window *window);

/* The values of --size, which is WxH, and --window, which is WxH+X+Y. A bad one exits. */
struct window window_size_option(const char *text);
struct window window_option(const char *text);

static inline bool window_has_line(const struct window *window, unsigned int y)
{
	return y >= window->top && y < window->top + window->height;
}

/* A window with no width becomes the middle half of the frame. One that does not fit is refused. */
int window_fit(struct window *window, size_t width, unsigned int height,
	       struct hd493xx_error *err);

#endif /* WINDOW_H */
