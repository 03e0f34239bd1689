// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs one step for each line of its input, in one process: the debug kernel
 * is slow to start a program, and a fault sweep has thousands of steps.
 *
 * A step is a command and its arguments, with tabs between them. Its answer is
 * one line: the error number or 0, and any text with tabs for its newlines.
 */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#define MAX_ARGS	80
#define MAX_FILES	64
#define POLL_US		10000
#define MAX_POLLS	6000

static char text[4096];
static int nodes[8];

static unsigned int number(const char *arg)
{
	return strtoul(arg, NULL, 0);
}

static int *node(const char *arg)
{
	return &nodes[number(arg) % (sizeof(nodes) / sizeof(*nodes))];
}

/* Opening a file costs the debug kernel more than using it, so each stays open. */
static struct {
	char *path;
	int flags;
	int fd;
} files[MAX_FILES];

static void close_files(void)
{
	for (int i = 0; i < MAX_FILES && files[i].path; i++) {
		close(files[i].fd);
		free(files[i].path);
		files[i].path = NULL;
	}
}

static int file(const char *path, int flags)
{
	int i;

	for (i = 0; i < MAX_FILES && files[i].path; i++)
		if (files[i].flags == flags && !strcmp(files[i].path, path))
			return files[i].fd;

	errno = EMFILE;
	if (i == MAX_FILES)
		return -1;

	files[i].fd = open(path, flags | O_CLOEXEC);
	files[i].flags = flags;
	if (files[i].fd >= 0)
		files[i].path = strdup(path);

	return files[i].fd;
}

/* PATH TEXT */
static int do_write(char **args)
{
	int fd = file(args[0], O_WRONLY);

	return fd < 0 || write(fd, args[1], strlen(args[1])) < 0 ? -1 : 0;
}

/* PATH */
static int do_read(char **args)
{
	int fd = file(args[0], O_RDONLY);
	ssize_t size = fd < 0 ? -1 : pread(fd, text, sizeof(text) - 1, 0);

	/* Some files of debugfs can be read only once. */
	if (size < 0 && errno == ESPIPE) {
		fd = open(args[0], O_RDONLY);
		size = read(fd, text, sizeof(text) - 1);
		close(fd);
	}

	text[MAX(size, 0)] = '\0';

	return MIN(size, 0);
}

/* PATH TEXT: waits until the file holds the text. */
static int do_until(char **args)
{
	for (int i = 0; i < MAX_POLLS; i++) {
		if (do_read(args))
			return -1;
		if (strstr(text, args[1]))
			return 0;
		usleep(POLL_US);
	}

	errno = ETIME;
	return -1;
}

/* MICROSECONDS */
static int do_pause(char **args)
{
	return usleep(number(args[0]));
}

/* COMMAND, which may unload a module and so replace its files. */
static int do_shell(char **args)
{
	int status = system(args[0]);

	close_files();
	errno = ECANCELED;
	return status ? -1 : 0;
}

/* NODE PATTERN: opens the device whose sysfs directory matches. */
static int do_open(char **args)
{
	char path[64];
	glob_t found;

	if (glob(args[1], 0, NULL, &found)) {
		errno = ENOENT;
		return -1;
	}

	snprintf(path, sizeof(path), "/dev%s", strrchr(found.gl_pathv[0], '/'));
	globfree(&found);
	*node(args[0]) = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);

	return MIN(*node(args[0]), 0);
}

/* NODE */
static int do_close(char **args)
{
	int fd = *node(args[0]);

	*node(args[0]) = -1;

	return close(fd);
}

/* NODE, then ID VALUE for each control. Answers with the values. */
static int controls(char **args, unsigned long request)
{
	struct v4l2_ext_control list[MAX_ARGS / 2] = {};
	struct v4l2_ext_controls all = { .controls = list };

	for (char **arg = args + 1; arg[0] && arg[1]; arg += 2) {
		list[all.count].id = number(arg[0]);
		list[all.count++].value = number(arg[1]);
	}

	if (ioctl(*node(args[0]), request, &all))
		return -1;

	for (unsigned int i = 0; i < all.count; i++)
		sprintf(text + strlen(text), "%d\n", list[i].value);

	return 0;
}

