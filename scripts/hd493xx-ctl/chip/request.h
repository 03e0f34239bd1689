/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Requests to change several controls at once, on any chip, also in v4l2-ctl's forms
 */

#ifndef REQUEST_H
#define REQUEST_H

#include "chip/value.h"

/**
 * struct request - Controls to be changed together. It starts as REQUEST_INIT.
 * @text: Each setting's value as it was given, or "" if it was not
 * @line: Where it was given, for the caller's messages
 * @mode: The operating mode, or NO_MODE
 * @idle: The idle mode, or NO_MODE
 * @calibrate: That button is to be pressed
 * @reset: And that one
 */
struct request {
	char text[HD493XX_NUM_CONTROLS][VALUE_TEXT_BYTES];
	unsigned int line[HD493XX_NUM_CONTROLS];
	int mode;
	int idle;
	bool calibrate;
	bool reset;
};

#define REQUEST_INIT	{ .mode = NO_MODE, .idle = NO_MODE }

/* Refuses an unknown name, and a second, different value for a control. */
int request_add(struct request *request, const char *name, const char *value,
		unsigned int line, struct hd493xx_error *err);

/* The same, for name=value or a button's name. It cuts @pair at the =. */
int request_add_pair(struct request *request, char *pair, unsigned int line,
		     struct hd493xx_error *err);

/*
 * Changes all of the settings, whatever their order, or none. On failure *line,
 * if @line is not NULL, is that of the value at fault.
 */
int request_apply(const struct request *request, const struct hd493xx_chip *chip,
		  struct hd493xx_settings *settings, unsigned int *line,
		  struct hd493xx_error *err);

/* The controls that a request names, by BIT_ULL(enum hd493xx_setting) and EXTRA_BIT(). */
u64 request_controls(const struct request *request);

/* Where in a listing a line is. It starts as LISTING_CONTROLS. */
enum listing { LISTING_CONTROLS, LISTING_MENU, LISTING_DEVICE };

/**
 * v4l2_ctl_line() - Add a line to a request, if it has one of v4l2-ctl's forms
 * @request: The request
 * @line: The line, with no outer blanks. It is cut up unless 0 is returned.
 * @number: Its number
 * @listing: What the lines before it have shown
 * @err: The cause of a refusal
 *
 * Return: 1 if the line was taken, 0 if it has another form, or -EINVAL.
 */
int v4l2_ctl_line(struct request *request, char *line, unsigned int number, enum listing *listing,
		  struct hd493xx_error *err);

/* Adds an argument: name=value, or one or more lines in v4l2-ctl's forms. */
int v4l2_ctl_argument(struct request *request, char *argument, struct hd493xx_error *err);

#endif /* REQUEST_H */
