// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renesas HD493xx: where in the frame a chip is, and the number of that frame
 *
 * The chips of a CCD with several taps name one line. gpiolib gives a line to
 * one consumer, and a shared interrupt cannot be turned off for one of them. So
 * they share one structure, and with it one thread and one view of each edge.
 */

#include <kunit/visibility.h>
#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/slab.h>

#include "hd493xx-blanking.h"

/*
 * No CCD gives 5000 frames a second. The line must be wired to HD or to the
 * pixel clock, whose interrupts would stall the CPU, so ignore it for a while.
 */
#define HD493XX_BURST_MS		100
#define HD493XX_BURST_MAX_IRQS		1000
#define HD493XX_MUTE_MS			1000

/* Two interrupts that are closer than this belong to one frame. */
#define HD493XX_MIN_FRAME_US		400

/* Load alone is unlikely to make the thread miss so many in a row. */
#define HD493XX_MAX_MISSED		16

/* A VD pulse is timed by its interrupt, which may have come this much later. */
#define HD493XX_LATENCY_US		100U

#define HD493XX_EDGE_TIMEOUT_MS		1000

/* Protects the list and each line's users, and orders the switching of its interrupt. */
static DEFINE_MUTEX(hd493xx_lines_lock);
static LIST_HEAD(hd493xx_lines);

static void hd493xx_line_check_storm(struct hd493xx_line *line)
{
	if (jiffies - line->burst_start > msecs_to_jiffies(HD493XX_BURST_MS)) {
		line->burst_start = jiffies;
		line->burst_irqs = 0;
	}

	if (++line->burst_irqs == HD493XX_BURST_MAX_IRQS &&
	    schedule_delayed_work(&line->unmute_work, msecs_to_jiffies(HD493XX_MUTE_MS)))
		disable_irq_nosync(line->irq);
}

static void hd493xx_line_edge(struct hd493xx_line *line, ktime_t time)
{
	struct hd493xx_phase *phase = &line->phase;
	struct hd493xx_blanking *watcher;

	lockdep_assert_held(&line->lock);

	phase->blanked = !phase->blanked;
	if (phase->blanked)
		phase->active_us = min_t(s64, ktime_us_delta(time, phase->since), U32_MAX);
	phase->since = time;
	phase->edges++;

	list_for_each_entry(watcher, &line->watchers, node)
		if (!phase->blanked && READ_ONCE(watcher->counting))
			watcher->ended(watcher, watcher->next_frame++);

	wake_up(&line->wait);
}

/*
 * Counts the edges that an interrupt stands for, and returns true if the thread
 * has work to do. A line that only gives VD interrupts on its leading edge. Any
 * other does on both, so an unchanged level means that two edges have passed. The
 * second of those can come between the interrupt and the read, and then its own
 * interrupt follows at once.
 */
static bool hd493xx_line_count(struct hd493xx_line *line, int level)
{
	struct hd493xx_blanking *watcher;
	ktime_t now = ktime_get();
	bool began, wanted = false;
	unsigned long flags;

	if (level < 0)
		return false;

	spin_lock_irqsave(&line->lock, flags);

	if (line->phase.blanked != level) {
		hd493xx_line_edge(line, now);
		began = level;
	} else {
		began = ktime_after(now, line->echo_until);
		if (began) {
			hd493xx_line_edge(line, now);
			hd493xx_line_edge(line, now);
			line->echo_until = ktime_add_us(now, HD493XX_MIN_FRAME_US);
		}
	}

	if (began && line->duration_us)
		hrtimer_start(&line->end_timer, ktime_add_us(now, line->duration_us),
			      HRTIMER_MODE_ABS);

	list_for_each_entry(watcher, &line->watchers, node)
		wanted |= READ_ONCE(watcher->wanted);
	if (level && !wanted)
		WRITE_ONCE(line->missed, 0);

	spin_unlock_irqrestore(&line->lock, flags);

	return began && (wanted || !level);
}

static enum hrtimer_restart hd493xx_line_end(struct hrtimer *timer)
{
	struct hd493xx_line *line = container_of(timer, struct hd493xx_line, end_timer);
	ktime_t now = ktime_get();
	unsigned long flags;

