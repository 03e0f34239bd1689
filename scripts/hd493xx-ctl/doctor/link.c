// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: the CSI-2 link from a bridge to its receiver
 */

#include <endian.h>

#include <linux/units.h>

#include "doctor/doctor.h"

/* A D-PHY lane carries at least 80 Mbit/s, which is a bit on each edge of this clock. */
#define MIN_LINK_HZ	(40 * MEGA)

/* Returns 0 for a receiver whose limits are not known. */
static u64 max_link_hz(const char *bridge)
{
	struct path receiver;

	if (!dt_remote(bridge, DT_OUTPUT, &receiver))
		return 0;
	if (dt_compatible(receiver.text, "brcm,bcm2835-unicam*"))
		return 500 * MEGA;
	if (dt_compatible(receiver.text, "raspberrypi,rp1-cfe*"))
		return 750 * MEGA;

	return 0;
}

bool doctor_link(const struct patient *patient, const struct hd493xx_chip *chip)
{
	unsigned long long link_hz, least_hz, max_hz;
	struct path bridge, output;
	u32 cells[8], lanes;

	if (!dt_remote(patient->of_node, DT_OUTPUT, &bridge) ||
	    !dt_compatible(bridge.text, BRIDGE) || !dt_endpoint(bridge.text, DT_OUTPUT, &output))
		return true;

	/* The chip has a node, so the bridge's driver has accepted both. */
	sysfs_read(output.text, "link-frequencies", &link_hz, sizeof(link_hz));
	link_hz = be64toh(link_hz);
	lanes = sysfs_read(output.text, "data-lanes", cells, sizeof(cells)) / sizeof(*cells);

	least_hz = DIV_ROUND_UP((u64)chip->pixel_hz * chip->bus_width, 2 * lanes);
	max_hz = max_link_hz(bridge.text);

	if (link_hz < least_hz)
		finding(patient,
			"its link of %llu Hz is too slow: %u bits at %.9g MHz on %u lane%s need %llu Hz",
			link_hz, chip->bus_width, chip->pixel_hz / 1e6, lanes,
			lanes == 1 ? "" : "s", least_hz);
	else if (max_hz && (link_hz < MIN_LINK_HZ || link_hz > max_hz))
		finding(patient, "its link of %llu Hz is too %s: the receiver takes %lu to %llu Hz",
			link_hz, link_hz > max_hz ? "fast" : "slow", MIN_LINK_HZ, max_hz);
	else
		return true;

	remedy("link-frequency is the frequency on the bridge's clock lane, in Hz. Correct it,");

	return remedy("or change the bridge's clock or lanes to suit, and reboot.");
}
