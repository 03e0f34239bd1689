# SPDX-License-Identifier: GPL-2.0-only
"""An emulated board with the driver on it, worked the same way standalone and under a receiver."""

import re
from contextlib import contextmanager
from errno import ENOENT
from typing import NamedTuple

import numpy as np
import pytest

import emu
from interface import IDS, RUN, SLEEP, STANDBY, parse_listing
from steps import Batch

DRIVER = "/sys/bus/spi/drivers/hd493xx"
WIDTH, HEIGHT = 48, 4
# An HD49351's timing table, and the board's "table" file once it has arrived
TABLE, TABLE_WORDS = b"HD49351\x01" + bytes.fromhex("103412 207856"), "101234\n205678"
HOUR_MS = 3_600_000

# By order and bits, from linux/media-bus-format.h
BUS_CODES = {
    "Y": {8: 0x2001, 10: 0x200A, 12: 0x2013},
    "BGGR": {8: 0x3001, 10: 0x3007, 12: 0x3008},
    "GBRG": {8: 0x3013, 10: 0x300E, 12: 0x3010},
    "GRBG": {8: 0x3002, 10: 0x300A, 12: 0x3011},
    "RGGB": {8: 0x3014, 10: 0x300F, 12: 0x3012},
}

# What the driver core and the firmware loader add to a failed probe
CORE_MESSAGE = re.compile(r"probe with driver|firmware: |loading /lib/firmware")

EVENT_EOS, EVENT_CTRL, EVENT_FRAME_SYNC = 2, 3, 4


class Times(NamedTuple):
    running: int
    written: int
    begin: int
    end: int


@contextmanager
def fails(error):
    with pytest.raises(OSError) as raised:
        yield
    assert raised.value.errno == error, raised.value


def fields(text):
    return dict(line.split() for line in text.splitlines())


