# SPDX-License-Identifier: GPL-2.0-only
"""capture on the host: its files, with frames from a command, and its way through a graph.

test_ctl_capture_live.py has what needs a driver.
"""

import fcntl
import io
import os
import re
import shlex
import signal
import subprocess
import time
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from astropy.io import fits

import ctltool

BARE = ("capture", "--chip", "hd49340f", "--size", "4x2")
FRAMES = (np.arange(24, dtype="<u2") * 40).reshape(3, 2, 4)
NEXT = "set ../frame?; cat $1; rm $1"

# More than a pipe holds
SIZE = 752 * 582 * 2
LARGE = ("capture", "--chip", "hd49340f", "--size", "752x582", "--command")
ZEROS = f"head -c {SIZE} /dev/zero"


@pytest.fixture
def out(tmp_path):
    """An empty directory, in which NEXT prints each of FRAMES in turn."""
    for number, frame in enumerate(FRAMES):
        frame.tofile(tmp_path / f"frame{number}")
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def listing(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def start(directory, *arguments, **options):
    """A job in the background would start with Ctrl-C ignored."""
    return subprocess.Popen([ctltool.build(), *arguments], cwd=directory, stderr=subprocess.PIPE,
                            env=os.environ | ctltool.CHECKED, **options,
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def wait_until(tool, condition):
    while not condition():
        assert tool.poll() is None
        time.sleep(0.01)


def touch(directory, *names):
    for name in names:
        (directory / name).write_text("old")
    return dict.fromkeys(names, b"old")


def test_a_series_has_numbered_files_with_headers(out):
    result = ctltool.run(*BARE, "-c", NEXT, "--count", 3, "--bayer", "grbg", "--header",
                         "EXPTIME=600", "--header", "IMAGETYP=Light", "m%d.31.fits", cwd=out)
    names = [f"m%d.31-000{number}.fits" for number in (1, 2, 3)]
    assert sorted(listing(out)) == names
    assert result.stderr.splitlines() == [
        "hd493xx-ctl: waiting for a frame of 4x2 from the command",
        *(f"[{number}/3] wrote {name}" for number, name in enumerate(names, 1))]
    for name, frame in zip(names, FRAMES):
        data, header = fits.getdata(out / name, header=True)
        assert (data == frame).all() and "GAIN" not in header
        assert [header[key] for key in ("BAYERPAT", "EXPTIME", "IMAGETYP")] == [
            "GRBG", 600, "Light"]


def test_packed_frames_go_to_standard_output_as_plain_samples(out):
    (out / "packed").write_bytes(bytes.fromhex("ff000102 e4 eeeeee  00000080 00 eeeeee"))
    result = ctltool.run(*BARE, "-c", "cat packed", "--layout", "packed", "--stride", 8, "-n", 2,
                         "-", cwd=out)
    assert np.frombuffer(result.data, "<u2").tolist() == [1020, 1, 6, 11, 0, 0, 0, 512] * 2


@pytest.mark.parametrize("second, cause", [
    ("head -c 15 /dev/zero", "printed 15 bytes"),
    ("head -c 16 /dev/zero; exit 3", "exit code 3"),
    ("head -c 15 /dev/zero; printf '\\4'", "0x0400 is not 10 bits"),
])
def test_a_bad_frame_ends_a_series_and_harms_no_file(out, second, cause):
    (out / "a-0002").write_text("old")
    result = ctltool.run(*BARE, "-c", f"if [ -e a-0001 ]; then {second}; else {NEXT}; fi",
                         "-n", 3, "--overwrite", "a", cwd=out, status=1)
    assert cause in result.stderr and "1 of 3 frames were saved" in result.stderr
    assert listing(out) == {"a-0001": FRAMES[0].tobytes(), "a-0002": b"old"}


def test_a_name_in_use_costs_no_exposure_and_overwrite_replaces_it(out):
    old = touch(out, "a", "a-0001", "a-0005")
    result = ctltool.run(*BARE, "-c", "touch exposed", "a", cwd=out, status=1)
    assert "a exists; give another name, or --overwrite" in result.stderr and listing(out) == old

    ctltool.run(*BARE, "-c", NEXT, "--overwrite", "a", cwd=out)
    ctltool.run(*BARE, "-c", NEXT, "--overwrite", "-n", 1, "a", cwd=out)
    assert listing(out) == old | {"a": FRAMES[0].tobytes(), "a-0001": FRAMES[1].tobytes()}


@pytest.mark.parametrize("there, name, new", [
    ("m-0001.raw m-0007.raw", "m.raw", "m-0008.raw m-0009.raw"),
    ("m-0007.raw.gz", "m.raw", "m-0008.raw m-0009.raw"),
    ("m-00009.raw", "m.raw", "m-00010.raw m-00011.raw"),
    ("m-9998.raw", "../out/m.raw", "m-9999.raw m-10000.raw"),
    ("m.raw m-600.raw m-20261224.raw m-0005.png m-0005.rawer m-0005-0005.raw mm-0005.raw", "m.raw",
     "m-0001.raw m-0002.raw"),
    ("[m]*-0003 m-0005", "[m]*", "[m]*-0004 [m]*-0005"),
])
def test_a_series_goes_on_after_its_highest_number(out, there, name, new):
    old = touch(out, *there.split())
    ctltool.run(*BARE, "-c", NEXT, "-n", 2, name, cwd=out)
    assert listing(out) == old | dict(zip(new.split(), map(bytes, FRAMES)))


def test_a_file_that_appears_during_the_exposure_stays_and_so_does_the_frame(out):
    result = ctltool.run(*BARE, "-c", f"printf old >a; {NEXT}", "a", cwd=out, status=1)
    assert "a appeared during the exposure, so the frame is in a.new-1" in result.stderr
    ctltool.run(*BARE, "-c", f"printf old >b-0001; {NEXT}", "-n", 2, "b", cwd=out)
    assert listing(out) == {"a": b"old", "b-0001": b"old"} | dict(
        zip(["a.new-1", "b-0002", "b-0003"], map(bytes, FRAMES)))


def test_a_file_that_appears_during_the_writing_stays_too(out):
    """The kernel stops the tool as it makes each draft: first a trial, and then the frame's."""
    def stop_at_each_new_file():
        fcntl.fcntl(directory, fcntl.F_SETSIG, signal.SIGSTOP)
        fcntl.fcntl(directory, fcntl.F_NOTIFY, fcntl.DN_CREATE | fcntl.DN_MULTISHOT)

    directory = os.open(out, os.O_RDONLY)
    with subprocess.Popen([ctltool.build(), *BARE, "-c", NEXT, "a"], cwd=out, pass_fds=[directory],
                          preexec_fn=stop_at_each_new_file) as tool:
        for made in range(2):
            assert os.WIFSTOPPED(os.waitpid(tool.pid, os.WUNTRACED)[1])
            if made:
                touch(out, "a")
            tool.send_signal(signal.SIGCONT)
        while tool.poll() is None:
            tool.send_signal(signal.SIGCONT)
            time.sleep(0.01)
        os.close(directory)
    assert tool.returncode == 1 and listing(out) == {"a": b"old", "a.new-1": bytes(FRAMES[0])}


@pytest.mark.parametrize("name, kept", [("m31.fits", "m31.fits"), ("-", "capture.fits")])
def test_a_spoiled_frame_is_kept_aside_and_takes_no_number(out, name, kept):
    fits.writeto(out / "../frame0", FRAMES[0], fits.Header({"AFECAL": False}), overwrite=True)
    old = touch(out, f"{kept}.spoiled-1")
    result = ctltool.run(*BARE, "-c", NEXT, "-n", 1, "--overwrite", "--format", "fits", name,
                         cwd=out)
    assert f"a spoiled frame is kept as {kept}.spoiled-2" in result.stderr
    assert old.items() < listing(out).items()

    good = result.data or (out / "m31-0001.fits").read_bytes()
    assert (fits.getdata(io.BytesIO(good)) == FRAMES[1]).all() and b"AFECAL" not in good
    assert len(list(out.glob("*.fits"))) == (name != "-")
    assert fits.getval(out / f"{kept}.spoiled-2", "AFECAL") is False
    assert ctltool.run("decode", "--chip=hd49340f", "--code=binary", f"{kept}.spoiled-2", "-",
                       cwd=out).data == bytes(FRAMES[0])


@pytest.mark.parametrize("card, status", [
    ("EXPTIME=60", 2), ("EXPOSURE=600.1", 2), ("DATE-OBS=2026-12-24", 2), ("MJD-OBS=61398.9", 2),
    ("EXPTIME=6e2", 1), ("DARKTIME=601", 1),
])
def test_a_card_must_not_contradict_a_measured_exposure(out, card, status):
    """A card that passes leads on to the refusal of the name, before any line is looked for."""
    touch(out, "a.fits")
    result = ctltool.run(*BARE, "-c", NEXT, "--exposure", "10min", "--exposure-line", "none",
                         "--header", card, "a.fits", cwd=out, status=status)
    assert (f"{card} contradicts --exposure" if status == 2 else "a.fits exists") in result.stderr


def test_a_name_cannot_drive_the_terminal(out):
    result = ctltool.run(*BARE, "-c", NEXT, "-n", 1, "a\x1b[2J\n", cwd=out)
    assert result.stderr.endswith("[1/1] wrote a\\x1b[2J\\x0a-0001\n")
    assert list(listing(out)) == ["a\x1b[2J\n-0001"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGUSR1])
def test_a_signal_ends_the_wait_and_harms_no_file(out, number):
    old = touch(out, "a.fits")
    with start(out, *BARE, "-c", "printf 1234; touch ../waits; sleep 600", "--overwrite",
               "a.fits") as tool:
        wait_until(tool, (out / "../waits").exists)
        tool.send_signal(number)
        assert b"interrupted" in tool.stderr.read()
    assert tool.returncode == -number and listing(out) == old


def test_it_says_that_it_waits(out):
    with start(out, *BARE, "-c", "sleep 600", "a.fits") as tool:
        lines = tool.stderr.readline(), tool.stderr.readline()
        tool.terminate()
    assert b"waiting for the exposure to end" in lines[1]


@pytest.mark.parametrize("frames, status", [(2, 0), (0, 1)])
def test_ctrl_c_is_the_end_of_an_endless_series(out, frames, status):
    command = f"if [ $(ls | wc -l) = {frames} ]; then touch ../waits; sleep 600; fi; {NEXT}"
    with start(out, *BARE, "-c", command, "-n", "0", "a") as tool:
        wait_until(tool, (out / "../waits").exists)
        tool.send_signal(signal.SIGINT)
        last = tool.stderr.read().splitlines()[-1]
    assert last == (b"[2] wrote a-0002" if frames else
                    b"hd493xx-ctl: stopped before the first good frame")
    assert (tool.returncode, len(listing(out))) == (status, frames)


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "fifo"])
def test_each_image_of_a_stream_has_its_number_time_and_full_scale(out, name):
    os.mkfifo(out / "fifo")
    began = datetime.now(timezone.utc) - timedelta(milliseconds=1)
    with start(out, *BARE, "-c", NEXT, "-n", "3", "--format", "PGM", name,
               stdout=subprocess.PIPE) as tool:
        data = (out / "fifo").read_bytes() if name == "fifo" else tool.stdout.read()
    images = re.findall(rb"(?s)P5\n# frame (\d+) (\S+Z) *\n4 2\n1023\n(.{16})", data)
    assert [(int(number), samples) for number, _, samples in images] == list(
        enumerate(map(bytes, FRAMES.astype(">u2")), 1))
    times = [began, *(datetime.fromisoformat(image[1].decode()) for image in images),
             datetime.now(timezone.utc)]
    assert times == sorted(times) and tool.returncode == 0 and os.listdir(out) == ["fifo"]


