// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel log, as the kernel's Documentation/ABI/testing/dev-kmsg has it
 */

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "kmsg.h"

/**
 * kmsg_last_error() - Find why the latest probe of a device failed
 * @device: The device's name
 * @text: The message without its prefix, or empty if the log has none
 * @size: The size of @text
 *
 * The driver core ends each failed probe with a line that has only the error's
 * number. The reason, if the driver gave one, is the error before that.
 *
 * Return: 0, or a negative error number if the log cannot be read.
 */
int kmsg_last_error(const char *device, char *text, size_t size)
{
	char record[8192], prefix[64], old_verdict[96];
	bool has_reason = false;
	ssize_t len;
	int fd;

	text[0] = '\0';
	snprintf(prefix, sizeof(prefix), " %s: ", device);
	snprintf(old_verdict, sizeof(old_verdict), "probe of %s failed", device);

	fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return -errno;

	/* EPIPE means that records were overwritten while we read. */
	while ((len = read(fd, record, sizeof(record) - 1)) > 0 ||
	       (len < 0 && errno == EPIPE)) {
		const char *message, *verdict;

		if (len < 0)
			continue;

		record[len] = '\0';
		record[strcspn(record, "\n")] = '\0';
		if (strtoul(record, NULL, 10) > LOG_WARNING)
			continue;

		message = strstr(record, prefix);
		verdict = strstr(record, old_verdict);
		if (message && !verdict)
			verdict = strstr(message, "probe with driver ");

		if (verdict) {
			if (!has_reason)
				snprintf(text, size, "%s", verdict);
			has_reason = false;
		} else if (message && strtoul(record, NULL, 10) <= LOG_ERR) {
			snprintf(text, size, "%s", message + strlen(prefix));
			has_reason = true;
		}
	}
	close(fd);

	return 0;
}
