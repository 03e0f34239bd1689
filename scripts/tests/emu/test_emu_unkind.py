# SPDX-License-Identifier: GPL-2.0-only
"""The board at its least kind: strict timing, a busy bus, and what two chips share.

Guest time counts instructions here, so no time below depends on the host.
"""

import re

import numpy as np
import pytest

import emu
from emu_spidev import PAUSE, START_40

pytestmark = pytest.mark.kernels("6.12")

A = emu.Board("a", "hd49340hf", spidev=True, neighbour=True)
B = emu.Board("b", "hd49340hf", spidev=True, follows="a")
EXPANDER = emu.Board("expander", "hd49340f", spidev=True, board={"gpio-can-sleep": True})
CAMERA = emu.Board("camera", "hd49340f", mode="receiver")
ON_ITS_RAIL = emu.Board("on-its-rail", "hd49340f", spidev=True,
                        chip={"vdd-supply": "<&emu_camera_vdd>"})


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **emu.machine([ON_ITS_RAIL, B, A, EXPANDER, CAMERA]), icount=True)


@pytest.fixture
def pair(guest):
    """Two started chips, in active video, whose generator is stepped by hand."""
    boards = emu.Emu(guest, A), emu.Emu(guest, B)
    with emu.checked(*boards, allow=["active-video"]):
        for board in boards:
            board.set(timing="manual", step="active", power_loss=1)
            board.send(*START_40, "echo 0 >words")
        yield boards


def interrupts(board, edge, script):
    """Run a script with the blanking line's interrupt requested, and count the interrupts."""
    return board.run(f"""
        pin=$(cat /sys/devices/platform/{board.spec.name}/gpio/gpiochip*/base)
        count() {{ awk '/hd493xx-emu.*gpiolib/ {{ print $2 }}' /proc/interrupts; }}
        echo $pin >/sys/class/gpio/export
        echo {edge} >/sys/class/gpio/gpio$pin/edge
        before=$(count)
        {script}
        echo $(($(count) - before)) $(cat /sys/class/gpio/gpio$pin/value)
        echo $pin >/sys/class/gpio/unexport""").split()


@pytest.mark.parametrize("spec, edge, pulse_us, latency_us, each_frame", [
    (EXPANDER, "both", 0, 50, 2), (A, "falling", 0, 0, 1), (A, "rising", 30, 50, 1),
    (A, "both", 30, 10, 2), (A, "both", 30, 50, 1),
], ids=lambda value: getattr(value, "name", value))
def test_strict_edges_and_their_interrupts(guest, spec, edge, pulse_us, latency_us, each_frame):
    board, other = emu.Emu(guest, spec), emu.Emu(guest, B)
    with emu.checked(board, other):
        other.set(pulses="off")
        board.set(pulses="off", timing="strict", period_us=1000, blanking_us=150,
                  pulse_us=pulse_us, irq_latency_us=latency_us)
        before = board.state()["frame"]
        count, _ = interrupts(board, edge, "echo on >pulses; sleep 0.2; echo off >pulses; sleep 1")
        frames = board.state()["frame"] - before
    assert 200 <= frames <= 220
    # The pulses stop anywhere in a frame, and a nested interrupt waits its turn behind the shell.
    assert int(count) == pytest.approx(each_frame * frames, abs=20 if spec is EXPANDER else 2)


def test_a_stepped_pulse_is_over_when_its_interrupt_comes(pair):
    board, _ = pair
    board.set(pulse_us=30)
    assert interrupts(board, "both", "echo 5 >step") == ["3", "0"]
    assert board.state()["phase"] == "blanking"


def test_strict_time_is_absolute_and_late_words_are_counted(pair):
    board, _ = pair
    board.send("echo 1000 >period_us; echo 400 >blanking_us; echo strict >timing", 0.002,
               "rt-load 80 300 1300 & load=$!", *[0x1020, 0.0007, 0x0800] * 20,
               "cp /proc/$load/stat /tmp/load; kill $load; echo manual >timing")
    # Its priority, and SCHED_FIFO
    assert board.run("cat /tmp/load").split()[39:41] == ["80", "1"]
    words = board.words()
    late = [word for word in words if word.phase == "active"]
    assert 0 < len(late) < len(words) and board.state()["late_words"] == len(late)
    # When each word's frame began, less a period for each frame
    origins = {word.time_ns - word.since_edge_ns + 400_000 * (word.phase == "blanking")
               - 1_000_000 * word.frame for word in words}
    assert len(origins) == 1
    board.clear()
    assert board.state()["late_words"] == 0


