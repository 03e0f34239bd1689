// SPDX-License-Identifier: GPL-2.0-only
/*
 * Output files that appear whole or not at all: each is written as a draft
 * beside its place, and renamed
 */

#include <fcntl.h>
#include <fnmatch.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/interrupt.h"
#include "util/output.h"

static struct output *drafts;

static void remove_drafts_and_die(int number)
{
	struct output *output;

	for (output = drafts; output; output = output->next)
		unlink(output->draft);

	signal(number, SIG_DFL);
	raise(number);
}

/* A subcommand that catches a signal closes its files itself. */
static void catch_fatal_signals(void)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXFSZ };
	struct sigaction old;

	for (unsigned int i = 0; i < ARRAY_SIZE(numbers); i++)
		if (!sigaction(numbers[i], NULL, &old) && old.sa_handler == SIG_DFL)
			signal(numbers[i], remove_drafts_and_die);
}

/* The name of a file in the directory of @path. One too long is cut, so that opening it fails. */
static void name_beside(char result[PATH_MAX + 1], const char *path, const char *name)
{
	snprintf(result, PATH_MAX + 1, "%.*s%s", (int)(basename(path) - path), path, name);
}

/* As realpath(), for links that stat() found no loop in, but which may lead to no file yet. */
static void follow_links(char target[PATH_MAX + 1], const char *path)
{
	char link[PATH_MAX];
	int length;

	snprintf(target, PATH_MAX + 1, "%s", path);
	while ((length = readlink(target, link, sizeof(link))) > 0) {
		char *name = *link == '/' ? target : basename(target);

		snprintf(name, target + PATH_MAX + 1 - name, "%.*s", length, link);
	}
}

static void forget_draft(struct output *output)
{
	struct output **link = &drafts;

	while (*link != output)
		link = &(*link)->next;
	*link = output->next;
}

static int open_draft(struct output *output, const struct stat *old)
{
	char name[48];
	int fd;

	/* A link stays a link, and its target is replaced. */
	follow_links(output->target, output->name);
	if (old && access(output->target, W_OK))
		return fail_errno("%s", output->name);

	snprintf(name, sizeof(name), ".hd493xx-%x-%llx", getpid(), (long long)monotonic_ns());
	name_beside(output->draft, output->target, name);

	/* It is listed before it exists, so that no signal can come between the two. */
	output->next = drafts;
	drafts = output;
	catch_fatal_signals();

	fd = open(output->draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666);
	output->file = fd < 0 ? NULL : fdopen(fd, "w+");
	if (!output->file) {
		forget_draft(output);
		return fail_errno("%s", output->name);
	}
	if (!old)
		return 0;

	/* Only root may give a file away, and a FAT file system has no modes. */
	if (fchown(fd, old->st_uid, old->st_gid) && errno != EPERM)
		warning("%s: cannot keep its owner", output->name);
	fchmod(fd, old->st_mode & 0777);

	return 0;
}

bool output_is_stdout(const char *path)
{
	return !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

bool output_is_stream(const char *path)
{
	struct stat st;

	/* The shell has opened such a file, perhaps to add to it, so it must not be replaced. */
	if (output_is_stdout(path) ||
	    !fnmatch("@(/dev/stderr|/dev/fd/*|/proc/*/fd/*)", path, FNM_PATHNAME | FNM_EXTMATCH))
		return true;

	return !stat(path, &st) && (S_ISFIFO(st.st_mode) || S_ISCHR(st.st_mode));
}

int output_open(struct output *output, const char *path)
{
	struct stat old;
	bool exists;

	*output = (struct output){ .name = path };

	if (output_is_stdout(path)) {
		output->name = "standard output";
		output->file = stdout;
		return 0;
	}

	exists = !stat(path, &old);
	if (!exists && errno != ENOENT)
		return fail_errno("%s", path);

	if (exists && (!S_ISREG(old.st_mode) || output_is_stream(path))) {
		output->file = fopen(path, S_ISREG(old.st_mode) ? "ae" : "we");
		return output->file ? 0 : fail_errno("%s", path);
	}

	return open_draft(output, exists ? &old : NULL);
}

/* The page cache costs least if its blocks are there, and are filled in large, aligned pieces. */
void output_expect(struct output *output, u64 size)
{
	static char buffer[128 * 1024];

	if (!*output->draft)
		return;

	setvbuf(output->file, buffer, _IOFBF, sizeof(buffer));
	if (!output->bulk)
		fallocate(fileno(output->file), FALLOC_FL_KEEP_SIZE, 0, size);
}

/* A board on a bench loses its power without warning. Not every file system can do this. */
static void sync_directory(const char *path)
{
	char name[PATH_MAX + 1];
	int fd;

	name_beside(name, path, ".");
	fd = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

static int rename_draft(const struct output *output)
{
	int fd;

	if (!output->exclusive)
		return rename(output->draft, output->target);
	if (!renameat2(AT_FDCWD, output->draft, AT_FDCWD, output->target, RENAME_NOREPLACE))
		return 0;

	/* NFS and many FUSE file systems lack that flag, so an empty file claims the name. */
	fd = open(output->target, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (fd < 0)
		return -1;
	close(fd);

	return rename(output->draft, output->target);
}

int output_close(struct output *output, int status)
{
	bool sync = *output->draft && !output->bulk;
	FILE *file = output->file;

	status = status ? -1 : 0;
	if (!status && (fflush(file) || ferror(file) || (sync && fsync(fileno(file)))))
		status = fail_errno("%s", output->name);

	/* Any error has been reported by now, so do not repeat it at exit. */
	clearerr(file);
	if (file != stdout && fclose(file) && !status)
		status = fail_errno("%s", output->name);

	if (!*output->draft)
		return status;

	if (!status && rename_draft(output))
		status = output->exclusive && errno == EEXIST ? OUTPUT_IN_USE :
								fail_errno("%s", output->name);
	if (status)
		unlink(output->draft);
	else if (sync)
		sync_directory(output->target);
	forget_draft(output);

	return status;
}

/* A target may not exist yet, but its draft does, in the same directory. */
bool output_same(const struct output *a, const struct output *b)
{
	char beside[PATH_MAX + 1];

	if (!*a->draft || !*b->draft)
		return a->file == b->file;

	name_beside(beside, b->draft, basename(a->draft));

	return !strcmp(basename(a->target), basename(b->target)) &&
	       output_is_input(beside, a->draft);
}

bool output_is_input(const char *out, const char *in)
{
	struct stat a, b;

	return strcmp(out, "-") && strcmp(in, "-") && !stat(out, &a) && !stat(in, &b) &&
	       S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}
