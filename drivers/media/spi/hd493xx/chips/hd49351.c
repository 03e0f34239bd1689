// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD49351: an HD49340's front end, with a timing generator
 *
 * A word is the address in bits 23:16 over the data in bits 15:0.
 */

#include "chip.h"

/* Address 0xf3 is for factory tests. */
enum { REG_F0, REG_F1, REG_F2, REG_F4, REG_F5, REG_F6, REG_F7, REG_F8 };

#define HD49351_PULSE_REGS		GENMASK(REG_F8, REG_F4)

/* Test_I1 scales the amplifiers' current, and 4 is its normal value. */
#define HD49351_BIAS			(4 << 13)

/* The datasheet leaves open which of these is right. The first is the likeliest. */
static const struct hd493xx_wire hd49351_wires[] = {
	{ .len = 3, .shift = { 8, 0, 16 }, .lsb_first = true },
	{ .len = 3, .shift = { 16, 0, 8 }, .lsb_first = false },
	{ .len = 3, .shift = { 16, 0, 8 }, .lsb_first = true },
	{ .len = 3, .shift = { 8, 0, 16 }, .lsb_first = false },
	{ .len = 3, .shift = { 0, 8, 16 }, .lsb_first = true },
	{ .len = 3, .shift = { 16, 8, 0 }, .lsb_first = false },
	{ .len = 3, .shift = { 16, 8, 0 }, .lsb_first = true },
	{ .len = 3, .shift = { 0, 8, 16 }, .lsb_first = false },
};

/* "Explanation of Serial Data of CDS Part", when CLK_in is divided by 2. */
static const struct hd493xx_field hd49351_fields[HD493XX_NUM_SETTINGS] = {
	[HD493XX_GAIN]			= HD493XX_FIELD(REG_F0, GENMASK(7, 0), 255),

	[HD493XX_SLP]			= HD493XX_FLAG(REG_F1, 0),
	[HD493XX_STBY]			= HD493XX_FLAG(REG_F1, 1),
	[HD493XX_OUTPUT_INVERSION]	= HD493XX_CODED(REG_F1, GENMASK(3, 2), 0, 3,
							hd49340_inversion_codes),
	[HD493XX_TEST_PATTERN]		= HD493XX_FLAG(REG_F1, 4),
	[HD493XX_SHA_FILTER]		= HD493XX_FIELD(REG_F1, GENMASK(9, 8), 3),
	[HD493XX_SHSW_FILTER]		= HD493XX_FIELD(REG_F1, GENMASK(13, 10), 15),

	[HD493XX_CLAMP_LEVEL]		= HD493XX_SCALED(REG_F2, GENMASK(4, 0), 14, 76, 2, 32),
	[HD493XX_LEAD_IN_LINES]		= HD493XX_FIELD(REG_F2, GENMASK(9, 8), 3),
	[HD493XX_LEAD_IN_GAIN]		= HD493XX_FIELD(REG_F2, GENMASK(11, 10), 3),
	[HD493XX_LOW_POWER]		= HD493XX_FLAG(REG_F2, 12),
	[HD493XX_ADC_INPUT]		= HD493XX_FLAG(REG_F2, 14),
	[HD493XX_IN_RESET]		= HD493XX_CODED(REG_F2, BIT(15), 0, 1,
							hd49340_reset_codes),

	[HD493XX_MONITOR_OUTPUT]	= HD493XX_FIELD(REG_F4, GENMASK(2, 0),
							HD493XX_MONITOR_DUMMY_CLAMP_PULSE),
	[HD493XX_H_BUFFERS]		= HD493XX_FIELD(REG_F4, GENMASK(6, 3), 15),
	[HD493XX_GAIN_LATCH_ON_VD]	= HD493XX_FLAG(REG_F4, 7),
	[HD493XX_OUTPUT_CODE]		= HD493XX_FIELD(REG_F4, GENMASK(9, 8), 3),
	[HD493XX_DIFF_REFERENCE]	= HD493XX_FIELD(REG_F4, GENMASK(11, 10), 3),
	[HD493XX_OBP_FALLING_EDGE]	= HD493XX_FLAG(REG_F4, 12),

	[HD493XX_SP1_PHASE]		= HD493XX_SCALED(REG_F5, GENMASK(1, 0), 0, 3, 1, 1),
	[HD493XX_SP2_PHASE]		= HD493XX_SCALED(REG_F5, GENMASK(3, 2), 0, 3, 1, 2),
	[HD493XX_ADCLK_PHASE]		= HD493XX_SCALED(REG_F5, GENMASK(5, 4), 0, 3, 1, 1),
	[HD493XX_RG_PHASE]		= HD493XX_SCALED(REG_F5, GENMASK(7, 6), 0, 3, 1, 0),
	[HD493XX_DLL]			= HD493XX_FIELD(REG_F5, GENMASK(12, 8), 31),

	[HD493XX_SP1_DELAY]		= HD493XX_FIELD(REG_F6, GENMASK(3, 0), 15),
	[HD493XX_SP2_DELAY]		= HD493XX_FIELD(REG_F6, GENMASK(7, 4), 15),
	[HD493XX_ADCLK_DELAY]		= HD493XX_FIELD(REG_F6, GENMASK(11, 8), 15),

	[HD493XX_RG_RISE_DELAY]		= HD493XX_FIELD(REG_F7, GENMASK(3, 0), 15),
	[HD493XX_RG_FALL_DELAY]		= HD493XX_FIELD(REG_F7, GENMASK(7, 4), 15),
	[HD493XX_DUMMY_CLAMP_CURRENT]	= HD493XX_FIELD(REG_F7, GENMASK(9, 8), 3),
	[HD493XX_DUMMY_CLAMP_THRESHOLD]	= HD493XX_SCALED(REG_F7, GENMASK(12, 10), 0, 224, 32, 0),

	[HD493XX_DIVIDE_BY_3]		= HD493XX_FLAG(REG_F8, 15),
};

