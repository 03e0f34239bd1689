# SPDX-License-Identifier: GPL-2.0-only
"""The controls as users see them at 20 MHz. All of this is frozen: add to it, never change it."""

import re
from typing import NamedTuple

IDS = {
    "analogue_gain": 0x009E0903, "link_frequency": 0x009F0901, "pixel_rate": 0x009F0902,
    "test_pattern": 0x009F0903,
    "clamp_level": 0x00985200, "shsw_filter": 0x00985201, "sha_filter": 0x00985202,
    "low_power": 0x00985203, "output_code": 0x00985204, "output_inversion": 0x00985205,
    "differential_reference": 0x00985206, "clamp_lead_in_gain": 0x00985207,
    "clamp_lead_in_lines": 0x00985208, "calibrate": 0x00985209, "applied_frame": 0x0098520A,
    "operating_mode": 0x0098520B, "clamp_averaging": 0x0098520C, "input_filter": 0x0098520D,
    "clamp_window": 0x0098520E, "clamp_half_current": 0x0098520F, "dummy_clamp_delay": 0x00985210,
    "differential_single_pixel": 0x00985211, "dummy_clamp_threshold": 0x00985212,
    "dummy_clamp_current": 0x00985213, "monitor_output": 0x00985214, "sp1_phase": 0x00985215,
    "sp2_phase": 0x00985216, "adclk_phase": 0x00985217, "rg_phase": 0x00985218,
    "sp1_delay": 0x00985219, "sp2_delay": 0x0098521A, "adclk_delay": 0x0098521B,
    "rg_rise_delay": 0x0098521C, "rg_fall_delay": 0x0098521D, "gain_latch_on_vd": 0x0098521E,
    "reset": 0x0098521F, "idle_mode": 0x00985220, "update_pending": 0x00985221,
    "calibrated_frame": 0x00985222, "timestamps": 0x00985223,
}

RUN, STANDBY, SLEEP = 0, 1, 2
IDLE_SLEEP, IDLE_STANDBY, IDLE_RUN = 0, 1, 2

# What a streaming receiver keeps users from changing
GRABBED = {"low_power", "output_code", "output_inversion", "differential_reference",
           "differential_single_pixel"}


class Control(NamedTuple):
    kind: str
    default: int
    # A range, or a menu's items by index
    values: range | dict
    read_only: bool = False


def integer(low, high, default=0, step=1):
    return Control("int", default, range(low, high + 1, step))


def boolean(default=0):
    return Control("bool", default, range(2))


def menu(*items, first=0, default=None):
    return Control("menu" if isinstance(items[0], str) else "intmenu",
                   first if default is None else default, dict(enumerate(items, first)))


def megahertz(*items, default):
    return menu(*(item * 1_000_000 for item in items), default=default)


_SHA = ("230 MHz (Low Power 100 MHz)", "116 MHz (Low Power 49 MHz)", "75 MHz (Low Power 32 MHz)",
        "56 MHz (Low Power 24 MHz)")

_EVERY_CHIP = {
    "shsw_filter": megahertz(72, 69, 63, 60, 54, 51, 45, 42, 36, 33, 27, 24, 18, 15, 9, 6,
                             default=7),
    "low_power": boolean(1),
    "output_inversion": menu("None", "MSB", "All But MSB", "All"),
    "test_pattern": menu("Disabled", "Alternating Bits"),
    "clamp_lead_in_lines": menu(1, 2, 4, 8),
    "calibrate": Control("button", 0, range(0)),
    "reset": Control("button", 0, range(0)),
    "pixel_rate": Control("int64", 20_000_000, range(20_000_000, 20_000_001), True),
    "timestamps": Control("int64", 0, range(-2**63, 2**63), True),
    "link_frequency": Control("intmenu", 0, {0: 20_000_000}, True),
}
_CODES = {
    "output_code": menu("Binary", "Gray", "Differential Binary", "Differential Gray"),
    "differential_reference": menu("3rd and 4th Pixel", "4th and 5th Pixel", "5th and 6th Pixel",
                                   "6th and 7th Pixel"),
}
_DUMMY_CLAMP_CURRENT = menu("1/4", "1/8", "1/16", "1/32")

