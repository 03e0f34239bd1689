// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip: what a word does to its registers, and its reset and calibration.
 *
 * The chip has no timer. A calibration ends at the next call of
 * emu_chip_catch_up().
 */

#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/units.h>

#include "emu-chip.h"

#define EMU_SCK_MAX_HZ		(5 * HZ_PER_MHZ)
#define EMU_LOW_POWER_MAX_HZ	(25 * HZ_PER_MHZ)
#define EMU_VRT_HIGH_MIN_UV	3100000

/* "Operation Sequence at Power On"; HD49343 figure 6 */
#define EMU_STABLE_US		1000
#define EMU_RESET_US		2000
#define EMU_CALIBRATION_CLOCKS	40000ULL

static ktime_t emu_chip_now(const struct emu_chip *chip)
{
	return chip->frozen_at ?: ktime_get();
}

static u32 emu_chip_pixel_hz(const struct emu_chip *chip)
{
	return chip->clock_hz / chip->set.divider;
}

static bool emu_chip_stopped(const struct emu_settings *set)
{
	return set->sleep || set->standby;
}

static bool emu_chip_runs(const struct emu_chip *chip)
{
	return chip->calibrated && !emu_chip_stopped(&chip->set);
}

/* The feedback is a circuit of its own, which a spoiled calibration does not stop. */
static bool emu_chip_clamps(const struct emu_chip *chip)
{
	return chip->calibration_over && !emu_chip_stopped(&chip->set);
}

/* No datasheet says that a chip which does not run notices the change. */
static void emu_chip_latch_gain(struct emu_chip *chip)
{
	if (chip->gain != chip->set.gain && emu_chip_clamps(chip))
		chip->clamp.lead_in_left = chip->set.lead_in_lines;

	chip->gain = chip->set.gain;
}

static void emu_chip_decode(struct emu_chip *chip)
{
	chip->set = (struct emu_settings){ .divider = 1 };
	chip->map->decode(chip->reg, &chip->set);

	if (!chip->set.gain_on_vd)
		emu_chip_latch_gain(chip);
}

static void emu_chip_initialise(struct emu_chip *chip)
{
	unsigned int i;

	for (i = 0; i < EMU_NUM_REGS; i++) {
		chip->reg[i] = chip->map->regs[i].initial;
		__assign_bit(i, &chip->known, chip->map->regs[i].fields);
	}

	emu_chip_decode(chip);
}

static void emu_chip_unsettle(struct emu_chip *chip, unsigned int lines)
{
	if (lines > chip->settle_left) {
		chip->settle_lines = lines;
		chip->settle_left = lines;
	}
}

static void emu_chip_forget_calibration(struct emu_chip *chip)
{
	chip->calibrating = false;
	chip->calibration_over = false;
	chip->calibrated = false;
	chip->clamp.lead_in_left = 0;
	emu_rules_burst_end(&chip->rules);
}

static void emu_chip_restart(struct emu_chip *chip)
{
	emu_chip_initialise(chip);
	emu_chip_forget_calibration(chip);
	chip->in_reset = false;
	chip->calb_armed = false;
	chip->table_words = 0;
}

/* No datasheet gives the registers' values at power on. */
void emu_chip_lose_power(struct emu_chip *chip)
{
	emu_chip_restart(chip);
	emu_clamp_discharge(&chip->clamp, chip->map);
	chip->known = 0;
}

/* The registers stay at their defaults until the pin rises. */
void emu_chip_set_reset_pin(struct emu_chip *chip, bool level)
{
	if (level && !chip->reset_pin && chip->map->has_reset_pin && chip->in.vdd) {
		emu_chip_restart(chip);
		chip->hardware_resets++;
	}

	chip->reset_pin = level;
}

