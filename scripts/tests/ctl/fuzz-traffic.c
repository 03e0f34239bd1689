// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any file is refused, or is explained with no bit left over.
 */

#include "chip/explain.h"
#include "fuzz.h"

int fuzz(const u8 *data, size_t size)
{
	struct explainer explainer = { };
	struct traffic *traffic = &explainer.traffic;
	struct hd493xx_chip chip;
	DEFINE_TEXT(text);

	/* A format refuses the options that are not its own, so give one at a time. */
	traffic->bytes = size % 13 == 1;
	traffic->radix = size % 13 == 2 ? 10 : 0;
	traffic->device = size % 13 == 3 ? "spi0.0" : NULL;
	if (size % 13 == 4 || size % 13 == 5) {
		traffic->signals[SIGNAL_CS] = size % 2 ? "1" : "cs";
		traffic->signals[SIGNAL_SCK] = size % 2 ? "2" : "SCK";
		traffic->signals[SIGNAL_DATA] = size % 2 ? "3" : "bus[1]";
	}

	if (fuzz_text(&text, data, size))
		return 0;

	fuzz_chip(&chip, size);
	explain_begin(&explainer, &chip);
	if (!explain_file(&explainer, &text)) {
		assert(!traffic->transfer.clocks && explainer.transfers);
		explain_end(&explainer);
	}

	return 0;
}
