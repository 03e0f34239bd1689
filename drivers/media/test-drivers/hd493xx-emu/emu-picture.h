/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Pixels: the scene (emu-scene.c), and what the chip makes of it (emu-render.c).
 */
#ifndef HD493XX_EMU_PICTURE_H
#define HD493XX_EMU_PICTURE_H

#include <linux/align.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "emu-chip.h"

#define EMU_MAX_SIZE		4096U
#define EMU_DEFAULT_WIDTH	640
#define EMU_DEFAULT_HEIGHT	480

/* The flat patch's value in a scene, whose samples go up to 250. */
#define EMU_PATCH_LEVEL		100

/* Packed lines are padded as a Raspberry Pi's receivers pad them. */
#define EMU_PACKED_ALIGN	32

enum emu_scene { EMU_LANDSCAPE, EMU_FLAT };

/**
 * struct emu_format - A pixel format
 * @fourcc: In memory
 * @code: On the bus
 * @bits: Data lines
 * @filter: The colours of a 2 x 2 tile by rows: R, G, B, or Y for none
 * @packed: MIPI RAW10 or RAW12
 */
struct emu_format {
	u32 fourcc;
	u32 code;
	unsigned int bits;
	const char *filter;
	bool packed;
};

/* A size and format to render in, with the scene as the CCD sees it. */
struct emu_canvas {
	const struct emu_format *format;
	unsigned int width;
	unsigned int height;
	/* The size of @scene, which may not be that of the buffer. */
	struct emu_size ccd;
	u8 *scene;
	/* Room to work on one line, in the scene's allocation. */
	u16 *line;
};

/* The light, the noise and the state of the data lines. */
struct emu_picture {
	u32 brightness_uv;
	u32 noise_uv;
	u32 electron_nv;
	u32 full_well;
	u32 seed;
	/* A side of 0 is as long as the capture node's format has it. */
	struct emu_size ccd;
	enum emu_scene scene;
	enum emu_settling settling;
	u16 lines_low;
	u16 lines_high;
	u16 lines_shorted;
	u16 lines_swapped;
};

/* The samples whose low bits share a byte. */
static inline unsigned int emu_packed_group(const struct emu_format *format)
{
	return BITS_PER_BYTE / (format->bits - BITS_PER_BYTE);
}

static inline unsigned int emu_line_bytes(const struct emu_format *format,
					  unsigned int width)
{
	if (format->packed)
		return DIV_ROUND_UP(width, emu_packed_group(format)) *
		       (emu_packed_group(format) + 1);

	return width * DIV_ROUND_UP(format->bits, BITS_PER_BYTE);
}

static inline unsigned int emu_canvas_stride(const struct emu_canvas *canvas)
{
	return ALIGN(emu_line_bytes(canvas->format, canvas->width),
		     canvas->format->packed ? EMU_PACKED_ALIGN : 1);
}

static inline unsigned int emu_canvas_size(const struct emu_canvas *canvas)
{
	return emu_canvas_stride(canvas) * canvas->height;
}

static inline struct emu_size emu_ccd_size(const struct emu_picture *picture,
					   const struct emu_canvas *canvas)
{
	u32 width = READ_ONCE(picture->ccd.width) ?: canvas->width;
	u32 height = READ_ONCE(picture->ccd.height) ?: canvas->height;

	return (struct emu_size){ min(width, EMU_MAX_SIZE), min(height, EMU_MAX_SIZE) };
}

const struct emu_format *emu_format_at(unsigned int index);
const struct emu_format *emu_format_like(const char *filter, unsigned int bits,
					 bool packed);
int emu_scene_paint(struct emu_canvas *canvas, struct emu_size ccd,
		    enum emu_scene scene);
unsigned int emu_render(const struct emu_picture *picture,
			const struct emu_frame *frame,
			const struct emu_canvas *canvas, void *pixels);

#endif
