// SPDX-License-Identifier: GPL-2.0-only
/*
 * The capture node.
 */

#include <linux/property.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-vmalloc.h>

#include "emu.h"
#include "emu-receiver.h"

/* As few as a Raspberry Pi's receivers keep for a reader that is late. */
#define EMU_FRAME_SYNC_EVENTS	2

static int emu_capture_queue_setup(struct vb2_queue *queue,
				   unsigned int *num_buffers,
				   unsigned int *num_planes,
				   unsigned int sizes[],
				   struct device *alloc_devs[])
{
	struct emu_board *board = vb2_get_drv_priv(queue);
	unsigned int size = emu_canvas_size(&board->buffers.canvas);

	if (*num_planes)
		return *num_planes != 1 || sizes[0] < size ? -EINVAL : 0;

	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
	if (!READ_ONCE(board->buffers.stamp_at_end))
		queue->timestamp_flags |= V4L2_BUF_FLAG_TSTAMP_SRC_SOE;

	*num_planes = 1;
	sizes[0] = size;

	return 0;
}

static int emu_capture_buf_prepare(struct vb2_buffer *vb)
{
	struct emu_board *board = vb2_get_drv_priv(vb->vb2_queue);
	unsigned int size = emu_canvas_size(&board->buffers.canvas);

	if (vb2_plane_size(vb, 0) < size || !vb2_plane_vaddr(vb, 0))
		return -EINVAL;

	vb2_set_plane_payload(vb, 0, size);

	return 0;
}

static void emu_capture_buf_queue(struct vb2_buffer *vb)
{
	struct emu_board *board = vb2_get_drv_priv(vb->vb2_queue);

	emu_buffers_add(&board->buffers, vb);
}

static int emu_capture_start_streaming(struct vb2_queue *queue,
				       unsigned int count)
{
	struct emu_board *board = vb2_get_drv_priv(queue);
	struct emu_canvas *canvas = &board->buffers.canvas;
	int ret;

	ret = emu_scene_paint(canvas, emu_ccd_size(&board->picture, canvas),
			      READ_ONCE(board->picture.scene));
	if (!ret)
		ret = emu_receiver_start(board);
	if (ret)
		emu_buffers_return(&board->buffers, VB2_BUF_STATE_QUEUED);

	return ret;
}

