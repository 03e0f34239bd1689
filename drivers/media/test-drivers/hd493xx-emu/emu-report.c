// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the debugfs files show of the board: its state, its logs and a frame.
 */

#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "emu-report.h"
#include "emu-strict.h"
#include "emu-timing.h"

const char *const emu_phases[2] = { "active", "blanking" };
static const char *const emu_outcomes[] = { "ok", "ignored", "dropped", "landed" };

void emu_state_show(struct seq_file *s, struct emu_board *board)
{
	const struct emu_exposure *exposure = &board->timing->exposure;
	struct emu_chip *chip = &board->chip;
	unsigned int i, shsw, sha;

	emu_strict_catch_up(board->timing);
	emu_chip_catch_up(chip);
	emu_chip_best_filters(chip, &shsw, &sha);

	seq_printf(s, "part %s\n", board->part);
	seq_printf(s, "spi %s.0\n", dev_name(&board->bus.controller->dev));
	seq_printf(s, "video %s\n", video_device_node_name(&board->capture.vdev));
	if (board->receiver.mdev.devnode)
		seq_printf(s, "media %s\n",
			   dev_name(&board->receiver.mdev.devnode->dev));

	seq_printf(s, "powered %d\n", chip->in.vdd);
	seq_printf(s, "asleep %d\n", chip->set.sleep);
	seq_printf(s, "standby %d\n", chip->set.standby);
	seq_printf(s, "in_reset %d\n", chip->in_reset);
	seq_printf(s, "calibrating %d\n", chip->calibrating);
	seq_printf(s, "calibrated %d\n", chip->calibrated);
	seq_printf(s, "calibrations %u\n", chip->calibrations);
	seq_printf(s, "spoiled_calibrations %u\n", chip->spoiled_calibrations);
	seq_printf(s, "hardware_resets %u\n", chip->hardware_resets);
	seq_printf(s, "transfers %u\n", board->bus.transfers);
	seq_printf(s, "late_words %u\n", chip->rules.late_words);
	if (board->bus.controller->set_cs_timing)
		seq_printf(s, "cs_setup_ns %u\ncs_hold_ns %u\n",
			   READ_ONCE(board->bus.cs_setup_ns),
			   READ_ONCE(board->bus.cs_hold_ns));

	seq_printf(s, "clock %d\n", board->clock.on);
	for (i = 0; i < EMU_NUM_SUPPLIES; i++) {
		const struct emu_supply *supply = &board->supplies[i];

		seq_printf(s, "%s %u\n", supply->desc.name,
			   supply->rdev ? READ_ONCE(supply->rdev->use_count) : 0);
	}

	seq_printf(s, "oeb %d\n", chip->oeb);
	seq_printf(s, "reset %d\n", chip->reset_pin);
	seq_printf(s, "exposure_line %d\n", exposure->level);
	seq_printf(s, "exposure_ns %llu\n", exposure->last_ns);
	seq_printf(s, "exposures %u\n", exposure->count);
	seq_printf(s, "ccd_streaming %d\n", board->ccd.streaming);
	seq_printf(s, "pulses %d\n", board->tap.pulses);
	seq_printf(s, "capturing %d\n", board->buffers.running && !board->buffers.starting);
	seq_printf(s, "irq_enabled %d\n", READ_ONCE(board->line->irq_enabled));
	seq_printf(s, "phase %s\n", emu_phases[board->line->blanking]);
	seq_printf(s, "frame %d\n", emu_timing_frame_number(board));
	seq_printf(s, "gain %u\n", chip->gain);
	seq_printf(s, "black %u\n", emu_chip_black(chip));
	seq_printf(s, "best_shsw %u\nbest_sha %u\n", shsw, sha);
}

void emu_registers_show(struct seq_file *s, struct emu_board *board)
{
	const struct emu_chip *chip = &board->chip;
	unsigned int i;

	for (i = 0; i < EMU_NUM_REGS; i++) {
		unsigned int address = i;

		if (!chip->map->regs[i].fields)
			continue;

		if (chip->map->word_bits == 24)
			address += EMU_TABLE_END;

		if (!test_bit(i, &chip->known))
			seq_printf(s, "%02x unknown\n", address);
		else if (chip->map->word_bits == 24)
			seq_printf(s, "%02x %02x%04x\n", address, address,
				   chip->reg[i]);
		else
			seq_printf(s, "%02x %04x\n", address, chip->reg[i]);
	}
}

void emu_table_show(struct seq_file *s, struct emu_board *board)
{
	unsigned int i;

	for (i = 0; i < board->chip.table_words && !seq_has_overflowed(s); i++)
		seq_printf(s, "%06x\n", board->chip.table[i]);
}

void emu_words_show(struct seq_file *s, struct emu_board *board)
{
	const struct emu_bus *bus = &board->bus;
	unsigned int i = bus->logged - min_t(unsigned int, bus->logged, EMU_LOG_WORDS);

	for (; i < bus->logged && !seq_has_overflowed(s); i++) {
		const struct emu_word *word = &bus->log[i % EMU_LOG_WORDS];

		seq_printf(s, "%u %llu %*phN %0*x %s %d %llu %s\n", i, word->time_ns,
			   min_t(int, word->length, sizeof(word->bytes)), word->bytes,
			   board->chip.map->word_bits / 4, word->value,
			   emu_phases[word->blanking], word->frame,
			   word->since_edge_ns, emu_outcomes[word->outcome]);
	}
}

void emu_rules_show(struct seq_file *s, struct emu_board *board)
{
	const struct emu_rules *rules = &board->chip.rules;
	unsigned int i;

	for (i = 0; i < EMU_NUM_RULES; i++)
		if (rules->count[i] && !test_bit(i, &rules->unavoidable))
			seq_printf(s, "%s %u %d\n", emu_rule_names[i],
				   rules->count[i], rules->first_word[i]);
}

struct emu_snapshot {
	size_t size;
	u8 pixels[];
};

static int emu_frame_open(struct inode *inode, struct file *file)
{
	struct emu_board *board = inode->i_private;
	struct emu_snapshot *snapshot;
	struct emu_canvas canvas;
	struct emu_frame frame;
	int ret;

	ret = emu_timing_get_frame(board, &frame);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, board->lock)
		canvas = board->buffers.canvas;

	ret = emu_scene_paint(&canvas, emu_ccd_size(&board->picture, &canvas),
			      READ_ONCE(board->picture.scene));
	if (ret)
		return ret;

	snapshot = kvzalloc(struct_size(snapshot, pixels, emu_canvas_size(&canvas)),
			    GFP_KERNEL);
	if (snapshot) {
		snapshot->size = emu_canvas_size(&canvas);
		emu_render(&board->picture, &frame, &canvas, snapshot->pixels);
	}

	kvfree(canvas.scene);
	file->private_data = snapshot;

	return snapshot ? 0 : -ENOMEM;
}

static ssize_t emu_frame_read(struct file *file, char __user *buffer,
			      size_t count, loff_t *pos)
{
	const struct emu_snapshot *snapshot = file->private_data;

	return simple_read_from_buffer(buffer, count, pos, snapshot->pixels,
				       snapshot->size);
}

static int emu_frame_release(struct inode *inode, struct file *file)
{
	kvfree(file->private_data);

	return 0;
}

const struct file_operations emu_frame_fops = {
	.owner = THIS_MODULE,
	.open = emu_frame_open,
	.read = emu_frame_read,
	.llseek = default_llseek,
	.release = emu_frame_release,
};
