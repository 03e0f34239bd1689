/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What one command leaves for the next, until the machine boots again
 *
 * Without a record a command only waits longer, or asks for the size, so
 * nothing here reports errors. @device is the chip's SPI device.
 */

#ifndef RECORD_H
#define RECORD_H

#include "live/judge.h"

void record_load(const char *device, struct evidence *evidence);
bool record_store(const char *device, const struct evidence *evidence);

/* A size that a driver has by default counts as given only if it has been noted. */
bool record_size_was_given(const char *device, unsigned int width, unsigned int height);
void record_size(const char *device, unsigned int width, unsigned int height);

#endif /* RECORD_H */
