# SPDX-License-Identifier: GPL-2.0-only
"""python3 -m lab.demo demo|shell [PART]"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .. import qemu
from ..guest import Guest, prepare
from ..host import BUILD, exit_with, say
from . import board, parts, tune
from .camera import Camera
from .terminal import Terminal


def demo(part: str) -> int:
    output = BUILD / "demo"
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    with Guest(board.spec(part)) as guest:
        terminal = Terminal(guest)
        tune.show(terminal, part)
        Camera(terminal, part, output).show()
        guest.check_kernel()
    terminal.explain("The pictures and the plot are in build/demo/.")
    return 0


def shell(part: str) -> int:
    spec = board.spec(part)
    with tempfile.TemporaryDirectory() as directory:
        prepare(spec, Path(directory))
        return subprocess.call(qemu.command(spec, "shell"), cwd=directory)


def main(mode: str, name: str = "") -> int:
    part = parts.choose(name)
    say("building the modules and the tool, and booting the Pi ...")
    return {"demo": demo, "shell": shell}[mode](part)


if __name__ == "__main__":
    exit_with(lambda: main(*sys.argv[1:]))
