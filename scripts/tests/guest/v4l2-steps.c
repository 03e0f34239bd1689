// SPDX-License-Identifier: GPL-2.0-only
/*
 * Make V4L2 calls for a test, and keep nodes open and streaming between them.
 * Starting v4l2-ctl for each of thousands of steps would take minutes.
 *
 * A step is a line of "command path arguments". Its answer is a line that holds
 * an errno, or 0, and its results. A node's path is in /dev, or is a pattern for
 * its directory in /sys. "path#name" is another file handle of the same node.
 *
 * An error ends the steps, unless the line begins with "?".
 *
 * v4l2-steps
 *	Runs the steps on its input.
 * v4l2-steps REQUESTS DONE
 *	Serves these FIFOs, as lab-agent.c describes.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#define MAX_NODES	128
#define MAX_FILES	64
#define MAX_ARGS	128
#define NUM_BUFFERS	4
#define TIMEOUT_MS	60000
#define POLL_MS		10
#define CAPTURE		V4L2_BUF_TYPE_VIDEO_CAPTURE

struct node {
	char *name;
	int fd;
	void *maps[NUM_BUFFERS];
	size_t map_size;
};

static struct node nodes[MAX_NODES];
static long args[MAX_ARGS];
static unsigned int num_args;
static FILE *results;

static int wait_for(struct node *node, short events)
{
	struct pollfd pfd = { .fd = node->fd, .events = events };

	errno = ETIMEDOUT;

	return poll(&pfd, 1, TIMEOUT_MS) == 1 ? 0 : -1;
}

static int controls(struct node *node, unsigned long request, unsigned int stride, bool spin)
{
	struct v4l2_ext_control list[MAX_ARGS] = {};
	struct v4l2_ext_controls all = { .count = num_args / stride, .controls = list };

	for (unsigned int i = 0; i < all.count; i++) {
		list[i].id = args[stride * i];
		list[i].value = args[stride * i + stride - 1];
	}

	do {
		if (ioctl(node->fd, request, &all))
			return -1;
	} while (spin && list[all.count - 1].value);

	for (unsigned int i = 0; i < all.count; i++)
		fprintf(results, "%d ", list[i].value);

	return 0;
}

/* Arguments: pairs of ID and value, which make one ioctl. */
static int set_controls(struct node *node)
{
	return controls(node, VIDIOC_S_EXT_CTRLS, 2, false);
}

/* Arguments: IDs. Results: their values. */
static int get_controls(struct node *node)
{
	return controls(node, VIDIOC_G_EXT_CTRLS, 1, false);
}

/* The same, again and again until the last is 0. */
static int spin_on_controls(struct node *node)
{
	return controls(node, VIDIOC_G_EXT_CTRLS, 1, true);
}

/* Argument: the ID of an array of four 64-bit numbers. Results: those. */
static int get_array(struct node *node)
{
	long long values[4];
	struct v4l2_ext_control control = { .id = args[0], .size = sizeof(values), .ptr = values };
	struct v4l2_ext_controls all = { .count = 1, .controls = &control };

	if (ioctl(node->fd, VIDIOC_G_EXT_CTRLS, &all))
		return -1;

	fprintf(results, "%lld %lld %lld %lld", values[0], values[1], values[2], values[3]);

	return 0;
}

static int log_status(struct node *node)
{
	return ioctl(node->fd, VIDIOC_LOG_STATUS);
}

/* Arguments: pad, bus code, width, height. Results: the last three, as set. */
static int set_pad(struct node *node)
{
	struct v4l2_subdev_format f = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.pad = args[0],
		.format = { .code = args[1], .width = args[2], .height = args[3] },
	};
	int ret = ioctl(node->fd, VIDIOC_SUBDEV_S_FMT, &f);

	fprintf(results, "%u %u %u", f.format.code, f.format.width, f.format.height);

	return ret;
}

