// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one reader of frames from a file or a pipe: raw, PGM, FITS or PNG, told by content
 */

#include <ctype.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pixels/fits.h"
#include "pixels/reader.h"

/* A chunk stays in the cache of a Raspberry Pi from its read to its use. */
#define CHUNK_BYTES	(128 * 1024)

static size_t held(const struct reader *reader)
{
	return reader->end - reader->start;
}

/* Moves what is held to the start of a buffer that has room for a chunk after it. */
static int make_room(struct reader *reader)
{
	u8 *old = reader->buffer, *buffer = old;

	/* Vectors load faster from within one line of the cache. */
	if (held(reader) + CHUNK_BYTES > reader->size) {
		reader->size = roundup(2 * held(reader) + CHUNK_BYTES * 3 / 2, 64);
		buffer = aligned_alloc(64, reader->size);
		if (!buffer)
			return fail("out of memory");
	}

	if (old)
		memmove(buffer, old + reader->start, held(reader));
	if (buffer != old)
		free(old);
	reader->buffer = buffer;
	reader->end = held(reader);
	reader->start = 0;

	return 0;
}

/* Returns 1 if more came, 0 at the end, or -1. Less than a line or a header is held. */
static int fill(struct reader *reader)
{
	int ret = reader->ended || !reader->wait ? 0 : reader->wait(reader);
	ssize_t got;

	if (ret < 0)
		return -1;

	reader->stopped |= ret;
	reader->ended |= ret;
	if (reader->ended)
		return 0;

	if (make_room(reader))
		return -1;

	got = read(reader->fd, reader->buffer + reader->end, CHUNK_BYTES);
	if (got < 0)
		return fail_errno("%s", reader->name);

	reader->end += got;
	reader->bytes += got;
	reader->ended = !got;

	return !reader->ended;
}

/* Returns 1 if these bytes come next, 0 or -1. It waits only while they still may. */
static int comes_next(struct reader *reader, const char *magic)
{
	int ret = 1;

	while (ret > 0 &&
	       !memcmp(reader->buffer + reader->start, magic, min(held(reader), strlen(magic)))) {
		if (held(reader) >= strlen(magic))
			return 1;
		ret = fill(reader);
	}

	return min(ret, 0);
}

/* Takes up to @count bytes, into @bytes if that is not NULL. Returns as fill() does. */
static int take(struct reader *reader, u8 *bytes, u64 count)
{
	int ret = 1;

	while (count && (held(reader) || (ret = fill(reader)) > 0)) {
		size_t some = min(count, held(reader));

		if (bytes)
			bytes = mempcpy(bytes, reader->buffer + reader->start, some);
		reader->start += some;
		count -= some;
	}

	return ret;
}

static int take_for_png(void *source, u8 *bytes, size_t count)
{
	struct reader *reader = source;
	int ret = take(reader, bytes, count);

	return ret ? min(ret, 0) : fail("%s: the data ends inside a PNG image", reader->name);
}

/* Takes the header that comes next, and returns 1; or 0 if none does, with any cause; or -1. */
static int take_header(struct reader *reader, struct image *image, struct hd493xx_error *err)
{
	int ret = comes_next(reader, PNG_MAGIC);
	bool fits;

	*image = (struct image){ };
	*err->text = '\0';
	png_input_close(&reader->png);
	if (ret > 0) {
		reader->png = (struct png_input){
			.name = reader->name, .take = take_for_png, .source = reader,
		};
		return png_input_open(&reader->png, image) ?: 1;
	}

	ret = ret ?: comes_next(reader, FITS_MAGIC);
	fits = ret;
	ret = ret ?: comes_next(reader, "P5");

	for (; ret > 0; ret = fill(reader)) {
		const u8 *next = reader->buffer + reader->start;
		int length = (fits ? fits_parse : pgm_parse)(image, next, held(reader), err);

		if (length < 0)
			return 0;
		if (length) {
			reader->start += length;
			return 1;
		}
		hd493xx_refuse(err, "the data ends inside a %s header", fits ? "FITS" : "PGM");
	}

	return ret;
}

static void start_image(struct reader *reader, const struct image *image)
{
	u64 size = (u64)image->height * layout_line_bytes(&reader->format);

	reader->lines_left = image->height;
	reader->padding = image->header ? roundup(size, FITS_BLOCK_BYTES) - size : 0;
}

/* Passes what follows a FITS image's last line. Not every program writes the padding. */
static int end_image(struct reader *reader)
{
	int ret;

	if (!reader->image.header || reader->lines_left)
		return 0;

	ret = take(reader, NULL, reader->padding);
	reader->padding = 0;
	if (ret > 0)
		ret = comes_next(reader, "XTENSION=");
	if (ret > 0) {
		warning("%s: only the primary image is read, and no extension", reader->name);
		ret = take(reader, NULL, -1);
	}

	return ret;
}

static bool starts_with(const struct reader *reader, const char *magic, size_t length)
{
	return held(reader) >= length && !memcmp(reader->buffer, magic, length);
}

static bool resembles_pgm(const struct reader *reader)
{
	const u8 *next = reader->buffer + 2;

	return held(reader) >= 4 && isspace(next[0]) && (isdigit(next[1]) || next[1] == '#');
}

