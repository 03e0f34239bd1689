# SPDX-License-Identifier: GPL-2.0-only
"""Devicetree source for emulated boards. Tests reach it through emu.py."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# True is a flag, False and None leave the property out, and a string that starts with "<", a
# quote or "/bits/" is taken as source.
Value = bool | int | str | None


class Part(NamedTuple):
    family: str
    bits: int
    max_hz: int
    has_oeb: bool


PARTS = {
    "hd49334af": Part("hd49334a", 10, 25_000_000, True),
    "hd49334ahf": Part("hd49334a", 10, 36_000_000, True),
    "hd49334anp": Part("hd49334a", 10, 25_000_000, False),
    "hd49334ahnp": Part("hd49334a", 10, 36_000_000, False),
    "hd49340f": Part("hd49340", 10, 25_000_000, True),
    "hd49340hf": Part("hd49340", 10, 36_000_000, True),
    "hd49340np": Part("hd49340", 10, 25_000_000, False),
    "hd49340hnp": Part("hd49340", 10, 36_000_000, False),
    "hd49343np": Part("hd49343", 12, 25_000_000, False),
    "hd49343hnp": Part("hd49343", 12, 36_000_000, False),
    "hd49351bp": Part("hd49351", 10, 25_000_000, False),
    "hd49351hbp": Part("hd49351", 10, 36_000_000, False),
}

MODES = ("standalone", "receiver", "receiver-no-ccd", "mux", "bridge")


def _label(name: str) -> str:
    return "emu_" + name.replace("-", "_")


@dataclass(frozen=True, eq=False)
class Board:
    """A board with every wire of its part connected. In the properties of chip and board, {}
    stands for the board's label: "vref-supply": "<&{}_vref>"."""

    name: str
    part: str
    # At the chip's clock pin. The default gives a pixel clock of 20 MHz.
    clock: int | None = None
    mode: str = "standalone"
    vblank: bool = True
    # Nothing spares a host that has no blanking line, or no say over the pulses: see unavoidable.
    unkind: bool = False
    # The name of the exposure line, which must be the only one in its guest
    exposure_line: str | None = None
    spidev: bool = False
    # The chip is on output 0 of the kernel's spi-mux.
    spi_mux: bool = False
    # Another device, a spidev, is on the controller's second chip select.
    neighbour: bool = False
    # The name of the board whose timing generator and blanking line this one shares
    follows: str | None = None
    bus_width: int | None = None
    vdd: int = 3_000_000
    chip: Mapping[str, Value] = field(default_factory=dict)
    board: Mapping[str, Value] = field(default_factory=dict)
    # The endpoint of the chip's output
    bus: Mapping[str, Value] = field(default_factory=dict)
    # The endpoint of the bridge's CSI-2 output, with mode="bridge"
    bridge: Mapping[str, Value] = field(default_factory=dict)

    def __post_init__(self) -> None:
        assert self.part in PARTS and self.mode in MODES

    @property
    def label(self) -> str:
        return _label(self.name)

    @property
    def family(self) -> str:
        return PARTS[self.part].family

    @property
    def bits(self) -> int:
        return self.bus_width or PARTS[self.part].bits

    @property
    def cds_only(self) -> bool:
        return bool(self.chip.get("renesas,cds-only") or self.board.get("cds-only"))

    @property
    def word_bits(self) -> int:
        return 24 if self.family == "hd49351" and not self.cds_only else 16

    @property
    def clock_hz(self) -> int:
        divider = self.chip.get("renesas,clock-divider", 2) if self.word_bits == 24 else 1
        return self.clock or 20_000_000 * int(divider or 2)

    @property
    def has_subdev_nodes(self) -> bool:
        return not self.board.get("controls-on-video-node")

    @property
    def has_ccd(self) -> bool:
        return self.mode in ("receiver", "mux", "bridge")

    @property
    def unavoidable(self) -> list[str]:
        """The rules that a driver cannot keep with this wiring, and that "rules" leaves out.
        The chip suffers from them all the same."""
        if self.unkind:
            return []
        rules = [] if self.vblank else ["active-video", "calibration-in-blanking"]
        return rules if self.has_ccd else [*rules, "obp-before-reset"]


def _node(name: str, properties: Mapping[str, Value], *children: str) -> str:
    lines = []
    for key, value in properties.items():
        if value is True:
            lines.append(f"{key};")
        elif isinstance(value, str):
            source = value.startswith(("<", '"', "/bits/"))
            lines.append(f"{key} = {value};" if source else f'{key} = "{value}";')
        elif value is not None and value is not False:
            lines.append(f"{key} = {'/bits/ 64 ' * (key == 'link-frequencies')}<{value}>;")
    return "\n".join([f"{name} {{", *lines, *filter(None, children), "};"])


CELLS: dict[str, Value] = {"#address-cells": 1, "#size-cells": 0}


def _port(label: str, remote: str | None, reg: int | None = None,
          bus: Mapping[str, Value] | None = None) -> str:
    link = {"remote-endpoint": remote and f"<&{{}}_{remote}>"}
    return _node("port" if reg is None else f"port@{reg}", {"reg": reg},
                 _node(f"{{}}_{label}: endpoint", {**link, **(bus or {})}))