@pytest.mark.parametrize("end", ["reader", "reader, in an exposure", "Ctrl-C"])
def test_an_endless_stream_ends_quietly(out, end):
    once = "[ -e once ] && sleep 600; touch once; " if "exposure" in end else ""
    with start(out, *LARGE, once + ZEROS, "-n", "0", "-", stdout=subprocess.PIPE) as tool:
        assert tool.stdout.read(SIZE) == bytes(SIZE)
        if end == "Ctrl-C":
            tool.send_signal(signal.SIGINT)
        else:
            tool.stdout.close()
        assert tool.stderr.read() == b"" and tool.wait() == 0


def test_a_series_that_loses_its_reader_fails(out):
    with start(out, *LARGE, ZEROS, "-n", "3", "-", stdout=subprocess.PIPE) as tool:
        tool.stdout.read(SIZE)
        tool.stdout.close()
        assert b"1 of 3 frames were saved" in tool.stderr.read()
    assert tool.returncode == -signal.SIGPIPE


def test_ctrl_c_ends_the_wait_for_a_reader(out):
    os.mkfifo(out / "fifo")
    with start(out, *LARGE, ZEROS, "fifo") as tool:
        assert b"waiting for a program to read fifo" in tool.stderr.readline()
        tool.send_signal(signal.SIGINT)
        assert tool.wait() == -signal.SIGINT

    with start(out, *LARGE, ZEROS, "-", stdout=subprocess.PIPE) as tool:
        tool.stdout.read(1)
        tool.send_signal(signal.SIGINT)
        assert tool.wait() == -signal.SIGINT