static int do_set(char **args)
{
	return controls(args, VIDIOC_S_EXT_CTRLS);
}

static int do_get(char **args)
{
	return controls(args, VIDIOC_G_EXT_CTRLS);
}

/* NODE TYPE ID */
static int do_subscribe(char **args)
{
	struct v4l2_event_subscription subscription = {
		.type = number(args[1]),
		.id = number(args[2]),
		.flags = V4L2_EVENT_SUB_FL_SEND_INITIAL,
	};

	return ioctl(*node(args[0]), VIDIOC_SUBSCRIBE_EVENT, &subscription);
}

/* NODE: answers with the events that hold now. */
static int do_poll(char **args)
{
	struct pollfd wanted = { .fd = *node(args[0]), .events = POLLPRI };

	if (poll(&wanted, 1, 0) < 0)
		return -1;

	sprintf(text, "%d", wanted.revents);

	return 0;
}

/* NODE */
static int do_status(char **args)
{
	return ioctl(*node(args[0]), VIDIOC_LOG_STATUS);
}

/* NODE PAD SIZE: a square in the default code. */
static int do_pad_size(char **args)
{
	struct v4l2_subdev_format fmt = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.pad = number(args[1]),
		.format = { .width = number(args[2]), .height = number(args[2]) },
	};

	return ioctl(*node(args[0]), VIDIOC_SUBDEV_S_FMT, &fmt);
}

/* NODE SIZE: buffers for a square in the default format. */
static int do_buffers(char **args)
{
	struct v4l2_format fmt = {
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
		.fmt.pix = { .width = number(args[1]), .height = number(args[1]) },
	};
	struct v4l2_requestbuffers buffers = {
		.count = 1,
		.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
		.memory = V4L2_MEMORY_MMAP,
	};

	if (ioctl(*node(args[0]), VIDIOC_S_FMT, &fmt))
		return -1;

	return ioctl(*node(args[0]), VIDIOC_REQBUFS, &buffers);
}

/* NODE ON */
static int do_stream(char **args)
{
	int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;

	return ioctl(*node(args[0]),
		     number(args[1]) ? VIDIOC_STREAMON : VIDIOC_STREAMOFF, &type);
}

static const struct command {
	const char *name;
	int min_args;
	int (*run)(char **args);
} commands[] = {
	{ "write", 2, do_write },
	{ "read", 1, do_read },
	{ "until", 2, do_until },
	{ "pause", 1, do_pause },
	{ "shell", 1, do_shell },
	{ "open", 2, do_open },
	{ "close", 1, do_close },
	{ "set", 3, do_set },
	{ "get", 3, do_get },
	{ "subscribe", 3, do_subscribe },
	{ "poll", 1, do_poll },
	{ "status", 1, do_status },
	{ "pad-size", 3, do_pad_size },
	{ "buffers", 2, do_buffers },
	{ "stream", 2, do_stream },
	{ }
};

static int run(char *line)
{
	const char *name = strsep(&line, "\t\n");
	char *args[MAX_ARGS + 1] = {};
	int count = 0;

	while (line && *line && count < MAX_ARGS)
		args[count++] = strsep(&line, "\t\n");

	for (const struct command *command = commands; command->name; command++)
		if (!strcmp(command->name, name) && count >= command->min_args)
			return command->run(args) ? errno : 0;

	return ENOEXEC;
}

int main(void)
{
	char *line = NULL;
	size_t size = 0;
	int error = 0;

	memset(nodes, -1, sizeof(nodes));

	/* After one wait has run out, each later one would too. */
	while (error != ETIME && getline(&line, &size, stdin) > 0) {
		text[0] = '\0';
		error = run(line);

		for (char *end = text; (end = strchr(end, '\n'));)
			*end = '\t';
		printf("%d %s\n", error, text);
	}

	return 0;
}