/* Arguments: pixel format, width, height. */
static int set_capture(struct node *node)
{
	struct v4l2_format f = {
		.type = CAPTURE,
		.fmt.pix = { .pixelformat = args[0], .width = args[1], .height = args[2] },
	};

	return ioctl(node->fd, VIDIOC_S_FMT, &f);
}

static int request_buffers(struct node *node, unsigned int count)
{
	struct v4l2_requestbuffers request = {
		.count = count, .type = CAPTURE, .memory = V4L2_MEMORY_MMAP,
	};

	return ioctl(node->fd, VIDIOC_REQBUFS, &request);
}

static int stream_off(struct node *node)
{
	int ret = ioctl(node->fd, VIDIOC_STREAMOFF, &(int){ CAPTURE });

	for (unsigned int i = 0; node->map_size && i < NUM_BUFFERS; i++)
		munmap(node->maps[i], node->map_size);
	node->map_size = 0;

	return ret ?: request_buffers(node, 0);
}

static int stream_on(struct node *node)
{
	if (stream_off(node) || request_buffers(node, NUM_BUFFERS))
		return -1;

	for (unsigned int i = 0; i < NUM_BUFFERS; i++) {
		struct v4l2_buffer buf = { .index = i, .type = CAPTURE };

		if (ioctl(node->fd, VIDIOC_QUERYBUF, &buf) ||
		    ioctl(node->fd, VIDIOC_QBUF, &buf))
			return -1;

		node->map_size = buf.length;
		node->maps[i] = mmap(NULL, buf.length, PROT_READ, MAP_SHARED,
				     node->fd, buf.m.offset);
		if (node->maps[i] == MAP_FAILED)
			err(1, "mmap %s", node->name);
	}

	return ioctl(node->fd, VIDIOC_STREAMON, &(int){ CAPTURE });
}

/* With "stream", a quicker "on" and "off" for a test that takes no frame. */
static int one_buffer(struct node *node)
{
	return request_buffers(node, 1);
}

/* Argument: 1 for on. */
static int switch_stream(struct node *node)
{
	return ioctl(node->fd, args[0] ? VIDIOC_STREAMON : VIDIOC_STREAMOFF,
		     &(int){ CAPTURE });
}

/* Results: the sequence number, and the bytes in hex. */
static int next_frame(struct node *node)
{
	struct v4l2_buffer buf = { .type = CAPTURE, .memory = V4L2_MEMORY_MMAP };
	const unsigned char *bytes;

	if (wait_for(node, POLLIN) || ioctl(node->fd, VIDIOC_DQBUF, &buf))
		return -1;

	bytes = node->maps[buf.index];
	fprintf(results, "%u ", buf.sequence);
	for (unsigned int i = 0; i < buf.bytesused; i++) {
		putc_unlocked("0123456789abcdef"[bytes[i] >> 4], results);
		putc_unlocked("0123456789abcdef"[bytes[i] & 15], results);
	}

	return ioctl(node->fd, VIDIOC_QBUF, &buf);
}

/* Arguments: type, ID. */
static int subscribe(struct node *node)
{
	struct v4l2_event_subscription sub = { .type = args[0], .id = args[1] };

	return ioctl(node->fd, VIDIOC_SUBSCRIBE_EVENT, &sub);
}

/* Results: the control's value or the frame's number, for each queued event. */
static int queued_events(struct node *node)
{
	struct v4l2_event event;

	while (!ioctl(node->fd, VIDIOC_DQEVENT, &event))
		fprintf(results, "%d ", event.type == V4L2_EVENT_CTRL ?
			event.u.ctrl.value : (int)event.u.frame_sync.frame_sequence);

	return errno == ENOENT ? 0 : -1;
}

static int next_events(struct node *node)
{
	return wait_for(node, POLLPRI) ?: queued_events(node);
}

/* Arguments: ID, value. Waits for the value, on a handle that has subscribed to the control. */
static int reach_value(struct node *node)
{
	struct v4l2_control control = { .id = args[0] };
	struct v4l2_event event;

	while (!ioctl(node->fd, VIDIOC_G_CTRL, &control)) {
		if (control.value == args[1])
			return 0;
		if (wait_for(node, POLLPRI) || ioctl(node->fd, VIDIOC_DQEVENT, &event))
			break;
	}

	return -1;
}

