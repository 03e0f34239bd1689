/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx: the settings and board properties that any chip can have
 *
 * Nothing in this directory makes a kernel call. KUnit tests it directly, and
 * user space tools compile it against headers of their own.
 */

#ifndef __HD493XX_SETTINGS_H__
#define __HD493XX_SETTINGS_H__

#include <kunit/visibility.h>
#include <linux/bitops.h>
#include <linux/bitrev.h>
#include <linux/errno.h>
#include <linux/hd493xx.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/types.h>
#include <linux/units.h>
#include <linux/videodev2.h>

enum hd493xx_setting {
	/*
	 * Controls. The first is the master of their cluster, so it must be
	 * on every chip, and private: a receiver that inherits the controls
	 * drops any standard ID that it already has.
	 */
	HD493XX_CLAMP_LEVEL,
	HD493XX_GAIN,
	HD493XX_SHSW_FILTER,
	HD493XX_SHA_FILTER,
	HD493XX_LOW_POWER,
	HD493XX_OUTPUT_CODE,
	HD493XX_OUTPUT_INVERSION,
	HD493XX_TEST_PATTERN,
	HD493XX_DIFF_REFERENCE,
	HD493XX_LEAD_IN_GAIN,
	HD493XX_LEAD_IN_LINES,
	HD493XX_CLAMP_AVERAGING,
	HD493XX_INPUT_FILTER,
	HD493XX_CLAMP_WINDOW,
	HD493XX_CLAMP_HALF_CURRENT,
	HD493XX_DUMMY_CLAMP_DELAY,
	HD493XX_DIFF_SINGLE_PIXEL,
	HD493XX_DUMMY_CLAMP_THRESHOLD,
	HD493XX_DUMMY_CLAMP_CURRENT,
	HD493XX_MONITOR_OUTPUT,
	HD493XX_SP1_PHASE,
	HD493XX_SP2_PHASE,
	HD493XX_ADCLK_PHASE,
	HD493XX_RG_PHASE,
	HD493XX_SP1_DELAY,
	HD493XX_SP2_DELAY,
	HD493XX_ADCLK_DELAY,
	HD493XX_RG_RISE_DELAY,
	HD493XX_RG_FALL_DELAY,
	HD493XX_GAIN_LATCH_ON_VD,
	HD493XX_NUM_CONTROLS,

	/* Fixed by the board. */
	HD493XX_ADC_INPUT = HD493XX_NUM_CONTROLS,
	HD493XX_ADC_BIAS_DISABLE,
	HD493XX_OBP_ACTIVE_HIGH,
	HD493XX_SP_PBLK_ACTIVE_HIGH,
	HD493XX_OBP_FALLING_EDGE,
	HD493XX_VRT_2V4,
	HD493XX_EXTERNAL_VREF,
	HD493XX_INPUT_BIAS,
	HD493XX_WIDE_OBP,
	HD493XX_OBP_DURING_PBLK,
	HD493XX_GRAY_10BIT,
	HD493XX_H_BUFFERS,
	HD493XX_DLL,
	HD493XX_DIVIDE_BY_3,

	/* Moved by power changes and start sequences. */
	HD493XX_SLP,
	HD493XX_STBY,
	HD493XX_IN_RESET,
	HD493XX_CALB,
	HD493XX_NUM_SETTINGS
};

/* A control's entry holds the control's value, not the register code. */
struct hd493xx_settings {
	u16 val[HD493XX_NUM_SETTINGS];
};

/**
 * struct hd493xx_setting_info - What a setting is, on any chip
 * @name: The control's name, or else the datasheet's name for the field
 * @id: The control's ID, or 0 if the setting is not a control
 * @type: The control's type
 * @menu: The items of a menu
 * @numbers: The items of an integer menu
 * @grabbed: Cannot change while a receiver streams
 */
struct hd493xx_setting_info {
	const char *name;
	u32 id;
	enum v4l2_ctrl_type type;
	const char * const *menu;
	const s64 *numbers;
	bool grabbed;
};

extern const struct hd493xx_setting_info hd493xx_setting_info[HD493XX_NUM_SETTINGS];

enum hd493xx_prop {
	HD493XX_PROP_ADC_INPUT,
	HD493XX_PROP_ADC_BIAS_DISABLE,
	HD493XX_PROP_OBP_ACTIVE_HIGH,
	HD493XX_PROP_SP_PBLK_ACTIVE_HIGH,
	HD493XX_PROP_OBP_FALLING_EDGE,
	HD493XX_PROP_CLAMP_CAPACITOR,
	HD493XX_PROP_ENABLE_GPIO,
	HD493XX_PROP_VRT,
	HD493XX_PROP_VREF_SUPPLY,
	HD493XX_PROP_INPUT_BIAS,
	HD493XX_PROP_WIDE_OBP,
	HD493XX_PROP_OBP_DURING_PBLK,
	HD493XX_PROP_RESET_GPIO,
	HD493XX_PROP_CLOCK_DIVIDER,
	HD493XX_PROP_H_DRIVE,
	HD493XX_PROP_CDS_ONLY,
	HD493XX_PROP_FIRMWARE,
	HD493XX_PROP_WIRE_ORDER,
	HD493XX_NUM_PROPS
};

/**
 * struct hd493xx_prop_info - A devicetree property that depends on the chip
 * @name: The property's name
 * @is_number: The value is a 32-bit number
 * @choices: The value is the index of a string in this NULL-terminated list
 * @setting: The setting that takes the value as it is, or 0 for none
 *
 * The value of any other property is 1 if it is present.
 */
struct hd493xx_prop_info {
	const char *name;
	bool is_number;
	const char * const *choices;
	enum hd493xx_setting setting;
};

extern const struct hd493xx_prop_info hd493xx_prop_info[HD493XX_NUM_PROPS];

/**
 * struct hd493xx_board - How a board uses its chip
 * @clock_hz: The rate of ADCLK, or of the HD49351's CLK_in
 * @vdd_uv: The supply voltage, or 0 if it is not known
 * @bus_width: The number of data lines in use, or 0 for all of them
 * @data_shift: The number of low data lines that are left out
 * @given: The properties that are present, by BIT(enum hd493xx_prop)
 * @prop: Their values, and 0 for the others
 */
struct hd493xx_board {
	unsigned long clock_hz;
	u32 vdd_uv;
	u32 bus_width;
	u32 data_shift;
	u32 given;
	u32 prop[HD493XX_NUM_PROPS];
};

static inline u32 hd493xx_board_prop(const struct hd493xx_board *board,
				     enum hd493xx_prop prop, u32 fallback)
{
	return board->given & BIT(prop) ? board->prop[prop] : fallback;
}

#endif /* __HD493XX_SETTINGS_H__ */
