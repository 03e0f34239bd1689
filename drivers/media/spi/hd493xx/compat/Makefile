# SPDX-License-Identifier: GPL-2.0-only

hd493xx-dir := $(dir $(lastword $(MAKEFILE_LIST)))..

# For compat.h: define HD493XX_NO_$1 unless header $3 has the word $2.
hd493xx-probe = $(shell grep -qsw $2 $(srctree)/include/$3 || echo -DHD493XX_NO_$1)
hd493xx-compat := \
	$(call hd493xx-probe,MATCH_DATA,spi_get_device_match_data,linux/spi/spi.h) \
	$(call hd493xx-probe,ENABLE_STREAMS,v4l2_subdev_enable_streams,media/v4l2-subdev.h) \
	$(call hd493xx-probe,ASYNC_CONNECTION,v4l2_async_connection,media/v4l2-async.h) \
	$(call hd493xx-probe,INIT_STATE,init_state,media/v4l2-subdev.h) \
	$(call hd493xx-probe,SPI_OPTIMIZE,devm_spi_optimize_message,linux/spi/spi.h) \
	$(call hd493xx-probe,HRTIMER_SETUP,hrtimer_setup,linux/hrtimer.h)

# Before Linux 6.11, the core calls .enable_streams only on a subdev that has
# routing. No header shows that, so go by the version: without the operation,
# every kernel falls back to .s_stream, whatever it has had backported.
ifneq ($(filter $(addprefix 6.,1 2 3 4 5 6 7 8 9 10),$(VERSION).$(PATCHLEVEL)),)
hd493xx-compat += -DHD493XX_NO_PAD_STREAMS
endif

# include/ stands in for the headers that a kernel lacks.
subdir-ccflags-y += -I$(hd493xx-dir)/uapi -idirafter $(hd493xx-dir)/compat/include

# For kunit/, which includes this file too.
CFLAGS_board.o += -DHD493XX_COMPAT

hd493xx-y += compat/workarounds.o

# The files of chips/ need none of this, and compile several times faster without it.
$(foreach object,$(filter-out chips/%,$(hd493xx-y)), \
	$(eval CFLAGS_$(object) += $(hd493xx-compat) -include $(hd493xx-dir)/compat/compat.h \
				   -include $(hd493xx-dir)/compat/workarounds.h))
