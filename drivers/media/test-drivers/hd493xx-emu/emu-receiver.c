// SPDX-License-Identifier: GPL-2.0-only
/*
 * The receiver: the media device, and the subdev that feeds the capture node.
 * A standalone board has neither, and its stream starts nothing.
 */

#include <linux/pm.h>
#include <linux/property.h>
#include <media/v4l2-fh.h>

#include "emu.h"
#include "emu-receiver.h"
#include "emu-timing.h"

static int emu_receiver_start_source(struct emu_board *board)
{
	struct emu_receiver *receiver = &board->receiver;
	struct emu_buffers *buffers = &board->buffers;
	bool arm_first = READ_ONCE(receiver->arm_first);
	unsigned long flags;
	int ret = 0;

	scoped_guard(spinlock_irqsave, board->lock) {
		if (arm_first)
			emu_timing_count_anew(board);

		buffers->starting = true;
		buffers->running = arm_first;
	}

	if (receiver->fitted) {
		ret = v4l2_subdev_enable_streams(receiver->source,
						 receiver->source_pad, BIT(0));
		receiver->source_started = !ret;
	}

	spin_lock_irqsave(board->lock, flags);
	if (!ret && !arm_first)
		emu_timing_count_anew(board);

	buffers->starting = false;
	buffers->running = !ret;
	if (!ret)
		emu_timing_kick(board->timing);
	spin_unlock_irqrestore(board->lock, flags);

	return ret;
}

static void emu_receiver_stop_source(struct emu_board *board)
{
	struct emu_receiver *receiver = &board->receiver;
	int ret;

	emu_buffers_stop(&board->buffers);

	if (!receiver->source_started)
		return;

	receiver->source_started = false;
	ret = v4l2_subdev_disable_streams(receiver->source,
					  receiver->source_pad, BIT(0));
	if (ret)
		dev_dbg(board->dev, "stream off failed: %d\n", ret);
}

void emu_receiver_stop(struct emu_board *board)
{
	emu_receiver_stop_source(board);

	if (board->receiver.pipe_started)
		video_device_pipeline_stop(&board->capture.vdev);

	board->receiver.pipe_started = false;
}

/* With no subdev nodes, only this driver can set it. Link validation checks it. */
static void emu_receiver_set_format(struct emu_board *board)
{
	const struct emu_canvas *canvas = &board->buffers.canvas;
	struct v4l2_subdev_format fmt = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.pad = board->receiver.source_pad,
		.format.code = canvas->format->code,
		.format.width = canvas->width,
		.format.height = canvas->height,
	};

	v4l2_subdev_call_state_active(board->receiver.source, pad, set_fmt, &fmt);
}

int emu_receiver_start(struct emu_board *board)
{
	struct emu_receiver *receiver = &board->receiver;
	int ret;

	if (receiver->fitted) {
		if (!receiver->source)
			return -ENOLINK;

		if (receiver->video_only)
			emu_receiver_set_format(board);

		ret = video_device_pipeline_start(&board->capture.vdev,
						  &receiver->pipe);
		if (ret)
			return ret;

		receiver->pipe_started = true;
	}

	ret = emu_receiver_start_source(board);
	if (ret)
		emu_receiver_stop(board);

	return ret;
}

static int emu_receiver_pause(struct device *dev, enum emu_pause when)
{
	struct emu_board *board = dev_get_drvdata(dev);

	guard(mutex)(&board->capture.lock);

	if (board->receiver.pipe_started && board->receiver.pause == when)
		emu_receiver_stop_source(board);

	return 0;
}

static void emu_receiver_go_on(struct device *dev, enum emu_pause when)
{
	struct emu_board *board = dev_get_drvdata(dev);

	guard(mutex)(&board->capture.lock);

	if (board->receiver.pipe_started && !board->receiver.source_started &&
	    board->receiver.pause == when && emu_receiver_start_source(board)) {
		emu_receiver_stop(board);
		vb2_queue_error(&board->capture.queue);
	}
}

/*
 * The chip is the board's descendant, so it suspends first and resumes last.
 * Only prepare and complete run while it is awake.
 */
static int emu_receiver_prepare(struct device *dev)
{
	return emu_receiver_pause(dev, EMU_PAUSE_OUTSIDE);
}

static int emu_receiver_suspend(struct device *dev)
{
	return emu_receiver_pause(dev, EMU_PAUSE_INSIDE);
}

static int emu_receiver_resume(struct device *dev)
{
	emu_receiver_go_on(dev, EMU_PAUSE_INSIDE);

	return 0;
}

static void emu_receiver_complete(struct device *dev)
{
	emu_receiver_go_on(dev, EMU_PAUSE_OUTSIDE);
}

const struct dev_pm_ops emu_receiver_pm_ops = {
	.prepare = emu_receiver_prepare,
	.suspend = emu_receiver_suspend,
	.resume = emu_receiver_resume,
	.complete = emu_receiver_complete,
};

static int emu_receiver_link_validate(struct media_link *link)
{
	struct emu_board *board = container_of(link->sink, struct emu_board,
					       capture.pad);
	const struct emu_canvas *canvas = &board->buffers.canvas;
	struct v4l2_subdev *source = board->receiver.source;
	struct v4l2_subdev_format fmt = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.pad = link->source->index,
	};
	int ret;

	ret = v4l2_subdev_call_state_active(source, pad, get_fmt, &fmt);
	if (ret)
		return ret;

	if (fmt.format.code != canvas->format->code ||
	    fmt.format.width != canvas->width ||
	    fmt.format.height != canvas->height)
		return -EPIPE;

	return 0;
}

