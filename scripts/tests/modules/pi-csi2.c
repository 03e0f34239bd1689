// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays the hardware of a Raspberry Pi's CSI-2 receiver, for mainline's
 * bcm2835-unicam and rp1-cfe. Their registers are plain memory, this is their
 * interrupt controller, and the frames are an emulated board's.
 *
 * What the hardware does is inferred from those drivers. The guest must have
 * one CPU, so that with interrupts off the driver cannot touch a register.
 */

#include <linux/bitfield.h>
#include <linux/io.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "../../../drivers/media/test-drivers/hd493xx-emu/hd493xx-emu.h"

#define UNICAM_CTRL		0x000
#define UNICAM_CTRL_ENABLE	BIT(0)
#define UNICAM_STA		0x004
#define UNICAM_STA_IMAGE	BIT(14)
#define UNICAM_ICTL		0x100
#define UNICAM_ICTL_LINES	GENMASK(28, 16)
#define UNICAM_ISTA		0x104
#define UNICAM_ISTA_START	BIT(0)
#define UNICAM_ISTA_END		BIT(1)
#define UNICAM_ISTA_LINES	BIT(2)
#define UNICAM_IPIPE		0x10c
#define UNICAM_IBSA0		0x110
#define UNICAM_IBEA0		0x114
#define UNICAM_IBLS		0x118

/* The DMA's registers are for channel 0, and count in units of 16 bytes. */
#define CFE_UNIT		16
#define CFE_STATUS		0x000
#define CFE_STATUS_START	BIT(0)
#define CFE_STATUS_END		BIT(8)
#define CFE_CTRL		0x028
#define CFE_CTRL_ENABLE		BIT(0)
#define CFE_CTRL_MODE		GENMASK(2, 1)
#define CFE_ADDR0		0x02c
#define CFE_STRIDE		0x030
#define CFE_LENGTH		0x034
/* The D-PHY's and the MIPI configuration's are in the next two pages. */
#define CFE_DPHY_RESETN		0x1008
#define CFE_INTS		0x2034
#define CFE_INTS_DMA		BIT(0)

#define REGISTER_BYTES		0x3000

struct player;

/**
 * struct model - One kind of receiver
 * @status: The register of pending events, in which a written 1 clears a bit
 * @summary: The register that says which block has interrupted
 * @summary_bit: This block's bit there
 * @start: Frame Start, in @status
 * @end: Frame End, in @status
 * @wraps: What does not fit the buffer goes to its start, and is not discarded
 * @is_on: The driver has enabled the receiver
 * @latch: Takes the next buffer from the registers, if there is one
 * @lines_passed: Optional. These lines have been written.
 */
struct model {
	unsigned int status;
	unsigned int summary;
	u32 summary_bit;
	u32 start;
	u32 end;
	bool wraps;
	bool (*is_on)(struct player *player);
	bool (*latch)(struct player *player);
	void (*lines_passed)(struct player *player, unsigned int lines);
};

struct player {
	const struct model *model;
	struct hd493xx_emu_sink sink;
	struct device_node *board;
	struct irq_domain *domain;
	void __iomem *regs;
	unsigned int irq;
	/* The buffer of the frame that is under way */
	u32 address;
	u32 size;
	u32 stride;
};

/* The handler has written the bits back by the time it returns, which clears them. */
static void player_interrupt(struct player *player, u32 event)
{
	const struct model *model = player->model;

	writel(event, player->regs + model->status);
	writel(model->summary_bit, player->regs + model->summary);
	generic_handle_irq_safe(player->irq);
	writel(0, player->regs + model->status);
	writel(0, player->regs + model->summary);
}

static bool unicam_is_on(struct player *player)
{
	return readl(player->regs + UNICAM_CTRL) & UNICAM_CTRL_ENABLE;
}

/* Unicam cannot pass over a frame, so its driver always gives it some buffer. */
static bool unicam_latch(struct player *player)
{
	player->address = readl(player->regs + UNICAM_IBSA0);
	player->size = readl(player->regs + UNICAM_IBEA0) - player->address;
	player->stride = readl(player->regs + UNICAM_IBLS);
	player->sink.packed = !readl(player->regs + UNICAM_IPIPE);

	return true;
}

static void unicam_lines_passed(struct player *player, unsigned int lines)
{
	if (lines > FIELD_GET(UNICAM_ICTL_LINES, readl(player->regs + UNICAM_ICTL)))
		player_interrupt(player, UNICAM_ISTA_LINES);
}

static const struct model unicam = {
	.status = UNICAM_ISTA,
	.summary = UNICAM_STA,
	.summary_bit = UNICAM_STA_IMAGE,
	.start = UNICAM_ISTA_START,
	.end = UNICAM_ISTA_END,
	.wraps = true,
	.is_on = unicam_is_on,
	.latch = unicam_latch,
	.lines_passed = unicam_lines_passed,
};

