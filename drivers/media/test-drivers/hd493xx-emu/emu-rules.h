/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The record of the datasheet rules that the host has broken.
 */
#ifndef HD493XX_EMU_RULES_H
#define HD493XX_EMU_RULES_H

#include "emu-map.h"

enum emu_rule {
	EMU_RULE_WORD_LENGTH,
	EMU_RULE_SCK_TOO_FAST,
	EMU_RULE_WRITE_UNPOWERED,
	EMU_RULE_WRITE_WITHOUT_CLOCK,
	EMU_RULE_PROHIBITED_ADDRESS,
	EMU_RULE_PROHIBITED_BIT,
	EMU_RULE_SHA_ZERO,
	EMU_RULE_RESET_TOO_SOON,
	EMU_RULE_SHORT_RESET,
	EMU_RULE_RELEASE_CHANGES_SETTINGS,
	EMU_RULE_OBP_BEFORE_RESET,
	EMU_RULE_WRITE_DURING_CALIBRATION,
	EMU_RULE_CALIBRATION_ASLEEP,
	EMU_RULE_CALIBRATION_WITHOUT_PULSES,
	EMU_RULE_CALIBRATION_WITHOUT_REFERENCE,
	EMU_RULE_CALIBRATION_IN_BLANKING,
	EMU_RULE_LOW_POWER_TOO_FAST,
	EMU_RULE_VRT_ABOVE_SUPPLY,
	EMU_RULE_ACTIVE_VIDEO,
	EMU_NUM_RULES
};

struct emu_rules {
	unsigned int count[EMU_NUM_RULES];
	int first_word[EMU_NUM_RULES];
	/* A mask of those that the board's wiring leaves a host no way to keep. */
	unsigned long unavoidable;
	/* The latest word's index in the log, which the bus keeps. */
	int last_word;
	/* As the count of EMU_RULE_ACTIVE_VIDEO, but cleared with the log. */
	unsigned int late_words;

	/* The latest run of words to different registers, oldest first. */
	struct {
		u8 index;
		bool blamed;
		bool late;
	} burst[EMU_NUM_REGS];
	unsigned int burst_length;

	/* Registers that may still be rewritten after the calibration. */
	unsigned long rewrites;
	/* Steps of one gain code that may still start the clamp's lead-in. */
	unsigned int gain_steps;
};

extern const char *const emu_rule_names[EMU_NUM_RULES];

void emu_rule_break(struct emu_rules *rules, enum emu_rule rule);
void emu_rules_clear(struct emu_rules *rules);
void emu_rules_log_cleared(struct emu_rules *rules);
void emu_rules_calibrated(struct emu_rules *rules);
bool emu_rules_allow_gain_step(struct emu_rules *rules);
void emu_rules_stopped_write(struct emu_rules *rules, unsigned int index);
void emu_rules_running_write(struct emu_rules *rules, unsigned int index,
			     bool changed, bool in_active_video);
void emu_rules_burst_leads_in(struct emu_rules *rules,
			      const struct emu_map *map);
void emu_rules_burst_forgive(struct emu_rules *rules);
void emu_rules_burst_end(struct emu_rules *rules);

#endif
