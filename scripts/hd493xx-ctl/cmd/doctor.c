// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: find each chip and its node, or the first link that is missing
 */

#include <fnmatch.h>

#include "cmd/commands.h"
#include "doctor/doctor.h"

#define VENDOR		"renesas,"
#define OVERLAY_LINE	"dtoverlay=hd493xx,hd49340f,spi0-0,clock=20000000,vblank=25"

struct tally {
	unsigned int chips;
	unsigned int disabled;
	unsigned int faults;
};

static bool doctor_part(const struct patient *patient, const char *compatible)
{
	if (*compatible && hd493xx_find_part(compatible + strlen(VENDOR)))
		return true;

	if (*compatible)
		finding(patient, "compatible \"%s\" is not a known part", compatible);
	else
		finding(patient, "the overlay was given no part");

	return remedy("Name the part that is fitted, as in: " OVERLAY_LINE);
}

static bool doctor_wire_order(const struct patient *patient)
{
	if (!dt_compatible(patient->of_node, VENDOR "hd49351*") ||
	    sysfs_exists(patient->of_node, VENDOR "wire-order") ||
	    sysfs_exists(patient->of_node, VENDOR "cds-only"))
		return true;

	finding(patient, VENDOR "wire-order is missing, and a wrong order can harm the CCD");
	remedy("Find the order with the bench check in hd49351.rst. Give it in that property,");

	return remedy("or as the overlay's wire-order, and reboot.");
}

static bool examine(const char *of_node, void *data)
{
	struct patient patient = { .of_node = of_node, .name = dt_name(of_node) };
	struct tally *tally = data;
	char compatible[64];

	/* Our overlay's node has no compatible until it is given a part. */
	if (sysfs_text(of_node, "compatible", compatible, sizeof(compatible)) ?
	    fnmatch(VENDOR "hd493*", compatible, FNM_CASEFOLD) :
	    fnmatch("*/spi*/afe@[0-9]", of_node, 0))
		return false;

	if (!dt_enabled(of_node)) {
		printf("%s: disabled in the devicetree\n", patient.name);
		tally->disabled++;
		return false;
	}

	tally->chips++;
	tally->faults += !(doctor_part(&patient, compatible) && doctor_wire_order(&patient) &&
			   doctor_pi(&patient) && doctor_bus(&patient) &&
			   doctor_driver(&patient) && doctor_node(&patient));

	return false;
}

static int run(int argc, char **argv)
{
	struct tally tally = { };
	struct path overlay;

	/* --help exits at once, and would leave a second word unread. */
	if (argc > 2)
		usage_error("doctor takes no arguments, and was given \"%s\" and \"%s\"",
			    argv[1], argv[2]);
	if (options_parse(NULL, argc, argv))
		usage_error("doctor takes no arguments, and was given \"%s\"", argv[0]);

	if (!sysfs_exists(DT_ROOT, ".")) {
		puts("problem: this machine has no devicetree, and the driver needs one");
		remedy("'hd493xx-ctl spidev' drives a chip without the driver.");
		return EXIT_FAILURE;
	}

	tally.faults = !doctor_config_txt(&overlay);
	dt_walk(DT_ROOT, examine, &tally);
	if (tally.chips)
		return tally.faults ? EXIT_FAILURE : EXIT_SUCCESS;

	puts("problem: the devicetree has no enabled HD493xx");
	if (tally.disabled) {
		remedy("Set the chip's status to \"okay\", and reboot.");
	} else if (*overlay.text) {
		remedy("The overlay's line at %s waits for a reboot.", overlay.text);
		remedy("If there has been one, 'sudo vclog --msg' says why it was not loaded.");
	} else {
		remedy("On a Raspberry Pi, add a line like this to config.txt, and reboot:");
		remedy("  " OVERLAY_LINE);
	}

	return EXIT_FAILURE;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "find each chip and its node, or say what is missing",
	.usage = "",
	.help =
	"Follow each chip from the devicetree to its node in /dev, and along its\n"
	"pipeline, and say which link is missing or has formats that differ, and what to\n"
	"do. Check a CSI-2 link's frequency. On a Raspberry Pi, also check the chip's\n"
	"pins, its camera connector and the overlay's lines in config.txt. It changes\n"
	"nothing. As root it can also read the kernel's reason for a failed or deferred\n"
	"probe.\n",
	.run = run,
};
