// SPDX-License-Identifier: GPL-2.0-only
/*
 * The values of settings, in the datasheets' units
 */

#include <ctype.h>
#include <math.h>

#include "parse/number.h"
#include "chip/value.h"

/* The gain's unit is not here, because it depends on the input in use. */
static const char * const units[HD493XX_NUM_SETTINGS] = {
	[HD493XX_CLAMP_LEVEL] = "LSB",
	[HD493XX_SHSW_FILTER] = "MHz",
	[HD493XX_SHA_FILTER] = "MHz",
	[HD493XX_INPUT_FILTER] = "MHz",
	[HD493XX_LEAD_IN_GAIN] = "x",
	[HD493XX_LEAD_IN_LINES] = "lines",
	[HD493XX_CLAMP_WINDOW] = "pixels",
	[HD493XX_DUMMY_CLAMP_DELAY] = "clocks",
	[HD493XX_DUMMY_CLAMP_THRESHOLD] = "LSB",
};

/* False, then true. */
static const char * const boolean_words[][2] = {
	{ "off", "on" }, { "no", "yes" }, { "false", "true" }, { "disabled", "enabled" },
};

static const char *unit_of(const struct hd493xx_chip *chip, enum hd493xx_setting setting)
{
	if (setting == HD493XX_GAIN)
		return chip->gain.linear ? "x" : "dB";

	return units[setting];
}

static s64 micro_of(const struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		    enum hd493xx_setting setting, unsigned int val)
{
	const s64 *numbers = hd493xx_setting_info[setting].numbers;

	if (setting == HD493XX_GAIN)
		return hd493xx_gain_micro(chip, val);
	if (setting == HD493XX_SHA_FILTER)
		return chip->map->sha_mhz[settings->val[HD493XX_LOW_POWER]][val] * NUMBER_ONE;
	if (!numbers)
		return val * NUMBER_ONE;

	/* A frequency's menu is in Hz, which are millionths already. */
	return numbers[val] * (strcmp(units[setting], "MHz") ? NUMBER_ONE : 1);
}

/* Two decimals tell any two gains apart. */
static const char *format_quantity(s64 micro, const char *unit, char text[VALUE_TEXT_BYTES])
{
	int length = strlen(unit);

	if (micro == NUMBER_ONE && unit[length - 1] == 's')
		length--;
	snprintf(text, VALUE_TEXT_BYTES, "%g%.*s", llround(micro / 1e4) / 100.0, length, unit);

	return text;
}

bool value_quantity(const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings,
		    enum hd493xx_setting setting, struct quantity *quantity)
{
	quantity->unit = unit_of(chip, setting);
	if (quantity->unit)
		quantity->micro = micro_of(chip, settings, setting, settings->val[setting]);

	return quantity->unit;
}

/* A setting that the board fixes may be a choice among words. */
static const char * const *items_of(const struct hd493xx_chip *chip,
				    enum hd493xx_setting setting)
{
	if (hd493xx_setting_info[setting].type == V4L2_CTRL_TYPE_BOOLEAN)
		return boolean_words[0];

	for (unsigned int i = 0; i < HD493XX_NUM_PROPS; i++)
		if (hd493xx_prop_info[i].choices && hd493xx_prop_info[i].setting == setting)
			return hd493xx_prop_info[i].choices;

	return hd493xx_menu(chip, setting);
}

const char *value_format(const struct hd493xx_chip *chip,
			 const struct hd493xx_settings *settings,
			 enum hd493xx_setting setting, char text[VALUE_TEXT_BYTES])
{
	const char * const *items = items_of(chip, setting);
	unsigned int val = settings->val[setting];
	struct quantity quantity;

	if (value_quantity(chip, settings, setting, &quantity))
		format_quantity(quantity.micro, quantity.unit, text);
	else if (items)
		snprintf(text, VALUE_TEXT_BYTES, "%s", items[val]);
	else
		snprintf(text, VALUE_TEXT_BYTES, "%u", val);

	return text;
}