def _chip(spec: Board) -> str:
    properties: dict[str, Value] = {
        "compatible": "rohm,dh2228fv" if spec.spidev else f"renesas,{spec.part}",
        "reg": 0,
        "spi-max-frequency": 5_000_000,
    }
    if spec.vblank:
        low = int(bool(spec.board.get("blanking-active-low")))
        properties["vblank-gpios"] = f"<&{_label(spec.follows or spec.name)} 0 {low}>"
    if not spec.spidev:
        properties |= {"clocks": "<&{}>", "vdd-supply": "<&{}_vdd>",
                       "drdvdd-supply": "<&{}_drdvdd>"}
        if PARTS[spec.part].has_oeb:
            properties["enable-gpios"] = "<&{} 1 1>"
        if spec.family == "hd49351":
            properties |= {"reset-gpios": "<&{} 2 1>", "renesas,cds-only": spec.cds_only}
        if spec.word_bits == 24:
            properties["renesas,wire-order"] = spec.board.get("wire-order", 0)

    bus = {"bus-width": spec.bits, "data-shift": PARTS[spec.part].bits - spec.bits or None}
    remote = {"standalone": None, "mux": "mux_in", "bridge": "bridge_in"}.get(spec.mode, "capture")
    ports = ""
    if remote or spec.bus_width:
        ports = _node("ports", CELLS, _port("out", remote, 0, {**bus, **spec.bus}),
                      _port("in", "ccd", 1) if spec.has_ccd else "")
    return _node("{}_chip: afe@0", {**properties, **spec.chip}, ports)


def _selector(spec: Board, gpio: int) -> str:
    return _node(f"{{}}_select: {spec.name}-select", {
        "compatible": "gpio-mux", "#mux-control-cells": 0, "mux-gpios": f"<&gpio {gpio} 0>"})


def _mux(spec: Board) -> str:
    return _node(
        f"{spec.name}-mux", {"compatible": "video-mux", "mux-controls": "<&{}_select>", **CELLS},
        _port("mux_in", "out", 0), _node("port@1", {"reg": 1}, _node("endpoint", {})),
        _port("mux_out", "capture", 2))


def _bridge(spec: Board) -> str:
    link = {"data-lanes": "<1 2>", "link-frequencies": 200_000_000, **spec.bridge}
    return _node(f"{spec.name}-bridge", {"compatible": "parallel-csi2-bridge"},
                 _node("ports", CELLS, _port("bridge_out", "capture", 0, link),
                       _port("bridge_in", "out", 1)))


def _behind_spi_mux(spec: Board) -> str:
    return _node("mux@0", {"compatible": "spi-mux", "reg": 0, "spi-max-frequency": 50_000_000,
                           "mux-controls": "<&{}_select>", **CELLS}, _chip(spec))


def _board(spec: Board) -> str:
    properties: dict[str, Value] = {
        "compatible": "linux,hd493xx-emu",
        "part": spec.part,
        "clock-frequency": spec.clock_hz,
        "cds-only": spec.cds_only,
        "follows": spec.follows and f"<&{_label(spec.follows)}>",
        "#clock-cells": 0,
        "gpio-controller": True,
        "#gpio-cells": 2,
        "gpio-line-names": spec.exposure_line and f'"", "", "", "{spec.exposure_line}"',
        "unavoidable-rules": ", ".join(f'"{rule}"' for rule in spec.unavoidable) or None,
        "starts-in-active-video": not (spec.vblank or spec.unkind),
    }
    vref = spec.chip.get("renesas,vrt-microvolt") or 2_000_000
    supplies = [_node(f"{{}}_{name}: {name}", {"regulator-name": f"{spec.name}-{name}",
                                               "regulator-min-microvolt": microvolts,
                                               "regulator-max-microvolt": microvolts})
                for name, microvolts in (("vdd", spec.vdd), ("drdvdd", spec.vdd), ("vref", vref))]
    source = f"{spec.mode}_out" if spec.mode in ("mux", "bridge") else "out"
    neighbour = _node("neighbour@1", {"compatible": "rohm,dh2228fv", "reg": 1,
                                      "spi-max-frequency": 8_000_000})
    return _node(f"{{}}: {spec.name}", {**properties, **spec.board},
                 _node("regulators", {}, *supplies),
                 _node("spi", CELLS, _behind_spi_mux(spec) if spec.spi_mux else _chip(spec),
                       neighbour * spec.neighbour),
                 _node("ccd", {}, _port("ccd", "in")) if spec.has_ccd else "",
                 _node("capture", {}, _port("capture", source)) * (spec.mode != "standalone"))


def dts(boards: Iterable[Board]) -> str:
    """Source to add to a machine's tree. Each mux takes a GPIO of the machine, from 0 up."""
    nodes = []
    muxes = 0
    for spec in boards:
        text = _board(spec)
        if spec.mode == "mux":
            text += _mux(spec)
        if spec.mode == "bridge":
            text += _bridge(spec)
        if spec.mode == "mux" or spec.spi_mux:
            text += _selector(spec, muxes)
            muxes += 1
        nodes.append(text.replace("{}", spec.label))
    return _node("/", {}, *nodes)


def machine(boards: Sequence[Board]) -> dict[str, Any]:
    """The arguments of boot() for a guest with these boards, and the modules that they need."""
    modules = ["hd493xx-emu"]
    if any(spec.mode == "mux" for spec in boards):
        modules += ["mux-gpio", "video-mux"]
    if any(spec.mode == "bridge" for spec in boards):
        modules.append("hd493xx-csi2")
    if any(spec.spi_mux for spec in boards):
        modules += ["mux-gpio", "spi-mux"]
    if any(spec.spidev or spec.neighbour for spec in boards):
        modules.append("spidev")
    if not all(spec.spidev for spec in boards):
        modules.append("hd493xx")
    return dict(dts=dts(boards), modules=modules, setup=f"modprobe -a {' '.join(modules)}")
