// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames for a module that plays another receiver's hardware.
 */

#include <linux/slab.h>

#include "emu-sink.h"

/* Returns whether the frame that begins is wanted. */
bool emu_sink_begin(struct emu_sink *sink, bool exposed)
{
	sink->start_owed = sink->claimed && exposed;
	sink->taking = sink->client && !sink->claimed &&
		       sink->client->frame_start(sink->client);

	return sink->taking || sink->start_owed;
}

/* Keep a frame that has ended. Returns false if it is not wanted. */
bool emu_sink_claim(struct emu_sink *sink, const struct emu_frame *frame)
{
	sink->start_owed = false;

	if (!sink->taking)
		return false;

	sink->taking = false;
	sink->frame = *frame;
	/* Pairs with emu_sink_fill(), which does not take the lock. */
	smp_store_release(&sink->claimed, true);

	return true;
}

/* The client has had the frame that was claimed. */
void emu_sink_go_on(struct emu_sink *sink)
{
	sink->claimed = false;

	if (sink->start_owed)
		emu_sink_begin(sink, true);
}

void emu_sink_free(struct emu_sink *sink)
{
	kvfree(sink->canvas.scene);
	kvfree(sink->pixels);
	sink->canvas = (struct emu_canvas){};
	sink->pixels = NULL;
}

/* Painting the scene costs more than a frame, so it is done only on a change. */
static int emu_sink_prepare(struct emu_sink *sink, const struct emu_picture *picture,
			    const struct emu_format *format)
{
	struct emu_canvas *canvas = &sink->canvas;
	enum emu_scene scene = READ_ONCE(picture->scene);
	struct emu_size size = sink->frame.size;
	int ret;

	if (sink->pixels && canvas->format == format && sink->scene == scene &&
	    canvas->width == size.width && canvas->height == size.height)
		return 0;

	emu_sink_free(sink);
	*canvas = (struct emu_canvas){ format, size.width, size.height };
	sink->scene = scene;

	ret = emu_scene_paint(canvas, size, scene);
	if (ret)
		return ret;

	sink->pixels = kvzalloc(emu_canvas_size(canvas), GFP_KERNEL);

	return sink->pixels ? 0 : -ENOMEM;
}

/* Render the frame that was claimed, and hand it over. Returns false if none was. */
bool emu_sink_fill(struct emu_sink *sink, const struct emu_picture *picture,
		   const char *filter, unsigned int bits)
{
	struct hd493xx_emu_frame frame = {};
	const struct emu_format *format;

	/* Pairs with emu_sink_claim(). */
	if (!smp_load_acquire(&sink->claimed))
		return false;

	format = emu_format_like(filter, bits, sink->client->packed);

	/* With no memory, the frame ends with no lines. */
	if (!emu_sink_prepare(sink, picture, format)) {
		frame.lines = emu_render(picture, &sink->frame, &sink->canvas, sink->pixels);
		frame.pixels = sink->pixels;
		frame.stride = emu_canvas_stride(&sink->canvas);
		frame.line_bytes = emu_line_bytes(format, sink->canvas.width);
	}

	sink->client->frame_end(sink->client, &frame);

	return true;
}
