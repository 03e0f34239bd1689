// SPDX-License-Identifier: GPL-2.0-only
/*
 * A name=value that is accepted can be encoded, and reads back as it is printed.
 */

#include "fuzz.h"
#include "chip/request.h"

int fuzz(const u8 *data, size_t size)
{
	char *argument = strndup((const char *)data, size);
	struct hd493xx_settings settings, before;
	struct request request = REQUEST_INIT;
	char text[VALUE_TEXT_BYTES];
	struct hd493xx_error err;
	struct hd493xx_chip chip;
	unsigned int i;

	fuzz_chip(&chip, size);
	hd493xx_default_settings(&chip, &settings);
	before = settings;

	if (v4l2_ctl_argument(&request, argument, &err) ||
	    request_apply(&request, &chip, &settings, NULL, &err)) {
		assert(!memcmp(&settings, &before, sizeof(before)));
		free(argument);
		return 0;
	}

	for (i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &chip.fields[i];
		u16 val = settings.val[i];

		if (!*request.text[i])
			continue;

		assert(val >= field->min && val <= field->max);
		assert(!((val - field->min) % field->step));

		value_format(&chip, &settings, i, text);
		assert(!value_parse(&chip, &settings, i, text, &err) && settings.val[i] == val);
	}

	free(argument);

	return 0;
}
