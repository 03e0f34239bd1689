# SPDX-License-Identifier: GPL-2.0-only
"""FITS and PNG frame files, as astropy, fitsverify and Pillow write and judge them."""

import io
import os
import re
import struct
import zlib
from datetime import datetime

import numpy as np
import pytest
from astropy.io import fits
from PIL import Image

import ctltool
from lab.host import call

PIXELS = np.random.default_rng(1).integers(0, 1024, (5, 37)).astype("<u2")
BYTES = (PIXELS >> 2).astype("u1")


def decode(*arguments, stdin=PIXELS.tobytes(), **options):
    return ctltool.run("decode", "--chip", "hd49340f", "--code", "binary", *arguments,
                       stdin=stdin, **options)


def as_fits(data, *more, **cards):
    hdu, file = fits.PrimaryHDU(data), io.BytesIO()
    hdu.header.update(cards)
    fits.HDUList([hdu, *more]).writeto(file)
    return file.getvalue()


def as_png(data):
    file = io.BytesIO()
    Image.fromarray(data).save(file, "PNG")
    return file.getvalue()


def interlaced(png):
    header = png[12:28] + b"\1"
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


def verified(path):
    assert "verification OK" in call("fitsverify", "-q", path)
    with fits.open(path) as file:
        file.verify("exception")
        return file[0].data.copy(), file[0].header


def test_fits_has_the_samples_and_each_card_with_its_type(tmp_path):
    long = "it's / a \"long\" & odd = text, " * 5 + "'"
    cards = {"exptime=30": 30.0, "CCD-TEMP=-1.05e1": -10.5, "IMAGETYP=Dark Frame": "Dark Frame",
             "OBJECT=7331": "7331", "FILTER=T": "T", "XBINNING=2": 2, "FOCUSPOS=-12": -12,
             "JD=2461400.123456789": 2461400.123456789, "COOLER=T": True, "FAN=false": False,
             "SERIAL=007": "007", "RUN='12'": "12", "EMPTY=": "", "INSTRUME=Mine": "Mine",
             "DATE-OBS=2026-12-24T21:30:00.5": "2026-12-24T21:30:00.5", f"NOTES={long}": long,
             "QUOTES=a" + "'" * 40: "a" + "'" * 40}
    decode("--width", 37, "--header", "COMMENT=a", "--header", "COMMENT=b", "--header", "HISTORY=c",
           *(f"--header={card}" for card in cards), "-", tmp_path / "a.FIT")
    data, header = verified(tmp_path / "a.FIT")
    assert data.dtype == np.uint16 and np.array_equal(data, PIXELS)
    for card, value in cards.items():
        found = header[card.split("=")[0]]
        assert (found, type(found)) == (value, type(value))
    assert {"a", "b"} <= set(header["COMMENT"]) and list(header["HISTORY"]) == ["c"]
    assert [header[key] for key in ("ROWORDER", "BITDEPTH", "BUNIT", "SATURATE")] == [
        "TOP-DOWN", 10, "adu", 1023]
    assert "GAIN" not in header and header.count("INSTRUME") == 1


@pytest.mark.parametrize("name, cards, message", [
    ("a.fits", ["EXPTIME=30s"], "EXPTIME takes a bare number"),
    ("a.fits", ["CCD-TEMP=-1,5"], "CCD-TEMP takes a bare number"),
    ("a.fits", ["XBINNING=1.5"], "takes a whole number"),
    ("a.fits", ["DATE-OBS=24/12/26"], "takes a date"),
    ("a.fits", ["DATE-OBS=2026-02-30"], "takes a date"),
    ("a.fits", ["NAXIS1=4"], "describes the file itself"),
    ("a.fits", ["bzero=0"], "describes the file itself"),
    ("a.fits", ["END=1"], "describes the file itself"),
    ("a.fits", ["EXPTIME"], "is not KEY=VALUE"),
    ("a.fits", ["TELESCOPE=a"], "a key of 1 to 8"),
    ("a.fits", ["OBSERVER=J\u00f6rg"], "ASCII only"),
    ("a.fits", ["A=1\nB=2"], "ASCII only"),
    ("a.fits", ["EXPTIME=1", "EXPOSURE=2"], "EXPTIME and EXPOSURE differ"),
    ("a.fits", ["A=1", "a=2"], "A is given twice"),
    ("a.fits", ["COMMENT=a"] * 129, "the limit is 128"),
    ("a.png", ["A=1"], "--header needs a FITS file"),
])
def test_a_card_that_would_be_wrong_or_lost_is_refused(name, cards, message, tmp_path):
    result = decode("--width", 37, *(f"--header={card}" for card in cards), "-", tmp_path / name,
                    status=2)
    assert message in result.stderr and os.listdir(tmp_path) == []


