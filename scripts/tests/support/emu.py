# SPDX-License-Identifier: GPL-2.0-only
"""The emulated board as tests see it. Documentation/emulator.rst describes the board.

    CAMERA = emu.Board("camera", "hd49340f", mode="receiver")

    def test_black(boot, kernel):
        board = emu.Emu(boot(kernel, **emu.machine([CAMERA])), CAMERA)
        with emu.checked(board):
            board.set_format(64, 48)
            assert round(emu.black(board.capture(skip=2)[0])) == 32
"""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emu_tree import PARTS, Board, dts, machine
from lab.guest import Guest
from lab.job import Job

__all__ = ["PARTS", "Board", "Emu", "Word", "black", "checked", "decode", "dts", "machine",
           "parse_words", "patch"]

Pixels = NDArray[np.uint16]

# Every setting and fault, as the module starts with it
DEFAULTS: dict[str, int | str] = dict(
    timing="free", active_ms=40, blanking_ms=10, end_blanking_after=0,
    blank_in_calibration=0, freeze_time=0, brightness_uv=100000, noise_uv=1000, seed=0,
    settling=1, pulses="auto", fail_transfer=0, fail_every_transfer=0, fail_lands=0, fail_clock=0,
    fail_vdd=0, fail_drdvdd=0, fail_vref=0, fail_stream=0, lines_low=0, lines_high=0,
    lines_shorted=0, lines_swapped=0, blanking_line="ok", stream_pause="outside",
    period_us=33367, blanking_us=1270, pulse_us=0, irq_latency_us=0, arm_first=0, electron_nv=0,
    full_well=0, scene="landscape", ccd_width=0, ccd_height=0, frame_sync=1, stamp_at_end=0,
    ignore_exposure=0, exposure_stops_obp=0)

# A receiver pins the driver, and the driver the board, until the chip is unbound.
UNLOAD = """cd /sys/bus/spi/drivers/hd493xx; for chip in spi*; do echo $chip >unbind; done
rmmod hd493xx hd493xx-emu"""

# By order: the bus code's name, and the pixel formats at 10, 12 and 8 bits
FORMATS = {
    "Y": ("Y", "Y10 ", "Y12 ", "GREY"),
    "BGGR": ("SBGGR", "BG10", "BG12", "BA81"),
    "GBRG": ("SGBRG", "GB10", "GB12", "GBRG"),
    "GRBG": ("SGRBG", "BA10", "BA12", "GRBG"),
    "RGGB": ("SRGGB", "RG10", "RG12", "RGGB"),
}

# By order: the MIPI-packed pixel formats at 10 and 12 bits
PACKED = {"Y": ("Y10P", "Y12P"), "BGGR": ("pBAA", "pBCC"), "GBRG": ("pGAA", "pGCC"),
          "GRBG": ("pgAA", "pgCC"), "RGGB": ("pRAA", "pRCC")}


class Word(NamedTuple):
    """A line of the board's log."""

    number: int
    time_ns: int
    wire: bytes
    word: int
    phase: str
    frame: int
    since_edge_ns: int
    outcome: str


def parse_words(log: str) -> list[Word]:
    """The text of the board's "words" file."""
    rows = (line.split() for line in log.splitlines())
    return [Word(int(number), int(time), bytes.fromhex(wire), int(word, 16), phase,
                 int(frame), int(since), outcome)
            for number, time, wire, word, phase, frame, since, outcome in rows]


def _reverse(byte: int) -> int:
    return int(f"{byte:08b}"[::-1], 2)