class Camera(emu.Emu):
    """A method that acts on the chip returns the words that were sent meanwhile.

    With deferred, it only adds its steps to the batch and returns the last, and nothing happens
    until flush(). That is for thousands of steps, and such a camera takes no frames.
    A model, from system/boards.py, says which words and controls to expect.
    """

    def __init__(self, guest, spec, model=None, deferred=False):
        super().__init__(guest, spec)
        self.chip = model and model.chip
        self.controls = model and model.controls
        self.deferred = deferred
        self.batch = Batch(guest)
        self.standalone = spec.mode == "standalone"
        self.supplies = ["vdd", "drdvdd", *["vref"] * ("vref-supply" in spec.chip)]
        # An HD49351 that clocks a CCD keeps its power in runtime suspend.
        self.keeps_power = spec.word_bits == 24
        self.bound = self.capturing = False
        self._open = set()

    @property
    def device(self):
        return f"/sys/bus/spi/devices/{self.spi}"

    @property
    def black(self):
        """The default clamp level, as the wired data lines show it."""
        unwired_bits = emu.PARTS[self.spec.part].bits - self.spec.bits
        return self.controls["clamp_level"].default >> unwired_bits

    # Commands for call() and act()

    def _on(self, node, command, *arguments):
        self._open.add(node)
        return " ".join(map(str, (command, node, *arguments)))

    def on_node(self, command, *arguments, handle=""):
        return self._on(f"{self.device}/video4linux/v4l-subdev*{handle}", command, *arguments)

    def on_video(self, command, *arguments):
        return self._on(f"/sys/devices/platform/{self.spec.name}/video4linux/video*", command,
                        *arguments)

    def to_set(self, **values):
        return self.on_node("set", *(f"{IDS[name]} {value}" for name, value in values.items()))

    def to_board(self, name, value=""):
        return f"file {self.dir}/{name} {value}"

    def to_power(self, name, value=""):
        return f"file {self.device}/power/{name} {value}"

    def to_step(self, phase):
        return self.to_board("step", phase)

    def to_close(self):
        opened, self._open = self._open, set()
        return [f"close {node}" for node in sorted(opened)]

    def to_format(self, width, height, order="Y"):
        bits = self.spec.bits
        fourcc = emu.FORMATS[order][1 + (10, 12, 8).index(bits)]
        pad = f"{BUS_CODES[order][bits]} {width} {height}"
        commands = [self.on_video("capture", int.from_bytes(fourcc.encode(), "little"), width,
                                  height),
                    self.on_node("pad", int(self.spec.has_ccd), pad)]
        if self.spec.has_ccd:
            ccd = f"/sys/devices/platform/{self.spec.name}/video4linux/v4l-subdev*"
            commands += [f"pad {ccd} 0 {pad}", f"close {ccd}"]
        self._size = (width, height)
        return commands

    def to_stream(self, on):
        return self.on_video("stream", int(on)) if self.deferred else self.on_video(
            "on" if on else "off")

    # Running them

    def flush(self, *others):
        self.batch.run(*(other.batch for other in others))

    def call(self, *commands):
        """Run commands now, and return their results."""
        steps = [self.batch.add(command) for command in commands]
        self.flush()
        return [step.text for step in steps]

    def do(self, *commands, error=0, check=None):
        """The last command must give this error and pass this check. Returns its step."""
        for command in commands[:-1]:
            self.batch.add(command)
        step = self.batch.add(commands[-1], error=error, check=check)
        if not self.deferred:
            self.flush()
        return step

    def act(self, *commands, error=0):
        if self.deferred:
            return self.do(*commands, error=error)
        for command in self.to_board("words", 0), *commands[:-1]:
            self.batch.add(command)
        self.batch.add(commands[-1], error=error)
        return [word.word for word in emu.parse_words(self._read("words"))]

    def _read(self, name):
        return self.call(self.to_board(name))[0]

    def set(self, **files):
        self.do(*(self.to_board(name, value if isinstance(value, str) else int(value))
                  for name, value in files.items()))

    def until(self, path, text):
        self.do(f"until {path} {text}")

    # The driver

    def probe(self, error=0):
        return self.do(f"file {DRIVER}/bind {self.spi}", error=error)

    def remove(self, error=0):
        return self.do(f"file {DRIVER}/unbind {self.spi}", error=error)

    def open(self):
        """Open the nodes of a chip that has just been bound, and make its frames small."""
        commands = self.to_format(WIDTH, HEIGHT)
        if self.deferred and self.standalone:
            commands = [self.on_node("open")]
        elif self.deferred:
            commands += [self.on_video("buffer"), self.to_power("autosuspend_delay_ms", HOUR_MS)]
        self.do(*commands)

    def close(self):
        for command in self.to_close():
            self.batch.add(command, error=(0, ENOENT))

    def bind(self, small=True):
        """The log then has the words of the probe."""
        self.probe()
        self.bound = True
        if small:
            self.open()

    def unbind(self):
        self.bound = self.capturing = False
        self.close()
        return self.act(f"file {DRIVER}/unbind {self.spi}")

    def ctrl(self, settings=None, error=0, **values):
        """Set controls with one ioctl."""
        return self.act(self.to_set(**settings or {}, **values), error=error)

    def get(self, name):
        return int(self.call(self.on_node("get", IDS[name]))[0])

    def times(self):
        return Times(*map(int, self.call(self.on_node("array", IDS["timestamps"]))[0].split()))

    def v4l2_ctl(self, arguments):
        return self.guest.run(f"cd {self.device}/video4linux\n"
                              f"exec v4l2-ctl -d /dev/$(echo v4l-subdev*) {arguments}").stdout

    def listing(self):
        return parse_listing(self.v4l2_ctl("-L"))

    def status(self):
        """What VIDIOC_LOG_STATUS prints, by the text before each colon."""
        self.guest.dmesg()
        self.call(self.on_node("status"))
        return dict(re.findall(rf"{self.spi}: ([^:\n]+): (.*)", self.guest.dmesg()))

    def counts(self):
        return dict(zip(("calibrations", "failed", "missed"),
                        map(int, re.findall(r"\d+", self.status()["Calibrations"])), strict=True))

    def messages(self):
        """The driver's lines in the kernel's log since the last look."""
        return re.findall(rf"hd493xx {self.spi}: (.*)", self.guest.dmesg())

    # Power states

    def start(self, error=0):
        if self.standalone:
            return self.ctrl(operating_mode=RUN, error=error)
        self.capturing = True
        return self.act(self.to_stream(True), error=error)

    def stop(self, error=0):
        """Go to standby, and stay there however slow the host is."""
        if self.standalone:
            return self.ctrl(operating_mode=STANDBY, error=error)
        self.capturing = False
        return self.act(self.to_power("autosuspend_delay_ms", HOUR_MS), self.to_stream(False),
                        error=error)

    def to_let_suspend(self):
        """A delay that has already passed suspends the chip within the write."""
        wait = f"until {self.device}/power/runtime_status suspended"
        return [wait] if self.standalone else [self.to_power("autosuspend_delay_ms", 0), wait,
                                               self.to_power("autosuspend_delay_ms", HOUR_MS)]

    def sleep(self):
        if self.standalone:
            return self.act(self.to_set(operating_mode=SLEEP), *self.to_let_suspend())
        self.capturing = False
        return self.act(self.to_power("autosuspend_delay_ms", HOUR_MS), self.to_stream(False),
                        *self.to_let_suspend())

    def wait_suspended(self):
        self.until(f"{self.device}/power/runtime_status", "suspended")

    def to_suspend(self):
        """As Guest.suspend()."""
        return ["file /sys/module/suspend/parameters/pm_test_delay 0",
                "file /sys/power/pm_test platform", "file /sys/power/state freeze"]

    def suspend_system(self, error=0):
        return self.act(*self.to_suspend(), error=error)

    # Checks

    def expect(self, **wanted):
        def check(text):
            state = {name: fields(text)[name] for name in wanted}
            assert state == {name: str(value) for name, value in wanted.items()}

        self.do(self.to_board("state"), check=check)

    def expect_file(self, path, wanted):
        def check(text):
            assert text == str(wanted), path

        self.do(f"file {path}", check=check)

    def expect_counts(self, powered, running, **more):
        """Check the clock, supplies, pins, interrupt and CCD."""
        self.expect(clock=powered, **dict.fromkeys(self.supplies, powered), **more,
                    oeb=int(emu.PARTS[self.spec.part].has_oeb and not running),
                    irq_enabled=int(running and self.spec.vblank),
                    ccd_streaming=int(running and self.spec.has_ccd))

    def expect_running(self, *words):
        """The chip runs, calibrated, with its default registers but for these words."""
        self.expect_counts(1, 1, asleep=0, standby=0, in_reset=0, calibrated=1)
        assert self.registers() == self.chip.registers(*words)

    def expect_stopped(self, powered, **more):
        self.expect_counts(powered, 0, **more)

    def expect_asleep(self, powered=None):
        """The chip has its sleep word or no power, and nothing is held for it."""
        powered = self.keeps_power if powered is None else powered
        self.wait_suspended()
        self.expect_stopped(int(powered), **dict(asleep=1, standby=0) if powered else {})

    def expect_refusal(self, *named):
        """The probe fails with one line that has all of these, and leaves the board alone."""
        self.guest.dmesg()
        with pytest.raises(OSError):
            self.act(f"file {DRIVER}/bind {self.spi}")
        lines = [line for line in self.messages() if not CORE_MESSAGE.match(line)]
        assert len(lines) == 1, lines
        line, = lines
        for text in named:
            assert re.search(rf"\b{re.escape(str(text))}\b", line), (text, line)
        assert self.sent() == []
        self.expect(clock=0, vdd=0, drdvdd=0, reset=1)

    # Frames, stepped by hand

    def go(self, phase):
        return self.act(self.to_step(phase))

    def to_capture(self):
        """Commands that make one new frame. The last gives its pixels."""
        commands = [] if self.capturing else [self.on_video("on")]
        self.capturing = True
        return [*commands, self.to_step("frame"), self.on_video("frame")]

    def pixels(self, result):
        data = bytes.fromhex(result.split()[1])
        return np.frombuffer(data, self._sample).reshape(self._size[::-1])

    def picture(self, **values):
        """Set controls, and capture the next frame."""
        commands = [self.to_set(**values)] if values else []
        return self.pixels(self.call(*commands, *self.to_capture())[-1])
