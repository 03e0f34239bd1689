/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model of the chip. It knows its pins and nothing else of the board, and
 * takes no lock.
 */
#ifndef HD493XX_EMU_CHIP_H
#define HD493XX_EMU_CHIP_H

#include <linux/ktime.h>

#include "emu-clamp.h"
#include "emu-line.h"
#include "emu-map.h"
#include "emu-rules.h"

#define EMU_TABLE_WORDS		8192
#define EMU_TABLE_END		0xf0
#define EMU_MAX_BARS		16
#define EMU_MAX_BANDS		6

/* Places in a frame count from 0 at its top to this at its bottom. */
#define EMU_WHOLE_FRAME		0x10000U

enum emu_outcome { EMU_OK, EMU_IGNORED, EMU_DROPPED, EMU_LANDED };
enum emu_settling { EMU_SETTLE_AT_ONCE, EMU_SETTLE_QUICKLY, EMU_SETTLE_BY_LOOP };

/* What was on the wire during one assertion of chip select. */
struct emu_word {
	u64 time_ns;
	u64 since_edge_ns;
	unsigned int length;
	unsigned int clocks;
	u8 bytes[4];
	u32 speed_hz;
	u32 value;
	int frame;
	bool blanking;
	enum emu_outcome outcome;
};

/* Which of the supplies, the clock and the CCD's pulses are there. */
struct emu_inputs {
	bool vdd;
	bool drdvdd;
	bool vref;
	bool clock;
	bool pulses;
	bool obp;
};

struct emu_chip {
	const struct emu_map *map;
	u32 clock_hz;
	u32 vdd_uv;
	u32 c3_pf;

	struct emu_inputs in;
	const struct emu_line *line;
	bool oeb;
	bool reset_pin;

	u16 reg[EMU_NUM_REGS];
	unsigned long known;
	struct emu_settings set;
	/* The code at the amplifier, which may wait for VD to follow @set. */
	unsigned int gain;
	u32 *table;
	unsigned int table_words;

	bool in_reset;
	bool calb_armed;
	bool calibrating;
	bool calibration_spoiled;
	/* The word that started it returned an error to the host. */
	bool calibration_unseen;
	/* One has ended. The chip does not know whether it was spoiled. */
	bool calibration_over;
	bool calibrated;

	ktime_t stable_since;
	ktime_t reset_since;
	ktime_t calibration_end;
	ktime_t frozen_at;
	ktime_t caught_up;
	/* The time without OBP since the last frame began. */
	u64 adrift_ns;

	/* An error that fades evenly, whatever the loop does. */
	unsigned int settle_lines;
	unsigned int settle_left;
	/* These are for the next frame, which decides on the way to settle. */
	bool woken;
	bool just_calibrated;
	struct emu_clamp clamp;

	unsigned int calibrations;
	unsigned int spoiled_calibrations;
	unsigned int hardware_resets;
	struct emu_rules rules;
};

struct emu_size {
	u32 width;
	u32 height;
};

/* The state of the chip from a place in a frame on. */
struct emu_band {
	struct emu_settings set;
	unsigned int place;
	unsigned int gain;
	unsigned int black;
	unsigned int shsw_error;
	unsigned int sha_error;
	bool driving;
	bool pulses;
	bool calibrated;
};

/* All that the pixels of a frame depend on. */
struct emu_frame {
	int sequence;
	unsigned int stream;
	ktime_t start;
	ktime_t end;
	struct emu_size size;
	/* The place at which the readout ended. */
	unsigned int extent;
	u64 exposure_ns;
	const struct emu_map *map;
	struct emu_band bands[EMU_MAX_BANDS];
	unsigned int num_bands;
	unsigned int settle_lines;
	unsigned int settle_left;
	struct emu_clamp clamp;
	u16 bars[EMU_MAX_BARS];
	unsigned int num_bars;
};

void emu_chip_set_inputs(struct emu_chip *chip, const struct emu_inputs *in);
void emu_chip_set_clock(struct emu_chip *chip, u32 hz);
void emu_chip_set_reset_pin(struct emu_chip *chip, bool level);
void emu_chip_lose_power(struct emu_chip *chip);
void emu_chip_blanking_begins(struct emu_chip *chip);
bool emu_chip_write(struct emu_chip *chip, const struct emu_word *word);
void emu_chip_catch_up(struct emu_chip *chip);
void emu_chip_expose(struct emu_chip *chip, struct emu_frame *frame,
		     unsigned int lines, enum emu_settling settling);
void emu_chip_add_band(struct emu_chip *chip, struct emu_frame *frame,
		       unsigned int place);

bool emu_chip_awaits_calibration(const struct emu_chip *chip);
unsigned int emu_chip_black(const struct emu_chip *chip);
void emu_chip_best_filters(const struct emu_chip *chip, unsigned int *shsw,
			   unsigned int *sha);

#endif
