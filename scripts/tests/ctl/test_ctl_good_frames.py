# SPDX-License-Identifier: GPL-2.0-only
"""A file under the name that was asked for is a good frame, and no long frame is lost.

The boards' timing never waits, and the guest's time counts instructions and skips idle waits.
"""

import functools
import itertools
import random
import re

import numpy as np
import pytest

import ctl_bench
import emu
from ctl_bench import is_true, on
from lab import kernels

pytestmark = pytest.mark.kernels(kernels.DEFAULT)

BOARDS = {board.name: board for board in (
    emu.Board("line", "hd49340f", mode="receiver-no-ccd", unkind=True),
    emu.Board("no-line", "hd49340f", mode="receiver-no-ccd", vblank=False, unkind=True),
    emu.Board("alone", "hd49340f", unkind=True),
    emu.Board("alone-no-line", "hd49340f", vblank=False, unkind=True),
    emu.Board("new", "hd49340f", mode="receiver"),
)}
SIZE = ("--size", "16x582")
NTSC_S = 0.00127
SUSPEND = ("echo 0 >/sys/module/suspend/parameters/pm_test_delay; "
           "echo platform >/sys/power/pm_test; echo freeze >/sys/power/state")


@functools.cache
def machine():
    return emu.machine(list(BOARDS.values())) | dict(files=ctl_bench.files(), icount=True)


class Board(ctl_bench.Board):
    def taking(self, *arguments):
        source = ("--video", self.video) if self.spec.mode == "standalone" else ()
        return self.line("capture", *source, *arguments)

    def good(self, pattern="*.fits"):
        """The headers of these files, which must all be true."""
        files = self.all_fits(pattern)
        assert [name for name, (data, header) in files.items()
                if not (header["AFECAL"] and is_true(data, header))] == []
        return [header for _, header in files.values()]

    def during_series(self, events, count=12):
        """Run shell commands after the third file. Returns the exit code, and what was said."""
        result = self.guest.run(f"""B={self.dir}; ctl="hd493xx-ctl set -d {self.spi}"
            {self.taking(*SIZE, "--count", str(count), "a.fits")} & pid=$!
            until [ -e a-0003.fits ] || [ ! -d /proc/$pid ]; do sleep 0.02; done
            {{ {events}; }} >/dev/null 2>&1
            wait $pid""", check=False)
        return result.status, result.stderr


@pytest.fixture
def board(boot, kernel, request):
    board = Board(boot(kernel, **machine()), BOARDS[request.param])
    rest = "operating_mode=Run" if board.spec.mode == "standalone" else "idle_mode=Sleep"
    with emu.checked(board, allow=["active-video", "calibration-in-blanking", "write-unpowered"]):
        yield board
    board.guest.run(f"rm -f ./*; {board.line('set', 'gain=18', 'clamp_level=32', rest)}; sleep 1.5")


@on("no-line")
@pytest.mark.parametrize("exposure_s, starts, receiver", [
    (NTSC_S, 12, {}),
    (0.9, 3, {}),
    (0.9, 2, dict(stamp_at_end=1)),
    (0.9, 2, dict(stamp_at_end=1, frame_sync=0)),
], ids=["ntsc", "slow", "stamps ends", "no events"])
def test_with_no_line_the_calibration_moves_into_a_readout(board, exposure_s, starts, receiver):
    board.pace(exposure_s, **receiver)
    before = board.state()["spoiled_calibrations"]
    # With no events the tool goes by the time that the pixels take, which needs a real width.
    size = SIZE if "frame_sync" not in receiver else ("--size", "752x582")
    board.guest.run("\n".join(
        f"{board.line('set', 'idle_mode=Sleep')}; sleep {1.5 + 0.0137 * start}\n"
        + board.taking(*size, f"{start}.fits") for start in range(starts)))
    assert len(board.good()) == starts
    assert board.state()["spoiled_calibrations"] > before
    # After the last calibration the gain goes to 19 and back to 18, for the clamp's lead-in.
    after = list(itertools.takewhile(lambda word: word != 0x904A, reversed(board.sent())))
    assert 0x0240 in after[:after.index(0x0260)]


