// SPDX-License-Identifier: GPL-2.0-only
/*
 * The raw formats of V4L2, and those of a capture node
 */

#include <fcntl.h>
#include <sys/ioctl.h>

#include "live/video.h"

/* Linux 6.10 named it. */
#define PIX_FMT_Y12P	v4l2_fourcc('Y', '1', '2', 'P')

#define FOURCCS(mono, bits) { \
	[BAYER_NONE] = (mono), \
	[BAYER_BGGR] = V4L2_PIX_FMT_SBGGR##bits, [BAYER_GBRG] = V4L2_PIX_FMT_SGBRG##bits, \
	[BAYER_GRBG] = V4L2_PIX_FMT_SGRBG##bits, [BAYER_RGGB] = V4L2_PIX_FMT_SRGGB##bits }

#define CODES(bus) { \
	[BAYER_NONE] = MEDIA_BUS_FMT_Y##bus, \
	[BAYER_BGGR] = MEDIA_BUS_FMT_SBGGR##bus, [BAYER_GBRG] = MEDIA_BUS_FMT_SGBRG##bus, \
	[BAYER_GRBG] = MEDIA_BUS_FMT_SGRBG##bus, [BAYER_RGGB] = MEDIA_BUS_FMT_SRGGB##bus }

struct family {
	enum layout layout;
	unsigned int bits;
	u32 ids[NUM_BAYER];
};

static const struct family fourccs[] = {
	{ LAYOUT_8_BIT, 8, FOURCCS(V4L2_PIX_FMT_GREY, 8) },
	{ LAYOUT_PLAIN, 10, FOURCCS(V4L2_PIX_FMT_Y10, 10) },
	{ LAYOUT_PLAIN, 12, FOURCCS(V4L2_PIX_FMT_Y12, 12) },
	{ LAYOUT_PLAIN, 16, FOURCCS(V4L2_PIX_FMT_Y16, 16) },
	{ LAYOUT_PACKED, 10, FOURCCS(V4L2_PIX_FMT_Y10P, 10P) },
	{ LAYOUT_PACKED, 12, FOURCCS(PIX_FMT_Y12P, 12P) },
	{ }
};

static const struct family codes[] = {
	{ LAYOUT_DEFAULT, 8, CODES(8_1X8) },
	{ LAYOUT_DEFAULT, 10, CODES(10_1X10) },
	{ LAYOUT_DEFAULT, 12, CODES(12_1X12) },
	{ }
};

static bool describe(const struct family *family, u32 id, struct pixel_format *format)
{
	for (; family->bits; family++) {
		for (enum bayer order = 0; order < NUM_BAYER; order++) {
			if (family->ids[order] != id)
				continue;

			*format = (struct pixel_format){ family->layout, family->bits, order };
			return true;
		}
	}

	return false;
}

bool fourcc_describe(u32 fourcc, struct pixel_format *format)
{
	return describe(fourccs, fourcc, format);
}

bool bus_code_describe(u32 code, struct pixel_format *format)
{
	return describe(codes, code, format);
}

u32 bus_code(unsigned int bits, enum bayer order)
{
	return codes[(bits - 8) / 2].ids[order];
}

const char *bus_format_name(const struct v4l2_mbus_framefmt *format, char text[BUS_TEXT_BYTES])
{
	struct pixel_format raw;
	int length;

	if (bus_code_describe(format->code, &raw))
		length = sprintf(text, "%s%s%u_1X%u", raw.order ? "S" : "Y",
				 raw.order ? bayer_name(raw.order) : "", raw.bits, raw.bits);
	else
		length = sprintf(text, "0x%04x", format->code);
	sprintf(text + length, "/%ux%u", format->width, format->height);

	return text;
}

/* Both kinds of format start with the size, the fourcc and the field. */
static int exchange(struct video *video, unsigned long request)
{
	bool planar = V4L2_TYPE_IS_MULTIPLANAR(video->type);
	struct v4l2_format format = { .type = video->type, .fmt.pix = video->pix };

	if (planar)
		format.fmt.pix_mp.num_planes = 1;
	if (ioctl(video->fd, request, &format))
		return -1;

	video->pix = format.fmt.pix;
	if (planar)
		video->pix.bytesperline = format.fmt.pix_mp.plane_fmt[0].bytesperline;

	return 0;
}

int video_open(struct video *video, const char *path, struct hd493xx_error *err)
{
	*video = (struct video){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	video->fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (video->fd < 0)
		return hd493xx_refuse(err, "%.96s: %s", path, strerror(errno));
	if (!exchange(video, VIDIOC_G_FMT))
		return 0;

	video->type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
	if (!exchange(video, VIDIOC_G_FMT))
		return 0;

	return hd493xx_refuse(err, "%.96s is not a V4L2 capture node", path);
}

int video_set(struct video *video, u32 width, u32 height, u32 fourcc)
{
	video->pix = (struct v4l2_pix_format){
		.width = width,
		.height = height,
		.pixelformat = fourcc,
		.field = V4L2_FIELD_NONE,
	};

	return exchange(video, VIDIOC_S_FMT);
}

/* Packed samples are as they came over CSI-2, so a receiver cannot have misplaced them. */
u32 video_choose(const struct video *video, unsigned int bits, enum bayer order,
		 enum layout layout)
{
	u32 packed = 0, unpacked = 0;

	for (u32 index = 0; ; index++) {
		struct v4l2_fmtdesc item = {
			.index = index,
			.type = video->type,
			.mbus_code = bus_code(bits, order),
		};
		struct pixel_format raw;

		if (ioctl(video->fd, VIDIOC_ENUM_FMT, &item))
			break;

		if (!fourcc_describe(item.pixelformat, &raw) || raw.bits != bits ||
		    raw.order != order)
			continue;

		if (raw.layout == LAYOUT_PACKED)
			packed = item.pixelformat;
		else
			unpacked = item.pixelformat;
	}

	if (layout == LAYOUT_DEFAULT)
		return packed ?: unpacked;

	return layout == LAYOUT_PACKED ? packed : unpacked;
}
