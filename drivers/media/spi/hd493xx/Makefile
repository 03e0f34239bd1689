# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_VIDEO_HD493XX) += hd493xx.o

# What the chips are. These make no kernel calls.
hd493xx-y := hd49340.o hd49343.o hd49351.o hd493xx-chip.o hd493xx-encode.o \
	     hd493xx-parts.o hd493xx-sequence.o hd493xx-settings.o \
	     hd493xx-table.o

# How Linux drives them.
hd493xx-y += hd493xx-blanking.o hd493xx-board.o hd493xx-bus.o \
	     hd493xx-calibrate.o hd493xx-controls.o hd493xx-core.o \
	     hd493xx-lifetime.o hd493xx-pm.o hd493xx-power.o \
	     hd493xx-receiver.o hd493xx-standalone.o hd493xx-status.o \
	     hd493xx-subdev.o hd493xx-update.o

# Before Linux 6.10, $(src) in a kernel tree is relative to $(srctree).
hd493xx-dir := $(if $(wildcard $(src)/hd493xx.h),$(src),$(srctree)/$(src))
subdir-ccflags-y += $(addprefix -I,$(wildcard $(hd493xx-dir) $(hd493xx-dir)/uapi))

# For hd493xx-compat.h: define HD493XX_NO_$1 unless header $3 has the word $2.
hd493xx-probe = $(shell grep -qsw $2 $(srctree)/include/$3 || echo -DHD493XX_NO_$1)
hd493xx-compat := \
	$(call hd493xx-probe,KUNIT_VISIBILITY,EXPORT_SYMBOL_IF_KUNIT,kunit/visibility.h) \
	$(call hd493xx-probe,ASYNC_CONNECTION,v4l2_async_connection,media/v4l2-async.h) \
	$(call hd493xx-probe,INIT_STATE,init_state,media/v4l2-subdev.h) \
	$(call hd493xx-probe,SPI_OPTIMIZE,devm_spi_optimize_message,linux/spi/spi.h) \
	$(call hd493xx-probe,PAD_STREAMS,enabled_pads,media/v4l2-subdev.h)
subdir-ccflags-y += $(hd493xx-compat)
