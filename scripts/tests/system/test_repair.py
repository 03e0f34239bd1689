# SPDX-License-Identifier: GPL-2.0-only
"""A transfer that fails gives its error, and the next write repairs the chip."""

import errno

import pytest

from boards import on, table
from camera import EVENT_CTRL, fails
from interface import IDLE_RUN, IDLE_SLEEP, IDS, RUN, SLEEP, STANDBY


@on(table())
def test_failed_word_is_sent_again(cam):
    chip = cam.chip
    default = cam.controls["analogue_gain"].default
    pattern = chip.words["test_pattern"][1]
    cam.start()

    def fail(lands):
        cam.set(fail_transfer=1, fail_lands=lands)
        with fails(errno.EIO):
            cam.ctrl(analogue_gain=0)
        assert cam.get("analogue_gain") == default

    fail(lands=1)
    assert cam.ctrl(analogue_gain=default) == [chip.running[0]]
    assert cam.ctrl(analogue_gain=default) == []
    fail(lands=1)
    assert cam.ctrl(test_pattern=1) == [chip.running[0], pattern]
    fail(lands=0)
    assert cam.ctrl(analogue_gain=0) == [chip.words["analogue_gain"][0]]
    cam.expect_running(chip.words["analogue_gain"][0], pattern)
    assert cam.counts()["failed"] == 3


@on(table(["receiver"], models=["hd49340f"]))
def test_idle_mode_repairs_too_and_no_repair_sends_a_false_event(cam):
    cam.start()
    cam.call(*(cam.on_node("subscribe", EVENT_CTRL, IDS[name], handle="#events")
               for name in ("clamp_level", "idle_mode")))
    for mode, events in (IDLE_SLEEP, ""), (IDLE_RUN, "2"):
        cam.set(fail_transfer=1, fail_lands=1)
        with fails(errno.EIO):
            cam.ctrl(analogue_gain=200)
        assert cam.ctrl(idle_mode=mode) == [cam.chip.running[0]]
        assert cam.call(cam.on_node("events", handle="#events")) == [events]


@on(table(["standalone"], models=["hd49340f"]))
def test_failure_changes_no_flag(cam):
    before = cam.v4l2_ctl("-l")
    cam.set(fail_transfer=1)
    with fails(errno.EIO):
        cam.ctrl(analogue_gain=0)
    assert cam.v4l2_ctl("-l") == before


@on(table(["standalone"]))
def test_half_sent_update_is_taken_back(cam):
    cam.set(fail_transfer=2)
    with fails(errno.EIO):
        cam.ctrl(analogue_gain=0, test_pattern=1)
    assert cam.get("test_pattern") == 0
    assert len(cam.ctrl(operating_mode=RUN)) == 2
    cam.expect_running()


@on(table(["standalone"]))
@pytest.mark.parametrize("name, value", [("calibrate", 1), ("low_power", 0),
                                         ("operating_mode", STANDBY), ("operating_mode", SLEEP)])
def test_failed_step_leaves_the_chip_asleep(cam, name, value):
    """Writing Run starts it again, and so does any other control, changed or not."""
    for repair in {"operating_mode": RUN}, {"test_pattern": 0}:
        cam.set(fail_transfer=1)
        with fails(errno.EIO):
            cam.ctrl(**{name: value})
        cam.expect_asleep()
        assert (cam.get("operating_mode"), cam.get("low_power")) == (RUN, 1)
        assert cam.ctrl(**repair) == cam.chip.start
        cam.expect_running()


@on(table(["receiver"]))
def test_failed_standby_word_ends_in_sleep(cam):
    cam.start()
    cam.set(fail_transfer=1)
    assert cam.stop() == [cam.chip.standby, cam.chip.sleep]
    cam.expect_asleep()
    assert cam.start() == cam.chip.start
