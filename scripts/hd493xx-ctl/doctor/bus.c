// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: from a devicetree node to an SPI device
 */

#include "doctor/doctor.h"

static bool report_holder(const struct patient *patient, const char *holder, u32 select)
{
	char driver[64] = "another device";
	struct path of_node;

	driver_of(holder, driver, sizeof(driver));
	finding(patient, "%s holds chip select %u, as %s", driver, select, basename(holder));

	return remedy("Disable %s, or move the chip to another chip select, and reboot.",
		      sysfs_resolve(holder, "of_node", &of_node) ? dt_name(of_node.text) : "it");
}

bool doctor_bus(struct patient *patient)
{
	struct path bus, controller, holder;
	char name[64];
	u32 select;

	if (dt_device(patient->of_node, "bus/spi/devices/*", &patient->device)) {
		patient->name = basename(patient->device.text);
		return true;
	}

	sysfs_resolve(patient->of_node, "..", &bus);
	if (!dt_enabled(bus.text)) {
		finding(patient, "its SPI controller is disabled");
		return remedy("Enable %s. For a Raspberry Pi's SPI1, put dtoverlay=spi1-3cs first.",
			      dt_name(bus.text));
	}

	if (!dt_device(bus.text, "class/spi_master/*", &controller)) {
		finding(patient, "its SPI controller has no driver");
		return remedy("Load the module for %s (Raspberry Pi: spi-bcm2835), and see dmesg.",
			      dt_name(bus.text));
	}

	if (!dt_u32(patient->of_node, "reg", &select)) {
		finding(patient, "it has no reg property");
		return remedy("Set reg to the number of its chip select.");
	}

	snprintf(name, sizeof(name), "%s.%u", basename(controller.text), select);
	if (sysfs_resolve(controller.text, name, &holder))
		return report_holder(patient, holder.text, select);

	finding(patient, "%s made no device for chip select %u", basename(controller.text),
		select);

	return remedy("Check that the controller has that chip select, and see dmesg.");
}
