// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: fitting a part to a board, in the ways that all families
 * share
 */

#include "chip.h"

static const struct hd493xx_wire hd493xx_wire_16 = {
	.len = 2,
	.shift = { 0, 8 },
	.lsb_first = true,
};

int hd493xx_refuse(struct hd493xx_error *err, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(err->text, sizeof(err->text), fmt, args);
	va_end(args);

	return -EINVAL;
}

/* Gives the chip its fields, and the board's values for them. */
int hd493xx_use_map(struct hd493xx_chip *chip, const struct hd493xx_map *map,
		    struct hd493xx_error *err)
{
	const struct hd493xx_board *board = &chip->board;
	u32 props = map->props;
	unsigned int i;

	chip->map = map;
	memcpy(chip->fields, map->fields, sizeof(chip->fields));

	if (chip->part->has_oeb)
		props |= BIT(HD493XX_PROP_ENABLE_GPIO);

	for (i = 0; i < HD493XX_NUM_PROPS; i++) {
		const struct hd493xx_prop_info *info = &hd493xx_prop_info[i];

		if (!(board->given & BIT(i)))
			continue;

		if (!(props & BIT(i)))
			return hd493xx_refuse(err, "%s does not apply to the %s%s",
					      info->name, chip->part->name,
					      board->given & props & BIT(HD493XX_PROP_CDS_ONLY) ?
					      " with renesas,cds-only" : "");

		if (info->setting)
			chip->fields[info->setting].def = board->prop[i];
	}

	return 0;
}

static int hd493xx_fit_clock(struct hd493xx_chip *chip,
			     struct hd493xx_error *err)
{
	u32 min_hz = HD493XX_MIN_PIXEL_HZ * chip->clock_divider;
	u32 max_hz = min(chip->part->max_pixel_hz * chip->clock_divider, HD49351_MAX_CLK_IN_HZ);
	unsigned long hz = chip->board.clock_hz;

	if (hz < min_hz)
		return hd493xx_refuse(err, "clocks: %lu Hz is below the %s's %u Hz",
				      hz, chip->part->name, min_hz);
	if (hz > max_hz)
		return hd493xx_refuse(err, "clocks: %lu Hz is above the %s's %u Hz",
				      hz, chip->part->name, max_hz);

	chip->pixel_hz = DIV_ROUND_UP(hz, chip->clock_divider);

	return 0;
}

static int hd493xx_check_supply(const struct hd493xx_chip *chip,
				struct hd493xx_error *err)
{
	const struct hd493xx_part *part = chip->part;
	u32 uv = chip->board.vdd_uv;

	if (uv && uv < part->min_vdd_uv)
		return hd493xx_refuse(err, "vdd-supply: %u uV is below the %s's %u uV",
				      uv, part->name, part->min_vdd_uv);
	if (uv > part->max_vdd_uv)
		return hd493xx_refuse(err, "vdd-supply: %u uV is above the %s's %u uV",
				      uv, part->name, part->max_vdd_uv);

	return 0;
}

/* A bus has all the data lines, the top ten or the top eight. */
static int hd493xx_fit_bus(struct hd493xx_chip *chip, struct hd493xx_error *err)
{
	struct hd493xx_field *code = &chip->fields[HD493XX_OUTPUT_CODE];
	u32 bits = chip->map->bits;
	u32 width = chip->board.bus_width ?: bits;
	u32 shift = chip->board.data_shift;

	if (width != bits && width != 10 && width != 8)
		return hd493xx_refuse(err, "bus-width: %u is not the %s's %u%s or 8",
				      width, chip->part->name, bits,
				      bits > 10 ? ", 10" : "");
	if (shift != bits - width)
		return hd493xx_refuse(err,
				      "data-shift: %u is not the %u that bus-width %u needs on the %s",
				      shift, bits - width, width,
				      chip->part->name);

	chip->bus_width = width;
	chip->fields[HD493XX_GRAY_10BIT].def = width == 10 && bits > 10;

	/* The top lines of a difference lack the carry from the others. */
	if (width == 8 && code->max > HD493XX_CODE_GRAY)
		code->max = HD493XX_CODE_GRAY;

	return 0;
}

/* The least C3 that keeps the clamp loop's gain, so multiplied, at 1 or less. */
u32 hd493xx_unity_pf(const struct hd493xx_chip *chip, unsigned int multiplier)
{
	return DIV_ROUND_UP(chip->map->unity_pf_khz * multiplier,
			    chip->pixel_hz / 1000);
}

/*
 * The lines until the black level is right, after standby or after a cold start.
 * There the error may be of full scale. It halves in 0.7 lines over the loop
 * gain: quickly down to 32 LSB, where the lead-in ends, and then slowly six
 * times more, to half an LSB.
 */
