/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx: how a chip is described, and how settings become words
 */

#ifndef __HD493XX_CHIP_H__
#define __HD493XX_CHIP_H__

#include "settings.h"

#define HD493XX_MAX_REGS		8
#define HD493XX_MAX_WORD_BYTES		3
#define HD493XX_MAX_SCK_HZ		5000000
#define HD493XX_MIN_PIXEL_HZ		5500000
#define HD493XX_MAX_LOW_POWER_HZ	25000000
#define HD49351_MAX_CLK_IN_HZ		72000000

struct hd493xx_chip;
struct hd493xx_seq;

/* Why a board or a table was refused: one line, with no newline. */
struct hd493xx_error {
	char text[160];
};

/**
 * struct hd493xx_field - Where a chip keeps a setting, and what it accepts
 * @reg: Index into &hd493xx_map.words
 * @step: The distance between values
 * @mask: The field's bits in the word, or 0 if the chip lacks the setting
 * @min: The lowest value
 * @max: The highest value
 * @def: The default value
 * @codes: The register code for each value, or NULL if the codes count up
 *	   from 0 as the values do from @min
 */
struct hd493xx_field {
	u8 reg;
	u8 step;
	u16 mask;
	u16 min;
	u16 max;
	u16 def;
	const u8 *codes;
};

/* The value is the code. */
#define HD493XX_FIELD(_reg, _mask, _max) \
	{ .reg = (_reg), .mask = (_mask), .max = (_max), .step = 1 }
#define HD493XX_FLAG(_reg, _bit)	HD493XX_FIELD(_reg, BIT(_bit), 1)

/* The value is in the datasheet's unit, and linear in the code. */
#define HD493XX_SCALED(_reg, _mask, _min, _max, _step, _def) \
	{ .reg = (_reg), .mask = (_mask), .min = (_min), .max = (_max), \
	  .step = (_step), .def = (_def) }

/* The value is a menu index that all chips share, and the code is not. */
#define HD493XX_CODED(_reg, _mask, _min, _max, _codes) \
	{ .reg = (_reg), .mask = (_mask), .min = (_min), .max = (_max), \
	  .step = 1, .codes = (_codes) }

/**
 * struct hd493xx_gain_law - The gain that a PGA code gives
 * @linear: The figures are millionths of a factor, not of a decibel
 * @base: The gain at code 0
 * @per_256: What 256 codes add
 */
struct hd493xx_gain_law {
	bool linear;
	s32 base;
	u32 per_256;
};

/**
 * struct hd493xx_wire - How a word is shifted out
 * @len: The number of bytes
 * @shift: Where each byte lies in the word, in the order that they are sent
 * @lsb_first: Each byte is sent from its lowest bit
 */
struct hd493xx_wire {
	u8 len;
	u8 shift[HD493XX_MAX_WORD_BYTES];
	bool lsb_first;
};

/**
 * struct hd493xx_map - The registers of a chip, and how to start it
 * @words: Each register's word with every field 0: its address and fixed bits
 * @num_regs: The number of registers
 * @address_mask: The bits of a word that are its address
 * @fields: HD493XX_NUM_SETTINGS fields, indexed by setting
 * @props: The board properties that apply, by BIT(enum hd493xx_prop)
 * @bits: The ADC's resolution
 * @settle_lines: The lines that the clamp needs after standby
 * @sha_mhz: The cut-off of each SHA menu item, in normal and in low power
 * @sha_menu: Replaces the common SHA menu, if that would be wrong
 * @unity_pf_khz: The product of C3 and pixel clock at a clamp loop gain of 1
 * @usual_c3_pf: C3 of the datasheet's circuit
 * @resets_once: The whole sequence is for power-on only, and not for a wake
 * @start: Writes every register and calibrates, by the whole sequence or by
 *	   the repeat one
 * @clock_ccd: Resets and sets up the CCD's drive pulses, or is NULL if they do
 *	       not come from this chip. A whole start includes this.
 */
struct hd493xx_map {
	u32 words[HD493XX_MAX_REGS];
	unsigned int num_regs;
	u32 address_mask;
	const struct hd493xx_field *fields;
	u32 props;
	u8 bits;
	u8 settle_lines;
	const u8 *sha_mhz[2];
	const char * const *sha_menu;
	u32 unity_pf_khz;
	u32 usual_c3_pf;
	bool resets_once;
	void (*start)(struct hd493xx_seq *seq, bool whole);
	void (*clock_ccd)(struct hd493xx_seq *seq);
};

