// SPDX-License-Identifier: GPL-2.0-only
/*
 * The names of settings and of the driver's other controls
 */

#include <ctype.h>

#include "chip/value.h"

/* The length of a V4L2 control's name. */
#define NAME_BYTES	32

const char * const mode_names[NUM_MODES] = {
	[HD493XX_MODE_RUN] = "Run",
	[HD493XX_MODE_STANDBY] = "Standby",
	[HD493XX_MODE_SLEEP] = "Sleep",
};

static const char * const idle_names[NUM_MODES] = {
	[HD493XX_IDLE_SLEEP] = "Sleep",
	[HD493XX_IDLE_STANDBY] = "Standby",
	[HD493XX_IDLE_RUN] = "Run",
};

const struct extra_info extra_info[NUM_EXTRAS] = {
	[EXTRA_MODE] = { MODE_NAME, V4L2_CID_HD493XX_OPERATING_MODE, mode_names,
			 "its receiver starts and stops it" },
	[EXTRA_IDLE] = { IDLE_NAME, V4L2_CID_HD493XX_IDLE_MODE, idle_names,
			 "it is standalone" },
	[EXTRA_APPLIED_FRAME] = { "applied_frame", V4L2_CID_HD493XX_APPLIED_FRAME, NULL,
				  "it has no vblank-gpios" },
	[EXTRA_UPDATE_PENDING] = { "update_pending", V4L2_CID_HD493XX_UPDATE_PENDING, NULL,
				   "it has no vblank-gpios" },
	[EXTRA_CALIBRATED_FRAME] = { "calibrated_frame", V4L2_CID_HD493XX_CALIBRATED_FRAME, NULL,
				     "it has no vblank-gpios" },
};

const char *setting_name(enum hd493xx_setting setting)
{
	static char names[HD493XX_NUM_SETTINGS][NAME_BYTES];
	const char *title = hd493xx_setting_info[setting].name;
	char *name = names[setting];

	for (unsigned int i = 0; title[i] && i < NAME_BYTES - 1; i++)
		name[i] = isalnum((u8)title[i]) ? tolower((u8)title[i]) : '_';

	return name;
}

int extra_find(const char *name)
{
	for (int extra = 0; extra < NUM_EXTRAS; extra++)
		if (names_match(name, extra_info[extra].name))
			return extra;

	return -1;
}

bool setting_word(const char *word)
{
	for (unsigned int setting = 0; setting < HD493XX_NUM_CONTROLS; setting++)
		if (strcasestr(setting_name(setting), word))
			return true;

	return false;
}

int setting_find(const struct hd493xx_chip *chip, const char *name,
		 struct hd493xx_error *err)
{
	int setting;

	if (names_match(name, "gain"))
		return HD493XX_GAIN;

	for (setting = 0; setting < HD493XX_NUM_CONTROLS; setting++) {
		if (!names_match(name, setting_name(setting)))
			continue;
		if (chip && !hd493xx_has(chip, setting))
			return hd493xx_refuse(err, "this %s has no %s", chip->part->name,
					      setting_name(setting));

		return setting;
	}

	return hd493xx_refuse(err, "\"%.40s\" is not the name of a setting", name);
}
