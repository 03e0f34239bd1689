// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing to a reader that may stall, while signals are held
 */

#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/interrupt.h"
#include "util/output.h"

/* Nothing can be polled for the coming of a FIFO's reader. */
#define RETRY_MS	20

/* A signal waits for so long, so that a reader that keeps up gets the data whole. */
#define GRACE_S		1

int pipe_open(const char *path, unsigned int timeout_s)
{
	s64 began_ms = deadline_after(0);
	bool told = false;
	struct stat st;
	int fd;

	if (output_is_stdout(path))
		return STDOUT_FILENO;

	while ((fd = open(path, O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)) < 0) {
		if (errno != ENXIO || stat(path, &st) || !S_ISFIFO(st.st_mode))
			return fail_errno("%s", path);
		if (timeout_s && deadline_after(0) - began_ms > timeout_s * 1000LL)
			return fail("no program opened %s in %u s; see --timeout", path, timeout_s);
		if (!told && deadline_after(0) - began_ms > GRACE_S * 1000LL) {
			note("waiting for a program to read %s", path);
			told = true;
		}
		if (wait_for(-1, 0, deadline_after(0) + RETRY_MS) == WAIT_FAILED)
			return -1;
	}

	return fd;
}

/* Other programs may share standard output's flags, so they are put back at once. */
static ssize_t write_what_fits(int fd, const char *data, size_t size)
{
	int flags = fcntl(fd, F_GETFL);
	ssize_t sent;

	fcntl(fd, F_SETFL, flags | O_NONBLOCK);
	sent = write(fd, data, size);
	fcntl(fd, F_SETFL, flags);

	return sent < 0 && errno == EAGAIN ? 0 : sent;
}

int pipe_send(int fd, const char *name, const char *data, size_t size, unsigned int timeout_s)
{
	struct pollfd room = { .fd = fd, .events = POLLOUT };
	s64 grace_ms = deadline_after(GRACE_S);
	ssize_t sent;

	while ((sent = write_what_fits(fd, data, size)) != size) {
		s64 deadline_ms = timeout_s ? deadline_after(timeout_s) : INT64_MAX;
		s64 left_ms = grace_ms - deadline_after(0);
		enum wait_result result;

		if (sent < 0)
			return errno == EPIPE && interrupt_meet_end() ? -1 : fail_errno("%s", name);
		data += sent;
		size -= sent;
		if (left_ms > 0 && poll(&room, 1, left_ms) > 0)
			continue;

		result = wait_for(fd, POLLOUT, deadline_ms);
		if (result == WAIT_TIMED_OUT && timeout_s)
			return fail("nothing was read from %s in %u s; see --timeout", name,
				    timeout_s);
		if (result == WAIT_FAILED)
			return -1;
	}

	return 0;
}
