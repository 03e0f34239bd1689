// SPDX-License-Identifier: GPL-2.0-only
/*
 * hd493xx-ctl spidev: start a chip and set its fields with no driver
 */

#include <fcntl.h>
#include <fnmatch.h>
#include <stdint.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <linux/spi/spidev.h>

#include "chip/board.h"
#include "chip/request.h"
#include "chip/timing-table.h"
#include "chip/word.h"
#include "cmd/commands.h"
#include "parse/number.h"

#define SPIDEV_MAJOR	153

/* Slow enough for the loose wires of a first power-on. */
#define DEFAULT_HZ	1000000

/* @seq must come first, for its operations to find the rest. */
struct job {
	struct hd493xx_seq seq;
	struct board_options board;
	const char *device;
	const char *table;
	u32 speed_hz;
	bool no_start;
	bool dry_run;
	int fd;
	unsigned int sent;
};

static int print_word(struct hd493xx_seq *seq, const char *step, u32 word)
{
	printf("%s ", step);
	word_print(seq->chip->wire, word);
	putchar('\n');

	return 0;
}

static int print_write(struct hd493xx_seq *seq, u32 word)
{
	return print_word(seq, "write", word);
}

static void print_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	printf("wait us=%u\n", wait_us);
}

static int print_reset(struct hd493xx_seq *seq, bool asserted)
{
	puts(asserted ? "assert-reset" : "release-reset");

	return 0;
}

static int print_pulses(struct hd493xx_seq *seq)
{
	puts("start-pulses");

	return 0;
}

static int print_calibrate(struct hd493xx_seq *seq, u32 word, unsigned int wait_us)
{
	print_word(seq, "calibrate", word);
	print_wait(seq, wait_us);

	return 0;
}

static const struct hd493xx_seq_ops print_ops = {
	.write = print_write,
	.wait = print_wait,
	.set_reset = print_reset,
	.start_pulses = print_pulses,
	.calibrate = print_calibrate,
};

/*
 * Some controllers report the end of a transfer while up to all of it is still
 * in their FIFO, and the chip drops a word that CS cuts short.
 */
static u16 hold_us(const struct hd493xx_wire *wire, u32 speed_hz)
{
	return min(DIV_ROUND_UP((8 * wire->len + 1) * 1000000ULL, speed_hz), UINT16_MAX);
}

static int send_word(struct hd493xx_seq *seq, u32 word)
{
	struct job *job = (struct job *)seq;
	const struct hd493xx_wire *wire = seq->chip->wire;
	u8 bytes[HD493XX_MAX_WORD_BYTES];
	struct spi_ioc_transfer transfer = {
		.tx_buf = (unsigned long)bytes,
		.len = wire->len,
		.speed_hz = job->speed_hz,
		.delay_usecs = hold_us(wire, job->speed_hz),
		.bits_per_word = 8,
	};

	hd493xx_to_wire(wire, word, bytes);
	job->sent++;

	if (ioctl(job->fd, SPI_IOC_MESSAGE(1), &transfer) < 0)
		return fail_errno("%s: cannot send word %u, 0x%0*x", job->device,
				  job->sent, 2 * wire->len, word);

	return 0;
}

static void send_wait(struct hd493xx_seq *seq, unsigned int wait_us)
{
	usleep(wait_us);
}

/* With no driver, nothing here can start the pulses or see the blanking. */
static int assume_pulses(struct hd493xx_seq *seq)
{
	return 0;
}

static int send_calibrate(struct hd493xx_seq *seq, u32 word, unsigned int wait_us)
{
	if (send_word(seq, word))
		return -1;

	usleep(wait_us);

	return 0;
}

/* A board with reset-gpios is refused before it gets here. */
static const struct hd493xx_seq_ops send_ops = {
	.write = send_word,
	.wait = send_wait,
	.start_pulses = assume_pulses,
	.calibrate = send_calibrate,
};

/* The device stays open, and locked, until the exit. */
static int open_device(struct job *job)
{
	const char *path = job->device;
	u8 mode;

	job->fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (job->fd < 0 && errno == ENOENT)
		return fail("%s does not exist: SPI must be on, and no overlay on that chip select",
			    path);
	if (job->fd < 0)
		return fail_errno("%s", path);

	if (ioctl(job->fd, SPI_IOC_RD_MODE, &mode))
		return fail_errno("%s is not a spidev device", path);

	/* Two runs at once would write into each other's calibration. */
	if (flock(job->fd, LOCK_EX))
		return fail_errno("%s: cannot lock it", path);

	/* The mode outlives its last user. The bytes are reversed already. */
	mode = SPI_MODE_0 | (mode & (SPI_CS_HIGH | SPI_3WIRE));
	if (ioctl(job->fd, SPI_IOC_WR_MODE, &mode))
		return fail_errno("%s: cannot set SPI mode 0", path);

	return 0;
}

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
	struct job job = { .seq.chip = &chip };
	struct hd493xx_seq *seq = &job.seq;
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

	seq->ops = job.dry_run ? &print_ops : &send_ops;
	job.speed_hz = job.speed_hz ?: min(chip.max_sck_hz, DEFAULT_HZ);
	if (job.dry_run)
		printf("# %s, clock %lu Hz: SPI mode 0, SCK at most %u Hz, bytes MSB first\n",
		       chip.part->name, chip.board.clock_hz, chip.max_sck_hz);
	else if (open_device(&job))
		return EXIT_FAILURE;

	if (job.no_start)
		hd493xx_seq_write(seq, regs);
	else
		hd493xx_seq_run(seq, true);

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
