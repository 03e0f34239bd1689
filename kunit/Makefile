# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_VIDEO_HD493XX_KUNIT_TEST) += hd493xx-kunit.o

# What the suites share.
hd493xx-kunit-y := board.o rig.o rig-parts.o

# One suite in each.
hd493xx-kunit-y += blanking-test.o defaults-test.o fields-test.o history-test.o \
		   limits-test.o sequence-test.o shadow-test.o state-test.o \
		   table-test.o units-test.o wire-test.o

ccflags-y += -I$(src)/../drivers/media/spi/hd493xx

-include $(src)/../drivers/media/spi/hd493xx/compat/Makefile