/* Argument: a button's ID. A child presses it, and is killed once it waits for an edge. */
static int press_and_kill(struct node *node)
{
	char path[32], place[64] = "";
	pid_t child = fork();
	int status;

	if (!child)
		_exit(ioctl(node->fd, VIDIOC_S_CTRL, &(struct v4l2_control){ .id = args[0] }));

	snprintf(path, sizeof(path), "/proc/%d/wchan", child);
	while (!strstr(place, "blanking_wait") && !waitpid(child, NULL, WNOHANG)) {
		int fd = open(path, O_RDONLY);
		ssize_t size = read(fd, place, sizeof(place) - 1);

		place[MAX(size, 0)] = '\0';
		close(fd);
		usleep(1000);
	}

	return kill(child, SIGKILL) || waitpid(child, &status, 0) < 0 ? -1 : 0;
}

/* Result: the events that hold now. */
static int poll_node(struct node *node)
{
	struct pollfd pfd = { .fd = node->fd, .events = POLLPRI };
	int ret = poll(&pfd, 1, 0);

	fprintf(results, "%d", pfd.revents);

	return ret < 0 ? -1 : 0;
}

static int close_node(struct node *node)
{
	if (node->map_size)
		stream_off(node);
	free(node->name);
	node->name = NULL;

	return close(node->fd);
}

/* Any step opens its node. */
static int only_open(struct node *node)
{
	return node->fd < 0 ? -1 : 0;
}

static const struct {
	const char *name;
	int (*run)(struct node *node);
} commands[] = {
	{ "open", only_open }, { "close", close_node },
	{ "set", set_controls }, { "get", get_controls }, { "array", get_array },
	{ "spin", spin_on_controls }, { "status", log_status },
	{ "pad", set_pad }, { "capture", set_capture },
	{ "on", stream_on }, { "off", stream_off }, { "frame", next_frame },
	{ "buffer", one_buffer }, { "stream", switch_stream },
	{ "subscribe", subscribe }, { "events", queued_events },
	{ "await", next_events }, { "poll", poll_node },
	{ "reach", reach_value }, { "kill", press_and_kill }, {}
};

