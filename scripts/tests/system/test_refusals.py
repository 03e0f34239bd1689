# SPDX-License-Identifier: GPL-2.0-only
"""A board that the chip cannot meet fails the probe with one line, and nothing is sent."""

import pytest

from boards import camera


def clock(model, hertz, limit):
    return camera(model, clock=hertz), ["clocks", hertz, limit]


def supply(model, microvolts, limit):
    return camera(model, vdd=microvolts), ["vdd-supply", microvolts, limit]


def value(model, name, given, *limits, **wiring):
    return camera(model, chip={name: given}, **wiring), [name, given, *limits]


def foreign(model, name, given=True):
    board = camera(model, chip={name: given})
    return board, [name, board.model.part.upper()]


REFUSED = [
    clock("hd49334af", 5_499_999, 5_500_000),
    *(clock(part, 25_000_001, 25_000_000)
      for part in ("hd49334af", "hd49334anp", "hd49340f", "hd49340np", "hd49343np", "cds-only")),
    *(clock(part, 36_000_001, 36_000_000)
      for part in ("hd49334ahf", "hd49334ahnp", "hd49340hf", "hd49340hnp", "hd49343hnp")),
    clock("hd49351bp", 10_999_999, 11_000_000),
    clock("hd49351bp", 50_000_001, 50_000_000),
    clock("hd49351hbp", 72_000_001, 72_000_000),
    clock("by-3", 16_499_999, 16_500_000),
    clock("by-3", 72_000_001, 72_000_000),
    (camera("hd49340f", chip={"clocks": None}), ["clocks"]),

    supply("hd49340f", 2_699_999, 2_700_000),
    supply("hd49340hf", 2_849_999, 2_850_000),
    supply("hd49334af", 3_300_001, 3_300_000),
    supply("hd49343np", 3_450_001, 3_450_000),
    supply("hd49351bp", 3_450_001, 3_450_000),

    value("hd49343np", "renesas,vrt-microvolt", 2_400_000, 3_000_000, 3_100_000),
    value("hd49343np", "renesas,vrt-microvolt", 2_200_000, 2_000_000, 2_400_000, mode="receiver"),
    value("hd49343np", "renesas,input-bias", "never", "always", "dummy", "obp"),
    value("hd49340f", "renesas,clamp-capacitor-picofarads", 15_599, 15_600),
    value("hd49343np", "renesas,clamp-capacitor-picofarads", 7_999, 8_000),
    value("hd49351bp", "renesas,clock-divider", 4, 2, 3),
    value("hd49351bp", "renesas,h-drive-strength-microamp", 8000, 2000, 14000),
    value("hd49351bp", "renesas,h-drive-strength-microamp", 32000, 2000, 14000),
    (camera("hd49351bp", chip={"renesas,clock-divider": "<2 3>"}, clock=40_000_000),
     ["renesas,clock-divider"]),
    (camera("hd49340f", mode="receiver", bus_width=9), ["bus-width", 9, 10, 8]),
    (camera("hd49340f", mode="receiver", bus={"bus-type": 4}), ["bus-type", "parallel"]),
    value("hd49351bp", "renesas,wire-order", 8, 0, 7),
    (camera("hd49340f", vblank=True, chip={"renesas,vblank-duration-us": 0}),
     ["renesas,vblank-duration-us", 0]),
    (camera("hd49340f", chip={"renesas,vblank-duration-us": 1270}),
     ["renesas,vblank-duration-us", "vblank-gpios"]),
    foreign("cds-only", "renesas,wire-order", 1),
    (camera("hd49351bp", chip={"firmware-name": True}), ["firmware-name", "string"]),

    foreign("hd49334anp", "enable-gpios", "<&{} 1 1>"),
    foreign("hd49334ahnp", "enable-gpios", "<&{} 1 1>"),
    foreign("hd49340np", "enable-gpios", "<&{} 1 1>"),
    foreign("hd49340f", "renesas,wide-obp"),
    foreign("hd49343np", "renesas,adc-bias-disable"),
    foreign("hd49351bp", "renesas,obp-active-high"),
    foreign("cds-only", "firmware-name", "timing.bin"),
]


# KUnit has the other refusals on the debug kernel.
BY_LINUX = [["clocks"], ["renesas,clock-divider"], ["bus-type", "parallel"],
            ["firmware-name", "string"], ["renesas,input-bias", "never"]]


@pytest.mark.parametrize("board, named", [
    pytest.param(board, named, id="-".join(map(str, [board.model.part, *named[:2]])),
                 marks=[pytest.mark.kernels("6.12", "debug")] * (named[:2] in BY_LINUX))
    for board, named in REFUSED])
def test_board_is_refused(plug, board, named):
    plug(board, bind=False).expect_refusal(*named)