/**
 * struct hd493xx_part - One orderable part
 * @name: The name on the package
 * @configure: The family's part of hd493xx_chip_init(). It calls
 *	       hd493xx_use_map(), then fits the chip to its board.
 * @max_pixel_hz: The fastest pixel clock
 * @min_normal_power_hz: The slowest one that is specified in normal power, or
 *			 0 if the part is specified in low power alone
 * @min_vdd_uv: The lowest supply voltage
 * @max_vdd_uv: The highest supply voltage
 * @has_oeb: The package has the OEB pin
 */
struct hd493xx_part {
	const char *name;
	int (*configure)(struct hd493xx_chip *chip, struct hd493xx_error *err);
	u32 max_pixel_hz;
	u32 min_normal_power_hz;
	u32 min_vdd_uv;
	u32 max_vdd_uv;
	bool has_oeb;
};

/**
 * struct hd493xx_chip - A part as fitted to a board
 * @part: The part
 * @board: The board
 * @map: The part's registers in the mode that the board uses
 * @fields: The map's fields, with this board's limits and defaults
 * @wire: How words are shifted out
 * @gain: The gain law of the input in use
 * @clock_divider: Clock cycles for each pixel
 * @pixel_hz: The pixel clock
 * @max_sck_hz: The fastest serial clock
 * @bus_width: The number of data lines in use
 */
struct hd493xx_chip {
	const struct hd493xx_part *part;
	struct hd493xx_board board;
	const struct hd493xx_map *map;
	struct hd493xx_field fields[HD493XX_NUM_SETTINGS];
	const struct hd493xx_wire *wire;
	struct hd493xx_gain_law gain;
	u32 clock_divider;
	u32 pixel_hz;
	u32 max_sck_hz;
	u8 bus_width;
};

/* The word for each register, indexed as &hd493xx_map.words. */
struct hd493xx_image {
	u32 words[HD493XX_MAX_REGS];
};

/* A checked timing generator table. The records stay in the caller's file. */
struct hd493xx_table {
	const u8 *records;
	unsigned int count;
};

#define HD493XX_TABLE_MAGIC		"HD49351"
#define HD493XX_TABLE_VERSION		1
#define HD493XX_TABLE_HEADER_BYTES	8
#define HD493XX_TABLE_RECORD_BYTES	3
#define HD493XX_TABLE_MAX_RECORDS	4096
#define HD493XX_TABLE_MAX_ADDRESS	0xef

/**
 * struct hd493xx_seq_ops - What a start sequence needs from its host
 * @write: Send a word
 * @wait: Let at least this many microseconds pass
 * @set_reset: Assert or release the Reset pin
 * @start_pulses: Make sure that the sampling pulses and OBP run
 * @calibrate: Send the word that starts a calibration, then wait for its end.
 *	       Both belong outside vertical blanking.
 */
struct hd493xx_seq_ops {
	int (*write)(struct hd493xx_seq *seq, u32 word);
	void (*wait)(struct hd493xx_seq *seq, unsigned int wait_us);
	int (*set_reset)(struct hd493xx_seq *seq, bool asserted);
	int (*start_pulses)(struct hd493xx_seq *seq);
	int (*calibrate)(struct hd493xx_seq *seq, u32 word,
			 unsigned int wait_us);
};

/**
 * struct hd493xx_seq - One run of a start sequence
 * @ops: The host's operations
 * @chip: The chip
 * @table: The timing generator table, which may be empty
 * @settings: The settings to start with. The sequence moves their reset bits.
 * @lead_in: End with a gain step of one code, which starts the clamp's
 *	     high-speed lead-in. Nothing else does.
 * @error: The first error. Every step after it does nothing.
 * @clocks_ccd: The last set-up of the CCD's pulses ran to its end
 */
struct hd493xx_seq {
	const struct hd493xx_seq_ops *ops;
	const struct hd493xx_chip *chip;
	struct hd493xx_table table;
	struct hd493xx_settings settings;
	bool lead_in;
	int error;
	bool clocks_ccd;
};

static inline bool hd493xx_has(const struct hd493xx_chip *chip,
			       enum hd493xx_setting setting)
{
	return chip->fields[setting].mask;
}

