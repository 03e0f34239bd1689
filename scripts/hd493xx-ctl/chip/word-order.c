// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether bytes would make more sense in another order
 */

#include "chip/word.h"

static void add_order(struct word_orders *orders, const struct hd493xx_wire *wire,
		      const char *text)
{
	struct word_order *order;

	for (order = orders->order; order < orders->order + orders->count; order++)
		if (!memcmp(&order->wire, wire, sizeof(*wire)))
			return;
	if (orders->count == WORD_MAX_ORDERS)
		return;

	orders->count++;
	order->wire = *wire;
	snprintf(order->text, sizeof(order->text), "%s", text);
}

void word_orders_init(struct word_orders *orders, const struct hd493xx_chip *chip)
{
	struct hd493xx_board board = chip->board;
	struct hd493xx_wire wire = *chip->wire;
	struct hd493xx_chip other;
	struct hd493xx_error err;
	char text[32];

	add_order(orders, &wire, "in the chip's order");

	board.given |= BIT(HD493XX_PROP_WIRE_ORDER);
	for (unsigned int i = 0; i < WORD_MAX_ORDERS; i++) {
		board.prop[HD493XX_PROP_WIRE_ORDER] = i;
		sprintf(text, "in wire order %u", i);
		if (!hd493xx_chip_init(&other, chip->part, &board, &err))
			add_order(orders, other.wire, text);
	}

	wire.lsb_first = !wire.lsb_first;
	add_order(orders, &wire, "in the other bit order within each byte");

	for (unsigned int i = 0; i < wire.len; i++)
		wire.shift[i] = chip->wire->shift[wire.len - 1 - i];
	add_order(orders, &wire, "in the other bit order over the whole word");

	wire.lsb_first = !wire.lsb_first;
	add_order(orders, &wire, "in the other byte order");
}

void word_orders_try(struct word_orders *orders, const struct hd493xx_chip *chip,
		     const u8 *bytes)
{
	struct word_order *order;

	for (order = orders->order; order < orders->order + orders->count; order++) {
		u32 word = word_from_wire(&order->wire, bytes);
		struct hd493xx_settings unused;
		struct word_meaning meaning;

		if (!orders->words)
			order->first = word;

		/* One prohibited word rules another order out. */
		if (order->prohibited && order != orders->order)
			continue;

		if (!word_read(chip, word, &unused, &meaning))
			order->prohibited++;
		else if (!meaning.timing)
			order->known++;
	}

	orders->words++;
}

bool word_orders_report(const struct word_orders *orders)
{
	const struct word_order *own = orders->order, *end = own + orders->count;
	const struct word_order *order;
	bool found = false;
	u64 most = 1;

	/* Nearly any bytes pass as the timing generator's, which proves nothing. */
	if (!own->prohibited)
		most = 2 * own->known + 1;

	for (order = own + 1; order < end; order++)
		if (!order->prohibited)
			most = max(most, order->known);

	for (order = own + 1; order < end; order++) {
		if (order->prohibited || order->known < most)
			continue;

		printf("fault: these bytes %s %s, where the first word is 0x%0*x\n",
		       found ? "also make sense" : "only make sense", order->text,
		       2 * order->wire.len, order->first);
		found = true;
	}

	return found;
}
