// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deferring Ctrl-C until the settings are back, or a recording is saved
 *
 * The signals are blocked, and each wait fails while one is pending. It is never
 * read, so unblocking it ends the tool in the way that the shell expects.
 */

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "util/interrupt.h"

static sigset_t held;
static int signal_fd = -1;

/* What interrupt_expect() was told, and whether a wait has since met that end */
static int watched_fd = -1;
static bool expected, ended;

int interrupt_hold(void)
{
	static const int harmless[] = {
		SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH
	};
	struct sigaction action;

	/* A signal that nohup or the shell set to be ignored stays ignored. */
	sigemptyset(&held);
	for (int number = 1; number < NSIG; number++)
		if (!sigaction(number, NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(&held, number);
	for (size_t i = 0; i < ARRAY_SIZE(harmless); i++)
		sigdelset(&held, harmless[i]);

	signal_fd = signalfd(-1, &held, SFD_CLOEXEC);
	if (signal_fd < 0)
		return fail_errno("cannot watch for signals");

	return sigprocmask(SIG_BLOCK, &held, NULL);
}

/* Does not return if a signal came. */
void interrupt_release(void)
{
	close(signal_fd);
	signal_fd = -1;
	sigprocmask(SIG_UNBLOCK, &held, NULL);
}

void interrupt_expect(int output_fd)
{
	expected = true;
	watched_fd = output_fd;
}

bool interrupt_meet_end(void)
{
	ended = expected;

	return ended;
}

bool interrupt_ended(void)
{
	/* To ignore a signal is to discard one that is pending. */
	if (ended) {
		signal(SIGINT, SIG_IGN);
		signal(SIGTERM, SIG_IGN);
		signal(SIGPIPE, SIG_IGN);
	}

	return ended;
}

s64 timespec_ns(struct timespec time)
{
	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

static s64 clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);

	return timespec_ns(now);
}

s64 monotonic_ns(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

s64 realtime_ns(s64 monotonic)
{
	return monotonic + clock_ns(CLOCK_REALTIME) - monotonic_ns();
}

s64 deadline_after(unsigned int seconds)
{
	return monotonic_ns() / NSEC_PER_MSEC + seconds * 1000LL;
}

/* The caller reports a time-out, since it knows what was late. */
enum wait_result wait_for(int fd, short events, s64 deadline_ms)
{
	struct pollfd fds[] = {
		{ .fd = fd, .events = events },
		{ .fd = signal_fd, .events = POLLIN },
		{ .fd = watched_fd },
	};
	s64 left_ms = deadline_ms - deadline_after(0);

	if (poll(fds, ARRAY_SIZE(fds), min(max(left_ms, 0), INT_MAX)) < 0) {
		fail_errno("cannot wait");
		return WAIT_FAILED;
	}

	if (fds[1].revents || fds[2].revents) {
		if (!interrupt_meet_end())
			fail("interrupted");
		return WAIT_FAILED;
	}

	return fds[0].revents ? WAIT_READY : WAIT_TIMED_OUT;
}
