// SPDX-License-Identifier: GPL-2.0-only
/*
 * A settings file changes nothing, or gives values in range that survive a save
 */

#include "chip/board.h"
#include "fuzz.h"
#include "live/saved.h"

static int read_bytes(const void *data, size_t size, const struct hd493xx_chip *chip,
		      struct hd493xx_settings *settings)
{
	struct saved saved;
	DEFINE_TEXT(text);
	int ret;

	hd493xx_default_settings(chip, settings);
	if (fuzz_text(&text, data, size))
		return -1;

	ret = saved_read(&saved, &text) ?: saved_apply(&saved, chip, settings);
	if (!ret)
		saved_warn(&saved, chip, settings);

	return ret;
}

static void try_part(const char *part, const u8 *data, size_t size)
{
	struct hd493xx_settings settings, again;
	struct board_options options = { };
	struct hd493xx_chip chip;
	char *saved;
	FILE *file;

	options.part = hd493xx_find_part(part);
	board_fit(&options, &chip);

	if (read_bytes(data, size, &chip, &settings)) {
		hd493xx_default_settings(&chip, &again);
		assert(!memcmp(&settings, &again, sizeof(again)));
		return;
	}

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &chip.fields[i];

		assert(settings.val[i] >= field->min && settings.val[i] <= field->max);
		assert(!field->mask || !((settings.val[i] - field->min) % field->step));
	}

	file = open_memstream(&saved, &size);
	saved_write(file, &chip, &settings, NO_MODE, &(struct shape){ });
	fclose(file);

	settings.val[HD493XX_TEST_PATTERN] = 0;
	assert(!read_bytes(saved, size, &chip, &again));
	assert(!memcmp(&settings, &again, sizeof(again)));
	free(saved);
}

int fuzz(const u8 *data, size_t size)
{
	try_part("hd49340f", data, size);
	try_part("hd49343np", data, size);
	try_part("hd49351bp", data, size);

	return 0;
}
