# SPDX-License-Identifier: GPL-2.0-only
"""Stream on and off under a receiver."""

import errno

from boards import on, table
from driven import fails
from interface import GRABBED


def try_each(cam):
    """Change each setting and change it back. Returns those that are busy."""
    busy = set()
    for name in [*cam.chip.words, "low_power"]:
        control = cam.controls[name]
        other = next(value for value in control.values if value != control.default)
        try:
            cam.call(cam.to_set(**{name: other}), cam.to_set(**{name: control.default}))
        except OSError as error:
            assert error.errno == errno.EBUSY
            busy.add(name)
    return busy


@on(table(["receiver"]))
def test_stream_grabs_what_changes_the_meaning_of_pixels(cam):
    cam.start()
    assert try_each(cam) == GRABBED & set(cam.controls)
    cam.stop()
    cam.ctrl(**{name: 1 - cam.controls[name].default for name in GRABBED & set(cam.controls)})


@on(table(["standalone"], usual=["hd49343np"]))
def test_standalone_grabs_nothing(cam):
    cam.picture()
    assert try_each(cam) == set()


@on(table(["receiver-no-ccd"]))
def test_timing_generator_may_run_by_itself(cam):
    assert cam.start() == cam.chip.start
    cam.expect_running()
    assert cam.picture()[0, 0] == cam.controls["clamp_level"].default


def fail_to_start(cam, **fault):
    cam.set(**fault)
    with fails(errno.EIO):
        cam.start()
    cam.set(**dict.fromkeys(fault, 0))
    # Nothing is left grabbed, and this wakes nothing.
    assert cam.ctrl(output_inversion=1) + cam.ctrl(output_inversion=0) == []
    cam.expect_asleep()


@on(table(["receiver"]))
def test_failure_at_each_step_of_stream_on_unwinds(cam):
    # An HD49351 that clocks a CCD has kept its power.
    power = ["fail_vdd", "fail_drdvdd", "fail_clock"] * (cam.spec.word_bits == 16)
    for fault in [*power, "fail_stream"]:
        fail_to_start(cam, **{fault: 1})
    for word in range(len(cam.chip.start)):
        fail_to_start(cam, fail_transfer=word + 1)
    assert cam.start() == cam.chip.start
    cam.expect_running()


@on(table(["receiver"]))
def test_failure_to_wake_from_standby_unwinds(cam):
    cam.start()
    for fault in "fail_stream", "fail_transfer":
        cam.stop()
        fail_to_start(cam, **{fault: 1})
        assert cam.start() == cam.chip.start
        cam.expect_running()
