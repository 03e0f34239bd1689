// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controls of a chip that the driver runs
 */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "live/devicetree.h"
#include "live/chips.h"
#include "live/node.h"

/* The controls of one ioctl: the settings, the others and two buttons at most. */
struct batch {
	struct v4l2_ext_control controls[HD493XX_NUM_CONTROLS + NUM_EXTRAS + 2];
	unsigned int count;
};

static void batch_add(struct batch *batch, u32 id, s32 value)
{
	batch->controls[batch->count++] = (struct v4l2_ext_control){
		.id = id,
		.value = value,
	};
}

/* With no class named, the controls of all classes go in one call. */
static int batch_run(struct batch *batch, int fd, unsigned long request)
{
	struct v4l2_ext_controls controls = {
		.which = V4L2_CTRL_WHICH_CUR_VAL,
		.count = batch->count,
		.controls = batch->controls,
	};

	return ioctl(fd, request, &controls);
}

static bool exists(const struct node *node, u32 id)
{
	struct v4l2_query_ext_ctrl query = { .id = id };

	return !ioctl(node->fd, VIDIOC_QUERY_EXT_CTRL, &query);
}

/* Refuses a set of controls that has an EXTRA_BIT() which the chip lacks. */
int node_offers(const struct node *node, u64 controls, struct hd493xx_error *err)
{
	for (enum extra i = 0; i < NUM_EXTRAS; i++)
		if (controls & EXTRA_BIT(i) && !node_has(node, i))
			return hd493xx_refuse(err, "%s has no %s: %s", node->device,
					      extra_info[i].name, extra_info[i].lacking);

	return 0;
}

static int fit_chip(struct node *node, const char *of_node)
{
	const struct hd493xx_part *part = node->chip.part;
	struct hd493xx_board board = { };
	struct batch batch = { };
	struct hd493xx_error err;

	batch_add(&batch, V4L2_CID_PIXEL_RATE, 0);
	if (batch_run(&batch, node->fd, VIDIOC_G_EXT_CTRLS))
		return fail_errno("%s: cannot read pixel_rate", node->device);

	dt_board(of_node, &board);

	/* The first fit may refuse the clock, but has found its divider. */
	board.clock_hz = batch.controls[0].value64;
	hd493xx_chip_init(&node->chip, part, &board, &err);
	board.clock_hz *= node->chip.clock_divider;
	if (hd493xx_chip_init(&node->chip, part, &board, &err))
		return fail("%s: %s", node->device, err.text);

	return 0;
}

static int read_ranges(struct node *node)
{
	if (!exists(node, V4L2_CID_HD493XX_TIMESTAMPS))
		return fail("%s: the driver that is loaded is older than this tool; %s",
			    node->device, "upgrade it, and reboot");

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		struct v4l2_query_ext_ctrl query = { .id = hd493xx_setting_info[i].id };
		struct hd493xx_field *field = &node->chip.fields[i];

		if (!hd493xx_has(&node->chip, i))
			continue;

		if (ioctl(node->fd, VIDIOC_QUERY_EXT_CTRL, &query))
			return fail_errno("%s: cannot query %s", node->device,
					  setting_name(i));

		/* The tool's menus end where its own ranges do. */
		field->min = max(field->min, query.minimum);
		field->max = min(field->max, query.maximum);
		if (query.flags & V4L2_CTRL_FLAG_READ_ONLY)
			node->read_only |= BIT(i);
		if (query.flags & V4L2_CTRL_FLAG_GRABBED)
			node->grabbed |= BIT(i);
	}

	for (enum extra i = 0; i < NUM_EXTRAS; i++)
		if (exists(node, extra_info[i].id))
			node->extras |= EXTRA_BIT(i);

	return 0;
}

static int too_new(const struct node *node, const char *name, s32 value)
{
	return fail("%s: %s is %d, which needs a newer hd493xx-ctl", node->device, name, value);
}