void emu_chip_catch_up(struct emu_chip *chip)
{
	ktime_t now;

	if (chip->in.obp && !chip->calibrating)
		return;

	now = emu_chip_now(chip);
	if (emu_chip_clamps(chip) && !chip->in.obp)
		chip->adrift_ns += ktime_sub(now, chip->caught_up);

	chip->caught_up = now;

	if (!chip->calibrating || ktime_before(now, chip->calibration_end))
		return;

	chip->calibrating = false;
	chip->calibration_over = true;
	chip->just_calibrated = true;

	if (chip->calibration_spoiled) {
		chip->spoiled_calibrations++;
		return;
	}

	chip->calibrated = true;
	chip->calibrations++;
	emu_rules_calibrated(&chip->rules);
}

static void emu_chip_spoil_calibration(struct emu_chip *chip,
				       enum emu_rule rule)
{
	chip->calibration_spoiled = true;
	if (!chip->calibration_unseen)
		emu_rule_break(&chip->rules, rule);
}

void emu_chip_set_inputs(struct emu_chip *chip, const struct emu_inputs *in)
{
	emu_chip_catch_up(chip);

	if (chip->calibrating && chip->in.pulses && !in->pulses)
		emu_chip_spoil_calibration(chip,
					   EMU_RULE_CALIBRATION_WITHOUT_PULSES);

	if (in->vdd != chip->in.vdd)
		emu_chip_lose_power(chip);

	if (in->vdd != chip->in.vdd || in->clock != chip->in.clock)
		chip->stable_since = emu_chip_now(chip);

	chip->in = *in;
	chip->caught_up = emu_chip_now(chip);
}

/* Before a calibration the registers are on their way from the defaults. */
static bool emu_chip_too_fast(const struct emu_chip *chip)
{
	return (chip->calibrating || emu_chip_runs(chip)) && chip->set.low_power &&
	       emu_chip_pixel_hz(chip) > EMU_LOW_POWER_MAX_HZ;
}

void emu_chip_set_clock(struct emu_chip *chip, u32 hz)
{
	ktime_t now = emu_chip_now(chip);

	if (hz == chip->clock_hz)
		return;

	emu_chip_catch_up(chip);

	if (chip->calibrating)
		chip->calibration_end = now + mul_u64_u32_div(chip->calibration_end - now,
							      chip->clock_hz, hz);

	chip->clock_hz = hz;

	if (emu_chip_too_fast(chip))
		emu_rule_break(&chip->rules, EMU_RULE_LOW_POWER_TOO_FAST);
}

void emu_chip_blanking_begins(struct emu_chip *chip)
{
	emu_chip_catch_up(chip);

	if (chip->calibrating)
		emu_chip_spoil_calibration(chip,
					   EMU_RULE_CALIBRATION_IN_BLANKING);

	chip->rules.gain_steps = 0;
	emu_chip_latch_gain(chip);
}

bool emu_chip_awaits_calibration(const struct emu_chip *chip)
{
	return (chip->in_reset || chip->calb_armed) && !chip->set.sleep;
}

static void emu_chip_calibrate(struct emu_chip *chip, bool unseen)
{
	u64 ns = div_u64(EMU_CALIBRATION_CLOCKS * NSEC_PER_SEC,
			 emu_chip_pixel_hz(chip));

	emu_chip_forget_calibration(chip);
	chip->calb_armed = false;
	chip->calibrating = true;
	chip->calibration_spoiled = false;
	chip->calibration_unseen = unseen;
	chip->calibration_end = ktime_add_ns(emu_chip_now(chip), ns);

	if (emu_chip_stopped(&chip->set))
		emu_chip_spoil_calibration(chip, EMU_RULE_CALIBRATION_ASLEEP);

	if (chip->set.external_reference && !chip->in.vref)
		emu_chip_spoil_calibration(chip,
					   EMU_RULE_CALIBRATION_WITHOUT_REFERENCE);

	if (!chip->in.pulses)
		emu_chip_spoil_calibration(chip,
					   EMU_RULE_CALIBRATION_WITHOUT_PULSES);
	else if (chip->line->blanking)
		emu_chip_spoil_calibration(chip,
					   EMU_RULE_CALIBRATION_IN_BLANKING);
}

