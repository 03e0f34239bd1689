// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chips that one command line names, changed and printed together
 */

#include "live/group.h"
#include "util/interrupt.h"

static void add_member(void *data, char *wanted)
{
	struct group *group = data;

	for (unsigned int i = 0; i < group->count; i++)
		if (!strcmp(group->members[i].wanted, wanted))
			return;

	if (group->count == GROUP_MAX)
		usage_error("--device: the limit is %d chips", GROUP_MAX);

	group->members[group->count++].wanted = wanted;
}

const struct opt group_options[] = {
	{ "-d, --device CHIP", "such as spi0.0, or its node (default: the only chip); "
	  "repeat it for several chips", OPT_MANY, OPT_CALL(add_member) },
	{ }
};

const struct opt group_json_options[] = {
	{ OPT_ALSO(group_options) },
	{ "-j, --json", "print JSON, with each control's own value and range",
	  OPT_FLAG(struct group, json) },
	{ }
};

int group_open(struct group *group)
{
	group->count = max(group->count, 1);
	for (unsigned int i = 0; i < group->count; i++) {
		struct member *member = &group->members[i];

		if (node_open(&member->node, member->wanted))
			return -1;
		member->settings = member->node.settings;

		for (const struct member *other = group->members; other < member; other++)
			if (!strcmp(other->node.device, member->node.device))
				usage_error("%s and %s are the same chip", other->wanted,
					    member->wanted);
	}

	return 0;
}

/* Each chip is a separate update, so those before one that fails have to be undone. */
static int update_from(struct group *group, unsigned int first)
{
	struct member *member = &group->members[first];
	const struct request *request = &member->request;
	struct hd493xx_settings before = member->node.settings;
	struct request undo = {
		.mode = request->mode == NO_MODE ? NO_MODE : member->node.extra[EXTRA_MODE],
		.idle = request->idle == NO_MODE ? NO_MODE : member->node.extra[EXTRA_IDLE],
	};

	if (node_update(&member->node, &member->settings, request))
		return -1;

	member->shown = request_controls(request);
	if (first + 1 == group->count || !update_from(group, first + 1))
		return 0;

	if (node_update(&member->node, &before, &undo))
		return fail("%s has the new values, and could not be put back",
			    member->node.device);

	return fail("%s was put back as it was", member->node.device);
}

int group_update(struct group *group)
{
	int ret;

	for (unsigned int i = 0; i < group->count; i++)
		if (node_check(&group->members[i].node, &group->members[i].settings,
			       &group->members[i].request))
			return -1;

	/* Ctrl-C must not come between two chips. */
	if (group->count > 1 && interrupt_hold())
		return -1;
	ret = update_from(group, 0);
	if (group->count > 1)
		interrupt_release();
	if (ret)
		return ret;

	for (struct member *each = group->members; each < group->members + group->count; each++) {
		if (each->shape.width && pipeline_set_shape(&each->node, &each->shape)) {
			ret = fail("%s has the new values, but not the size", each->node.device);
			each->shape.width = 0;
		}
	}
	group_print(group);

	return ret;
}

static const char *extra_text(const struct node *node, enum extra extra,
			      char text[VALUE_TEXT_BYTES])
{
	if (extra_info[extra].items)
		return extra_info[extra].items[node->extra[extra]];
	if (extra == EXTRA_UPDATE_PENDING)
		return node->extra[extra] ? "on" : "off";

	sprintf(text, "%d", node->extra[extra]);

	return text;
}

static void print_text(const struct node *node, u64 wanted)
{
	char text[VALUE_TEXT_BYTES];

	settings_print(stdout, "", &node->chip, &node->settings, wanted);
	for (enum extra i = 0; i < NUM_EXTRAS; i++)
		if (wanted & node->extras & EXTRA_BIT(i))
			printf("%s=%s\n", extra_info[i].name, extra_text(node, i, text));
}

/* Each string comes from the driver's tables, and none needs an escape. */
static void print_json(const struct node *node, u64 wanted)
{
	const struct hd493xx_chip *chip = &node->chip;
	char text[VALUE_TEXT_BYTES];
	const char *comma = "";

	printf("{\n  \"device\": \"%s\",\n  \"part\": \"%s\",\n", node->device,
	       chip->part->name);
	printf("  \"pixel_rate\": %u,\n  \"controls\": {", chip->pixel_hz);

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++) {
		const struct hd493xx_field *field = &chip->fields[i];
		struct quantity quantity;

		if (!(wanted & BIT_ULL(i)) || !hd493xx_has(chip, i))
			continue;

		printf("%s\n    \"%s\": {\"value\": %u, \"text\": \"%s\"", comma,
		       setting_name(i), node->settings.val[i],
		       value_format(chip, &node->settings, i, text));
		if (value_quantity(chip, &node->settings, i, &quantity))
			printf(", \"quantity\": %.9g, \"unit\": \"%s\"",
			       quantity.micro / 1e6, quantity.unit);
		printf(", \"min\": %u, \"max\": %u, \"step\": %u}", field->min,
		       field->max, field->step);
		comma = ",";
	}

	for (enum extra i = 0; i < NUM_EXTRAS; i++) {
		if (!(wanted & node->extras & EXTRA_BIT(i)))
			continue;

		printf("%s\n    \"%s\": {\"value\": %d, \"text\": \"%s\"}", comma,
		       extra_info[i].name, node->extra[i], extra_text(node, i, text));
		comma = ",";
	}
	printf("\n  }\n}");
}

void group_print(const struct group *group)
{
	bool several = group->count > 1;

	for (unsigned int i = 0; i < group->count; i++) {
		const struct member *member = &group->members[i];

		if (group->json) {
			fputs(!several ? "" : i ? ",\n" : "[\n", stdout);
			print_json(&member->node, member->shown);
		} else {
			if (several)
				printf("# %s\n", member->node.device);
			saved_write_shape(stdout, &member->shape);
			print_text(&member->node, member->shown);
		}
	}

	if (group->json)
		puts(several ? "\n]" : "");
}
