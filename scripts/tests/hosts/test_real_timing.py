# SPDX-License-Identifier: GPL-2.0-only
"""The driver under a frame generator that never waits for it.

Guest time counts instructions, so the host's speed plays no part. With PYTEST_ADDOPTS=-s, the
first test prints the share of late words under each condition.
"""

import random
import re
from contextlib import contextmanager
from typing import NamedTuple

import pytest

import emu
import steps
from camera import EVENT_CTRL, EVENT_FRAME_SYNC, Camera
from interface import IDLE_RUN, IDS
from lab import userland
from lab.host import REPO

pytestmark = pytest.mark.kernels("6.12")

CHANGES = 1000
DURATION = "renesas,vblank-duration-us"
NTSC = dict(period_us=33367, blanking_us=1270)
SHORT_VD = NTSC | dict(pulse_us=30, irq_latency_us=50)

PLAIN = emu.Board("plain", "hd49340f", neighbour=True)
SECOND = emu.Board("second", "hd49340f", follows="plain")
PULSED = emu.Board("pulsed", "hd49340f", chip={DURATION: 1270})
# Its pulses go on between streams, so that the clamp can keep its level.
RECEIVED = emu.Board("received", "hd49343np", mode="receiver-no-ccd")


@pytest.fixture
def plug(boot, kernel):
    """plug(board) gives a camera whose driver has just started under NTSC timing."""
    machine = emu.machine([PLAIN, SECOND, PULSED, RECEIVED])
    machine["setup"] += f"; {steps.SETUP}; cd /sys/bus/spi/drivers/hd493xx; " \
                        "until [ $(ls -d spi*/video4linux | wc -l) = 4 ]; do sleep 0.1; done; " \
                        "for chip in spi*; do echo $chip >unbind; done"
    guest = boot(kernel, icount=True, **machine,
                 files={"bin/gain-loop": userland.program(REPO / "samples/gain-loop.c")})
    cams = []

    def plug(spec, **timing):
        cam = Camera(guest, spec)
        cam.set(**emu.DEFAULTS | NTSC | dict(noise_uv=0, settling=0) | timing | dict(
            timing="strict", rules=0, words=0))
        cam.messages()
        cam.bind()
        cams.append(cam)
        return cam

    yield plug
    for cam in cams:
        cam.unbind()
        cam.set(timing="manual")


def next_frame(word):
    """The board's number for the first frame that begins after a word."""
    return word.frame + (word.phase == "active")


@contextmanager
def running(guest, command):
    job = command and guest.start(f"exec {command}")
    yield
    if job:
        job.stop()


class Condition(NamedTuple):
    boards: list
    timing: dict
    load: str = ""


CONDITIONS = {
    "ntsc": Condition([PLAIN], NTSC),
    "short-vd": Condition([PULSED], SHORT_VD),
    "busy-bus": Condition([PLAIN], NTSC, "dd if=/dev/zero of={neighbour} bs=4096"),
    "real-time-load": Condition([PLAIN], dict(period_us=1000, blanking_us=190),
                                "rt-load 80 300 737"),
    "1000-fps": Condition([PLAIN], dict(period_us=1000, blanking_us=150)),
    "two-chips": Condition([PLAIN, SECOND], NTSC),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CONDITIONS)