static void emu_chip_enter_reset(struct emu_chip *chip)
{
	ktime_t now = emu_chip_now(chip);

	if (!chip->in.clock ||
	    ktime_us_delta(now, chip->stable_since) < EMU_STABLE_US)
		emu_rule_break(&chip->rules, EMU_RULE_RESET_TOO_SOON);

	if (chip->map->calb && chip->in.obp)
		emu_rule_break(&chip->rules, EMU_RULE_OBP_BEFORE_RESET);

	emu_chip_forget_calibration(chip);
	chip->in_reset = true;
	chip->reset_since = now;
}

/* Act on a write of @data over @old in the reset register. */
static void emu_chip_sequence(struct emu_chip *chip, u16 old, u16 data,
			      bool unseen)
{
	u16 calb = chip->map->calb;

	if (calb && !(data & calb))
		chip->calb_armed = true;

	if (!(data & EMU_RESET_RELEASED)) {
		if (!chip->in_reset)
			emu_chip_enter_reset(chip);
		return;
	}

	if (chip->in_reset) {
		chip->in_reset = false;

		if (ktime_us_delta(emu_chip_now(chip), chip->reset_since) <
		    EMU_RESET_US)
			emu_rule_break(&chip->rules, EMU_RULE_SHORT_RESET);

		if (calb) {
			emu_chip_initialise(chip);
		} else {
			if ((old ^ data) != EMU_RESET_RELEASED)
				emu_rule_break(&chip->rules,
					       EMU_RULE_RELEASE_CHANGES_SETTINGS);
			emu_chip_calibrate(chip, unseen);
		}
	}

	if (chip->calb_armed && data & calb)
		emu_chip_calibrate(chip, unseen);
}

/* Whether the word begins a reset or a calibration on a running chip. */
static bool emu_chip_restarts(const struct emu_chip *chip, unsigned int index,
			      u16 data)
{
	return index == EMU_RESET_REG &&
	       (!(data & EMU_RESET_RELEASED) ||
		(chip->calb_armed && data & chip->map->calb));
}

static void emu_chip_check_fields(struct emu_chip *chip, unsigned int index)
{
	const struct emu_map *map = chip->map;
	const struct emu_reg *reg = &map->regs[index];

	if ((chip->reg[index] & ~reg->fields) != reg->fixed ||
	    (map->allowed && !map->allowed(chip->reg, index)))
		emu_rule_break(&chip->rules, EMU_RULE_PROHIBITED_BIT);

	/* SHA is in register 1 of every map. */
	if (index == 1 && !map->sha_mhz[0][chip->set.sha])
		emu_rule_break(&chip->rules, EMU_RULE_SHA_ZERO);

	if (chip->set.vrt_high && chip->vdd_uv < EMU_VRT_HIGH_MIN_UV)
		emu_rule_break(&chip->rules, EMU_RULE_VRT_ABOVE_SUPPLY);
}

/* Judge a word to a calibrated chip that runs on after it. */
static void emu_chip_running_write(struct emu_chip *chip, unsigned int index,
				   bool changed)
{
	emu_rules_running_write(&chip->rules, index, changed,
				chip->in.pulses && !chip->line->blanking);
}

static void emu_chip_write_register(struct emu_chip *chip, unsigned int index,
				    u16 data, bool unseen)
{
	bool was_stopped = emu_chip_stopped(&chip->set);
	bool running = emu_chip_runs(chip);
	unsigned int divider = chip->set.divider;
	int gain = chip->set.gain;
	u16 old = chip->reg[index];

	chip->reg[index] = data;
	__set_bit(index, &chip->known);
	emu_chip_decode(chip);
	emu_chip_check_fields(chip, index);

	if (chip->calibrating && !chip->calibration_unseen && !chip->set.sleep)
		emu_rule_break(&chip->rules, EMU_RULE_WRITE_DURING_CALIBRATION);

	if (was_stopped)
		emu_rules_stopped_write(&chip->rules, index);
	else if (emu_chip_stopped(&chip->set))
		emu_rules_burst_end(&chip->rules);
	else if (running && emu_chip_restarts(chip, index, data))
		emu_rules_burst_leads_in(&chip->rules, chip->map);
	else if (running && (abs((int)chip->set.gain - gain) != 1 ||
			     !emu_rules_allow_gain_step(&chip->rules)))
		emu_chip_running_write(chip, index, old ^ data);

	if (chip->set.sleep) {
		emu_chip_forget_calibration(chip);
		emu_clamp_discharge(&chip->clamp, chip->map);
	} else if (was_stopped && !chip->set.standby) {
		chip->woken = true;
	}

	if (index == EMU_RESET_REG)
		emu_chip_sequence(chip, old, data, unseen);

	if ((index == EMU_RESET_REG || divider != chip->set.divider) &&
	    emu_chip_too_fast(chip))
		emu_rule_break(&chip->rules, EMU_RULE_LOW_POWER_TOO_FAST);
}

