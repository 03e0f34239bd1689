# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl decode."""

import fcntl
import os
import resource
import signal
import struct
import subprocess
import termios
import time

import numpy as np
import pytest
from PIL import Image

import ctltool
from lab.host import call

GRAY = "--chip hd49340f --code gray --width"
BINARY = "--chip hd49340f --code binary"
FRAMES = ctltool.DATA / "frames"


def pack(samples):
    return np.array(samples, "<u2").tobytes()


def decode(arguments, *files, **options):
    return ctltool.run("decode", *arguments.split(), *(files or "--"), **options)


def start(arguments, *files, flavour="checked"):
    return subprocess.Popen([ctltool.build(flavour=flavour), "decode", *arguments.split(), *files],
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
                            # A job in the background starts with Ctrl-C ignored.
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


@pytest.mark.parametrize("options, coded, binary", [
    ("binary", [0, 1023, 5, 6], [0, 1023, 5, 6]),
    ("gray", [0x000, 0x003, 0x200, 0x3ff], [0, 2, 1023, 0x2aa]),
    ("binary --inversion msb", [0x0aa] * 4, [0x2aa] * 4),
    ("binary --inversion all-but-msb", [0x355] * 4, [0x2aa] * 4),
    ("GRAY --inversion ALL", [0x000] * 4, [0x2aa] * 4),
    ("differential", [10, 20, 1, 1023], [10, 20, 11, 19]),
    ("differential --reference 1", [7, 10, 20, 1], [7, 10, 20, 11]),
    ("differential-gray", [15, 30, 1, 0x200], [10, 20, 11, 19]),
    ("binary --mask", [0xfc01, 2, 3, 4], [1, 2, 3, 4]),
    ("gray --chip hd49343np", [0x800, 0xfff, 0, 0], [4095, 0xaaa, 0, 0]),
    ("differential --chip hd49343np --single-pixel", [10, 1, 4095, 2], [10, 11, 10, 12]),
    ("differential --chip hd49343np --top-ten --inversion msb", [522, 532, 513, 511],
     [10, 20, 11, 19]),
])
def test_code(options, coded, binary):
    result = decode(f"--chip hd49340f --width 4 --code {options}", stdin=pack(coded * 2))
    assert result.data == pack(binary * 2)


@pytest.mark.parametrize("code", ["binary", "gray", "differential-gray"])
@pytest.mark.parametrize("option", ["--reference 0", "--single-pixel"])
def test_option_that_only_differential_code_has(code, option):
    result = decode(f"--chip hd49343np --width 1 --code {code} {option}", stdin=pack([1]))
    assert result.data == pack([1])
    assert (f"{option.split()[0]} has no effect" in result.stderr) == ("-" not in code)


@pytest.mark.parametrize("width, height", [(1, 70001), (641, 333), (100000, 3)])
def test_lines_across_buffers(width, height, tmp_path):
    pixels = np.random.default_rng(1).integers(0, 1024, width * height)
    coded = pack(pixels ^ pixels >> 1)
    assert decode(f"{GRAY} {width}", stdin=coded).data == pack(pixels)
    (tmp_path / "in").write_bytes(coded)
    decode(f"{GRAY} {width}", tmp_path / "in", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == pack(pixels)


@pytest.mark.parametrize("chip, bits", [("hd49340f", 10), ("hd49343np", 12)])
def test_png(chip, bits, tmp_path):
    pixels = np.random.default_rng(2).integers(0, 1 << bits, (30, 50))
    pixels[0, :2] = 0, (1 << bits) - 1
    decode(f"{GRAY} 50 --chip {chip}", "-", tmp_path / "a.PNG", stdin=pack(pixels ^ pixels >> 1))
    picture = np.array(Image.open(tmp_path / "a.PNG"))
    assert np.array_equal(picture >> 16 - bits, pixels)
    assert list(picture[0, :2]) == [0, 65535]
    assert struct.pack(">I4sB", 1, b"sBIT", bits) in (tmp_path / "a.PNG").read_bytes()
    assert os.listdir(tmp_path) == ["a.PNG"]


@pytest.mark.parametrize("data, message", [
    (bytes(18), "the data ends inside line 3, after 2 of its 8 bytes"),
    (bytes(7), "the data ends inside line 1, after 7 of its 8 bytes"),
    (pack([0] * 6 + [0x455, 0x800]), "line 2 has bits 0x0400 in column 2, above 10 data lines"),
    (b"", "there is no data in it"),
])
@pytest.mark.parametrize("source, output", [("-", "out.png"), ("in", "out")])
def test_bad_data_changes_nothing(data, message, source, output, tmp_path):
    (tmp_path / "in").write_bytes(data)
    (tmp_path / output).write_text("old")
    result = decode(f"{GRAY} 4", source, output, stdin=data, status=1, cwd=tmp_path)
    assert message in result.stderr
    assert (tmp_path / output).read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["in", output]


@pytest.mark.parametrize("code", ["binary", "gray", "differential", "differential-gray"])
def test_stray_bit_in_a_long_line_is_found_or_masked(code):
    line = np.random.default_rng(3).integers(0, 1024, 100)
    arguments = f"--chip hd49340f --width 100 --code {code}"
    clean = decode(arguments, stdin=pack(line)).data
    line[37] |= 0x9000
    assert "line 1 has bits 0x9000 in column 37" in \
        decode(arguments, stdin=pack(line), status=1).stderr
    assert decode(f"{arguments} --mask", stdin=pack(line)).data == clean


@pytest.mark.parametrize("arguments, message", [
    ("--code gray --width 4", "--chip is missing"),
    ("--chip hd49340f --width 4", "--code is missing"),
    ("--chip hd49340f --code gray", "--width is missing"),
    (f"{GRAY} 0", "--width: 0 is outside 1 to 1048576"),
    (f"{GRAY} 4 --code grey", '"grey" is not binary, gray'),
    (f"{GRAY} 4 --inversion lsb", '"lsb" is not none, msb'),
    (f"{GRAY} 4 --reference 4", "column 4 is past the last, 3"),
    (f"{GRAY} 4 --single-pixel", "--single-pixel does not apply to the HD49340F"),
    (f"{GRAY} 4 --top-ten", "--top-ten does not apply to the HD49340F"),
    (f"{GRAY} 4 --layout mipi", '"mipi" is not plain, top-aligned'),
    (f"{GRAY} 4 --stride 7", "7 is less than the 8 bytes of a line"),
    (f"{GRAY} 4 --stride 4194305", "--stride: 4194305 is outside 1 to 4194304"),
    (f"{GRAY} 4 --layout 8-bit --code differential", "cannot be undone from the top eight"),
    (f"{GRAY} 4 --layout 8-bit --chip hd49343np --top-ten", "--top-ten has ten"),
    (f"{GRAY} 4 extra", "decode takes IN and OUT"),
])
def test_usage(arguments, message):
    assert message in decode(arguments, status=2).stderr


def pgm(rows, maxval=1023):
    rows = np.array(rows, ">u2" if maxval > 255 else "u1")
    return f"P5\n{rows.shape[1]} {len(rows)}\n{maxval}\n".encode() + rows.tobytes()


@pytest.mark.parametrize("name, options, samples", [
    ("frame-top-aligned.raw", "--width 8 --layout top-aligned", [*range(100, 116)]),
    ("frame.pgm", "", [*range(100, 116)]),
    ("frame.pgm", "--width 8", [*range(100, 116)]),
    ("frame-padded.raw", "--width 6 --stride 16",
     [*range(101, 107), *range(201, 207), *range(301, 307)]),
])
def test_frame_files(name, options, samples):
    assert decode(f"{BINARY} {options}", FRAMES / name, "-").data == pack(samples)


@pytest.mark.parametrize("options, data, samples", [
    ("--width 2 --layout big-endian", "03ff 0102", [1023, 258]),
    ("--width 2 --layout top-aligned --chip hd49343np", "f0ff 1000", [4095, 1]),
    ("--width 2 --layout top-aligned --mask", "ffff 7f00", [1023, 1]),
    # The bytes of Y10P and SRGGB12P, by the kernel's manual
    ("--width 4 --layout packed", "ff 00 80 01 1b", [1023, 2, 513, 4]),
    ("--width 5 --layout packed --stride 12", "00000000e4 01ffffffff ffff", [0, 1, 2, 3, 7]),
    ("--width 3 --layout packed --chip hd49343np", "ab12 3c 80ff f1", [0xabc, 0x123, 0x801]),
    ("--width 3 --layout 8-bit --stride 4", "00 80 ff ee", [0, 128, 255]),
    ("--width 2 --layout 8-bit --code gray --inversion msb", "00 83", [255, 2]),
    ("--width 4 --layout 8-bit", "50 35 0a 00", [80, 53, 10, 0]),
    ("", (pgm([[1, 2]]) + pgm([[3, 4], [5, 6]])).hex(), [1, 2, 3, 4, 5, 6]),
    ("", b"P5#a\r1\t#b 7\r\n\n 01 1023 \x02\x0a".hex(), [522]),
    ("", pgm([[7, 1023]], 65535).hex(), [7, 1023]),
    ("--layout top-aligned", pgm([[7 << 6, 1023 << 6]], 65535).hex(), [7, 1023]),
    ("--layout 8-bit", pgm([[10, 32]], 255).hex(), [10, 32]),
])
def test_layouts(options, data, samples):
    assert decode(f"{BINARY} {options}", stdin=bytes.fromhex(data)).data == pack(samples)


@pytest.mark.parametrize("options, data, message", [
    ("--width 8", (FRAMES / "frame-top-aligned.raw").read_bytes(),
     "above 10 data lines: --layout top-aligned would fit"),
    ("--width 2", pack([0x6400, 0x6501]), ": --layout big-endian would fit"),
    ("--width 1", pack([0x6400, 0x6501]), ": --layout big-endian would fit"),
    ("--width 1", pack([0x6400]), "more than one layout would fit"),
    ("--width 2 --layout top-aligned", pack([64, 1023]),
     "bits 0x003f in column 1, below 10 data lines: --layout plain would fit"),
    ("--width 2 --layout big-endian", pack([100, 1023]), ": --layout plain would fit"),
    ("--width 2", pack([0x8001, 0x1ff]), "no 16-bit layout would fit"),
    ("--width 8", bytes(20), "after 4 of its 16 bytes; it was cut short, or has another width"),
    ("--width 2 --stride 6", bytes(10), "ends inside line 2, after 4 of its 6 bytes"),
    ("", pgm([[1]], 255), "use --layout 8-bit"),
    ("", pgm([[1]], 4095), "maxval 4095 is not the 1023 of 10 data lines"),
    ("--layout top-aligned", pgm([[1]]), "below 10 data lines: --layout plain would fit"),
    ("--layout 8-bit", pgm([[1]], 65535), "does not fit a maxval of 65535"),
    ("--layout packed --width 4", pgm([[1]]), "is a PGM file, which is neither"),
    ("--width 3", pgm([[1, 2]]), "a width of 2, not 3"),
    ("--reference 2", pgm([[1, 2]]), "column 2 is past the last"),
    ("", pgm([[1], [2]])[:-2], "ends inside line 2, after 0 of its 2 bytes"),
    ("", pgm([[1]]) + b"\n", "after line 1: no PGM header follows"),
    ("", pgm([[1]]) + pgm([[1, 2]]), "the image after line 1 differs"),
    ("", b"P5 8 2", "ends inside a PGM header"),
    ("", b"P5 8 0 1023 ", "height is not from 1 to 2147483647"),
    ("--layout 8-bit --width 1", b"P5 1 1 65536 ", "maxval is not from 1 to 65535"),
    ("", b"P2\n1 1\n1023\n5\n", "is a plain PGM file"),
    ("--width 1 --mask", b"\x89PNG\r\n\x1a\n", "ends inside a PNG image"),
    ("--width 1", b"SIMPLE  = ", "ends inside a FITS header"),
], ids=lambda value: value if isinstance(value, str) else "data")
def test_a_frame_that_does_not_fit_is_refused_by_name(options, data, message):
    assert message in decode(f"{BINARY} {options}", stdin=data, status=1).stderr


@pytest.mark.parametrize("options, pixels, written", [
    ("", [0, 1023, 5, 6], b"P5\n2 2\n1023\n\0\0\3\xff\0\5\0\6"),
    ("--layout 8-bit", [0xff00, 0x0605], b"P5\n2 2\n255\n\0\xff\5\6"),
])
def test_pgm_is_written(options, pixels, written, tmp_path):
    decode(f"{BINARY} --width 2 {options}", "-", tmp_path / "a.PGM", stdin=pack(pixels))
    assert (tmp_path / "a.PGM").read_bytes() == written
    picture = np.array(Image.open(tmp_path / "a.PGM"))
    assert list(picture[0]) == [0, 255 if options else 65535]


@pytest.mark.parametrize("header, message", [
    ("P5 1048577 1 1023 ", "width is not from 1 to 1048576"),
    ("P5 1 99999999999999999999 1023 ", "height is not from 1"),
    ("P5 #", "longer than the limit of 65536 bytes"),
    ("P5 1048576 2147483647 1023 ", "No space left"),
])
@pytest.mark.slow
def test_endless_input_is_refused_within_256_mib(header, message):
    script = f'{{ printf %s "$1"; cat /dev/zero; }} | "$0" decode {BINARY} - /dev/full'
    result = subprocess.run(
        ["sh", "-c", script, ctltool.build(flavour="host"), header], capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20)))
    assert result.returncode == 1 and message in result.stderr


