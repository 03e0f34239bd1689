/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The chips that one command line names, changed and printed together
 */

#ifndef GROUP_H
#define GROUP_H

#include "live/saved.h"
#include "parse/options.h"

#define GROUP_MAX	16

/**
 * struct member - One chip of a group
 * @wanted: What --device called it, or NULL for the only chip
 * @node: The chip
 * @request: What it is asked to change
 * @settings: Its settings, for the caller to apply @request to
 * @shape: The frames that its pipeline is to have, if the width is not 0
 * @shown: The controls that group_print() prints, by BIT_ULL() of a setting and EXTRA_BIT()
 */
struct member {
	const char *wanted;
	struct node node;
	struct request request;
	struct hd493xx_settings settings;
	struct shape shape;
	u64 shown;
};

/* It starts as { }. */
struct group {
	struct member members[GROUP_MAX];
	unsigned int count;
	bool json;
};

/* Options that fill it in: --device, and that with --json. */
extern const struct opt group_options[];
extern const struct opt group_json_options[];

/* With no --device, the group is the only chip. The nodes stay open until the exit. */
int group_open(struct group *group);

/*
 * Changes every chip and prints the values really set, or else leaves each as it
 * was. A shape that is refused is a failure that leaves the controls set.
 */
int group_update(struct group *group);
void group_print(const struct group *group);

#endif /* GROUP_H */
