// SPDX-License-Identifier: GPL-2.0-only
/*
 * doctor: from an SPI device to a bound driver
 */

#include <sys/utsname.h>

#include "doctor/doctor.h"

#define DRIVER_DIR	"/sys/bus/spi/drivers/" DRIVER_NAME
#define DEFERRED	"/sys/kernel/debug/devices_deferred"

/* Finds the line of a file that has @key before its first @separator. */
static bool find_line(const char *path, const char *key, char separator, char *rest,
		      size_t size)
{
	FILE *file = fopen(path, "re");
	bool found = false;
	char *line = NULL;
	size_t len = 0;

	while (file && !found && getline(&line, &len, file) > 0) {
		char *end = strchr(line, separator);

		if (!end)
			continue;

		*end++ = '\0';
		found = !strcmp(basename(line), key);
		if (found)
			snprintf(rest, size, "%.*s", (int)strcspn(end, "\n"), end);
	}

	free(line);
	if (file)
		fclose(file);

	return found;
}

static bool report_module(const struct patient *patient)
{
	struct utsname system;
	struct path index;
	char unused[1];

	uname(&system);
	snprintf(index.text, sizeof(index.text), "/lib/modules/%s/modules.dep", system.release);

	if (find_line(index.text, DRIVER_NAME, '.', unused, sizeof(unused))) {
		finding(patient, "the " DRIVER_NAME " module is not loaded");
		remedy("Run 'sudo modprobe " DRIVER_NAME "'.");
		remedy("If that rejects its key, see Secure Boot in install.rst.");
		return remedy("If it does not load at boot, look for it in /etc/modprobe.d.");
	}

	finding(patient, "the " DRIVER_NAME " module is not installed for Linux %s",
		system.release);

	return remedy("Install hd493xx-dkms and this kernel's headers; see 'sudo dkms status'.");
}

/* The suppliers that have a device but no driver yet. */
static bool report_suppliers(const struct patient *patient)
{
	DEFINE_LIST(links, patient->device.text, "supplier:*");
	bool found = false;

	for (size_t i = 0; i < links.gl_pathc; i++) {
		struct path supplier;
		char status[32];

		sysfs_text(links.gl_pathv[i], "status", status, sizeof(status));
		if (strcmp(status, "dormant") ||
		    !sysfs_resolve(links.gl_pathv[i], "supplier", &supplier))
			continue;

		finding(patient, "the probe is deferred until %s has a driver",
			basename(supplier.text));
		found = true;
	}

	return found;
}

static bool report_deferred(const struct patient *patient)
{
	char reason[256] = "", waiting[4];

	if (report_suppliers(patient))
		return true;

	sysfs_text(patient->device.text, "waiting_for_supplier", waiting, sizeof(waiting));
	if (!find_line(DEFERRED, patient->name, '\t', reason, sizeof(reason)) &&
	    strcmp(waiting, "1"))
		return false;

	finding(patient, "the probe is deferred: %s", *reason ? reason : "a supplier is missing");

	return true;
}

static bool report_probe(const struct patient *patient)
{
	char reason[512];

	if (report_deferred(patient))
		return remedy("Each of its clocks, supplies and GPIOs needs an enabled driver.");

	if (kmsg_probe_error(patient->name, reason, sizeof(reason))) {
		finding(patient, "the driver is not bound, and the kernel log cannot be read");
		return remedy("Run 'sudo hd493xx-ctl doctor' for the reason.");
	}

	if (*reason) {
		finding(patient, "the probe failed: %s", reason);
		remedy("Fix that. Reboot if you changed config.txt or the tree, or else run:");
	} else {
		finding(patient, "the driver is not bound, and the kernel log gives no reason");
		remedy("Probe again with:");
	}

	return remedy("  echo %s | sudo tee " DRIVER_DIR "/bind", patient->name);
}

bool doctor_driver(const struct patient *patient)
{
	const char *device = patient->device.text;
	char driver[64];

	if (!driver_of(device, driver, sizeof(driver)))
		return sysfs_exists(DRIVER_DIR, ".") ? report_probe(patient) :
						       report_module(patient);
	if (!strcmp(driver, DRIVER_NAME))
		return true;

	finding(patient, "%s is bound to it, in place of " DRIVER_NAME, driver);
	remedy("Hand it back, as root, with:");
	remedy("  cd /sys/bus/spi/devices/%s && echo >driver_override &&", patient->name);

	return remedy("  echo %s >driver/unbind && echo %s >/sys/bus/spi/drivers_probe",
		      patient->name, patient->name);
}
