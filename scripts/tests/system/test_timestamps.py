# SPDX-License-Identifier: GPL-2.0-only
"""The timestamps control, against the times at which the emulated chip took its words."""

import errno

from boards import on, table
from camera import fails
from interface import IDLE_RUN


@on(table(models=["hd49340f"]))
def test_times_enclose_the_words_of_a_start(cam):
    cam.sleep()
    assert cam.times() == (0, 0, 0, 0)
    cam.start()
    sent = [word.time_ns for word in cam.words()]
    index = cam.chip.calibration[0]
    first = cam.times()
    assert sent[index - 1] < first.begin < sent[index]
    assert sent[index] + 2_000_000 <= first.end < sent[index + 1]
    assert sent[-1] <= first.written <= first.running

    cam.ctrl(analogue_gain=0)
    changed = cam.times()
    assert first.running < cam.words()[0].time_ns <= changed.written
    assert changed._replace(written=first.written) == first

    cam.ctrl(calibrate=1)
    again = cam.times()
    assert again.running == first.running and again.begin > changed.written

    cam.stop()
    assert cam.times() == (0, 0, again.begin, again.end)
    cam.ctrl(calibrate=1)
    assert cam.times() == (0, 0, 0, 0)


@on(table(["receiver", "receiver-no-ccd"], models=["hd49340f"]))
def test_start_from_idle_run_counts_as_a_word_if_the_pulses_had_stopped(cam):
    cam.ctrl(idle_mode=IDLE_RUN)
    cam.start()
    before = cam.times()
    cam.stop()
    assert cam.times() == before._replace(running=0)
    cam.start()
    after = cam.times()
    assert after.running > before.running and after[2:] == before[2:]
    assert (after.written > before.written) == cam.spec.has_ccd


@on(table(["standalone"], models=["hd49340f"]))
def test_times_show_a_failure(cam):
    before = cam.times()
    cam.set(fail_transfer=1)
    with fails(errno.EIO):
        cam.ctrl(analogue_gain=0)
    assert cam.times() == before._replace(written=0)
    cam.set(fail_transfer=1)
    with fails(errno.EIO):
        cam.ctrl(calibrate=1)
    assert cam.times() == (-errno.EIO, 0, 0, 0)
    cam.ctrl(analogue_gain=0)
    assert cam.times().running > before.running


LINE = table(["standalone"], models=["hd49340f"], vblank=True)[0].values[0]


def test_times_show_a_word_that_waits_and_a_calibration_that_missed(plug):
    cam = plug(LINE, allow=["calibration-in-blanking"])
    cam.set(blank_in_calibration=2)
    cam.ctrl(calibrate=1)
    missed = cam.times()
    assert missed.begin > 0 == missed.end

    cam.set(timing="manual", step="active")
    cam.ctrl(analogue_gain=0)
    assert cam.times().written == 0
    cam.go("blanking")
    assert cam.times().written >= cam.words()[0].time_ns
