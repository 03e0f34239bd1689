# SPDX-License-Identifier: GPL-2.0-only
"""The part of "make bench" for frame files and measure. Each figure is the best CPU time."""

import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

import ctltool
from bench_decode import row
from lab.host import BUILD

SIDE = 4096
PAIRS = 50
FRAMES = 10
TURNS = 3
ELECTRONS_PER_LSB = 5
CHIP = ("--chip", "hd49343np")


def cpu_seconds(commands, directory):
    """Run the commands in turns, so that a busy spell slows them all alike."""
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def run(command):
        start = used()
        subprocess.run(command, cwd=directory, check=True, stdout=subprocess.DEVNULL,
                       stderr=subprocess.PIPE)
        seconds = used() - start
        for path in directory.glob("out*"):
            path.unlink()
        return seconds

    return np.min([[run(command) for command in commands] for _ in range(TURNS)], axis=0)


def frames(side, levels):
    """Yield two 12-bit frames for each level, with shot noise and 3 LSB of read noise."""
    noises = np.random.default_rng(1).standard_normal((2, side, side), np.float32)
    for level in levels:
        for noise in noises:
            yield (noise * float((level / ELECTRONS_PER_LSB + 9) ** 0.5) + float(level + 128.5)
                   ).astype("<u2")


def writing(tool, directory, side):
    pixels = next(frames(side, [1000]))
    pixels.tofile(directory / "in")
    size = f"{side}x{side}"

    copy, capture, png = cpu_seconds([
        ["sh", "-c", f"for i in $(seq {FRAMES}); do cat in | dd of=out$i bs=128K conv=fsync "
         "status=none; done"],
        [tool, "capture", *CHIP, "--command", "cat in", "--size", size, "--count", str(FRAMES),
         "out.fits"],
        [tool, "decode", *CHIP, "--code", "binary", "--width", str(side), "in", "out.png"],
    ], directory)
    speed = FRAMES * pixels.size / 1e6
    yield row("cat | dd conv=fsync, a file for each frame", speed / copy, speed / copy)
    yield row("capture --command cat, to FITS", speed / capture, speed / copy, 0.8)

    # A quarter of the frame is slow enough.
    picture = Image.fromarray((pixels << 4 | pixels >> 8)[:side // 4])
    start = time.process_time()
    picture.save(directory / "out.png")
    usual = pixels.size / 4e6 / (time.process_time() - start)
    yield row("PNG with the usual filters and level (Pillow)", usual, usual)
    yield row("decode, to PNG", pixels.size / 1e6 / png, usual)


def measuring(tool, directory, side, pairs):
    names = [f"{number}.fits" for number in range(2 * pairs)]
    for name, pixels in zip(names, frames(side, np.linspace(0, 3500, pairs))):
        subprocess.run([tool, "decode", *CHIP, "--code", "binary", "--width", str(side), "-", name],
                       input=pixels.tobytes(), cwd=directory, check=True)

    measure = [tool, "measure", *CHIP, "--json", "--no-plot", "-o", "out", *names]
    whole = [*measure, "--window", f"{side}x{side}+0+0"]
    found = json.loads(subprocess.check_output(whole, cwd=directory))
    assert abs(found["electrons_per_lsb"] / ELECTRONS_PER_LSB - 1) < 0.03

    speed = len(names) * side * side / 1e6
    cat, *times = cpu_seconds([["cat", *names], measure, whole], directory)
    yield row(f"cat, {pairs} pairs of FITS files", speed / cat, speed / cat)
    for work, seconds in zip(["measure", "measure, every pixel"], times):
        yield row(work, speed / seconds, speed / cat, 0.5)


def report(side=SIDE, pairs=PAIRS):
    tool = ctltool.build(flavour="host")
    yield f"Frame files of {side}x{side}, in CPU time"
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        yield from writing(tool, Path(name), side)
        yield from measuring(tool, Path(name), side, pairs)


if __name__ == "__main__":
    print(*report(), sep="\n")
