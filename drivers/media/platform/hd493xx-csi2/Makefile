# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_VIDEO_HD493XX_CSI2) += hd493xx-csi2.o

# The bridge builds on older kernels by the same means as the chip's driver.
include $(dir $(lastword $(MAKEFILE_LIST)))../../spi/hd493xx/compat/Makefile
CFLAGS_hd493xx-csi2.o += $(hd493xx-compat) -include $(hd493xx-dir)/compat/compat.h
