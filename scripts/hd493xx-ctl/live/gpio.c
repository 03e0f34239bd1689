// SPDX-License-Identifier: GPL-2.0-only
/*
 * One output line, through the kernel's GPIO character devices
 *
 * Debian 12 and 13 have versions of libgpiod that share no interface.
 */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/gpio.h>

#include "live/gpio.h"
#include "live/sysfs.h"
#include "util/ctl.h"

static bool has_line(int chip, const char *name, struct gpio_v2_line_info *line)
{
	for (u32 offset = 0; ; offset++) {
		*line = (struct gpio_v2_line_info){ .offset = offset };
		if (ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, line))
			return false;
		if (!strcmp(line->name, name))
			return true;
	}
}

/* Returns the one GPIO chip that has a line of that name, or -1. */
static int find_line(const char *name, struct gpio_v2_line_info *line)
{
	/* In /dev, a Pi has links to its chips too. */
	DEFINE_LIST(chips, "/sys/bus/gpio/devices", "gpiochip*");
	int found = -1, error = 0;
	unsigned int matches = 0;

	for (size_t i = 0; i < chips.gl_pathc; i++) {
		struct gpio_v2_line_info info;
		char path[64];
		int chip;

		snprintf(path, sizeof(path), "/dev/%s", path_name(chips.gl_pathv[i]));
		chip = open(path, O_RDWR | O_CLOEXEC);
		if (chip < 0) {
			error = errno;
		} else if (has_line(chip, name, &info) && !matches++) {
			found = chip;
			*line = info;
		} else {
			close(chip);
		}
	}

	if (matches == 1)
		return found;

	close(found);
	if (matches)
		return fail("%u GPIO chips have a line named \"%s\"", matches, name);
	if (error)
		return fail("cannot look for \"%s\" in /dev/gpiochip*: %s", name, strerror(error));

	return fail("no GPIO line is named \"%s\"; gpioinfo lists the names", name);
}

int gpio_open(const char *name)
{
	struct gpio_v2_line_request request = {
		.consumer = "hd493xx-ctl",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_lines = 1,
	};
	struct gpio_v2_line_info line;
	int chip = find_line(name, &line);

	if (chip < 0)
		return -1;

	request.offsets[0] = line.offset;
	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		request.fd = errno == EBUSY ? fail("%s is in use by \"%s\"", name, line.consumer) :
					      fail_errno("cannot make %s an output", name);
	close(chip);

	return request.fd;
}

int gpio_set(int fd, const char *name, bool high)
{
	struct gpio_v2_line_values values = { .bits = high, .mask = 1 };

	if (ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		return fail_errno("cannot set %s", name);

	return 0;
}