/* No plain sample starts as these do, but in another layout it may be chance. */
static const char *other_format(const struct reader *reader)
{
	static const struct {
		const char *name;
		const char *magic;
		size_t length;
	} formats[] = {
		{ "JPEG", "\xff\xd8\xff", 3 }, { "TIFF", "II*", 4 }, { "TIFF", "MM\0*", 4 },
		{ "plain PGM", "P2", 2 }, { "PPM", "P6", 2 }, { "gzip", "\x1f\x8b", 2 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (starts_with(reader, formats[i].magic, formats[i].length))
			return formats[i].name;

	return NULL;
}

int reader_open(struct reader *reader)
{
	bool plain = layout_of(&reader->format) == LAYOUT_PLAIN && !reader->any_bits;
	struct hd493xx_error err;
	int ret;

	if (make_room(reader))
		return -1;

	ret = take_header(reader, &reader->image, &err);
	if (ret < 0 || (ret && image_fit(&reader->image, &reader->format, reader->name)))
		return -1;
	if (ret) {
		start_image(reader, &reader->image);
		return 0;
	}

	if (*err.text && (plain || !starts_with(reader, "P5", 2) || resembles_pgm(reader)))
		return fail("%s: %s", reader->name, err.text);
	if (plain && other_format(reader))
		return fail("%s is a %s file; only raw samples, FITS, PNG and binary PGM are read",
			    reader->name, other_format(reader));

	return reader->format.width ? 0 : READER_NO_WIDTH;
}

void reader_close(struct reader *reader)
{
	png_input_close(&reader->png);
	fits_free(reader->image.header);
	free(reader->buffer);
}

static int cut_short(const struct reader *reader, u64 lines, size_t bytes)
{
	return fail("%s: the data ends inside line %llu, after %zu of its %zu bytes%s",
		    reader->name, (unsigned long long)lines + 1, bytes,
		    layout_stride(&reader->format), reader->format.image ? "" :
		    "; it was cut short, or has another width, layout or stride");
}

/* The bytes that a regular raw file has left, or 0 for any other. */
static u64 raw_size(const struct reader *reader)
{
	off_t at = lseek(reader->fd, 0, SEEK_CUR);
	struct stat st;

	if (reader->format.image || at < 0 || fstat(reader->fd, &st) || !S_ISREG(st.st_mode) ||
	    st.st_size < at)
		return 0;

	return st.st_size - at + held(reader);
}

int reader_check_size(const struct reader *reader)
{
	size_t stride = layout_stride(&reader->format);
	u64 size = raw_size(reader);

	return size % stride ? cut_short(reader, size / stride, size % stride) : 0;
}

u64 reader_height(const struct reader *reader)
{
	return reader->format.image ? reader->image.height :
				      raw_size(reader) / layout_stride(&reader->format);
}

/* A stream may hold several images. Returns 1 if there is another, 0 at the end, or -1. */
static int next_image(struct reader *reader)
{
	struct image *first = &reader->image;
	unsigned long long lines = reader->lines;
	struct hd493xx_error err;
	struct image image;
	int ret = end_image(reader) ?: take_header(reader, &image, &err);

	if (ret < 0)
		return -1;
	if (!ret && (!held(reader) || reader->stopped))
		return 0;
	if (!ret && *err.text)
		return fail("%s: after line %llu: %s", reader->name, lines, err.text);
	if (!ret)
		return fail("%s: after line %llu: no %s header follows the last line",
			    reader->name, lines, first->kind);

	start_image(reader, &image);
	fits_free(image.header);
	first->uncalibrated |= image.uncalibrated;
	first->test_pattern |= image.test_pattern;
	if (strcmp(image.kind, first->kind) || image.width != first->width ||
	    image.maxval != first->maxval || image.bytes != first->bytes ||
	    image.zero != first->zero)
		return fail("%s: the image after line %llu differs in format, width or depth",
			    reader->name, lines);

	return 1;
}

bool reader_has_line(const struct reader *reader)
{
	return held(reader) >= layout_stride(&reader->format) && !reader->png.row &&
	       (!reader->format.image || reader->lines_left);
}

int reader_line(struct reader *reader, u16 *samples)
{
	int ret = reader->format.image && !reader->lines_left ? next_image(reader) : 1;
	const u8 *bytes = reader->png.row;

	if (ret <= 0)
		return ret;
	if (bytes && png_input_line(&reader->png, reader->lines_left == 1))
		return -1;

	while (!bytes && !reader_has_line(reader)) {
		ret = fill(reader);
		if (!ret && !reader->stopped && (held(reader) || reader->format.image))
			return cut_short(reader, reader->lines, held(reader));
		if (ret <= 0)
			return ret;
	}

	if (!bytes) {
		bytes = reader->buffer + reader->start;
		reader->start += layout_stride(&reader->format);
	}

	if (samples)
		layout_unpack(&reader->format, bytes, samples);
	reader->lines_left -= reader->format.image;
	reader->lines++;

	return 1;
}

int reader_has_more(struct reader *reader)
{
	if (end_image(reader))
		return -1;

	return held(reader) || (reader->png.row && reader->lines_left) ? 1 : fill(reader);
}
