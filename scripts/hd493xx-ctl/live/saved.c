// SPDX-License-Identifier: GPL-2.0-only
/*
 * Files of saved settings
 *
 * Every release must read version 1 as this one does. The man page has the
 * format, and scripts/tests/ctl/seeds/saved/ has samples that never change.
 */

#include "chip/request.h"
#include "live/saved.h"
#include "parse/number.h"
#include "pixels/window.h"

#define SAVED_VERSION	1

const char *saved_default_path(const char *device, struct path *path)
{
	snprintf(path->text, sizeof(path->text), SAVED_DIR "/%s.conf", device);

	return path->text;
}

void saved_write_shape(FILE *file, const struct shape *shape)
{
	if (shape->width)
		fprintf(file, "size=%ux%u\nbayer=%s\n", shape->width, shape->height,
			bayer_name(shape->order));
}

void saved_write(FILE *file, const struct hd493xx_chip *chip,
		 const struct hd493xx_settings *settings, int idle, const struct shape *shape)
{
	fputs("# Settings for 'hd493xx-ctl restore'\n"
	      "# Keep the units: a bare number is the control's own value, so a gain of 15\n"
	      "# is code 15, and not 15dB.\n", file);
	fprintf(file, "version=%d\npart=%s\n", SAVED_VERSION, chip->part->name);
	saved_write_shape(file, shape);

	/* The pattern is not a tuning value, and would hide the picture at each boot. */
	settings_print(file, "", chip, settings, ~BIT_ULL(HD493XX_TEST_PATTERN));
	if (idle != NO_MODE)
		fprintf(file, IDLE_NAME "=%s\n", extra_info[EXTRA_IDLE].items[idle]);
}

static int check_version(const struct text *text, const char *value)
{
	struct hd493xx_error err;
	s64 version;

	if (number_integer(value, SAVED_VERSION, SAVED_VERSION, &version, &err))
		return text_fail(text, "version \"%s\": this hd493xx-ctl reads only version %d",
				 value, SAVED_VERSION);

	return 0;
}

static int take_part(struct saved *saved, const struct text *text, const char *value)
{
	const struct hd493xx_part *part = hd493xx_find_part(value);

	if (!part)
		return text_fail(text, "part \"%s\" is not this chip, or any known one", value);
	if (saved->part && saved->part != part)
		return text_fail(text, "part is given twice, as %s and as %s", saved->part->name,
				 part->name);

	saved->part = part;
	saved->part_line = text->number;

	return 0;
}

static int take_size(struct shape *shape, const struct text *text, const char *value)
{
	struct window size;

	if (!window_parse(value, "x", &size))
		return text_fail(text, "size is not WIDTHxHEIGHT, each from 1 to %d",
				 WINDOW_MAX_SIDE);
	if (shape->width && (shape->width != size.width || shape->height != size.height))
		return text_fail(text, "size is given two values");

	shape->width = size.width;
	shape->height = size.height;

	return 1;
}

/* Returns 0 if the name is not one of the shape's. */
static int take_shape(struct saved *saved, const struct text *text, const char *name, char *value)
{
	int order = bayer_find(value);

	if (names_match(name, "size"))
		return take_size(&saved->shape, text, value);
	if (!names_match(name, "bayer"))
		return 0;

	if (order < 0)
		return text_fail(text, "bayer: \"%.24s\" is not RGGB, GRBG, GBRG, BGGR or mono",
				 value);
	if (saved->has_order && saved->shape.order != order)
		return text_fail(text, "bayer is given two values");

	saved->shape.order = order;
	saved->has_order = true;

	return 1;
}

int saved_read_shape(struct saved *saved, struct text *text)
{
	char *name, *value;
	int ret;

	*saved = (struct saved){ };
	while ((ret = text_next_line(text)) > 0) {
		text_split_pair(text_trim(text->line, TEXT_AROUND_PAIR), &name, &value);
		if (take_shape(saved, text, name, value) < 0)
			return -1;
	}

	return ret;
}

static bool is_bare_number(const char *text)
{
	return !text[strspn(text, "0123456789")];
}

