// SPDX-License-Identifier: GPL-2.0-only
/*
 * The size of a frame, and the part of it to look at
 */

#include <ctype.h>

#include "pixels/window.h"

bool window_parse(const char *text, const char *separators, struct window *window)
{
	unsigned int * const values[] = {
		&window->width, &window->height, &window->left, &window->top
	};

	for (size_t i = 0; ; i++) {
		unsigned long value;
		char *end;

		value = strtoul(text, &end, 10);
		if (!isdigit((u8)*text) || value > WINDOW_MAX_SIDE ||
		    tolower((u8)*end) != separators[i])
			return false;

		*values[i] = value;
		if (!*end)
			return window->width && window->height;
		text = end + 1;
	}
}

struct window window_size_option(const char *text)
{
	struct window window = { };

	if (!window_parse(text, "x", &window))
		usage_error("--size: \"%s\" is not WIDTHxHEIGHT, each from 1 to %d", text,
			    WINDOW_MAX_SIDE);

	return window;
}

struct window window_option(const char *text)
{
	struct window window = { };

	if (!window_parse(text, "x++", &window))
		usage_error("--window: \"%s\" is not WIDTHxHEIGHT+LEFT+TOP", text);

	return window;
}

int window_fit(struct window *window, size_t width, unsigned int height,
	       struct hd493xx_error *err)
{
	/* The edges hold optical black, blanking and the clamp's settling. */
	if (!window->width) {
		window->left = width / 4;
		window->top = height / 4;
		window->width = width - 2 * window->left;
		window->height = height - 2 * window->top;
	}

	if (window->left + window->width > width || window->top + window->height > height)
		return hd493xx_refuse(err,
				      "--window %ux%u+%u+%u does not fit in the frame of %zux%u",
				      window->width, window->height, window->left, window->top,
				      width, height);

	return 0;
}
