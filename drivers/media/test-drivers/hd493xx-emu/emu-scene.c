// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the CCD sees: optical black, a flat patch, and mountains over a lake
 * with a grey scale below them.
 */

#include <linux/media-bus-format.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/videodev2.h>

#include "emu-compat.h"
#include "emu-picture.h"

#define EMU_STRIP_COLUMNS	16U

/* The landscape is drawn on 1024 x 768 and scaled. */
#define EMU_SCENE_WIDTH		1024
#define EMU_SCENE_HEIGHT	768
#define EMU_SHORE		450
#define EMU_GREY_SCALE		690

struct emu_colour {
	int r, g, b;
};

static const struct emu_format emu_formats[] = {
	{ V4L2_PIX_FMT_GREY, MEDIA_BUS_FMT_Y8_1X8, 8, "YYYY" },
	{ V4L2_PIX_FMT_SBGGR8, MEDIA_BUS_FMT_SBGGR8_1X8, 8, "BGGR" },
	{ V4L2_PIX_FMT_SGBRG8, MEDIA_BUS_FMT_SGBRG8_1X8, 8, "GBRG" },
	{ V4L2_PIX_FMT_SGRBG8, MEDIA_BUS_FMT_SGRBG8_1X8, 8, "GRBG" },
	{ V4L2_PIX_FMT_SRGGB8, MEDIA_BUS_FMT_SRGGB8_1X8, 8, "RGGB" },
	{ V4L2_PIX_FMT_Y10, MEDIA_BUS_FMT_Y10_1X10, 10, "YYYY" },
	{ V4L2_PIX_FMT_SBGGR10, MEDIA_BUS_FMT_SBGGR10_1X10, 10, "BGGR" },
	{ V4L2_PIX_FMT_SGBRG10, MEDIA_BUS_FMT_SGBRG10_1X10, 10, "GBRG" },
	{ V4L2_PIX_FMT_SGRBG10, MEDIA_BUS_FMT_SGRBG10_1X10, 10, "GRBG" },
	{ V4L2_PIX_FMT_SRGGB10, MEDIA_BUS_FMT_SRGGB10_1X10, 10, "RGGB" },
	{ V4L2_PIX_FMT_Y12, MEDIA_BUS_FMT_Y12_1X12, 12, "YYYY" },
	{ V4L2_PIX_FMT_SBGGR12, MEDIA_BUS_FMT_SBGGR12_1X12, 12, "BGGR" },
	{ V4L2_PIX_FMT_SGBRG12, MEDIA_BUS_FMT_SGBRG12_1X12, 12, "GBRG" },
	{ V4L2_PIX_FMT_SGRBG12, MEDIA_BUS_FMT_SGRBG12_1X12, 12, "GRBG" },
	{ V4L2_PIX_FMT_SRGGB12, MEDIA_BUS_FMT_SRGGB12_1X12, 12, "RGGB" },
	{ V4L2_PIX_FMT_Y10P, MEDIA_BUS_FMT_Y10_1X10, 10, "YYYY", true },
	{ V4L2_PIX_FMT_SBGGR10P, MEDIA_BUS_FMT_SBGGR10_1X10, 10, "BGGR", true },
	{ V4L2_PIX_FMT_SGBRG10P, MEDIA_BUS_FMT_SGBRG10_1X10, 10, "GBRG", true },
	{ V4L2_PIX_FMT_SGRBG10P, MEDIA_BUS_FMT_SGRBG10_1X10, 10, "GRBG", true },
	{ V4L2_PIX_FMT_SRGGB10P, MEDIA_BUS_FMT_SRGGB10_1X10, 10, "RGGB", true },
	{ V4L2_PIX_FMT_Y12P, MEDIA_BUS_FMT_Y12_1X12, 12, "YYYY", true },
	{ V4L2_PIX_FMT_SBGGR12P, MEDIA_BUS_FMT_SBGGR12_1X12, 12, "BGGR", true },
	{ V4L2_PIX_FMT_SGBRG12P, MEDIA_BUS_FMT_SGBRG12_1X12, 12, "GBRG", true },
	{ V4L2_PIX_FMT_SGRBG12P, MEDIA_BUS_FMT_SGRBG12_1X12, 12, "GRBG", true },
	{ V4L2_PIX_FMT_SRGGB12P, MEDIA_BUS_FMT_SRGGB12_1X12, 12, "RGGB", true },
};

