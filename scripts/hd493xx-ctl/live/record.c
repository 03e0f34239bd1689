// SPDX-License-Identifier: GPL-2.0-only
/*
 * What one command leaves for the next, in POSIX shared memory
 *
 * Evidence names the calibration and the word that it is about by their times,
 * so it never has to be withdrawn.
 */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "live/record.h"

/* Each user has a record, and believes no other. */
static int open_evidence(const char *device, int flags)
{
	char name[NAME_MAX];
	struct stat status;
	int fd;

	snprintf(name, sizeof(name), "/hd493xx-%s-user%u", device, geteuid());
	fd = shm_open(name, flags | O_NONBLOCK, 0600);
	if (fd < 0 || (!fstat(fd, &status) && status.st_uid == geteuid()))
		return fd;

	close(fd);

	return -1;
}

void record_load(const char *device, struct evidence *evidence)
{
	int fd = open_evidence(device, O_RDONLY);

	if (read(fd, evidence, sizeof(*evidence)) != sizeof(*evidence))
		*evidence = (struct evidence){ };
	close(fd);
}

bool record_store(const char *device, const struct evidence *evidence)
{
	int fd = open_evidence(device, O_RDWR | O_CREAT);
	bool stored = write(fd, evidence, sizeof(*evidence)) == sizeof(*evidence);

	close(fd);

	return stored;
}

/* The name is all there is to it, so that root's note at boot holds for every user. */
static bool open_size(const char *device, unsigned int width, unsigned int height, int flags)
{
	char name[NAME_MAX];
	int fd;

	/* The chip's, most other subdevs', and stm32-dcmi's */
	if (!(width == 640 && height == 480) && !(width == 352 && height == 288))
		return true;

	snprintf(name, sizeof(name), "/hd493xx-%s-%ux%u", device, width, height);
	fd = shm_open(name, flags | O_RDONLY | O_NONBLOCK, 0444);

	return fd < 0 ? errno == EACCES : !close(fd);
}

bool record_size_was_given(const char *device, unsigned int width, unsigned int height)
{
	return open_size(device, width, height, 0);
}

void record_size(const char *device, unsigned int width, unsigned int height)
{
	open_size(device, width, height, O_CREAT);
}
