# SPDX-License-Identifier: GPL-2.0-only
"""The small changes that "make mutate" can make to the driver."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from .host import LAB, REPO, project_files
from .modules import DRIVER

SWAPS = {" == ": " != ", " != ": " == ", " < ": " <= ", " <= ": " < ", " > ": " >= ",
         " >= ": " > ", " && ": " || ", " || ": " && ", "true": "false", "false": "true"}
# Comments, strings and the preprocessor's lines are matched so that they are passed over.
TOKEN = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|^#(?:\\\n|[^\n])*|'
                   r"(?P<site> (?:[=!<>]=|[<>]|&&|\|\|) |"
                   r"\b(?:true|false|0|[1-9]\d*|0x[0-9a-f]+)\b)",
                   re.DOTALL | re.MULTILINE)
HARMLESS = LAB / "harmless-changes.txt"


class Mutation(NamedTuple):
    path: Path
    start: int
    old: str
    new: str
    number: int
    # As it reads after the change
    line: str

    def __str__(self) -> str:
        return (f"{self.path.relative_to(DRIVER)}:{self.number}: {self.old.strip()} to "
                f"{self.new.strip()}: {self.line}")

    @property
    def name(self) -> str:
        """It stays the same while other lines come and go."""
        return f"{self.path.relative_to(DRIVER)}: {self.line}"


def _in_file(path: Path) -> Iterable[Mutation]:
    text = (REPO / path).read_text()
    for token in TOKEN.finditer(text):
        if old := token["site"]:
            new = SWAPS.get(old) or (hex if "x" in old else str)(int(old, 0) + 1)
            before = text[:token.start()]
            line = before.rpartition("\n")[2] + new + text[token.end():].partition("\n")[0]
            yield Mutation(path, token.start(), old, new, before.count("\n") + 1,
                           " ".join(line.split()))


def find(places: str) -> list[Mutation]:
    """Each number raised by one, and each operator and truth value swapped.

    places holds patterns for the files, each of which may end in a colon and a line's number.
    """
    patterns = [word.partition(":") for word in places.split()]
    return [mutation for path in project_files()
            if path.is_relative_to(DRIVER) and path.suffix == ".c"
            for mutation in _in_file(path)
            if any(path.match(pattern) and number in ("", str(mutation.number))
                   for pattern, _, number in patterns)]


def apply(text: str, changes: Iterable[Mutation]) -> str:
    for change in sorted(changes, reverse=True):
        text = text[:change.start] + change.new + text[change.start + len(change.old):]
    return text


def harmless() -> dict[str, str]:
    """By name, why no test could notice a change."""
    entries = re.findall(r"(?m)^([^#\s].*)\n((?:\t.*\n)+)", HARMLESS.read_text())
    return {name: " ".join(reason.split()) for name, reason in entries}
