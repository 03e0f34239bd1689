# SPDX-License-Identifier: GPL-2.0-only
"""Build the debug kernel from debug.config."""

from __future__ import annotations

import shutil
from pathlib import Path

from . import cache, source
from .host import CACHE, JOBS, LAB, LabError, call, read_list

# What an out-of-tree module needs of a kernel's build directory
HEADERS = (".config", "Makefile", "Module.symvers", "System.map", "include", "scripts",
           "arch/arm64/include")


def make(objects: Path, *arguments: str) -> None:
    call("make", "-s", f"-j{JOBS}", "-C", source.tree(), f"O={objects}", "ARCH=arm64",
         "CROSS_COMPILE=aarch64-linux-gnu-", *arguments)


def configure(objects: Path, options: list[str]) -> None:
    """Start from allnoconfig, and see that Kconfig dropped none of the options."""
    objects.mkdir(parents=True, exist_ok=True)
    (objects / "wanted.config").write_text("\n".join(options) + "\n")
    make(objects, f"KCONFIG_ALLCONFIG={objects}/wanted.config", "allnoconfig")
    dropped = sorted(set(options) - set(read_list(objects / ".config")))
    if dropped:
        raise LabError(f"Kconfig dropped {', '.join(dropped)}")


def build() -> Path:
    """Return a directory with the kernel's Image, its modules and its headers."""
    options = sorted(read_list(LAB / "debug.config"))
    tree = source.tree()

    def fill(target: Path) -> None:
        # The objects are kept, so that a change of options is quick.
        objects = CACHE / f"objects-{tree.name}"
        with cache.locked(objects):
            configure(objects, options)
            make(objects, "Image", "modules")
            make(objects, f"INSTALL_MOD_PATH={target}", "modules_install")
            shutil.copy(objects / "arch/arm64/boot/Image", target)
            (target / "headers").mkdir()
            call("cp", "-a", "--parents", *HEADERS, target / "headers", cwd=objects)
            (target / "headers/source").symlink_to(tree)

    return cache.entry("kernel-debug", (tree.name, options), fill,
                       "building the debug kernel, which takes about 10 minutes on two cores")
