# SPDX-License-Identifier: GPL-2.0-only
"""An emulated board with the driver on it, worked the same way standalone and under a receiver."""

import re
from contextlib import contextmanager

import numpy as np
import pytest

import emu
import steps
from interface import IDS, RUN, SLEEP, STANDBY, parse_listing

DRIVER = "/sys/bus/spi/drivers/hd493xx"
WIDTH, HEIGHT = 48, 4

# By order and bits, from linux/media-bus-format.h
BUS_CODES = {
    "Y": {10: 0x200A, 12: 0x2013},
    "BGGR": {10: 0x3007, 12: 0x3008},
    "GBRG": {10: 0x300E, 12: 0x3010},
    "GRBG": {10: 0x300A, 12: 0x3011},
    "RGGB": {10: 0x300F, 12: 0x3012},
}

# What the driver core and the firmware loader add to a failed probe
CORE_MESSAGE = re.compile(r"probe with driver|firmware: |loading /lib/firmware")

EVENT_CTRL, EVENT_FRAME_SYNC = 3, 4


@contextmanager
def fails(error):
    with pytest.raises(OSError) as raised:
        yield
    assert raised.value.errno == error, raised.value


class Driven(emu.Emu):
    """A method that acts on the chip returns the words that were sent meanwhile."""

    def __init__(self, guest, camera):
        super().__init__(guest, camera.spec)
        self.chip = camera.model.chip
        self.controls = camera.model.controls
        self.standalone = camera.spec.mode == "standalone"
        self.bound = False
        self.capturing = False
        self.node = self.ccd_node = None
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

    def on_node(self, command, *arguments, handle=""):
        self._open.add(self.node + handle)
        return " ".join(map(str, (command, self.node + handle, *arguments)))

    def on_video(self, command, *arguments):
        self._open.add(self.video)
        return " ".join(map(str, (command, self.video, *arguments)))

    def to_set(self, **values):
        return self.on_node("set", *(f"{IDS[name]} {value}" for name, value in values.items()))

    def to_board(self, name, value=""):
        return f"file {self.dir}/{name} {value}"

    def call(self, *commands):
        return steps.call(self.guest, *commands)

    def _read(self, name):
        return self.call(self.to_board(name))[0]

    def act(self, *commands):
        log = self.call(self.to_board("words", 0), *commands, self.to_board("words"))[-1]
        return [word.word for word in emu.parse_words(log)]

    # The driver

    def power_up(self):
        """Make the board as new, with a clean picture. It is stepped by hand, unless the driver
        needs edges to start."""
        settings = emu.DEFAULTS | dict(timing="manual", step="blanking", power_loss=1, noise_uv=0,
                                       settling=0, active_ms=5, blanking_ms=5, words=0, rules=0)
        self.call(f"file /sys/bus/platform/drivers_probe {self.spec.name}",
                  *(self.to_board(*setting) for setting in settings.items()),
                  *[self.to_board("timing", "free")] * self.spec.vblank)

    def power_down(self, allow):
        """Remove the driver, and fail on any broken rule that is not allowed."""
        *_, rules, words = self.call(*self._to_unbind() if self.bound else (),
                                     self.to_board("rules"), self.to_board("words"))
        broken = [line for line in rules.splitlines() if line.split()[0] not in allow]
        assert not broken, "\n".join([*broken, *words.splitlines()[-60:]])

    def bind(self, small=True):
        """Probe the chip, and set a small format. The log then has the words of the probe."""
        names = self.guest.run(f"echo {self.spi} >{DRIVER}/bind\n"
                               "cd /sys/class/video4linux; for node in v4l-subdev*; do\n"
                               'read -r name <$node/name; echo "$node:$name"; done').stdout
        self.bound = True
        nodes = {name.split()[-1]: f"/dev/{node}"
                 for node, name in re.findall(r"(v4l-subdev\d+):(.*)", names)}
        self.node, self.ccd_node = nodes[self.spi], nodes.get(self.spec.name)
        if small:
            self.call(*self.to_format(WIDTH, HEIGHT))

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

    def _to_unbind(self):
        opened, self._open = self._open, set()
        self.bound = self.capturing = False
        return [*(f"close {node}" for node in opened), f"file {DRIVER}/unbind {self.spi}"]

    def unbind(self):
        return self.act(*self._to_unbind())

    def to_format(self, width, height, order="Y"):
        bits = self.spec.bits
        fourcc = int.from_bytes(emu.FORMATS[order][1 + (bits == 12)].encode(), "little")
        fields = f"{BUS_CODES[order][bits]} {width} {height}"
        commands = [self.on_video("capture", fourcc, width, height),
                    self.on_node("pad", int(self.spec.has_ccd), fields)]
        if self.spec.has_ccd:
            commands += [f"pad {self.ccd_node} 0 {fields}", f"close {self.ccd_node}"]
        self._size = (width, height)
        return commands

    def ctrl(self, **values):
        """Set controls with one ioctl."""
        return self.act(self.to_set(**values))

    def get(self, name):
        return int(self.call(self.on_node("get", IDS[name]))[0])

    def v4l2_ctl(self, arguments):
        return self.guest.run(f"exec v4l2-ctl -d {self.node} {arguments}").stdout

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

    def to_autosuspend(self, milliseconds):
        return f"file {self.device}/power/autosuspend_delay_ms {milliseconds}"

    def start(self):
        if self.standalone:
            return self.ctrl(operating_mode=RUN)
        self.capturing = True
        return self.act(self.on_video("on"))

    def stop(self):
        """Go to standby, and stay there however slow the host is."""
        if self.standalone:
            return self.ctrl(operating_mode=STANDBY)
        self.capturing = False
        return self.act(self.to_autosuspend(3_600_000), self.on_video("off"))

    def sleep(self):
        if self.standalone:
            return self.ctrl(operating_mode=SLEEP)
        self.capturing = False
        # A delay that has already passed suspends the chip within the write.
        return self.act(self.to_autosuspend(3_600_000), self.on_video("off"),
                        self.to_autosuspend(0))

    def wait_suspended(self):
        self.guest.wait_for(f"read -r now <{self.device}/power/runtime_status; "
                            '[ "$now" = suspended ]')

    def expect(self, **wanted):
        state = self.state()
        assert {name: state[name] for name in wanted} == wanted

    def expect_running(self, *words):
        """The chip runs, calibrated, with its default registers but for these words."""
        self.expect(asleep=0, standby=0, in_reset=0, calibrated=1, clock=1, vdd=1, drdvdd=1,
                    oeb=0, ccd_streaming=int(self.spec.has_ccd))
        assert self.registers() == self.chip.registers(*words)

    def expect_stopped(self, powered, **more):
        self.expect(clock=powered, vdd=powered, drdvdd=powered, ccd_streaming=0, irq_enabled=0,
                    oeb=int(emu.PARTS[self.spec.part].has_oeb), **more)

    def expect_asleep(self):
        """An HD49351 that clocks a CCD keeps its power. The others lose their registers."""
        if self.spec.word_bits == 24:
            self.expect_stopped(powered=1, asleep=1, standby=0)
        else:
            self.expect_stopped(powered=0)
        assert self.call(f"file {self.device}/power/runtime_status") == ["suspended"]

    # Frames, stepped by hand

    def to_step(self, phase):
        return self.to_board("step", phase)

    def go(self, phase):
        return self.act(self.to_step(phase))

    def to_capture(self):
        """Commands that make a frame from blanking to blanking. The last gives its pixels."""
        commands = [] if self.capturing else [self.on_video("on")]
        self.capturing = True
        return [*commands, self.to_step("active"), self.to_step("blanking"),
                self.on_video("frame")]

    def pixels(self, result):
        return np.frombuffer(bytes.fromhex(result.split()[1]), "<u2").reshape(self._size[::-1])

    def picture(self, **values):
        """Set controls, and capture the next frame."""
        commands = [self.to_set(**values)] if values else []
        return self.pixels(self.call(*commands, *self.to_capture())[-1])
