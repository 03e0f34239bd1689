# SPDX-License-Identifier: GPL-2.0-only
"""What the demo needs to know of each part."""

from __future__ import annotations

from dataclasses import dataclass

from ..host import LabError


@dataclass(frozen=True)
class Family:
    bits: int = 10
    clock_hz: int = 20_000_000
    # Codes of analogue_gain for 0 dB and 12 dB
    gains: tuple[int, int] = (18, 109)
    # The default clamp_level, and the highest
    clamps: tuple[int, int] = (32, 76)
    # Codes of analogue_gain in about 3 dB
    sweep_step: int = 23
    # Devicetree source for what the chip's node must have
    properties: str = ""


HD49340 = Family()
HD49343 = Family(bits=12, gains=(154, 461), clamps=(128, 304), sweep_step=80)
# CLK_in is twice the pixel clock.
HD49351 = Family(clock_hz=40_000_000, properties="renesas,wire-order = <0>;")

DEFAULT = "hd49340f"
PARTS = {
    **dict.fromkeys(("hd49334af", "hd49334ahf", "hd49334anp", "hd49334ahnp", "hd49340f",
                     "hd49340hf", "hd49340np", "hd49340hnp"), HD49340),
    **dict.fromkeys(("hd49343np", "hd49343hnp"), HD49343),
    **dict.fromkeys(("hd49351bp", "hd49351hbp"), HD49351),
}


def choose(name: str) -> str:
    part = name.lower() or DEFAULT
    if part not in PARTS:
        raise LabError(f"there is no chip '{name}'; choose from {', '.join(PARTS)}")
    return part