unsigned int hd493xx_settling_lines(const struct hd493xx_chip *chip,
				    const struct hd493xx_settings *settings, bool cold)
{
	const struct hd493xx_map *map = chip->map;
	const u16 *val = settings->val;
	u32 pf = hd493xx_board_prop(&chip->board, HD493XX_PROP_CLAMP_CAPACITOR,
				    map->usual_c3_pf);
	u32 lead_in = hd493xx_setting_info[HD493XX_LEAD_IN_GAIN].numbers[val[HD493XX_LEAD_IN_GAIN]];
	u32 halving = pf / hd493xx_unity_pf(chip, 1) * 7 / 10 + 1;

	if (!cold)
		return map->settle_lines;

	/* Half the current, or half the time for which it flows. */
	halving <<= val[HD493XX_CLAMP_HALF_CURRENT] + val[HD493XX_CLAMP_WINDOW];

	return DIV_ROUND_UP(halving * (map->bits - 5), lead_in) + halving * 6;
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_settling_lines);

/* A loop gain over 1 overshoots, and at 2 the black level oscillates. */
static int hd493xx_fit_lead_in(struct hd493xx_chip *chip,
			       struct hd493xx_error *err)
{
	const s64 *gains = hd493xx_setting_info[HD493XX_LEAD_IN_GAIN].numbers;
	struct hd493xx_field *field = &chip->fields[HD493XX_LEAD_IN_GAIN];
	u32 min_pf = hd493xx_unity_pf(chip, gains[field->min]);
	u32 pf = hd493xx_board_prop(&chip->board, HD493XX_PROP_CLAMP_CAPACITOR,
				    ~0U);

	if (pf < min_pf)
		return hd493xx_refuse(err,
				      "renesas,clamp-capacitor-picofarads: %u is below the %u that a stable clamp needs at %u Hz",
				      pf, min_pf, chip->pixel_hz);

	while (pf < hd493xx_unity_pf(chip, gains[field->max]))
		field->max--;
	field->def = field->min;

	return 0;
}

/*
 * The datasheets suggest a cut-off of twice the pixel clock. Both menus run
 * from high to low, so take the last item that reaches it, or else the first.
 */
static void hd493xx_fit_filters(struct hd493xx_chip *chip)
{
	const s64 *shsw_hz = hd493xx_setting_info[HD493XX_SHSW_FILTER].numbers;
	const u8 *sha_mhz = chip->map->sha_mhz[chip->fields[HD493XX_LOW_POWER].def];
	struct hd493xx_field *shsw = &chip->fields[HD493XX_SHSW_FILTER];
	struct hd493xx_field *sha = &chip->fields[HD493XX_SHA_FILTER];
	u32 want_hz = 2 * chip->pixel_hz;

	shsw->def = shsw->min;
	while (shsw->def < shsw->max && shsw_hz[shsw->def + 1] >= want_hz)
		shsw->def++;

	sha->def = sha->min;
	while (sha->def < sha->max && sha_mhz[sha->def + 1] * MEGA >= want_hz)
		sha->def++;
}

/* Fits a part to a board. A refusal names the property, its value and the limit. */
int hd493xx_chip_init(struct hd493xx_chip *chip,
		      const struct hd493xx_part *part,
		      const struct hd493xx_board *board,
		      struct hd493xx_error *err)
{
	struct hd493xx_field *low_power = &chip->fields[HD493XX_LOW_POWER];
	u32 below_unity;
	int ret;

	memset(chip, 0, sizeof(*chip));
	chip->part = part;
	chip->board = *board;
	chip->wire = &hd493xx_wire_16;
	chip->clock_divider = 1;
	chip->max_sck_hz = HD493XX_MAX_SCK_HZ;

	ret = part->configure(chip, err);
	if (ret)
		return ret;

	ret = hd493xx_fit_clock(chip, err);
	if (ret)
		return ret;

	ret = hd493xx_check_supply(chip, err);
	if (ret)
		return ret;

	ret = hd493xx_fit_bus(chip, err);
	if (ret)
		return ret;

	ret = hd493xx_fit_lead_in(chip, err);
	if (ret)
		return ret;

	low_power->max = chip->pixel_hz <= HD493XX_MAX_LOW_POWER_HZ;
	low_power->def = low_power->max;
	hd493xx_fit_filters(chip);

	below_unity = (chip->gain.linear ? MEGA : 0) - chip->gain.base;
	chip->fields[HD493XX_GAIN].def =
		(below_unity * 256 + chip->gain.per_256 / 2) / chip->gain.per_256;

	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_chip_init);

/* The items of a setting's menu on this chip, or NULL if it has none. */
const char * const *hd493xx_menu(const struct hd493xx_chip *chip,
				 enum hd493xx_setting setting)
{
	if (setting == HD493XX_SHA_FILTER && chip->map->sha_menu)
		return chip->map->sha_menu;

	return hd493xx_setting_info[setting].menu;
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_menu);

/* In millionths of a decibel, or of a factor if the chip's law is linear. */
s32 hd493xx_gain_micro(const struct hd493xx_chip *chip, unsigned int code)
{
	return chip->gain.base + (s32)((u64)chip->gain.per_256 * code >> 8);
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_gain_micro);

bool hd493xx_normal_power_specified(const struct hd493xx_chip *chip)
{
	u32 min_hz = chip->part->min_normal_power_hz;

	return min_hz && chip->pixel_hz >= min_hz;
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_normal_power_specified);
