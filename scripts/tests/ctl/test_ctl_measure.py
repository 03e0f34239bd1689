# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl measure, on frames of a simulated camera whose figures are known."""

import csv
import json
import math
import os
import re
import shutil

import numpy as np
import pytest
from astropy.io import fits
from PIL import Image

import bench_frames
import ctltool
from lab.host import call

# In a window of 128x128, one pair's variance has a standard error of 1.1%.
SIDE = 256
SERIES = [0, 400, 800, 1200, 1600, 2000, 2400, 2800, 3200]


class Camera:
    """Shot noise, a full well, read noise, an ADC, and 2% of fixed pattern in dark and light.

    Any figure may be an array, for pixels that differ.
    """

    def __init__(self, directory, electrons_per_lsb=5.0, noise=12.0, black=32, bits=10,
                 full_well=np.inf, colours=1.0, side=SIDE):
        self.directory, self.bits, self.black, self.noise = directory, bits, black, noise
        self.electrons_per_lsb, self.full_well, self.colours = electrons_per_lsb, full_well, colours
        self.random = np.random.default_rng(1)
        self.response = self.random.normal(1, 0.02, (side, side))
        self.offsets = self.random.normal(1, 0.02, (side, side))
        self.count = 0

    def expose(self, light):
        electrons = np.minimum(self.random.poisson(light * self.colours * self.response),
                               self.full_well)
        electrons = electrons + self.random.normal(0, self.noise, electrons.shape)
        lsb = electrons / self.electrons_per_lsb + self.black * self.offsets
        return np.clip(np.rint(lsb), 0, 2 ** self.bits - 1).astype("<u2")

    def frame(self, light, ending="fits", **cards):
        self.count += 1
        path, pixels = self.directory / f"{self.count}.{ending}", self.expose(light)
        if ending == "fits":
            fits.writeto(path, pixels, fits.Header(cards))
        elif ending == "raw":
            pixels.tofile(path)
        else:
            Image.fromarray(pixels if ending == "png" else pixels.astype("i4")).save(path)
        return path.name

    def change(self, name, spoil):
        with fits.open(self.directory / name, "update") as file:
            file[0].data = np.rint(spoil(file[0].data.astype(float))).astype("u2")
        return name

    def pairs(self, lights, ending="fits", **cards):
        return [self.frame(light, ending, **cards) for light in lights for _ in range(2)]

    def measure(self, *arguments, plot=False, **options):
        chip = "hd49340f" if self.bits == 10 else "hd49343np"
        return ctltool.run("measure", "--chip", chip, *["--no-plot"] * (not plot), *arguments,
                           cwd=self.directory, **options)

    def json(self, *arguments):
        return json.loads(self.measure("--json", *arguments).stdout)


def check(found, electrons_per_lsb, black, noise, full_scale):
    expected = dict(electrons_per_lsb=electrons_per_lsb, black_lsb=black,
                    read_noise_lsb=noise / electrons_per_lsb, read_noise_electrons=noise,
                    full_scale_electrons=full_scale)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=0.03)
    assert found["dynamic_range_db"] == pytest.approx(20 * math.log10(full_scale / noise), abs=0.26)


@pytest.mark.parametrize("ending", ["fits", "png", "pgm", "raw"])
def test_one_pair_in_each_format(ending, tmp_path):
    camera = Camera(tmp_path)
    found = camera.json("-w", "256x256+0+0", *["--width", SIDE] * (ending == "raw"),
                        *camera.pairs([0, 2500], ending))
    check(found, 5, 32, 12, 991 * 5)
    assert (found["saturated_first"], found["matching_gain_code"]) == (None, None)


def test_quantisation_is_not_read_noise(tmp_path):
    camera = Camera(tmp_path, noise=3)
    check(camera.json(*camera.pairs(SERIES)), 5, 32, 3, 991 * 5)