def test_full_disk():
    assert "No space left" in decode(f"{GRAY} 1", "-", "/dev/full", stdin=b"\0\0", status=1).stderr


def test_a_live_pipe_gets_each_line_at_once():
    with start(f"{GRAY} 2", "-", "-") as tool:
        tool.stdin.write(pack([3, 2, 1]))
        assert tool.stdout.read(100) == pack([2, 3])
        tool.stdin.write(pack([7]))
        assert tool.stdout.read(100) == pack([1, 5])
    assert tool.returncode == 0


def wait_until(tool, condition):
    while not condition():
        assert tool.poll() is None
        time.sleep(0.01)


@pytest.mark.parametrize("name, files", [("out", 1), ("out.png", 2)], ids=["draft", "scratch"])
def test_a_signal_leaves_no_half_of_a_file(name, files, tmp_path):
    """The worst moment is just as a file is made, so the kernel stops the tool at each."""
    def stop_at_each_new_file():
        fcntl.fcntl(directory, fcntl.F_SETSIG, signal.SIGSTOP)
        fcntl.fcntl(directory, fcntl.F_NOTIFY, fcntl.DN_CREATE | fcntl.DN_MULTISHOT)

    directory = os.open(tmp_path, os.O_RDONLY)
    with subprocess.Popen([ctltool.build(), "decode", *GRAY.split(), "2", "/dev/zero",
                           tmp_path / name],
                          pass_fds=[directory], preexec_fn=stop_at_each_new_file) as tool:
        os.close(directory)
        for made in range(1, files + 1):
            assert os.WIFSTOPPED(os.waitpid(tool.pid, os.WUNTRACED)[1])
            if made == files:
                tool.terminate()
            tool.send_signal(signal.SIGCONT)
    assert tool.returncode == -signal.SIGTERM
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("name", ["out", "out.png"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_recording_and_keeps_its_whole_lines(name, number, tmp_path):
    with start(f"{GRAY} 2", "-", tmp_path / name) as tool:
        tool.stdin.write(pack([3, 2, 1, 7, 5]))
        wait_until(tool, lambda: fcntl.ioctl(tool.stdin, termios.FIONREAD, bytes(4)) == bytes(4))
        tool.send_signal(number)
        assert tool.wait() == -number
    assert os.listdir(tmp_path) == [name]
    kept = (tmp_path / name).read_bytes() if name == "out" else \
        pack(np.array(Image.open(tmp_path / name)) >> 6)
    assert kept == pack([2, 3, 1, 5])


@pytest.mark.parametrize("header, name", [("", "out"), ("", "out.png"), ("", "out.fits"),
                                          ("P5 1024 {} 1023 ", "out.pgm")])
def test_memory_is_flat(header, name, tmp_path):
    def peak_kib(megabytes):
        (tmp_path / "in").write_bytes(header.format(512 * megabytes).encode()
                                      + bytes(megabytes << 20))
        return int(call("time", "-f", "%M", ctltool.build(flavour="host"), "decode", *GRAY.split(),
                        "1024", tmp_path / "in", tmp_path / name))

    assert peak_kib(20) < peak_kib(2) + 1024