	/* The next VD may have come first. */
	spin_lock_irqsave(&line->lock, flags);
	if (line->phase.blanked && ktime_us_delta(now, line->phase.since) >= line->duration_us)
		hd493xx_line_edge(line, now);
	spin_unlock_irqrestore(&line->lock, flags);

	return HRTIMER_NORESTART;
}

/* Counting here, where it can, loses no frame to a thread that runs late. */
static irqreturn_t hd493xx_line_irq(int irq, void *data)
{
	struct hd493xx_line *line = data;

	hd493xx_line_check_storm(line);

	if (hd493xx_line_count(line, line->duration_us ? 1 : gpiod_get_value(line->gpio)))
		return IRQ_WAKE_THREAD;

	return IRQ_HANDLED;
}

static void hd493xx_line_check_width(struct hd493xx_line *line)
{
	bool missed = !line->duration_us && !READ_ONCE(line->phase.blanked) &&
		      READ_ONCE(line->phase.active_us) > HD493XX_MIN_FRAME_US;

	WRITE_ONCE(line->missed, missed ? READ_ONCE(line->missed) + 1 : 0);
	if (line->missed < HD493XX_MAX_MISSED || line->too_short)
		return;

	line->too_short = true;
	dev_warn(line->dev,
		 "vblank-gpios: the pulse ends before a word can be sent; if blanking lasts longer, give its length in renesas,vblank-duration-us\n");
}

static irqreturn_t hd493xx_line_thread(int irq, void *data)
{
	struct hd493xx_line *line = data;
	struct hd493xx_blanking *watcher;

	guard(mutex)(&line->thread_lock);

	hd493xx_line_check_width(line);
	list_for_each_entry(watcher, &line->watchers, node)
		if (READ_ONCE(watcher->wanted))
			watcher->began(watcher);

	return IRQ_HANDLED;
}

/* The whole handler for a GPIO that can sleep, as on an I2C expander. */
static irqreturn_t hd493xx_line_slow_thread(int irq, void *data)
{
	struct hd493xx_line *line = data;

	hd493xx_line_check_storm(line);

	if (hd493xx_line_count(line, line->duration_us ? 1 : gpiod_get_value_cansleep(line->gpio)))
		hd493xx_line_thread(irq, line);

	return IRQ_HANDLED;
}

static void hd493xx_line_unmute(struct work_struct *work)
{
	struct hd493xx_line *line = container_of(work, struct hd493xx_line, unmute_work.work);
	int level = !line->duration_us && gpiod_get_value_cansleep(line->gpio) > 0;

	if (!line->stormed)
		dev_warn(line->dev,
			 "vblank-gpios: %u edges in %u ms, ignoring the line while that lasts\n",
			 HD493XX_BURST_MAX_IRQS, HD493XX_BURST_MS);
	line->stormed = true;

	/* The line may have changed while its interrupt was off. */
	if (level != READ_ONCE(line->phase.blanked) && hd493xx_line_count(line, level))
		hd493xx_line_thread(line->irq, line);
	enable_irq(line->irq);
}

static void hd493xx_line_set_phase(struct hd493xx_line *line, bool blanked)
{
	spin_lock_irq(&line->lock);
	line->phase.blanked = blanked;
	line->phase.since = ktime_get();
	line->echo_until = ktime_add_us(line->phase.since, HD493XX_MIN_FRAME_US);
	spin_unlock_irq(&line->lock);
}

/* An edge from the time that the interrupt was off may be delivered now. */
static void hd493xx_line_enable(struct hd493xx_line *line)
{
	if (!line->duration_us)
		hd493xx_line_set_phase(line, gpiod_get_value_cansleep(line->gpio) > 0);

	enable_irq(line->irq);

	if (line->duration_us) {
		synchronize_irq(line->irq);
		hd493xx_line_set_phase(line, false);
	}
}

static void hd493xx_line_disable(struct hd493xx_line *line)
{
	disable_irq(line->irq);
	if (cancel_delayed_work_sync(&line->unmute_work))
		enable_irq(line->irq);
	hrtimer_cancel(&line->end_timer);
}