def test_timeout_ends_the_wait_for_a_reader(out):
    os.mkfifo(out / "fifo")
    result = ctltool.run(*LARGE, "touch exposed", "--timeout", 1, "fifo", cwd=out, status=1)
    assert "no program opened fifo in 1 s" in result.stderr and os.listdir(out) == ["fifo"]

    reader, writer = os.pipe()
    with start(out, *LARGE, ZEROS, "--timeout", "3", "-", stdout=writer) as tool:
        assert b"nothing was read from standard output in 3 s" in tool.stderr.read()
    assert tool.returncode == 1 and os.get_blocking(writer)
    os.close(reader)
    os.close(writer)


def test_samples_never_go_to_a_terminal(out):
    master, terminal = os.openpty()
    result = ctltool.run(*BARE, "-c", NEXT, os.ttyname(terminal), cwd=out, status=2)
    assert "cannot go to a terminal" in result.stderr
    os.close(master)
    os.close(terminal)


def test_a_full_disk_harms_no_file(out):
    capture = shlex.join([str(ctltool.build()), *BARE, "-c", NEXT, "-n", "2", "--overwrite",
                          "a.fits"])
    script = (f"mount -t tmpfs -o size=16k none {out}; cd {out}; echo old >a-0002.fits; {capture}\n"
              "echo $?; ls -A; cat a-0002.fits; wc -c <a-0001.fits")
    result = subprocess.run(["unshare", "-m", "sh", "-c", script], capture_output=True, text=True,
                            env=os.environ | ctltool.CHECKED)
    assert result.stdout.split() == ["1", "a-0001.fits", "a-0002.fits", "old", "5760"]
    assert "a-0002.fits: No space left" in result.stderr