@pytest.mark.parametrize("name", ["!a.fits", "a[1].fits", "a(b).fits", "mem:a+1.fits", " a.fits"])
def test_a_name_is_only_a_name(name, tmp_path):
    decode("--width", 37, "-", name, cwd=tmp_path)
    assert os.listdir(tmp_path) == [name]
    assert decode(name, "-", cwd=tmp_path).data == PIXELS.tobytes()


@pytest.mark.parametrize("ending", ["fits", "png"])
@pytest.mark.parametrize("options, pixels", [([], PIXELS), (["--layout", "8-bit"], BYTES)])
def test_what_is_written_is_read_by_its_content(ending, options, pixels, tmp_path):
    file = tmp_path / f"a.{ending}"
    decode(*options, "--width", 37, "-", file, stdin=pixels.tobytes())
    assert decode(*options, "-", "-", stdin=file.read_bytes() * 2).data == \
        pixels.astype("<u2").tobytes() * 2
    assert ("has 8 bits, not 12" if options else "full scale 1023 is not the 4095") in \
        decode("--chip", "hd49343np", file, "-", status=1).stderr


@pytest.mark.parametrize("options, data, pixels", [
    ("", as_fits(PIXELS), PIXELS),
    ("", as_fits(PIXELS.astype("i2")), PIXELS),
    ("", as_fits(PIXELS[None]), PIXELS),
    ("", as_fits(PIXELS)[:2880 + PIXELS.nbytes], PIXELS),
    ("", as_fits(PIXELS, TEMP=(1, "degC")).replace(b"deg", b" \xc2\xb0"), PIXELS),
    ("", as_fits(PIXELS, fits.ImageHDU(PIXELS)), PIXELS),
    ("--layout top-aligned", as_fits(PIXELS << 6), PIXELS),
    ("--layout 8-bit", as_fits(BYTES), BYTES),
    ("", as_png(PIXELS), PIXELS),
    ("--layout top-aligned", as_png(PIXELS << 6), PIXELS),
    ("--layout 8-bit", as_png(BYTES), BYTES),
], ids=lambda value: value if isinstance(value, str) else "data")
def test_files_of_other_programs(options, data, pixels):
    result = decode(*options.split(), "-", "-", stdin=data)
    assert result.data == pixels.astype("<u2").tobytes()
    assert ("no extension" in result.stderr) == (b"XTENSION" in data)


@pytest.mark.parametrize("data, message", [
    (as_fits(PIXELS.astype("f4")), "BITPIX is -32"),
    (as_fits(PIXELS.astype("i2"), BSCALE=2), "BSCALE or BZERO"),
    (as_fits(PIXELS).replace(b"   32768", b"'32 768'"), "BSCALE or BZERO"),
    (as_fits(np.stack([PIXELS] * 3)), "has 3 axes"),
    (as_fits(PIXELS)[:3000], "ends inside line 2"),
    (as_fits(PIXELS).replace(b"BITPIX", b"PITBIX"), "the FITS header is not valid"),
    (b"SIMPLE  =" + bytes(300000), "has no END in 288000 bytes"),
    (as_fits(PIXELS) + as_png(PIXELS), "differs in format"),
    (b"\x1f\x8b\x08\0", "is a gzip file"),
    (as_png(np.dstack([BYTES] * 3)), "not plain grey"),
    (interlaced(as_png(PIXELS)), "is interlaced"),
    (as_png(PIXELS)[:-1], "ends inside a PNG image"),
    (as_png(PIXELS)[:-16] + bytes(4) + as_png(PIXELS)[-12:], "CRC error"),
], ids=lambda value: value if isinstance(value, str) else "data")
def test_a_file_that_is_no_frame_is_refused_by_name(data, message):
    assert message in decode("-", "-", stdin=data, status=1).stderr


def as_pgm(data, maxval):
    return b"P5 37 5 %d " % maxval + data.astype(">u2").tobytes()