/* Returns the value of the item that is named, or -1. */
static int find_item(const struct hd493xx_chip *chip, enum hd493xx_setting setting,
		     const char *text)
{
	const struct hd493xx_field *field = &chip->fields[setting];
	const char * const *items = items_of(chip, setting);
	unsigned int val, i;

	for (val = field->min; items && val <= field->max; val++)
		if (names_match(text, items[val]))
			return val;

	/* A menu that starts with "Disabled" is a switch too. */
	if (!items || (items != boolean_words[0] && !names_match(items[0], "disabled")))
		return -1;

	for (i = 0; i < ARRAY_SIZE(boolean_words); i++)
		for (val = field->min; val <= min(field->max, 1); val++)
			if (names_match(text, boolean_words[i][val]))
				return val;

	return -1;
}

/* Converts to millionths of @unit. Returns false if the number is in another. */
static bool convert(const struct number *number, enum hd493xx_setting setting,
		    const char *unit, double *micro)
{
	size_t length = strlen(number->unit);
	double value = (double)number->micro / NUMBER_ONE;
	s64 hz;

	/* A unit may be singular. */
	if (!strcasecmp(number->unit, unit) ||
	    (!strncasecmp(number->unit, unit, length) && !strcmp(unit + length, "s")))
		*micro = number->micro;
	else if (!strcmp(unit, "MHz") && number_to_hz(number, &hz))
		*micro = hz;
	else if (setting == HD493XX_GAIN && !strcasecmp(number->unit, "x"))
		*micro = (value > 0 ? 20 * log10(value) : -INFINITY) * NUMBER_ONE;
	else if (setting == HD493XX_GAIN && !strcasecmp(number->unit, "dB"))
		*micro = pow(10, value / 20) * NUMBER_ONE;
	else
		return false;

	return true;
}

/* Returns the value nearest to a quantity, or -1 if that is beyond either end. */
static int find_nearest(const struct hd493xx_chip *chip,
			const struct hd493xx_settings *settings,
			enum hd493xx_setting setting, double micro)
{
	const struct hd493xx_field *field = &chip->fields[setting];
	s64 first = micro_of(chip, settings, setting, field->min);
	s64 last = micro_of(chip, settings, setting, field->max);
	double least = INFINITY;
	int val, best = -1;

	/* An end is in range as it is printed, too. */
	if (micro < min(first, last) - NUMBER_ONE / 200 ||
	    micro > max(first, last) + NUMBER_ONE / 200)
		return -1;

	/* A tie goes to the higher value, as in the V4L2 core. */
	for (val = field->min; val <= field->max; val += field->step) {
		double distance = fabs(micro_of(chip, settings, setting, val) - micro);

		if (distance <= least) {
			least = distance;
			best = val;
		}
	}

	return best;
}

static int find_number(const struct hd493xx_chip *chip,
		       const struct hd493xx_settings *settings,
		       enum hd493xx_setting setting, const struct number *number)
{
	const struct hd493xx_field *field = &chip->fields[setting];
	const char *unit = unit_of(chip, setting);
	s64 val = number->micro / NUMBER_ONE;
	double micro;

	if (*number->unit)
		return unit && convert(number, setting, unit, &micro) ?
		       find_nearest(chip, settings, setting, micro) : -1;

	if (number->micro % NUMBER_ONE || val < field->min || val > field->max)
		return -1;

	return val + field->step / 2 - (val + field->step / 2 - field->min) % field->step;
}

/* Says all that the setting does take. */
static int refuse(const struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		  enum hd493xx_setting setting, const char *text, struct hd493xx_error *err)
{
	const struct hd493xx_field *field = &chip->fields[setting];
	const char * const *items = items_of(chip, setting);
	const char *unit = unit_of(chip, setting);
	char forms[sizeof(err->text)] = "";

	if (unit) {
		s64 first = micro_of(chip, settings, setting, field->min);
		s64 last = micro_of(chip, settings, setting, field->max);
		char low[VALUE_TEXT_BYTES], high[VALUE_TEXT_BYTES];

		snprintf(forms, sizeof(forms), "%s to %s, or ",
			 format_quantity(min(first, last), unit, low),
			 format_quantity(max(first, last), unit, high));
	} else if (items) {
		for (unsigned int val = field->min; val <= field->max; val++)
			snprintf(forms + strlen(forms), sizeof(forms) - strlen(forms),
				 "%s, %s", items[val], val == field->max ? "or " : "");
	}

	if (field->min == field->max)
		return hd493xx_refuse(err,
				      "%s: \"%.24s\" is not %s%u, the only value on this board",
				      setting_name(setting), text, forms, field->min);

	return hd493xx_refuse(err, "%s: \"%.24s\" is not %s%u to %u", setting_name(setting),
			      text, forms, field->min, field->max);
}

