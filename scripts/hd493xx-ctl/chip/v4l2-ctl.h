/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Controls as v4l2-ctl prints and takes them
 */

#ifndef V4L2_CTL_H
#define V4L2_CTL_H

#include "chip/request.h"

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

#endif /* V4L2_CTL_H */