static void emu_capture_stop_streaming(struct vb2_queue *queue)
{
	struct emu_board *board = vb2_get_drv_priv(queue);

	emu_receiver_stop(board);
	emu_buffers_return(&board->buffers, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops emu_capture_vb2_ops = {
	.queue_setup = emu_capture_queue_setup,
	.buf_prepare = emu_capture_buf_prepare,
	.buf_queue = emu_capture_buf_queue,
	.start_streaming = emu_capture_start_streaming,
	.stop_streaming = emu_capture_stop_streaming,
#ifdef EMU_HAS_WAIT_PREPARE
	.wait_prepare = vb2_ops_wait_prepare,
	.wait_finish = vb2_ops_wait_finish,
#endif
};

static bool emu_capture_offers(struct emu_board *board,
			       const struct emu_format *format)
{
	if (board->capture.packed_only && !format->packed && format->bits != 8)
		return false;

	return format->bits <= board->chip.map->adc_bits;
}

static const struct emu_format *emu_capture_format_at(struct emu_board *board,
						      unsigned int index)
{
	const struct emu_format *format;
	unsigned int i;

	for (i = 0; (format = emu_format_at(i)); i++)
		if (emu_capture_offers(board, format) && !index--)
			break;

	return format;
}

static const struct emu_format *emu_capture_default_format(struct emu_board *board)
{
	return emu_format_like("YYYY", board->bus_width, board->capture.packed_only);
}

static const struct emu_format *emu_capture_find_format(struct emu_board *board,
							u32 fourcc)
{
	const struct emu_format *format;
	unsigned int i;

	for (i = 0; (format = emu_capture_format_at(board, i)); i++)
		if (format->fourcc == fourcc)
			break;

	return format;
}

static int emu_capture_querycap(struct file *file, void *priv,
				struct v4l2_capability *cap)
{
	strscpy(cap->driver, EMU_NAME, sizeof(cap->driver));
	strscpy(cap->card, EMU_NAME, sizeof(cap->card));

	return 0;
}

static int emu_capture_enum_fmt(struct file *file, void *priv,
				struct v4l2_fmtdesc *desc)
{
	struct emu_board *board = video_drvdata(file);
	const struct emu_format *format;
	unsigned int i, index = 0;

	for (i = 0; (format = emu_capture_format_at(board, i)); i++) {
		if (desc->mbus_code && desc->mbus_code != format->code)
			continue;

		if (index++ == desc->index) {
			desc->pixelformat = format->fourcc;
			/* Before Linux 6.10 the core has no name for it, and warns. */
			if (format->fourcc == V4L2_PIX_FMT_Y12P)
				strscpy(desc->description, "12-bit Greyscale (MIPI Packed)",
					sizeof(desc->description));
			return 0;
		}
	}

	return -EINVAL;
}

static int emu_capture_enum_framesizes(struct file *file, void *priv,
				       struct v4l2_frmsizeenum *size)
{
	if (size->index ||
	    !emu_capture_find_format(video_drvdata(file), size->pixel_format))
		return -EINVAL;

	size->type = V4L2_FRMSIZE_TYPE_CONTINUOUS;
	size->stepwise = (struct v4l2_frmsize_stepwise){
		1, EMU_MAX_SIZE, 1, 1, EMU_MAX_SIZE, 1,
	};

	return 0;
}

static void emu_capture_describe(const struct emu_canvas *canvas,
				 struct v4l2_format *f)
{
	if (V4L2_TYPE_IS_MULTIPLANAR(f->type)) {
		f->fmt.pix_mp = (struct v4l2_pix_format_mplane){
			.width = canvas->width,
			.height = canvas->height,
			.pixelformat = canvas->format->fourcc,
			.field = V4L2_FIELD_NONE,
			.plane_fmt[0].bytesperline = emu_canvas_stride(canvas),
			.plane_fmt[0].sizeimage = emu_canvas_size(canvas),
			.num_planes = 1,
			.colorspace = V4L2_COLORSPACE_RAW,
		};
		return;
	}

	f->fmt.pix = (struct v4l2_pix_format){
		.width = canvas->width,
		.height = canvas->height,
		.pixelformat = canvas->format->fourcc,
		.field = V4L2_FIELD_NONE,
		.bytesperline = emu_canvas_stride(canvas),
		.sizeimage = emu_canvas_size(canvas),
		.colorspace = V4L2_COLORSPACE_RAW,
	};
}

static struct emu_canvas emu_capture_adjust(struct emu_board *board,
					    struct v4l2_format *f)
{
	/* The multi-planar format begins with the same three fields. */
	const struct v4l2_pix_format *pix = &f->fmt.pix;
	struct emu_canvas canvas = {
		.format = emu_capture_find_format(board, pix->pixelformat) ?:
			  emu_capture_default_format(board),
		.width = clamp(pix->width, 1U, EMU_MAX_SIZE),
		.height = clamp(pix->height, 1U, EMU_MAX_SIZE),
	};

	emu_capture_describe(&canvas, f);

	return canvas;
}

static int emu_capture_g_fmt(struct file *file, void *priv,
			     struct v4l2_format *f)
{
	struct emu_board *board = video_drvdata(file);

	if (f->type != board->capture.queue.type)
		return -EINVAL;

	emu_capture_describe(&board->buffers.canvas, f);

	return 0;
}

static int emu_capture_try_fmt(struct file *file, void *priv,
			       struct v4l2_format *f)
{
	struct emu_board *board = video_drvdata(file);

	if (f->type != board->capture.queue.type)
		return -EINVAL;

	emu_capture_adjust(board, f);

	return 0;
}

static int emu_capture_s_fmt(struct file *file, void *priv,
			     struct v4l2_format *f)
{
	struct emu_board *board = video_drvdata(file);
	unsigned long flags;

	if (f->type != board->capture.queue.type)
		return -EINVAL;

	if (vb2_is_busy(&board->capture.queue))
		return -EBUSY;

	spin_lock_irqsave(board->lock, flags);
	board->buffers.canvas = emu_capture_adjust(board, f);
	spin_unlock_irqrestore(board->lock, flags);

	return 0;
}

/* The core answers the input ioctls by itself for a node in a media graph. */
static int emu_capture_enum_input(struct file *file, void *priv,
				  struct v4l2_input *input)
{
	if (input->index)
		return -EINVAL;

	input->type = V4L2_INPUT_TYPE_CAMERA;
	strscpy(input->name, "Data lines", sizeof(input->name));

	return 0;
}

static int emu_capture_g_input(struct file *file, void *priv,
			       unsigned int *index)
{
	*index = 0;

	return 0;
}

static int emu_capture_s_input(struct file *file, void *priv,
			       unsigned int index)
{
	return index ? -EINVAL : 0;
}

static int emu_capture_subscribe_event(struct v4l2_fh *fh,
				       const struct v4l2_event_subscription *sub)
{
	struct emu_board *board = video_get_drvdata(fh->vdev);

	if (sub->type == V4L2_EVENT_FRAME_SYNC && READ_ONCE(board->capture.frame_sync))
		return v4l2_event_subscribe(fh, sub, EMU_FRAME_SYNC_EVENTS, NULL);

	return v4l2_ctrl_subscribe_event(fh, sub);
}

static const struct v4l2_ioctl_ops emu_capture_ioctl_ops = {
	.vidioc_querycap = emu_capture_querycap,
	.vidioc_enum_fmt_vid_cap = emu_capture_enum_fmt,
	.vidioc_enum_framesizes = emu_capture_enum_framesizes,
	.vidioc_g_fmt_vid_cap = emu_capture_g_fmt,
	.vidioc_try_fmt_vid_cap = emu_capture_try_fmt,
	.vidioc_s_fmt_vid_cap = emu_capture_s_fmt,
	.vidioc_g_fmt_vid_cap_mplane = emu_capture_g_fmt,
	.vidioc_try_fmt_vid_cap_mplane = emu_capture_try_fmt,
	.vidioc_s_fmt_vid_cap_mplane = emu_capture_s_fmt,
	.vidioc_enum_input = emu_capture_enum_input,
	.vidioc_g_input = emu_capture_g_input,
	.vidioc_s_input = emu_capture_s_input,
	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
	.vidioc_log_status = v4l2_ctrl_log_status,
	.vidioc_subscribe_event = emu_capture_subscribe_event,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,
};

static const struct v4l2_file_operations emu_capture_fops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = vb2_fop_release,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

static void emu_capture_unregister(void *data)
{
	struct emu_capture *capture = data;

	vb2_video_unregister_device(&capture->vdev);
	v4l2_device_unregister(&capture->v4l2_dev);
}

int emu_capture_init(struct emu_board *board)
{
	struct emu_capture *capture = &board->capture;
	struct video_device *vdev = &capture->vdev;
	struct vb2_queue *queue = &capture->queue;
	bool planes;
	int ret;

	mutex_init(&capture->lock);

	planes = device_property_read_bool(board->dev, "multi-planar");
	capture->packed_only = device_property_read_bool(board->dev, "packed-only");
	capture->frame_sync = true;
	board->buffers.canvas.format = emu_capture_default_format(board);

	queue->type = planes ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE :
			       V4L2_BUF_TYPE_VIDEO_CAPTURE;
	queue->io_modes = VB2_MMAP | VB2_DMABUF;
	queue->drv_priv = board;
	queue->buf_struct_size = sizeof(struct emu_buffer);
	queue->ops = &emu_capture_vb2_ops;
	queue->mem_ops = &vb2_vmalloc_memops;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
				 V4L2_BUF_FLAG_TSTAMP_SRC_SOE;
	queue->lock = &capture->lock;
	queue->dev = board->dev;
	ret = vb2_queue_init(queue);
	if (ret)
		return ret;

	ret = v4l2_device_register(board->dev, &capture->v4l2_dev);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(board->dev, emu_capture_unregister,
				       capture);
	if (ret)
		return ret;

	snprintf(vdev->name, sizeof(vdev->name), "capture %s",
		 dev_name(board->dev));
	vdev->v4l2_dev = &capture->v4l2_dev;
	vdev->fops = &emu_capture_fops;
	vdev->ioctl_ops = &emu_capture_ioctl_ops;
	vdev->release = video_device_release_empty;
	vdev->lock = &capture->lock;
	vdev->queue = queue;
	vdev->device_caps = planes ? V4L2_CAP_VIDEO_CAPTURE_MPLANE : V4L2_CAP_VIDEO_CAPTURE;
	vdev->device_caps |= V4L2_CAP_STREAMING;
	if (board->receiver.fitted && !board->receiver.video_only)
		vdev->device_caps |= V4L2_CAP_IO_MC;
	video_set_drvdata(vdev, board);

	return video_register_device(vdev, VFL_TYPE_VIDEO, -1);
}
