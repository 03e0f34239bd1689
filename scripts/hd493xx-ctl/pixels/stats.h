/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Level and noise, from the same pixels of two frames
 *
 * Noise is taken from their difference, so neither the scene, a colour filter
 * nor a fixed pattern counts as noise.
 */

#ifndef STATS_H
#define STATS_H

#include "util/ctl.h"

/**
 * struct stats - Sums over some pixels. It starts as { }.
 * @count: The number of pixels
 * @level: The sum of each frame's samples
 * @squares: The sum of the squares of the differences
 * @zeros: The second frame's samples that are 0
 * @tops: Those that are full scale
 * @seen: The OR of each frame's samples. The sums hold for up to 12 bits.
 * @rise: The most by which a sample of the second frame is above the first's, or 0
 * @fall: The most by which one is below it, or 0
 */
struct stats {
	u64 count;
	u64 level[2];
	u64 squares;
	u64 zeros;
	u64 tops;
	u16 seen[2];
	int rise, fall;
};

/* Adds a line's even pixels to stats[0], and its odd ones to stats[1]. */
void stats_add(struct stats stats[2], const u16 *first, const u16 *second, size_t count,
	       unsigned int bits);

void stats_merge(struct stats *total, const struct stats *part);
struct stats stats_total(const struct stats *stats, size_t count);

#endif /* STATS_H */