def test_the_ccd_saturates_first(tmp_path):
    camera = Camera(tmp_path, 4, 20, 128, 12, full_well=8000)
    lights = [0, 12000, 1000, 2000, 3000, 4000, 5000, 7000, 9000]
    frames = camera.pairs(lights, GAIN=300)
    found = camera.json(*frames)
    check(found, 4, 128, 20, 8000)
    # 2000 LSB must become 3967: 5.95 dB, in steps of 10/256 dB.
    assert found["saturated_first"] == "ccd"
    assert found["matching_gain_code"] == pytest.approx(300 + 152, abs=1)

    result = camera.measure("-o", "it's", *frames, plot=True)
    assert result.stderr == ""
    lines = result.stdout.splitlines()
    units = ["e-/LSB", "LSB", "LSB RMS", "e- RMS", "e-", "dB"]
    for line, unit, key in zip(lines, units, list(found)[1:]):
        assert line[26:] == unit and float(line[15:25]) == pytest.approx(found[key], rel=0.002)
    assert lines[7] == "the CCD saturates first"
    assert lines[8].startswith(f"analogue_gain={found['matching_gain_code']} (11.")

    with open(tmp_path / "it's.csv") as file:
        uses = {int(row["pair"]): row["use"] for row in csv.DictReader(file)}
    assert [uses[pair] for pair in range(1, 9)] == [
        "saturated", *["fitted"] * 5, "high", "saturated"]
    # The fit ends at 1250 LSB, on an axis of 2100.
    shaded = (np.array(Image.open(tmp_path / "it's.png").convert("RGB")) == (234, 242, 250)).all(2)
    assert 0.5 < shaded.any(0).mean() < 0.6


@pytest.mark.parametrize("options, advice", [
    ("", "give --full-well or measure at less gain"),
    ("--full-well 9910", "dB of gain matches the ADC's range to the full well; give --gain"),
    # 6.02 dB is 45.6 steps of 0.132 dB.
    ("--full-well 9950 --gain 100", "analogue_gain=54 (4.77 dB) matches"),
    ("--full-well 9910 --gain 10", "analogue_gain=0 (-2.36 dB) comes nearest"),
    # Half of 0.57 + 100 x 0.01784 is at code 34.
    ("--full-well 9910 --gain 100 --property adc-input", "analogue_gain=34 (1.41 dB) matches"),
])
def test_the_adc_saturates_first(options, advice, tmp_path):
    camera = Camera(tmp_path)
    frames = camera.pairs([0, 2000, 2500, 3000, 4950, 9000], "raw")
    result = camera.measure("-s", "256x256", "-w", "256x256+0+0", *options.split(), *frames)
    assert "the ADC saturates first" in result.stdout and advice in result.stdout
    assert "clipped flats are left out of the fit: 2 of 5 pairs, from 9.raw" in result.stderr


