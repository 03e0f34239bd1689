// SPDX-License-Identifier: GPL-2.0-only
/*
 * pattern: check the data lines with the chip's test pattern
 */

#include "cmd/commands.h"
#include "cmd/frame-options.h"
#include "pixels/datalines.h"
#include "live/camera.h"

struct job {
	struct camera camera;
	const char *device;
};

static const struct opt options[] = {
	{ OPT_GROUP(struct job, device, device_options) },
	{ OPT_GROUP(struct job, camera.capture, trial_options) },
	{ }
};

struct levels {
	u16 all;
	u16 any;
};

static void take_levels(struct capture *capture, void *data)
{
	const struct window *window = &capture->window;
	struct levels *levels = data;

	for (unsigned int y = 0; y < window->height; y++) {
		const u16 *samples = capture_line(capture, y) + window->left;

		for (unsigned int x = 0; x < window->width; x++) {
			levels->all &= samples[x];
			levels->any |= samples[x];
		}
	}
}

static void print_word(const struct node *node, const struct datalines *bus,
		       unsigned int inversion)
{
	const char *name = hd493xx_menu(&node->chip, HD493XX_OUTPUT_INVERSION)[inversion];

	printf("%-13s", name);
	for (int line = bus->bits - 1; line >= 0; line--)
		putchar(datalines_expected(bus, inversion) & BIT(line) ? '1' : '0');
	printf("%*s", 14 - bus->bits, "");
	for (int line = bus->bits - 1; line >= 0; line--)
		putchar(bus->high[inversion] & BIT(line) ? '1' :
			bus->low[inversion] & BIT(line) ? '0' : '?');
	putchar('\n');
}

static int capture_words(struct camera *camera, void *data)
{
	struct hd493xx_settings settings = camera->settings;
	struct datalines *bus = data;

	settings.val[HD493XX_TEST_PATTERN] = 1;
	settings.val[HD493XX_OUTPUT_CODE] = HD493XX_CODE_BINARY;

	for (unsigned int i = 0; i < NUM_INVERSIONS; i++) {
		struct levels levels = { .all = 0xffff };

		settings.val[HD493XX_OUTPUT_INVERSION] = i;
		if (camera_set(camera, &settings) ||
		    capture_run(&camera->capture, 1, take_levels, &levels))
			return -1;

		bus->high[i] = levels.all;
		bus->low[i] = ~levels.any;
	}

	return 0;
}

static int check_bus(struct camera *camera)
{
	const struct hd493xx_chip *chip = &camera->node.chip;
	struct datalines bus = {
		.bits = chip->bus_width,
		.first = chip->board.data_shift,
	};

	if (camera_try(camera, capture_words, &bus))
		return -1;

	printf("%-13s%-14s%s\n", "inversion", "sent", "seen");
	for (unsigned int i = 0; i < NUM_INVERSIONS; i++)
		print_word(&camera->node, &bus, i);

	if (datalines_report(&bus))
		return -1;

	printf("no fault seen on D%u to D%u\n", bus.first, bus.first + bus.bits - 1);
	puts("(a swap or short among the even lines, or the odd ones below the MSB, is not seen)");

	return 0;
}

static int run(int argc, char **argv)
{
	struct job job = { .camera.capture = CAPTURE_DEFAULTS };
	int ret;

	if (options_parse(&job, argc, argv))
		usage_error("pattern takes only options, not \"%s\"", argv[0]);
	source_check_options(&job.camera.capture);

	if (camera_open(&job.camera, job.device))
		return EXIT_FAILURE;

	ret = check_bus(&job.camera);
	camera_close(&job.camera);

	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command pattern_command = {
	.name = "pattern",
	.summary = "check the data lines with the test pattern",
	.usage = "[-d CHIP] [-s WxH] [OPTION]...",
	.help =
	"Capture the test pattern under each inversion, and name the data lines that are\n"
	"stuck, shorted or out of place. The settings are put back afterwards.\n",
	.options = options,
	.run = run,
};
