# SPDX-License-Identifier: GPL-2.0-only
"""The boards of the fault tests, and what must hold on one after any fault.

A Camera's methods only add steps to its batch. Nothing happens until run().
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from errno import ENOENT
from typing import Any

import pytest

import emu
from batch import Batch, Step
from lab.guest import Guest
from lab.host import REPO
from lab.modules import DRIVER

Settings = Mapping[str, int]
Errors = int | Collection[int]

IDS = {"analogue_gain": 0x9E0903, "test_pattern": 0x9F0903} | {
    name.lower(): 0x985200 + int(offset) for name, offset in re.findall(
        r"V4L2_CID_HD493XX_(\w+)\s+\(\w+ \+ (\d+)\)",
        (REPO / DRIVER / "uapi/linux/hd493xx.h").read_text())}
RUN, STANDBY, SLEEP = range(3)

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

TABLE = b"HD49351\x01" + bytes.fromhex("103412 207856")


def _boards(vblank: bool) -> list[emu.Board]:
    wiring: dict[str, dict[str, Any]] = {
        "hd49334af": dict(board={"gpio-can-sleep": True}),
        "hd49340hf": {},
        "hd49343np": dict(chip={"vref-supply": "<&{}_vref>"}),
        "hd49351bp": dict(chip={"firmware-name": "table.bin"}),
    }
    return [emu.Board(f"{part}-{mode}{'' if vblank else '-plain'}", part, mode=mode,
                      vblank=vblank, **more)
            for part, more in wiring.items() for mode in ("standalone", "receiver")]


# Each family in both modes, with a blanking line and without
BOARDS = _boards(vblank=True)
PLAIN_BOARDS = _boards(vblank=False)
# video-mux is a receiver that can be unbound.
MUX_BOARD = emu.Board("behind", "hd49340f", mode="mux")
ALL_BOARDS = (*BOARDS, *PLAIN_BOARDS, MUX_BOARD)

SETUP = """
echo 0 >/sys/bus/spi/drivers_autoprobe
echo 0 >/sys/module/suspend/parameters/pm_test_delay
echo platform >/sys/power/pm_test
"""
DRIVER_DIR = "/sys/bus/spi/drivers/hd493xx"
FRAME_SIZE = 4
HOUR_MS = 3_600_000


def board(name: str) -> emu.Board:
    return next(spec for spec in ALL_BOARDS if spec.name == name)


def leaks(guest: Guest) -> str:
    """Return kmemleak's report. It overlooks what is under 5 s old, or new since its last scan."""
    return guest.run("""cd /sys/kernel/debug
        echo scan >kmemleak; sleep 5; echo scan >kmemleak; cat kmemleak""", timeout=900).stdout


def fields(text: str) -> dict[str, str]:
    return dict(line.split() for line in text.splitlines())


