// SPDX-License-Identifier: GPL-2.0-only
/*
 * Output files that appear whole or not at all: each is written as a draft
 * beside its place, and renamed
 */

#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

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
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(numbers); i++)
		if (!sigaction(numbers[i], NULL, &old) && old.sa_handler == SIG_DFL)
			signal(numbers[i], remove_drafts_and_die);
}

/* A signal would leave behind a new file that is not yet listed in drafts, or unlinked. */
static void block_signals(sigset_t *before)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, before);
}

static mode_t new_file_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);

	return 0666 & ~mask;
}

/* As realpath(), for links that stat() found no loop in, but which may lead to no file yet. */
static char *follow_links(const char *path)
{
	char *name = strdup(path);
	char link[PATH_MAX];
	int length;

	while (name && (length = readlink(name, link, sizeof(link))) > 0) {
		int directory = *link == '/' ? 0 : basename(name) - name;
		char *from = name;

		if (asprintf(&name, "%.*s%.*s", directory, from, length, link) < 0)
			name = NULL;
		free(from);
	}

	return name;
}

static int open_draft(struct output *output, const struct stat *old)
{
	const char *base;
	int fd;

	/* A link stays a link, and its target is replaced. */
	output->target = follow_links(output->name);
	if (!output->target || (old && access(output->target, W_OK)))
		return -1;

	base = basename(output->target);
	if (asprintf(&output->draft, "%.*s.hd493xx-XXXXXX",
		     (int)(base - output->target), output->target) < 0) {
		output->draft = NULL;
		return -1;
	}

	catch_fatal_signals();
	fd = mkostemp(output->draft, O_CLOEXEC);
	if (fd < 0)
		return -1;

	output->file = fdopen(fd, "w");
	if (!output->file) {
		close(fd);
		unlink(output->draft);
		return -1;
	}

	output->next = drafts;
	drafts = output;

	/* Only root may give a file away, and a FAT file system has no modes. */
	if (old && fchown(fd, old->st_uid, old->st_gid) && errno != EPERM)
		warning("%s: cannot keep its owner", output->name);
	fchmod(fd, old ? old->st_mode & 0777 : new_file_mode());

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
	sigset_t before;
	struct stat old;
	bool exists;
	int ret;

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

	block_signals(&before);
	ret = open_draft(output, exists ? &old : NULL);
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (ret) {
		fail_errno("%s", path);
		free(output->draft);
		free(output->target);
		return -1;
	}

	return 0;
}

/* A board on a bench loses its power without warning. Not every file system can do this. */
static void sync_directory(const char *path)
{
	char *name = strndup(path, basename(path) - path);
	int fd = name ? open(*name ? name : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
	free(name);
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
	struct output **link = &drafts;
	bool sync = output->draft && !output->bulk;
	FILE *file = output->file;

	status = status ? -1 : 0;
	if (!status && (fflush(file) || ferror(file) || (sync && fsync(fileno(file)))))
		status = fail_errno("%s", output->name);

	/* Any error has been reported by now, so do not repeat it at exit. */
	clearerr(file);
	if (file != stdout && fclose(file) && !status)
		status = fail_errno("%s", output->name);

	if (!output->draft)
		return status;

	if (!status && rename_draft(output))
		status = output->exclusive && errno == EEXIST ? OUTPUT_IN_USE :
								fail_errno("%s", output->name);
	if (status)
		unlink(output->draft);
	else if (sync)
		sync_directory(output->target);

	while (*link != output)
		link = &(*link)->next;
	*link = output->next;

	free(output->draft);
	free(output->target);

	return status;
}

bool output_is_draft(const struct output *output)
{
	return output->draft;
}

/* A target may not exist yet, but its draft does, in the same directory. */
bool output_same(const struct output *a, const struct output *b)
{
	char *beside;
	bool same;

	if (!a->draft || !b->draft)
		return a->file == b->file;

	if (strcmp(basename(a->target), basename(b->target)) ||
	    asprintf(&beside, "%.*s%s", (int)(basename(b->draft) - b->draft), b->draft,
		     basename(a->draft)) < 0)
		return false;

	same = output_is_input(beside, a->draft);
	free(beside);

	return same;
}

FILE *output_scratch(const struct output *output)
{
	FILE *file = NULL;
	sigset_t before;
	char *path;
	int fd;

	/* /tmp is often memory, so it is only for an output with no disk. */
	if (output->draft && asprintf(&path, "%s-XXXXXX", output->draft) >= 0) {
		block_signals(&before);
		fd = mkostemp(path, O_CLOEXEC);
		if (fd >= 0 && !unlink(path))
			file = fdopen(fd, "w+");
		sigprocmask(SIG_SETMASK, &before, NULL);
		free(path);
	} else {
		file = tmpfile();
	}

	if (!file)
		fail_errno("%s: cannot make a scratch file", output->name);

	return file;
}

bool output_is_input(const char *out, const char *in)
{
	struct stat a, b;

	return strcmp(out, "-") && strcmp(in, "-") && !stat(out, &a) && !stat(in, &b) &&
	       S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}
