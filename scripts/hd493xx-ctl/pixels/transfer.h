/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Photon transfer, as in EMVA 1288: a pair of darks and pairs of flats give a
 * curve of variance against signal, whose slope is the LSB for each electron
 */

#ifndef TRANSFER_H
#define TRANSFER_H

#include "chip/board.h"
#include "pixels/layout.h"
#include "pixels/noise.h"
#include "pixels/plot.h"

#define TRANSFER_MAX_TAPS	4

/* The two files' names, whether either is marked as not calibrated, and their sums. */
struct pair {
	char * const *paths;
	bool uncalibrated;
	struct noise_sums sums[TRANSFER_MAX_TAPS];
};

enum level_use {
	LEVEL_LINEAR, LEVEL_HIGH, LEVEL_SATURATED, LEVEL_CLIPPED, LEVEL_UNEVEN, LEVEL_SPOILED
};

/* A pair of flats on a curve. @signal and @variance have the darks' taken off. */
struct level {
	const struct pair *pair;
	struct noise noise;
	double signal;
	double variance;
	enum level_use use;
	const char *fault;
};

/* A later one outranks an earlier. */
enum saturation { SATURATION_UNSEEN, SATURATION_ADC, SATURATION_CCD };

/**
 * struct figures - What a curve says of the camera
 * @electrons_per_lsb: The conversion gain
 * @black: The black level, in LSB
 * @read_noise: In LSB
 * @full_scale: In LSB from @black
 * @saturation: What ends the scale
 * @departure: The levels' RMS distance from the line, as a share of it
 * @smear: The share of a pixel's variance that has gone to its neighbours
 * @outliers: The pixels left out of the darks and the fitted flats
 */
struct figures {
	double electrons_per_lsb;
	double black;
	double read_noise;
	double full_scale;
	enum saturation saturation;
	double departure;
	double smear;
	double outliers;
};

/*
 * One colour of one tap, or all its pixels for a @site of -1. @name is empty if there is no
 * other, and @prefix starts a message. @levels go by signal, and their variances lack @smear.
 */
struct curve {
	char name[16], prefix[20];
	unsigned int tap;
	int site;
	const char *colour;
	struct noise dark;
	struct level *levels, *end;
	double smear;
	double fitted_to;
	struct figures figures;
};

/**
 * struct transfer - A measurement
 * @board: What the user said of the chip
 * @gain_text: And of its gain, or NULL
 * @chip: The chip
 * @format: What the user said of the files
 * @height: The lines in a frame, or 0 until a file tells
 * @windows: One for each tap
 * @taps: Their number
 * @bayer: The colours of a cell, or NULL
 * @gain: The gain code of the frames, or -1
 * @full_well: The CCD's, in electrons, or 0
 * @pairs: The darks, and then the flats
 * @flats: The number of pairs of flats
 * @curves: Each tap's colours, one tap after the other
 * @colours: The number for each tap
 */
struct transfer {
	struct board_options board;
	const char *gain_text;
	struct hd493xx_chip chip;
	struct frame_format format;
	unsigned int height;
	struct window windows[TRANSFER_MAX_TAPS];
	unsigned int taps;
	const char *bayer;
	int gain;
	unsigned int full_well;
	struct pair *pairs;
	unsigned int flats;
	struct curve curves[TRANSFER_MAX_TAPS * NOISE_SITES];
	unsigned int colours;
};

/* transfer-read.c: sums each pair, and fills in what the files tell. */
int transfer_read(struct transfer *transfer);

/* transfer-pairs.c, for the fit. The first two refuse frames that could give no figure. */
int transfer_check_frames(const struct transfer *transfer);
int transfer_take_pairs(const struct transfer *transfer, struct curve *curve);
void transfer_leave_out(const struct curve *curve, struct level *level, const char *cause);
void transfer_leave_spoiled(struct curve *curve);
void transfer_find_read_noise(const struct transfer *transfer, struct curve *curve,
			      const struct level *dimmest);

/* transfer-fit.c: makes the curves. The caller frees their levels, even if this fails. */
int transfer_fit(struct transfer *transfer);

/* transfer-report.c */
void transfer_print(const struct transfer *transfer, bool json);

/* transfer-plot.c */
struct plot transfer_plot(const struct transfer *transfer);

#endif /* TRANSFER_H */
