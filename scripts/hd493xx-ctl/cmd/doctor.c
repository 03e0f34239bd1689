// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: find each chip and its node, or the first link that is missing
 */

#include <fnmatch.h>

#include "cmd/commands.h"
#include "doctor/devicetree.h"
#include "doctor/doctor.h"

#define VENDOR		"renesas,"
#define OVERLAY_LINE	"dtoverlay=hd493xx,hd49340f,spi0-0,clock=20000000"

struct tally {
	unsigned int chips;
	unsigned int disabled;
	unsigned int faults;
};

static bool doctor_part(const struct patient *patient, const char *compatible)
{
	if (patient->part)
		return true;

	if (*compatible)
		finding(patient, "compatible \"%s\" is not a known part", compatible);
	else
		finding(patient, "the overlay was given no part");

	return remedy("Name the part that is fitted, as in: " OVERLAY_LINE);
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

	if (*compatible)
		patient.part = hd493xx_find_part(compatible + strlen(VENDOR));

	tally->chips++;
	tally->faults += !(doctor_part(&patient, compatible) && doctor_pi(&patient) &&
			   doctor_bus(&patient) && doctor_driver(&patient) &&
			   doctor_node(&patient));

	return false;
}

static int run(int argc, char **argv)
{
	struct tally tally = { };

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

	tally.faults = !doctor_config_txt();
	dt_walk(DT_ROOT, examine, &tally);
	if (tally.chips)
		return tally.faults ? EXIT_FAILURE : EXIT_SUCCESS;

	puts("problem: the devicetree has no enabled HD493xx");
	if (tally.disabled) {
		remedy("Set the chip's status to \"okay\", and reboot.");
	} else {
		remedy("On a Raspberry Pi, add a line like this to config.txt, and reboot:");
		remedy("  " OVERLAY_LINE);
		remedy("If it is there already, 'sudo vclog --msg' says why it was not loaded.");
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
	"do. On a Raspberry Pi, also check the chip's pins and the overlay's lines in\n"
	"config.txt. It changes nothing. As root it can also read the kernel's reason\n"
	"for a failed or deferred probe.\n",
	.run = run,
};
