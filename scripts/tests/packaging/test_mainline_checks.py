# SPDX-License-Identifier: GPL-2.0-only
"""The copy for a kernel tree passes linux-media's checks, in Debian's newest source of Linux.

Each check sees the copy and one bad file together. It must complain of that file, and of
nothing else.
"""

import difflib
import re
import shutil
import tempfile
from functools import partial
from pathlib import Path

import pytest

from lab import cache, intree, kconfig, source
from lab.host import JOBS, call
from lab.modules import DRIVER

pytestmark = pytest.mark.slow

CANARY = """// SPDX-License-Identifier: GPL-2.0-only
#include <linux/slab.h>

void *canary(void *thing);

/**
 * canary() - Give each check a cause to complain
 */
void *canary(void *thing)
{
\tint unused;

\tunused = 1+2;
\tif (thing)
\t\tkfree(thing);
\treturn 0;
}
"""
TOOLS = ("clang", "coccinelle", "gcc", "gcc-aarch64-linux-gnu", "sparse")

ARM64 = ("ARCH=arm64", "CROSS_COMPILE=aarch64-linux-gnu-")
I386 = ("ARCH=i386", "CROSS_COMPILE=x86_64-linux-gnu-")
# One line for each complaint
GCC = ("KCFLAGS=-fno-diagnostics-show-caret",)
CLANG = ("LLVM=1", "KCFLAGS=-fno-caret-diagnostics")
# Debian's sparse is older than the kernel wants. It lacks a keyword, without which kbuild skips
# it, and cannot work out the lengths that MODULE_INFO() asserts.
SPARSE = ("C=1", "CF=-D__typeof_unqual__=__typeof__ -D'__builtin_strlen(s)=(sizeof(s) - 1)'")

ALWAYS = "SPI=y MEDIA_SUPPORT=y MEDIA_SUPPORT_FILTER=y MEDIA_CAMERA_SUPPORT=y VIDEO_DEV=y"
KUNIT = ("MODULES=y VIDEO_HD493XX=m VIDEO_HD493XX_KUNIT_TEST=m KUNIT=y COMMON_CLK=y GPIOLIB=y "
         "REGULATOR=y PM=y SUSPEND=y")


def build(variables, options, tree, _):
    """Compile the driver's directory, and no more of the kernel than its generated headers."""
    objects = tree.with_name(f"objects-{cache.digest(variables, options)}")
    kconfig.configure(tree, objects, variables,
                      [f"CONFIG_{option}" for option in f"{ALWAYS} {options}".split()])
    make = ("make", "-s", f"-j{JOBS}", "-C", tree, f"O={objects}", *variables, "W=1")
    call(*make, "prepare")
    # An object that is up to date repeats no warning.
    shutil.rmtree(objects / DRIVER, ignore_errors=True)
    report = call(*make, "drivers/media/spi/")
    assert (objects / DRIVER / "hd493xx-core.o").exists()
    assert (objects / DRIVER / "kunit").exists() == ("KUNIT" in options)
    return report


def checkpatch(tree, files):
    """As one patch, so that the lines which are added to other files count too."""
    patch = []
    for name, text in files.items():
        path = source.newest() / name
        before = path.read_text() if path.exists() else ""
        patch += difflib.unified_diff(before.splitlines(True), text.splitlines(True),
                                      f"a/{name}", f"b/{name}")
    # It fails on the canary. Messages and the split into patches come with the posting.
    return call("sh", "-c", '"$@" || true', "sh", "scripts/checkpatch.pl", "--strict", "--terse",
                "--showfile", "--show-types", "--no-summary", "--no-signoff",
                "--ignore=COMMIT_MESSAGE,DT_SPLIT_BINDING_PATCH", "-", input="".join(patch),
                cwd=tree)


def kernel_doc(tree, files):
    sources = [name for name in files if "hd493xx" in name and name.endswith((".c", ".h"))]
    return call("tools/docs/kernel-doc", "-none", "-Wall", *sources, cwd=tree)


def coccicheck(tree, _):
    with tempfile.TemporaryDirectory() as scratch:
        report = call("make", "-s", "coccicheck", "MODE=report", f"M={DRIVER}", f"J={JOBS}",
                      f"DEBUG_FILE={scratch}/commands", cwd=tree)
    return re.sub(r"(?m)^(Please check for|When using|warning: Skipping .* mode 'report').*", "",
                  report)


# Each check, and what it must say of the canary
CHECKS = {
    "checkpatch": (checkpatch, ["CHECK:SPACING"]),
    "kernel-doc": (kernel_doc, ["'thing' not described"]),
    "coccicheck": (coccicheck, ["NULL check before some freeing functions"]),
    "gcc-sparse-arm64-pm-of": (
        partial(build, (*ARM64, *GCC, *SPARSE),
                f"{KUNIT} OF=y FTRACE=y ENABLE_DEFAULT_TRACERS=y"),
        ["unused-but-set-variable", "plain integer as NULL pointer"]),
    "gcc-i386": (
        partial(build, (*I386, *GCC), "COMPILE_TEST=y VIDEO_HD493XX=y PM=n OF=n"),
        ["unused-but-set-variable"]),
    "clang-arm64-of": (
        partial(build, (*ARM64, *CLANG), "VIDEO_HD493XX=y PM=n OF=y GPIOLIB=y REGULATOR=y"),
        ["unused-but-set-variable"]),
    "clang-i386-pm": (
        partial(build, (*I386, *CLANG), f"{KUNIT} OF=n"),
        ["unused-but-set-variable"]),
}


@pytest.mark.parametrize("name", CHECKS)
def test_check(name):
    check, expected = CHECKS[name]
    files = {path: text for path, text in intree.copy().items()
             if check is checkpatch or not path.startswith("Documentation/")}
    files[f"{DRIVER}/canary.c"] = CANARY
    files[f"{DRIVER}/Makefile"] += "hd493xx-y += canary.o\n"

    def run(target):
        with intree.tree("checks", files) as tree:
            (target / "report").write_text(check(tree, files))

    checks = [Path(path).read_text() for path in (__file__, kconfig.__file__)]
    recipe = (source.newest().name, files, checks, call("dpkg-query", "--show", *TOOLS))
    report = (cache.entry(f"mainline/{name}", recipe, run) / "report").read_text()
    lines = list(filter(None, report.splitlines()))
    complaints = "\n".join(line for line in lines if "canary.c" not in line)
    assert not complaints, complaints
    assert [text for text in expected if text not in report] == [], report
