// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: our overlay's lines in a Raspberry Pi's config.txt
 *
 * The tree cannot show that a parameter was lost, or a number cut short.
 */

#include <ctype.h>
#include <sys/stat.h>
#include <time.h>

#include "doctor/doctor.h"

/* The firmware ignores the rest of a line. */
#define LINE_LIMIT	98
/* This also ends a file that includes itself. */
#define INCLUDE_DEPTH	4
/* A Pi with no network goes on from the time of its shutdown, some way into the boot. */
#define BOOT_SLACK_S	20

/**
 * struct reader - The state that carries on from line to line, and into an include
 * @dir: The boot partition
 * @skipping: The section is [none]. Any other may apply, so it is checked.
 * @ours: The latest overlay, which a dtparam line belongs to, is ours
 * @edited: The file that is being read has changed since the boot
 * @overlay: Where ours was last loaded, or an empty string
 * @connector: Where that overlay was given cam0 or cam1, or an empty string
 * @link: Where it was given link-frequency, or an empty string
 * @faults: The number of faults so far
 */
struct reader {
	const char *dir;
	bool skipping;
	bool ours;
	bool edited;
	struct path overlay;
	struct path connector;
	struct path link;
	unsigned int faults;
};

static const char * const gpio_params[] = { "vblank", "enable", "reset", NULL };

static const char * const number_params[] = {
	"clock", "speed", "vdd", "drdvdd", "vref", "bus-width", "data-shift",
	"clamp-capacitor-picofarads", "clock-divider", "h-drive-strength-microamp",
	"vrt-microvolt", "vblank-duration-us", "wire-order", "link-frequency", "lanes", NULL
};

static const char * const text_params[] = { "firmware-name", "input-bias", NULL };

static const char * const connectors[] = { "cam0", "cam1", NULL };
static const char * const off_words[] = { "", "0", "n", "no", "off", "false", NULL };
static const char * const lane_counts[] = { "1", "2", "4", NULL };

static bool is_among(const char *name, const char * const *names)
{
	while (*names && strcmp(*names, name))
		names++;

	return *names;
}

/* As the firmware reads one, so with no unit. */
static bool is_number(const char *text)
{
	char *end;

	if (!text || !isdigit((u8)*text))
		return false;

	strtoull(text, &end, 0);

	return !*end;
}

static bool check_param(struct reader *reader, const struct patient *place, char *value)
{
	const char *name = strsep(&value, "=");

	if (is_among(name, connectors))
		snprintf(reader->connector.text, PATH_MAX, "%s",
			 value && is_among(value, off_words) ? "" : place->name);
	else if (!strcmp(name, "link-frequency"))
		snprintf(reader->link.text, PATH_MAX, "%s", place->name);

	if (is_among(name, gpio_params) && !is_number(value)) {
		finding(place, "%s has no GPIO number", name);
		return remedy("Give one, as in %s=24, or leave the parameter out.", name);
	}

	if (is_among(name, number_params) && !is_number(value)) {
		finding(place, "%s has no plain number", name);
		return remedy("Give one after '%s=', in digits and with no unit.", name);
	}

	if (is_among(name, text_params) && !(value && *value)) {
		finding(place, "%s has no value", name);
		return remedy("Give one after '%s=', or leave the parameter out.", name);
	}

	if (!strcmp(name, "lanes") && !is_among(value, lane_counts)) {
		finding(place, "lanes is not 1, 2 or 4");
		return remedy("Give the number of data lanes that the bridge drives.");
	}

	return true;
}

/* The bridge needs both parameters, and they may be on any of an overlay's lines. */
static void end_overlay(struct reader *reader)
{
	const struct patient connector = { .name = reader->connector.text };
	const struct patient link = { .name = reader->link.text };

	if (*connector.name && !*link.name) {
		finding(&connector, "the bridge has no link-frequency");
		remedy("Add the frequency on its clock lane, as in link-frequency=200000000.");
		reader->faults++;
	} else if (*link.name && !*connector.name) {
		finding(&link, "link-frequency does nothing without a camera connector");
		remedy("Add cam0 or cam1. The one connector of a Pi 3 or 4 is cam1.");
		reader->faults++;
	}

	reader->connector.text[0] = '\0';
	reader->link.text[0] = '\0';
}

