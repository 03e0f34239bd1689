// SPDX-License-Identifier: GPL-2.0-only
/*
 * A camera's figures, and the settings that they suggest, as text or JSON
 */

#include <math.h>

#include "pixels/frame.h"
#include "pixels/transfer.h"

static const struct {
	const char *key, *label, *unit;
	int decimals;
} rows[] = {
	{ "electrons_per_lsb", "conversion gain", "e-/LSB", 3 },
	{ "black_lsb", "black level", "LSB", 2 },
	{ "read_noise_lsb", "read noise", "LSB RMS", 2 },
	{ "read_noise_electrons", "read noise", "e- RMS", 2 },
	{ "full_scale_electrons", "full scale", "e-", 0 },
	{ "dynamic_range_db", "dynamic range", "dB", 1 },
};

static double row_value(const struct figures *figures, size_t row)
{
	const double values[ARRAY_SIZE(rows)] = {
		figures->electrons_per_lsb,
		figures->black,
		figures->read_noise,
		figures->read_noise * figures->electrons_per_lsb,
		figures->full_scale * figures->electrons_per_lsb,
		20 * log10(figures->full_scale / figures->read_noise),
	};

	return values[row];
}

/* The mean of some curves, which are full as soon as one of them is. */
static struct figures combine(const struct curve *curves, unsigned int count)
{
	struct figures all = { .full_scale = INFINITY };

	for (const struct curve *curve = curves; curve < curves + count; curve++) {
		all.electrons_per_lsb += curve->figures.electrons_per_lsb / count;
		all.black += curve->figures.black / count;
		all.read_noise += curve->figures.read_noise / count;
		all.departure = max(all.departure, curve->figures.departure);
		all.smear += curve->figures.smear / count;
		all.outliers += curve->figures.outliers;
		all.full_scale = min(all.full_scale, curve->figures.full_scale);
		all.saturation = max(all.saturation, curve->figures.saturation);
	}

	return all;
}

/* The codes that make a change in gain. A linear law needs the present one, or gives NAN. */
static double gain_steps(const struct transfer *transfer, double db)
{
	const struct hd493xx_chip *chip = &transfer->chip;
	double micro = db * 1e6;

	if (chip->gain.linear)
		micro = transfer->gain < 0 ? NAN :
			hd493xx_gain_micro(chip, transfer->gain) * (pow(10, db / 20) - 1);

	/* The sum makes 0 of -0. */
	return round(micro * 256 / chip->gain.per_256) + 0.0;
}

static void put_json(const char *key, double value)
{
	printf(isnan(value) ? ", \"%s\": null" : ", \"%s\": %.6g", key, value);
}

static void put_json_figures(const struct figures *figures)
{
	static const char * const names[] = { "null", "\"adc\"", "\"ccd\"" };

	printf("\"saturated_first\": %s", names[figures->saturation]);
	for (size_t row = 0; row < ARRAY_SIZE(rows); row++)
		put_json(rows[row].key, row_value(figures, row));
	put_json("departure_percent", 100 * figures->departure);
	put_json("smear_percent", 100 * figures->smear);
	put_json("outliers", figures->outliers);
}

static void print_table(const struct transfer *transfer)
{
	unsigned int count = transfer->taps * transfer->colours;

	if (count > 1) {
		printf("%15s", "");
		for (unsigned int i = 0; i < count; i++)
			printf(" %9s", transfer->curves[i].name);
		putchar('\n');
	}

	for (size_t row = 0; row < ARRAY_SIZE(rows); row++) {
		printf("%-15s", rows[row].label);
		for (unsigned int i = 0; i < count; i++)
			printf(" %9.*f", rows[row].decimals,
			       row_value(&transfer->curves[i].figures, row));
		printf(" %s\n", rows[row].unit);
	}
}

static void print_channels(const struct transfer *transfer)
{
	fputs(",\n \"channels\": [", stdout);
	for (unsigned int i = 0; i < transfer->taps * transfer->colours; i++) {
		const struct curve *curve = &transfer->curves[i];

		printf("%s\n  {\"tap\": %u, \"colour\": ", i ? "," : "", curve->tap + 1);
		printf(*curve->colour ? "\"%s\", " : "null%s, ", curve->colour);
		put_json_figures(&curve->figures);
		put_json("fitted_to_lsb", curve->fitted_to);
		putchar('}');
	}
	putchar(']');
}