@pytest.mark.slow
@on("line", "no-line", "alone-no-line")
def test_long_frames_pay_once_for_a_start_and_once_for_a_gain(board):
    board.pace(60)
    board.ctl("set", "reset")
    said = board.guest.run(board.taking(*SIZE, "m31-1.fits")).stderr
    assert "waiting for the chip to calibrate and settle, which takes about 4 more frames" in said
    assert "about 1 more frame," in said

    # 1,300 lines follow the frame that has the calibration.
    spoiled = board.all_fits("m31*spoiled*")
    assert list(spoiled) == re.findall(r"kept as (\S+):", said) and len(spoiled) == 4
    assert not any(header["AFECAL"] for _, header in spoiled.values())

    board.guest.run(f"rm *spoiled*; sleep 100; {board.taking('m31-2.fits')}")
    assert not board.all_fits("*spoiled*")

    board.ctl("set", "gain=109")
    board.guest.run(board.taking("m31-3.fits"))
    assert len(board.all_fits("*spoiled*")) == 3
    assert [header["GAIN"] for header in board.good("m31*.fits")] == [18, 18, 109]


@on("line", "no-line")
def test_a_start_just_before_the_readout_loses_nothing(board):
    def after_59_s(*arguments):
        board.pace(60)
        return board.guest.run(f"sleep 59; {board.taking(*SIZE, '--timeout', '20', *arguments)}",
                               check=False)

    cold = after_59_s("cold.fits")
    assert cold.status == 1 and list(board.all_fits("cold*")) == ["cold.fits.spoiled-1"]

    board.pace(NTSC_S)
    board.guest.run(board.taking("flush"))
    assert after_59_s("m31.fits").status == 0 and len(board.good()) == 1


@on("line", "no-line")
@pytest.mark.parametrize("events", [
    "kill -STOP $pid; $ctl gain=109; sleep 0.3; $ctl gain=18; sleep 0.1; kill -CONT $pid",
    SUSPEND,
    "echo 1 >$B/fail_transfer; v4l2-ctl -d {} -c analogue_gain=109 || true",
], ids=["stall", "suspend", "failed word"])
def test_a_series_goes_on_after(board, events):
    board.pace(0.07)
    status, said = board.during_series(events.format(board.subdev))
    assert status == 0 and "frames dropped" in said and len(board.good()) == 12


@pytest.mark.parametrize("board, events, cause", [
    ("alone", "$ctl operating_mode=Standby", "is in Standby"),
    ("no-line", "echo 1 >$B/fail_transfer; v4l2-ctl -d {} -c calibrate=1",
     "has stopped after an error: Input/output error"),
    ("line", "echo never >$B/stream_pause; echo 1 >$B/fail_vdd; " + SUSPEND,
     "has stopped after an error: Input/output error"),
    ("line", "echo stuck-active >$B/blanking_line; $ctl gain=109",
     "no good frame has come, since a setting was changing"),
    ("line", "for n in $(seq 50); do $ctl gain=$n; sleep 0.2; done",
     "another program keeps writing"),
], indirect=["board"], ids=["standby", "calibrate", "resume", "stuck line", "gain loop"])
def test_a_series_ends_with_the_cause(board, events, cause):
    board.pace(0.07)
    status, said = board.during_series(events.format(board.subdev), count=100)
    assert status == 1 and cause in said and 3 <= len(board.good()) < 10


@on("line")
def test_a_frame_of_one_line_says_why_it_waits(board):
    board.pace(NTSC_S)
    said = board.guest.run(f"timeout 5 {board.taking('--size', '16x1', 'a')}", check=False).stderr
    assert re.search(r"after 3 s: waiting for the chip to settle, .* about 1[12]\d\d more", said)


