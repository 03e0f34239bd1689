# SPDX-License-Identifier: GPL-2.0-only
"""Turn captured frames into labelled pictures."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT = 400, 300
# The emulated CCD's columns of optical black, and of a flat patch
BLACK, PATCH = range(0, 16), range(16, 32)
# The samples are linear, and a screen is not.
GAMMA = 2.2
LABEL_HEIGHT = 44


@dataclass(frozen=True)
class Frame:
    samples: Sequence[int]
    bits: int

    @classmethod
    def parse(cls, data: bytes, bits: int) -> Frame:
        return cls(array("H", data), bits)

    def mean(self, columns: range) -> float:
        return fmean(fmean(self.samples[column::WIDTH]) for column in columns)

    @property
    def levels(self) -> str:
        return f"black {self.mean(BLACK):.0f}, patch {self.mean(PATCH):.0f}"

    def picture(self, title: str, part: str) -> Image.Image:
        top = (1 << self.bits) - 1
        shades = [round(255 * (value / top) ** (1 / GAMMA)) for value in range(top + 1)]
        pixels = bytes(shades[value] for value in self.samples)
        picture = Image.new("L", (WIDTH, HEIGHT + LABEL_HEIGHT), "white")
        picture.paste(Image.frombytes("L", (WIDTH, HEIGHT), pixels))
        draw = ImageDraw.Draw(picture)
        draw.text((6, HEIGHT + 4), title, font=ImageFont.truetype("DejaVuSans-Bold.ttf", 14))
        draw.text((6, HEIGHT + 24), f"Emulated {part.upper()}: {self.levels} of {top}",
                  font=ImageFont.truetype("DejaVuSans.ttf", 12))
        return picture


def side_by_side(pictures: Sequence[Image.Image]) -> Image.Image:
    step = WIDTH + 8
    sheet = Image.new("L", (step * len(pictures) - 8, HEIGHT + LABEL_HEIGHT), "white")
    for index, picture in enumerate(pictures):
        sheet.paste(picture, (step * index, 0))
    return sheet
