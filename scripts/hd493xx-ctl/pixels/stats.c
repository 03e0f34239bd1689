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
		sums->rise = max(sums->rise, -change);
		sums->fall = max(sums->fall, change);
	}
}

void stats_merge(struct stats *total, const struct stats *part)
{
	total->count += part->count;
	total->squares += part->squares;
	total->zeros += part->zeros;
	total->tops += part->tops;
	total->rise = max(total->rise, part->rise);
	total->fall = max(total->fall, part->fall);
	for (size_t i = 0; i < 2; i++) {
		total->level[i] += part->level[i];
		total->seen[i] |= part->seen[i];
	}
}

struct stats stats_total(const struct stats *stats, size_t count)
{
	struct stats total = { };

	while (count--)
		stats_merge(&total, stats++);

	return total;
}
