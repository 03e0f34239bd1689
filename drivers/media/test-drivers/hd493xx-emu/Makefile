# SPDX-License-Identifier: GPL-2.0-only
obj-$(CONFIG_VIDEO_HD493XX_EMU) += hd493xx-emu.o

# From the bottom up: a file calls only those before it.
hd493xx-emu-y := emu-hd49340.o emu-hd49343.o emu-hd49351.o emu-rules.o emu-line.o \
		 emu-clamp.o emu-chip.o emu-scene.o emu-render.o emu-buffers.o emu-sink.o \
		 emu-edge.o emu-free.o emu-strict.o emu-timing.o \
		 emu-power.o emu-gpio.o emu-spi.o emu-ccd.o emu-receiver.o emu-capture.o \
		 emu-report.o emu-debugfs.o emu-board.o

# For emu-compat.h: $(call emu-probe,NAME,header,pattern) defines EMU_HAS_NAME.
emu-probe = $(shell grep -qsE '$(3)' $(srctree)/include/$(2) && echo -DEMU_HAS_$(1))

emu-probed := \
	$(call emu-probe,INIT_STATE,media/v4l2-subdev.h,\*init_state) \
	$(call emu-probe,ENABLE_STREAMS,media/v4l2-subdev.h,v4l2_subdev_is_streaming) \
	$(call emu-probe,ASYNC_CONNECTION,media/v4l2-async.h,struct v4l2_async_connection) \
	$(call emu-probe,WAIT_PREPARE,media/videobuf2-v4l2.h,vb2_ops_wait_prepare) \
	$(call emu-probe,HRTIMER_SETUP,linux/hrtimer.h,void hrtimer_setup\W) \
	$(call emu-probe,GET_CHIPSELECT,linux/spi/spi.h,spi_get_chipselect) \
	$(call emu-probe,GPIO_SET_RESULT,linux/gpio/driver.h,int\s+.\*set\W)

ccflags-y += $(emu-probed)