def packed(data):
    groups = np.pad(data, ((0, 0), (0, 3))).reshape(5, 10, 4)
    low = ((groups & 3) << [0, 2, 4, 6]).sum(axis=2, keepdims=True)
    return np.concatenate([groups >> 2, low], axis=2).astype("u1").tobytes()


def scaled(data):
    return np.round(data * (65535 / 1023)).astype("<u2")


DIM = PIXELS % 8 + 30
SOURCES = {
    "top-aligned": ((PIXELS << 6).tobytes(), PIXELS, "--layout top-aligned"),
    "top-aligned FITS": (as_fits(PIXELS << 6), PIXELS, "--layout top-aligned"),
    "top-aligned FITS of 10 bits": (as_fits(PIXELS << 6, BITDEPTH=10), PIXELS,
                                    "--layout top-aligned"),
    "top-aligned PGM of 10 bits": (as_pgm(PIXELS << 6, 1023), PIXELS, "--layout top-aligned"),
    "top-aligned PNG": (as_png(PIXELS << 6), PIXELS, "--layout top-aligned"),
    "big-endian": (PIXELS.astype(">u2").tobytes(), PIXELS, "--layout big-endian"),
    "8-bit PNG": (as_png(BYTES), BYTES, "--layout 8-bit"),
    "scaled PNG": (as_png(scaled(PIXELS)), PIXELS, "--layout top-aligned --mask"),
    "scaled and dim": (as_fits(scaled(DIM)), DIM, "--layout top-aligned --mask"),
    "repeated bits": ((PIXELS << 6 | PIXELS >> 4).tobytes(), PIXELS, "--layout top-aligned --mask"),
    # These could be something else, so no option is named.
    "big-endian and dim": (DIM.astype(">u2").tobytes(), DIM, ""),
    "sync flags": ((PIXELS | 0x8000).tobytes(), PIXELS, ""),
    "12 bits": ((PIXELS * 4 + 1).tobytes(), PIXELS, ""),
    "packed": (packed(PIXELS), PIXELS, ""),
    "cut to the size of packed lines": (PIXELS.tobytes()[:250], PIXELS, ""),
}


@pytest.mark.parametrize("source", SOURCES)
def test_following_the_advice_gives_the_samples_back(source, tmp_path):
    data, pixels, expected = SOURCES[source]
    (tmp_path / "in").write_bytes(data)
    refusal = decode("--width", 37, tmp_path / "in", "-", status=1).stderr
    advice = " ".join(re.findall(r"--layout \S+|--\w+", refusal))
    assert advice == expected
    if advice:
        assert decode("--width", 37, *advice.split(), tmp_path / "in", "-").data == \
            pixels.astype("<u2").tobytes()


def test_a_compressed_file_is_read_after_funpack(tmp_path):
    (tmp_path / "a.fits").write_bytes(as_fits(PIXELS))
    call("fpack", "-D", "-Y", tmp_path / "a.fits")
    assert "use funpack" in decode(tmp_path / "a.fits.fz", "-", status=1).stderr
    call("funpack", tmp_path / "a.fits.fz")
    assert decode(tmp_path / "a.fits", "-").data == PIXELS.tobytes()


def test_a_name_that_promises_another_format_is_refused(tmp_path):
    for ending in ("fits.gz fit.gz fts.fz raw.zst JPG tiff npy h5 csv mp4 zip fits.part").split():
        assert "files are not written" in decode("--width", 37, "-", f"a.{ending}", status=2,
                                                 cwd=tmp_path).stderr
    assert os.listdir(tmp_path) == []

    for name in "a.raw", "a.bin", "a.y10", "a.fits.raw", "a.fitted", "a.2026", "npy":
        decode("--width", 37, "-", name, cwd=tmp_path)
        assert (tmp_path / name).read_bytes() == PIXELS.tobytes()


def test_fits_to_fits_keeps_the_cards(tmp_path):
    source = as_fits(PIXELS.astype("i2"), EXPTIME=2.5, INSTRUME="Mine", ROWORDER="BOTTOM-UP",
                     OBJECT="old", DATAMAX=1, AFECAL=False)
    decode("--header", "OBJECT=new", "-", tmp_path / "a.fits", stdin=source)
    data, header = verified(tmp_path / "a.fits")
    assert np.array_equal(data, PIXELS) and "DATAMAX" not in header
    assert [header[key] for key in ("EXPTIME", "INSTRUME", "ROWORDER", "OBJECT", "AFECAL")] == \
        [2.5, "Mine", "BOTTOM-UP", "new", False]