def test_the_neighbour_takes_its_time_and_is_not_logged(pair):
    board, _ = pair
    board.send(0x1020, f"dd if=/dev/zero of={board.neighbour} bs=4096 count=100", 0x1040)
    first, second = board.words()
    # 4096 bytes take 4.096 ms at 8 MHz.
    assert 409.6 < (second.time_ns - first.time_ns) / 1e6 < 430


def test_a_follower_has_its_leader_s_frames(pair):
    a, b = pair
    before = [board.state()["frame"] for board in pair]
    b.send(0x1020, "echo 5 >../a/step", 0x1040)
    assert [word.phase for word in b.words()] == ["active", "blanking"]
    assert [board.state()["frame"] - 3 for board in pair] == before
    assert (a.state()["late_words"], b.state()["late_words"]) == (0, 1)

    # Free timing holds the frame for the follower's calibration too.
    b.send(0x104A, PAUSE, "echo active >step; echo 1 >active_ms; echo 2 >settling",
           "echo free >timing", 0.05, 0x904A, PAUSE, "echo manual >timing")
    assert b.state()["calibrated"] == 1


def test_the_chip_follows_the_clock_s_rate(pair):
    board, _ = pair
    board.send("echo 1000000 >clock_hz", 0x104A, PAUSE, 0x904A, 0.02, "cp state /tmp/early", 0.03)
    assert "calibrating 1" in board.run("cat /tmp/early")
    assert (board.state()["calibrated"], board.rules()) == (1, {})
    board.set(clock_hz=36_000_000)
    assert board.run("cat ../../clk/a/clk_rate") == "36000000\n"
    assert board.rules() == {"low-power-too-fast": 1}
    board.set(clock_hz=20_000_000, rules=0)


def test_a_shared_supply_powers_both_chips(guest):
    camera, other = emu.Emu(guest, CAMERA), emu.Emu(guest, ON_ITS_RAIL)
    with emu.checked(camera, other):
        camera.set_format(48, 4)
        camera.wait(vdd=0)
        assert other.state()["powered"] == 0
        camera.start_stream(keep=False)
        other.send(0x1020)
        assert other.registers()[0] == 0x1020
        camera.stop_stream()
        camera.wait(vdd=0)
        assert (other.state()["powered"], other.registers()[0]) == (0, None)


@pytest.mark.parametrize("timing, period_ms, tolerance_ms", [
    (dict(timing="strict"), 33.367, 0.002), (dict(blanking_ms=3000), 3100, 100),
    (dict(timing="strict", period_us=3_040_000, blanking_us=3_000_000), 3040, 0.002),
], ids=["ntsc", "long-free", "long-strict"])
def test_a_receiver_that_arms_first(guest, timing, period_ms, tolerance_ms):
    board = emu.Emu(guest, CAMERA)
    # A driver cannot wait for ever for blanking to end.
    with emu.checked(board, allow=["calibration-in-blanking"]):
        board.set_format(48, 4)
        board.wait(vdd=0)
        board.set(arm_first=1, noise_uv=0, settling=0, words=0, **timing)
        log = board.run(f"v4l2-ctl -d {board.video} --stream-mmap --stream-count=3 --verbose "
                        "--stream-to=/tmp/frames 2>&1")
        pixels = np.frombuffer(guest.read("/tmp/frames"), "<u2")
        word, *_ = (word for word in board.words() if word.phase == "active")
    # Buffer 0 began before the chip was calibrated.
    assert pixels[0] != 32 and pixels[2 * 48 * 4] == 32
    starts = [float(time) for time in re.findall(r"seq: +\d .* ts: (\S+) .*ts-src-soe", log)]
    assert starts[word.frame] == pytest.approx((word.time_ns - word.since_edge_ns) / 1e9, abs=1e-6)
    assert (starts[2] - starts[1]) * 1000 == pytest.approx(period_ms, abs=tolerance_ms)