def cell(*values):
    return np.tile(np.reshape(values, (2, 2)), (SIDE // 2, SIDE // 2))


@pytest.mark.parametrize("options, cards", [
    (["--bayer", "grbg"], {}),
    ([], dict(BAYERPAT="GRBG")),
    ([], dict(BAYERPAT="BGGR", ROWORDER="BOTTOM-UP")),
    ([], dict(BAYERPAT="RGGB", XBAYROFF=1)),
])
def test_each_colour_by_itself(options, cards, tmp_path):
    camera = Camera(tmp_path, cell(5, 4, 6, 7), black=cell(30, 40, 50, 60),
                    colours=cell(1, 0.6, 0.4, 1))
    frames = camera.pairs([0, 1500, 2000, 2500, 3000], **cards)
    found = camera.json("-w", "253x255+3+1", *options, *frames)["channels"]
    assert [channel["colour"] for channel in found] == ["Gr", "R", "B", "Gb"]
    for channel, gain, black in zip(found, (5, 4, 6, 7), (30, 40, 50, 60)):
        check(channel, gain, black, 12, (1023 - black) * gain)
    if options:
        assert "give --bayer" in camera.measure(*frames).stderr


def test_two_taps_are_matched(tmp_path):
    right = np.arange(SIDE) >= SIDE // 2
    camera = Camera(tmp_path, np.where(right, 5.5, 5), black=np.where(right, 38, 32))
    arguments = ["-w", "128x256+0+0", "-w", "128x256+128+0", *camera.pairs(SERIES)]
    found = camera.json(*arguments)
    check(found["channels"][0], 5, 32, 12, 991 * 5)
    check(found["channels"][1], 5.5, 38, 12, 985 * 5.5)
    # 0.83 dB is 6.3 steps of 0.132 dB, and the clamp's step is 2 LSB.
    assert found["tap_matching"] == [
        dict(tap=2, gain_change_db=pytest.approx(0.83, abs=0.1), gain_steps=6, clamp_steps=-3)]
    text = camera.measure(*arguments).stdout
    assert "analogue_gain +6 steps" in text and "clamp_level -3 steps (-6 LSB)" in text


def test_a_pair_whose_light_differs_is_left_out(tmp_path):
    camera = Camera(tmp_path, colours=np.linspace(0.5, 1, SIDE))
    frames = [*camera.pairs(SERIES), camera.frame(2000), camera.frame(3000)]
    result = camera.measure("--json", *frames)
    assert "the light differs by 40.0% between 19.fits and 20.fits" in result.stderr
    check(json.loads(result.stdout), 5, 32, 12, 991 * 5)


def with_track(pixels):
    pixels[[100, 100, 101, 101, 102, 102], range(120, 126)] += [180, 320, 260, 410, 300, 150]
    return pixels


def with_black_line(pixels):
    pixels[len(pixels) // 2] = 0
    return pixels


def with_bands(size):
    return lambda pixels: pixels + size * np.sin(np.arange(len(pixels)) / 4)[:, None]


def with_shadow(pixels):
    return pixels * (1 - 0.1 * np.sin(np.arange(len(pixels)) / 20.4))


def slipped(lines):
    return lambda pixels: np.roll(pixels, lines, 0)


def noisier(size):
    return lambda pixels: pixels + np.random.default_rng(2).normal(0, size, pixels.shape)


@pytest.mark.parametrize("spoil, outliers, message", [
    (with_track, 6, ""),
    (with_black_line, SIDE // 2, ""),
    (with_bands(3), 0, "1.fits and 2.fits differ by bands or stray light, which the flats do not"),
], ids=["track", "black-line", "bands"])
def test_what_only_one_dark_has_is_not_read_noise(spoil, outliers, message, tmp_path):
    camera = Camera(tmp_path)
    frames = camera.pairs(SERIES)
    camera.change(frames[1], spoil)
    result = camera.measure("--json", *frames)
    check(json.loads(result.stdout), 5, 32, 12, 991 * 5)
    assert message in result.stderr and bool(message) == bool(result.stderr)
    assert f"with {outliers} outlying pixels left out" in camera.measure(*frames).stdout


@pytest.mark.parametrize("spoil, cause", [
    (with_black_line, "one has a damaged line"),
    (with_bands(10), "they differ by bands or a shadow"),
    (with_shadow, "a shadow or stray light has moved between them"),
    (slipped(1), "one has lost or gained a line"),
    (slipped(5), "they are off the line that the other pairs make"),
    (noisier(10), "one is noisier than the other"),
], ids=["black-line", "bands", "shadow", "slip", "long-slip", "noise"])
def test_a_spoiled_pair_is_left_out_and_named(spoil, cause, tmp_path):
    camera = Camera(tmp_path)
    frames = camera.pairs(SERIES)
    camera.change("15.fits", spoil)
    result = camera.measure("--json", *frames)
    check(json.loads(result.stdout), 5, 32, 12, 991 * 5)
    assert result.stderr == f"hd493xx-ctl: warning: 15.fits and 16.fits are left out: {cause}\n"
    assert re.findall(r"(\d+),[^,]*,[^,]*,spoiled", (tmp_path / "measure.csv").read_text()) == ["7"]


def test_bands_in_every_pair_are_not_shot_noise(tmp_path):
    camera = Camera(tmp_path)
    frames = camera.pairs(SERIES)
    for name in frames[2::2]:
        camera.change(name, with_bands(10))
    check(camera.json(*frames), 5, 32, 12, 991 * 5)


def test_interference_in_every_frame_is_not_taken_for_a_lost_line(tmp_path):
    camera = Camera(tmp_path)
    # Each line starts half a period after the one above.
    phase = np.pi * (np.arange(SIDE) / 4 + np.arange(SIDE)[:, None])
    frames = [camera.change(name, lambda pixels: pixels + np.sin(phase + 2 * number))
              for number, name in enumerate(camera.pairs(SERIES))]
    assert camera.json(*frames)["electrons_per_lsb"] == pytest.approx(5, rel=0.03)


def test_smear_is_not_taken_for_gain(tmp_path):
    camera = Camera(tmp_path, noise=30)
    frames = [camera.change(name, lambda pixels: 0.85 * pixels + 0.15 * np.roll(pixels, 1, 1))
              for name in camera.pairs(SERIES)]
    found = camera.json("-w", "256x256+0+0", *frames)
    # A pixel keeps 0.85 ** 2 + 0.15 ** 2 of its variance.
    check(found, 5, 32, 30 * 0.745 ** 0.5, 991 * 5)
    assert found["smear_percent"] == pytest.approx(25.5, abs=1.5)
    text = camera.measure(*frames).stdout
    assert 29 < float(re.search(r"unsmeared the read noise is (\S+)", text)[1]) < 31


@pytest.mark.parametrize("bend, offset", [(0.1, 0), (0, -25)])
def test_points_off_the_line_give_the_gain_of_small_signals(bend, offset, tmp_path):
    camera = Camera(tmp_path)
    darks = camera.pairs([0])
    flats = [camera.change(name, lambda pixels: pixels + offset - bend * (pixels - 32) ** 2 / 991)
             for name in camera.pairs(SERIES[1:])]
    result = camera.measure("--json", "-w", "256x256+0+0", *darks, *flats)
    found = json.loads(result.stdout)
    check(found, 5, 32, 12, 991 * 5)
    assert found["departure_percent"] > 5
    assert f"the flats are {found['departure_percent']:.0f}% off a line" in result.stderr


def test_the_cards_give_the_chip_and_its_bus(tmp_path):
    camera = Camera(tmp_path)
    frames = [*camera.pairs([0], INSTRUME="HD49343NP", BITDEPTH=10, EXPTIME=0, IMAGETYP="Bias"),
              *camera.pairs([1000], BITDEPTH=10, EXPTIME=1, IMAGETYP="Flat Field"),
              *camera.pairs([3000], BITDEPTH=10, EXPTIME=3)]
    result = ctltool.run("measure", "--json", "--no-plot", *frames, cwd=tmp_path)
    check(json.loads(result.stdout), 5, 32, 12, 991 * 5)
    assert result.stderr == "" and "HD49343NP" in (tmp_path / "measure.gp").read_text()

    refused = ctltool.run("measure", *frames[2:], cwd=tmp_path, status=2)
    assert "--chip is missing, and 3.fits names no part" in refused.stderr


def test_a_missing_gnuplot_fails_nothing(tmp_path, monkeypatch):
    camera = Camera(tmp_path)
    ctltool.build()
    monkeypatch.setenv("PATH", str(tmp_path))
    result = camera.measure(*camera.pairs([0, 1000, 2000]), plot=True)
    assert "gnuplot is not installed" in result.stderr and "conversion gain" in result.stdout
    assert sorted(path.name for path in tmp_path.glob("*measure*")) == ["measure.csv", "measure.gp"]


def copy(camera, name):
    return shutil.copy(camera.directory / name, camera.directory / "copy")


def doubled(camera, name):
    (camera.directory / name).write_bytes((camera.directory / name).read_bytes() * 2)
    return name


def smaller(camera):
    fits.writeto(camera.directory / "small.fits", camera.expose(2000)[:-1])
    return "small.fits"


REFUSALS = {
    "3.fits and 3.fits are the same frame": ({}, lambda c, d, f: [*d, f[0], f[0]]),
    "copy are the same frame": ({}, lambda c, d, f: [d[0], copy(c, d[0]), *f]),
    "4.fits and 4.fits are the same frame": ({}, lambda c, d, f: [*d, *f, f[1], c.frame(2000)]),
    "small.fits is 64x63, and 1.fits 64x64": ({}, lambda c, d, f: [*d, f[0], smaller(c)]),
    "4.fits holds more than one frame": ({}, lambda c, d, f: [*d, f[0], doubled(c, f[1])]),
    "the light differs by": ({}, lambda c, d, f: [*d, f[0], c.frame(2100)]),
    "is 0; raise clamp_level": (dict(black=3), lambda c, d, f: d + f),
    "no pair of flats is left": ({}, lambda c, d, f: d + c.pairs([9000])),
    "the flat 1.fits is darker than the dark 3.fits": ({}, lambda c, d, f: f + d),
    "the darks 1.fits and 3.fits differ": ({}, lambda c, d, f: [d[0], f[0], d[1], f[1]]),
    "6.fits has GAIN 7, and 5.fits has 6":
        ({}, lambda c, d, f: [*d, c.frame(2000, GAIN=6), c.frame(2000, GAIN=7)]),
    "5.fits has GAIN 6, and --gain has 8":
        ({}, lambda c, d, f: ["--gain", 8, *d, *c.pairs([2000], GAIN=6)]),
    "has OFFSET 34": ({}, lambda c, d, f: c.pairs([0], OFFSET=32) + c.pairs([9], OFFSET=34)),
    "has the Bayer order RGGB, not BGGR":
        ({}, lambda c, d, f: ["--bayer=bggr", *d, *c.pairs([2000], BAYERPAT="RGGB")]),
    "mostly quantisation": (dict(noise=1), lambda c, d, f: d + f),
    "noise is 0.00 LSB": (dict(noise=0, black=1), lambda c, d, f: d + f),
    "as dark as the darks": ({}, lambda c, d, f: d + c.pairs([0])),
    "the CCD is saturated in all": (dict(full_well=1000), lambda c, d, f: d + f),
    "the CCD is saturated in part of 3.fits and 4.fits":
        (dict(full_well=2000), lambda c, d, f: d + f),
    "do not lie on a line, least of all":
        ({}, lambda c, d, f: [*d, *c.pairs([1000]), f[0], c.change(f[1], slipped(5))]),
    "1.fits and 2.fits do not show the read noise: one is noisier":
        ({}, lambda c, d, f: ["-w", "64x64+0+0", d[0], c.change(d[1], noisier(4)), *f]),
    "5.fits is a flat by its IMAGETYP":
        ({}, lambda c, d, f: c.pairs([100], IMAGETYP="Flat Field") + f),
    "6.fits has an exposure of 60 s, and no flat over 0.1 s":
        ({}, lambda c, d, f: c.pairs([0], EXPTIME=60) + c.pairs([2000], EXPTIME=0.1)),
    "the dark 6.fits is not calibrated": ({}, lambda c, d, f: c.pairs([0], AFECAL=False) + f),
    "5.fits is marked as a test pattern":
        ({}, lambda c, d, f: d + c.pairs([2000], TESTPAT=True)),
    "3.fits: the samples do not fit 10 data lines":
        (dict(bits=12, electrons_per_lsb=1, black=99), lambda c, d, f: ["--chip=hd49340f", *d, *f]),
    "raw samples need --size or --width": ({}, lambda c, d, f: d + c.pairs([2000], "raw")),
    "does not fit in the frame of 64x64": ({}, lambda c, d, f: ["-w", "64x64+1+0", *d, *f]),
    "3.fits and the other flats leave the gain uncertain by":
        ({}, lambda c, d, f: ["-w", "16x16+0+0", *d, *f]),
    "too few pixels": ({}, lambda c, d, f: ["-w", "64x1+0+0", *d, *f]),
    "none: No such file": ({}, lambda c, d, f: [*d, f[0], "none"]),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_would_give_a_wrong_figure_is_refused(message, tmp_path):
    figures, arrange = REFUSALS[message]
    camera = Camera(tmp_path, side=64, **figures)
    result = camera.measure(*arrange(camera, camera.pairs([0]), camera.pairs([2000])), status=1)
    assert message in result.stderr
    assert result.stdout == "" and not list(tmp_path.glob("measure*"))


def test_doubts_are_flagged(tmp_path):
    camera = Camera(tmp_path, side=96)
    errors = camera.measure(*camera.pairs([0, 4200], AFECAL=False)).stderr
    assert "1.fits is marked as not calibrated" in errors and "uncertain by 3%" in errors
    assert "no flat is below 70% of full scale" in errors
    assert "one level of light cannot show that the CCD is linear" in errors

    errors = camera.measure(*camera.pairs([0, 2000]), *camera.pairs([1000], AFECAL=False)).stderr
    assert "9.fits and 10.fits are left out: their black level may not be the darks'" in errors


@pytest.mark.parametrize("arguments, message", [
    ("a b c", "not 3 files"),
    ("a b c d e", "not 5 files"),
    ("--bayer rgb a b c d", "is not rggb"),
    ("--gain 256 a b c d", "--gain: "),
    ("-s 2x2 --width 2 a b c d", "one --size or one --width"),
    ("-w 8x8+0+0 " * 5 + "a b c d", "the limit is 4 taps"),
    ("a b c measure.png", "would replace the frame measure.png"),
])
def test_usage(arguments, message, tmp_path):
    (tmp_path / "measure.png").touch()
    assert message in Camera(tmp_path, side=1).measure(*arguments.split(), status=2).stderr
    assert os.listdir(tmp_path) == ["measure.png"]


def test_the_benchmark_runs():
    rows = list(bench_frames.report(256, 3))
    assert [number for number, row in enumerate(rows) if row.endswith(("met", "MISSED"))] == [
        2, 6, 7]


def test_memory_does_not_grow_with_the_pairs(tmp_path):
    camera = Camera(tmp_path)
    frames = camera.pairs(range(0, 3000, 125), "raw")

    def peak_kib(count):
        return int(call("time", "-f", "%M", ctltool.build(flavour="host"), "measure", "--no-plot",
                        "--chip=hd49340f", "--width", str(SIDE), *frames[:count],
                        cwd=tmp_path).split()[-1])

    assert peak_kib(48) < peak_kib(4) + 1024
