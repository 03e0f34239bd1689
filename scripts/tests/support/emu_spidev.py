# SPDX-License-Identifier: GPL-2.0-only
"""Boards with spidev in the chip's place, and start sequences worked out from the datasheets."""

from __future__ import annotations

from typing import Any

import emu
from lab.guest import Guest


def _spec(name: str, part: str, **fields: Any) -> emu.Board:
    return emu.Board(name, part, spidev=True, **fields)


BOARDS = {spec.name: spec for spec in [
    _spec("hd49340", "hd49340f"),
    _spec("hd49343", "hd49343np"),
    _spec("hd49351", "hd49351bp"),
    _spec("cds-only", "hd49351hbp", board={"cds-only": True}),
    *(_spec(f"order-{order}", "hd49351bp", board={"wire-order": order}) for order in range(1, 8)),
    _spec("unwired", "hd49334af", vblank=False, unkind=True),
    _spec("spared", "hd49334af", vblank=False),
    _spec("free-obp", "hd49343np", unkind=True),
    _spec("at-3v3", "hd49343hnp", vdd=3_300_000),
    _spec("at-36-mhz", "hd49340hf", clock=36_000_000),
    _spec("fast-sck", "hd49340f", chip={"spi-max-frequency": 5_100_000}),
    _spec("slow-clk-in", "hd49351bp", clock=10_000_000),
    _spec("with-ccd", "hd49343np", mode="receiver"),
    # spidev switches nothing on.
    _spec("unpowered", "hd49340f", chip={"vdd-supply": "<&{}_vdd>"}),
    _spec("unclocked", "hd49351bp", chip={"clocks": "<&{}>"}),
    _spec("unclocked-16", "hd49340f", chip={"clocks": "<&{}>"}),
    _spec("no-vref", "hd49343np", chip={"vref-supply": "<&{}_vref>"}),
    _spec("small-c3", "hd49340f", chip={"renesas,clamp-capacitor-picofarads": 100_000}),
    _spec("like-a-pi", "hd49343np", board={"multi-planar": True, "packed-only": True}),
]}

# Longer than a reset, and than 40,000 clocks at 20 MHz
PAUSE = 0.003

# All at 0 dB, with the default clamp level, in low power
CALIBRATE_40 = [0x104A, PAUSE, 0x904A, PAUSE]
START_40 = [0x0240, 0x1D01, 0x9003, *CALIBRATE_40, 0x0240, 0x1D01, 0x9003]

CALIBRATE_43 = [0xA092, 0xE092, PAUSE]
START_43 = [0x2092, PAUSE, 0xA092, 0x09A0, 0x00C6, *CALIBRATE_43]

CALIBRATE_51 = [0xF21009, PAUSE, 0xF29009, PAUSE]
_SETTINGS_51 = [0xF08012, 0xF11E00, 0xF40040, 0xF51E19, 0xF60000, 0xF70000, 0xF85130]
START_51 = [0x101234, *_SETTINGS_51, *CALIBRATE_51, *_SETTINGS_51]

START = {
    "hd49340": START_40,
    "unwired": START_40,
    "spared": START_40,
    "small-c3": START_40,
    "hd49343": START_43,
    "like-a-pi": START_43,
    "at-3v3": START_43,
    "hd49351": START_51,
    "cds-only": [0x8240, 0x1C01, *CALIBRATE_40, 0x8240, 0x1C01],
}


def open_board(guest: Guest, name: str) -> emu.Emu:
    """A board fresh from power on, free of noise, stepped by hand, and in active video."""
    board = emu.Emu(guest, BOARDS[name])
    board.set(**{**emu.DEFAULTS, "timing": "manual", "noise_uv": 0, "settling": 0},
              power_loss=1, step=4, words=0, rules=0)
    board.step("active")
    return board
