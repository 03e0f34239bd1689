# SPDX-License-Identifier: GPL-2.0-only
"""The demo's guest: a Raspberry Pi 3 with a stock kernel."""

from __future__ import annotations

import os
from pathlib import Path

from .. import kernels, userland
from ..spec import Content, Spec
from .parts import PARTS

HERE = Path(__file__).parent

WELCOME = """
This is an emulated Raspberry Pi 3, with an {part} described on spi0.0. Try:

  modprobe hd493xx
  v4l2-ctl -d /dev/v4l-subdev0 --list-ctrls-menus
  v4l2-ctl -d /dev/v4l-subdev0 -c analogue_gain=129
  words                  # what the driver has sent since you last asked
  hd493xx-ctl get
  modprobe hd493xx-emu   # a second chip, in an emulated camera on /dev/video0
  exit
"""


def spec(part: str) -> Spec:
    family = PARTS[part]
    macros = {"PART": f'"{part}"', "COMPATIBLE": f'"renesas,{part}"',
              "CLOCK_HZ": family.clock_hz, "BITS": family.bits}
    files: dict[str, Content] = {
        "/bin/hd493xx-ctl": userland.tool(),
        "/bin/words": HERE / "words",
        "/bin/load-traced": HERE / "load-traced",
        "/etc/modprobe.d/trace.conf": "install hd493xx /bin/load-traced $CMDLINE_OPTS\n",
        "/etc/motd": WELCOME.format(part=part.upper()),
        "/etc/profile": "cat /etc/motd; echo; PS1='pi# '\n",
    }
    return Spec(
        os.environ.get("KERNEL", kernels.DEFAULT),
        machine="raspi3b",
        dts=[*(f"#define {name} {value}" for name, value in macros.items()),
             *((HERE / name).read_text() for name in ("pi.dtsi", "camera.dtsi"))],
        modules=["hd493xx", "hd493xx-emu"],
        files=files,
    )
