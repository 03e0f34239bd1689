// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: from a bound driver to a node that the user can open
 */

#include <unistd.h>

#include "doctor/doctor.h"
#include "live/chips.h"
#include "live/node.h"

static bool report_no_node(const struct patient *patient)
{
	struct path receiver;

	if (!dt_remote(patient->of_node, DT_OUTPUT, &receiver)) {
		finding(patient, "the driver is bound, and has made no node yet");
		return remedy("Try again in a moment, then see dmesg.");
	}

	if (!doctor_wiring(patient, receiver.text))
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
		return remedy(denied ? "Join the video group, and log in again." :
				       "Check that udev runs, or that /dev is a devtmpfs.");
	}

	if (node_open(&node, path)) {
		finding(patient, "the controls of %s cannot be read", path);
		return remedy("Install the same release of the driver and of hd493xx-ctl.");
	}
	node_close(&node);

	if (!doctor_link(patient, &node.chip))
		return false;

	if (node_has_graph(&node) && !doctor_pipeline(patient, path, node.chip.bus_width))
		return false;

	printf("%s: ok: %s at %s, %.9g MHz, ", patient->name, node.chip.part->name, path,
	       node.chip.pixel_hz / 1e6);
	if (!node_is_standalone(&node))
		puts("under a receiver");
	else
		printf("standalone, %s\n", mode_names[node.extra[EXTRA_MODE]]);

	return true;
}