class Camera:
    """A board, with a batch that holds its nodes open."""

    def __init__(self, guest: Guest, spec: emu.Board) -> None:
        self.spec = spec
        self.board = emu.Emu(guest, spec)
        self.batch = Batch(guest)
        self.standalone = spec.mode == "standalone"
        self.device = f"/sys/bus/spi/devices/{self.board.spi}"
        self.chip = f"{self.device}/video4linux/v4l-subdev*"
        self.ccd, self.video = (f"/sys/devices/platform/{spec.name}/video4linux/{node}*"
                                for node in ("v4l-subdev", "video"))
        values = VALUES[spec.family]
        self.settings = [{name: pair[i] for name, pair in values.items()} for i in (0, 1)]
        self.supplies = ["vdd", "drdvdd", *["vref"] * ("vref-supply" in spec.chip)]
        # An HD49351 clocks the CCD, so it keeps its power in runtime suspend.
        self.keeps_power = spec.family == "hd49351"
        self._registers: dict[tuple[tuple[str, int], ...], Step] = {}

    def label(self, text: str) -> None:
        self.batch.label = f"{self.spec.name}, {text}"

    def run(self) -> None:
        self.batch.run()

    def inject(self, **files: int | str) -> None:
        for name, value in files.items():
            self.batch.add("file", f"{self.board.dir}/{name}", value)

    def read(self, name: str, check: Callable[[str], None] | None = None) -> Step:
        return self.batch.add("file", f"{self.board.dir}/{name}", check=check)

    def power(self, name: str, value: int | str) -> None:
        self.batch.add("file", f"{self.device}/power/{name}", value)

    def probe(self, error: Errors = 0) -> Step:
        return self.batch.add("file", f"{DRIVER_DIR}/bind", self.board.spi, error=error)

    def remove(self, error: Errors = 0) -> Step:
        return self.batch.add("file", f"{DRIVER_DIR}/unbind", self.board.spi, error=error)

    def open(self) -> None:
        """Open the nodes of a chip that has just been bound, and make its frames small."""
        self.batch.add("open", self.chip)
        if self.standalone:
            return
        # A code of 0 gives the default one.
        self.batch.add("pad", self.ccd, 0, 0, FRAME_SIZE, FRAME_SIZE)
        self.batch.add("close", self.ccd)
        self.batch.add("pad", self.chip, 1, 0, FRAME_SIZE, FRAME_SIZE)
        self.batch.add("capture", self.video, 0, FRAME_SIZE, FRAME_SIZE)
        self.batch.add("buffer", self.video)
        # Only let_suspend() ends standby, however slow the host is.
        self.power("autosuspend_delay_ms", HOUR_MS)

    def close(self) -> None:
        self.batch.add("close", self.chip)
        if not self.standalone:
            self.batch.add("close", self.video)

    def bind(self) -> None:
        self.probe()
        self.open()

    def unbind(self) -> None:
        self.close()
        self.remove()
        self.expect_unbound()

    def set(self, settings: Settings, error: Errors = 0) -> Step:
        pairs = (word for name, value in settings.items() for word in (IDS[name], value))
        return self.batch.add("set", self.chip, *pairs, error=error)

    def get(self, names: Collection[str], error: Errors = 0) -> Step:
        return self.batch.add("get", self.chip, *(IDS[name] for name in names), error=error)

    def start(self, error: Errors = 0) -> Step:
        if self.standalone:
            return self.set({"operating_mode": RUN}, error)
        return self.batch.add("stream", self.video, 1, error=error)

    def stop(self, error: Errors = 0) -> Step:
        if self.standalone:
            return self.set({"operating_mode": STANDBY}, error)
        return self.batch.add("stream", self.video, 0, error=error)

    def sleep(self) -> None:
        if self.standalone:
            self.set({"operating_mode": SLEEP})
        else:
            self.stop()
        self.let_suspend()

    def let_suspend(self) -> None:
        if not self.standalone:
            self.power("autosuspend_delay_ms", 0)
        self.batch.add("until", f"{self.device}/power/runtime_status", "suspended")
        if not self.standalone:
            self.power("autosuspend_delay_ms", HOUR_MS)

    def suspend_system(self, error: Errors = 0) -> Step:
        return self.batch.add("file", "/sys/power/state", "freeze", error=error)

    def start_with(self, settings: Settings) -> None:
        """Bring a bound chip to run with these settings, without a wait for blanking."""
        self.stop()
        self.set(settings)
        self.start()

    def learn(self, *choices: Settings) -> None:
        """Note the registers that these settings give on a new chip that meets no fault."""
        self.label("without a fault")
        for settings in choices:
            if tuple(settings.items()) in self._registers:
                continue
            self.bind()
            self.sleep()
            self.set(settings)
            self.start()
            self._registers[tuple(settings.items())] = self.read("registers")
            self.expect_running(settings)
            self.unbind()

    def registers(self, settings: Settings) -> str:
        """What learn() noted, once its steps have run."""
        return self._registers[tuple(settings.items())].text

    def await_settings(self, settings: Settings) -> None:
        """Wait until the chip has settings that were learned in an earlier batch."""
        for line in self.registers(settings).splitlines():
            self.batch.add("until", f"{self.board.dir}/registers", line)
        self.batch.add("until", f"{self.board.dir}/state", "calibrated 1")

    def expect_state(self, **expected: int) -> None:
        def check(text: str) -> None:
            state = {name: int(fields(text)[name]) for name in expected}
            assert state == expected, f"the board has {state}, not {expected}"

        self.read("state", check)

    def expect_file(self, path: str, expected: int | str) -> None:
        def check(text: str) -> None:
            assert text == str(expected), f"{path} has '{text}', not '{expected}'"

        self.batch.add("file", path, check=check)

    def expect_controls(self, settings: Settings) -> None:
        def check(text: str) -> None:
            values = dict(zip(settings, map(int, text.split())))
            assert values == settings, f"the controls are {values}, not {settings}"

        self.get(settings).check = check

    def expect_counts(self, power: int, running: int, **more: int) -> None:
        """Check the clock, supplies, pins, interrupt, CCD and PM count, and the rules."""
        if emu.PARTS[self.spec.part].has_oeb:
            more["oeb"] = 1 - running
        self.expect_state(clock=power, **dict.fromkeys(self.supplies, power), **more,
                          irq_enabled=int(running and self.spec.vblank),
                          ccd_streaming=int(running and not self.standalone))
        self.expect_file(f"{self.device}/power/runtime_usage", running)
        self.expect_file(f"{self.board.dir}/rules", "")

    def expect_running(self, settings: Settings) -> None:
        """The chip runs, calibrated, with one count of everything, and matches the controls."""
        def check(text: str) -> None:
            learned = self.registers(settings)
            assert text == learned, f"the registers are {fields(text)}, not {fields(learned)}"

        self.expect_controls(settings)
        self.expect_counts(1, 1, calibrated=1, asleep=0, standby=0, in_reset=0,
                           gain=settings["analogue_gain"], black=settings["clamp_level"])
        self.read("registers", check)

    def expect_suspended(self, power: bool | None = None) -> None:
        self.let_suspend()
        self.expect_counts(int(self.keeps_power if power is None else power), 0)

    def expect_asleep(self, power: bool | None = None) -> None:
        """The chip has its sleep word, or no power, and nothing is held for it."""
        def check(text: str) -> None:
            state = fields(text)
            assert state["powered"] == "0" or (state["asleep"], state["standby"]) == ("1", "0"), (
                "the chip is awake")

        self.read("state", check)
        self.expect_suspended(power)

    def expect_unbound(self) -> None:
        self.expect_counts(0, 0)
        self.expect_file(f"{self.device}/power/runtime_status", "unsupported")
        self.batch.add("open", f"{self.chip}#another", error=ENOENT)


