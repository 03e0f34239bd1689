# SPDX-License-Identifier: GPL-2.0-only
"""The demo's first half: tune a chip on the Pi's own SPI controller."""

from __future__ import annotations

from .parts import PARTS
from .terminal import Terminal

NODE = "/dev/v4l-subdev0"
CTL = f"v4l2-ctl -d {NODE}"


def show(terminal: Terminal, part: str) -> None:
    terminal.explain(f"An emulated Raspberry Pi 3 runs Debian's Linux "
                     f"{terminal.guest.kernel.release}. Its devicetree has an {part.upper()} on "
                     "spi0.0. Loading the driver resets the chip and calibrates it.")
    terminal.type("modprobe hd493xx", until=f"test -e {NODE}")

    terminal.explain("A change is one word, sent LSB first. A value that is set already is none.")
    terminal.type(f"{CTL} -c analogue_gain=129")
    terminal.type(f"{CTL} -c analogue_gain=129")

    terminal.explain("Controls that share a register share a word.")
    terminal.type(f"{CTL} -c shsw_filter=3,sha_filter=1")

    terminal.explain("Standby keeps the calibration.")
    terminal.type(f"{CTL} -c operating_mode=1")
    terminal.type(f"{CTL} -c operating_mode=0")

    terminal.explain("Sleep does not, so waking repeats it, with what was set in the meantime.")
    terminal.type(f"{CTL} -c operating_mode=2")
    terminal.type(f"{CTL} -c clamp_level={PARTS[part].clamps[1]}")
    terminal.type(f"{CTL} -c operating_mode=0")