/* When it is divided by 3, the phases of SP1, SP2, ADCLK and RG move. */
static const struct hd493xx_field hd49351_sixth_phases[] = {
	HD493XX_SCALED(REG_F8, GENMASK(2, 0), 0, 5, 1, 0),
	HD493XX_SCALED(REG_F8, GENMASK(6, 4), 0, 5, 1, 3),
	HD493XX_SCALED(REG_F8, GENMASK(10, 8), 0, 5, 1, 1),
	HD493XX_SCALED(REG_F8, GENMASK(14, 12), 0, 5, 1, 5),
};

/* "Serial data when CDS single operation mode", as far as register 2. */
static const struct hd493xx_field hd49351_cds_fields[HD493XX_NUM_SETTINGS] = {
	[HD493XX_GAIN]			= HD493XX_FIELD(0, GENMASK(12, 5), 255),

	[HD493XX_SLP]			= HD493XX_FLAG(1, 3),
	[HD493XX_STBY]			= HD493XX_FLAG(1, 4),
	[HD493XX_OUTPUT_INVERSION]	= HD493XX_CODED(1, GENMASK(6, 5), 0, 3,
							hd49340_inversion_codes),
	[HD493XX_TEST_PATTERN]		= HD493XX_FLAG(1, 7),
	[HD493XX_SHA_FILTER]		= HD493XX_FIELD(1, GENMASK(9, 8), 3),
	[HD493XX_SHSW_FILTER]		= HD493XX_FIELD(1, GENMASK(13, 10), 15),

	[HD493XX_CLAMP_LEVEL]		= HD493XX_SCALED(2, GENMASK(7, 3), 14, 76, 2, 32),
	[HD493XX_LEAD_IN_LINES]		= HD493XX_FIELD(2, GENMASK(9, 8), 3),
	[HD493XX_LEAD_IN_GAIN]		= HD493XX_FIELD(2, GENMASK(11, 10), 3),
	[HD493XX_LOW_POWER]		= HD493XX_FLAG(2, 12),
	[HD493XX_ADC_INPUT]		= HD493XX_FLAG(2, 14),
	[HD493XX_IN_RESET]		= HD493XX_CODED(2, BIT(15), 0, 1,
							hd49340_reset_codes),
};

/* The pin restores every default, the timing generator's too. */
static void hd49351_pulse_reset(struct hd493xx_seq *seq)
{
	if (!seq->chip->board.prop[HD493XX_PROP_RESET_GPIO])
		return;

	hd493xx_seq_set_reset(seq, true);
	hd493xx_seq_wait(seq, 1000);
	hd493xx_seq_set_reset(seq, false);
	hd493xx_seq_wait(seq, 1000);
}

static void hd49351_clock_ccd(struct hd493xx_seq *seq)
{
	unsigned int i;

	hd49351_pulse_reset(seq);
	for (i = 0; i < seq->table.count; i++)
		hd493xx_seq_send(seq, hd493xx_table_word(&seq->table, i));

	hd493xx_seq_write(seq, HD49351_PULSE_REGS);
	seq->clocks_ccd = !seq->error;
}

static void hd49351_start(struct hd493xx_seq *seq, bool whole)
{
	const unsigned int analog = BIT(REG_F0) | BIT(REG_F1);

	if (whole)
		hd49351_clock_ccd(seq);
	else
		hd493xx_seq_write(seq, HD49351_PULSE_REGS);

	hd49340_calibrate(seq, analog, analog | HD49351_PULSE_REGS);
}

static void hd49351_cds_start(struct hd493xx_seq *seq, bool whole)
{
	if (whole)
		hd49351_pulse_reset(seq);

	hd49340_calibrate(seq, BIT(0) | BIT(1), BIT(0) | BIT(1));
}

