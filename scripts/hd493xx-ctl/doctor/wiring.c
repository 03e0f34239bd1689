// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the devicetree's graph around a chip. A receiver waits for all of it.
 */

#include "doctor/doctor.h"

#define NO_NODE		"it has no node, because "
/* This ends the walk of a graph that has a loop. */
#define MAX_HOPS	8

/* A node with no compatible of its own is run by its parent's driver. */
static bool has_driver(const char *of_node)
{
	struct path node, device;

	sysfs_resolve(of_node, ".", &node);
	while (*dt_name(node.text)) {
		if (dt_device(node.text, "bus/*/drivers/*/*", &device))
			return true;
		if (sysfs_exists(node.text, "compatible") || !sysfs_resolve(node.text, "..", &node))
			break;
	}

	return false;
}

/* @advice is for a driver that has not probed yet. */
static bool check_driver(const struct patient *patient, const char *node, const char *role,
			 const char *advice)
{
	char reason[512] = "";
	struct path device;

	if (has_driver(node))
		return true;

	if (dt_compatible(node, BRIDGE)) {
		role = "its bridge ";
		advice = "Run 'sudo modprobe hd493xx-csi2'. If it is loaded, run doctor as root.";
	}
	if (dt_device(node, "bus/*/devices/*", &device))
		kmsg_probe_error(path_name(device.text), reason, sizeof(reason));

	if (*reason) {
		finding(patient, NO_NODE "the probe of %s%s failed: %s", role, dt_name(node),
			reason);
		return remedy("Fix that, and reboot.");
	}

	finding(patient, NO_NODE "%s%s has no driver", role, dt_name(node));

	return remedy("%s", advice);
}

/* A node with two endpoints passes pixels on, and so needs both. */
static bool check_beyond(const struct patient *patient, const char *node, const char *from,
			 unsigned int hops)
{
	DEFINE_LIST(endpoints, node, sysfs_exists(node, "ports") ? "ports/port*/endpoint*" :
								   "port*/endpoint*");
	size_t count = endpoints.gl_pathc;
	bool sound = true;

	for (size_t i = 0; i < count && sound && hops < MAX_HOPS; i++) {
		const char *endpoint = endpoints.gl_pathv[i];
		struct path next;
		bool wired = dt_far_end(endpoint, &next);

		if (wired && dt_enabled(next.text)) {
			sound = !strcmp(next.text, from) ||
				(check_driver(patient, next.text, "", "Load that driver.") &&
				 check_beyond(patient, next.text, node, hops + 1));
		} else if (count == 2 && wired) {
			finding(patient, NO_NODE "%s leads to %s, which is disabled", dt_name(node),
				dt_name(next.text));
			sound = remedy("Set its status to \"okay\", and reboot.");
		} else if (count == 2) {
			finding(patient, NO_NODE "%s leads nowhere", dt_name(endpoint));
			sound = remedy("Give it a remote-endpoint, and reboot.");
		}
	}

	return sound;
}

bool doctor_wiring(const struct patient *patient, const char *receiver)
{
	const char *chip = patient->of_node;
	struct path ccd;

	if (!check_driver(patient, receiver, "its receiver ",
			  "Load that driver, or disable the receiver to run standalone.") ||
	    !check_beyond(patient, receiver, chip, 0))
		return false;

	return !dt_remote(chip, DT_INPUT, &ccd) ||
	       check_driver(patient, ccd.text, "its CCD ",
			    "Load that driver, or delete port@1 if the pulses need none.");
}
