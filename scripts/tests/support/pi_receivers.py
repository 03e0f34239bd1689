# SPDX-License-Identifier: GPL-2.0-only
"""Mainline's drivers of the Raspberry Pi's CSI-2 receivers, on QEMU's virt machine.

Memory stands in for the registers, and modules/pi-csi2.c plays the hardware behind them.
The overlay itself puts the chip, which is an emulated board's, and the bridge in front.
"""

import functools
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import emu
import pi_os
from lab import cache, devicetree, kernels, source, userland
from lab.host import call
from lab.spec import Spec

BOARD = emu.Board("pi", "hd49340f", spidev=True, vblank=False, unkind=True,
                  exposure_line="GPIO24")
BASE = 0x70000000


class Receiver(NamedTuple):
    module: str
    player: str
    # What its node needs besides an interrupt
    properties: str


def _registers(count: int) -> str:
    return f"reg = {', '.join(f'<0 {BASE + 0x1000 * n} 0 0x1000>' for n in range(count))};"


CFE = Receiver(
    "rp1-cfe", "linux,rp1-cfe-player",
    f'compatible = "raspberrypi,rp1-cfe"; {_registers(4)} clocks = <&csi_clock>;')
UNICAM = Receiver(
    "bcm2835-unicam", "linux,unicam-player",
    f'compatible = "brcm,bcm2835-unicam"; {_registers(2)} reg-names = "unicam", "cmi";'
    'clocks = <&csi_clock &vpu_clock>; clock-names = "lp", "vpu"; brcm,num-data-lanes = <2>;')
# By kernel
RECEIVERS = {"6.12": UNICAM, "debug": UNICAM, "newest": CFE}


def _unicam_module() -> Path:
    """Debian's 6.12 leaves it out, and the debug kernel is too slow for many frames."""
    kernel = kernels.get("6.12")

    def build(target: Path) -> None:
        for path in source.tree().glob("drivers/media/platform/broadcom/bcm2835-unicam*"):
            shutil.copy(path, target)
        (target / "Kbuild").write_text("obj-m += bcm2835-unicam.o\n")
        call("make", "-s", "-C", kernel.headers, f"M={target}", *kernel.make_variables,
             "KCFLAGS=-g0", "modules")

    return cache.entry("unicam", (kernel.headers, source.tree()), build) / "bcm2835-unicam.ko"


def _labels(receiver: Receiver, line: str) -> str:
    """What the overlay needs of a Pi. Unicam sets both of its clocks, to these rates."""
    vblank = re.search(r"vblank=(\d+)", line)
    wire = f"&gpio {{ gpio-map = <{vblank[1]} 0 &{BOARD.label} 0 0>; }};" if vblank else ""
    return f"""
/ {{
    reserved-memory {{
        #address-cells = <2>;
        #size-cells = <2>;
        ranges;

        registers@{BASE:x} {{ reg = <0 {BASE} 0 0x4000>; no-map; }};
    }};

    csi_clock: lp {{ compatible = "fixed-clock"; #clock-cells = <0>;
                     clock-frequency = <100000000>; }};
    vpu_clock: vpu {{ compatible = "fixed-clock"; #clock-cells = <0>;
                      clock-frequency = <250000000>; }};

    player: player@{BASE:x} {{
        compatible = "{receiver.player}";
        {_registers(1)}
        board = <&{BOARD.label}>;
        interrupt-controller;
        #interrupt-cells = <1>;
    }};

    csi1: csi@{BASE:x} {{
        {receiver.properties}
        interrupts-extended = <&player 0>;
        status = "disabled";
    }};

    csi0: spi1: unused {{ }};
}};

spi0: &{{/{BOARD.name}/spi}} {{ /delete-node/ afe@0; }};
{wire}
"""


@functools.cache
def _tree(kernel: str, line: str) -> bytes:
    base = devicetree.build(Spec(kernel, dts=[emu.dts([BOARD]), _labels(RECEIVERS[kernel], line)]))
    with tempfile.TemporaryDirectory() as scratch:
        tree: Path = pi_os.with_overlay(base, pi_os.overlay(), Path(scratch), line)
        return tree.read_bytes()


def machine(kernel: str, line: str) -> dict[str, Any]:
    """The arguments of boot() for the kernel's receiver, after "dtoverlay=hd493xx,LINE"."""
    ours, theirs = ["hd493xx-emu", "pi-csi2", "hd493xx", "hd493xx-csi2"], RECEIVERS[kernel].module
    built = [_unicam_module()] if kernel == "6.12" else []
    # Time counts instructions, so that a busy host cannot move the receiver's timestamps.
    return dict(dtb=_tree(kernel, line), modules=ours if built else [*ours, theirs],
                module_files=built, files={"/usr/bin/hd493xx-ctl": userland.tool()}, icount=True,
                append="no_debug_objects", setup=f"modprobe -a {' '.join(ours)} {theirs}")