@on("line")
def test_a_slow_viewer_sees_recent_frames(board):
    board.pace(NTSC_S, ccd_width=0)
    # An image is larger than a pipe, and the viewer takes a second for each.
    stream = board.taking("--size", "64x582", "--count", "0", "--format", "pgm", "-")
    result = board.guest.run(f"""{stream} | {{
        for image in 1 2 3 4 5 6; do sleep 1; head -c 74600; done; }}""")
    numbers = [int(number) for number in re.findall(rb"# frame (\d+) ", result.data)]
    # 30 frames pass in a second, and none of them may queue up.
    assert len(numbers) >= 5 and all(20 < step < 40 for step in np.diff(numbers[1:]))
    assert re.fullmatch(r"hd493xx-ctl: \d+ frames were saved, and \d+ dropped between them\n",
                        result.stderr)


@on("new")
def test_only_a_size_that_was_given_and_fits_is_kept(board):
    def size():
        board.ctl("capture", "--overwrite", "a.fits")
        data, header = board.fits("a.fits")
        return data.shape, header.get("BAYERPAT")

    board.pace(0.07, ccd_width=640, ccd_height=480)
    for _ in "before", "after":
        assert "nobody has given the CCD's size" in board.refuses("capture", "a", status=2)
        assert "nobody has given" in board.refuses("capture", "-v", board.video, "a", status=2)
        assert re.search("does not take .*16384x16384, and offers",
                         board.ctl("capture", "--size", "16384x16384", "a", status=1).stderr)

    board.ctl("capture", "--size", "640x480", "--bayer", "GRBG", "vga")
    assert size() == ((480, 640), "GRBG")

    said = board.ctl("capture", "--size", "640x482", "--bayer", "mono", "b.fits", status=1).stderr
    assert "no frame has filled 640x482" in said
    assert list(board.all_fits("b*")) == ["b.fits.spoiled-1"]
    board.guest.run(f"! timeout 2 {board.taking('--size', '644x480', 'c.fits')}")
    assert size() == ((480, 640), "GRBG")


def random_events(rng, board, longest_s):
    gain = f"$ctl gain={rng.choice([0, 18, 19, 64, 109])}"
    mode = rng.choice(["Standby", "Sleep"])
    pause = f"sleep {rng.uniform(0, longest_s):.3f}"
    return rng.choice([
        gain,
        f"$ctl clamp_level={rng.choice([16, 32, 60])}",
        "$ctl calibrate",
        f"echo {rng.randint(1, 4)} >$B/fail_transfer; {rng.choice([gain, '$ctl calibrate'])}",
        f"kill -STOP $(cat pid); {pause}; kill -CONT $(cat pid)",
        f"kill -STOP $(cat pid); $ctl gain=90; {pause}; {gain}; kill -CONT $(cat pid)",
        f"$ctl operating_mode={mode}; {pause}; $ctl operating_mode=Run"
        if board.spec.mode == "standalone" else f"$ctl idle_mode={mode}; kill $(cat pid)",
        SUSPEND,
    ])


@pytest.mark.slow
@on("line", "no-line", "alone", "alone-no-line")
@pytest.mark.parametrize("exposure_s", [0.05, 3])
def test_walk(board, exposure_s):
    rng = random.Random(f"{board.spec.name} {exposure_s}")
    period_s = exposure_s + ctl_bench.READOUT_US / 1e6
    events = "\n".join(f"sleep {rng.uniform(0, 10 * period_s):.3f}; "
                       + random_events(rng, board, 6 * period_s) for _ in range(40))
    board.pace(exposure_s)
    # A capture that has ended is started again, after a write that repairs the chip.
    board.guest.write("take", f"echo $$ >pid; exec {board.taking(*SIZE, '-n', '0', 'a.fits')}")
    board.guest.run(f"""set +e; B={board.dir}; ctl="hd493xx-ctl set -d {board.spi}"
        exec >log 2>&1
        until [ -e over ]; do sh take; $ctl clamp_averaging=0; sleep {period_s}; done &
        {events}
        touch over; kill $(cat pid); wait""")
    headers = board.good()
    assert len(headers) > 20 and len({header["GAIN"] for header in headers}) > 2
    assert exposure_s < 2 or len(board.all_fits("*spoiled*")) > 20
