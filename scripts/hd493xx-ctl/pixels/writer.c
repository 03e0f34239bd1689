// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one writer of frame files: raw, FITS, PGM or PNG, by the name's ending
 */

#include <fnmatch.h>
#include <stdint.h>

#include "pixels/fits.h"
#include "pixels/png.h"
#include "pixels/writer.h"

/* Pictures, cameras' raw files, video, arrays and tables, documents, and archives */
#define OTHER_ENDINGS \
	"*.@(apng|avif|bmp|exr|gif|hdr|hei[cf]|ico|j2[ck]|jls|jp2|jp?(e)g|jxl|p[abfnp]m|pcx|psd|" \
	"qoi|svg|tga|tif?(f)|webp|xcf|xisf|arw|cr[23w]|dng|nef|orf|pef|raf|rw2|" \
	"avi|flv|h26[45]|m4v|mjp?(e)g|mkv|mov|mp4|mp?(e)g|ogv|ser|webm|wmv|y4m|" \
	"asdf|[ct]sv|dcm|h5|hdf?([45])|json|mat|mrc|nc|nii|np[yz]|nrrd|parquet|pickle|pkl|zarr|" \
	"?(e)ps|htm?(l)|ods|pdf|txt|xls?(x)|xml|y?(a)ml|" \
	"7z|br|bz2|fz|gz|lz?(4|ma|o)|rar|tar|t[bgx]z|xz|z|zip|zst)"

/* As in a.fits.part, or with the carriage return of a script from Windows */
#define BURIED_ENDINGS	"*.@(fit?(s)|fts|pgm|png)[![:alnum:]]*"

static const struct {
	const char *name;
	const char *endings;
} formats[] = {
	[WRITER_RAW] = { "raw", "*.raw" },
	[WRITER_FITS] = { "fits", "*.@(fit?(s)|fts)" },
	[WRITER_PGM] = { "pgm", "*.pgm" },
	[WRITER_PNG] = { "png", "*.png" },
};

static bool ends_with(const char *path, const char *endings)
{
	return !fnmatch(endings, basename(path), FNM_EXTMATCH | FNM_CASEFOLD);
}

enum writer_format writer_format(const char *path, const char *option, const struct cards *cards)
{
	int named = -1, chosen = -1;

	for (int i = 0; i < ARRAY_SIZE(formats); i++) {
		if (ends_with(path, formats[i].endings))
			named = i;
		if (option && !strcasecmp(option, formats[i].name))
			chosen = i;
	}

	if (option && chosen < 0)
		usage_error("--format: \"%s\" is not raw, pgm, fits or png", option);
	if (option && named >= 0 && named != chosen)
		usage_error("--format %s contradicts the name %s", option, path);
	if (!option)
		chosen = named;

	if (ends_with(path, OTHER_ENDINGS) || (chosen < 0 && ends_with(path, BURIED_ENDINGS)))
		usage_error("%s: %s files are not written; use .fits, .png, .pgm or .raw", path,
			    strrchr(path, '.'));
	if (cards->count && chosen != WRITER_FITS)
		usage_error("--header needs a FITS file, and %s is not one", path);

	return chosen < 0 ? WRITER_RAW : chosen;
}

const char *writer_format_name(enum writer_format format)
{
	return formats[format].name;
}

static int write_samples(struct output *output, enum writer_format format,
			 const struct frame *frame, u16 *row)
{
	const struct frame_format lines = {
		.layout = format == WRITER_PGM ? LAYOUT_DEFAULT : LAYOUT_PLAIN,
		.bits = frame->bits,
		.width = frame->width,
		.image = format != WRITER_RAW,
		.zero = format == WRITER_FITS ? FITS_ZERO : 0,
	};

	for (u64 y = 0; y < frame->height; y++) {
		const u16 *line = frame_line(frame, y, row);

		if (!line)
			return fail("%s: cannot read the samples back", output->name);

		layout_pack(&lines, line, (u8 *)row);
		if (!fwrite(row, layout_line_bytes(&lines), 1, output->file))
			return fail_errno("%s", output->name);
	}

	return 0;
}

static int write_fits(struct output *output, const struct frame *frame, u16 *row)
{
	static const u8 padding[FITS_BLOCK_BYTES];
	u64 bytes = frame->height * frame->width * sizeof(u16);
	struct hd493xx_error err;

	if (fits_put_header(frame, output->file, &err))
		return fail("%s: %s", output->name, err.text);
	if (write_samples(output, WRITER_FITS, frame, row))
		return -1;
	fwrite(padding, 1, roundup(bytes, FITS_BLOCK_BYTES) - bytes, output->file);

	return 0;
}

int writer_write(struct output *output, enum writer_format format, const struct frame *frame)
{
	u16 *row;
	int ret;

	if (frame->height > INT32_MAX)
		return fail("%s: there are too many lines for an image file", output->name);

	row = calloc(frame->width, sizeof(*row));
	if (!row)
		return fail("out of memory");

	output_expect(output, format == WRITER_PNG ? 0 :
		      frame->height * frame->width * DIV_ROUND_UP(frame->bits, 8));
	if (format == WRITER_PGM)
		pgm_put_header(frame, output->file);

	if (format == WRITER_FITS)
		ret = write_fits(output, frame, row);
	else if (format == WRITER_PNG)
		ret = png_put_frame(output, frame, row);
	else
		ret = write_samples(output, format, frame, row);
	free(row);

	return ret;
}