static bool cfe_is_on(struct player *player)
{
	return (readl(player->regs + CFE_CTRL) & CFE_CTRL_ENABLE) &&
	       readl(player->regs + CFE_DPHY_RESETN);
}

/*
 * An address arms the channel for one frame. Whether a channel that is not
 * armed interrupts is not documented. Here it does not, so that a lost frame
 * leaves no gap in the sequence numbers.
 */
static bool cfe_latch(struct player *player)
{
	WARN_ONCE(readl(player->regs + CFE_CTRL) & CFE_CTRL_MODE,
		  "only packed formats are played\n");

	player->address = readl(player->regs + CFE_ADDR0) * CFE_UNIT;
	player->size = readl(player->regs + CFE_LENGTH) * CFE_UNIT;
	player->stride = readl(player->regs + CFE_STRIDE) * CFE_UNIT;
	player->sink.packed = true;
	writel(0, player->regs + CFE_ADDR0);

	return player->address;
}

static const struct model cfe = {
	.status = CFE_STATUS,
	.summary = CFE_INTS,
	.summary_bit = CFE_INTS_DMA,
	.start = CFE_STATUS_START,
	.end = CFE_STATUS_END,
	.is_on = cfe_is_on,
	.latch = cfe_latch,
};

static bool player_frame_start(struct hd493xx_emu_sink *sink)
{
	struct player *player = container_of(sink, struct player, sink);

	if (!player->model->is_on(player) || !player->model->latch(player))
		return false;

	player_interrupt(player, player->model->start);

	return true;
}

static void player_write(struct player *player, const struct hd493xx_emu_frame *frame)
{
	u8 *buffer = phys_to_virt(player->address);
	u32 bytes = min(frame->line_bytes, player->stride);
	unsigned int line;

	for (line = 0; line < frame->lines; line++) {
		u32 offset = line * player->stride;

		if (player->model->wraps)
			offset %= player->size;
		if (offset >= player->size)
			return;

		memcpy(buffer + offset, frame->pixels + line * frame->stride,
		       min(bytes, player->size - offset));
	}
}

static void player_frame_end(struct hd493xx_emu_sink *sink, const struct hd493xx_emu_frame *frame)
{
	struct player *player = container_of(sink, struct player, sink);
	const struct model *model = player->model;
	unsigned long flags;

	local_irq_save(flags);

	/*
	 * The buffer is gone if the stream has stopped since Frame Start. It may
	 * have started again: the driver's write to clear the status shows that.
	 */
	if (model->is_on(player) && !readl(player->regs + model->status)) {
		player_write(player, frame);
		if (model->lines_passed)
			model->lines_passed(player, frame->lines);
		player_interrupt(player, model->end);
	}

	local_irq_restore(flags);
}

static int player_map(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);

	return 0;
}

static const struct irq_domain_ops player_domain_ops = {
	.map = player_map,
	.xlate = irq_domain_xlate_onecell,
};

/* The board's module is built apart from this one, so its function is looked up. */
static int player_attach(struct player *player)
{
	int (*set_sink)(struct device_node *node, struct hd493xx_emu_sink *sink);

	set_sink = symbol_get(hd493xx_emu_set_sink);
	if (!set_sink)
		return -ENODEV;

	player->sink.frame_start = player_frame_start;
	player->sink.frame_end = player_frame_end;

	return set_sink(player->board, &player->sink);
}

/* The board must be there already. Hardware stays, so nothing is ever undone. */
static int player_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct resource *memory;
	struct player *player;

	player = devm_kzalloc(dev, sizeof(*player), GFP_KERNEL);
	if (!player)
		return -ENOMEM;

	player->model = device_get_match_data(dev);
	player->board = of_parse_phandle(dev->of_node, "board", 0);
	memory = platform_get_resource(pdev, IORESOURCE_MEM, 0);
	if (!player->board || !memory || num_possible_cpus() > 1)
		return -EINVAL;

	/* The receiver's driver is the one to request the region. */
	player->regs = devm_ioremap(dev, memory->start, REGISTER_BYTES);
	player->domain = irq_domain_create_linear(dev_fwnode(dev), 1, &player_domain_ops, NULL);
	if (!player->regs || !player->domain)
		return -ENOMEM;

	player->irq = irq_create_mapping(player->domain, 0);

	return player_attach(player);
}

static const struct of_device_id player_ids[] = {
	{ .compatible = "linux,unicam-player", .data = &unicam },
	{ .compatible = "linux,rp1-cfe-player", .data = &cfe },
	{ }
};

static struct platform_driver player_driver = {
	.probe = player_probe,
	.driver = {
		.name = "pi-csi2",
		.of_match_table = player_ids,
		.suppress_bind_attrs = true,
	},
};

static int __init player_init(void)
{
	return platform_driver_register(&player_driver);
}
module_init(player_init);

MODULE_DESCRIPTION("The hardware of a Raspberry Pi's CSI-2 receiver, for tests");
MODULE_LICENSE("GPL");
