// SPDX-License-Identifier: GPL-2.0-only
/*
 * Raw samples are accepted if they are whole lines, and as many come out. What
 * comes out of any input fits the bus. The first four bytes are the options.
 */

#include <endian.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "fuzz.h"
#include "pixels/fits.h"
#include "pixels/reader.h"

#define OPTION_BYTES	4

/* Each line of text becomes a card, up to END, so that a short input is a whole header. */
static void put_fits(FILE *file, const u8 *data, const u8 *end)
{
	const u8 *newline;
	bool last = false;

	for (; !last && (newline = memchr(data, '\n', end - data)); data = newline + 1) {
		last = newline - data == 3 && !memcmp(data, "END", 3);
		fwrite(data, 1, newline - data, file);
		while (ftell(file) % (last ? FITS_BLOCK_BYTES : FITS_CARD_BYTES))
			fputc(' ', file);
	}
	fwrite(data, 1, end - data, file);
}

/* Each chunk gets its right CRC, or no changed one would get far. */
static void put_png(FILE *file, const u8 *data, const u8 *end)
{
	u32 length, crc;

	for (data += fwrite(data, 1, 8, file); end - data >= 12; data += length + 12) {
		memcpy(&length, data, sizeof(length));
		length = be32toh(length);
		if (length > end - data - 12)
			break;
		crc = htobe32(crc32(0, data + 4, length + 4));
		fwrite(data, 1, length + 8, file);
		fwrite(&crc, sizeof(crc), 1, file);
	}
	fwrite(data, 1, end - data, file);
}

static FILE *make_input(const u8 *data, size_t size)
{
	FILE *file = fdopen(memfd_create("input", 0), "w+");

	assert(file);
	if (size > 9 && !memcmp(data, FITS_MAGIC, 9))
		put_fits(file, data, data + size);
	else if (size > 8 && !memcmp(data, PNG_MAGIC, 8))
		put_png(file, data, data + size);
	else
		fwrite(data, 1, size, file);
	rewind(file);

	return file;
}

/* decode hands the cards of a FITS file on to the one that it writes. */
static void pass_cards_on(const struct reader *reader)
{
	struct frame frame = { .width = 1, .height = 1, .bits = 8 };
	FILE *file = fopen("/dev/null", "w");
	struct hd493xx_error err;

	frame_inherit(&frame, &reader->image, &reader->format);
	fits_put_header(&frame, file, &err);
	fclose(file);
}

int fuzz(const u8 *data, size_t size)
{
	struct reader reader = { .name = "input" };
	struct frame_format *format = &reader.format;
	struct hd493xx_error err;
	struct line_code code;
	size_t length;
	char *output;
	FILE *in, *out;
	int ret;

	if (size < OPTION_BYTES)
		return 0;

	*format = (struct frame_format){
		.layout = (data[1] >> 5) % (LAYOUT_8_BIT + 1),
		.bits = data[2] & 0x80 ? 8 : data[1] & 1 ? 12 : 10,
		.width = data[0],
		.stride = data[3],
	};
	code = (struct line_code){
		.bits = format->bits,
		.gray = data[1] & 2,
		.stride = (data[1] >> 3 & 3) % 3,
		.reference = data[2] & 0x7f,
	};
	reader.any_bits = data[1] & 4;
	if (layout_check(format, &err))
		return 0;

	size -= OPTION_BYTES;
	in = make_input(data + OPTION_BYTES, size);
	reader.fd = fileno(in);
	out = open_memstream(&output, &length);
	assert(out);

	ret = reader_open(&reader);
	if (!ret) {
		bool whole = size && !(size % layout_stride(format));

		ret = stream_decode(&reader, &code, out, "output");
		assert(format->image || (ret ? !whole || !reader.any_bits :
					       size == reader.lines * layout_stride(format)));
	}
	if (reader.image.header)
		pass_cards_on(&reader);
	reader_close(&reader);
	fclose(in);
	fclose(out);

	assert(ret || (length && length == reader.lines * format->width * sizeof(u16)));
	for (size_t i = 0; i < length / sizeof(u16); i++)
		assert(!(le16toh(((u16 *)output)[i]) >> code.bits));
	free(output);

	return 0;
}
