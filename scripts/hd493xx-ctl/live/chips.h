/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The machine's chips, and the one node that each is controlled through
 */

#ifndef CHIPS_H
#define CHIPS_H

#include "live/sysfs.h"
#include "util/ctl.h"

#define SPI_DEVICES	"/sys/bus/spi/devices"
#define VIDEO_CLASS	"/sys/class/video4linux"

/**
 * struct place - Where a chip is
 * @device: Its SPI device's name
 * @part: Its part
 * @node: Its subdev node in /dev, or else its receiver's video node
 * @on_video: It is the video node
 */
struct place {
	char device[32];
	const struct hd493xx_part *part;
	struct path node;
	bool on_video;
};

/* Whether an SPI device is a chip, bound or not, that is wired straight to a video node. */
bool chips_is_wired(const char *spi, const char *video);

/* These print nothing, and return false unless the chip has a node. */
bool chips_at_device(const char *device, struct place *place);
bool chips_at_node(const char *path, struct place *place);

/* @wanted is an SPI device's name, a path to a node, or NULL for the only chip. */
int chips_find(const char *wanted, struct place *place);

#endif /* CHIPS_H */