static int open_device(const char *pattern)
{
	char path[64];
	glob_t found;

	if (glob(pattern, 0, NULL, &found)) {
		errno = ENOENT;
		return -1;
	}

	snprintf(path, sizeof(path), "/dev%s", strrchr(found.gl_pathv[0], '/'));
	globfree(&found);

	return open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

static struct node *open_node(char *name)
{
	struct node *node, *unused = NULL;

	for (node = nodes; node < nodes + MAX_NODES; node++) {
		if (!node->name)
			unused = node;
		else if (!strcmp(node->name, name))
			return node;
	}

	if (!unused)
		errx(1, "more than %d nodes are open", MAX_NODES);

	unused->fd = open_device(strndupa(name, strcspn(name, "#")));
	if (unused->fd < 0)
		return NULL;

	unused->name = strdup(name);

	return unused;
}

/* Opening a file costs the debug kernel more than using it, so each stays open. */
static struct {
	char *path;
	int flags;
	int fd;
} files[MAX_FILES];
static unsigned int num_files;

static void close_files(void)
{
	while (num_files) {
		close(files[--num_files].fd);
		free(files[num_files].path);
	}
}

static int open_file(const char *path, int flags)
{
	unsigned int i;
	int fd;

	for (i = 0; i < num_files; i++)
		if (files[i].flags == flags && !strcmp(files[i].path, path))
			break;

	if (i < num_files && (flags == O_WRONLY || !lseek(files[i].fd, 0, SEEK_SET)))
		return files[i].fd;

	fd = open(path, flags | O_CLOEXEC);
	if (fd < 0)
		return -1;

	/* Some files of debugfs can be read only once. */
	if (i < num_files) {
		close(files[i].fd);
		return files[i].fd = fd;
	}

	if (num_files == MAX_FILES)
		close_files();

	files[num_files].path = strdup(path);
	files[num_files].flags = flags;

	return files[num_files++].fd = fd;
}

/* Writes the text or, with none, reads the file, with "|" for each newline. */
static int use_file(const char *path, const char *text)
{
	int fd = open_file(path, text ? O_WRONLY : O_RDONLY);
	char chunk[4096];
	ssize_t size;

	if (fd < 0)
		return -1;

	if (text)
		size = write(fd, text, strlen(text));
	else
		while ((size = read(fd, chunk, sizeof(chunk))) > 0)
			for (ssize_t i = 0; i < size; i++)
				putc_unlocked(chunk[i] == '\n' ? '|' : chunk[i], results);

	return size < 0 ? -1 : 0;
}

/* Waits until a short file holds the text. */
static int wait_for_text(const char *path, const char *text)
{
	for (int waited = 0; waited < TIMEOUT_MS; waited += POLL_MS) {
		int fd = open_file(path, O_RDONLY);
		char chunk[4096] = "";

		if (fd < 0 || read(fd, chunk, sizeof(chunk) - 1) < 0)
			return -1;
		if (strstr(chunk, text))
			return 0;
		usleep(POLL_MS * 1000);
	}

	errno = ETIMEDOUT;
	return -1;
}

static int run(char *line)
{
	char *name = strtok(line, "\n "), *path, *arg;
	struct node *node;

	/* A command may unload a module, and so replace its files. */
	if (!strcmp(name, "shell")) {
		close_files();
		if (!system(strtok(NULL, "\n")))
			return 0;
		errno = ECANCELED;
		return -1;
	}

	path = strtok(NULL, "\n ");
	if (!strcmp(name, "pause"))
		return usleep(strtoul(path, NULL, 0));
	if (!strcmp(name, "file"))
		return use_file(path, strtok(NULL, "\n"));
	if (!strcmp(name, "until"))
		return wait_for_text(path, strtok(NULL, "\n"));

	for (num_args = 0; num_args < MAX_ARGS && (arg = strtok(NULL, "\n "));)
		args[num_args++] = strtol(arg, NULL, 0);

	for (unsigned int i = 0; commands[i].name; i++) {
		if (strcmp(commands[i].name, name))
			continue;

		node = open_node(path);
		return node ? commands[i].run(node) : -1;
	}

	errno = EBADRQC;
	return -1;
}

static void answer(FILE *steps, FILE *answers)
{
	char *line = NULL, *result;
	size_t line_size = 0, size;
	int error = 0;

	while (!error && getline(&line, &line_size, steps) > 1) {
		int may_fail = *line == '?';

		results = open_memstream(&result, &size);
		error = run(line + may_fail) ? errno : 0;
		fclose(results);
		fprintf(answers, "%d %s\n", error, result);
		free(result);
		if (may_fail)
			error = 0;
	}

	free(line);
	close_files();
}

static void serve(const char *requests, const char *done)
{
	FILE *request = fopen(requests, "re"), *steps, *answers;
	char in[64], out[64];

	if (!request || fscanf(request, "%63s %63s\n", in, out) != 2)
		err(1, "%s", requests);
	fclose(request);

	steps = fopen(in, "re");
	answers = fopen(out, "we");
	if (!steps || !answers)
		err(1, "%s", steps ? out : in);

	answer(steps, answers);
	fclose(steps);
	fclose(answers);
	close(open(done, O_WRONLY));
}

int main(int argc, char **argv)
{
	if (argc == 1) {
		answer(stdin, stdout);
		return 0;
	}

	if (argc != 3)
		errx(2, "usage: v4l2-steps [REQUESTS DONE]");

	if (daemon(0, 0))
		err(1, "daemon");

	for (;;)
		serve(argv[1], argv[2]);
}
