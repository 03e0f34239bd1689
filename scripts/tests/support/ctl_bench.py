# SPDX-License-Identifier: GPL-2.0-only
"""Boards that hd493xx-ctl drives, and the guest of test_ctl_live.py.

That has sound boards, and one for each fault that doctor names.
"""

from __future__ import annotations

import functools
import io
import shlex
import tarfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pytest
from astropy.io import fits

import emu
from lab import kernels, userland
from lab.guest import Guest
from lab.host import REPO

TOOL = REPO / "scripts/hd493xx-ctl"

# An NTSC field's active video
READOUT_US = 32_097

SOUND = {board.name: board for board in (
    emu.Board("plain", "hd49340f", vblank=False),
    emu.Board("quiet", "hd49340f"),
    emu.Board("camera", "hd49343np", mode="receiver"),
    emu.Board("narrow", "hd49343hnp", clock=30_000_000, vblank=False, bus_width=10,
              vdd=3_300_000, chip={"renesas,vrt-microvolt": 2_400_000}),
    emu.Board("timing", "hd49351bp", vblank=False,
              chip={"renesas,clock-divider": 3, "renesas,adc-input": True}),
    emu.Board("video-only", "hd49334ahnp", mode="receiver-no-ccd", bus_width=8,
              board={"controls-on-video-node": True}),
)}

FAULTY = {board.name: board for board in (
    emu.Board("too-fast", "hd49340f", clock=30_000_000, vblank=False),
    emu.Board("no-clock", "hd49340f", vblank=False, chip={"clocks": "<&lost_clock>"}),
    emu.Board("held", "hd49340f", vblank=False, spidev=True),
    emu.Board("no-receiver", "hd49340f", vblank=False),
    emu.Board("no-ccd", "hd49340f", vblank=False, mode="receiver-no-ccd"),
)}

# Nothing drives a node whose vendor is "nobody".
FAULTS = """
/ {
    lost_clock: lost-clock { compatible = "nobody,clock"; #clock-cells = <0>; };
    lost-receiver {
        compatible = "nobody,receiver";
        port { lost_in: endpoint { remote-endpoint = <&lonely_out>; }; };
    };
    lost-ccd {
        compatible = "nobody,ccd";
        port { lost_out: endpoint { remote-endpoint = <&lonely_in>; }; };
    };
    spi-off {
        status = "disabled";
        #address-cells = <1>;
        #size-cells = <0>;
        afe@0 { compatible = "renesas,hd49340f"; reg = <0>; };
    };
    spi-lost {
        compatible = "nobody,spi";
        #address-cells = <1>;
        #size-cells = <0>;
        afe@0 { compatible = "renesas,hd49340f"; reg = <0>; };
        afe@1 { reg = <1>; };
        afe@2 { compatible = "renesas,hd49340"; reg = <2>; };
        afe@3 { compatible = "renesas,hd49340f"; reg = <3>; status = "disabled"; };
    };
};

&{/held/spi} {
    late@0 { compatible = "renesas,hd49340f"; reg = <0>; clocks = <&emu_held>; };
};

&emu_no_receiver_chip {
    port { lonely_out: endpoint { remote-endpoint = <&lost_in>; }; };
};

&{/no-ccd/spi/afe@0/ports} {
    port@1 { reg = <1>; lonely_in: endpoint { remote-endpoint = <&lost_out>; }; };
};
"""


def files() -> dict[str, Any]:
    """The tool and its udev rule, as a guest has them."""
    rule = (TOOL / "70-hd493xx.rules.in").read_text().replace("@BINDIR@", "/usr/bin")
    return {"/usr/bin/hd493xx-ctl": userland.tool(),
            "/usr/lib/udev/rules.d/70-hd493xx.rules": rule,
            "/etc/passwd": "root:x:0:0::/root:/bin/sh\nuser:x:1000:1000::/:/bin/sh\n"}