/* The gain at which a full well just fills the ADC. */
static void print_match(const struct transfer *transfer, const struct figures *all, bool json)
{
	static const char * const verdicts[] = {
		"no flat is saturated, so full scale is the ADC's; brighter flats would tell",
		"the ADC saturates first",
		"the CCD saturates first",
	};
	double well = all->saturation == SATURATION_CCD ? all->full_scale :
		      transfer->full_well ? transfer->full_well / all->electrons_per_lsb : NAN;
	double db = 20 * log10((BIT(transfer->format.bits) - 1 - all->black) / well);
	double steps = gain_steps(transfer, db);
	double wanted = transfer->gain < 0 ? NAN : transfer->gain + steps;
	double last = transfer->chip.fields[HD493XX_GAIN].max;
	double code = wanted < 0 ? 0 : wanted > last ? last : wanted;

	if (json) {
		put_json("matching_gain_change_db", db);
		put_json("matching_gain_code", code);
		return;
	}

	printf("\n%s\n", verdicts[all->saturation]);
	if (!isnan(code))
		printf("analogue_gain=%.0f (%.2f dB) %s the ADC's range to the full well\n", code,
		       frame_gain_db(&transfer->chip, code),
		       code == wanted ? "matches" : "comes nearest to matching");
	else if (!isnan(db))
		printf("%+.2f dB of gain matches the ADC's range to the full well; %s\n", db,
		       "give --gain for the code");
	else if (all->saturation)
		puts("for the gain that matches the two, give --full-well or measure at less gain");
}

/* The clamp follows the gain, so the two changes are independent. */
static void print_taps(const struct transfer *transfer, bool json)
{
	const struct hd493xx_chip *chip = &transfer->chip;
	struct figures first = combine(transfer->curves, transfer->colours);
	int dropped_bits = chip->map->bits - transfer->format.bits;
	int step = chip->fields[HD493XX_CLAMP_LEVEL].step;

	for (unsigned int tap = 1; tap < transfer->taps; tap++) {
		struct figures other = combine(transfer->curves + tap * transfer->colours,
					       transfer->colours);
		double db = 20 * log10(other.electrons_per_lsb / first.electrons_per_lsb);
		double lsb = ldexp(first.black - other.black, dropped_bits);
		double steps = gain_steps(transfer, db);
		int clamp = lround(lsb / step);

		if (json) {
			printf("%s\n  {\"tap\": %u", tap > 1 ? "," : "", tap + 1);
			put_json("gain_change_db", db);
			put_json("gain_steps", steps);
			put_json("clamp_steps", clamp);
			putchar('}');
			continue;
		}

		printf("tap %u matches tap 1 with analogue_gain ", tap + 1);
		if (!isnan(steps))
			printf("%+.0f steps ", steps);
		printf("(%+.2f dB) and clamp_level %+d steps (%+d LSB)\n", db, clamp, clamp * step);
	}
}

static void print_doubts(const struct figures *all)
{
	printf("the fitted pairs are %.1f%% RMS off the line, with %.0f outlying pixels left out\n",
	       100 * all->departure, all->outliers);
	if (all->smear)
		printf("smear between pixels hides %.0f%% of their variance; %s %.2f e-\n",
		       100 * all->smear, "the gain allows for it, and unsmeared the read noise is",
		       all->read_noise * all->electrons_per_lsb / sqrt(1 - all->smear));
}

void transfer_print(const struct transfer *transfer, bool json)
{
	struct figures all = combine(transfer->curves, transfer->taps * transfer->colours);

	if (!json) {
		print_table(transfer);
		print_match(transfer, &all, false);
		print_taps(transfer, false);
		print_doubts(&all);
		return;
	}

	putchar('{');
	put_json_figures(&all);
	print_match(transfer, &all, true);
	print_channels(transfer);
	fputs(",\n \"tap_matching\": [", stdout);
	print_taps(transfer, true);
	puts("]}");
}