static void emu_chip_write_table(struct emu_chip *chip, u32 value)
{
	if (chip->calibrating)
		emu_rule_break(&chip->rules, EMU_RULE_WRITE_DURING_CALIBRATION);

	if (emu_chip_runs(chip))
		emu_chip_running_write(chip, EMU_NUM_REGS, value);

	if (chip->table_words < EMU_TABLE_WORDS)
		chip->table[chip->table_words++] = value;
}

/* "Serial Interface Specifications" */
static bool emu_chip_hears(struct emu_chip *chip, const struct emu_word *word)
{
	bool needs_clock = chip->map->word_bits == 24;

	if (word->speed_hz > EMU_SCK_MAX_HZ ||
	    (needs_clock && word->speed_hz * 2ULL >= chip->clock_hz))
		emu_rule_break(&chip->rules, EMU_RULE_SCK_TOO_FAST);

	if (word->clocks != chip->map->word_bits)
		emu_rule_break(&chip->rules, EMU_RULE_WORD_LENGTH);
	else if (!chip->in.vdd)
		emu_rule_break(&chip->rules, EMU_RULE_WRITE_UNPOWERED);
	else if (needs_clock && !chip->in.clock)
		emu_rule_break(&chip->rules, EMU_RULE_WRITE_WITHOUT_CLOCK);
	else
		return !chip->map->has_reset_pin || chip->reset_pin;

	return false;
}

/* Take a word as chip select rises. Returns false if the chip ignores it. */
bool emu_chip_write(struct emu_chip *chip, const struct emu_word *word)
{
	const struct emu_map *map = chip->map;
	unsigned int index = word->value & map->address_mask;

	emu_chip_catch_up(chip);

	if (!emu_chip_hears(chip, word))
		return false;

	if (map->word_bits == 24) {
		if (word->value >> 16 < EMU_TABLE_END) {
			emu_chip_write_table(chip, word->value);
			return true;
		}
		index = (word->value >> 16) - EMU_TABLE_END;
	}

	if (!map->regs[index].fields) {
		emu_rule_break(&chip->rules, EMU_RULE_PROHIBITED_ADDRESS);
		return false;
	}

	emu_chip_write_register(chip, index, word->value,
				word->outcome == EMU_LANDED);
	return true;
}

/* The ADC input has its centre at mid-scale, whatever the clamp level. */
unsigned int emu_chip_black(const struct emu_chip *chip)
{
	return chip->set.adc_input ? BIT(chip->map->adc_bits - 1) :
				     chip->set.clamp_lsb;
}

static unsigned int emu_nearest(const u8 *mhz, unsigned int count, s64 hz)
{
	unsigned int i, best = count - 1;

	for (i = 0; i < count; i++)
		if (mhz[i] && abs(mhz[i] * (s64)HZ_PER_MHZ - hz) <
			      abs(mhz[best] * (s64)HZ_PER_MHZ - hz))
			best = i;

	return best;
}

/* The datasheets suggest cut-offs of twice the pixel clock. */
void emu_chip_best_filters(const struct emu_chip *chip, unsigned int *shsw,
			   unsigned int *sha)
{
	/* Table 6; HD49343 "SHSW Time Constant Setting" */
	static const u8 shsw_mhz[] = {
		72, 69, 63, 60, 54, 51, 45, 42, 36, 33, 27, 24, 18, 15, 9, 6,
	};
	s64 hz = 2LL * emu_chip_pixel_hz(chip);

	*shsw = emu_nearest(shsw_mhz, ARRAY_SIZE(shsw_mhz), hz);
	*sha = emu_nearest(chip->map->sha_mhz[chip->set.low_power],
			   ARRAY_SIZE(chip->map->sha_mhz[0]), hz);
}

