# SPDX-License-Identifier: GPL-2.0-only

# The driver and the bridge are built unless switched off, and the rest on request:
#	make CONFIG_VIDEO_HD493XX_EMU=m
export CONFIG_VIDEO_HD493XX ?= m
export CONFIG_VIDEO_HD493XX_CSI2 ?= m

obj-$(CONFIG_VIDEO_HD493XX) += drivers/media/spi/hd493xx/
obj-$(CONFIG_VIDEO_HD493XX_CSI2) += drivers/media/platform/hd493xx-csi2/
obj-$(CONFIG_VIDEO_HD493XX_EMU) += drivers/media/test-drivers/hd493xx-emu/
obj-$(CONFIG_VIDEO_HD493XX_KUNIT_TEST) += kunit/
obj-m += $(HD493XX_TEST_MODULES:%=scripts/tests/modules/%.o)

# Line coverage, for a kernel with CONFIG_GCOV_KERNEL
ifeq ($(HD493XX_GCOV),y)
export GCOV_PROFILE := y
endif

# Kconfig does not run for an external module, so its dependencies are checked
# here. "make clean" reads no configuration, and skips this.
ifdef CONFIG_MODULES

ifneq ($(shell expr $(VERSION) \* 1000 + $(PATCHLEVEL) \>= 6001),1)
$(error hd493xx needs Linux 6.1 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

hd493xx-needs := SPI_MASTER VIDEO_DEV MEDIA_CONTROLLER VIDEO_V4L2_SUBDEV_API \
		 V4L2_FWNODE V4L2_ASYNC BITREVERSE HAVE_CLK
hd493xx-needs-$(CONFIG_VIDEO_HD493XX_EMU) += OF DEBUG_FS COMMON_CLK GPIOLIB_IRQCHIP REGULATOR \
					   VIDEOBUF2_VMALLOC
hd493xx-needs-$(CONFIG_VIDEO_HD493XX_KUNIT_TEST) += KUNIT COMMON_CLK PM_SLEEP GPIOLIB REGULATOR

hd493xx-lacks := $(strip $(foreach option,$(hd493xx-needs) $(hd493xx-needs-m), \
			$(if $(filter y m,$(CONFIG_$(option))),,CONFIG_$(option))))
ifneq ($(hd493xx-lacks),)
$(error hd493xx needs a kernel with $(hd493xx-lacks))
endif

endif
