# SPDX-License-Identifier: GPL-2.0-only
"""The modules build cleanly for every kernel that we support, and say why not for others."""

import dataclasses
import re
import shutil

import pytest

from lab import cache, kernels, modules, source
from lab.host import JOBS, REPO, LabError, call, project_files

STOCK = pytest.mark.kernels(*kernels.STOCK)
# CONFIG_PM, and the options that depend on it
PM_OPTIONS = r"PM|PM_\w+|SUSPEND\w*|HIBERNAT\w+|CPU_PM|ACPI_SLEEP"


def without(kernel, options, scratch):
    """Return a kernel with the same headers, configured without some options."""
    headers = scratch / kernel.headers.relative_to(kernel.root)
    shutil.copytree(kernel.headers, headers, symlinks=True)
    for path in (*kernel.root.glob("usr/src/*-common"), kernel.root / "usr/lib",
                 kernel.root / "lib"):
        (scratch / path.relative_to(kernel.root)).symlink_to(path)
    for name in (".config", "include/config/auto.conf", "include/generated/autoconf.h"):
        if (headers / name).exists():
            text, count = re.subn(rf"(?m)^(#define )?CONFIG_({options})(_MODULE)?[ =].*\n", "",
                                  (headers / name).read_text())
            assert count
            (headers / name).write_text(text)
    return dataclasses.replace(kernel, headers=headers)


@pytest.fixture
def checkout(tmp_path):
    copy = tmp_path / "checkout"
    for path in project_files():
        (copy / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(REPO / path, copy / path)
    return copy


def make(checkout, kernel, *arguments):
    return call("make", f"-j{JOBS}", f"KDIR={kernel.headers}", *kernel.make_variables, *arguments,
                cwd=checkout)


def check_newest_on_arm(checkout):
    """Not every mirror has the backports' headers for armhf, so make them from the source.

    They come without a list of the kernel's symbols: this compiles, and does not link.
    """
    tree = source.of_release(kernels.STOCK["newest"], kernels.get("newest").release)
    kbuild = ("make", "-s", f"-j{JOBS}", "ARCH=arm", "CROSS_COMPILE=arm-linux-gnueabihf-")

    def prepare(target):
        call(*kbuild, "-C", tree, f"O={target}", "multi_v7_defconfig", "modules_prepare")

    headers = cache.entry("prepared-multi_v7", tree.name, prepare, "configuring Linux for arm")
    output = call(*kbuild, "-C", headers, f"M={checkout}", "W=1", f"{modules.DRIVER}/")
    assert not output, output
    assert (checkout / modules.DRIVER / "hd493xx-core.o").exists()


@pytest.mark.slow
@STOCK
@pytest.mark.parametrize("arch", kernels.TARGETS)
def test_no_warning(kernel, arch, checkout):
    if (kernel, arch) == ("newest", "armhf"):
        check_newest_on_arm(checkout)
        return
    # Debian's x86 kernels have no devicetree, which the emulated board needs.
    names = ["hd493xx"] if arch == "amd64" else ["hd493xx", "hd493xx-emu"]
    target = kernels.get(kernel, arch)
    output = modules.make(target, names, "W=1", variant="warnings", clean=True)
    assert not output, output
    built = modules.directory(target, "warnings").rglob("*.ko")
    assert sorted(path.stem for path in built) == names


@pytest.mark.slow
@STOCK
def test_no_warning_without_pm(kernel, tmp_path):
    target = without(kernels.get(kernel), PM_OPTIONS, tmp_path)
    output = modules.make(target, ["hd493xx"], "W=1", variant="no-pm", clean=True)
    assert not output, output
    [module] = modules.directory(target, "no-pm").rglob("*.ko")
    needed = call("aarch64-linux-gnu-nm", "--undefined-only", module)
    assert "spi_sync" in needed
    assert "__pm_runtime_resume" not in needed


@pytest.mark.slow
@STOCK
def test_plain_make_builds_the_driver_alone_and_cleans_up(kernel, checkout):
    before = sorted(checkout.rglob("*"))
    make(checkout, kernels.get(kernel))
    assert [path.name for path in checkout.rglob("*.ko")] == ["hd493xx.ko"]
    make(checkout, kernels.get(kernel), "clean")
    assert sorted(checkout.rglob("*")) == before


@STOCK
def test_old_kernel_is_named(kernel, checkout):
    with pytest.raises(LabError, match="hd493xx needs Linux 6.1 or later, and this is 5.15"):
        make(checkout, kernels.get(kernel), "VERSION=5", "PATCHLEVEL=15")


@STOCK
@pytest.mark.parametrize("option", ["SPI_MASTER", "VIDEO_V4L2_SUBDEV_API", "V4L2_FWNODE"])
def test_missing_option_is_named(kernel, option, checkout, tmp_path):
    with pytest.raises(LabError, match=rf"hd493xx needs a kernel with CONFIG_{option}\."):
        make(checkout, without(kernels.get(kernel), option, tmp_path))


def test_missing_headers_are_named(checkout):
    with pytest.raises(LabError, match="No kernel headers in /nowhere: install them"):
        call("make", "KDIR=/nowhere", cwd=checkout)
