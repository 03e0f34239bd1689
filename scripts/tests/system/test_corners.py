# SPDX-License-Identifier: GPL-2.0-only
"""Small facts of the interface that the other tests pass over."""

import re

from boards import on, table


@on(table(["standalone"], models=["hd49340f"]))
def test_pixel_rate_keeps_its_step_when_the_clock_changes(cam):
    """A range of one value equals another, whatever their steps, so the listing cannot tell."""
    cam.sleep()
    cam.set(clock_hz=10_000_000)
    cam.start()
    listing = cam.v4l2_ctl("-l")
    cam.sleep()
    cam.set(clock_hz=cam.spec.clock_hz)
    assert re.search(r"pixel_rate .* min=10000000 max=10000000 step=1 ", listing), listing


@on(table(["standalone"], models=["hd49340f"]))
def test_frame_sizes_run_from_one_pixel(cam):
    # MEDIA_BUS_FMT_Y10_1X10
    assert "1x1 - 65535x65535" in cam.v4l2_ctl("--list-subdev-framesizes pad=0,code=0x200a")
