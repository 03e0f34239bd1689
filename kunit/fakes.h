/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx tests: a copy of the state machine, on layers that only take notes
 *
 * The copy has names of its own, so that it links beside the driver.
 */

#ifndef __HD493XX_TEST_FAKES_H__
#define __HD493XX_TEST_FAKES_H__

#include <linux/gpio/consumer.h>

#define hd493xx_pm_ops			hd493xx_copy_pm_ops
#define hd493xx_state_calibrate		hd493xx_copy_calibrate
#define hd493xx_state_init		hd493xx_copy_init
#define hd493xx_state_needs_repair	hd493xx_copy_needs_repair
#define hd493xx_state_reset		hd493xx_copy_reset
#define hd493xx_state_rest		hd493xx_copy_rest
#define hd493xx_state_set_idle		hd493xx_copy_set_idle
#define hd493xx_state_set_mode		hd493xx_copy_set_mode
#define hd493xx_state_set_settings	hd493xx_copy_set_settings
#define hd493xx_state_teardown		hd493xx_copy_teardown

#define gpiod_set_value_cansleep	hd493xx_fake_set_pin
#define hd493xx_blanking_count_frames	hd493xx_fake_count_frames
#define hd493xx_blanking_watch		hd493xx_fake_watch
#define hd493xx_bus_forget		hd493xx_fake_forget
#define hd493xx_calibrate		hd493xx_fake_calibrate
#define hd493xx_ccd_start		hd493xx_fake_ccd_start
#define hd493xx_ccd_stop		hd493xx_fake_ccd_stop
#define hd493xx_clock_ccd		hd493xx_fake_clock_ccd
#define hd493xx_node_send_event		hd493xx_fake_send_event
#define hd493xx_supply_hold_rate	hd493xx_fake_hold_rate
#define hd493xx_supply_off		hd493xx_fake_off
#define hd493xx_supply_on		hd493xx_fake_on
#define hd493xx_supply_release_rate	hd493xx_fake_release_rate
#define hd493xx_update_cancel		hd493xx_fake_cancel
#define hd493xx_update_cleanup		hd493xx_fake_cancel
#define hd493xx_update_in_blanking	hd493xx_fake_cancel
#define hd493xx_update_refit		hd493xx_fake_refit
#define hd493xx_update_send		hd493xx_fake_send
#define hd493xx_update_started		hd493xx_fake_started
#define hd493xx_update_stop		hd493xx_fake_stop
#define hd493xx_update_store		hd493xx_fake_store
#define hd493xx_update_uncalibrated	hd493xx_fake_uncalibrated
#define hd493xx_update_wake		hd493xx_fake_wake

#include "hd493xx.h"

/**
 * struct hd493xx_fake - A chip with no bus and no clock
 * @priv: The driver's structure
 * @notes: The steps taken, with "!" after each that failed
 * @fail: The step that is to fail, or NULL
 * @failures: How often it still will
 * @no_edge: A calibration that waits for blanking to end waits in vain
 * @stop_word: SLP or STBY, if the shadow holds that word, or else 0
 * @outputs: OEB is asserted
 * @clock_hz: The clock's rate
 * @rail_stays: vdd does not drop when the chip releases it
 * @cold: The last sequence was asked to start the lead-in
 */
struct hd493xx_fake {
	struct hd493xx priv;
	char notes[256];
	const char *fail;
	unsigned int failures;
	bool no_edge;
	enum hd493xx_setting stop_word;
	bool outputs;
	unsigned long clock_hz;
	bool rail_stays;
	bool cold;
};

extern const struct dev_pm_ops hd493xx_fake_pm_ops;

void hd493xx_fake_set_pin(struct gpio_desc *gpio, int value);

#endif /* __HD493XX_TEST_FAKES_H__ */
