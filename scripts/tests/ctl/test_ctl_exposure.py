# SPDX-License-Identifier: GPL-2.0-only
"""capture --exposure. The guest's time counts instructions, and skips idle waits."""

import functools
import re
from datetime import datetime

import pytest

import ctl_bench
import ctltool
import emu
from ctl_bench import is_true
from lab import kernels

CAMERA = emu.Board("camera", "hd49340f", mode="receiver", unkind=True, exposure_line="GPIO24")
NO_LINE = emu.Board("no-line", "hd49340f", mode="receiver-no-ccd", vblank=False, unkind=True,
                    exposure_line="GPIO25")
SIZE = ("--size", "16x582")
live = pytest.mark.kernels(kernels.DEFAULT)


@functools.cache
def machine():
    return emu.machine([CAMERA, NO_LINE]) | dict(files=ctl_bench.files(), icount=True)


class Board(ctl_bench.Board):
    def exposing(self, time, *arguments):
        return self.line("capture", *SIZE, "--exposure", time, "--exposure-line",
                         self.spec.exposure_line, *arguments)

    def expose(self, time, *arguments, status=0):
        result = self.guest.run(self.exposing(time, *arguments), check=False)
        assert result.status == status, result.stderr
        return result.stderr


@pytest.fixture
def board(boot, kernel, request):
    board = Board(boot(kernel, **machine()), getattr(request, "param", CAMERA))
    with emu.checked(board, allow=["active-video", "calibration-in-blanking"]):
        board.pace(0.00127)
        board.set(pulses="auto")
        yield board
    assert board.state()["exposure_line"] == 0
    board.guest.run(f"rm -f ./*; {board.line('set', 'gain=18')}; sleep 1.5")


@live
@pytest.mark.parametrize("board", [CAMERA, NO_LINE], indirect=True, ids=["line", "no line"])
def test_the_first_long_frame_is_good_from_sleep_and_after_a_gain(board):
    board.set(brightness_uv=200)
    for gain in "18", "109":
        board.ctl("set", f"gain={gain}")
        board.wait(powered=0)
        exposures = board.state()["exposures"]
        began = int(board.guest.run("date +%s").stdout)
        said = board.expose("10min", "--header", "EXPTIME=600", f"{gain}.fits")

        data, header = board.fits(f"{gain}.fits")
        state = board.state()
        assert header["AFECAL"] and is_true(data, header, volts=600 * 200e-6)
        assert state["exposures"] == exposures + 1
        assert header["EXPTIME"] == pytest.approx(600, abs=0.001)
        assert header["EXPTIME"] == pytest.approx(state["exposure_ns"] / 1e9, abs=0.0001)
        assert 0 < datetime.fromisoformat(header["DATE-OBS"] + "Z").timestamp() - began < 3
        assert re.findall(r"after (\d+) s: waiting for the exposure of 600 s", said) == [
            "3", *map(str, range(60, 600, 60))]

    assert board.guest.run("ls").stdout.split() == ["109.fits", "18.fits"]
    board.wait(powered=0)


@live
@pytest.mark.parametrize("receiver", [
    {}, dict(stamp_at_end=1), dict(frame_sync=0), dict(stamp_at_end=1, frame_sync=0)], ids=str)
def test_each_frame_of_a_series_is_the_exposed_one(board, receiver):
    """A short frame has 100 mV, and these have none and 25 mV."""
    board.set(**receiver)
    board.expose("0", "--count", "6", "bias.fits")
    assert "dropped" not in board.expose("250ms", "--count", "3", "flat.fits")
    files = board.all_fits("*")
    assert len(files) == 9
    for name, (data, header) in files.items():
        seconds = 0.25 * name.startswith("flat")
        assert header["EXPTIME"] == pytest.approx(seconds, abs=0.001)
        assert header["AFECAL"] and is_true(data, header, volts=0.1 * seconds)


@live
def test_an_exposure_that_another_program_spoils_is_kept_and_repeated(board):
    board.guest.run(f"{board.exposing('5', 'a.fits')} & sleep 3; {board.line('set', 'gain=0')}\n"
                    "wait $!")
    files = board.all_fits("*")
    assert {name: header["AFECAL"] for name, (_, header) in files.items()} == {
        "a.fits": True, "a.fits.spoiled-1": False}
    assert is_true(*files["a.fits"], volts=0.5)


@live
def test_three_spoiled_exposures_are_an_error(board):
    said = board.guest.run(f"""{board.exposing('5', 'a.fits')} & sleep 3
        for gain in 0 1 2; do {board.line('set')} gain=$gain; sleep 5.3; done; ! wait $!""").stderr
    assert "3 frames in a row were spoiled" in said and "a.fits" not in board.all_fits("*")


@live
def test_an_exposure_whose_reader_has_gone_is_kept(board):
    board.guest.run(f"{board.exposing('5', '--format', 'fits', '-')} | true")
    assert is_true(*board.fits("capture.fits.unsent-1"), volts=0.5)


@live
def test_the_line_is_low_after_each_signal(board):
    for name in "TERM", "HUP", "USR1", "ALRM", "XCPU", "SEGV":
        levels = board.guest.run(f"""set +e; {board.exposing('600', 'a.fits')} & sleep 2
            grep exposure_line {board.dir}/state; kill -{name} $!; wait
            grep exposure_line {board.dir}/state; ls -A""").stdout
        assert levels == "exposure_line 1\nexposure_line 0\n", name


@live
def test_a_line_that_does_not_work_is_named(board):
    said = board.refuses("capture", "--exposure", "1", "--exposure-line", "GPIO99", "a")
    assert 'no GPIO line is named "GPIO99"' in said
    said = board.guest.run(f"{board.exposing('2', '-')} >/dev/null 2>&1 & sleep 1\n"
                           f"! {board.exposing('1', 'a')}; wait").stderr
    assert 'GPIO24 is in use by "hd493xx-ctl"' in said
    assert "a command or a USB device" in board.expose("1", "-c", "true", "a", status=1)

    board.set(ignore_exposure=1)
    for time in "0", "10ms", "600":
        assert "frames go on while GPIO24 is high" in board.expose(time, "a", status=1)
    assert not board.guest.run("ls -A").stdout


@pytest.mark.parametrize("arguments, cause", [
    ("--exposure 1", "go together"),
    ("--exposure-line GPIO24", "go together"),
    ("--exposure-line GPIO24 --exposure 10m", "is not a time in s, ms, us or min"),
    ("--exposure-line GPIO24 --exposure 10h", "is not a time in s, ms, us or min"),
    ("--exposure-line GPIO24 --exposure -1", "is not from 0 to 86400 s"),
    ("--exposure-line GPIO24 --exposure 1441min", "is not from 0 to 86400 s"),
    ("--exposure-line GPIO24 --exposure 1min --header EXPTIME=1", "EXPTIME"),
    ("--exposure-line GPIO24 --exposure 1 --header DATE-OBS=2026-01-01", "DATE-OBS"),
])
def test_a_wrong_command_line(arguments, cause, tmp_path):
    assert cause in ctltool.run("capture", *arguments.split(), "a.fits", status=2,
                                cwd=tmp_path).stderr
