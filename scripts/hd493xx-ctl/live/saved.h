/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Files of saved settings
 */

#ifndef SAVED_H
#define SAVED_H

#include "chip/request.h"
#include "live/pipeline.h"

/* The udev rule looks here too. */
#define SAVED_DIR	"/etc/hd493xx"

/**
 * struct saved - What a file says, before any chip has judged it
 * @name: The file's name in messages
 * @request: Its controls
 * @typed: The settings that are not in one of v4l2-ctl's forms, by BIT_ULL()
 * @part: The part that it is for, or NULL for any
 * @part_line: Where it says so
 * @shape: Its frames, with a width of 0 if it gives no size
 * @has_order: It gives their Bayer order too
 */
struct saved {
	const char *name;
	struct request request;
	u64 typed;
	const struct hd493xx_part *part;
	unsigned int part_line;
	struct shape shape;
	bool has_order;
};

const char *saved_default_path(const char *device, struct path *path);

/* @idle may be NO_MODE, and @shape may have no width. */
void saved_write(FILE *file, const struct hd493xx_chip *chip,
		 const struct hd493xx_settings *settings, int idle, const struct shape *shape);
void saved_write_shape(FILE *file, const struct shape *shape);

int saved_read(struct saved *saved, struct text *text);

/* Reads only the shape, so a mistake in another line does not matter. */
int saved_read_shape(struct saved *saved, struct text *text);

/* @settings takes all of the file's values, or none of them. */
int saved_apply(const struct saved *saved, const struct hd493xx_chip *chip,
		struct hd493xx_settings *settings);

/* Warns of each number in the applied @settings that may have lost its unit in an edit. */
void saved_warn(const struct saved *saved, const struct hd493xx_chip *chip,
		const struct hd493xx_settings *settings);

#endif /* SAVED_H */
