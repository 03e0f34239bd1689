# SPDX-License-Identifier: GPL-2.0-only
#
# The overlay, the Debian packages and installing; see Documentation/install.rst.

PREFIX ?= /usr/local
DTC ?= dtc

# The tool is installed from its own directory, and udev runs it from another.
ifneq ($(filter install uninstall,$(MAKECMDGOALS)),)
$(foreach name,DESTDIR PREFIX,$(if $(filter-out /%,$(firstword $($(name)))), \
	$(error $(name) is '$($(name))', and must begin with /)))
endif

# Unless it is given a directory, the overlay goes to those that the system has.
# A staged tree with none gets Raspberry Pi OS's.
overlay-script = DESTDIR=$(call quote,$(DESTDIR)) scripts/packaging/overlay.sh
ifeq ($(origin OVERLAYDIR),undefined)
overlay-search := y
overlay-dirs := $(shell $(overlay-script) list)
OVERLAYDIR := $(if $(overlay-dirs),,$(if $(DESTDIR),/boot/firmware/overlays))
endif

# DKMS builds for the running system, so a staged tree gets a plain module.
DKMS ?= $(if $(DESTDIR),n,$(if $(shell PATH="$$PATH:/usr/sbin"; command -v dkms),y,n))
ifeq ($(filter y n,$(DKMS)),)
$(error DKMS is '$(DKMS)', and must be y or n)
endif

driver-dir := drivers/media/spi/hd493xx
driver-script = DESTDIR=$(call quote,$(DESTDIR)) scripts/packaging/driver.sh
header = $(call quote,$(DESTDIR)$(PREFIX)/include/linux/hd493xx.h)
overlay = $(call quote,$(DESTDIR)$(OVERLAYDIR)/hd493xx.dtbo)

.PHONY: dtbo deb install uninstall

dtbo: build/hd493xx.dtbo ## Build the Raspberry Pi overlay, build/hd493xx.dtbo

# dtc takes a dormant fragment for a device, and a lone port@0 for a mistake.
build/hd493xx.dtbo: dts/hd493xx-overlay.dts
	@command -v $(DTC) >/dev/null || { \
		echo "The overlay needs dtc (Debian: device-tree-compiler)." >&2; exit 1; }
	@mkdir -p $(@D)
	$(DTC) -Wno-unit_address_vs_reg -Wno-graph_child_address -I dts -O dtb -o $@ $<

# dpkg-buildpackage writes beside the source, so it gets a copy.
deb: ## Build the Debian packages in build/deb
	@dpkg-checkbuilddeps || { \
		echo "Install what is missing with: sudo apt build-dep ./" >&2; exit 1; }
	rm -rf build/deb
	mkdir -p build/deb/source
	cp -R $(filter-out build,$(wildcard *)) build/deb/source
	cd build/deb/source && DEB_BUILD_OPTIONS="noautodbgsym $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --build=binary --no-sign
	rm -rf build/deb/source

# DKMS removes the old driver before it builds the new, so see first that it builds.
install: tools $(if $(OVERLAYDIR)$(overlay-dirs),dtbo)
install: $(if $(and $(DESTDIR),$(filter y,$(DKMS))),,modules)
install: ## Install the modules, overlay, header and tool; takes DESTDIR=, PREFIX=, DKMS=n
	$(driver-script) $(if $(filter y,$(DKMS)),dkms,module) $(call quote,$(KDIR))
	install -D -m 644 $(driver-dir)/uapi/linux/hd493xx.h $(header)
	+$(MAKE_TOOL) install
ifneq ($(OVERLAYDIR),)
	install -D -m 644 build/hd493xx.dtbo $(overlay)
else ifdef overlay-search
	$(overlay-script) install build/hd493xx.dtbo
endif
ifeq ($(OVERLAYDIR)$(overlay-dirs),)
	@echo "There is no /boot/firmware/overlays, so the Raspberry Pi overlay is left out."
endif

uninstall: ## Remove what "make install" installed; takes DESTDIR=, PREFIX=
	$(driver-script) remove
	rm -f $(header) $(if $(OVERLAYDIR),$(overlay))
	$(if $(overlay-search),$(overlay-script) remove)
	+$(MAKE_TOOL) uninstall
