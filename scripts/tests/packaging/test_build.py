# SPDX-License-Identifier: GPL-2.0-only
"""The modules build cleanly for every kernel that we support, and say why not for others."""

import dataclasses
import re
import shutil

import pytest

from lab import kernels, modules
from lab.host import JOBS, REPO, LabError, call, project_files

STOCK = pytest.mark.kernels(*kernels.STOCK)
# CONFIG_PM, and the options that depend on it
PM_OPTIONS = r"PM|PM_\w+|SUSPEND\w*|HIBERNAT\w+|CPU_PM|ACPI_SLEEP"
# Debug information takes time, and changes no warning.
WARNINGS = ("W=1", "KCFLAGS=-g0")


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


# The lint tests build for 6.12, the next test for 6.1 with power management, and the system
# tests for every kernel on arm64.
@pytest.mark.slow
@pytest.mark.parametrize("name, arch, pm", [("6.1", "arm64", False), ("newest", "amd64", True)])
def test_make_builds_the_two_modules_with_no_warning(name, arch, pm, checkout, tmp_path):
    kernel = kernels.get(name, arch)
    if not pm:
        kernel = without(kernel, PM_OPTIONS, tmp_path)
    before = sorted(checkout.rglob("*"))
    output = make(checkout, kernel, "-s", *WARNINGS)
    assert not output, output
    assert {path.name for path in checkout.rglob("*.ko")} == {"hd493xx.ko", "hd493xx-csi2.ko"}
    needed = call(f"{kernel.prefix}nm", "--undefined-only",
                  checkout / modules.DRIVER / "hd493xx.ko")
    assert "spi_sync" in needed
    assert ("__pm_runtime_resume" in needed) == pm
    make(checkout, kernel, "clean")
    assert sorted(checkout.rglob("*")) == before


@pytest.mark.slow
@pytest.mark.parametrize("module", ["hd493xx", "hd493xx-csi2"])
def test_no_warning_and_no_missing_symbol_on_32_bit_arm(checkout, module):
    """For the oldest kernel, as far as modpost. hosts/ links and loads the driver on 6.12."""
    kernel = kernels.get("6.1", "armhf")
    directory, switch = modules.PARTS[module]
    output = call("make", "-s", f"-j{JOBS}", "-C", kernel.headers, f"M={checkout}", f"{switch}=m",
                  *kernel.make_variables, *WARNINGS, f"{directory}/")
    assert not output, output
    needed = set(call("arm-linux-gnueabihf-nm", "--undefined-only", "--just-symbols",
                      checkout / directory / f"{module}.o").split())
    exported = {line.split()[1]
                for line in (kernel.headers / "Module.symvers").read_text().splitlines()}
    assert needed - exported == {"__this_module"}


@pytest.mark.slow
@pytest.mark.parametrize("patchlevel, offered", [(10, False), (11, True)])
def test_no_stream_operation_needs_routing_before_6_11(patchlevel, offered, checkout):
    """Linux 6.6.89 has 6.12's words for streams in its headers, so 6.12's stand in for it. On
    a subdev with no routing, its s_stream helper starts nothing and its enable_streams fails."""
    kernel = kernels.get("6.12")
    files = [f"{modules.DRIVER}/hd493xx-subdev.i",
             f"{modules.PARTS['hd493xx-csi2'][0]}/hd493xx-csi2.i"]
    call("make", "-s", "-C", kernel.headers, f"M={checkout}", f"PATCHLEVEL={patchlevel}",
         *kernel.make_variables, *files)
    for name in files:
        operations = dict(re.findall(r"\.(\w+_streams?) = (\w+)", (checkout / name).read_text()))
        assert operations["s_stream"] != "v4l2_subdev_s_stream_helper"
        assert ("enable_streams" in operations, "disable_streams" in operations) == (offered,) * 2


@STOCK
def test_old_kernel_is_named(kernel, checkout):
    with pytest.raises(LabError, match="hd493xx needs Linux 6.1 or later, and this is 5.15"):
        make(checkout, kernels.get(kernel), "VERSION=5", "PATCHLEVEL=15")


@STOCK
@pytest.mark.parametrize("option", ["SPI_MASTER", "VIDEO_V4L2_SUBDEV_API", "V4L2_FWNODE"])
def test_missing_option_is_named(kernel, option, checkout, tmp_path):
    with pytest.raises(LabError, match=rf"hd493xx needs a kernel with CONFIG_{option}\."):
        make(checkout, without(kernels.get(kernel), option, tmp_path))


def test_clean_in_a_folder_with_a_space_spares_its_neighbour(checkout, tmp_path):
    spaced = checkout.rename(tmp_path / "ccd board")
    (tmp_path / "ccd").mkdir()
    for path in (tmp_path / "ccd/Makefile", tmp_path / "ccd/theirs.ko", spaced / "kunit/ours.ko"):
        path.touch()
    make(spaced, kernels.get(kernels.DEFAULT), "clean")
    assert [path.name for path in tmp_path.rglob("*.ko")] == ["theirs.ko"]


def test_a_space_that_kbuild_cannot_take_is_named(checkout, tmp_path):
    (tmp_path / "my linux").symlink_to(kernels.get(kernels.DEFAULT).headers)
    with pytest.raises(LabError, match="cannot work in '.*/my linux': move it"):
        call("make", f"KDIR={tmp_path}/my linux", cwd=checkout)
    with pytest.raises(LabError, match="cannot work in '.*/ccd board': move it"):
        call("make", "demo", cwd=checkout.rename(tmp_path / "ccd board"))


def test_missing_headers_are_named(checkout):
    with pytest.raises(LabError, match="No kernel headers in /nowhere: install them"):
        call("make", "KDIR=/nowhere", cwd=checkout)
