// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: a chip's pins and camera connector on a Raspberry Pi
 */

#include "doctor/doctor.h"

/* GPIO 0 and 1 of the header are ID_SD and ID_SC. */
#define EEPROM_GPIOS	2

/* On a Pi 5, the SoC has other controllers that count from 0 too. */
static bool is_header(const char *controller)
{
	return dt_compatible(controller, "brcm,bcm2835-gpio") ||
	       dt_compatible(controller, "brcm,bcm2711-gpio") ||
	       dt_compatible(controller, "raspberrypi,rp1-gpio");
}

/* A board may use these pins on purpose, so this is not a fault. */
static void warn_of_eeprom_pin(const struct patient *patient, const char *name)
{
	struct path controller;
	char prop[32];
	u32 line;

	snprintf(prop, sizeof(prop), "%s-gpios", name);
	if (!dt_gpio(patient->of_node, prop, 0, &controller, &line) ||
	    line >= EEPROM_GPIOS || !is_header(controller.text))
		return;

	caution(patient, "%s is GPIO %u, a pin of the HAT EEPROM", prop, line);
	remedy("Unless it is wired there, give the overlay its number, as in %s=24.", name);
}

/* An overlay can replace cs-gpios, but cannot add to it, so ours leaves it alone. */
static bool has_gpio_select(const struct patient *patient)
{
	struct path bus, controller;
	u32 select, line;

	sysfs_resolve(patient->of_node, "..", &bus);
	if (!dt_u32(patient->of_node, "reg", &select) || !sysfs_exists(bus.text, "cs-gpios") ||
	    dt_gpio(bus.text, "cs-gpios", select, &controller, &line))
		return true;

	finding(patient, "its SPI controller has no GPIO for chip select %u", select);
	remedy("An overlay such as spi0-1cs or spi1-1cs has left too few. In config.txt, use");

	return remedy("one with %u or more, or move the chip, and reboot.", select + 1);
}

/* The trees before the Pi 5's all have a first receiver, but only a Compute Module wires it. */
static bool has_connector(const struct patient *patient)
{
	struct path bridge, receiver;

	if (dt_compatible(DT_ROOT, "*compute-module*") ||
	    !dt_remote(patient->of_node, DT_OUTPUT, &bridge) ||
	    !dt_remote(bridge.text, DT_OUTPUT, &receiver) ||
	    strcmp(basename(receiver.text), "csi@7e800000"))
		return true;

	finding(patient, "its pixels go to cam0, and this Raspberry Pi has no such connector");

	return remedy("Its one connector is cam1. Give the overlay that, and reboot.");
}

bool doctor_pi(const struct patient *patient)
{
	if (!dt_compatible(DT_ROOT, "raspberrypi,*"))
		return true;

	warn_of_eeprom_pin(patient, "vblank");
	warn_of_eeprom_pin(patient, "enable");
	warn_of_eeprom_pin(patient, "reset");

	return has_gpio_select(patient) && has_connector(patient);
}
