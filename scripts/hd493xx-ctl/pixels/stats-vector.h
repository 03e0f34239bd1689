/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The loop that sums a line of two frames, for vectors of any length
 */

#include "pixels/stats.h"
#include "pixels/vector.h"

/* So many squares of 12 bits fit in 32. */
#define BLOCK_VECTORS	256

/* Each 32-bit lane has an even and an odd column. Their total less the even is the odd. */
TARGET static void add_block(struct stats stats[2], const u16 *first, const u16 *second,
			     size_t count, u16 top)
{
	WIDE all[3] = { }, even[3] = { };
	VECTOR zeros = { }, tops = { }, seen[2] = { }, mask, ones;
	short low[LANES] = { }, high[LANES] = { };

	for (size_t i = 0; i < LANES; i++) {
		mask[i] = i % 2 ? 0 : 0xffff;
		ones[i] = 1;
	}

	for (size_t i = 0; i < count; ) {
		size_t end = min(count, i + 8 * LANES);
		VECTOR sum[2] = { };

		/* Eight samples of 12 bits fit in a signed lane. */
		for (; i < end; i += LANES) {
			VECTOR a, b, change;

			memcpy(&a, first + i, sizeof(a));
			memcpy(&b, second + i, sizeof(b));
			seen[0] |= a;
			seen[1] |= b;
			sum[0] += a;
			sum[1] += b;
			zeros -= (VECTOR)(b == 0);
			tops -= (VECTOR)(b == top);
			change = a - b;
			all[2] += dot(change, change);
			even[2] += dot(change, change & mask);
			for (size_t lane = 0; lane < LANES; lane++) {
				short value = change[lane];

				low[lane] = min(low[lane], value);
				high[lane] = max(high[lane], value);
			}
		}

		all[0] += dot(sum[0], ones);
		all[1] += dot(sum[1], ones);
		even[0] += dot(sum[0], ones & mask);
		even[1] += dot(sum[1], ones & mask);
	}

	for (size_t side = 0; side < 2; side++) {
		struct stats sums = stats[side];

		for (size_t i = 0; i < LANES / 2; i++) {
			sums.level[0] += side ? all[0][i] - even[0][i] : even[0][i];
			sums.level[1] += side ? all[1][i] - even[1][i] : even[1][i];
			sums.squares += side ? all[2][i] - even[2][i] : even[2][i];
			sums.zeros += zeros[2 * i + side];
			sums.tops += tops[2 * i + side];
			sums.seen[0] |= seen[0][2 * i + side];
			sums.seen[1] |= seen[1][2 * i + side];
			sums.rise = max(sums.rise, -low[2 * i + side]);
			sums.fall = max(sums.fall, high[2 * i + side]);
		}
		sums.count += count / 2;
		stats[side] = sums;
	}
}

TARGET static void add(struct stats stats[2], const u16 *first, const u16 *second, size_t count,
		       u16 top)
{
	for (size_t i = 0; i < count; i += BLOCK_VECTORS * LANES)
		add_block(stats, first + i, second + i, min(count - i, BLOCK_VECTORS * LANES), top);
}
