# SPDX-License-Identifier: GPL-2.0-only
"""The boards of the fault tests, and what must hold on one after any fault."""

import re
from errno import ENOENT

import pytest

import emu
import steps
from camera import TABLE, TABLE_WORDS, Camera, fields
from interface import IDS

# Two values for a control of each register, as far as a stream leaves them free to change
_COMMON = {"analogue_gain": (129, 70), "shsw_filter": (3, 9), "clamp_level": (40, 60)}
_HD49340 = _COMMON | {"clamp_averaging": (1, 0)}
VALUES = {
    "hd49334a": _HD49340,
    "hd49340": _HD49340,
    "hd49343": _COMMON | {
        "clamp_level": (160, 240), "dummy_clamp_threshold": (128, 256), "test_pattern": (1, 0),
        "monitor_output": (6, 7), "clamp_lead_in_lines": (1, 2), "dummy_clamp_delay": (4, 8)},
    "hd49351": _COMMON | {
        "monitor_output": (1, 2), "sp1_phase": (0, 3), "sp1_delay": (5, 6),
        "rg_rise_delay": (7, 8)},
}


def _boards(vblank):
    vref = dict(chip={"vref-supply": "<&{}_vref>"})
    table = dict(chip={"firmware-name": "table.bin"})
    wiring = [
        ("hd49334af", "standalone", dict(board={"gpio-can-sleep": True})),
        ("hd49340hf", "receiver", {}),
        ("hd49343np", "standalone", vref), ("hd49343np", "receiver", vref),
        ("hd49351bp", "standalone", table), ("hd49351bp", "receiver", table),
    ]
    return [emu.Board(f"{part}-{mode}{'' if vblank else '-plain'}", part, mode=mode,
                      vblank=vblank, **more) for part, mode, more in wiring]


# Each register map in both modes, with a blanking line and without
BOARDS = _boards(vblank=True)
PLAIN_BOARDS = _boards(vblank=False)
# For what does not depend on the register map: both modes, and both kinds of blanking line
EACH_MODE = BOARDS[:2]
# Every supply and pin, a timing table, and both modes
EACH_RESOURCE = [BOARDS[2], BOARDS[5]]
# video-mux is a receiver that can be unbound. The guest of LEAKS has it.
MUX_BOARD = emu.Board("behind", "hd49340f", mode="mux")
ALL_BOARDS = (*BOARDS, *PLAIN_BOARDS)

LEAKS = pytest.mark.group("leaks")
SETUP = f"echo 0 >/sys/bus/spi/drivers_autoprobe\n{steps.SETUP}\n"


def board(name):
    return next(spec for spec in ALL_BOARDS if spec.name == name)


def expect_no_leak(guest):
    """kmemleak overlooks what is under 5 s old, or new since its last scan. The "leak" module
    shows that it would find one."""
    report = guest.run("""modprobe leak; cd /sys/kernel/debug
        echo scan >kmemleak; sleep 5; echo scan >kmemleak; cat kmemleak""", timeout=900).stdout
    leaks = re.split(r"(?m)^unreferenced object", report)[1:]
    assert leaks and all("[leak]" in leak for leak in leaks), report