static const struct media_entity_operations emu_receiver_entity_ops = {
	.link_validate = emu_receiver_link_validate,
};

static struct emu_board *emu_notifier_board(struct v4l2_async_notifier *notifier)
{
	return container_of(notifier, struct emu_board, receiver.notifier);
}

static struct fwnode_handle *emu_receiver_endpoint(struct emu_board *board)
{
	struct fwnode_handle *node, *endpoint;

	node = device_get_named_child_node(board->dev, "capture");
	endpoint = fwnode_graph_get_next_endpoint(node, NULL);
	fwnode_handle_put(node);

	return endpoint;
}

static int emu_receiver_bound(struct v4l2_async_notifier *notifier,
			      struct v4l2_subdev *sd,
			      struct v4l2_async_connection *asc)
{
	struct emu_board *board = emu_notifier_board(notifier);
	int pad, ret;

	pad = media_entity_get_fwnode_pad(&sd->entity, asc->match.fwnode,
					  MEDIA_PAD_FL_SOURCE);
	if (pad < 0)
		return pad;

	ret = media_create_pad_link(&sd->entity, pad,
				    &board->capture.vdev.entity, 0,
				    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
	if (ret)
		return ret;

	guard(mutex)(&board->capture.lock);

	board->receiver.source = sd;
	board->receiver.source_pad = pad;

	return 0;
}

/* Open files follow, so that none keeps the controls of a subdev that has gone. */
static void emu_receiver_offer_controls(struct video_device *vdev,
					struct v4l2_ctrl_handler *handler)
{
	struct v4l2_fh *fh;

	spin_lock_irq(&vdev->fh_lock);
	vdev->ctrl_handler = handler;
	list_for_each_entry(fh, &vdev->fh_list, list)
		fh->ctrl_handler = handler;
	spin_unlock_irq(&vdev->fh_lock);
}

/* Like most receivers, leave a source that goes away to stop by itself. */
static void emu_receiver_unbind(struct v4l2_async_notifier *notifier,
				struct v4l2_subdev *sd,
				struct v4l2_async_connection *asc)
{
	struct emu_board *board = emu_notifier_board(notifier);

	guard(mutex)(&board->capture.lock);

	if (board->receiver.pipe_started)
		vb2_queue_error(&board->capture.queue);

	board->receiver.source_started = false;
	emu_receiver_stop(board);
	board->receiver.source = NULL;
	emu_receiver_offer_controls(&board->capture.vdev, NULL);
}

static int emu_receiver_all_bound(struct v4l2_async_notifier *notifier)
{
	struct emu_board *board = emu_notifier_board(notifier);

	if (!board->receiver.video_only)
		return v4l2_device_register_subdev_nodes(notifier->v4l2_dev);

	guard(mutex)(&board->capture.lock);

	emu_receiver_offer_controls(&board->capture.vdev,
				    board->receiver.source->ctrl_handler);

	return 0;
}

static const struct v4l2_async_notifier_operations emu_notifier_ops = {
	.bound = emu_receiver_bound,
	.unbind = emu_receiver_unbind,
	.complete = emu_receiver_all_bound,
};

static void emu_receiver_cleanup(void *mdev)
{
	media_device_cleanup(mdev);
}

/* Make the media device, before the capture node that will belong to it. */
int emu_receiver_init(struct emu_board *board)
{
	struct media_device *mdev = &board->receiver.mdev;
	struct emu_capture *capture = &board->capture;
	int ret;

	if (!board->receiver.fitted)
		return 0;

	capture->pad.flags = MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT;
	capture->vdev.entity.ops = &emu_receiver_entity_ops;
	ret = media_entity_pads_init(&capture->vdev.entity, 1, &capture->pad);
	if (ret)
		return ret;

	mdev->dev = board->dev;
	strscpy(mdev->model, EMU_NAME, sizeof(mdev->model));
	media_device_init(mdev);
	capture->v4l2_dev.mdev = mdev;

	return devm_add_action_or_reset(board->dev, emu_receiver_cleanup, mdev);
}

static void emu_receiver_unregister(void *data)
{
	struct emu_receiver *receiver = data;

	v4l2_async_nf_unregister(&receiver->notifier);
	v4l2_async_nf_cleanup(&receiver->notifier);
	media_device_unregister(&receiver->mdev);
}

int emu_receiver_register(struct emu_board *board)
{
	struct emu_receiver *receiver = &board->receiver;
	struct v4l2_async_connection *asc;
	struct fwnode_handle *endpoint;
	int ret;

	if (!receiver->fitted)
		return 0;

	v4l2_async_nf_init(&receiver->notifier, &board->capture.v4l2_dev);
	receiver->notifier.ops = &emu_notifier_ops;

	ret = devm_add_action_or_reset(board->dev, emu_receiver_unregister,
				       receiver);
	if (ret)
		return ret;

	endpoint = emu_receiver_endpoint(board);
	asc = v4l2_async_nf_add_fwnode_remote(&receiver->notifier, endpoint,
					      struct v4l2_async_connection);
	fwnode_handle_put(endpoint);
	if (IS_ERR(asc))
		return dev_err_probe(board->dev, PTR_ERR(asc),
				     "capture has no remote endpoint\n");

	if (!receiver->video_only) {
		ret = media_device_register(&receiver->mdev);
		if (ret)
			return ret;
	}

	return v4l2_async_nf_register(&receiver->notifier);
}
