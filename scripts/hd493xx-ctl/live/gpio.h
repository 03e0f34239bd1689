/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One output line, through the kernel's GPIO character devices
 */

#ifndef GPIO_H
#define GPIO_H

#include <stdbool.h>

/* Returns the line of that name, as an output that is low, or -1. */
int gpio_open(const char *name);
int gpio_set(int fd, const char *name, bool high);

#endif /* GPIO_H */
