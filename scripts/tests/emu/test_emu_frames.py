# SPDX-License-Identifier: GPL-2.0-only
"""When frames start and end: the exposure line, the receiver's stamps, and a host with no line.

Guest time counts instructions here, so no time below depends on the host.
"""

import re

import numpy as np
import pytest

import emu
from emu_spidev import PAUSE, START_40

pytestmark = pytest.mark.kernels("6.12")

BOARD = emu.Board("board", "hd49340f", spidev=True, vblank=False, unkind=True,
                  exposure_line="GPIO24")
SPARED = emu.Board("spared", "hd49340f", spidev=True, vblank=False)
WIDTH, HEIGHT = 64, 40
# Both read out for 40 ms in 50.
TIMINGS = {"free": dict(timing="free"),
           "strict": dict(period_us=50_000, blanking_us=10_000, timing="strict")}
each_timing = pytest.mark.parametrize("timing", TIMINGS)

LINE = "/tmp/line"
EXPORT = f"""pin=$(awk -F '[- ]+' '/GPIO24/ {{ print $3 }}' /sys/kernel/debug/gpio)
    echo $pin >/sys/class/gpio/export
    ln -s /sys/class/gpio/gpio$pin/value {LINE}"""
NEXT_READOUT = """until grep -q 'phase blanking' state; do :; done
    until grep -q 'phase active' state; do :; done"""


@pytest.fixture
def guest(boot, kernel):
    machine = emu.machine([BOARD, SPARED])
    return boot(kernel, **machine | {"setup": f"{machine['setup']}\n{EXPORT}"}, icount=True)


@pytest.fixture
def board(guest):
    """A calibrated chip at 0 dB, in active video."""
    board = emu.Emu(guest, BOARD)
    with emu.checked(board):
        board.set_format(WIDTH, HEIGHT)
        board.set(timing="manual", step="active", power_loss=1, noise_uv=0, settling=0)
        board.send(*START_40, "echo 2 >step")
        yield board


def stream(board, count, script=""):
    """Run a script as a stream begins. Return the frames, their times in ms, and the log.

    Each frame has a new buffer, which is all zero."""
    log = board.run(f"""
        v4l2-ctl -d {board.video} --stream-mmap={count} --stream-count={count} --verbose \\
            --stream-to=/tmp/frames 2>&1 &
        until grep -q 'capturing 1' state; do :; done
        {script}
        wait""")
    frames = np.frombuffer(board.guest.read("/tmp/frames"), "<u2").reshape(-1, HEIGHT, WIDTH)
    return frames, [float(time) * 1000 for time in re.findall(r" ts: (\S+)", log)], log


def expose(seconds):
    """Into a readout. The word that follows the fall notes its time."""
    return f"""{NEXT_READOUT}; exec 3>{LINE} 4>$SPIDEV; sleep 0.01
        echo 1 >&3; {f'sleep {seconds}; cp state /tmp/during' if seconds else ':'}
        echo 0 >&3; printf '\\300\\011' >&4"""


@each_timing
@pytest.mark.parametrize("seconds", [0, 2.5])
def test_an_exposure(board, timing, seconds):
    before = board.state()["exposures"]
    board.set(**TIMINGS[timing], words=0)
    frames, starts, _ = stream(board, 5, f"SPIDEV={board.spidev}; {expose(seconds)}")
    state = board.state()
    taken = state["exposure_ns"] / 1e9
    assert (state["exposures"], state["exposure_line"]) == (before + 1, 0)
    assert seconds < taken < seconds + (0.02 if seconds else 0.001)
    if seconds:
        during = board.run("cat /tmp/during")
        assert "exposure_line 1" in during and "phase blanking" in during

    # 100 mV are 102.5 LSB.
    signals = frames[:, 0, 16] - 32
    index, = np.flatnonzero(signals != 102)
    assert signals[index] == round(102.5 * taken)
    after_fall = starts[index] - board.words()[0].time_ns / 1e6
    assert 1.5 < after_fall < 2

    # The frame before it ends as the rise acts, and the others are whole.
    lines = (frames[:, :, 0] > 0).sum(axis=1).tolist()
    assert lines.pop(index - 1) == int(starts[index] - 1000 * taken - starts[index - 1]) < HEIGHT
    assert lines == [HEIGHT] * 4
    # The word came within the delay, when the short frame was still being read out.
    board.set(rules=0)


