# SPDX-License-Identifier: GPL-2.0-only
"""The demo's second half: frames from the emulated board."""

from __future__ import annotations

from pathlib import Path

from PIL import Image

from ..host import LabError, call
from .parts import PARTS
from .pictures import HEIGHT, PATCH, WIDTH, Frame, side_by_side
from .terminal import Terminal

BOARD = "/sys/kernel/debug/hd493xx-emu/camera"


class Camera:
    def __init__(self, terminal: Terminal, part: str, output: Path) -> None:
        self._terminal = terminal
        self._guest = terminal.guest
        self._part = part
        self._family = PARTS[part]
        self._output = output

        terminal.explain("QEMU has no camera, so the rest runs on hd493xx-emu: a model of the "
                         "chip between an emulated CCD and a receiver.")
        terminal.type("modprobe hd493xx-emu", words=False,
                      until=f"grep -q '^media ' {BOARD}/state")
        state = dict(line.split() for line in self._run(f"cat {BOARD}/state").splitlines())
        self._spi, self._video = state["spi"], f"/dev/{state['video']}"
        self._entity = f"{part} {self._spi}"
        self._media = f"media-ctl -d /dev/{state['media']}"
        self._node = self._run(f"{self._media} -e '{self._entity}'").strip()

    def _run(self, command: str) -> str:
        return self._guest.run(command).stdout

    def _set_formats(self) -> None:
        bits = self._family.bits
        for pad in ('"ccd camera":0', f'"{self._entity}":1'):
            self._terminal.type(
                f"{self._media} -V '{pad}[fmt:Y{bits}_1X{bits}/{WIDTH}x{HEIGHT}]'", words=False)
        self._terminal.type(f"v4l2-ctl -d {self._video} "
                            f"-v width={WIDTH},height={HEIGHT},pixelformat='Y{bits} '", words=False)

    def _shoot(self, name: str, title: str, controls: str = "") -> Image.Image:
        if controls:
            self._terminal.type(f"v4l2-ctl -d {self._node} -c {controls}", words=False)
        self._terminal.type(f"v4l2-ctl -d {self._video} --stream-mmap --stream-skip=1 "
                            "--stream-count=1 --stream-to=frame", words=False)
        data = self._guest.read("frame")
        if len(data) != 2 * WIDTH * HEIGHT:
            raise LabError(f"the capture for {name}.png gave {len(data)} bytes, not a frame")
        frame = Frame.parse(data, self._family.bits)
        picture = frame.picture(title, self._part)
        picture.save(self._output / f"{name}.png")
        print(f"    {name}.png: {frame.levels}")
        return picture

    def _photograph(self) -> None:
        explain = self._terminal.explain
        low, high = self._family.gains
        usual, highest = self._family.clamps

        explain("12 dB of gain is four times the signal, on the same black.")
        side_by_side([
            self._shoot("gain-low", f"analogue_gain={low} (0 dB)", f"analogue_gain={low}"),
            self._shoot("gain-high", f"analogue_gain={high} (12 dB)", f"analogue_gain={high}"),
        ]).save(self._output / "gain.png", optimize=True)

        explain("The clamp sets the level of black.")
        self._shoot("clamp-high", f"clamp_level={highest}",
                    f"analogue_gain={low},clamp_level={highest}")
        self._shoot("clamp-low", f"clamp_level={usual}", f"clamp_level={usual}")

        explain("The test pattern puts alternating bits on the data lines.")
        self._shoot("test-pattern", "test_pattern=1", "test_pattern=1")

        explain("A chip that is left idle sleeps. It wakes calibrated, with its settings.")
        self._shoot("before-sleep", "Before a sleep", f"test_pattern=0,analogue_gain={high}")
        self._guest.wait_for(f"grep -qx 'asleep 1' {BOARD}/state")
        self._terminal.type(f"grep asleep {BOARD}/state", words=False)
        self._shoot("after-sleep", "After a sleep")

    def _sweep(self) -> None:
        self._terminal.explain("hd493xx-ctl measures the patch at each gain.")
        self._terminal.type(
            f"hd493xx-ctl sweep -d {self._spi} -v {self._video} "
            f"--window {len(PATCH)}x64+{PATCH.start}+100 --every {self._family.sweep_step} "
            "--to 18.9dB --no-plot -o gain-sweep gain", words=False)
        for name in ("gain-sweep.csv", "gain-sweep.gp"):
            (self._output / name).write_bytes(self._guest.read(name))
        call("sh", "-c", "gnuplot gain-sweep.gp >gain-sweep.png", cwd=self._output)

    def show(self) -> None:
        self._set_formats()
        self._photograph()
        self._sweep()
        if broken := self._run(f"cat {BOARD}/rules"):
            raise LabError(f"the driver broke these rules of the datasheet:\n{broken}")
