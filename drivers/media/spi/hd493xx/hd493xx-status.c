// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: what VIDIOC_LOG_STATUS prints
 */

#include <linux/math64.h>

#include "hd493xx.h"

static const char * const hd493xx_state_names[] = {
	[HD493XX_STATE_UNKNOWN] = "unknown",
	[HD493XX_STATE_SLEEP] = "sleep",
	[HD493XX_STATE_STANDBY] = "standby",
	[HD493XX_STATE_IDLE] = "run, between streams",
	[HD493XX_STATE_RUN] = "run",
};

static u32 hd493xx_number(struct hd493xx *priv, enum hd493xx_setting setting)
{
	return hd493xx_setting_info[setting].numbers[priv->update.settings.val[setting]];
}

static void hd493xx_log_gain(struct hd493xx *priv)
{
	unsigned int code = priv->update.settings.val[HD493XX_GAIN];
	int hundredths = DIV_ROUND_CLOSEST(hd493xx_gain_micro(&priv->chip, code),
					   10000);

	v4l2_info(&priv->sd, "Gain: %s%d.%02d %s (code %u)\n",
		  hundredths < 0 ? "-" : "", abs(hundredths) / 100,
		  abs(hundredths) % 100,
		  priv->chip.gain.linear ? "times" : "dB", code);
}

static void hd493xx_log_filters(struct hd493xx *priv)
{
	const u16 *val = priv->update.settings.val;
	const u8 *sha_mhz = priv->chip.map->sha_mhz[val[HD493XX_LOW_POWER]];

	v4l2_info(&priv->sd, "Cut-offs: SHSW %lu MHz, SHA %u MHz\n",
		  hd493xx_number(priv, HD493XX_SHSW_FILTER) / MEGA,
		  sha_mhz[val[HD493XX_SHA_FILTER]]);

	if (hd493xx_has(&priv->chip, HD493XX_INPUT_FILTER))
		v4l2_info(&priv->sd, "Input filter: %lu MHz\n",
			  hd493xx_number(priv, HD493XX_INPUT_FILTER) / MEGA);
}

static void hd493xx_log_loop_gain(struct hd493xx *priv)
{
	u32 pf = priv->chip.board.prop[HD493XX_PROP_CLAMP_CAPACITOR];
	u32 lead_in = hd493xx_number(priv, HD493XX_LEAD_IN_GAIN);
	u32 normal, fast;

	if (!pf) {
		v4l2_info(&priv->sd, "Clamp loop gain: unknown without renesas,clamp-capacitor-picofarads\n");
		return;
	}

	normal = div_u64(10000ULL * hd493xx_unity_pf(&priv->chip, 1), pf);
	fast = div_u64(10000ULL * hd493xx_unity_pf(&priv->chip, lead_in), pf);

	v4l2_info(&priv->sd, "Clamp loop gain: %u.%04u a line, %u.%04u in lead-in\n",
		  normal / 10000, normal % 10000, fast / 10000, fast % 10000);
}

static void hd493xx_log_shadow(struct hd493xx *priv)
{
	const struct hd493xx_map *map = priv->chip.map;
	struct hd493xx_bus *bus = &priv->update.bus;
	unsigned int reg;

	for (reg = 0; reg < map->num_regs; reg++) {
		u32 address = (map->words[reg] & map->address_mask) >>
			      __ffs(map->address_mask);

		if (READ_ONCE(bus->known) & BIT(reg))
			v4l2_info(&priv->sd, "Register 0x%02x: 0x%0*x\n", address,
				  2 * priv->chip.wire->len, READ_ONCE(bus->shadow.words[reg]));
		else
			v4l2_info(&priv->sd, "Register 0x%02x: unknown\n", address);
	}
}

/* This does without &hd493xx_update.lock: a slow console must not cost a blanking period. */
int hd493xx_log_status(struct v4l2_subdev *sd)
{
	struct hd493xx *priv = to_hd493xx(sd);
	struct hd493xx_update *update = &priv->update;

	mutex_lock(&priv->lock);

	v4l2_info(sd, "Part: %s, %s, pixel clock %u Hz, %u data lines\n",
		  priv->chip.part->name,
		  priv->standalone ? "standalone" : "under a receiver",
		  priv->chip.pixel_hz, priv->chip.bus_width);
	v4l2_info(sd, "State: %s%s%s\n", hd493xx_state_names[READ_ONCE(priv->state.chip)],
		  hd493xx_is_calibrated(priv) ? "" : ", needs calibration",
		  READ_ONCE(priv->blanking.wanted) ? ", an update waits for blanking" : "");
	v4l2_info(sd, "Blanking: %s\n", priv->blanking.line ?
		  "writes and calibration are synchronised" :
		  "no vblank-gpios, so writes and calibration are not synchronised");
	hd493xx_log_gain(priv);
	hd493xx_log_filters(priv);
	hd493xx_log_loop_gain(priv);
	hd493xx_log_shadow(priv);
	v4l2_info(sd, "Calibrations: %u, failed writes: %u, missed windows: %u\n",
		  priv->calibration.count, READ_ONCE(update->bus.failed_writes),
		  READ_ONCE(update->missed_windows));
	if (priv->blanking.line)
		v4l2_info(sd, "Late words: %u\n", READ_ONCE(update->late_words));

	mutex_unlock(&priv->lock);

	return v4l2_ctrl_subdev_log_status(sd);
}
