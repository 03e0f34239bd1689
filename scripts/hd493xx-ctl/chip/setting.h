/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The names of settings and of the driver's other controls
 */

#ifndef SETTING_H
#define SETTING_H

#include "parse/text.h"

#define MODE_NAME	"operating_mode"
#define IDLE_NAME	"idle_mode"
#define NUM_MODES	3
#define NO_MODE		(-1)

/* The driver's controls that have a value, and are not settings of the chip */
enum extra {
	EXTRA_MODE,
	EXTRA_IDLE,
	/* These are read-only. */
	EXTRA_APPLIED_FRAME,
	EXTRA_UPDATE_PENDING,
	EXTRA_CALIBRATED_FRAME,
	NUM_EXTRAS,
};

/* In a set of controls, they follow the settings. */
#define EXTRA_BIT(extra)	BIT_ULL(HD493XX_NUM_CONTROLS + (extra))
#define WRITABLE_BITS		(EXTRA_BIT(EXTRA_APPLIED_FRAME) - 1)

/**
 * struct extra_info - One of them
 * @name: As v4l2-ctl has it
 * @id: Its V4L2 ID
 * @items: The NUM_MODES items of a menu, or NULL for a read-only number
 * @lacking: Why a chip does not have it
 */
struct extra_info {
	const char *name;
	u32 id;
	const char * const *items;
	const char *lacking;
};

extern const struct extra_info extra_info[NUM_EXTRAS];
extern const char * const mode_names[NUM_MODES];

/* Returns the one of that name, or -1. */
int extra_find(const char *name);

/* The name that v4l2-ctl gives a control, such as "analogue_gain". */
const char *setting_name(enum hd493xx_setting setting);

/* Whether a word is in the name of any control, as "gain" and "low" are. */
bool setting_word(const char *word);

/* Returns the control of that name, or "gain", or else -EINVAL. @chip may be NULL for any. */
int setting_find(const struct hd493xx_chip *chip, const char *name,
		 struct hd493xx_error *err);

#endif /* SETTING_H */
