# SPDX-License-Identifier: GPL-2.0-only
#
# hd493xx-ctl. The build goes to O, and needs a C compiler, libpng and cfitsio.

# Paths stay relative: make cannot take a space in one, and the checkout's may have it.
src := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
top := $(src)/../..
driver := $(top)/drivers/media/spi/hd493xx

O ?= $(top)/build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
INSTALL ?= install
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
DOCDIR ?= $(PREFIX)/share/doc/hd493xx-ctl
UDEVDIR ?= $(PREFIX)/lib/udev

VERSION := 1.2.0

ifneq ($(word 2,$(O)),)
$(error make cannot build in O='$(O)', which has a space)
endif

# The manual, which the man page cites
pages := $(wildcard $(top)/Documentation/*.rst $(top)/Documentation/*.svg) \
	 $(top)/dts/hd493xx-overlay.txt

obj := $(O)/hd493xx-ctl.objs
sources := $(patsubst $(src)/%,%,$(wildcard $(src)/*.c $(src)/*/*.c)) \
	   $(addprefix chips/,$(notdir $(wildcard $(driver)/chips/*.c)))
objects := $(sources:%.c=$(obj)/%.o)

lib-cflags := $(shell $(PKG_CONFIG) --silence-errors --cflags libpng cfitsio 2>/dev/null)
lib = $(or $(shell $(PKG_CONFIG) --silence-errors --libs $(1)), \
	$(error hd493xx-ctl needs $(1) and pkg-config (Debian: $(2) pkgconf)))
CFITSIO_LIBS ?= $(call lib,cfitsio,libcfitsio-dev)
libs = $(call lib,libpng,libpng-dev) $(CFITSIO_LIBS) -lm

ctl-flags = -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wno-sign-compare \
	    -Wshadow -Wmissing-prototypes -Wformat=2 -D_GNU_SOURCE \
	    -D_FILE_OFFSET_BITS=64 -DVERSION='"$(VERSION)"' \
	    -I$(src) -I$(src)/include -I$(driver) -I$(driver)/uapi $(lib-cflags)

# A path under DESTDIR, as one word of the shell's
staged = '$(subst ','\'',$(DESTDIR)$(1))'

# The rule has BINDIR in single quotes within double ones, where udev expands $ and %.
udev-literal = $(subst %,%%,$(subst $$,$$$$,$(1)))
udev-quoted = $(subst ",\",$(subst ','"'"',$(1)))
rule = $(subst @BINDIR@,$(call udev-quoted,$(call udev-literal,$(BINDIR))),$(file <$(1)))

vpath %.c $(src) $(driver)

.PHONY: all install uninstall clean
all: $(O)/hd493xx-ctl

$(O)/hd493xx-ctl: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(libs)

# The tests' and the benchmark's programs bring their own main().
$(obj)/libctl.a: $(filter-out %/main.o,$(objects))
	rm -f $@
	$(AR) rcs $@ $^

$(O)/ctl-%: $(top)/scripts/tests/ctl/%.c $(obj)/libctl.a
	$(CC) $(ctl-flags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(libs)

$(obj)/%.o: %.c $(src)/Makefile | $(obj)
	@mkdir -p $(@D)
	$(CC) $(ctl-flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(obj):
	$(if $(libs),mkdir -p $@)

install: export UDEV_RULE = $(call rule,$(src)/70-hd493xx.rules.in)
install: all
	$(INSTALL) -D -m 755 $(O)/hd493xx-ctl $(call staged,$(BINDIR)/hd493xx-ctl)
	$(INSTALL) -D -m 644 $(src)/hd493xx-ctl.1 $(call staged,$(MANDIR)/man1/hd493xx-ctl.1)
	$(INSTALL) -D -m 644 $(src)/hd493xx-ctl.bash $(call staged,$(COMPLETIONDIR)/hd493xx-ctl)
	$(INSTALL) -D -m 644 -t $(call staged,$(DOCDIR)) $(pages)
	printf '%s\n' "$$UDEV_RULE" >$(obj)/70-hd493xx.rules
	$(INSTALL) -D -m 644 -t $(call staged,$(UDEVDIR)/rules.d) $(obj)/70-hd493xx.rules

uninstall:
	rm -f $(call staged,$(BINDIR)/hd493xx-ctl) \
	      $(call staged,$(MANDIR)/man1/hd493xx-ctl.1) \
	      $(call staged,$(COMPLETIONDIR)/hd493xx-ctl) \
	      $(call staged,$(UDEVDIR)/rules.d/70-hd493xx.rules)
	if test -d $(call staged,$(DOCDIR)); then \
		(cd $(call staged,$(DOCDIR)) && rm -f $(notdir $(pages))) && \
		rmdir --ignore-fail-on-non-empty $(call staged,$(DOCDIR)); fi

clean:
	rm -rf $(obj) $(O)/hd493xx-ctl

-include $(objects:.o=.d)
