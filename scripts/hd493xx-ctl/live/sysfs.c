// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading sysfs
 */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "live/sysfs.h"

/* A path that does not fit becomes the empty one, which names no file. */
static const char *join(struct path *path, const char *dir, const char *name)
{
	int len = snprintf(path->text, PATH_MAX, "%s/%s", dir, name);

	return len < PATH_MAX ? path->text : "";
}

bool sysfs_exists(const char *dir, const char *name)
{
	struct path path;

	return !access(join(&path, dir, name), F_OK);
}

/* Returns the number of bytes read, or -1. */
ssize_t sysfs_read(const char *dir, const char *name, void *buf, size_t size)
{
	struct path path;
	ssize_t len;
	int fd;

	fd = open(join(&path, dir, name), O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return -1;

	len = read(fd, buf, size);
	close(fd);

	return len;
}

/* Reads the first line of an attribute, or the first string of a property. */
bool sysfs_text(const char *dir, const char *name, char *text, size_t size)
{
	ssize_t len = sysfs_read(dir, name, text, size - 1);

	text[len < 0 ? 0 : len] = '\0';
	text[strcspn(text, "\n")] = '\0';

	return len >= 0;
}

/* Follows links and "..". The directory may be the target's own text. */
bool sysfs_resolve(const char *dir, const char *name, struct path *target)
{
	struct path path;

	return realpath(join(&path, dir, name), target->text);
}

/* Whether two paths lead to one place. It costs far less than resolving them. */
bool sysfs_same(const char *dir, const char *name, const char *other)
{
	struct path path;
	struct stat a, b;

	return !stat(join(&path, dir, name), &a) && !stat(other, &b) && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

bool sysfs_char_device(dev_t number, struct path *device)
{
	char name[32];

	snprintf(name, sizeof(name), "%u:%u", major(number), minor(number));

	return sysfs_resolve("/sys/dev/char", name, device);
}

glob_t sysfs_list(const char *dir, const char *pattern)
{
	glob_t list = { };
	struct path path;

	glob(join(&path, dir, pattern), 0, NULL, &list);

	return list;
}
