/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The names of controls, and the values of settings in the datasheets' units
 */

#ifndef VALUE_H
#define VALUE_H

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

#define VALUE_TEXT_BYTES	48

/*
 * Sets settings->val[setting] from text. A bare number is the control's own
 * value; a number with a unit takes the nearest that the chip has; a menu item
 * or on or off may be named, also as v4l2-ctl does: "1 (Gray)". What lies out of
 * range is refused. The other settings matter because low_power moves
 * sha_filter's cut-offs.
 */
int value_parse(const struct hd493xx_chip *chip, struct hd493xx_settings *settings,
		enum hd493xx_setting setting, const char *text,
		struct hd493xx_error *err);

/*
 * Writes settings->val[setting] as value_parse() reads it back: "12.03dB",
 * "42MHz", "32LSB", "Differential Gray", "on" or "3". Returns @text.
 */
const char *value_format(const struct hd493xx_chip *chip,
			 const struct hd493xx_settings *settings,
			 enum hd493xx_setting setting, char text[VALUE_TEXT_BYTES]);

/**
 * struct quantity - A value in its unit
 * @micro: Millionths of the unit
 * @unit: "dB", "x", "MHz", "LSB", "lines", "pixels" or "clocks"
 */
struct quantity {
	s64 micro;
	const char *unit;
};

/* Returns false if the setting has no unit. */
bool value_quantity(const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings,
		    enum hd493xx_setting setting, struct quantity *quantity);

/* Whether a bare number, as the control's own value, differs from one with the unit. */
bool value_is_code(const struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		   enum hd493xx_setting setting);

/* Prints name=value lines for those of such a set of controls that the chip has. */
void settings_print(FILE *file, const char *prefix, const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings, u64 wanted);

#endif /* VALUE_H */
