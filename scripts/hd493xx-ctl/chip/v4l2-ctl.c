// SPDX-License-Identifier: GPL-2.0-only
/*
 * Controls as v4l2-ctl prints and takes them:
 *
 *	-C	output_code: 1 (Gray)
 *	-l	User Controls
 *		output_code 0x009819e5 (menu)   : min=0 max=3 default=0 value=1 (Gray)
 *	-L		0: Binary
 *	--all	Driver Info:, and more about the device, and then as -l
 *	-c	analogue_gain=100,output_code=0
 */

#include <ctype.h>

#include "chip/request.h"

#define NAME		"%31[a-z0-9_]"
#define NAME_BYTES	32

/* -C does not say that a control is read-only. */
static bool is_status(const char *name)
{
	int extra = extra_find(name);

	return text_find(name, "^(pixel_rate|link_frequency|timestamps)$") ||
	       (extra >= 0 && !extra_info[extra].items);
}

static bool is_control(const char *name)
{
	struct hd493xx_error err;
	int setting = setting_find(NULL, name, &err);

	if (setting < 0)
		return !strcmp(name, MODE_NAME) || !strcmp(name, IDLE_NAME);

	return !strcmp(name, setting_name(setting));
}

static int take_listed(struct request *request, const char *name, const char *type,
		       char *facts, unsigned int number, struct hd493xx_error *err)
{
	char *value = strstr(facts, " value=");
	char *flags = strstr(facts, " flags=");

	/* These hold nothing that could be put back. */
	if (!strcmp(type, "button") || (flags && strstr(flags, "read-only") && !is_control(name)))
		return 1;

	if (!value || (flags && flags < value))
		return hd493xx_refuse(err, "%s is listed with no value=", name);
	if (flags)
		*flags = '\0';

	return request_add(request, name, value + strlen(" value="), number, err) ?: 1;
}

/* A comma that no name follows is a decimal one. */
static char *next_in_list(char *text)
{
	for (text = strchr(text, ','); text; text = strchr(text + 1, ','))
		if (isalpha((u8)text[1 + strspn(text + 1, " ")]))
			break;

	return text;
}

static int take_list(struct request *request, char *list, unsigned int number,
		     struct hd493xx_error *err)
{
	for (char *comma; (comma = next_in_list(list));) {
		*comma = '\0';
		if (request_add_pair(request, list, number, err))
			return -EINVAL;
		list = comma + 1 + strspn(comma + 1, " ");
	}

	return request_add_pair(request, list, number, err) ?: 1;
}

int v4l2_ctl_line(struct request *request, char *line, unsigned int number, enum listing *listing,
		  struct hd493xx_error *err)
{
	char name[NAME_BYTES], type[NAME_BYTES];
	const char *equals = strchr(line, '=');
	char *comma = next_in_list(line);
	int end = 0;

	if (*listing == LISTING_MENU && text_find(line, "^[0-9]+:"))
		return 1;
	if (text_find(line, "^(User|Image Source|Image Processing) Controls$")) {
		*listing = LISTING_CONTROLS;
		return 1;
	}
	if (*listing == LISTING_DEVICE || !strcmp(line, "Driver Info:")) {
		*listing = LISTING_DEVICE;
		return 1;
	}
	*listing = LISTING_CONTROLS;

	if (sscanf(line, NAME " 0x%*8x (" NAME ") :%n", name, type, &end) == 2 && end) {
		if (strstr(type, "menu"))
			*listing = LISTING_MENU;
		return take_listed(request, name, type, line + end, number, err);
	}

	if (sscanf(line, NAME ":%*[ ]%n", name, &end) == 1 && end) {
		if (is_status(name))
			return 1;
		if (is_control(name) && text_find(line + end, "^-?[0-9]+( \\(.*\\))?$"))
			return request_add(request, name, line + end, number, err) ?: 1;
	}

	return comma && equals && (equals < comma || text_find(line, "^(calibrate|reset),")) ?
	       take_list(request, line, number, err) : 0;
}

int v4l2_ctl_argument(struct request *request, char *argument, struct hd493xx_error *err)
{
	enum listing listing = LISTING_CONTROLS;
	bool lines = strchr(argument, '\n');

	while (argument) {
		char *line = strsep(&argument, "\n");
		int ret;

		line += strspn(line, " \t");
		if (lines && !*line)
			continue;

		ret = v4l2_ctl_line(request, line, 0, &listing, err) ?:
		      request_add_pair(request, line, 0, err);
		if (ret < 0)
			return ret;
	}

	return 0;
}