STANDALONE = {"operating_mode": menu("Run", "Standby", "Sleep")}
UNDER_RECEIVER = {"idle_mode": menu("Sleep", "Standby", "Run")}
WITH_VBLANK = {"applied_frame": Control("int", 0, range(2**31), True),
               "update_pending": Control("bool", 0, range(2), True),
               "calibrated_frame": Control("int", -1, range(-1, 2**31), True)}

HD49351_CDS_ONLY = _EVERY_CHIP | {
    "analogue_gain": integer(0, 255, 18),
    "clamp_level": integer(14, 76, 32, step=2),
    "sha_filter": menu(*_SHA, default=1),
    "clamp_lead_in_gain": menu(4, 8, 16, 32),
}

HD49340 = HD49351_CDS_ONLY | _CODES | {
    "sha_filter": menu(*_SHA[1:], first=1),
    "clamp_averaging": boolean(),
}

HD49343 = _EVERY_CHIP | _CODES | {
    "analogue_gain": integer(0, 1023, 154),
    "clamp_level": integer(56, 304, 128, step=8),
    "sha_filter": menu("116 MHz", "75 MHz", "56 MHz", "32 MHz", first=1, default=3),
    "clamp_lead_in_gain": menu(16, 32, 64, 128, first=2),
    "input_filter": megahertz(6, 12, 18, 25, 30, 35, 40, 50, default=3),
    "clamp_window": menu(8, 4),
    "clamp_half_current": boolean(),
    "dummy_clamp_delay": integer(0, 1016, step=4),
    "differential_single_pixel": boolean(),
    "dummy_clamp_threshold": integer(0, 896, step=128),
    "dummy_clamp_current": _DUMMY_CLAMP_CURRENT,
    "monitor_output": menu("Dummy Clamp Pulse", "Clamp Switch", first=6, default=7),
}

HD49343_VRT_HIGH = HD49343 | {"analogue_gain": integer(0, 1023, 230)}

HD49351 = HD49351_CDS_ONLY | _CODES | {
    "dummy_clamp_threshold": integer(0, 224, step=32),
    "dummy_clamp_current": _DUMMY_CLAMP_CURRENT,
    "monitor_output": menu("Low", "ADCLK", "SP1", "SP2", "OBP", "PBLK", "Dummy Clamp Pulse"),
    "sp1_phase": integer(0, 3, 1), "sp2_phase": integer(0, 3, 2),
    "adclk_phase": integer(0, 3, 1), "rg_phase": integer(0, 3, 0),
    "sp1_delay": integer(0, 15), "sp2_delay": integer(0, 15), "adclk_delay": integer(0, 15),
    "rg_rise_delay": integer(0, 15), "rg_fall_delay": integer(0, 15),
    "gain_latch_on_vd": boolean(),
}

HD49351_BY_3 = HD49351 | {
    "sp1_phase": integer(0, 5, 0), "sp2_phase": integer(0, 5, 3),
    "adclk_phase": integer(0, 5, 1), "rg_phase": integer(0, 5, 5),
}


def parse_listing(text):
    """Read what "v4l2-ctl -L" prints. An ID that has moved fails here."""
    controls = {}
    pattern = r"(\w+) (0x\w{8}) \((\w+)\) *:(.*)\n((?:\t+\d+: .*\n)*)"
    for name, number, kind, details, items in re.findall(pattern, text):
        assert int(number, 16) == IDS[name], name
        got = {"min": 0, "max": 1 if kind == "bool" else -1, "step": 1, "default": 0}
        got |= {key: int(value) for key, value in re.findall(r"(\w+)=(-?\d+)", details)}
        values = {int(index): item if kind == "menu" else int(item.split()[0])
                  for index, item in re.findall(r"\t(\d+): (.*)", items)}
        controls[name] = Control(kind, got["default"],
                                 values or range(got["min"], got["max"] + 1, got["step"]),
                                 "read-only" in details)
    return controls
