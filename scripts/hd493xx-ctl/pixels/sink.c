// SPDX-License-Identifier: GPL-2.0-only
/*
 * Where captured frames go: one file, a series of numbered files, or a stream
 *
 * A file under the name that was asked for is a good frame, and no frame replaces
 * another unless the user said so.
 */

#include <dirent.h>
#include <limits.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "pixels/sink.h"
#include "util/interrupt.h"

#define MIN_DIGITS	4

/* More digits than SINK_MAX_COUNT has are a date, or some such. */
#define MAX_DIGITS	7

/* What is left of a long name has room for ".spoiled-" and a number. */
#define MAX_STEM	(NAME_MAX - 20)

static bool is_endless(const struct sink *sink)
{
	return sink->series && !sink->count;
}

bool sink_is_full(const struct sink *sink)
{
	return !is_endless(sink) && sink->saved >= max(sink->count, 1);
}

/* A series has its numbers here. */
static const char *find_ending(const char *path)
{
	const char *dot = strrchr(basename(path), '.');

	return dot && dot != basename(path) ? dot : strchr(path, '\0');
}

/* A name that is cut at PATH_MAX is too long for the kernel, which says so. */
static const char *next_name(const struct sink *sink, char name[PATH_MAX + 1])
{
	const char *ending = find_ending(sink->path);

	if (!sink->series)
		return sink->path;

	snprintf(name, PATH_MAX + 1, "%.*s-%0*u%s", (int)(ending - sink->path), sink->path,
		 sink->digits, sink->number + 1, ending);

	return name;
}

/* A file that has since been packed, as m31-0007.fits.fz, still has its number. */
static void pass_number_of(struct sink *sink, const char *name)
{
	const char *base = basename(sink->path), *ending = find_ending(sink->path), *rest;
	size_t stem = ending - base;
	int digits;

	if (strncmp(name, base, stem) || name[stem] != '-')
		return;

	name += stem + 1;
	digits = strspn(name, "0123456789");
	rest = name + digits;
	if (digits < MIN_DIGITS || digits > MAX_DIGITS || strncmp(rest, ending, strlen(ending)) ||
	    !strchr(".", rest[strlen(ending)]))
		return;

	sink->number = max(sink->number, strtoul(name, NULL, 10));
	sink->digits = max(sink->digits, digits);
}

static const char *find_directory(const struct sink *sink, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%.*s.", (int)(basename(sink->path) - sink->path), sink->path);

	return path;
}

int sink_check_room(const struct sink *sink, u64 bytes)
{
	struct statvfs disk;
	char path[PATH_MAX];

	/* Some file systems do not know their size. Root may use the blocks that are reserved. */
	if (sink->stream || statvfs(find_directory(sink, path), &disk) || !disk.f_blocks ||
	    (geteuid() ? disk.f_bavail : disk.f_bfree) >= DIV_ROUND_UP(bytes, disk.f_frsize))
		return 0;

	return fail("%s: the disk has no room for another frame", sink->path);
}

/* The numbers have digits enough for the names to sort. */
static void start_series(struct sink *sink)
{
	char path[PATH_MAX];
	struct dirent *entry;
	DIR *directory;

	directory = sink->overwrite ? NULL : opendir(find_directory(sink, path));
	while (directory && (entry = readdir(directory)))
		pass_number_of(sink, entry->d_name);
	if (directory)
		closedir(directory);

	if (!sink->digits)
		sink->digits = max(snprintf(NULL, 0, "%u", sink->count), MIN_DIGITS);
}

/* Returns 0, -1 or OUTPUT_IN_USE. With no @frame, it only tries whether the name will do. */
static int write_file(const struct sink *sink, const char *name, const struct frame *frame,
		      bool overwrite)
{
	struct output output;

	if (!overwrite && !access(name, F_OK))
		return OUTPUT_IN_USE;
	if (output_open(&output, name))
		return -1;

	output.exclusive = !overwrite;
	if (frame)
		return output_close(&output, writer_write(&output, sink->format, frame));

	output_close(&output, -1);

	return 0;
}

/* Writes the next file, and a series steps over any that another program has made. */
static int write_next(struct sink *sink, const struct frame *frame, char name[PATH_MAX + 1])
{
	int ret;

	while ((ret = write_file(sink, next_name(sink, name), frame, sink->overwrite)) > 0 &&
	       sink->series)
		sink->number++;

	return ret;
}