/* Packed formats come last, and Y is the first of each width. */
const struct emu_format *emu_format_at(unsigned int index)
{
	return index < ARRAY_SIZE(emu_formats) ? &emu_formats[index] : NULL;
}

/* Eight bits have nothing to pack. */
const struct emu_format *emu_format_like(const char *filter, unsigned int bits,
					 bool packed)
{
	const struct emu_format *format = emu_formats;

	while (format->bits != bits || strcmp(format->filter, filter) ||
	       format->packed != (packed && bits > BITS_PER_BYTE))
		format++;

	return format;
}

/* A triangle wave from 0 to half its period. */
static int emu_wave(int x, int period)
{
	return abs(x % period - period / 2);
}

static struct emu_colour emu_landscape(int x, int y)
{
	int far = 150 + emu_wave(x + 470, 620) * 2 / 3 + emu_wave(x, 110) / 2 +
		  emu_wave(x, 34) / 3;
	int near = 335 + emu_wave(x + 330, 900) / 5 + emu_wave(x, 22);
	int sun = (x - 810) * (x - 810) + (y - 130) * (y - 130);
	int glow = 90 * 4096 / (sun / 4 + 4096);

	if (y >= near)
		return (struct emu_colour){ 14, 30 + (y - near) / 3, 18 };

	if (y >= far && y < 225 + emu_wave(x, 46))
		return (struct emu_colour){ 225, 228, 240 };

	if (y >= far)
		return (struct emu_colour){ 100 - y / 8, 98 - y / 8, 125 - y / 8 };

	if (sun < 52 * 52)
		return (struct emu_colour){ 250, 250, 235 };

	return (struct emu_colour){ 55 + y / 4 + glow, 100 + y / 6 + glow,
				    190 + glow / 3 };
}

static struct emu_colour emu_scene_colour(int x, int y)
{
	struct emu_colour c;

	if (y < EMU_SHORE)
		return emu_landscape(x, y);

	if (y >= EMU_GREY_SCALE) {
		int grey = 25 * (x * 11 / EMU_SCENE_WIDTH);

		return (struct emu_colour){ grey, grey, grey };
	}

	y -= EMU_SHORE;
	c = emu_landscape(x + emu_wave(y, 12) * (y + 40) / 90,
			  EMU_SHORE - y * 7 / 4);

	return (struct emu_colour){ c.r / 2, c.g * 5 / 8, c.b * 3 / 4 };
}

static u8 emu_scene_filter(struct emu_colour c, char filter)
{
	switch (filter) {
	case 'R':
		return c.r;
	case 'G':
		return c.g;
	case 'B':
		return c.b;
	default:
		return (2 * c.r + 5 * c.g + c.b) / 8;
	}
}

/* Allocate and fill in @canvas->scene, which the caller frees with kvfree(). */
int emu_scene_paint(struct emu_canvas *canvas, struct emu_size ccd,
		    enum emu_scene scene)
{
	unsigned int strip = min(EMU_STRIP_COLUMNS, ccd.width / 4);
	unsigned int width = ccd.width - 2 * strip;
	size_t size = ALIGN(ccd.width * ccd.height, sizeof(u16));
	unsigned int x, y;
	u8 *out;

	out = kvmalloc(size + ccd.width * sizeof(u16), GFP_KERNEL);
	if (!out)
		return -ENOMEM;

	canvas->ccd = ccd;
	canvas->scene = out;
	canvas->line = (u16 *)(out + size);

	for (y = 0; y < ccd.height; y++) {
		const char *filter = &canvas->format->filter[y % 2 * 2];
		int row = y * EMU_SCENE_HEIGHT / ccd.height;

		memset(out, 0, strip);
		memset(out + strip, EMU_PATCH_LEVEL, strip);
		out += 2 * strip;

		if (scene == EMU_FLAT) {
			memset(out, EMU_PATCH_LEVEL, width);
			out += width;
			continue;
		}

		for (x = 0; x < width; x++) {
			struct emu_colour c;

			c = emu_scene_colour(x * EMU_SCENE_WIDTH / width, row);
			*out++ = emu_scene_filter(c, filter[x % 2]);
		}

		cond_resched();
	}

	return 0;
}
