# SPDX-License-Identifier: GPL-2.0-only
"""python3 -m lab.demo demo|shell [PART]"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

from .. import qemu
from ..guest import Guest, prepare
from ..host import exit_with, say
from . import board, parts, tune
from .terminal import Terminal


def demo(part: str) -> int:
    with Guest(board.spec(part)) as guest:
        tune.show(Terminal(guest), part)
        guest.check_kernel()
    return 0


def shell(part: str) -> int:
    spec = board.spec(part)
    with tempfile.TemporaryDirectory() as directory:
        prepare(spec, Path(directory))
        return subprocess.call(qemu.command(spec, "shell"), cwd=directory)


def main(mode: str, name: str = "") -> int:
    part = parts.choose(name)
    say("building the driver and booting the Pi ...")
    return {"demo": demo, "shell": shell}[mode](part)


if __name__ == "__main__":
    exit_with(lambda: main(*sys.argv[1:]))
