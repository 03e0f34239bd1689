# SPDX-License-Identifier: GPL-2.0-only
"""A blanking line that is stuck, bounces, or toggles far faster than any frame rate."""

import pytest

import rig
from emu import parse_words
from rig import cameras_fixture  # noqa: F401

pytestmark = [pytest.mark.kernels("debug"), pytest.mark.slow]

# What the kernel's rate limit lets through in one burst
MAX_LOG_LINES = 10


@pytest.fixture
def timed_cameras(cameras):
    """Guest time counts instructions, or a busy host could slow a storm to a frame rate."""
    return cameras(rig.EACH_MODE, rig.EACH_MODE, icount=True)


def warnings(camera):
    camera.flush()
    return [line for line in camera.guest.dmesg().splitlines()
            if f"hd493xx {camera.spi}:" in line]


def begin(camera, label):
    camera.learn(*camera.settings)
    camera.flush()
    camera.guest.dmesg()
    camera.label(label)
    camera.bind()
    camera.sleep()
    camera.ctrl(camera.settings[0])


def set_many(camera, last):
    for gain in range(50):
        camera.ctrl({"analogue_gain": gain})
    camera.ctrl(last)


def recover(camera, settings):
    """With the line mended, the chip catches up by itself. Until then nobody could keep the
    rules on blanking."""
    camera.set(rules=0, blanking_line="ok")
    camera.await_settings(settings)
    camera.expect_settings(settings)
    camera.unbind()


@pytest.mark.parametrize("level", ["active", "blanking"])
def test_stuck_line(timed_cameras, level):
    for camera in timed_cameras:
        old, new = camera.settings
        begin(camera, f"stuck in {level}")
        camera.set(blanking_line=f"stuck-{level}")
        camera.start()
        set_many(camera, new)
        if level == "blanking":
            camera.await_registers(new)
        else:
            camera.batch.add("pause", 300_000)
            camera.expect(gain=old["analogue_gain"])
        recover(camera, new)
        log = warnings(camera)
        assert sum("no edge for 1 s" in line for line in log) == 1, log
        assert len(log) <= 2, log


def test_blanking_passes_for_an_exposure_after_100_ms(timed_cameras):
    """The driver counts in jiffies of 4 ms, and a timer may take one more."""
    camera = timed_cameras[0]
    camera.bind()
    camera.set(timing="manual")
    logs = []
    for gain in range(100, 108):
        camera.set(step="active")
        camera.batch.add("pause", 500 * gain)
        camera.set(step="blanking", words=0)
        camera.ctrl({"analogue_gain": gain})
        camera.until(f"{camera.dir}/state", f"gain {gain}")
        logs.append(camera.read("words"))
    camera.set(timing="free")
    camera.unbind()
    camera.flush()
    assert 96 <= min(parse_words(log.text)[0].since_edge_ns for log in logs) / 1e6 < 104


def test_calibration_has_all_of_the_active_video_ahead(timed_cameras):
    """The edge itself sends its word: a jiffy would be 4 ms of the board's 10."""
    for camera in timed_cameras:
        camera.bind()
        camera.sleep()
        camera.set(words=0)
        camera.start()
        log = camera.read("words")
        camera.unbind()
        camera.flush()
        word = parse_words(log.text)[-4]
        assert word.phase == "active" and word.since_edge_ns < 1_000_000, log.text


def test_bouncing_line(timed_cameras):
    for camera in timed_cameras:
        old, new = camera.settings
        begin(camera, "bouncing")
        camera.set(blanking_line="bouncing")
        camera.start()
        for settings in (new, old, new):
            set_many(camera, settings)
            camera.await_registers(settings)
            camera.ctrl({"calibrate": 1})
        # A bounce passes for the end of blanking, so those calibrations may be spoiled.
        camera.set(blanking_line="ok")
        camera.ctrl({"calibrate": 1})
        recover(camera, new)
        assert len(warnings(camera)) <= MAX_LOG_LINES


def test_storm_of_edges(timed_cameras):
    for camera in timed_cameras:
        old, new = camera.settings
        begin(camera, "storm")
        camera.start()
        for settings in (new, old):
            camera.ctrl(settings)
            camera.set(blanking_glitches=1500)
            camera.expect(irq_enabled=0)
            camera.until(f"{camera.dir}/state", "irq_enabled 1")
            camera.await_settings(settings)
        # A glitch passes for blanking, so those words may have gone in active video.
        camera.set(rules=0)

        camera.label("a stop while the line is ignored")
        camera.set(blanking_glitches=1500)
        camera.start_with(new)
        camera.expect_settings(new)

        camera.label("an unbind while the line is ignored")
        camera.batch.add("pause", 200_000)
        camera.set(blanking_glitches=1500)
        camera.expect(irq_enabled=0)
        camera.unbind()
        camera.batch.add("pause", 1_500_000)
        log = warnings(camera)
        assert len(log) == 1 and "1000 edges in 100 ms" in log[0], log


def test_start_in_a_storm(timed_cameras):
    """The line tells nothing, so the calibration may miss active video. The start must end."""
    for camera in timed_cameras:
        settings = camera.settings[0]
        begin(camera, "start in a storm")
        # The storm waits for the interrupt, so it must not see the probe's start.
        camera.flush()
        storm = rig.Subject(camera.guest, camera.spec)
        storm.until(f"{camera.dir}/state", "irq_enabled 1")
        storm.set(blanking_glitches=20_000)
        # A frame does not end by itself, so the start is still waiting when the storm comes.
        camera.set(timing="manual", step="active")
        camera.start()
        camera.batch.add("pause", 3_000_000)

        camera.set(timing="free")
        camera.until(f"{camera.dir}/state", "irq_enabled 1")
        camera.ctrl({"calibrate": 1})
        recover(camera, settings)
        camera.flush(storm)
        log = warnings(camera)
        assert any("1000 edges" in line for line in log) and len(log) <= 3, log