/* Tells "Name;Value" and "Bench camera" from "gain 12 dB", "low_power on" and "bayer mono". */
static bool is_title(const char *first, const char *rest, bool has_mark)
{
	if (text_find(rest, "^(value|setting)"))
		return true;

	return !has_mark && !setting_word(first) && !text_find(first, "[-_]|^bayer$") &&
	       text_find(rest, "^([a-z]([^0-9]*|.* .*))?$");
}

/* What the lines so far have shown. */
struct progress {
	enum listing listing;
	bool has_version;
	bool needs_version;	/* there was a pair that v4l2-ctl would not take */
};

static int take_pair(struct saved *saved, struct progress *progress, struct text *text, char *line)
{
	bool has_equals = strchr(line, '='), has_mark;
	struct hd493xx_error err;
	char *name, *value;
	int setting, ret;

	has_mark = text_split_pair(line, &name, &value);
	if (text->rows == text->titles + 1 && text->titles < TEXT_MAX_TITLES &&
	    is_title(name, value, has_mark)) {
		text->titles++;
		return 0;
	}

	if (!*name || !*value)
		return text_fail(text, "\"%.40s\" is not name=value", *name ? name : value);

	if (names_match(name, "version")) {
		progress->has_version = true;
		return check_version(text, value);
	}

	setting = setting_find(NULL, name, &err);
	if (setting < 0 || !has_equals || strcmp(name, setting_name(setting)) ||
	    !is_bare_number(value))
		progress->needs_version = true;
	if (setting >= 0)
		saved->typed |= BIT_ULL(setting);

	if (names_match(name, "part"))
		return take_part(saved, text, value);
	ret = take_shape(saved, text, name, value);
	if (!ret && request_add(&saved->request, name, value, text->number, &err))
		return text_fail(text, "%s", err.text);

	return ret;
}

int saved_read(struct saved *saved, struct text *text)
{
	struct progress progress = { };
	struct hd493xx_error err;
	int ret;

	*saved = (struct saved){ .name = text->name, .request = REQUEST_INIT };

	while ((ret = text_next_line(text)) > 0) {
		char *line = text_trim(text->line, TEXT_AROUND_PAIR);

		ret = v4l2_ctl_line(&saved->request, line, text->number, &progress.listing, &err);
		if (ret < 0)
			return text_fail(text, "%s", err.text);
		if (!ret && take_pair(saved, &progress, text, line) < 0)
			return -1;
		if (saved->request.reset)
			return text_fail(text, "reset is not a setting: press it with 'set'");
	}
	if (ret < 0)
		return -1;

	if (!progress.has_version && (progress.needs_version || !request_controls(&saved->request)))
		return fail("%s: no version line; a settings file starts with version=%d",
			    text->name, SAVED_VERSION);
	if (saved->has_order && !saved->shape.width)
		return fail("%s: bayer needs a line such as size=752x582 too", text->name);

	return 0;
}

int saved_apply(const struct saved *saved, const struct hd493xx_chip *chip,
		struct hd493xx_settings *settings)
{
	struct hd493xx_error err;
	unsigned int line;

	if (saved->part && saved->part != chip->part)
		return fail("%s:%u: part \"%s\" is not this chip, the %s; %s", saved->name,
			    saved->part_line, saved->part->name, chip->part->name,
			    "delete the line to use the values anyway");

	if (request_apply(&saved->request, chip, settings, &line, &err))
		return fail("%s:%u: %s", saved->name, line, err.text);

	return 0;
}

void saved_warn(const struct saved *saved, const struct hd493xx_chip *chip,
		const struct hd493xx_settings *settings)
{
	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const char *given = saved->request.text[i];
		char text[VALUE_TEXT_BYTES];
		struct quantity quantity;

		if (!(saved->typed & BIT_ULL(i)) || !is_bare_number(given + (*given == '+')) ||
		    !value_is_code(chip, settings, i))
			continue;

		value_quantity(chip, settings, i, &quantity);
		warning("%s:%u: %s=%s is code %s, which is %s; add the unit to mean %s%s",
			saved->name, saved->request.line[i], setting_name(i), given, given,
			value_format(chip, settings, i, text), given, quantity.unit);
	}
}