#define HD49351_COMMON_PROPS	(BIT(HD493XX_PROP_ADC_INPUT) | \
				 BIT(HD493XX_PROP_CLAMP_CAPACITOR) | \
				 BIT(HD493XX_PROP_RESET_GPIO))

static const struct hd493xx_map hd49351_map = {
	.words = {
		0xf00000 | HD49351_BIAS, 0xf10000, 0xf20000, 0xf40000,
		0xf50000, 0xf60000, 0xf70000, 0xf80000,
	},
	.num_regs = 8,
	.address_mask = GENMASK(23, 16),
	.fields = hd49351_fields,
	.props = HD49351_COMMON_PROPS |
		 BIT(HD493XX_PROP_OBP_FALLING_EDGE) |
		 BIT(HD493XX_PROP_CLOCK_DIVIDER) |
		 BIT(HD493XX_PROP_H_DRIVE) |
		 BIT(HD493XX_PROP_WIRE_ORDER) |
		 BIT(HD493XX_PROP_FIRMWARE),
	HD49340_FRONT_END,
	.start = hd49351_start,
	.clock_ccd = hd49351_clock_ccd,
};

static const struct hd493xx_map hd49351_cds_map = {
	.words = { 0 | HD49351_BIAS, 1, 2 },
	.num_regs = 3,
	.address_mask = GENMASK(2, 0),
	.fields = hd49351_cds_fields,
	.props = HD49351_COMMON_PROPS | BIT(HD493XX_PROP_CDS_ONLY),
	HD49340_FRONT_END,
	.start = hd49351_cds_start,
};

/*
 * "Setting method of DLL" gives these ranges for CLK_in. The DLL spans one
 * pixel, so they are read as twice the pixel clock, whatever the divider.
 */
static u16 hd49351_dll_code(unsigned long pixel_hz)
{
	if (pixel_hz <= 14000000 / 2)
		return 0x0e;
	if (pixel_hz <= 22000000 / 2)
		return 0x09;
	if (pixel_hz <= 50000000 / 2)
		return 0x1e;

	return 0x19;
}

/* Taking the largest buffer first finds every sum, with the fewest buffers. */
static int hd49351_fit_h_drive(struct hd493xx_chip *chip,
			       struct hd493xx_error *err)
{
	static const u32 buffers_ua[] = { 2000, 4000, 10000, 14000 };
	u32 ua = hd493xx_board_prop(&chip->board, HD493XX_PROP_H_DRIVE, 14000);
	u32 left_ua = ua;
	int i;

	for (i = ARRAY_SIZE(buffers_ua) - 1; i >= 0; i--) {
		if (left_ua >= buffers_ua[i]) {
			left_ua -= buffers_ua[i];
			chip->fields[HD493XX_H_BUFFERS].def |= BIT(i);
		}
	}

	if (!ua || left_ua)
		return hd493xx_refuse(err,
				      "renesas,h-drive-strength-microamp: %u is not a sum of 2000, 4000, 10000 and 14000",
				      ua);

	return 0;
}

static int hd49351_configure_tg(struct hd493xx_chip *chip,
				struct hd493xx_error *err)
{
	const struct hd493xx_board *board = &chip->board;
	u32 divider = hd493xx_board_prop(board, HD493XX_PROP_CLOCK_DIVIDER, 2);
	u32 order = board->prop[HD493XX_PROP_WIRE_ORDER];
	int ret;

	ret = hd493xx_use_map(chip, &hd49351_map, err);
	if (ret)
		return ret;

	if (order >= ARRAY_SIZE(hd49351_wires))
		return hd493xx_refuse(err, "renesas,wire-order: %u is not 0 to 7", order);
	if (divider != 2 && divider != 3)
		return hd493xx_refuse(err, "renesas,clock-divider: %u is not 2 or 3",
				      divider);

	chip->wire = &hd49351_wires[order];
	chip->clock_divider = divider;
	chip->fields[HD493XX_DLL].def = hd49351_dll_code(board->clock_hz / divider);

	if (divider == 3) {
		chip->fields[HD493XX_DIVIDE_BY_3].def = 1;
		memcpy(&chip->fields[HD493XX_SP1_PHASE], hd49351_sixth_phases,
		       sizeof(hd49351_sixth_phases));
	}

	return hd49351_fit_h_drive(chip, err);
}

int hd49351_configure(struct hd493xx_chip *chip, struct hd493xx_error *err)
{
	const struct hd493xx_board *board = &chip->board;

	chip->gain = hd49340_gain_laws[board->prop[HD493XX_PROP_ADC_INPUT]];

	/* Figure 8, note 5: the clock must be more than twice SCK. */
	if (board->clock_hz <= 2 * HD493XX_MAX_SCK_HZ)
		chip->max_sck_hz = (board->clock_hz - 1) / 2;

	if (board->prop[HD493XX_PROP_CDS_ONLY])
		return hd493xx_use_map(chip, &hd49351_cds_map, err);

	return hd49351_configure_tg(chip, err);
}
