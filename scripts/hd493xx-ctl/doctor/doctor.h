/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Following the links from a chip's devicetree node to its node in /dev
 */

#ifndef DOCTOR_H
#define DOCTOR_H

#include "util/ctl.h"
#include "live/devicetree.h"
#include "live/node.h"

#define DRIVER_NAME	"hd493xx"
#define BRIDGE		"parallel-csi2-bridge"

/**
 * struct patient - A chip in the devicetree
 * @of_node: Its node
 * @device: Its SPI device's directory, once that has been found
 * @name: The SPI device's name, or until then the node's path in the tree
 */
struct patient {
	const char *of_node;
	struct path device;
	const char *name;
};

/*
 * A missing link gets one or more findings, then its remedy, whose value is false.
 * A line may quote config.txt, the tree or the kernel's log, so it goes through say().
 */
#define finding(patient, fmt, ...) say(stdout, "%s: problem: " fmt, (patient)->name, ##__VA_ARGS__)
#define remedy(...)		   ({ say(stdout, "  " __VA_ARGS__); false; })
/* What may be meant, or may put itself right, and so does not fail the check */
#define caution(patient, fmt, ...) say(stdout, "%s: warning: " fmt, (patient)->name, ##__VA_ARGS__)

int kmsg_probe_error(const char *device, char *text, size_t size);

/* Each checks one link, and returns false after reporting that it is missing. */
bool doctor_config_txt(struct path *overlay);
bool doctor_pi(const struct patient *patient);
bool doctor_bus(struct patient *patient);
bool doctor_driver(const struct patient *patient);
bool doctor_node(const struct patient *patient);
bool doctor_pipeline(const struct patient *patient, const struct node *node);

#endif /* DOCTOR_H */