/* The line is watched only while the chip starts or runs. No callback runs after that. */
void hd493xx_blanking_watch(struct hd493xx_blanking *blanking, bool on)
{
	struct hd493xx_line *line = blanking->line;

	if (!line)
		return;

	guard(mutex)(&hd493xx_lines_lock);

	if (on != list_empty(&blanking->node))
		return;

	if (list_empty(&line->watchers))
		hd493xx_line_enable(line);

	mutex_lock(&line->thread_lock);
	spin_lock_irq(&line->lock);
	blanking->counting = false;
	blanking->next_frame = 0;
	if (on)
		list_add_tail(&blanking->node, &line->watchers);
	else
		list_del_init(&blanking->node);
	spin_unlock_irq(&line->lock);
	mutex_unlock(&line->thread_lock);

	if (list_empty(&line->watchers))
		hd493xx_line_disable(line);
}

/**
 * hd493xx_blanking_now() - Say whether it is safe to send a word
 * @blanking: The chip's blanking
 * @next_frame: Gets the first frame that surely begins after this call, or 0
 *		until frames are counted
 *
 * This goes by the line itself, since its interrupt may be on its way. A line
 * that cannot be read counts as active video.
 *
 * Return: true in blanking.
 */
bool hd493xx_blanking_now(struct hd493xx_blanking *blanking, u32 *next_frame)
{
	struct hd493xx_line *line = blanking->line;
	bool now;

	*next_frame = 0;
	if (!line)
		return false;

	now = !line->duration_us && gpiod_get_value_cansleep(line->gpio) > 0;

	spin_lock_irq(&line->lock);
	if (line->duration_us)
		now = line->phase.blanked &&
		      ktime_us_delta(ktime_get(), line->phase.since) <
		      line->duration_us - min(line->duration_us / 2, HD493XX_LATENCY_US);
	if (READ_ONCE(blanking->counting))
		*next_frame = blanking->next_frame + (line->phase.blanked && !now);
	spin_unlock_irq(&line->lock);

	return now;
}
EXPORT_SYMBOL_IF_KUNIT(hd493xx_blanking_now);

/* A board with no line is always in active video. */
struct hd493xx_phase hd493xx_blanking_phase(struct hd493xx_blanking *blanking)
{
	struct hd493xx_line *line = blanking->line;
	struct hd493xx_phase phase = { };

	if (line) {
		spin_lock_irq(&line->lock);
		phase = line->phase;
		spin_unlock_irq(&line->lock);
	}

	return phase;
}

/* Returns -ETIMEDOUT if no edge comes, and -EINTR if the task is killed. */
int hd493xx_blanking_wait_end(struct hd493xx_blanking *blanking)
{
	struct hd493xx_phase phase = hd493xx_blanking_phase(blanking);
	u32 end = phase.edges + (phase.blanked ? 1 : 2);
	struct hd493xx_line *line = blanking->line;
	u32 edges;
	long ret;

	if (!line)
		return 0;

	for (edges = phase.edges; edges != end; edges++) {
		ret = wait_event_killable_timeout(line->wait, READ_ONCE(line->phase.edges) != edges,
						  msecs_to_jiffies(HD493XX_EDGE_TIMEOUT_MS));
		if (ret <= 0)
			return ret ? -EINTR : -ETIMEDOUT;
	}

	return 0;
}

static int hd493xx_line_request_irq(struct hd493xx_line *line)
{
	unsigned long flags = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING;

	line->irq = gpiod_to_irq(line->gpio);
	if (line->irq < 0)
		return dev_err_probe(line->dev, line->irq,
				     "vblank-gpios: the line has no interrupt\n");

	if (line->duration_us)
		flags = gpiod_is_active_low(line->gpio) ? IRQF_TRIGGER_FALLING :
							  IRQF_TRIGGER_RISING;

	if (gpiod_cansleep(line->gpio))
		return request_threaded_irq(line->irq, NULL, hd493xx_line_slow_thread,
					    flags | IRQF_NO_AUTOEN | IRQF_ONESHOT,
					    dev_name(line->dev), line);

	return request_threaded_irq(line->irq, hd493xx_line_irq, hd493xx_line_thread,
				    flags | IRQF_NO_AUTOEN, dev_name(line->dev), line);
}

