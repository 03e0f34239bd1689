# SPDX-License-Identifier: GPL-2.0-only
"""The emulated board's own duties, with the driver on it."""

import pytest

import emu

pytestmark = [pytest.mark.slow, pytest.mark.kernels("6.12")]

RECEIVER = emu.Board("receiver", "hd49340f", mode="receiver")
EXPANDER = emu.Board("expander", "hd49343np", mode="receiver",
                     board={"gpio-can-sleep": True, "blanking-active-low": True})
STANDALONE = emu.Board("standalone", "hd49351bp", vblank=False)
PLANES = emu.Board("planes", "hd49343np", vblank=False,
                   board={"multi-planar": True, "packed-only": True})
VIDEO_ONLY = emu.Board("video-only", "hd49334anp", mode="receiver-no-ccd", bus_width=8,
                       board={"controls-on-video-node": True})


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **emu.machine([RECEIVER, EXPANDER, STANDALONE, PLANES, VIDEO_ONLY]))


@pytest.fixture(params=[RECEIVER, EXPANDER], ids=lambda spec: spec.name)
def board(guest, request):
    board = emu.Emu(guest, request.param)
    with emu.checked(board):
        board.set_format(64, 48)
        board.set(noise_uv=0, settling=0)
        yield board


@pytest.mark.parametrize("spec", [STANDALONE, PLANES], ids=lambda spec: spec.name)
def test_a_standalone_capture_node_is_compliant(guest, spec):
    board = emu.Emu(guest, spec)
    with emu.checked(board):
        board.set_format(64, 48)
        board.set(active_ms=4, blanking_ms=4)
        report = guest.run(f"v4l2-compliance -d {board.video} -s 5", check=False).stdout
    assert "Failed: 0, Warnings: 0" in report.splitlines()[-1], report


def test_the_video_node_can_be_the_only_node(guest):
    board = emu.Emu(guest, VIDEO_ONLY)
    assert board.spi not in guest.run("cat /sys/class/video4linux/*/name").stdout
    assert "media" not in board.state()
    with emu.checked(board):
        board.set_format(64, 48, "GRBG")
        board.set(noise_uv=0, settling=0)
        board.run(f"v4l2-ctl -d {board.video} -c clamp_level=48")
        assert emu.black(board.capture()) == 12


def test_formats_must_agree(board):
    board.run(f"v4l2-ctl -d {board.video} -v width=32")
    result = board.guest.run(f"v4l2-ctl -d {board.video} --stream-mmap --stream-count=1",
                             check=False)
    assert "Broken pipe" in result.stdout + result.stderr


def test_a_step_returns_once_the_host_has_written(board):
    board.start_stream()
    board.set(timing="manual", step="active", words=0)
    frame = board.state()["frame"]
    gain = board.state()["gain"] + 1
    board.run(f"v4l2-ctl -d {board.subdev} -c analogue_gain={gain}")
    assert board.words() == []
    assert f"gain {gain}\n" in board.run("echo 1 >step; cat state")
    assert [(word.phase, word.frame) for word in board.words()] == [("blanking", frame + 1)]
    board.stop_stream()


def test_the_shortest_phases_frame_no_correct_driver(board):
    board.set(active_ms=0, blanking_ms=0)
    board.start_stream(keep=False)
    calibrations = board.state()["calibrations"]
    for count in range(1, 4):
        board.run(f"v4l2-ctl -d {board.subdev} -c analogue_gain={count},shsw_filter={count}\n"
                  f"v4l2-ctl -d {board.subdev} -c calibrate=1")
        board.wait(gain=count, calibrated=1)
    assert board.state()["calibrations"] == calibrations + 3
    board.stop_stream()


def test_the_stream_restarts_after_system_suspend(board):
    board.start_stream(keep=False)
    before = board.frame()
    calibrations = board.state()["calibrations"]
    board.guest.suspend()
    board.wait(capturing=1, ccd_streaming=1, calibrations=calibrations + 1)
    assert (board.frame() == before).all()
    board.stop_stream()


def test_the_receiver_survives_a_rebind(board):
    driver = "/sys/bus/spi/drivers/hd493xx"
    stream = board.start_stream(keep=False)
    black = board.state()["black"]
    board.run(f"exec 3<{board.subdev} 4<{board.media}\necho {board.spi} >{driver}/unbind")
    stream.stop()
    board.wait(capturing=0, ccd_streaming=0, clock=0, vdd=0)
    board.run(f"echo {board.spi} >{driver}/bind")
    board.set_format(64, 48)
    assert emu.black(board.capture()) == black


def test_the_module_reloads(guest):
    driver = "/sys/bus/spi/drivers/hd493xx"
    guest.run(f"for chip in {driver}/spi*; do echo ${{chip##*/}} >{driver}/unbind; done\n"
              "rmmod hd493xx-emu\n"
              "[ ! -e /sys/kernel/debug/hd493xx-emu ]\n"
              "modprobe hd493xx-emu")
    board = emu.Emu(guest, RECEIVER)
    with emu.checked(board):
        board.set_format(64, 64)
        assert round(emu.black(board.capture(skip=1))) == 32
