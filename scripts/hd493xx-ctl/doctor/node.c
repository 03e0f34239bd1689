// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: from a bound driver to a node that the user can open
 */

#include <unistd.h>

#include "doctor/doctor.h"
#include "live/chips.h"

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
		kmsg_probe_error(basename(device.text), reason, sizeof(reason));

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

/* The devicetree's graph around a chip. A receiver waits for all of it. */
static bool check_wiring(const struct patient *patient, const char *receiver)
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

static bool report_no_node(const struct patient *patient)
{
	struct path receiver;

	if (!dt_remote(patient->of_node, DT_OUTPUT, &receiver)) {
		finding(patient, "the driver is bound, and has made no node yet");
		return remedy("Try again in a moment, then see dmesg.");
	}

	if (!check_wiring(patient, receiver.text))
		return false;

	finding(patient, "its receiver %s has made no node for it", dt_name(receiver.text));
	remedy("A receiver waits for each subdev that is listed in");
	remedy("/sys/kernel/debug/v4l2-async/pending_async_subdevices. One that makes no subdev");

	return remedy("nodes needs one chip, wired straight to it, and a rebind after the chip's.");
}

bool doctor_node(const struct patient *patient)
{
	struct place place;
	const char *path = place.node.text;
	struct node node;

	if (!chips_at_device(patient->name, &place))
		return report_no_node(patient);

	if (access(path, R_OK | W_OK)) {
		bool denied = errno == EACCES;

		finding(patient, "%s: %s", path, strerror(errno));
		return remedy("%s", denied ? "Join the video group, and log in again." :
					     "Check that udev runs, or that /dev is a devtmpfs.");
	}

	if (node_open(&node, path)) {
		finding(patient, "the controls of %s cannot be read", path);
		return remedy("Install the same release of the driver and of hd493xx-ctl.");
	}
	node_close(&node);

	if (!doctor_pipeline(patient, &node))
		return false;

	printf("%s: ok: %s at %s, %.9g MHz, ", patient->name, node.chip.part->name, path,
	       node.chip.pixel_hz / 1e6);
	if (!node_is_standalone(&node))
		puts("under a receiver");
	else
		printf("standalone, %s\n", mode_names[node.extra[EXTRA_MODE]]);

	return true;
}
