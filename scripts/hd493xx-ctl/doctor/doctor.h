/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Following the links from a chip's devicetree node to its node in /dev
 */

#ifndef DOCTOR_H
#define DOCTOR_H

#include "util/ctl.h"
#include "live/devicetree.h"

#define DRIVER_NAME	"hd493xx"
#define BRIDGE		"parallel-csi2-bridge"

/**
 * struct patient - A chip in the devicetree
 * @of_node: Its node
 * @part: Its part, or NULL if the node names none that we know
 * @device: Its SPI device's directory, once that has been found
 * @name: The SPI device's name, or until then the node's path in the tree
 */
struct patient {
	const char *of_node;
	const struct hd493xx_part *part;
	struct path device;
	const char *name;
};

/* Prints a line of the report, and returns false. */
__printf(3, 4) bool doctor_say(const char *name, const char *kind, const char *fmt, ...);

/* A missing link gets one or more findings, then its remedy. */
#define finding(patient, ...)	doctor_say((patient)->name, ": problem: ", __VA_ARGS__)
#define remedy(...)		doctor_say("", "  ", __VA_ARGS__)
/* What may be meant, or may put itself right, and so does not fail the check */
#define caution(patient, ...)	doctor_say((patient)->name, ": warning: ", __VA_ARGS__)

int kmsg_probe_error(const char *device, char *text, size_t size);

/* Each checks one link, and returns false after reporting that it is missing. */
bool doctor_config_txt(struct path *overlay);
bool doctor_pi(const struct patient *patient);
bool doctor_bus(struct patient *patient);
bool doctor_driver(const struct patient *patient);
bool doctor_node(const struct patient *patient);
bool doctor_wiring(const struct patient *patient, const char *receiver);
bool doctor_link(const struct patient *patient, const struct hd493xx_chip *chip);
bool doctor_pipeline(const struct patient *patient, const char *subdev, unsigned int bits);

#endif /* DOCTOR_H */
