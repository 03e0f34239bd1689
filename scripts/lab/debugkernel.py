# SPDX-License-Identifier: GPL-2.0-only
"""Build the debug kernel from debug.config."""

from __future__ import annotations

import shutil
from pathlib import Path

from . import cache, kconfig, source
from .host import CACHE, JOBS, LAB, call, read_list

# What an out-of-tree module needs of a kernel's build directory
HEADERS = (".config", "Makefile", "Module.symvers", "System.map", "include", "scripts",
           "arch/arm64/include")
VARIABLES = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-")


def make(objects: Path, *arguments: str) -> None:
    call("make", "-s", f"-j{JOBS}", "-C", source.tree(), f"O={objects}", *VARIABLES, *arguments)


def build() -> Path:
    """Return a directory with the kernel's Image, its modules and its headers."""
    options = sorted(read_list(LAB / "debug.config"))
    tree = source.tree()

    def fill(target: Path) -> None:
        # The objects are kept, so that a change of options is quick.
        objects = CACHE / f"objects-{tree.name}"
        with cache.locked(objects):
            kconfig.configure(tree, objects, VARIABLES, options)
            make(objects, "Image", "modules")
            make(objects, f"INSTALL_MOD_PATH={target}", "modules_install")
            shutil.copy(objects / "arch/arm64/boot/Image", target)
            (target / "headers").mkdir()
            call("cp", "-a", "--parents", *HEADERS, target / "headers", cwd=objects)
            (target / "headers/source").symlink_to(tree)

    return cache.entry("kernel-debug", (tree.name, options), fill,
                       "building the debug kernel, which takes about 10 minutes on two cores")
