// SPDX-License-Identifier: GPL-2.0-only
/*
 * Make V4L2 calls for a test, and keep nodes open and streaming between them.
 * Starting v4l2-ctl for each of thousands of steps would take minutes.
 *
 * Usage: v4l2-session REQUESTS DONE, both FIFOs
 *
 * A request is the name of a file for the replies, and then lines of "command
 * path arguments". Each gets a line that holds an errno, or 0, and its results.
 * An error drops the rest of the request. DONE is then opened and closed.
 * "path#name" is another file handle of the same node.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#define MAX_NODES	128
#define MAX_ARGS	128
#define NUM_BUFFERS	4
#define TIMEOUT_MS	60000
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

/* Arguments: pairs of ID and value, which make one ioctl. */
static int set_controls(struct node *node)
{
	struct v4l2_ext_control list[MAX_ARGS / 2] = {};
	struct v4l2_ext_controls all = { .count = num_args / 2, .controls = list };

	for (unsigned int i = 0; i < all.count; i++) {
		list[i].id = args[2 * i];
		list[i].value = args[2 * i + 1];
	}

	return ioctl(node->fd, VIDIOC_S_EXT_CTRLS, &all);
}

static int get_control(struct node *node)
{
	struct v4l2_control control = { .id = args[0] };
	int ret = ioctl(node->fd, VIDIOC_G_CTRL, &control);

	fprintf(results, "%d", control.value);

	return ret;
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

static int close_node(struct node *node)
{
	if (node->map_size)
		stream_off(node);
	free(node->name);
	node->name = NULL;

	return close(node->fd);
}

static const struct {
	const char *name;
	int (*run)(struct node *node);
} commands[] = {
	{ "set", set_controls }, { "get", get_control }, { "status", log_status },
	{ "pad", set_pad }, { "capture", set_capture },
	{ "on", stream_on }, { "off", stream_off }, { "frame", next_frame },
	{ "subscribe", subscribe }, { "events", queued_events },
	{ "await", next_events }, { "close", close_node }, {}
};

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

	unused->fd = open(strndupa(name, strcspn(name, "#")), O_RDWR | O_NONBLOCK);
	if (unused->fd < 0)
		return NULL;

	unused->name = strdup(name);

	return unused;
}

/* Writes the text or, with none, reads the file, with "|" for each newline. */
static int use_file(const char *path, const char *text)
{
	int fd = open(path, text ? O_WRONLY : O_RDONLY);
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

	close(fd);

	return size < 0 ? -1 : 0;
}

static int run(char *line)
{
	char *name = strtok(line, " \n"), *path = strtok(NULL, " \n"), *arg;
	struct node *node;

	if (!strcmp(name, "file"))
		return use_file(path, strtok(NULL, "\n"));

	for (num_args = 0; num_args < MAX_ARGS && (arg = strtok(NULL, " \n"));)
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

static void serve(const char *requests, const char *done)
{
	char *text = NULL, *line, *rest, *result;
	FILE *file = fopen(requests, "r");
	size_t size = 0;
	int error = 0;

	if (!file || getdelim(&text, &size, '\0', file) < 0)
		err(1, "%s", requests);
	fclose(file);

	rest = text;
	file = fopen(strsep(&rest, "\n"), "w");
	if (!file)
		err(1, "%s", text);

	while (!error && (line = strsep(&rest, "\n")) && *line) {
		results = open_memstream(&result, &size);
		error = run(line) ? errno : 0;
		fclose(results);
		fprintf(file, "%d %s\n", error, result);
		free(result);
	}

	fclose(file);
	free(text);
	close(open(done, O_WRONLY));
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: v4l2-session REQUESTS DONE");

	if (daemon(0, 0))
		err(1, "daemon");

	for (;;)
		serve(argv[1], argv[2]);
}
