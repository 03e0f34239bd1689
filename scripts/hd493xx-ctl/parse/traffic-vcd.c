// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serial traffic in a value change dump (IEEE 1364, clause 18)
 */

#include <ctype.h>
#include <math.h>

#include "parse/number.h"
#include "parse/pins.h"

#define MAX_PATH_BYTES	1024
#define MAX_BUS_BITS	256

struct vcd {
	struct traffic *traffic;
	struct text *text;
	struct signals signals;
	char scope[MAX_PATH_BYTES];	/* names, each with a dot after it */
	double unit_ps, now;
	bool defined;
	int status;
};

/* Returns NULL at the end of the file, or after an error. */
static char *next_token(struct vcd *vcd)
{
	struct text *text = vcd->text;
	char *token;

	while (!(token = strtok_r(text->line, " \t", &text->line))) {
		vcd->status = text_read_line(text);
		if (vcd->status <= 0)
			return NULL;
	}

	return token;
}

/* "wire 1 ! cs", or "reg 8 # bus [7:0]", whose bits --signals can name as bus[3]. */
static int declare(struct vcd *vcd, const char *body)
{
	char code[16], name[256], range[32] = "", path[MAX_PATH_BYTES + sizeof(name) + 32];
	const char * const *given = vcd->traffic->signals;
	int width, high, low, bit;
	char *bracket;

	if (sscanf(body, "%*s %9d %15s %255s %31s", &width, code, name, range) < 3 || width < 0)
		return text_fail(vcd->text, "$var needs a type, a size, a code and a name");

	snprintf(path, sizeof(path), "%s%s%s%s", vcd->scope, name,
		 *range && *range != '[' ? " " : "", range);
	bracket = strrchr(path, '[');
	if (!bracket || sscanf(bracket, "[%9d:%9d]", &high, &low) != 2 || strchr(bracket, '.')) {
		bracket = strchr(path, '\0');
		high = width - 1;
		low = 0;
	}

	*bracket = '\0';
	if (width == 1)
		signals_offer(&vcd->signals, given, path, code, 0);
	for (bit = 0; given[0] && bit < min(width, MAX_BUS_BITS); bit++) {
		snprintf(bracket, path + sizeof(path) - bracket, "[%d]",
			 high < low ? low - bit : low + bit);
		signals_offer(&vcd->signals, given, path, code, bit);
	}

	return 0;
}

static int read_command(struct vcd *vcd, const char *keyword)
{
	static const char units[] = "fpnums";
	char command[24], body[512] = "", word[256], *token;
	size_t length = 0, depth = strlen(vcd->scope);
	struct hd493xx_error err;
	double count;
	u32 hz;

	snprintf(command, sizeof(command), "%s", keyword);
	while ((token = next_token(vcd)) && strcasecmp(token, "$end"))
		if (length < sizeof(body))
			length += snprintf(body + length, sizeof(body) - length, " %s", token);
	if (!token)
		return vcd->status ?: text_fail(vcd->text, "%s has no $end", command);

	if (vcd->defined && strcasecmp(command, "$comment"))
		return text_fail(vcd->text, "%s comes after $enddefinitions", command);

	if (!strcasecmp(command, "$var"))
		return declare(vcd, body);

	if (!strcasecmp(command, "$scope")) {
		if (sscanf(body, "%*s %255s", word) != 1)
			*word = '\0';
		if (snprintf(vcd->scope + depth, MAX_PATH_BYTES - depth, "%s.", word) >=
		    MAX_PATH_BYTES - depth)
			return text_fail(vcd->text, "the scope is over the limit of %u bytes",
					 MAX_PATH_BYTES);
	} else if (!strcasecmp(command, "$upscope")) {
		token = memrchr(vcd->scope, '.', depth - !!depth);
		*(token ? token + 1 : vcd->scope) = '\0';
	} else if (!strcasecmp(command, "$timescale")) {
		if (!text_find(body, "^ [1-9][0-9]{0,8}(\\.0*)? ?[fpnum]?s(ec)?$") ||
		    sscanf(body, "%lf %1s", &count, word) != 2)
			return text_fail(vcd->text, "the timescale is not like 10 ns");
		vcd->unit_ps = count * pow(1000, strchr(units, tolower((u8)*word)) - units - 1);
	} else if (!strcasecmp(command, "$enddefinitions")) {
		vcd->defined = true;
		vcd->signals.pins.period_ps = fmax(vcd->traffic->period_ps, vcd->unit_ps);
		return signals_settle(&vcd->signals, vcd->traffic, "names a bus's bit as name[0]");
	} else if (strcasestr(body, "channels at ") &&
		   !number_frequency(strcasestr(body, "channels at ") + 12, &hz, &err)) {
		vcd->traffic->period_ps = 1e12 / hz;
	}

	return 0;
}