bool value_is_code(const struct hd493xx_chip *chip, const struct hd493xx_settings *settings,
		   enum hd493xx_setting setting)
{
	unsigned int last = chip->fields[setting].max;

	return unit_of(chip, setting) &&
	       micro_of(chip, settings, setting, last) != last * NUMBER_ONE;
}

/* In "1 (Gray)" or "7 (42000000 0x280de80)", an edit may have changed only one half. */
static int parse_labelled(const struct hd493xx_chip *chip, struct hd493xx_settings *settings,
			  enum hd493xx_setting setting, const char *text,
			  struct hd493xx_error *err)
{
	const s64 *numbers = hd493xx_setting_info[setting].numbers;
	const struct hd493xx_field *field = &chip->fields[setting];
	const char * const *items = hd493xx_menu(chip, setting);
	unsigned long val = strtoul(text, NULL, 10);
	char whole[2 * VALUE_TEXT_BYTES];

	if (val < field->min || val > field->max || (!numbers && !items))
		return refuse(chip, settings, setting, text, err);

	if (numbers)
		snprintf(whole, sizeof(whole), "%lu (%lld 0x%llx)", val, (long long)numbers[val],
			 (long long)numbers[val]);
	else
		snprintf(whole, sizeof(whole), "%lu (%s)", val, items[val]);

	if (strcasecmp(text, whole))
		return hd493xx_refuse(err, "%s: \"%s\" is ambiguous: on this chip it is %s",
				      setting_name(setting), text, whole);

	settings->val[setting] = val;

	return 0;
}

int value_parse(const struct hd493xx_chip *chip, struct hd493xx_settings *settings,
		enum hd493xx_setting setting, const char *text,
		struct hd493xx_error *err)
{
	/* The datasheets write a factor as x4. */
	bool factor = tolower((u8)*text) == 'x' && isdigit((u8)text[1]);
	int val = find_item(chip, setting, text);
	struct hd493xx_error cause;
	struct number number;

	if (val < 0 && isdigit((u8)*text) && !strncmp(text + strspn(text, "0123456789"), " (", 2))
		return parse_labelled(chip, settings, setting, text, err);

	if (val < 0 && !number_parse(text + factor, &number, &cause)) {
		if (factor && !*number.unit)
			number.unit = "x";
		else if (factor)
			return refuse(chip, settings, setting, text, err);

		/* 12.0 is more likely to be a gain that has lost its dB than to be a code. */
		if (!*number.unit && strpbrk(text, ".,") && value_is_code(chip, settings, setting))
			return hd493xx_refuse(err,
					      "%s: \"%.24s\" is ambiguous: add %s, or write the control's own value with no decimals",
					      setting_name(setting), text, unit_of(chip, setting));

		val = find_number(chip, settings, setting, &number);
	} else if (val < 0 && isdigit((u8)*text)) {
		return hd493xx_refuse(err, "%s: %s", setting_name(setting), cause.text);
	}

	if (val < 0)
		return refuse(chip, settings, setting, text, err);

	settings->val[setting] = val;

	return 0;
}

void settings_print(FILE *file, const char *prefix, const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings, u64 wanted)
{
	char text[VALUE_TEXT_BYTES];

	for (unsigned int i = 0; i < HD493XX_NUM_CONTROLS; i++)
		if (wanted & BIT_ULL(i) && hd493xx_has(chip, i))
			fprintf(file, "%s%s=%s\n", prefix, setting_name(i),
				value_format(chip, settings, i, text));
}
