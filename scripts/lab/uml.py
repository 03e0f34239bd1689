# SPDX-License-Identifier: GPL-2.0-only
"""Run the KUnit suites in User Mode Linux, which is by far the smallest kernel to build."""

from __future__ import annotations

import subprocess
from pathlib import Path

from . import cache, intree, kconfig, source
from .host import JOBS, call, read_list, say
from .modules import DRIVER

# Beside those of kunit/.kunitconfig
OPTIONS = ("CONFIG_64BIT=y", "CONFIG_EXPERT=y", "CONFIG_NO_IOMEM=n", "CONFIG_PRINTK=y",
           "CONFIG_BUG=y", "CONFIG_HIGH_RES_TIMERS=y", "CONFIG_CC_OPTIMIZE_FOR_SIZE=y")
ARGUMENTS = ("mem=256M", "console=tty", "kunit.enable=1", "kunit.autorun=1", "kunit_shutdown=halt")
# Seconds. Only a hang should reach this.
TIMEOUT = 300


def build(target: Path, files: intree.Files) -> None:
    with intree.tree("uml", files) as tree:
        options = sorted({*read_list(tree / DRIVER / "kunit/.kunitconfig"), *OPTIONS})
        # Checkouts whose options differ would rebuild each other's objects.
        objects = tree.with_name(f"objects-{cache.digest(options)}")
        if not (objects / "linux").exists():
            say("building User Mode Linux, which takes about 3 minutes on two cores ...")
        # After a small edit, Kconfig would take as long as the build.
        menus = "".join(text for name, text in files.items() if name.endswith("Kconfig"))
        configured = objects / "configured"
        if not configured.exists() or configured.read_text() != menus:
            configured.unlink(missing_ok=True)
            kconfig.configure(tree, objects, ["ARCH=um"], options)
            configured.write_text(menus)
        call("make", "-s", f"-j{JOBS}", "-C", tree, f"O={objects}", "ARCH=um")
        call("strip", "-o", target / "linux", objects / "linux")


def console(to_first_failure: bool = False) -> str:
    """Return what the kernel prints. The kernel is kept by its sources, but runs each time."""
    files = {name: text for name, text in intree.copy().items()
             if not name.startswith("Documentation/")}
    kernel = cache.entry("uml/kernel", (source.newest().name, OPTIONS, files),
                         lambda target: build(target, files))
    lines = []
    with subprocess.Popen(["timeout", "--kill-after=2", str(TIMEOUT), kernel / "linux", *ARGUMENTS],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace") as linux:
        for line in linux.stdout or ():
            lines.append(line)
            if to_first_failure and line.startswith("not ok"):
                linux.terminate()
    return "".join(lines)