/* Reads all the values anew. */
int node_read(struct node *node)
{
	struct batch batch = { };
	struct v4l2_ext_control *control = batch.controls;

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (hd493xx_has(&node->chip, i))
			batch_add(&batch, hd493xx_setting_info[i].id, 0);
	for (enum extra i = 0; i < NUM_EXTRAS; i++)
		if (node_has(node, i))
			batch_add(&batch, extra_info[i].id, 0);
	batch.controls[batch.count++] = (struct v4l2_ext_control){
		.id = V4L2_CID_HD493XX_TIMESTAMPS,
		.size = sizeof(node->times),
		.ptr = node->times,
	};

	if (batch_run(&batch, node->fd, VIDIOC_G_EXT_CTRLS))
		return fail_errno("%s: cannot read the controls", node->device);

	hd493xx_default_settings(&node->chip, &node->settings);
	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &node->chip.fields[i];

		if (!hd493xx_has(&node->chip, i))
			continue;

		if (control->value < field->min || control->value > field->max)
			return too_new(node, setting_name(i), control->value);
		node->settings.val[i] = control++->value;
	}

	for (enum extra i = 0; i < NUM_EXTRAS; i++) {
		node->extra[i] = node_has(node, i) ? control++->value : 0;
		if (extra_info[i].items && node->extra[i] >= NUM_MODES)
			return too_new(node, extra_info[i].name, node->extra[i]);
	}

	return 0;
}

/* Opens the chip that --device names, or with NULL the only one. */
int node_open(struct node *node, const char *wanted)
{
	struct path of_node;
	struct place place;

	if (chips_find(wanted, &place))
		return -1;

	*node = (struct node){ .path = place.node, .on_video = place.on_video,
			       .chip.part = place.part };
	snprintf(node->device, sizeof(node->device), "%s", place.device);
	if (!sysfs_resolve(SPI_DEVICES, node->device, &of_node) ||
	    !sysfs_resolve(of_node.text, "of_node", &of_node))
		return fail("%s has no devicetree node", node->device);

	node->fd = open(node->path.text, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (node->fd < 0)
		return fail_errno("%s", node->path.text);

	if (fit_chip(node, of_node.text) || read_ranges(node) || node_read(node)) {
		node_close(node);
		return -1;
	}

	return 0;
}

void node_close(struct node *node)
{
	close(node->fd);
}

/*
 * After a failed transfer the chip may hold part of an update. Any write has
 * the driver repair that, and it sends nothing to a chip that needs no repair.
 */
static int repair(const struct node *node)
{
	struct batch batch = { };

	batch_add(&batch, V4L2_CID_HD493XX_CLAMP_LEVEL,
		  node->settings.val[HD493XX_CLAMP_LEVEL]);

	return batch_run(&batch, node->fd, VIDIOC_S_EXT_CTRLS);
}

/* Refuses what the driver would. */
int node_check(const struct node *node, const struct hd493xx_settings *settings,
	       const struct request *request)
{
	if (request->reset && node->grabbed)
		return fail("%s: reset cannot be pressed while the receiver streams", node->device);

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		if (settings->val[i] == node->settings.val[i])
			continue;

		if (node->read_only & BIT(i))
			return fail("%s: %s is read-only at this pixel clock",
				    node->device, setting_name(i));
		if (node->grabbed & BIT(i))
			return fail("%s: %s cannot change while the receiver streams",
				    node->device, setting_name(i));
	}

	return 0;
}

/**
 * node_update() - Change controls in one update, and read them all back
 * @node: The node
 * @settings: The new settings
 * @request: The modes to set and the buttons to press
 *
 * Values that do not change are left out, so they may be grabbed or read-only.
 *
 * Return: 0 or -1.
 */
int node_update(struct node *node, const struct hd493xx_settings *settings,
		const struct request *request)
{
	struct batch batch = { };

	if (node_check(node, settings, request))
		return -1;

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (settings->val[i] != node->settings.val[i])
			batch_add(&batch, hd493xx_setting_info[i].id, settings->val[i]);
	if (request->mode != NO_MODE)
		batch_add(&batch, V4L2_CID_HD493XX_OPERATING_MODE, request->mode);
	if (request->idle != NO_MODE)
		batch_add(&batch, V4L2_CID_HD493XX_IDLE_MODE, request->idle);
	if (request->reset)
		batch_add(&batch, V4L2_CID_HD493XX_RESET, 0);
	if (request->calibrate)
		batch_add(&batch, V4L2_CID_HD493XX_CALIBRATE, 0);

	if (!(batch.count ? batch_run(&batch, node->fd, VIDIOC_S_EXT_CTRLS) : repair(node)))
		return node_read(node);

	fail_errno("%s: cannot set the controls", node->device);
	if (!node_read(node) && repair(node))
		fail("%s: the chip may differ from its controls until a write succeeds",
		     node->device);

	return -1;
}

int node_set(struct node *node, const struct hd493xx_settings *settings)
{
	static const struct request none = REQUEST_INIT;

	return node_update(node, settings, &none);
}
