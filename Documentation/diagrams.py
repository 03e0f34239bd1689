#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The source of block.svg and timing.svg. Run it to draw them again."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

Point = tuple[float, float]

HEAD = """<!-- SPDX-License-Identifier: GPL-2.0-only -->
<!-- Drawn by diagrams.py -->
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}"
 font-family="sans-serif" font-size="13">
<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7"
 orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
<rect width="{0}" height="{1}" fill="white"/>
"""
ARROW = ' marker-end="url(#tip)"'
DASHED = ' stroke-dasharray="5 4"'


def text(x: float, y: float, lines: str, anchor: str = "middle") -> str:
    return "".join(f'<text x="{x:g}" y="{y + 16 * row:g}" text-anchor="{anchor}">{line}</text>\n'
                   for row, line in enumerate(lines.splitlines()))


def line(points: Iterable[Point], style: str = "", colour: str = "black") -> str:
    path = " ".join(f"{x:g},{y:g}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}"{style}/>\n'


def box(x: float, y: float, width: float, height: float, label: str, fill: str = "#eee") -> str:
    top = y + height / 2 + 12.5 - 8 * len(label.splitlines())
    return (f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" '
            f'stroke="black"/>\n{text(x + width / 2, top, label)}')


def block() -> str:
    return HEAD.format(780, 430) + "".join([
        box(10, 10, 560, 60, "Timing generator: an FPGA, or inside the HD49351"),
        box(10, 170, 90, 80, "CCD"),
        box(190, 170, 170, 80, "HD493xx\nCDS, gain, clamp, ADC", "#cde"),
        box(450, 170, 170, 80, "Receiver:\na parallel port, or a\nbridge to CSI-2 or USB"),
        box(190, 360, 580, 60, "Host: Linux, with the hd493xx driver"),
        line([(30, 70), (30, 170)], ARROW), text(38, 110, "H1, H2, RG,\nvertical clocks", "start"),
        line([(230, 70), (230, 170)], ARROW),
        text(238, 110, "ADCLK, SPBLK, SPSIG,\nOBP, PBLK", "start"),
        line([(480, 70), (480, 170)], ARROW),
        text(488, 110, "pixel clock, and HD and VD\ndelayed like the data", "start"),
        line([(100, 210), (190, 210)], ARROW), text(145, 202, "CDSIN"),
        line([(360, 210), (450, 210)], ARROW), text(405, 186, "D0 to D9\nor D11"),
        line([(230, 360), (230, 250)], ARROW), text(222, 302, "SPI: CS, SCK,\nSDATA", "end"),
        line([(310, 360), (310, 250)], ARROW + DASHED),
        text(318, 294, "OEB or Reset,\nclock and supply\nenables (optional)", "start"),
        line([(535, 250), (535, 360)], ARROW), text(543, 310, "frames", "start"),
        line([(570, 50), (635, 50), (635, 360)], ARROW + DASHED),
        text(641, 294, "vertical\nblanking\n(optional)", "start"),
        line([(710, 360), (710, 30), (570, 30)], ARROW + DASHED),
        text(716, 194, "exposure\n(optional)", "start"),
    ]) + "</svg>\n"


class Chart:
    """Rows of waveforms. Times are in pixel clocks, and levels run from 0 to 1."""

    LEFT, WIDTH, SWING = 90, 672, 22

    def __init__(self, clocks: int) -> None:
        self.clocks = clocks

    def x(self, time: float) -> float:
        return self.LEFT + self.WIDTH * time / self.clocks

    def name(self, y: float, name: str) -> str:
        return text(self.LEFT - 10, y + 16, name, "end")

    def wave(self, y: float, name: str, points: Iterable[Point]) -> str:
        return self.name(y, name) + line((self.x(time), y + self.SWING * (1 - level))
                                         for time, level in points)

    def pulses(self, y: float, name: str, lows: Iterable[Point]) -> str:
        edges = [point for start, end in lows
                 for point in ((start, 1), (start, 0), (end, 0), (end, 1))]
        return self.wave(y, name, [(0, 1), *edges, (self.clocks, 1)])

    def bus(self, y: float, name: str, values: Iterable[tuple[float, float, str]]) -> str:
        return self.name(y, name) + "".join(
            box(self.x(start), y, self.x(end) - self.x(start), self.SWING, label,
                "white" if label else "#bbb") for start, end, label in values)

    def span(self, y: float, start: float, end: float, label: str) -> str:
        left, right = self.x(start), self.x(end)
        shape = [(left, y - 4), (left, y + 4), (left, y), (right, y), (right, y - 4),
                 (right, y + 4)]
        return line(shape, colour="#06c") + text((left + right) / 2, y - 5, label)


def pixels() -> str:
    chart = Chart(3)
    # The reset spike, the black level and the signal level
    shape = [(0, .8), (.03, 1.3), (.1, 1.3), (.13, .8), (.5, .8), (.58, -.2), (.96, -.2)]
    return "".join([
        text(10, 20, "Three pixels, at 20 MHz", "start"),
        chart.wave(50, "CCD", [(n + time, level) for n in range(3) for time, level in shape]),
        *(text(chart.x(n + .32), 48, "black") + text(chart.x(n + .77), 70, f"signal {name}")
          for n, name in enumerate(("N", "N+1", "N+2"))),
        chart.pulses(105, "SPBLK", [(n + .2, n + .45) for n in range(3)]),
        chart.span(98, .2, .45, "T/4"),
        chart.pulses(155, "SPSIG", [(n + .7, n + .95) for n in range(3)]),
        chart.span(148, .45, .95, "T/2"),
        chart.wave(205, "ADCLK", [(0, 0), *((n + time, level) for n in range(3) for time, level
                                            in ((.2, 0), (.2, 1), (.7, 1), (.7, 0))), (3, 0)]),
        chart.span(198, .2, 1.2, "T"),
        chart.bus(255, "Data", [(0, .26, "N−11"), (.26, .68, ""), (.68, 1.26, "N−10"),
                                (1.26, 1.68, ""), (1.68, 2.26, "N−9"), (2.26, 2.68, ""),
                                (2.68, 3, "N−8")]),
        chart.span(248, .2, .68, "24 ns at most"),
    ])


def lines() -> str:
    chart = Chart(48)
    return "".join([
        text(10, 320, "The end of a line, and the start of the next", "start"),
        chart.pulses(335, "ADCLK", [(n + .5, n + 1) for n in range(48)]),
        chart.bus(385, "CCD", [(0, 3, "image"), (3, 24, "optical black"), (24, 34, "not valid"),
                               (34, 48, "image")]),
        chart.span(378, 9, 17, "clocks 5 to 12: the clamp measures"),
        chart.pulses(435, "OBP", [(4.5, 8.5)]), chart.span(428, 4.5, 8.5, "over 2 clocks"),
        chart.pulses(485, "PBLK", [(24.5, 33.5)]),
        chart.bus(535, "Data", [(0, 13, "image"), (13, 26.5, "optical black"),
                                (26.5, 44, "forced to the clamp level"), (44, 48, "image")]),
        chart.span(528, 3, 13, "10 clocks"), chart.span(528, 24.5, 26.5, "2"),
        chart.span(528, 34, 44, "10 clocks"),
    ])


def drawings() -> dict[str, str]:
    return {"block.svg": block(),
            "timing.svg": f"{HEAD.format(780, 570)}{pixels()}{lines()}</svg>\n"}


if __name__ == "__main__":
    for file, drawing in drawings().items():
        Path(__file__).with_name(file).write_text(drawing, encoding="utf-8")
