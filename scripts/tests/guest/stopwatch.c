// SPDX-License-Identifier: GPL-2.0-only
/*
 * stopwatch JOB NODE COUNT: do a job COUNT times, and print the ns of each.
 *
 *   gain    set the gain to 129 and 130 in turn, with VIDIOC_S_EXT_CTRLS
 *   spidev  write the same two words of an HD49340
 *   nothing make an ioctl that spidev refuses at once
 *   wake    go from Sleep to Run
 *   update  set the gain and the clamp level, as one update
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include <linux/hd493xx.h>
#include <linux/videodev2.h>

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static long long set(int fd, struct v4l2_ext_control *controls, int count)
{
	struct v4l2_ext_controls request = { .count = count, .controls = controls };
	long long start = now_ns();

	if (ioctl(fd, VIDIOC_S_EXT_CTRLS, &request))
		err(1, "VIDIOC_S_EXT_CTRLS");

	return now_ns() - start;
}

static long long set_one(int fd, unsigned int id, int value)
{
	struct v4l2_ext_control control = { .id = id, .value = value };

	return set(fd, &control, 1);
}

static long long spidev(int fd, int odd)
{
	static const unsigned char bytes[2][2] = { { 0x04, 0x08 }, { 0x02, 0x08 } };
	long long start = now_ns();

	if (write(fd, bytes[odd], 2) != 2)
		err(1, "write");

	return now_ns() - start;
}

static long long nothing(int fd)
{
	long long start = now_ns();

	if (!ioctl(fd, VIDIOC_LOG_STATUS))
		errx(1, "this is no spidev node");

	return now_ns() - start;
}

static long long update(int fd)
{
	struct v4l2_control gain = { .id = V4L2_CID_ANALOGUE_GAIN };
	struct v4l2_ext_control controls[] = {
		{ .id = V4L2_CID_ANALOGUE_GAIN },
		{ .id = V4L2_CID_HD493XX_CLAMP_LEVEL },
	};

	if (ioctl(fd, VIDIOC_G_CTRL, &gain))
		err(1, "VIDIOC_G_CTRL");

	controls[0].value = gain.value ^ 1;
	controls[1].value = gain.value & 1 ? 40 : 42;

	return set(fd, controls, 2);
}

static long long job(const char *name, int fd, int odd)
{
	if (!strcmp(name, "gain"))
		return set_one(fd, V4L2_CID_ANALOGUE_GAIN, 129 + odd);
	if (!strcmp(name, "spidev"))
		return spidev(fd, odd);
	if (!strcmp(name, "nothing"))
		return nothing(fd);
	if (!strcmp(name, "update"))
		return update(fd);
	if (strcmp(name, "wake"))
		errx(2, "%s is unknown", name);

	set_one(fd, V4L2_CID_HD493XX_OPERATING_MODE, HD493XX_MODE_SLEEP);

	return set_one(fd, V4L2_CID_HD493XX_OPERATING_MODE, HD493XX_MODE_RUN);
}

int main(int argc, char **argv)
{
	int fd, i;

	if (argc != 4)
		errx(2, "usage: stopwatch JOB NODE COUNT");

	fd = open(argv[2], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[2]);

	for (i = 0; i < atoi(argv[3]); i++)
		printf("%lld\n", job(argv[1], fd, i & 1));

	return 0;
}
