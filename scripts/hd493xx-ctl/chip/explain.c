// SPDX-License-Identifier: GPL-2.0-only
/*
 * Transfers in plain words, on standard output
 */

#include <stddef.h>
#include <stdio_ext.h>
#include <sys/stat.h>

#include "chip/explain.h"
#include "chip/value.h"

#define UNCHECKED	"note: not checked: "
#define NO_CS		"the lengths of transfers: CS either is not shown, or rises between bytes"
#define NO_LEVELS	"the SPI mode, 5 MHz and the 50 ns margins, which need raw samples or VCD"

__printf(3, 4)
static void flag(struct explainer *explainer, const struct transfer *transfer,
		 const char *fmt, ...)
{
	char text[128];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);

	if (explainer->file)
		say(stdout, "  fault: %s:%u: %s", explainer->file, transfer->line, text);
	else
		printf("  fault: %s\n", text);
	explainer->faults++;
}

static void explain_fields(struct explainer *explainer, const struct transfer *transfer,
			   u32 word, const struct word_meaning *meaning)
{
	char text[VALUE_TEXT_BYTES];
	unsigned int bit, setting;

	/* In the order of the bits, as the datasheets list them. */
	for (bit = 0; bit < 8 * HD493XX_MAX_WORD_BYTES; bit++) {
		if (meaning->wrong_bits & BIT(bit))
			flag(explainer, transfer, "D%u is prohibited from being %u", bit,
			     word >> bit & 1);

		for (setting = 0; setting < HD493XX_NUM_SETTINGS; setting++) {
			u16 mask = explainer->chip.fields[setting].mask;
			unsigned int code = (word & mask) >> bit;

			if (!mask || __ffs(mask) != bit)
				continue;

			if (meaning->refused & BIT_ULL(setting))
				flag(explainer, transfer, "code %u is prohibited for %s", code,
				     setting_name(setting));
			if (!(meaning->set & BIT_ULL(setting)))
				continue;

			value_format(&explainer->chip, &explainer->settings, setting, text);
			printf("  %s=%s", setting_name(setting), text);
			if (mask != BIT(bit) && text[strspn(text, "0123456789")])
				printf(" (code %u)", code);
			putchar('\n');
		}
	}
}

static void explain_word(struct explainer *explainer, const struct transfer *transfer)
{
	struct hd493xx_chip *chip = &explainer->chip;
	u32 word = word_from_wire(chip->wire, transfer->bytes);
	struct word_meaning meaning;

	/* A word can choose the mode that gives its own fields their meaning. */
	if (word_read(chip, word, &explainer->settings, &meaning) &&
	    word_follow(chip, &explainer->settings, &meaning))
		word_read(chip, word, &explainer->settings, &meaning);

	word_print(chip->wire, word);
	printf(meaning.address < 10 ? " address=%u\n" : " address=0x%x\n", meaning.address);

	if (meaning.timing)
		printf("  timing_generator_data=0x%04x\n", word & ~chip->map->address_mask);
	else if (meaning.reg < 0)
		flag(explainer, transfer, "the address is prohibited");
	else
		explain_fields(explainer, transfer, word, &meaning);
}

/* Output that fails ends the reading, since a capture may be endless. */
static int check_output(bool flush)
{
	if (!(flush && fflush(stdout)) && !ferror(stdout))
		return 0;

	fail_errno("standard output");
	__fpurge(stdout);
	clearerr(stdout);

	return -1;
}

static int take_transfer(struct traffic *traffic, const struct transfer *transfer)
{
	struct explainer *explainer = (void *)traffic - offsetof(struct explainer, traffic);
	unsigned int clocks = 8 * explainer->chip.wire->len;
	unsigned int i;

	explainer->transfers++;

	if (transfer->fault) {
		flag(explainer, transfer, "%s", transfer->fault);
	} else if (transfer->clocks == clocks) {
		if (!transfer->as_word)
			word_orders_try(&explainer->orders, &explainer->chip, transfer->bytes);
		explain_word(explainer, transfer);
	} else {
		for (i = 0; i < sizeof(transfer->bytes) && 8 * i < transfer->clocks; i++)
			printf(i ? " %02x" : "bytes=%02x", transfer->bytes[i]);
		puts(8 * i < transfer->clocks ? " ..." : "");
		flag(explainer, transfer, "%llu clocks, where a word has %u",
		     (unsigned long long)transfer->clocks, clocks);
	}

	if (transfer->unlatched)
		flag(explainer, transfer, "the capture ends before CS rises to latch it");
	if (transfer->error)
		flag(explainer, transfer, "the transfer failed with error %d", transfer->error);

	return check_output(explainer->live);
}

void explain_begin(struct explainer *explainer, const struct hd493xx_chip *chip)
{
	explainer->chip = *chip;
	hd493xx_default_settings(chip, &explainer->settings);
	word_orders_init(&explainer->orders, chip);

	explainer->traffic.wire = chip->wire;
	explainer->traffic.take = take_transfer;
}

int explain_file(struct explainer *explainer, struct text *text)
{
	struct traffic *traffic = &explainer->traffic;
	struct stat st;

	explainer->file = text->name;
	explainer->live = fstat(fileno(text->source), &st) || !S_ISREG(st.st_mode);
	if (traffic_read(traffic, text))
		return -1;

	if (!explainer->transfers)
		return fail("%s: there is no serial traffic%s%s in it%s", text->name,
			    traffic->device ? " of " : "", traffic->device ?: "",
			    traffic->stray_clocks ? ": SCK runs, but never while CS is low" : "");

	return 0;
}

bool explain_end(const struct explainer *explainer)
{
	const struct traffic *traffic = &explainer->traffic;
	bool decoded = traffic->kind == TRAFFIC_BYTES || traffic->kind == TRAFFIC_HEX;
	bool misordered = word_orders_report(&explainer->orders);

	if (traffic->status || check_output(true))
		return false;

	if (*traffic->unchecked)
		note(UNCHECKED "%s", traffic->unchecked);
	if (decoded && !traffic->framed)
		note(UNCHECKED NO_CS);
	if (decoded)
		note(UNCHECKED NO_LEVELS);

	return !misordered && !explainer->faults;
}
