# SPDX-License-Identifier: GPL-2.0-only
"""System suspend: the chip sleeps through it, and comes back as it was."""

import pytest

from boards import on, table
from interface import SLEEP, STANDBY


def suspend(cam):
    cam.clear()
    cam.guest.suspend()
    return cam.sent()


@on(table())
def test_running_chip_comes_back_calibrated(cam):
    """A receiver stops the stream first, and starts it again."""
    chip = cam.chip
    cam.start()
    stop = [chip.sleep] if cam.standalone else [chip.standby, chip.sleep, *chip.park]
    assert suspend(cam) == stop + chip.start
    cam.expect_running()


@pytest.mark.parametrize("pause", ["inside", "never"])
@on(table(["receiver"]))
def test_stream_survives_any_order_of_callbacks(cam, pause):
    """Most receivers stop their stream after the chip has suspended, or not at all."""
    cam.set(stream_pause=pause)
    before = cam.picture()
    assert suspend(cam) == [cam.chip.sleep, *cam.chip.start]
    cam.expect_running()
    assert (cam.picture() == before).all()


@on(table(["receiver"]))
def test_start_that_was_put_off_and_fails_is_repaired(cam):
    """The receiver has been told that its stream runs, so only the log can say otherwise."""
    cam.start()
    cam.set(stream_pause="inside", fail_stream=1)
    cam.messages()
    suspend(cam)
    assert any("failed to start ccd" in line for line in cam.messages())
    cam.wait_suspended()
    cam.expect_asleep()
    cam.set(fail_stream=0)
    cam.ctrl(analogue_gain=0)
    cam.expect_running(cam.chip.words["analogue_gain"][0])


@on(table())
def test_chip_in_standby_sleeps_meanwhile(cam):
    chip = cam.chip
    cam.start()
    cam.stop()
    if cam.standalone:
        assert suspend(cam) == [chip.sleep, *chip.start, chip.standby]
        assert cam.get("operating_mode") == STANDBY
        assert cam.start() == [chip.wake]
    else:
        assert suspend(cam) == [chip.sleep, *chip.park]
        # The power goes after the autosuspend delay.
        assert cam.sleep() == []
        cam.expect_asleep()
        assert cam.start() == chip.start
    cam.expect_running()


@on(table())
def test_sleeping_chip_is_told_again(cam):
    """The platform may have cut its power."""
    cam.sleep()
    cam.ctrl(analogue_gain=0)
    assert suspend(cam) == cam.chip.park
    cam.expect_asleep()
    assert not cam.standalone or cam.get("operating_mode") == SLEEP
    cam.start()
    cam.expect_running(cam.chip.words["analogue_gain"][0])
