# SPDX-License-Identifier: GPL-2.0-only
"""The kernels that the lab builds for and boots."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache as remember
from pathlib import Path

from . import cache, debian, debugkernel
from .host import LabError
from .toolsroot import OLD_SUITE, SUITE

STOCK = {"6.1": OLD_SUITE, "6.12": SUITE, "newest": f"{SUITE}-backports"}
NAMES = (*STOCK, "debug")
DEFAULT = "6.12"

# By Debian's architecture: its kernel flavour, ARCH and CROSS_COMPILE
TARGETS = {
    "arm64": ("arm64", "arm64", "aarch64-linux-gnu-"),
    "armhf": ("armmp", "arm", "arm-linux-gnueabihf-"),
    "amd64": ("amd64", "x86", "x86_64-linux-gnu-"),
}


@dataclass(frozen=True)
class Kernel:
    """An unpacked kernel. Only those for arm64 have more than headers."""

    name: str
    arch: str
    root: Path
    headers: Path

    @property
    def make_variables(self) -> list[str]:
        _, arch, prefix = TARGETS[self.arch]
        # Debian's headers ask for the exact compiler and the BTF tools of their own build.
        return [f"ARCH={arch}", f"CROSS_COMPILE={prefix}", f"CC={prefix}gcc",
                "CONFIG_DEBUG_INFO_BTF_MODULES=", "CONFIG_PAHOLE_VERSION=0"]

    @property
    def modules(self) -> Path:
        return self._find("lib/modules/*")

    @property
    def release(self) -> str:
        return self.modules.name

    @property
    def image(self) -> Path:
        return self._find("Image", "boot/vmlinuz-*", "lib/modules/*/vmlinuz")

    @property
    def includes(self) -> Path:
        """The directory that holds dt-bindings/ and linux/."""
        return self._find("headers/source/include", "usr/src/*-common/include")

    def dtb(self, name: str) -> Path:
        return self._find(f"lib/linux-image-*/{name}", f"lib/modules/*/dtb/{name}")

    def _find(self, *patterns: str) -> Path:
        for pattern in patterns:
            for path in self.root.glob(pattern):
                return path
        raise LabError(f"kernel {self.name} for {self.arch} has no {patterns[0]}")


def _unpack_stock(suite: str, arch: str, root: Path) -> None:
    flavour = TARGETS[arch][0]
    debian.merge_usr(root)
    with debian.archive(suite, arch) as archive:
        headers = archive.dependency(f"linux-headers-{flavour}", r"linux-headers-\d.*")
        kbuild = archive.dependency(headers, r"linux-kbuild-.*")
        packages = [headers, *archive.dependencies(headers, r"linux-(headers|base)-\d.*")]
        if arch == "arm64":
            image = archive.dependency(f"linux-image-{flavour}", r"linux-image-\d.*")
            packages += [image, *archive.dependencies(image, r"linux-(binary|modules)-\d.*")]
        archive.unpack(packages, root)
    with debian.archive(suite) as archive:
        archive.unpack([kbuild], root)

    # The headers expect to be in /usr/src.
    makefile = root / "usr/src" / headers / "Makefile"
    makefile.write_text("usr-src := $(realpath $(dir $(lastword $(MAKEFILE_LIST)))..)\n"
                        + makefile.read_text().replace("/usr/src", "$(usr-src)"))


@remember
def get(name: str, arch: str = "arm64") -> Kernel:
    """Return a kernel, which is fetched or built the first time."""
    if name not in NAMES:
        raise LabError(f"there is no kernel '{name}'; choose from {', '.join(NAMES)}")
    if name == "debug":
        root = debugkernel.build()
        return Kernel(name, "arm64", root, root / "headers")
    suite = STOCK[name]
    root = cache.entry(f"kernel-{name}-{arch}", suite,
                       lambda target: _unpack_stock(suite, arch, target),
                       f"fetching Debian's {name} kernel for {arch}")
    [headers] = root.glob(f"usr/src/linux-headers-*-{TARGETS[arch][0]}")
    return Kernel(name, arch, root, headers)
