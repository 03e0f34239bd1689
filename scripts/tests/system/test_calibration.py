# SPDX-License-Identifier: GPL-2.0-only
"""With vblank-gpios, a calibration keeps clear of blanking, or is repeated."""

import pytest

from boards import on, table
from interface import IDS

BOARDS = table(vblank=True) + table(["receiver"], models=["hd49340f"], vblank=True,
                                    tag="-sleeping-gpio", board={"gpio-can-sleep": True})
# A time-out takes a second.
FEW_BOARDS = (table(["standalone"], vblank=True, models=["hd49340f"]) +
              table(["receiver"], vblank=True, models=["hd49343np", "hd49351bp"]))


@on(BOARDS)
def test_calibration_starts_as_blanking_ends(cam):
    cam.sleep()
    for act, wanted, index in zip((cam.start, lambda: cam.ctrl(calibrate=1)),
                                  (cam.chip.start, cam.chip.repeat), cam.chip.calibration):
        assert act() == wanted
        words = cam.words()
        before, word = words[index - 1:index + 1]
        assert word.phase == "active"
        assert word.time_ns - word.since_edge_ns > before.time_ns
        cam.expect_running()


@on(table(["standalone"], vblank=True, models=["hd49340f"]))
def test_start_in_active_video_waits_for_the_next_readout(cam):
    cam.sleep()
    cam.set(pulses="on", active_ms=200, timing="manual", step="active")
    cam.set(timing="free")
    assert cam.start() == cam.chip.start


@pytest.mark.parametrize("board", BOARDS)
def test_overlapped_calibration_is_repeated_once(plug, board):
    cam = plug(board, allow=["calibration-in-blanking"])
    cam.sleep()
    cam.set(blank_in_calibration=1)
    assert cam.start() == cam.chip.start + cam.chip.repeat_with_lead_in
    cam.expect_running()
    assert cam.rules() == {"calibration-in-blanking": 1}

    cam.messages()
    cam.set(blank_in_calibration=3)
    assert cam.ctrl(calibrate=1) == cam.chip.repeat * 2
    assert "missed active video" in "".join(cam.messages())


@pytest.mark.parametrize("board", FEW_BOARDS)
@pytest.mark.parametrize("phase", ["blanking", "active"])
@pytest.mark.slow
def test_timed_out_calibration_is_repeated_when_blanking_ends(plug, board, phase):
    cam = plug(board, allow=["calibration-in-blanking"])
    cam.sleep()
    cam.set(timing="manual", step=phase)
    cam.messages()
    assert cam.start() == cam.chip.start
    words = cam.words()
    before, word = words[cam.chip.calibration[0] - 1:][:2]
    assert word.time_ns - before.time_ns > 800_000_000
    assert "no edge for 1 s" in "".join(cam.messages())
    assert "needs calibration" in cam.status()["State"]
    assert cam.get("calibrated_frame") == -1

    assert cam.go("blanking") == []
    calibrations = cam.state()["calibrations"]
    cam.go("active")
    cam.wait(calibrations=calibrations + 1)
    # The status waits for the sequence to end.
    assert cam.status()["State"] == "run"
    assert cam.sent() == cam.chip.repeat_with_lead_in
    cam.expect_running()
    # Frame 0 was spent on it.
    assert cam.get("calibrated_frame") == 1

    cam.go(4)
    assert cam.status()["State"] == "run"
    assert cam.sent() == []
    assert cam.rules() == ({"calibration-in-blanking": 1} if phase == "blanking" else {})


@pytest.mark.parametrize("board", FEW_BOARDS[:1])
def test_killed_calibration_leaves_the_chip_running_and_is_made_up_for(plug, board):
    """Had the process sat out the second, the driver would have warned."""
    cam = plug(board, allow=["calibration-in-blanking"])
    cam.set(timing="manual", step="blanking")
    assert cam.get("calibrated_frame") == 0
    cam.messages()
    cam.clear()
    cam.call(cam.on_node("kill", IDS["calibrate"]))
    assert cam.sent() == cam.chip.repeat
    assert cam.messages() == []
    assert cam.status()["State"] == "run, needs calibration"

    calibrations = cam.state()["calibrations"]
    cam.go("active")
    cam.wait(calibrations=calibrations + 1)
    assert cam.status()["State"] == "run"
    cam.expect_running()