def test_a_disk_with_no_room_costs_no_exposure(out):
    capture = shlex.join([str(ctltool.build()), *LARGE, "touch exposed", "a.fits"])
    script = f"mount -t tmpfs -o size=16k none {out}; cd {out}; {capture}; echo $?; ls -A"
    result = subprocess.run(["unshare", "-m", "sh", "-c", script], capture_output=True, text=True,
                            env=os.environ | ctltool.CHECKED)
    assert result.stdout == "1\n" and "no room for another frame" in result.stderr


@pytest.mark.parametrize("arguments, status, cause", [
    ("absent/a.fits", 1, "No such file"),
    ("a.jpg", 2, "jpg"),
    ("--header EXPTIME=1 a.png", 2, "FITS"),
    ("./", 2, "not the name of a file"),
    ("a.fits b.fits", 2, "one FILE"),
    ("--count -1 a.fits", 2, "--count"),
    ("--format tiff -", 2, "not raw, pgm, fits or png"),
    ("--format pgm a.fits", 2, "contradicts the name"),
    ("--format fits a.fits.gz", 2, ".gz files are not written"),
    ("--overwrite .", 1, "Is a directory"),
    (f"-n 2 {'a' * 251}", 1, "File name too long"),
    ("--bayer rgb a.fits", 2, "GBRG, BGGR or mono"),
    ("-d spi0.0 a.fits", 2, "--chip is for a chip with no driver"),
])
def test_a_wrong_command_line_costs_no_exposure(out, arguments, status, cause):
    result = ctltool.run(*BARE, "-c", "touch exposed", *arguments.split(), cwd=out, status=status)
    assert cause in result.stderr and not listing(out)


@pytest.mark.parametrize("links, expected", [
    # Raspberry Pi OS's cfe: a CCD, the chip, a bridge, and channels that also feed an ISP
    ("9:0>1:1 1:0>2:1 2:0>4:0 4:7>7:0 4:7>6:0 4:4>6:0 4:4>3:0 4:6>5:0 6:2>8:0",
     "9:0>1:1 1:0>2:1 2:0>4:0 4:4>3:0"),
    ("1:0>2:0 2:1>4:0 4:1>3:0 2:2>5:0", "1:0>2:0 2:2>5:0"),
    ("1:0>8:0 1:0>2:0 2:1>3:0", "1:0>2:0 2:1>3:0"),
    ("1:0>2:0 2:1>4:0 4:1>2:2 4:2>3:0", "1:0>2:0 2:1>4:0 4:2>3:0"),
    ("1:0>2:0 2:1>3:0 2:1>5:0 1:0>4:0 4:1>7:0",
     "its pipeline branches to /dev/null, /dev/zero, /dev/full"),
    ("1:0>2:0", 'its pixels reach no video node: no link leaves "2"'),
    ("1:0>8:0", "its pixels reach no video node: /dev/random has no raw format of 10 bits"),
], ids=["channels", "shortest", "raw", "loop", "choices", "dead end", "not raw"])
def test_the_way_through_a_graph(links, expected):
    assert subprocess.check_output([ctltool.build("ctl-route"), *links.split()], text=True,
                                   env=os.environ | ctltool.CHECKED) == expected + "\n"
