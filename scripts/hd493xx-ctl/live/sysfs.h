/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Reading sysfs. A missing file is an answer here, so nothing reports errors.
 */

#ifndef SYSFS_H
#define SYSFS_H

#include <glob.h>
#include <limits.h>
#include <string.h>
#include <sys/types.h>

#include <linux/kernel.h>

struct path {
	char text[PATH_MAX];
};

bool sysfs_exists(const char *dir, const char *name);
ssize_t sysfs_read(const char *dir, const char *name, void *buf, size_t size);
bool sysfs_text(const char *dir, const char *name, char *text, size_t size);
bool sysfs_resolve(const char *dir, const char *name, struct path *target);
bool sysfs_same(const char *dir, const char *name, const char *other);
bool sysfs_char_device(dev_t number, struct path *device);
glob_t sysfs_list(const char *dir, const char *pattern);

/* A glob_t of the paths that match, which is freed at the end of its scope. */
#define DEFINE_LIST(name, dir, pattern)	glob_t name __cleanup(globfree) = sysfs_list(dir, pattern)

#endif /* SYSFS_H */
