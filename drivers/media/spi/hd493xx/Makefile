# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_VIDEO_HD493XX) += hd493xx.o

# What the chips are. These make no kernel calls.
hd493xx-y := chips/chip.o chips/encode.o chips/hd49340.o chips/hd49343.o \
	     chips/hd49351.o chips/parts.o chips/sequence.o chips/settings.o \
	     chips/table.o

# How Linux drives them.
hd493xx-y += hd493xx-blanking.o hd493xx-board.o hd493xx-bus.o \
	     hd493xx-calibrate.o hd493xx-ccd.o hd493xx-controls.o \
	     hd493xx-core.o hd493xx-node.o hd493xx-state.o \
	     hd493xx-status.o hd493xx-subdev.o hd493xx-supply.o \
	     hd493xx-update.o

# For trace.h.
ccflags-y += -I$(src)

-include $(src)/compat/Makefile
