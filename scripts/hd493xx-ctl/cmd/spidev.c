// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl spidev: start a chip and set its fields with no driver
 */

#include <fnmatch.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "chip/board.h"
#include "cmd/commands.h"
#include "parse/number.h"
#include "live/spidev.h"
#include "chip/timing-table.h"
#include "chip/v4l2-ctl.h"

#define SPIDEV_MAJOR	153

struct job {
	struct board_options board;
	const char *device;
	const char *table;
	u32 speed_hz;
	bool no_start;
	bool dry_run;
};

static void take_speed(void *data, char *value)
{
	struct hd493xx_error err;
	struct job *job = data;

	if (number_frequency(value, &job->speed_hz, &err))
		usage_error("--speed: %s", err.text);
}

static const struct opt options[] = {
	{ OPT_GROUP(struct job, board, board_options) },
	{ "--speed FREQUENCY", "SCK (default 1MHz)", OPT_CALL(take_speed) },
	{ "--table FILE", "the HD49351's timing generator table, as firmware",
	  OPT_ONCE, OPT_TEXT(struct job, table) },
	{ "--no-start", "only write the registers of the settings given",
	  OPT_FLAG(struct job, no_start) },
	{ "-n, --dry-run", "print each step, and need no DEVICE", OPT_FLAG(struct job, dry_run) },
	{ }
};

/* A dry run may be for a machine other than this one. */
static bool may_be_spidev(const char *path)
{
	struct stat st;

	return !fnmatch("/dev/spidev*", path, FNM_PATHNAME) ||
	       (!stat(path, &st) && S_ISCHR(st.st_mode) && major(st.st_rdev) == SPIDEV_MAJOR);
}

static void check_job(const struct job *job, const struct hd493xx_chip *chip)
{
	u32 pins = BIT(HD493XX_PROP_RESET_GPIO) | BIT(HD493XX_PROP_ENABLE_GPIO);

	if (!job->board.board.clock_hz)
		usage_error("--clock is missing");
	if (hd493xx_lacks_wire_order(chip))
		usage_error("--wire-order is missing, and a wrong order can harm the CCD: %s",
			    "find it with the bench check in hd49351.rst");
	if (!job->device && !job->dry_run)
		usage_error("give a device, such as /dev/spidev0.0, or --dry-run");
	if (job->device && job->dry_run && !may_be_spidev(job->device))
		usage_error("%s is not a spidev device; give settings as NAME=VALUE", job->device);
	if (job->speed_hz > chip->max_sck_hz)
		usage_error("--speed: %u Hz is above the %s's %u Hz", job->speed_hz,
			    chip->part->name, chip->max_sck_hz);
	if (job->table && !(chip->map->props & BIT(HD493XX_PROP_FIRMWARE)))
		usage_error("--table: this %s has no timing generator", chip->part->name);
	if (job->table && job->no_start)
		usage_error("--table is part of the start, which --no-start leaves out");
	if (chip->board.given & BIT(HD493XX_PROP_FIRMWARE) && !job->table)
		usage_error("give firmware-name's file with --table");
	if (chip->board.given & pins && !job->dry_run)
		usage_error("spidev drives no GPIO: set the pins first, as with gpioset");
	if (job->speed_hz && job->dry_run)
		warning("--speed does not change the steps of a dry run");
}

/* Returns the registers of the settings that were given. */
static unsigned int take_settings(struct hd493xx_seq *seq, struct request *request,
				  char **arguments)
{
	const struct hd493xx_chip *chip = seq->chip;
	unsigned int setting, regs = 0;
	struct hd493xx_error err;

	for (; *arguments; arguments++)
		if (v4l2_ctl_argument(request, *arguments, &err))
			usage_error("%s", err.text);
	if (request->mode != NO_MODE || request->calibrate)
		usage_error(MODE_NAME " and calibrate are controls of the driver, not settings");
	if (request->idle != NO_MODE || request->reset)
		usage_error(IDLE_NAME " and reset are controls of the driver, not settings");

	hd493xx_default_settings(chip, &seq->settings);
	if (request_apply(request, chip, &seq->settings, NULL, &err))
		usage_error("%s", err.text);

	for (setting = 0; setting < HD493XX_NUM_CONTROLS; setting++)
		if (*request->text[setting])
			regs |= BIT(chip->fields[setting].reg);

	return regs;
}

static int run(int argc, char **argv)
{
	struct timing_table timing = { };
	struct request request = REQUEST_INIT;
	struct hd493xx_chip chip;
	struct spidev spidev = { .seq.chip = &chip };
	struct hd493xx_seq *seq = &spidev.seq;
	struct job job = { };
	unsigned int regs;

	options_parse(&job, argc, argv);

	/* A dry run opens no device, and must not take a setting with no value for one. */
	if (*argv && !strchr(*argv, '=') && (!job.dry_run || strchr(*argv, '/')))
		job.device = *argv++;

	board_fit(&job.board, &chip);
	check_job(&job, &chip);

	regs = take_settings(seq, &request, argv);
	if (job.no_start && !regs)
		usage_error("--no-start needs a setting to send");
	if (!seq->settings.val[HD493XX_LOW_POWER] && !hd493xx_normal_power_specified(&chip))
		warning("the %s is not specified in normal power at %u Hz", chip.part->name,
			chip.pixel_hz);

	if (job.table && timing_table_load(&timing, job.table))
		return EXIT_FAILURE;
	seq->table = timing.table;

	if (spidev_open(&spidev, job.dry_run ? NULL : job.device,
			job.speed_hz ?: min(chip.max_sck_hz, SPIDEV_DEFAULT_HZ)))
		return EXIT_FAILURE;

	if (job.no_start)
		hd493xx_seq_write(seq, regs);
	else
		hd493xx_seq_run(seq, true);

	spidev_close(&spidev);
	if (seq->error)
		return EXIT_FAILURE;

	settings_print(stdout, job.dry_run ? "# " : "", &chip, &seq->settings,
		       request_controls(&request));

	return EXIT_SUCCESS;
}

const struct command spidev_command = {
	.name = "spidev",
	.summary = "start a chip and set its fields with no driver",
	.usage = "--chip PART --clock FREQUENCY [OPTION]...\n"
		 "                          DEVICE [NAME=VALUE]...",
	.help = "Run the start sequence over a spidev DEVICE, such as /dev/spidev0.0. The chip's\n"
		"supply, clock and pulses must be running. A setting that is not given takes its\n"
		"default.\n",
	.options = options,
	.run = run,
};