def test_no_word_is_late_unnoticed_and_the_frames_are_counted(plug, name):
    boards, timing, load = CONDITIONS[name]
    cams = [plug(spec, **timing | NTSC) for spec in boards]
    first, rng = cams[0], random.Random(name)
    zeros = [next_frame(cam.words()[-1]) for cam in cams]
    for cam in cams:
        cam.expect(calibrated=1)
        cam.set(words=0)
        cam.call(cam.on_node("subscribe", EVENT_CTRL, IDS["update_pending"]))
    first.set(**timing)

    commands, reads = [], []
    for change in range(CHANGES):
        # Both chips are written well inside one frame.
        commands.append(f"pause {rng.randrange(2000, 20000) * timing['period_us'] // 33367}")
        commands += [cam.to_set(analogue_gain=100 + change % 100) for cam in cams]
        for cam in cams:
            commands += [cam.on_node("reach", IDS["update_pending"], 0),
                         cam.on_node("get", IDS["applied_frame"])]
            reads.append(len(commands) - 1)
    # At the end the frames slow down, since the kernel's console stops interrupts for several.
    with running(first.guest, load.format(neighbour=first.neighbour if load else "")):
        results = first.call(*commands, first.to_board("period_us", NTSC["period_us"]))

    shown = []
    for index, (cam, zero) in enumerate(zip(cams, zeros)):
        *_, sync, state = cam.call(
            "pause 100000", cam.on_node("subscribe", EVENT_FRAME_SYNC, 0, handle="#sync"),
            cam.on_node("await", handle="#sync"), cam.to_board("state"))
        assert f"\nframe {zero + int(sync.split()[-1])}\n" in state

        words = cam.words()
        shown.append([next_frame(word) for word in words])
        named = [zero + int(results[read]) for read in reads[index::len(cams)]]
        late = sum(word.phase == "active" for word in words)
        counted = int(cam.status()["Late words"])
        # A thread that is held up right after a word cannot know that the word was in time.
        cautious = sum(name != frame for name, frame in zip(named, shown[-1], strict=True))
        print(f"\n{name}: {late} of {len(words)} words late, {counted} counted, "
              f"applied_frame one late for {cautious}, {cam.counts()['missed']} missed windows")
        assert {name - frame for name, frame in zip(named, shown[-1])} <= {0, 1}
        assert late + cautious <= counted <= (CHANGES // 10 if load else 0)
        # The driver has the bus before it looks at the line, so a neighbour seldom delays a word.
        assert name != "busy-bus" or late <= CHANGES // 100
        assert not load or cam.counts()["missed"] > CHANGES // 20
        assert set(cam.rules()) <= ({"active-video"} if late else set())
    assert shown[0] == shown[-1]


def test_pulse_that_is_too_short_gets_one_warning_and_loses_no_frame(plug):
    cam = plug(PLAIN)
    zero = next_frame(cam.words()[-1])
    cam.set(**SHORT_VD)
    cam.act("pause 100000", cam.to_set(analogue_gain=0), "pause 3000000")
    assert cam.sent() == []
    assert [DURATION in line for line in cam.messages()] == [True]

    cam.set(pulse_us=0, irq_latency_us=0)
    cam.call("pause 100000")
    assert next_frame(*cam.words()) == zero + cam.get("applied_frame")


def test_frame_rate_that_leaves_no_room_for_a_calibration_is_named(plug):
    cam = plug(PLAIN, period_us=2000, blanking_us=300)
    line, = cam.messages()
    takes, has = map(int, re.search(r"too high: .* takes (\d+) us.* of (\d+) us", line).groups())
    assert (takes, has) == pytest.approx((2000, 1700), abs=20)


def test_one_ioctl_reads_the_frame_controls_as_one(plug):
    """A program that polls must not see update_pending fall beside an old applied_frame."""
    cam = plug(PLAIN)
    cam.set(period_us=1000, blanking_us=400)
    names = "applied_frame", "calibrated_frame", "update_pending"
    commands = [command for change in range(300) for command in (
        cam.to_set(analogue_gain=100 + change % 2), f"pause {change}",
        cam.on_node("spin", *(IDS[name] for name in names)))]
    frames = [int(result.split()[0]) for result in cam.call(*commands)[2::3]]
    assert frames == sorted(set(frames))


def test_second_chip_keeps_the_line_when_the_first_goes(plug):
    first, second = plug(PLAIN), plug(SECOND)
    first.unbind()
    second.act(second.to_set(analogue_gain=0), "pause 100000")
    assert [word.phase for word in second.words()] == ["blanking"]
    first.bind()


def expose(cam):
    """The black of each row of one frame, after 3 s of blanking and a wait before it."""
    cam.set(blanking_us=3_000_000, period_us=3_040_000)
    frame = cam.call("pause 2000000", cam.on_video("on"), cam.on_video("frame"),
                     cam.on_node("get", IDS["calibrated_frame"]), cam.on_video("off"))[2:4]
    return set(cam.pixels(frame[0])[:, 0].tolist()), int(frame[1])


def test_long_exposures_after_one_flush_have_the_right_black(plug):
    cam = plug(RECEIVED, settling=2, arm_first=1)
    cam.call(*cam.to_format(8, 512))
    # From sleep, the calibration lands on the frame, and the control says so.
    black, calibrated_frame = expose(cam)
    assert min(black) > 128 and calibrated_frame == 1

    cam.sleep()
    cam.set(**NTSC)
    cam.ctrl(idle_mode=IDLE_RUN)
    cam.call(cam.on_video("on"), *[cam.on_video("frame")] * 6, cam.on_video("off"),
             cam.to_power("autosuspend_delay_ms", 1000))
    cam.clear()
    assert [expose(cam) for _ in range(5)] == [({128}, 0)] * 5
    assert cam.sent() == []


def test_example_judges_each_frame_by_its_own_gain(plug):
    """The receiver arms first, so its numbers are not the driver's, and buffer 0 is no good."""
    cam = plug(RECEIVED, arm_first=1, scene="flat", brightness_uv=50_000)
    cam.call(*cam.to_format(64, 4))
    assert emu.black(cam.capture()[0]) != 128
    cam.call(*cam.to_let_suspend())

    report = cam.guest.run(f"gain-loop {cam.subdev} {cam.video} 400 30").stdout
    judged = [tuple(map(int, row)) for row in re.findall(r"gain (\d+), level (\d+)", report)]
    # The black level, and 50 mV on the three quarters of each line that are not optical black
    assert [level for _, level in judged] == pytest.approx(
        [128 + 0.75 * 4095 * 0.05 * 10 ** ((gain * 10 / 256 - 6) / 20) for gain, _ in judged],
        abs=1.5)
    assert len(judged) == 30 and len(set(judged)) > 15 and 380 < judged[-1][1] <= 400
