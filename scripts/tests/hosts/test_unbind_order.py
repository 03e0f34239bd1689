# SPDX-License-Identifier: GPL-2.0-only
"""A real receiver that goes in mid-stream, and takes the graph apart before it unbinds anything.

Memory stands in for the registers of imx7-media-csi, and nothing raises its interrupt.
"""

import pytest

import emu

pytestmark = [pytest.mark.slow, pytest.mark.kernels("6.12")]

BASE = 0x70000000
WINDOW = 0x4000
# Those named "early" lose their media device before all else.
BOARDS = [emu.Board(f"{order}-{mode}", "hd49340f", mode=mode, vblank=False)
          for order in ("usual", "early") for mode in ("bridge", "receiver")]
MODULES = ["imx7-media-csi", "hd493xx-csi2", "hd493xx-emu", "hd493xx", "media-first"]

SOC = f"""
/ {{
    reserved-memory {{
        #address-cells = <2>;
        #size-cells = <2>;
        ranges;

        registers@{BASE:x} {{ reg = <0 {BASE} 0 {WINDOW * len(BOARDS)}>; no-map; }};
    }};

    csi_clock: csi-clock {{
        compatible = "fixed-clock";
        #clock-cells = <0>;
        clock-frequency = <24000000>;
    }};
}};
"""


def address(spec):
    return BASE + WINDOW * BOARDS.index(spec)


def receiver(spec):
    source = f"{spec.label}_bridge_out" if spec.mode == "bridge" else f"{spec.label}_out"
    return f"""
/ {{
    csi@{address(spec):x} {{
        compatible = "fsl,imx6ul-csi";
        reg = <0 {address(spec)} 0 {WINDOW}>;
        interrupts = <0 {200 + BOARDS.index(spec)} 4>;
        clocks = <&csi_clock>;
        clock-names = "mclk";

        port {{ {spec.label}_soc: endpoint {{ remote-endpoint = <&{source}>; }}; }};
    }};
}};

&{source} {{ remote-endpoint = <&{spec.label}_soc>; }};
&{spec.label} {{ /delete-node/ capture; }};
"""


def start_stream(board):
    pads = [(f"ccd {board.spec.name}", 0), (board.entity, 1), ("csi", 0)]
    if board.spec.mode == "bridge":
        pads.append((board.bridge, 1))
    formats = ",".join(f'"{name}":{pad}[fmt:SGRBG10_1X10/64x48 field:none]' for name, pad in pads)
    media = f"media-ctl -d platform:{address(board.spec):x}.csi"
    video = board.run(f"{media} -V '{formats}'; {media} -e 'csi capture'").strip()
    board.guest.start(f"exec v4l2-ctl -d {video} -v width=64,height=48,pixelformat=BA10 "
                      "--stream-mmap")
    board.wait(calibrated=1, oeb=0, ccd_streaming=1)


def test_the_chip_stops_and_nothing_crashes(boot, kernel):
    guest = boot(kernel, fresh=True, dts=[emu.dts(BOARDS), SOC, *map(receiver, BOARDS)],
                 modules=MODULES, setup=f"modprobe -a {' '.join(MODULES)}")
    try:
        for spec in BOARDS:
            board = emu.Emu(guest, spec)
            start_stream(board)
            if spec.name.startswith("early"):
                guest.write("/sys/module/media_first/parameters/chip", board.spi)
            guest.run(f"echo {address(spec):x}.csi >/sys/bus/platform/drivers/imx7-csi/unbind",
                      check=False)
            guest.check_kernel()
            board.wait(powered=0, ccd_streaming=0)
    finally:
        # imx7-media-csi crashes by itself when its video node is closed.
        guest.close()