/* Send such a chip nothing: in a wrong order, words change the CCD's pulses. */
static inline bool hd493xx_lacks_wire_order(const struct hd493xx_chip *chip)
{
	return chip->map->props & ~chip->board.given & BIT(HD493XX_PROP_WIRE_ORDER);
}

/* parts.c. The list ends with a NULL name. */
enum {
	HD49334AF, HD49334AHF, HD49334ANP, HD49334AHNP,
	HD49340F, HD49340HF, HD49340NP, HD49340HNP,
	HD49343NP, HD49343HNP,
	HD49351BP, HD49351HBP,
};

extern const struct hd493xx_part hd493xx_parts[];
const struct hd493xx_part *hd493xx_find_part(const char *name);

/* chip.c */
int hd493xx_chip_init(struct hd493xx_chip *chip,
		      const struct hd493xx_part *part,
		      const struct hd493xx_board *board,
		      struct hd493xx_error *err);
int hd493xx_use_map(struct hd493xx_chip *chip, const struct hd493xx_map *map,
		    struct hd493xx_error *err);
__printf(2, 3)
int hd493xx_refuse(struct hd493xx_error *err, const char *fmt, ...);
const char * const *hd493xx_menu(const struct hd493xx_chip *chip,
				 enum hd493xx_setting setting);
s32 hd493xx_gain_micro(const struct hd493xx_chip *chip, unsigned int code);
u32 hd493xx_unity_pf(const struct hd493xx_chip *chip, unsigned int multiplier);
unsigned int hd493xx_settling_lines(const struct hd493xx_chip *chip,
				    const struct hd493xx_settings *settings, bool cold);
bool hd493xx_normal_power_specified(const struct hd493xx_chip *chip);

/* encode.c */
void hd493xx_default_settings(const struct hd493xx_chip *chip,
			      struct hd493xx_settings *settings);
u32 hd493xx_encode_field(const struct hd493xx_field *field, u32 word,
			 unsigned int val);
void hd493xx_encode(const struct hd493xx_chip *chip,
		    const struct hd493xx_settings *settings,
		    struct hd493xx_image *image);
int hd493xx_find_reg(const struct hd493xx_chip *chip, u32 word);
void hd493xx_to_wire(const struct hd493xx_wire *wire, u32 word, u8 *bytes);

/* sequence.c. Sets of registers are masks of BIT(index). */
int hd493xx_seq_run(struct hd493xx_seq *seq, bool whole);
void hd493xx_seq_send(struct hd493xx_seq *seq, u32 word);
void hd493xx_seq_write(struct hd493xx_seq *seq, unsigned int regs);
void hd493xx_seq_wait(struct hd493xx_seq *seq, unsigned int wait_us);
void hd493xx_seq_set_reset(struct hd493xx_seq *seq, bool asserted);
void hd493xx_seq_start_pulses(struct hd493xx_seq *seq);
void hd493xx_seq_step_gain(struct hd493xx_seq *seq);
void hd493xx_seq_calibrate(struct hd493xx_seq *seq, unsigned int reg,
			   unsigned int min_wait_us);

/* table.c */
int hd493xx_table_parse(struct hd493xx_table *table, const u8 *data,
			size_t size, struct hd493xx_error *err);
u32 hd493xx_table_word(const struct hd493xx_table *table, unsigned int index);

/* The families. The HD49351 has an HD49340 inside, and borrows from it. */
int hd49340_configure(struct hd493xx_chip *chip, struct hd493xx_error *err);
int hd49343_configure(struct hd493xx_chip *chip, struct hd493xx_error *err);
int hd49351_configure(struct hd493xx_chip *chip, struct hd493xx_error *err);

#define HD49340_FRONT_END						\
	.bits = 10,							\
	.settle_lines = 50,						\
	.sha_mhz = { hd49340_sha_mhz[0], hd49340_sha_mhz[1] },		\
	.unity_pf_khz = 78000000,					\
	.usual_c3_pf = 1000000

extern const u8 hd49340_inversion_codes[4];
extern const u8 hd49340_reset_codes[2];
extern const u8 hd49340_sha_mhz[2][4];
extern const struct hd493xx_gain_law hd49340_gain_laws[2];
void hd49340_calibrate(struct hd493xx_seq *seq, unsigned int before,
		       unsigned int after);

#endif /* __HD493XX_CHIP_H__ */
