// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel log, as the kernel's Documentation/ABI/testing/dev-kmsg has it
 */

#include <fcntl.h>
#include <syslog.h>
#include <unistd.h>

#include "doctor/doctor.h"

/* How dev_err_probe() starts a message. */
#define PROBE_ERROR	"error -"
/* An error this long before a failed probe's own is taken to be its cause. */
#define CAUSE_US	10000000

/**
 * struct search - What the log has said about a device so far
 * @prefix: What precedes the device's messages
 * @old_verdict: How older kernels say that its probe failed
 * @cause: Its latest ordinary error
 * @cause_us: The time of that
 * @has_reason: The driver has said why this probe failed
 * @text: The result
 * @size: The size of @text
 */
struct search {
	char prefix[64];
	char old_verdict[96];
	char cause[256];
	unsigned long long cause_us;
	bool has_reason;
	char *text;
	size_t size;
};

/* Makes a message the result, with the error that came just before it. */
static void take_reason(struct search *search, const char *message, unsigned long long time_us)
{
	bool caused = *search->cause && time_us - search->cause_us < CAUSE_US;

	snprintf(search->text, search->size, "%s%s%s", message, caused ? ": " : "",
		 caused ? search->cause : "");
	*search->cause = '\0';
}

/* The driver core ends a failed probe with a verdict that has only a number. */
static void take_record(struct search *search, const char *record)
{
	const char *message = strstr(record, search->prefix);
	const char *verdict = strstr(record, search->old_verdict);
	unsigned long long time_us;
	unsigned int level;

	if (sscanf(record, "%u,%*u,%llu", &level, &time_us) != 2 || level > LOG_WARNING)
		return;

	if (message) {
		message += strlen(search->prefix);
		verdict = strstr(message, "probe with driver ");
	}

	if (verdict) {
		if (!search->has_reason)
			take_reason(search, strstr(verdict, "error ") ?: verdict, time_us);
		search->has_reason = false;
	} else if (message && !strncmp(message, PROBE_ERROR, strlen(PROBE_ERROR))) {
		take_reason(search, message, time_us);
		search->has_reason = true;
	} else if (message && level <= LOG_ERR) {
		snprintf(search->cause, sizeof(search->cause), "%s", message);
		search->cause_us = time_us;
	}
}

/*
 * Gives the reason for a device's latest failed probe, or "" if the log has
 * none. Returns -1, and prints nothing, if the log cannot be read.
 */
int kmsg_probe_error(const char *device, char *text, size_t size)
{
	struct search search = { .text = text, .size = size };
	char record[8192];
	ssize_t len;
	int fd;

	text[0] = '\0';
	snprintf(search.prefix, sizeof(search.prefix), " %s: ", device);
	snprintf(search.old_verdict, sizeof(search.old_verdict), "probe of %s failed", device);

	fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return -1;

	/* EPIPE means that records were overwritten while we read. */
	while ((len = read(fd, record, sizeof(record) - 1)) > 0 || (len && errno == EPIPE)) {
		record[len < 0 ? 0 : len] = '\0';
		record[strcspn(record, "\n")] = '\0';
		take_record(&search, record);
	}
	close(fd);

	return 0;
}
