# SPDX-License-Identifier: GPL-2.0-only
"""Build the project's modules for any of the lab's kernels."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from pathlib import Path

from . import cache
from .host import BUILD, JOBS, REPO, call
from .kernels import Kernel

DRIVER = "drivers/media/spi/hd493xx"
TEST_MODULES = "scripts/tests/modules"

# By the name that a caller asks for: the directory, and its switch in Kbuild
PARTS = {
    "hd493xx": (DRIVER, "CONFIG_VIDEO_HD493XX"),
    "hd493xx-csi2": ("drivers/media/platform/hd493xx-csi2", "CONFIG_VIDEO_HD493XX_CSI2"),
    "hd493xx-emu": ("drivers/media/test-drivers/hd493xx-emu", "CONFIG_VIDEO_HD493XX_EMU"),
    "hd493xx-kunit": ("kunit", "CONFIG_VIDEO_HD493XX_KUNIT_TEST"),
}
# The directories of others that a module includes files from
BORROWED = {"hd493xx-csi2": [f"{DRIVER}/compat"], "hd493xx-kunit": [DRIVER]}
COUNTED = ("hd493xx", "hd493xx-kunit")


def is_ours(name: str) -> bool:
    return name in PARTS or (REPO / TEST_MODULES / f"{name}.c").exists()


def directory(kernel: Kernel, variant: str = "") -> Path:
    """Return where the objects are, each at its source's path."""
    return BUILD / "modules" / "-".join(filter(None, (kernel.name, kernel.arch, variant)))


def _sources(*directories: str) -> list[Path]:
    files = (path for name in directories for path in (REPO / name).rglob("*"))
    return [REPO / "Kbuild", *sorted(
        path for path in files
        if path.name in ("Kbuild", "Makefile")
        or (path.suffix in (".c", ".h", ".dts", ".dtso") and not path.name.endswith(".mod.c")))]


def _link_sources(tree: Path) -> None:
    """Mirror the sources as links: before Linux 6.13, objects land beside them."""
    wanted = {tree / path.relative_to(REPO): path for path in _sources(
        *(directory for directory, _ in PARTS.values()), TEST_MODULES)}
    for link in tree.rglob("*"):
        if link.is_symlink() and wanted.get(link) != link.readlink():
            link.unlink()
    for link, path in wanted.items():
        if not link.is_symlink():
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(path)


def _make(kernel: Kernel, tree: Path, names: set[str], arguments: Iterable[str]) -> str:
    # Objects of another release of the kernel must not pass for up to date.
    origin = tree / "origin"
    if tree.exists() and not (origin.exists() and origin.read_text() == str(kernel.headers)):
        shutil.rmtree(tree)
    _link_sources(tree)
    origin.write_text(str(kernel.headers))
    switches = [f"{symbol}={'m' if name in names else 'n'}" for name, (_, symbol) in PARTS.items()]
    switches.append(f"HD493XX_TEST_MODULES={' '.join(sorted(names - set(PARTS)))}")
    return call("make", "-s", f"-j{JOBS}", "-C", kernel.headers, f"M={tree}",
                *kernel.make_variables, *switches, *arguments, "modules")


def make(kernel: Kernel, names: Iterable[str], *arguments: str, variant: str = "",
         clean: bool = False) -> str:
    """Run kbuild with more arguments, such as W=1, and return what it printed."""
    tree = directory(kernel, variant)
    with cache.locked(tree):
        if clean and tree.exists():
            shutil.rmtree(tree)
        return _make(kernel, tree, set(names), arguments)


def recipe(name: str) -> list[tuple[Path, bytes]]:
    """Return all of the project that a module is built from."""
    home = PARTS[name][0] if name in PARTS else TEST_MODULES
    return [(path.relative_to(REPO), path.read_bytes())
            for path in _sources(home, *BORROWED.get(name, ()))]


def built(kernel: Kernel, name: str, gcov: bool = False) -> Path:
    """Return a directory with one module and its objects, which is kept by its sources."""
    tree = directory(kernel, "gcov" if gcov else "")
    home = PARTS[name][0] if name in PARTS else TEST_MODULES
    # The KUnit module calls the driver.
    needed = ["hd493xx"] * (name == "hd493xx-kunit")

    def fill(target: Path) -> None:
        with cache.locked(tree):
            # Debug information takes time.
            _make(kernel, tree, {name, *needed}, ["KCFLAGS=-g0", *["HD493XX_GCOV=y"] * gcov])
            call(f"{kernel.prefix}strip", "--strip-debug", "-o", target / f"{name}.ko",
                 tree / home / f"{name}.ko")
            for source in (tree / home).rglob("*.c") if name in PARTS else ():
                if source.is_symlink():
                    for made in source.with_suffix(".o"), *[source.with_suffix(".gcno")] * gcov:
                        (target / made.relative_to(tree)).parent.mkdir(parents=True, exist_ok=True)
                        shutil.copy(made, target / made.relative_to(tree))

    return cache.entry(f"modules/{name}", (kernel.headers, gcov, recipe(name)), fill)


def build(kernel: Kernel, names: Iterable[str], gcov: bool = False) -> list[Path]:
    """Return the .ko files for these names. Only the driver's own lines are counted."""
    return [built(kernel, name, gcov and name in COUNTED) / f"{name}.ko"
            for name in sorted(set(names))]
