# SPDX-License-Identifier: GPL-2.0-only
"""Blanking ends at about the time that the driver gives up waiting for it."""

import pytest

import rig
from interface import IDS
from rig import cameras_fixture  # noqa: F401

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.slow]


def test_calibration_is_good_or_the_log_says_why_not(cameras):
    """Guest time counts instructions. The timer of 1 s may be 32 ms late, and a jiffy is 4 ms."""
    camera, = cameras(rig.EACH_MODE[:1], rig.EACH_MODE[:1], icount=True)
    generator = rig.Subject(camera.guest, camera.spec)
    camera.bind()
    camera.flush()
    warned = set()
    for delay_ms in range(980, 1080, 3):
        camera.set(timing="manual", step="blanking")
        camera.flush()
        camera.guest.dmesg()
        generator.batch.add("pause", delay_ms * 1000)
        generator.set(step="active")
        camera.ctrl({"calibrate": 1})
        camera.batch.add("pause", 200_000)
        frame = camera.do(camera.on_node("get", IDS["calibrated_frame"]))
        camera.flush(generator)
        timed_out = "no edge for 1 s" in camera.guest.dmesg()
        assert timed_out or int(frame.text) >= 0, delay_ms
        warned.add(timed_out)
    assert warned == {False, True}
