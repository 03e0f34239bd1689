# SPDX-License-Identifier: GPL-2.0-only
"""What "make shell" runs: a place to rehearse Documentation/bring-up.rst.

QEMU's Raspberry Pi cannot share a folder, so this guest is the virt machine,
with the files of a Pi. The emulated board's SPI controller is its spi0.
"""

from __future__ import annotations

import re
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from .. import qemu
from ..guest import prepare
from ..host import REPO, LabError
from ..spec import Spec
from . import board

HERE = Path(__file__).parent

WELCOME = """
This guest stands in for a Raspberry Pi with the driver installed. An emulated
{part} on spi0.0 has an emulated CCD in front of it. Its exposure line is
GPIO24, and /board/brightness_uv is the signal of one second.

  {state}

  words          what the driver has sent since you last asked
  ls /board/     the board's state, light and faults
  reboot         read /boot/firmware/config.txt again
  exit

This folder is the host's {share}.
Documentation/bring-up.rst has the steps to try.
"""
NO_OVERLAY = ("There is no overlay yet, so the chip is at /dev/spidev0.0.\n"
              "  'modprobe hd493xx' hands it to the driver without one.")


def overlay_parameters(config: Path) -> list[str] | None:
    lines = re.findall(r"^dtoverlay=hd493xx\b(.*)", config.read_text(), re.M)
    return lines[0].strip().split(",") if lines else None


def spec(part: str, share: Path, parameters: list[str] | None) -> Spec:
    """Of the overlay's parameters, only cam0, cam1 and vblank change this board."""
    pi = board.spec(part)
    has_receiver = bool({"cam0", "cam1"} & set(parameters or ()))
    has_vblank = any(re.fullmatch(r"vblank=\d+", word) for word in parameters or ())
    state = NO_OVERLAY if parameters is None else "The chip is at /dev/hd493xx/spi0.0."
    rule = (REPO / "scripts/hd493xx-ctl/70-hd493xx.rules.in").read_text()
    return replace(
        pi,
        machine="virt",
        dts=[*board.macros(part), f"#define HAS_RECEIVER {has_receiver:d}",
             f"#define HAS_VBLANK {has_vblank:d}", (HERE / "shell.dtsi").read_text()],
        modules=[*pi.modules, "hd493xx-csi2", "spidev", "virtio_mmio", "9pnet_virtio", "9p"],
        packages=[*pi.packages, "gnuplot-nox", "udev"],
        files={
            **pi.files,
            "/": HERE / "rootfs",
            "/etc/motd": WELCOME.format(part=part.upper(), state=state, share=share),
            "/etc/udev/rules.d/70-hd493xx.rules": rule.replace("@BINDIR@", "/usr/bin"),
        },
    )


def export(tag: str, folder: Path) -> list[str]:
    path = str(folder).replace(",", ",,")
    return ["-fsdev", f"local,id={tag},security_model=none,path={path}",
            "-device", f"virtio-9p-device,fsdev={tag},mount_tag={tag}"]


def run(part: str, folder: str) -> int:
    share = Path(folder).resolve()
    # Elsewhere the tools root has a tmpfs, and the files would vanish with it.
    if not (share.is_relative_to(REPO) or share.is_relative_to("/tmp")):
        raise LabError(f"SHARE is {share}, and must be under {REPO} or /tmp")
    share.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as scratch:
        # What a Pi keeps on its card across a reboot
        card = Path(scratch, "card")
        (card / "hd493xx").mkdir(parents=True)
        (card / "config.txt").write_text("dtparam=spi=on\n")
        while True:
            guest = spec(part, share, overlay_parameters(card / "config.txt"))
            prepare(guest, Path(scratch))
            status = subprocess.call([*qemu.command(guest, "shell"), *export("share", share),
                                      *export("card", card)], cwd=scratch)
            if not (card / "reboot").exists():
                return status
            (card / "reboot").unlink()
