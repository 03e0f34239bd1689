// SPDX-License-Identifier: GPL-2.0-only
/*
 * resave [-n] PART FILE...: restore and save with no driver
 *
 * For each file it prints what 'save' would after 'restore' on a new chip, or
 * with -n a line of the controls' own values, or else "refused".
 */

#include "chip/board.h"
#include "live/saved.h"

static int resave(const struct hd493xx_chip *chip, const char *path, bool numbers)
{
	struct hd493xx_settings settings;
	struct saved saved;
	DEFINE_TEXT(text);
	int ret;

	hd493xx_default_settings(chip, &settings);
	if (text_open(&text, path, TEXT_MAX_FILE_BYTES))
		return -1;

	ret = saved_read(&saved, &text) ?: saved_apply(&saved, chip, &settings);
	if (ret)
		return -1;

	if (!numbers) {
		saved_warn(&saved, chip, &settings);
		saved_write(stdout, chip, &settings, saved.request.idle, &saved.shape);
		return 0;
	}

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(chip, i))
			printf("%s=%u ", setting_name(i), settings.val[i]);
	putchar('\n');

	return 0;
}

int main(int argc, char **argv)
{
	bool numbers = argc > 1 && !strcmp(argv[1], "-n");
	struct board_options options = { };
	int status = EXIT_SUCCESS;
	struct hd493xx_chip chip;

	if (argc < 3 + numbers)
		return EXIT_USAGE;

	options.part = hd493xx_find_part(argv[1 + numbers]);
	board_fit(&options, &chip);

	for (int i = 2 + numbers; i < argc; i++) {
		if (resave(&chip, argv[i], numbers)) {
			puts("refused");
			status = EXIT_FAILURE;
		}
	}

	return status;
}