@pytest.mark.parametrize("ending", ["fits", "pgm", "png"])
@pytest.mark.parametrize("card, value, remark", [("AFECAL", False, b"not calibrated"),
                                                 ("TESTPAT", True, b"test pattern")])
def test_a_mark_on_any_frame_survives_each_format(ending, card, value, remark, tmp_path):
    marked = tmp_path / f"a.{ending}"
    decode("-", marked, stdin=as_fits(PIXELS) + as_fits(PIXELS, **{card: value}))
    assert ending == "fits" or remark in marked.read_bytes()

    decode(marked, tmp_path / "b.fits")
    data, header = verified(tmp_path / "b.fits")
    assert np.array_equal(data, np.vstack([PIXELS] * 2))
    assert {key: header[key] for key in ("AFECAL", "TESTPAT") if key in header} == {card: value}


@pytest.mark.parametrize("layout, shift", [("plain", 0), ("top-aligned", 6)])
def test_cards_in_the_samples_units_are_kept_only_with_their_scale(layout, shift, tmp_path):
    levels = {"SATURATE": 1000 << shift, "BLKLEVEL": 32 << shift, "EGAIN": 4 / (1 << shift),
              "PEDESTAL": -(10 << shift), "CWHITE": 900 << shift}
    decode("--layout", layout, "-", tmp_path / "a.fits",
           stdin=as_fits(PIXELS << shift, RDNOISE=12.0, **levels))
    header = verified(tmp_path / "a.fits")[1]
    assert {key: header[key] for key in levels if key in header} == (
        {"SATURATE": 1023} if shift else levels)
    assert ("BLKLEVEL was 2048" in str(header.get("HISTORY"))) == bool(shift)
    assert header["RDNOISE"] == 12


def test_text_that_fits_forbids_is_never_changed_in_silence(tmp_path):
    source = as_fits(PIXELS, OBSERVER="Jxxrg", TEMP=(1, "xxC"))
    result = decode("-", tmp_path / "a.fits", stdin=source.replace(b"xx", "\u00f6".encode()))
    header = verified(tmp_path / "a.fits")[1]
    assert header["TEMP"] == 1 and header["OBSERVER"] == "J  rg"
    assert re.fullmatch(r".*card \d+, OBSERVER, has bytes that are not ASCII.*\n", result.stderr)


def capture(directory, data, *arguments):
    (directory / "in").write_bytes(data)
    ctltool.run("capture", "--chip=hd49340f", "--command=cat in", "--size=37x5", *arguments,
                "a.fits", cwd=directory)
    return verified(directory / "a.fits")


def test_capture_keeps_the_cards_and_rows_that_a_command_prints(tmp_path):
    cards = {"ROWORDER": "BOTTOM-UP", "BAYERPAT": "GRBG", "XBAYROFF": 1, "EXPTIME": 30.0,
             "DATE-OBS": "2026-12-24T21:30:00", "CCD-TEMP": -10.0}
    data, header = capture(tmp_path, as_fits(PIXELS, OBJECT="old", **cards), "--header=OBJECT=new")
    assert np.array_equal(data, PIXELS) and {key: header[key] for key in cards} == cards
    assert (header["OBJECT"], header["INSTRUME"]) == ("new", "HD49340F")

    header = capture(tmp_path, as_fits(PIXELS, **cards), "--bayer=RGGB", "--overwrite")[1]
    assert (header["BAYERPAT"], header["XBAYROFF"]) == ("RGGB", 0)


@pytest.mark.parametrize("data, options", [
    (PIXELS.tobytes(), ["--header=EXPTIME=600.25"]),
    (PIXELS.tobytes(), ["--header=EXPOSURE=600.25"]),
    (as_fits(PIXELS, EXPTIME=600.25), []),
], ids=["EXPTIME", "EXPOSURE", "printed"])
def test_the_exposure_starts_before_the_readout(data, options, tmp_path):
    header = capture(tmp_path, data, *options)[1]
    start, end = (datetime.fromisoformat(header[key]) for key in ("DATE-OBS", "DATE-END"))
    assert (end - start).total_seconds() == 600.25
