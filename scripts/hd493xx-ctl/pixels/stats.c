// SPDX-License-Identifier: GPL-2.0-only
/*
 * Level and noise, from the same pixels of two frames
 */

#include "pixels/stats-vector.h"

void stats_add(struct stats stats[2], const u16 *first, const u16 *second, size_t count,
	       unsigned int bits)
{
	size_t x = vector_count(count);
	u16 top = BIT(bits) - 1;

	if (x)
		add(stats, first, second, x, top);

	for (; x < count; x++) {
		struct stats *sums = &stats[x % 2];
		s64 change = first[x] - second[x];

		sums->count++;
		sums->level[0] += first[x];
		sums->level[1] += second[x];
		sums->squares += change * change;
		sums->zeros += !second[x];
		sums->tops += second[x] == top;
		sums->seen[0] |= first[x];
		sums->seen[1] |= second[x];
	}
}

struct stats stats_total(const struct stats *stats, size_t count)
{
	struct stats total = { };

	for (; count--; stats++) {
		total.count += stats->count;
		total.squares += stats->squares;
		total.zeros += stats->zeros;
		total.tops += stats->tops;
		for (size_t i = 0; i < 2; i++) {
			total.level[i] += stats->level[i];
			total.seen[i] |= stats->seen[i];
		}
	}

	return total;
}