def _unpack(data: bytes, width: int, height: int, bits: int) -> Pixels:
    low = bits - 8
    group = 8 // low
    groups = -(-width // group)
    used = groups * (group + 1)
    lines = np.frombuffer(data, "u1").reshape(-1, height, -(-used // 32) * 32)
    parts = lines[..., :used].astype(np.uint16).reshape(len(lines), height, groups, group + 1)
    rest = parts[..., group:] >> np.arange(0, 8, low, dtype=np.uint16) & (1 << low) - 1
    samples: Pixels = (parts[..., :group] << low | rest).reshape(len(lines), height, -1)
    return samples[..., :width]


class Emu:
    """One board of a running guest."""

    def __init__(self, guest: Guest, spec: Board) -> None:
        self.guest = guest
        self.spec = spec
        self.dir = f"/sys/kernel/debug/hd493xx-emu/{spec.name}"
        self._stream: Job | None = None
        self._size: tuple[int, int] | None = None
        self._sample = np.dtype("u1" if spec.bits == 8 else "<u2")
        self._packed_bits = spec.bits if spec.board.get("packed-only") and spec.bits > 8 else 0

    def run(self, script: str) -> str:
        """Run shell commands in the board's debugfs directory."""
        return self.guest.run(f"cd {self.dir}\n{script}").stdout

    def _read(self, name: str) -> str:
        return self.run(f"cat {name}")

    def _rows(self, name: str) -> list[list[str]]:
        return [line.split() for line in self._read(name).splitlines()]

    def state(self) -> dict[str, Any]:
        return {name: int(value) if value.lstrip("-").isdigit() else value
                for name, value in self._rows("state")}

    @cached_property
    def _devices(self) -> dict[str, Any]:
        return self.state()

    @property
    def spi(self) -> str:
        """The chip's device name, such as spi3.0."""
        name = str(self._devices["spi"])
        if self.spec.spi_mux:
            return self.run(f"ls /sys/bus/spi/devices/{name}/spi_master").strip() + ".0"
        return name

    @property
    def spidev(self) -> str:
        return f"/dev/spidev{self.spi.removeprefix('spi')}"

    @property
    def neighbour(self) -> str:
        """The node of the other device on the bus."""
        return f"/dev/spidev{self._devices['spi'].removeprefix('spi').removesuffix('.0')}.1"

    @property
    def video(self) -> str:
        return f"/dev/{self._devices['video']}"

    @property
    def media(self) -> str:
        """The receiver's media device, or the one that a standalone chip makes."""
        if "media" in self._devices:
            return f"/dev/{self._devices['media']}"
        path = self.run(f"echo /sys/bus/spi/devices/{self.spi}/media*").strip()
        return f"/dev/{path.rpartition('/')[2]}"

    def _find_subdev(self, pattern: str) -> tuple[str, str]:
        search = f"grep -sH '{pattern}$' /sys/class/video4linux/v4l-subdev*/name"
        found = self.guest.run(f"until {search}; do sleep 0.05; done", timeout=120)
        path, _, name = found.stdout.strip().partition(":")
        return f"/dev/{path.split('/')[-2]}", name

    @property
    def subdev(self) -> str:
        """The chip's node, once it is there. Each use looks it up, since a rebind moves it."""
        return self._find_subdev(f" {self.spi}")[0]

    @property
    def entity(self) -> str:
        return self._find_subdev(f" {self.spi}")[1]

    @property
    def bridge(self) -> str:
        """The name of the bridge's entity."""
        name = f"/sys/bus/platform/devices/{self.spec.name}-bridge/video4linux/*/name"
        self.guest.wait_for(f"[ -e {name} ]")
        return self.run(f"cat {name}").strip()

    def registers(self) -> dict[int, int | None]:
        """The word in each register, or None for one that has not been written."""
        return {int(address, 16): None if word == "unknown" else int(word, 16)
                for address, word in self._rows("registers")}

    def table(self) -> list[int]:
        return [int(word, 16) for word, in self._rows("table")]

    def words(self) -> list[Word]:
        return parse_words(self._read("words"))

    def sent(self) -> list[int]:
        """The words since the log was cleared, failed ones too."""
        return [word.word for word in self.words()]

    def rules(self) -> dict[str, int]:
        return {name: int(count) for name, count, _ in self._rows("rules")}

    def clear(self) -> None:
        """Empty the log of words. Broken rules stay, so that none is lost by accident."""
        self.set(words=0)

    def set(self, **files: int | str) -> None:
        """Write debugfs files, in order."""
        self.run("\n".join(f"echo {value if isinstance(value, str) else int(value)} >{name}"
                           for name, value in files.items()))

    def step(self, edges: int | str = 1) -> None:
        """Make some edges, or go to "active" or "blanking". Needs timing="manual"."""
        self.set(step=edges)

    def wait(self, timeout: float = 120, **state: int | str) -> None:
        """Wait until the state has all these values."""
        lines = " ".join(f"-e '{name} {value}'" for name, value in state.items())
        self.guest.wait_for(f'[ "$(grep -cx {lines} {self.dir}/state)" = {len(state)} ]', timeout)

    def wire(self, word: int) -> bytes:
        """The bytes that an MSB-first controller sends for a word."""
        low, high, address = word.to_bytes(3, "little")
        if self.spec.word_bits == 16:
            return bytes(map(_reverse, (low, high)))
        order = self.spec.board.get("wire-order", 0)
        assert isinstance(order, int)
        data = ((high, low, address), (address, low, high), (address, low, high),
                (high, low, address), (low, high, address), (address, high, low),
                (address, high, low), (low, high, address))[order]
        return bytes(data if order % 2 else map(_reverse, data))

    def send(self, *items: int | bytes | float | str) -> None:
        """Through spidev, send words (int) and raw bytes. A float is a pause in seconds, and a
        string a shell command to run in the board's directory, with the node in $SPIDEV."""
        lines = [f"SPIDEV={self.spidev}"]
        for item in items:
            if isinstance(item, float):
                lines.append(f"sleep {item}")
            elif isinstance(item, str):
                lines.append(item)
            else:
                data = item if isinstance(item, bytes) else self.wire(item)
                escaped = "".join(f"\\{byte:03o}" for byte in data)
                lines.append(f"printf '{escaped}' >$SPIDEV")
        self.run("\n".join(lines))

    def set_format(self, width: int, height: int, order: str = "Y",
                   bits: int | None = None, packed: bool = False) -> None:
        """Set the format of the capture node, and of each pad that leads to it."""
        bits = bits or self.spec.bits
        code, *fourccs = FORMATS[order]
        if bits > 8 and (packed or self.spec.board.get("packed-only")):
            fourccs = list(PACKED[order])
        script = []
        if self.spec.mode != "standalone" and self.spec.has_subdev_nodes:
            chip = self.entity
            pads = [(chip, 0)]
            if self.spec.has_ccd:
                pads = [(f"ccd {self.spec.name}", 0), (chip, 1)]
            if self.spec.mode == "mux":
                mux = f"{self.spec.name}-mux"
                pads += [(mux, 0)]
                script.append(f"media-ctl -d {self.media} -l '\"{chip}\":0->\"{mux}\":0[1]'")
            if self.spec.mode == "bridge":
                pads += [(self.bridge, 1)]
            fmt = f"[fmt:{code}{bits}_1X{bits}/{width}x{height} field:none colorspace:raw]"
            formats = ",".join(f'"{entity}":{pad}{fmt}' for entity, pad in pads)
            script.append(f"media-ctl -d {self.media} -V {shlex.quote(formats)}")
        script.append(f"v4l2-ctl -d {self.video} -v width={width},height={height},"
                      f"pixelformat='{fourccs[(10, 12, 8).index(bits)]}'")
        self.run("\n".join(script))
        self._size = (width, height)
        self._sample = np.dtype("u1" if bits == 8 else "<u2")
        self._packed_bits = bits if fourccs[0] in PACKED[order] else 0

    def _frames(self, data: bytes) -> Pixels:
        if not self._size:
            text = self.run(f"v4l2-ctl -d {self.video} -V | grep Width/Height")
            width, height = text.split(":")[1].split("/")
            self._size = (int(width), int(height))
        width, height = self._size
        if self._packed_bits:
            return _unpack(data, width, height, self._packed_bits)
        count = len(data) // (self._sample.itemsize * width * height)
        samples = np.frombuffer(data, self._sample, count * width * height)
        return samples.astype(np.uint16).reshape(count, height, width)

    def frame(self) -> Pixels:
        """A frame through debugfs, which starts no stream."""
        frame: Pixels = self._frames(self.guest.read(f"{self.dir}/frame"))[0]
        return frame

    def capture(self, count: int = 1, skip: int = 0) -> Pixels:
        """Stream, and return the frames, as [frame, line, column], after those skipped."""
        frames = self._frames(self.guest.run(
            f"v4l2-ctl -d {self.video} --stream-mmap --stream-skip={skip} "
            f"--stream-count={count} --stream-to=-").data)
        assert len(frames) == count, f"{self.spec.name}: {len(frames)} frames of {count}"
        return frames

    def start_stream(self, count: int = 0, keep: bool = True) -> Job:
        """Stream in the background, for count frames or until stop_stream()."""
        self._stream = self.guest.start(
            f"exec v4l2-ctl -d {self.video} --stream-mmap=8"
            + (f" --stream-count={count}" if count else "") + (" --stream-to=-" if keep else ""))
        self.guest.wait_for(f"grep -qx 'capturing 1' {self.dir}/state "
                            f"|| [ ! -d /proc/{self._stream.pid} ]")
        return self._stream

    def stop_stream(self, wait: bool = False) -> Pixels:
        """End the stream, or wait for its last frame, and return the frames.

        Only a stream that is waited for is sure to have written out every frame.
        """
        assert self._stream, "no stream was started"
        stream, self._stream = self._stream, None
        return self._frames((stream.wait() if wait else stream.stop()).data)


@contextmanager
def checked(*boards: Emu, allow: Iterable[str] = ()) -> Iterator[None]:
    """Fail if a rule that is not allowed has been broken since the last check, or the boot.

    The logs of words start empty, and all settings and faults end at their defaults.
    """
    for board in boards:
        board.clear()
    broken = {}
    try:
        yield
    finally:
        reset = "\n".join(f"echo {value} >{name}" for name, value in DEFAULTS.items())
        for board in boards:
            if not board.guest.alive:
                continue
            text = board.run(f"cat rules\necho 0 >rules\n{reset}")
            if lines := [line for line in text.splitlines() if line.split()[0] not in allow]:
                broken[board.spec.name] = "\n".join(lines) + "\n" + board.run("tail -n 60 words")
    assert not broken, "broken rules (name, count, first word) and the last words:\n" + "\n".join(
        f"{name}: {report}" for name, report in broken.items())


def _strip(frame: Pixels, index: int) -> Pixels:
    columns = min(16, frame.shape[-1] // 4)
    return frame[..., index * columns:(index + 1) * columns]


def black(frame: Pixels) -> float:
    """The mean of the optical black columns."""
    return float(_strip(frame, 0).mean())


def patch(frame: Pixels) -> float:
    """The mean of the flat patch. Take black() from it to get the signal."""
    return float(_strip(frame, 1).mean())


def decode(frame: Pixels, bits: int, code: int = 0, inversion: int = 0, reference: int = 0,
           single_pixel: bool = False) -> Pixels:
    """Undo an output code. The arguments are the values of the driver's controls."""
    msb = 1 << (bits - 1)
    out = frame ^ np.uint16((0, msb, msb - 1, 2 * msb - 1)[inversion])
    if code & 1:
        for shift in 1, 2, 4, 8:
            out ^= out >> shift
    if code & 2:
        back = 1 if single_pixel else 2
        for column in range(back, out.shape[-1]):
            if not 0 <= column - 2 - reference < back:
                out[..., column] = (out[..., column] + out[..., column - back]) % (2 * msb)
    return out