def test_a_gain_that_changes_and_changes_back_leaves_a_band(board):
    board.set(**TIMINGS["strict"], words=0)
    frames, _, _ = stream(board, 3, f"""exec 4>{board.spidev}; {NEXT_READOUT}
        printf '\\000\\020' >&4; sleep 0.01; printf '\\002\\100' >&4""")
    up, down = board.words()
    # A line takes 1 ms, and each word draws its bar.
    first, last = up.since_edge_ns // 1_000_000, down.since_edge_ns // 1_000_000
    expected = np.full((3, HEIGHT), 134)
    expected[up.frame, first:last] = 238
    expected[up.frame, [first, last]] += 64
    assert (frames[:, :, 16] == expected).all() and board.rules() == {"active-video": 2}
    board.set(rules=0)


def test_a_generator_that_ignores_the_line(board):
    before = board.state()["exposures"]
    board.set(**TIMINGS["strict"], ignore_exposure=1)
    frames, starts, _ = stream(board, 5, f"echo 1 >{LINE}; sleep 0.15; echo 0 >{LINE}")
    assert np.diff(starts) == pytest.approx([50] * 4, abs=0.002)
    assert (frames[:, :, 16] == 134).all() and board.state()["exposures"] == before


# The loop's black drifts by 4.1 LSB a second, and quick settling starts from 24 LSB.
@pytest.mark.parametrize("settling, stops_obp, black", [(2, 0, 32), (2, 1, 44), (1, 1, 56)])
def test_the_clamp_drifts_without_obp(board, settling, stops_obp, black):
    board.set(settling=settling, exposure_stops_obp=stops_obp, step="blanking")
    board.run(f"echo 1 >{LINE}; sleep 3; echo 0 >{LINE}; echo active >step")
    assert board.frame()[0, 0] == black


@each_timing
@pytest.mark.parametrize("at_end, source", [(0, "soe"), (1, "eof")])
def test_frame_sync_and_timestamps(board, timing, at_end, source):
    board.set(**TIMINGS[timing], stamp_at_end=at_end)
    listener = board.guest.start(f"exec v4l2-ctl -d {board.video} --wait-for-event=frame_sync")
    board.guest.wait_for(f"grep -q v4l2_event_dequeue /proc/{listener.pid}/stack")
    _, stamps, log = stream(board, 2)
    time, sequence = re.search(r"(\S+): event 0, .* frame_sync (\d+)",
                               listener.wait().stdout).groups()
    assert sequence == "0" and f"ts-src-{source}" in log
    # Free timing runs on jiffies.
    slack = 10 if timing == "free" and at_end else 0.2
    assert stamps[0] - float(time) * 1000 == pytest.approx(40 * at_end, abs=slack)


def test_a_receiver_with_no_frame_sync(board):
    board.set(frame_sync=0)
    output = board.run(f"timeout 1 v4l2-ctl -d {board.video} --verbose --wait-for-event=frame_sync"
                       " 2>&1 || :")
    assert "VIDIOC_SUBSCRIBE_EVENT: failed" in output, output


def test_free_timing_stretches_only_a_readout_that_a_calibration_began_in(board):
    board.set(settling=2, timing="free")
    before = board.state()
    board.send(NEXT_READOUT, 0x104A, 0.3, "cp state /tmp/during", 0x904A, PAUSE)
    assert "phase active" in board.run("cat /tmp/during")
    assert (board.state()["calibrations"], board.rules()) == (before["calibrations"] + 1, {})

    board.send("echo 100 >blanking_ms", "until grep -q 'phase blanking' state; do :; done",
               0x104A, 0.17, 0x904A, PAUSE)
    assert board.state()["spoiled_calibrations"] == before["spoiled_calibrations"] + 1
    assert board.rules() == {"calibration-in-blanking": 1}
    board.set(rules=0)


@pytest.mark.parametrize("spec, calibrated", [(BOARD, 0), (SPARED, 1)], ids=["unkind", "spared"])
def test_where_the_pulses_begin(guest, spec, calibrated):
    board = emu.Emu(guest, spec)
    with emu.checked(board, allow=["calibration-in-blanking"]):
        board.set(blanking_ms=1000, pulses="off")
        board.wait(phase="blanking")
        board.send("echo on >pulses", *START_40)
        assert board.state()["calibrated"] == calibrated
