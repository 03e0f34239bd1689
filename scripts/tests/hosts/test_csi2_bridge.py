# SPDX-License-Identifier: GPL-2.0-only
"""The CSI-2 bridge under the emulated receiver. test_pi_frames.py has the Raspberry Pi's."""

import re

import pytest

import emu

DRIVER = "/sys/bus/spi/drivers/hd493xx"

# The oldest kernel has its own way to do everything. The debug kernel is slow, and has one board.
OLD_AND_NEW = pytest.mark.kernels("newest", "6.1")


def bridged(name, part, clock, link):
    return emu.Board(name, part, clock, mode="bridge", vblank=False, bridge=link)


# 10 bits at 20 MHz are 200 Mbit/s, and 12 bits at 36 MHz are 432. A lane takes two bits a clock.
JUST_ENOUGH = bridged("enough", "hd49340f", 20_000_000, {"link-frequencies": 50_000_000})
TOO_SLOW = bridged("slow", "hd49343hnp", 36_000_000,
                   {"link-frequencies": 215_999_999, "data-lanes": 1})
NO_FREQUENCY = "no link frequency: link-frequencies needs one value above 0 Hz"
REFUSED = {
    # As the overlay leaves it without its parameter
    bridged("zero", "hd49340f", None, {"link-frequencies": 0}): NO_FREQUENCY,
    bridged("two", "hd49340f", None, {"link-frequencies": "/bits/ 64 <1 2>"}): NO_FREQUENCY,
    bridged("no-lanes", "hd49340f", None, {"data-lanes": None}): "no lanes: data-lanes is missing",
}


@pytest.fixture
def guest(boot, kernel):
    boards = [JUST_ENOUGH] if kernel == "debug" else [JUST_ENOUGH, TOO_SLOW, *REFUSED]
    return boot(kernel, **emu.machine(boards))


def node_of(board):
    return board.run(f"media-ctl -d {board.media} -e '{board.bridge}'").strip()


@OLD_AND_NEW
def test_frames_pass_at_the_least_link_frequency(guest):
    board = emu.Emu(guest, JUST_ENOUGH)
    with emu.checked(board):
        board.set(settling=0)
        board.set_format(64, 48, "GRBG")
        assert emu.black(board.capture(skip=2)[0]) == pytest.approx(32, abs=1)
        board.wait(ccd_streaming=0)
    assert "(50000000 0x2faf080)" in board.run(f"v4l2-ctl -d {node_of(board)} -l")


@OLD_AND_NEW
def test_a_slower_link_is_refused_before_anything_starts(guest):
    board = emu.Emu(guest, TOO_SLOW)
    with emu.checked(board):
        board.set_format(64, 48)
        # The second try shows that the first has left nothing started.
        said = board.run(f"for try in 1 2; do v4l2-ctl -d {board.video} --stream-mmap; done 2>&1")
        assert said.count("STREAMON returned -1 (Numerical result out of range)") == 2
        assert board.sent() == []
    assert ("slow-bridge: link frequency 215999999 Hz is too low for a pixel rate of 36000000 Hz: "
            "12 bits on 1 lane need 216000000 Hz") in guest.console


@OLD_AND_NEW
def test_the_link_is_held_against_the_clock_as_it_is_now(guest):
    board = emu.Emu(guest, JUST_ENOUGH)
    with emu.checked(board):
        board.set_format(64, 48)
        said = board.run(f"echo 20000004 >clock_hz; v4l2-ctl -d {board.video} --stream-mmap "
                         "--stream-count=1 2>&1; echo 20000000 >clock_hz")
        assert "STREAMON returned -1 (Numerical result out of range)" in said
        board.capture()


@pytest.mark.kernels("newest")
def test_a_link_that_is_not_described_is_named(guest):
    for spec, message in REFUSED.items():
        assert re.search(rf"{spec.name}-bridge: .*{message}", guest.console)
    bound = guest.run("cd /sys/bus/platform/drivers/hd493xx-csi2; echo *bridge*").stdout
    assert bound.split() == ["enough-bridge", "slow-bridge"]


@pytest.mark.kernels("newest")
def test_compliance(guest):
    board = emu.Emu(guest, JUST_ENOUGH)
    # It tests the pads only when it comes by way of the media device, and not in Debian 12.
    whole = guest.run(f"v4l2-compliance -m {board.media}", check=False).stdout
    (report,) = re.findall(rf"(?s)Compliance test for [^\n]*{node_of(board)}:.*?Total.*?\n", whole)
    assert "Failed: 0, Warnings: 0" in report, report
    assert report.count("test Active VIDIOC_SUBDEV_G/S_FMT: OK\n") == 2


@pytest.mark.slow
@pytest.mark.kernels("debug", "6.1")
def test_the_chip_may_go_in_mid_stream_and_come_back(guest):
    board = emu.Emu(guest, JUST_ENOUGH)
    with emu.checked(board):
        board.set_format(64, 48)
        stream = board.start_stream(keep=False)
        board.wait(ccd_streaming=1)
        other = f"v4l2-ctl -d {node_of(board)} --set-subdev-fmt pad=1,width=32 2>&1 || true"
        assert "Device or resource busy" in board.run(other)

        board.run(f"echo {board.spi} >{DRIVER}/unbind")
        board.wait(powered=0, ccd_streaming=0)
        # The chip is freed by now, and the media core writes to each pad that it still lists.
        stream.stop()
        board.run(f"echo {board.spi} >{DRIVER}/bind")
        board.set_format(64, 48)
        board.capture()
