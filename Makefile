# SPDX-License-Identifier: GPL-2.0-only
#
# "make help" lists the targets: each has a comment that begins with "##".

KDIR ?= /lib/modules/$(shell uname -r)/build
LAB := scripts/lab/run

quote = '$(subst ','\'',$(1))'

.PHONY: modules bench clean clean-cache coverage demo help mutate shell test test-all tools

modules: ## Build the driver (the default); takes KDIR=, ARCH=, CROSS_COMPILE=
	@test -e $(call quote,$(KDIR))/Makefile || { \
		printf 'No kernel headers in %s: install them, or set KDIR.\n' \
			$(call quote,$(KDIR)) >&2; exit 1; }
	MAKE=$(MAKE) scripts/packaging/kbuild.sh modules $(call quote,$(KDIR))

# The lab runs kbuild in build/.
.PHONY: plain-path
bench coverage demo shell test test-all: plain-path
plain-path:
	@scripts/packaging/kbuild.sh check

demo: ## Show the driver at work on an emulated Raspberry Pi; takes CHIP=
	@$(LAB) --demo python3 -m lab.demo demo $(call quote,$(CHIP))

shell: ## Give a prompt at which to rehearse a bring-up; takes CHIP=, SHARE=
	@$(LAB) --demo python3 -m lab.demo shell $(call quote,$(CHIP)) $(call quote,$(or $(SHARE),share))

# A tool for another machine gets a directory of its own.
MAKE_TOOL = $(MAKE) -C scripts/hd493xx-ctl $(if $(CROSS_COMPILE),CC=$(CROSS_COMPILE)gcc \
	PKG_CONFIG=$(or $(PKG_CONFIG),$(CROSS_COMPILE)pkg-config) \
	O=../../build/$(notdir $(CROSS_COMPILE))tools)

tools: ## Build build/hd493xx-ctl; takes CROSS_COMPILE=
	+$(MAKE_TOOL)

include scripts/packaging/install.mk

PYTEST = python3 -m lab.runtests $(call quote,$(T))

test: ## Run the tests; takes T=name, KERNEL=6.1|6.12|newest|debug, JOBS=
	@$(LAB) --test $(PYTEST)

test-all: ## Run the slow tests too, and the system tests on every kernel
	@$(LAB) $(PYTEST) --all $(if $(T)$(KERNEL),,--coverage)

coverage: ## Run the debug kernel's tests alone, and show which driver lines never ran
	@KERNEL=debug $(LAB) python3 -m lab.runtests $(call quote,$(or $(T),debug)) --all --coverage

bench: ## Print the driver's and the decoder's speed, each beside its baseline
	@$(LAB) python3 scripts/tests/support/bench.py

mutate: ## Change the driver at random, and see that a test fails; takes SEED=, COUNT=, FILES=
	@$(LAB) python3 -m lab.mutate $(call quote,$(or $(SEED),1)) $(call quote,$(or $(COUNT),60)) \
		$(call quote,$(or $(FILES),*.c))

clean: ## Remove all that was built in this directory
	rm -rf build
	if test -e $(call quote,$(KDIR))/Makefile; then \
		MAKE=$(MAKE) scripts/packaging/kbuild.sh clean $(call quote,$(KDIR)); fi

clean-cache: ## Remove the lab's tools and kernels; the next run fetches current ones
	$(if $(filter 0,$(shell id -u)),,sudo) rm -rf "$${XDG_CACHE_HOME:-$$HOME/.cache}/hd493xx"

help: ## Show this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 14
