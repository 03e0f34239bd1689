/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef __HD493XX_BLANKING_H__
#define __HD493XX_BLANKING_H__

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

/**
 * struct hd493xx_phase - Where the frame is, by the edges of the line
 * @blanked: The last edge began blanking
 * @since: The time of that edge
 * @edges: The number of edges
 * @active_us: The length of the last active video
 */
struct hd493xx_phase {
	bool blanked;
	ktime_t since;
	u32 edges;
	u32 active_us;
};

/**
 * struct hd493xx_line - A vertical blanking line, which several chips may name
 * @node: In the list of all lines
 * @users: The number of chips that name it
 * @ref: What vblank-gpios says
 * @dev: The first of those chips
 * @gpio: The line
 * @irq: Its interrupt, which is on while there are @watchers
 * @duration_us: The length of blanking if the line is only a VD pulse, or 0
 * @end_timer: Ends such a blanking period
 * @wait: Woken at each edge
 * @burst_start: When the count of @burst_irqs began, in jiffies
 * @burst_irqs: Recent interrupts, counted by the handler alone
 * @unmute_work: Turns the interrupt on again after a storm of edges
 * @stormed: A storm has been logged
 * @missed: The pulses in a row that were over before the thread ran
 * @too_short: That has been logged
 * @thread_lock: Held while the thread walks @watchers, and to change the list
 * @lock: Protects the members below, which the interrupt handler uses
 * @watchers: The chips that are starting or running
 * @phase: What the edges have shown
 * @echo_until: Until then, an interrupt may be for an edge that is counted
 */
struct hd493xx_line {
	struct list_head node;
	unsigned int users;
	struct fwnode_reference_args ref;
	struct device *dev;
	struct gpio_desc *gpio;
	int irq;
	u32 duration_us;
	struct hrtimer end_timer;
	wait_queue_head_t wait;
	unsigned long burst_start;
	unsigned int burst_irqs;
	struct delayed_work unmute_work;
	bool stormed;
	unsigned int missed;
	bool too_short;

	struct mutex thread_lock; /* See above. */
	spinlock_t lock; /* See above. */
	struct list_head watchers;
	struct hd493xx_phase phase;
	ktime_t echo_until;
};

/**
 * struct hd493xx_blanking - Vertical blanking, as one chip sees it
 * @line: The line, or NULL if the board has none
 * @sleeps: Reading the line may sleep
 * @began: Called in a thread as blanking begins, if @wanted is set
 * @ended: Called in atomic context as a counted frame begins
 * @wanted: Something waits for blanking
 * @node: In &hd493xx_line.watchers, or else empty
 * @counting: Set once the chip has started. Frame 0 is the first to begin after that.
 * @next_frame: The frame that follows the next end of blanking, under the line's lock
 */
struct hd493xx_blanking {
	struct hd493xx_line *line;
	bool sleeps;
	void (*began)(struct hd493xx_blanking *blanking);
	void (*ended)(struct hd493xx_blanking *blanking, u32 frame);
	bool wanted;
	struct list_head node;
	bool counting;
	u32 next_frame;
};

int hd493xx_blanking_init(struct hd493xx_blanking *blanking, struct device *dev);
void hd493xx_blanking_watch(struct hd493xx_blanking *blanking, bool on);
bool hd493xx_blanking_now(struct hd493xx_blanking *blanking, u32 *next_frame);
struct hd493xx_phase hd493xx_blanking_phase(struct hd493xx_blanking *blanking);
int hd493xx_blanking_wait_end(struct hd493xx_blanking *blanking);

#endif