class Subject(Camera):
    """A deferred camera, judged by the registers of a chip that met no fault."""

    def __init__(self, guest, spec):
        super().__init__(guest, spec, deferred=True)
        values = VALUES[spec.family]
        self.settings = [{name: pair[i] for name, pair in values.items()} for i in (0, 1)]
        self._learned = {}

    def label(self, text):
        self.batch.label = f"{self.spec.name}, {text}"

    def read(self, name, check=None):
        return self.do(self.to_board(name), check=check)

    def read_controls(self, names, error=0, check=None):
        return self.do(self.on_node("get", *(IDS[name] for name in names)), error=error,
                       check=check)

    def power(self, name, value):
        self.do(self.to_power(name, value))

    def unbind(self):
        super().unbind()
        self.expect_unbound()

    def start_with(self, settings):
        """Bring a bound chip to run with these settings, without a wait for blanking."""
        self.stop()
        self.ctrl(settings)
        self.start()

    def learn(self, *choices):
        """Note the registers that these settings give on a new chip that meets no fault."""
        self.label("without a fault")
        for settings in choices:
            if tuple(settings.items()) in self._learned:
                continue
            self.bind()
            self.sleep()
            self.ctrl(settings)
            self.start()
            self._learned[tuple(settings.items())] = self.read("registers")
            self.expect_settings(settings)
            self.unbind()

    def learned(self, settings):
        """What learn() noted, once its steps have run."""
        return self._learned[tuple(settings.items())].text

    def await_registers(self, settings):
        """Wait until the chip has settings that were learned in an earlier batch."""
        for line in self.learned(settings).splitlines():
            self.until(f"{self.dir}/registers", line)

    def await_settings(self, settings):
        self.await_registers(settings)
        self.until(f"{self.dir}/state", "calibrated 1")

    def expect_controls(self, settings):
        def check(text):
            assert dict(zip(settings, map(int, text.split()))) == settings

        self.read_controls(settings, check=check)

    def expect_counts(self, powered, running, **more):
        super().expect_counts(powered, running, **more)
        self.expect_file(f"{self.device}/power/runtime_usage", running)
        self.expect_file(f"{self.dir}/rules", "")

    def expect_settings(self, settings):
        """The chip runs, calibrated, with one count of everything, and matches the controls."""
        def check(text):
            assert fields(text) == fields(self.learned(settings))

        self.expect_controls(settings)
        self.expect_counts(1, 1, calibrated=1, asleep=0, standby=0, in_reset=0,
                           gain=settings["analogue_gain"], black=settings["clamp_level"])
        self.read("registers", check)

    def expect_suspended(self, powered=None):
        self.do(*self.to_let_suspend())
        self.expect_stopped(int(self.keeps_power if powered is None else powered))

    def expect_parked(self):
        """The chip has its sleep word or no power, and never clocks a CCD with half a table."""
        def check(text):
            state = fields(text)
            assert state["powered"] == "0" or (state["asleep"], state["standby"]) == ("1", "0")

        self.read("state", check)
        self.expect_suspended()
        if self.keeps_power:
            self.expect_file(f"{self.dir}/table", TABLE_WORDS)

    def expect_unbound(self):
        self.expect_stopped(0)
        self.expect_file(f"{self.device}/power/runtime_status", "unsupported")
        self.do(f"open {self.device}/video4linux/v4l-subdev*#another", error=ENOENT)


@pytest.fixture(name="cameras")
def cameras_fixture(request, boot, kernel):
    """cameras(boards) returns a Subject for each, none of them bound.

    The driver allocates only as it binds, so only the tests of LEAKS have kmemleak on. Its scan
    costs more than most tests: they share one guest, and the last fails for a leak in any.
    """
    group = request.node.get_closest_marker("group")
    scanned = group == LEAKS.mark
    guests = []

    def cameras(boards, fitted=ALL_BOARDS, **options):
        # No chip is bound until a test asks, so that a suspend wakes that one alone.
        machine = emu.machine([*fitted, *[MUX_BOARD] * scanned])
        machine["setup"] = SETUP + machine["setup"]
        if scanned:
            machine["modules"].append("leak")
            options["append"] = "kmemleak=on"
        guests.append(boot(kernel, **machine, firmware={"table.bin": TABLE}, **options))
        subjects = [Subject(guests[-1], spec) for spec in boards]
        for subject in subjects:
            subject.set(active_ms=10, blanking_ms=10)
        return subjects

    yield cameras
    users = [item for item in request.session.items if item.get_closest_marker("group") == group]
    if scanned and guests and request.node is users[-1]:
        expect_no_leak(guests[-1])