@functools.cache
def machine(kernel: str) -> dict[str, Any]:
    """The arguments of boot(). Only one kernel needs udev and vivid, which are slow to unpack."""
    arguments = emu.machine([*SOUND.values(), *FAULTY.values()])
    arguments |= dict(dts=arguments["dts"] + FAULTS, files=files())
    if kernel == kernels.DEFAULT:
        arguments |= dict(packages=["udev"], modules=[*arguments["modules"], "vivid"])
    return arguments


def on(*names: str) -> Any:
    """Mark a test with the boards that its fixture is to give."""
    return pytest.mark.parametrize("board", names, indirect=True)


class Board(emu.Emu):
    # Each command costs a guest a tenth of a second, so a board is looked up and saved once.
    _known: weakref.WeakKeyDictionary[Guest, dict[str, Any]] = weakref.WeakKeyDictionary()

    @classmethod
    @contextmanager
    def lent(cls, guest: Guest, spec: emu.Board) -> Iterator[Any]:
        """The board, which ends with the settings that it began with, and an empty directory."""
        known = cls._known.setdefault(guest, {})
        if spec.name not in known:
            board = known[spec.name] = cls(guest, spec)
            guest.run(f"hd493xx-ctl save -d {board.node} {board.before}")
        board = known[spec.name]
        with emu.checked(board):
            yield board
        guest.run(f"rm -rf ./*; {board.line('restore', board.before)}")

    @property
    def before(self) -> str:
        return f"/tmp/{self.spec.name}.conf"

    @property
    def node(self) -> str:
        return self.subdev if self.spec.has_subdev_nodes else self.video

    def line(self, command: str, *arguments: str) -> str:
        return shlex.join(["hd493xx-ctl", command, "-d", self.spi, *arguments])

    def ctl(self, *arguments: str, status: int = 0, stdin: str | bytes = b"") -> Any:
        result = self.guest.run(self.line(*arguments), check=False, stdin=stdin)
        assert result.status == status, result.stdout + result.stderr
        return result

    def fits(self, name: str) -> Any:
        """The samples and the header of a file in the guest."""
        return fits.getdata(io.BytesIO(self.guest.read(name)), header=True)

    def all_fits(self, pattern: str) -> dict[str, Any]:
        """The same for each file that a shell pattern matches, by name."""
        packed = self.guest.run(f'set -- {pattern}; [ ! -e "$1" ] || tar cf - "$@"').data
        if not packed:
            return {}
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            return {file.name: fits.getdata(archive.extractfile(file), header=True)
                    for file in archive}

    def pace(self, exposure_s: float, **more: int | str) -> None:
        """A board that spares the host nothing. Its first exposure begins now."""
        blanking_us = round(exposure_s * 1e6)
        self.set(timing="manual", step="blanking", arm_first=1, settling=2, noise_uv=0, pulses="on",
                 blanking_us=blanking_us, period_us=blanking_us + READOUT_US, **more)
        self.set(timing="strict")

    def refuses(self, *arguments: str, status: int = 1, stdin: str | bytes = b"") -> str:
        """Return the error of a command that must fail, print nothing and send no word."""
        words = f"{self.dir}/words"
        result = self.guest.run(f"echo 0 >{words}; {self.line(*arguments)} || echo $?; cat {words}",
                                stdin=stdin)
        assert result.stdout == f"{status}\n", result.stderr
        return result.stderr


def is_true(data: Any, header: Any, volts: float = 0.1) -> bool:
    """Whether each line of a 10-bit frame has the black level and the gain of its header."""
    strip = min(16, data.shape[1] // 4)
    black = data[:, :strip].astype(float)
    signal = data[:, strip:2 * strip] - black
    wanted = 1023 * volts * 10 ** (header["GAINDB"] / 20)
    return bool(abs(black - header["BLKLEVEL"]).max() <= 1
                and abs(signal - wanted).max() <= 1 + wanted / 100
                and abs(signal.mean() - wanted) <= 0.75 + wanted / 500)


@contextmanager
def udev(guest: Guest) -> Iterator[None]:
    daemon = guest.start("exec /usr/lib/systemd/systemd-udevd --resolve-names=never")
    guest.wait_for("udevadm control --ping")
    yield
    daemon.stop()
