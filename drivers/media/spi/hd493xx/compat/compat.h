/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Renesas HD493xx: the newest kernel's interfaces, on kernels back to 6.1
 *
 * The Makefile includes this outside chips/. It looks in the headers for each
 * function that the driver calls, since stable kernels take backports.
 */

#ifndef __HD493XX_COMPAT_H__
#define __HD493XX_COMPAT_H__

#include <linux/hrtimer.h>
#include <linux/mod_devicetable.h>
#include <linux/spi/spi.h>
#include <media/v4l2-async.h>
#include <media/v4l2-subdev.h>

/* Linux 6.2 */
#ifdef HD493XX_NO_MATCH_DATA
static inline const void *spi_get_device_match_data(const struct spi_device *spi)
{
	return spi_get_device_id(spi) ? (void *)spi_get_device_id(spi)->driver_data : NULL;
}
#endif

/* Linux 6.3 */
#ifdef HD493XX_NO_ENABLE_STREAMS
#define v4l2_subdev_enable_streams(sd, ...) v4l2_subdev_call(sd, video, s_stream, 1)
#define v4l2_subdev_disable_streams(sd, ...) v4l2_subdev_call(sd, video, s_stream, 0)
#endif

/* Linux 6.6 */
#ifdef HD493XX_NO_ASYNC_CONNECTION
#define v4l2_async_connection v4l2_async_subdev

static inline void v4l2_async_subdev_nf_init(struct v4l2_async_notifier *nf,
					     struct v4l2_subdev *sd)
{
	v4l2_async_nf_init(nf);
	nf->sd = sd;
}

static inline int hd493xx_async_nf_register(struct v4l2_async_notifier *nf)
{
	return v4l2_async_subdev_nf_register(nf->sd, nf);
}

#define v4l2_async_nf_register hd493xx_async_nf_register
#endif

/* Linux 6.8 */
#ifdef HD493XX_NO_INIT_STATE
#define v4l2_subdev_state_get_format(state, pad) (&(state)->pads[pad].try_fmt)
#endif

/* Linux 6.11 */
#ifdef HD493XX_NO_SPI_OPTIMIZE
#define devm_spi_optimize_message(...) 0
#endif

/* Linux 6.13 */
#ifdef HD493XX_NO_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock_id, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock_id, mode);
	timer->function = function;
}
#endif

/* Linux 7.0 */
#ifndef kzalloc_obj
#define kzalloc_obj(obj) kzalloc(sizeof(obj), GFP_KERNEL)
#endif

#endif /* __HD493XX_COMPAT_H__ */