class Rig:
    """Gives a test its cameras, none of them bound."""

    def __init__(self, boot: Callable[..., Guest]) -> None:
        self._boot = boot
        self.cameras: list[Camera] = []

    def __call__(self, boards: Sequence[emu.Board], fitted: Sequence[emu.Board] = ALL_BOARDS,
                 **options: Any) -> list[Camera]:
        # No chip is bound until a test asks, so that a suspend wakes that one alone.
        machine = emu.machine(fitted)
        machine["setup"] = SETUP + machine["setup"]
        guest = self._boot("debug", **machine, firmware={"table.bin": TABLE}, **options)
        self.cameras = [Camera(guest, spec) for spec in boards]
        for camera in self.cameras:
            camera.inject(active_ms=10, blanking_ms=10)
        return self.cameras


@pytest.fixture(name="cameras")
def cameras_fixture(request: pytest.FixtureRequest, boot: Callable[..., Guest],
                    kernel: str) -> Iterator[Rig]:
    """kmemleak's scan costs more than most tests. So the tests of a file share one guest, and
    the last of them fails for a leak in any."""
    rig = Rig(boot)
    yield rig
    users = [item for item in request.session.items
             if item.path == request.path and "cameras" in getattr(item, "fixturenames", ())]
    if rig.cameras and request.node is users[-1]:
        report = leaks(rig.cameras[0].batch.guest)
        assert not report, report