static void change_pin(struct signal *pin, const char *code, const char *bits, size_t count)
{
	for (struct probe *probe = pin->probe; probe < pin->probe + pin->count; probe++) {
		/* A vector's leading zeros are left out. */
		char level = probe->index < count ? bits[count - 1 - probe->index] :
			     *bits == '1' ? '0' : *bits;

		if (*probe->code == *code && !strcmp(probe->code, code))
			probe->level = strchr("0lL", level) ? '0' :
				       strchr("1hH", level) ? '1' : 'x';
	}
}

/* "1!", "b101 !", or a real or a string, which no pin is. VHDL adds levels such as H and U. */
static int read_change(struct vcd *vcd, char *token)
{
	bool vector = strchr("bBrRsS", *token), bits = !strchr("rRsS", *token);
	char *code = vector ? strtok_r(NULL, " \t", &vcd->text->line) : token + 1;
	size_t count = vector ? strlen(++token) : 1;

	if (!code || !*code || (bits && strspn(token, "01xXzZuUwWlLhH-") < count))
		return text_fail(vcd->text, "\"%.40s\" is not a change of value", token - vector);

	for (unsigned int i = 0; bits && count && i < NUM_SIGNALS; i++)
		change_pin(&vcd->signals.pin[i], code, token, count);

	return 0;
}

/* All the changes at one time are one sample. */
static int read_time(struct vcd *vcd, char *digits)
{
	double now = traffic_time(digits);
	int ret = 0;

	if (!isdigit((u8)*digits) || !(now >= vcd->now))
		return text_fail(vcd->text, "\"#%.40s\" is not a time after the last", digits);

	if (now > vcd->now)
		ret = signals_take(&vcd->signals, vcd->traffic);
	vcd->now = now;
	vcd->signals.sample.time_ps = now * vcd->unit_ps;
	vcd->signals.sample.line = vcd->text->number;

	return ret;
}

int traffic_read_vcd(struct traffic *traffic)
{
	struct vcd vcd = { .traffic = traffic, .text = traffic->text, .unit_ps = NAN };
	int ret = traffic_begin(traffic, "a VCD file", TRAFFIC_LEVELS);
	char *token;

	while (!ret && (token = next_token(&vcd))) {
		if (!strcmp(token, "#"))
			vcd.text->line = token + 1;
		else if (*token == '$')
			ret = !strncasecmp(token, "$dump", 5) || !strcasecmp(token, "$end") ? 0 :
			      read_command(&vcd, token);
		else if (!vcd.defined)
			ret = text_fail(vcd.text, "\"%.40s\" comes before $enddefinitions", token);
		else
			ret = *token == '#' ? read_time(&vcd, token + 1) : read_change(&vcd, token);
	}

	if (!ret && !vcd.status && !vcd.defined)
		return text_fail(vcd.text, "the file ends before $enddefinitions");

	if (ret || vcd.status || signals_take(&vcd.signals, traffic))
		return -1;
	pins_end(&vcd.signals.pins, traffic);

	return 1;
}