/* Returns NULL if the board has no line. */
static struct hd493xx_line *hd493xx_line_new(struct device *dev, u32 duration_us)
{
	struct gpio_desc *gpio = gpiod_get_optional(dev, "vblank", GPIOD_IN);
	struct hd493xx_line *line;
	int ret = -ENOMEM;

	if (IS_ERR(gpio))
		dev_err_probe(dev, PTR_ERR(gpio), "vblank-gpios: failed to get the line\n");
	if (IS_ERR_OR_NULL(gpio))
		return ERR_CAST(gpio);

	line = kzalloc_obj(*line);
	if (!line)
		goto err_put_gpio;

	line->dev = dev;
	line->gpio = gpio;
	line->duration_us = duration_us;
	mutex_init(&line->thread_lock);
	spin_lock_init(&line->lock);
	INIT_LIST_HEAD(&line->watchers);
	init_waitqueue_head(&line->wait);
	INIT_DELAYED_WORK(&line->unmute_work, hd493xx_line_unmute);
	hrtimer_setup(&line->end_timer, hd493xx_line_end, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	ret = hd493xx_line_request_irq(line);
	if (ret)
		goto err_free;

	get_device(dev);
	list_add(&line->node, &hd493xx_lines);

	return line;

err_free:
	kfree(line);
err_put_gpio:
	gpiod_put(gpio);
	return ERR_PTR(ret);
}

static void hd493xx_line_put(void *data)
{
	struct hd493xx_line *line = data;

	guard(mutex)(&hd493xx_lines_lock);

	if (--line->users)
		return;

	list_del(&line->node);
	free_irq(line->irq, line);
	gpiod_put(line->gpio);
	put_device(line->dev);
	kfree(line);
}

static struct hd493xx_line *hd493xx_line_get(struct device *dev, u32 duration_us)
{
	struct fwnode_reference_args ref = { };
	struct hd493xx_line *line;

	/* The node is only compared, and the GPIO keeps it. Without one, share nothing. */
	if (!fwnode_property_get_reference_args(dev_fwnode(dev), "vblank-gpios", "#gpio-cells",
						0, 0, &ref))
		fwnode_handle_put(ref.fwnode);

	guard(mutex)(&hd493xx_lines_lock);

	list_for_each_entry(line, &hd493xx_lines, node) {
		if (!ref.fwnode || line->ref.fwnode != ref.fwnode ||
		    memcmp(line->ref.args, ref.args, ref.nargs * sizeof(*ref.args)))
			continue;

		if (line->duration_us != duration_us) {
			dev_err(dev, "renesas,vblank-duration-us: %s is on the same line, and has %u\n",
				dev_name(line->dev), line->duration_us);
			return ERR_PTR(-EINVAL);
		}

		line->users++;
		return line;
	}

	line = hd493xx_line_new(dev, duration_us);
	if (!IS_ERR_OR_NULL(line)) {
		line->ref = ref;
		line->users = 1;
	}

	return line;
}

/* Gets the line that vblank-gpios names, if the board has one, until the device unbinds. */
int hd493xx_blanking_init(struct hd493xx_blanking *blanking, struct device *dev)
{
	static const char duration[] = "renesas,vblank-duration-us";
	struct hd493xx_line *line;
	u32 duration_us = 0;

	if (device_property_present(dev, duration) &&
	    (device_property_count_u32(dev, duration) != 1 ||
	     device_property_read_u32(dev, duration, &duration_us) || !duration_us))
		return dev_err_probe(dev, -EINVAL, "%s: the value is not one number above 0\n",
				     duration);

	line = hd493xx_line_get(dev, duration_us);
	if (!line && duration_us)
		return dev_err_probe(dev, -EINVAL, "%s needs vblank-gpios\n", duration);
	if (IS_ERR_OR_NULL(line))
		return PTR_ERR_OR_ZERO(line);

	blanking->line = line;
	blanking->sleeps = !duration_us && gpiod_cansleep(line->gpio);
	INIT_LIST_HEAD(&blanking->node);

	return devm_add_action_or_reset(dev, hd493xx_line_put, line);
}