static bool report_cut(const struct patient *place, const char *line)
{
	const char *lost = line + LINE_LIMIT;

	/* Back to the start of the first parameter that is not whole. */
	while (lost > line && *lost != ',')
		lost--;
	lost += *lost == ',';

	finding(place, "the firmware reads only %d characters, which cuts off or shortens %s",
		LINE_LIMIT, lost);

	return remedy("Move that to a line below, after 'dtparam=', and reboot.");
}

/* Returns what follows a keyword, or NULL if the line is something else. */
static char *after(char *line, const char *keyword)
{
	return strncmp(line, keyword, strlen(keyword)) ? NULL : line + strlen(keyword);
}

static void check_line(struct reader *reader, const struct patient *place, char *line)
{
	char *start = line + strspn(line, " \t");
	char *params = after(start, "dtparam=");
	char *overlay = after(start, "dtoverlay=");

	if (overlay) {
		end_overlay(reader);
		params = after(overlay, DRIVER_NAME);
		reader->ours = params && strchr(",:", *params);
		if (reader->ours && *params)
			params++;
	}

	if (!params || !reader->ours)
		return;

	if (overlay)
		snprintf(reader->overlay.text, PATH_MAX, "%s", place->name);

	if (reader->edited) {
		caution(place,
			"the file has changed since the boot, so this line may wait for a reboot");
		reader->edited = false;
	}

	if (strlen(line) > LINE_LIMIT)
		reader->faults += !report_cut(place, line);

	while (params)
		reader->faults += !check_param(reader, place, strsep(&params, ","));
}

/* Drops a comment and the line's end. */
static void trim(char *line)
{
	size_t len = strcspn(line, "#");

	while (len && isspace((u8)line[len - 1]))
		len--;
	line[len] = '\0';
}

/* A time in the future was written by another machine's clock. */
static bool changed_since_boot(FILE *file)
{
	time_t now = time(NULL);
	struct timespec uptime;
	struct stat status;

	if (clock_gettime(CLOCK_BOOTTIME, &uptime) || fstat(fileno(file), &status))
		return false;

	return status.st_mtime > now - uptime.tv_sec + BOOT_SLACK_S && status.st_mtime <= now;
}

static void check_file(struct reader *reader, const char *name, unsigned int depth)
{
	char where[PATH_MAX];
	const struct patient place = { .name = where };
	bool outer_edited = reader->edited;
	unsigned int number = 0;
	char *line = NULL;
	struct path path;
	size_t size = 0;
	FILE *file;

	if (depth > INCLUDE_DEPTH || !sysfs_resolve(reader->dir, name, &path))
		return;

	file = fopen(path.text, "re");
	if (!file) {
		printf("%s: warning: not checked: %s\n", path.text, strerror(errno));
		return;
	}

	reader->edited = changed_since_boot(file);
	while (getline(&line, &size, file) > 0) {
		const char *included = after(line, "include ");

		trim(line);
		snprintf(where, sizeof(where), "%.4000s:%u", path.text, ++number);
		if (!strcmp(line, "[none]") || !strcmp(line, "[all]"))
			reader->skipping = !strcmp(line, "[none]");
		else if (reader->skipping)
			continue;
		else if (included)
			check_file(reader, included + strspn(included, " "), depth + 1);
		else
			check_line(reader, &place, line);
	}

	reader->edited = outer_edited;
	free(line);
	fclose(file);
}

/* Also gives the place of a line that loads our overlay, or an empty string. */
bool doctor_config_txt(struct path *overlay)
{
	struct reader reader = { .dir = "/boot/firmware" };

	/* Raspberry Pi OS before Debian 12 */
	if (!sysfs_exists(reader.dir, "config.txt"))
		reader.dir = "/boot";

	check_file(&reader, "config.txt", 0);
	end_overlay(&reader);
	*overlay = reader.overlay;

	return !reader.faults;
}
