# SPDX-License-Identifier: GPL-2.0-only
"""System suspend: the chip sleeps through it, and comes back as it was."""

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
    stop = [chip.sleep] if cam.standalone else [chip.standby, chip.sleep, chip.sleep]
    assert suspend(cam) == stop + chip.start
    cam.expect_running()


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
        assert suspend(cam) == [chip.sleep, chip.sleep]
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
    assert suspend(cam) == [cam.chip.sleep]
    cam.expect_asleep()
    assert not cam.standalone or cam.get("operating_mode") == SLEEP
    cam.start()
    cam.expect_running(cam.chip.words["analogue_gain"][0])
