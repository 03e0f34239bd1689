// SPDX-License-Identifier: GPL-2.0-only
/*
 * The header of a binary PGM image: "P5", the width, the height and maxval, with
 * white space and # comments between them, and one byte of white space after
 */

#include <ctype.h>
#include <stdint.h>

#include "pixels/frame.h"

#define PGM_MAX_HEADER_BYTES	65536

/* ffmpeg reads a pipe in such blocks. An image that ended inside one would show a frame late. */
#define STREAM_BLOCK_BYTES	4096

static const u8 *skip_space(const u8 *at, const u8 *end)
{
	for (bool comment = false; at < end && (comment || *at == '#' || isspace(*at)); at++)
		comment = *at == '#' || (comment && *at != '\n' && *at != '\r');

	return at;
}

int pgm_parse(struct image *pgm, const u8 *bytes, size_t size, struct hd493xx_error *err)
{
	const struct {
		const char *name;
		u32 *value;
		u32 limit;
	} fields[] = {
		{ "width", &pgm->width, FRAME_MAX_WIDTH },
		{ "height", &pgm->height, INT32_MAX },
		{ "maxval", &pgm->maxval, UINT16_MAX },
	};
	const u8 *end = bytes + min(size, PGM_MAX_HEADER_BYTES);
	const u8 *at = bytes + min(size, 2);

	for (size_t i = 0; i < ARRAY_SIZE(fields) && at < end; i++) {
		const u8 *digits = skip_space(at, end);
		bool spaced = digits > at;
		u64 value = 0;

		for (at = digits; at < end && isdigit(*at) && value <= fields[i].limit; at++)
			value = 10 * value + *at - '0';

		if (!spaced || value > fields[i].limit || (at < end && !value))
			return hd493xx_refuse(err, "the PGM header's %s is not from 1 to %u",
					      fields[i].name, fields[i].limit);
		*fields[i].value = value;
	}

	if (at == end && size >= PGM_MAX_HEADER_BYTES)
		return hd493xx_refuse(err, "the PGM header is longer than the limit of %u bytes",
				      PGM_MAX_HEADER_BYTES);
	if (at == end)
		return 0;
	if (!isspace(*at))
		return hd493xx_refuse(err, "no white space follows the PGM header's maxval");

	for (const u8 *c = bytes; (c = memmem(c, at - c, "# ", 2)); c += 2)
		image_read_remark(pgm, c + 2, at - c - 2);

	pgm->kind = "PGM";
	pgm->bytes = pgm->maxval <= UINT8_MAX;

	return at + 1 - bytes;
}

void pgm_put_header(const struct frame *frame, FILE *file)
{
	char remarks[FRAME_REMARKS][FRAME_REMARK_SIZE], date[FRAME_DATE_SIZE], fields[48];
	u64 size = frame->width * frame->height * DIV_ROUND_UP(frame->bits, 8);
	unsigned int count = frame_remarks(frame, remarks);

	size += sprintf(fields, "\n%zu %llu\n%u\n", frame->width, (unsigned long long)frame->height,
			(1U << frame->bits) - 1);
	size += fprintf(file, "P5");
	for (unsigned int i = 0; i < count; i++)
		size += fprintf(file, "\n# %s", remarks[i]);

	if (frame->number) {
		size += fprintf(file, "\n# frame %llu %sZ", (unsigned long long)frame->number,
				frame_date(frame->readout_ns, date));
		fprintf(file, "%*s", (int)(roundup(size, STREAM_BLOCK_BYTES) - size), "");
	}
	fputs(fields, file);
}