/* Set the errors of the black level for a frame that follows one with @gain. */
static void emu_chip_settle(struct emu_chip *chip, unsigned int gain,
			    enum emu_settling settling)
{
	struct emu_clamp *clamp = &chip->clamp;
	bool drifted = emu_clamp_drift(clamp, chip->map, chip->adrift_ns);

	clamp->gain_q24 = 0;
	chip->adrift_ns = 0;

	if (settling == EMU_SETTLE_BY_LOOP) {
		/* Only from standby does a chip wake with its calibration. */
		if (chip->woken && chip->calibration_over && !chip->just_calibrated)
			emu_chip_unsettle(chip, chip->map->settle_lines);

		if (chip->in.obp && emu_chip_clamps(chip))
			emu_clamp_set_gain(clamp, chip->map, emu_chip_pixel_hz(chip),
					   chip->c3_pf);
	} else {
		if (emu_chip_clamps(chip))
			*clamp = (struct emu_clamp){};

		if (chip->woken || chip->just_calibrated || drifted)
			emu_chip_unsettle(chip, chip->map->settle_lines);

		if (chip->gain != gain)
			emu_chip_unsettle(chip, 128 / chip->set.lead_in_gain +
						chip->set.lead_in_lines);

		if (settling == EMU_SETTLE_AT_ONCE)
			chip->settle_left = 0;
	}

	chip->woken = false;
	chip->just_calibrated = false;
}

/* Have @frame show the chip as it is now, from @place down. */
void emu_chip_add_band(struct emu_chip *chip, struct emu_frame *frame,
		       unsigned int place)
{
	unsigned int shsw, sha, count = frame->num_bands;

	emu_chip_catch_up(chip);
	emu_chip_best_filters(chip, &shsw, &sha);

	/* The last band gives way if it has no height, or there is no room. */
	if (count && (count == EMU_MAX_BANDS || frame->bands[count - 1].place == place))
		place = frame->bands[--count].place;

	frame->num_bands = count + 1;
	frame->bands[count] = (struct emu_band){
		.set = chip->set,
		.place = place,
		.gain = chip->gain,
		.black = emu_chip_black(chip),
		.shsw_error = abs((int)chip->set.shsw - (int)shsw),
		.sha_error = abs((int)chip->set.sha - (int)sha),
		.driving = chip->in.vdd && !emu_chip_stopped(&chip->set) &&
			   chip->in.drdvdd && !chip->oeb,
		.pulses = chip->in.pulses,
		.calibrated = chip->calibrated,
	};
}

/*
 * Turn @frame, which holds the previous frame, into the one of @lines lines that
 * begins now.
 */
void emu_chip_expose(struct emu_chip *chip, struct emu_frame *frame,
		     unsigned int lines, enum emu_settling settling)
{
	emu_chip_catch_up(chip);
	emu_chip_settle(chip, frame->bands[0].gain, settling);

	/* The clock may have changed in standby. */
	if (!chip->rules.count[EMU_RULE_LOW_POWER_TOO_FAST] && emu_chip_too_fast(chip))
		emu_rule_break(&chip->rules, EMU_RULE_LOW_POWER_TOO_FAST);

	*frame = (struct emu_frame){
		.extent = EMU_WHOLE_FRAME,
		.exposure_ns = NSEC_PER_SEC,
		.map = chip->map,
		.settle_lines = chip->settle_lines,
		.settle_left = chip->settle_left,
	};
	emu_chip_add_band(chip, frame, 0);

	if (settling == EMU_SETTLE_BY_LOOP)
		frame->clamp = chip->clamp;

	chip->settle_left -= min(chip->settle_left, lines);
	if (chip->clamp.gain_q24)
		emu_clamp_run(&chip->clamp, chip->map, &chip->set, lines);
}
