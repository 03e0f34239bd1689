# SPDX-License-Identifier: GPL-2.0-only
"""A pixel clock whose rate another consumer changes."""

import errno
from contextlib import contextmanager

import pytest

from boards import MODELS, on, table
from camera import EVENT_CTRL, fails
from interface import IDS

CAPACITOR = {"renesas,clamp-capacitor-picofarads": 70_000}


@contextmanager
def clock(cam, hertz):
    cam.set(clock_hz=hertz)
    try:
        yield
    finally:
        cam.sleep()
        cam.set(clock_hz=cam.spec.clock_hz)


@pytest.mark.parametrize("cam, hertz, words", [
    pytest.param(*row.values, hertz, words, id=row.id)
    for model, hertz, words in [("hd49340hf", 36_000_000, [0x0201, 0x804A]),
                                ("hd49343hnp", 36_000_000, [0x1061, 0xC092]),
                                ("hd49351hbp", 72_000_000, [0xF10200, 0xF28009, 0xF51919])]
    for row in table(models=[model], usual=MODELS)], indirect=["cam"])
def test_next_start_follows_the_rate(cam, hertz, words):
    """The words are those of a board that has had this clock all along."""
    cam.start()
    with fails(errno.EBUSY):
        cam.set(clock_hz=hertz)
    cam.stop()
    cam.call(cam.on_node("subscribe", EVENT_CTRL, IDS["low_power"], handle="#flags"))
    with clock(cam, hertz):
        cam.start()
        cam.expect_running(*words)
        controls = cam.listing()
        assert controls["pixel_rate"].values == range(36_000_000, 36_000_001)
        assert controls["link_frequency"].values == {0: 36_000_000}
        assert controls["low_power"].read_only and cam.get("low_power") == 0
        assert cam.call(cam.on_node("events", handle="#flags")) == ["0"]
    cam.start()
    cam.expect_running()
    assert not cam.listing()["low_power"].read_only


@on(table(["standalone"], models=["hd49340f"], chip=CAPACITOR))
def test_slower_clock_lengthens_the_wait_and_limits_the_lead_in(cam):
    cam.ctrl(clamp_lead_in_gain=2, shsw_filter=0)
    cam.stop()
    with clock(cam, 5_500_000):
        cam.start()
        times = [word.time_ns for word in cam.words()]
        assert times[5] - times[4] >= 40_000 / 5.5e6 * 1e9
        # The user's filter stays, and SHA follows the clock.
        cam.expect_running(0x0301)
        assert (cam.get("clamp_lead_in_gain"), cam.get("shsw_filter")) == (0, 0)


@on(table(["standalone"], models=["hd49340hf"], usual=MODELS))
def test_rate_is_held_for_a_chip_that_waits_for_repair(cam):
    """A write that fails takes its settings back, and those must still fit the clock."""
    cam.set(fail_transfer=1)
    with fails(errno.EIO):
        cam.ctrl(calibrate=1)
    with fails(errno.EBUSY):
        cam.set(clock_hz=36_000_000)


@on(table(["standalone"], models=["hd49340hf"], usual=MODELS))
def test_write_that_starts_the_chip_is_held_to_the_new_rate(cam):
    cam.stop()
    with clock(cam, 36_000_000):
        with fails(errno.ERANGE):
            cam.ctrl(operating_mode=0, low_power=1)
        assert cam.get("low_power") == 0


@on(table(["receiver"], models=["hd49340hf"], usual=MODELS))
@pytest.mark.parametrize("name", ["pixel_rate", "link_frequency"])
def test_receiver_learns_the_rate_before_the_start(cam, name):
    """tc358746 reads it as the link is validated."""
    cam.call(cam.on_node("subscribe", EVENT_CTRL, IDS["pixel_rate"]))
    with clock(cam, 36_000_000):
        cam.clear()
        assert cam.get(name) == {"pixel_rate": 36_000_000, "link_frequency": 0}[name]
        assert cam.call(cam.on_node("events")) == ["36000000"]
        assert cam.get("low_power") == 0
        assert cam.sent() == []
        assert cam.listing()["link_frequency"].values == {0: 36_000_000}


@pytest.mark.parametrize("cam, hertz, named", [
    (*table(["receiver"], models=["hd49340f"])[0].values, 36_000_000, "25000000 Hz"),
    (*table(["receiver"], models=["cds-only"])[0].values, 8_000_000, "3999999 Hz"),
], indirect=["cam"], ids=["pixel-clock", "sck"])
def test_rate_beyond_the_chip_is_refused(cam, hertz, named):
    cam.messages()
    with clock(cam, hertz):
        with fails(errno.EINVAL):
            cam.start()
        assert [line for line in cam.messages() if f"{hertz} Hz" in line and named in line]
        cam.set(rules=0)
    assert cam.start() == cam.chip.start
