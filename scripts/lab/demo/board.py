# SPDX-License-Identifier: GPL-2.0-only
"""The demo's guest: a Raspberry Pi 3 with a stock kernel."""

from __future__ import annotations

import os
from pathlib import Path

from .. import kernels, userland
from ..spec import Content, Spec
from .parts import PARTS

HERE = Path(__file__).parent


def macros(part: str) -> list[str]:
    """Return what the devicetree sources need to know of the part."""
    family = PARTS[part]
    values = {"PART": f'"{part}"', "COMPATIBLE": f'"renesas,{part}"',
              "CLOCK_HZ": family.clock_hz, "BITS": family.bits,
              "PART_PROPERTIES": family.properties}
    return [f"#define {name} {value}" for name, value in values.items()]


def spec(part: str) -> Spec:
    files: dict[str, Content] = {
        "/bin/hd493xx-ctl": userland.tool(),
        "/bin/words": HERE / "words",
        "/bin/load-traced": HERE / "load-traced",
        "/etc/modprobe.d/trace.conf": "install hd493xx /bin/load-traced $CMDLINE_OPTS\n",
    }
    return Spec(
        os.environ.get("KERNEL", kernels.DEFAULT),
        machine="raspi3b",
        dts=[*macros(part), *((HERE / name).read_text() for name in ("pi.dtsi", "camera.dtsi"))],
        modules=["hd493xx", "hd493xx-emu"],
        files=files,
    )
