# SPDX-License-Identifier: GPL-2.0-only
"""The part of "make bench" for hd493xx-ctl decode. Documentation/testing.rst has the method."""

from __future__ import annotations

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import ctltool
from lab.guest import Guest, boot
from lab.host import BUILD, call

WIDTH = 1920
LINES = 128 * 1024
TURNS = 5
# The least speed of each code, as a ratio to a copy with the same loads and stores
GOALS = {"gray": 0.8, "differential": 0.5, "differential-gray": 0.5, "single-pixel": 0.5,
         "unpack-raw10": 0.5, "unpack-raw12": 0.5, "unpack-top": 0.5, "unpack-big": 0.5,
         "unpack-8-bit": 0.5}
# Vector code is kept only if it needs at most this share of plain C's time or instructions.
VECTOR_GOAL = 0.5


def row(work: str, speed: float, baseline: float, goal: float | None = None) -> str:
    text = f"{work:<48}{speed:>7.{int(speed < 100)}f} Mpixel/s{speed / baseline:>7.2f} x"
    if goal:
        text += f"    {goal:<6g}{'met' if speed >= goal * baseline else 'MISSED'}"
    return text


def costs(output: str) -> dict[str, tuple[float, float]]:
    """For each work of bench-decode, its ns a pixel with vectors and in plain C."""
    return {work: (float(vector), float(plain))
            for work, vector, plain in map(str.split, output.splitlines())}


def against_plain(work: str, vector: float, plain: float, unit: str) -> str:
    verdict = "met" if vector <= VECTOR_GOAL * plain else "MISSED"
    return (f"{work:<38}{vector:>6.2f} / {plain:>5.2f} {unit:<12}{vector / plain:>6.2f} x"
            f"    {VECTOR_GOAL:<6g}{verdict}")


def in_memory(lines: int) -> Iterator[str]:
    found = costs(call(ctltool.build("ctl-bench-decode", "host"), str(lines)))
    copy, memcpy = (1000 / ns for ns in found.pop("copy"))
    yield row("a copy with the same loads and stores", copy, copy)
    yield row("memcpy, line by line", memcpy, copy)
    for work, (vector, plain) in found.items():
        yield row(work, 1000 / vector, copy, GOALS.get(work))
        yield against_plain("    against plain C", vector, plain, "ns a pixel")


def counting_guest() -> dict[str, Any]:
    """The arguments of boot() for an arm64 guest in which an instruction takes 1 ns."""
    return dict(icount=True,
                files={"/usr/bin/bench-decode": ctltool.build("ctl-bench-decode", "arm64")})


def on_arm64(guest: Guest) -> Iterator[str]:
    found = costs(guest.run("bench-decode 64").stdout)
    del found["copy"]
    for work, (vector, plain) in found.items():
        yield against_plain(f"{work}, NEON / plain C", vector, plain, "instr./pixel")


def file_to_file(lines: int) -> Iterator[str]:
    def decode(code: str) -> list[str | Path]:
        return [ctltool.build(flavour="host"), "decode", "--chip", "hd49343np", "--code", code,
                "--width", str(WIDTH), "in", "out"]

    # On a file system that shares blocks, cat copies nothing. dd always reads and writes.
    commands: dict[str, list[str | Path]] = {
        "cat, file to file": ["sh", "-c", "exec cat in >out"],
        "dd bs=128K": ["dd", "if=in", "of=out", "bs=128K", "status=none"],
        "decode --code gray": decode("gray"),
        "decode --code differential-gray": decode("differential-gray"),
    }
    best = dict.fromkeys(commands, 0.0)

    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        source, target = Path(name, "in"), Path(name, "out")
        np.random.default_rng(1).integers(0, 4096, (lines, WIDTH), "<u2").tofile(source)
        for _ in range(TURNS):
            for work, command in commands.items():
                start = time.perf_counter()
                subprocess.run(command, cwd=name, check=True)
                best[work] = max(best[work], lines * WIDTH / (time.perf_counter() - start) / 1e6)
                assert target.stat().st_size == source.stat().st_size
                target.unlink()

    for work, speed in best.items():
        yield row(work, speed, best["cat, file to file"])


def report(lines: int = LINES) -> Iterator[str]:
    yield f"hd493xx-ctl decode, {lines * WIDTH * 2 >> 20} MiB in lines of {WIDTH}"
    yield from in_memory(lines)
    yield from file_to_file(lines)
    yield "In an arm64 guest that counts instructions:"
    with boot("6.12", **counting_guest()) as guest:
        yield from on_arm64(guest)


if __name__ == "__main__":
    print(*report(), sep="\n")