/* Writes NAME.KIND-1, or the first such that is free. For a stream, it is in this directory. */
static int write_aside(const struct sink *sink, const struct frame *frame, const char *kind,
		       char name[PATH_MAX + 1])
{
	int length = basename(sink->path) - sink->path + MAX_STEM, ret = OUTPUT_IN_USE;

	for (unsigned int i = 1; ret == OUTPUT_IN_USE; i++) {
		if (sink->stream)
			sprintf(name, "capture.%s.%s-%u", writer_format_name(sink->format), kind,
				i);
		else
			snprintf(name, PATH_MAX + 1, "%.*s.%s-%u", length, sink->path, kind, i);
		ret = write_file(sink, name, frame, false);
	}

	return ret;
}

int sink_open(struct sink *sink)
{
	char name[PATH_MAX + 1];
	int ret;

	sink->fd = -1;
	sink->stream = output_is_stream(sink->path);
	sink->quiet = sink->stream && is_endless(sink);
	if (!*basename(sink->path))
		usage_error("\"%s\" is not the name of a file", sink->path);
	if (interrupt_hold())
		return -1;

	if (sink->stream) {
		sink->fd = pipe_open(sink->path, sink->timeout_s);
		if (isatty(sink->fd))
			usage_error("samples cannot go to a terminal");
		ret = min(sink->fd, 0);
	} else {
		if (sink->series)
			start_series(sink);
		ret = write_next(sink, NULL, name);
	}

	if (ret == OUTPUT_IN_USE)
		return fail("%s exists; give another name, or --overwrite", sink->path);
	if (is_endless(sink))
		interrupt_expect(sink->fd);

	return ret;
}

/* A write to a stdio stream could not be interrupted, so the frame is made in memory. */
static int send_frame(struct sink *sink, struct frame *frame, const char *name)
{
	struct output memory = { .name = name };
	char *data;
	size_t size;
	int ret;

	memory.file = open_memstream(&data, &size);
	if (!memory.file)
		return fail("out of memory");

	frame->number = 1ULL + sink->saved + sink->dropped;
	ret = output_close(&memory, writer_write(&memory, sink->format, frame));
	if (!ret)
		ret = pipe_send(sink->fd, name, data, size, sink->timeout_s);
	free(data);

	return ret;
}

int sink_put(struct sink *sink, struct frame *frame)
{
	char name[PATH_MAX + 1];
	int ret;

	if (frame->spoiled) {
		ret = write_aside(sink, frame, "spoiled", name);
		if (!ret)
			warning("a spoiled frame is kept as %s: %s", name,
				*frame->spoiled ? frame->spoiled : "its source marked it so");

		/* A stream does not need the working directory for anything else. */
		return sink->stream ? 0 : ret;
	}

	snprintf(name, sizeof(name), "%s",
		 output_is_stdout(sink->path) ? "standard output" : sink->path);
	ret = sink->stream ? send_frame(sink, frame, name) : write_next(sink, frame, name);
	if (ret == OUTPUT_IN_USE && !write_aside(sink, frame, "new", name))
		return fail("%s appeared during the exposure, so the frame is in %s", sink->path,
			    name);
	if (ret && sink->stream && !sink->quiet && frame->exposure_ns &&
	    !write_aside(sink, frame, "unsent", name))
		return fail("the frame is in %s", name);
	if (ret)
		return -1;

	sink->number++;
	sink->saved++;
	if (!sink->series)
		say(stderr, "wrote %s", name);
	else if (sink->count)
		say(stderr, "[%u/%u] wrote %s", sink->saved, sink->count, name);
	else if (!sink->quiet)
		say(stderr, "[%u] wrote %s", sink->saved, name);

	return 0;
}

int sink_close(struct sink *sink, int status)
{
	if (interrupt_ended())
		status = sink->saved ? 0 : fail("stopped before the first good frame");

	if (sink->count && (sink->dropped || (status && sink->saved)))
		note("%u of %u frames were saved, and %u dropped between them", sink->saved,
		     sink->count, sink->dropped);
	else if (sink->dropped)
		note("%u frames were saved, and %u dropped between them", sink->saved,
		     sink->dropped);

	if (sink->fd > STDOUT_FILENO)
		close(sink->fd);
	interrupt_release();

	return status;
}
