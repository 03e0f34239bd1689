# SPDX-License-Identifier: GPL-2.0-only
"""The CSI-2 bridge: under the Raspberry Pi's receivers, and with frames under the emulated one."""

import re

import pytest

import emu
import pi_receivers
from pi_receivers import BRIDGE, MEDIA, RECEIVERS

DRIVER = "/sys/bus/spi/drivers/hd493xx"

ON_A_PI = pytest.mark.kernels(*RECEIVERS)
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
    return boot(kernel, **(pi_receivers.machine(kernel, boards) if kernel in RECEIVERS
                           else emu.machine(boards)))


def set_pads(*heights):
    """Shell that gives each (entity, pad) its height."""
    formats = ",".join(f'"{entity}":{pad}[fmt:Y10_1X10/64x{height} field:none colorspace:raw]'
                       for entity, pad, height in heights)
    return f"media-ctl -d {MEDIA} -V '{formats}'"


@ON_A_PI
def test_a_pi_receiver_validates_starts_and_stops(guest, kernel):
    receiver, board = RECEIVERS[kernel], emu.Emu(guest, pi_receivers.BOARD)
    chip = board.entity
    link = f'"{receiver.subdev}":1->"{receiver.video}":0[1]'
    video = guest.run(f"media-ctl -d {MEDIA} -l '{link}' -e {receiver.video}").stdout.strip()
    stream = f"v4l2-ctl -d {video} -v width=64,height=48,pixelformat=Y10P --stream-mmap"
    with emu.checked(board):
        wrong = set_pads((chip, 0, 64), (BRIDGE, 1, 48), (receiver.subdev, 0, 48))
        assert "STREAMON returned -1 (Broken pipe)" in board.run(f"{wrong}\n{stream} 2>&1 || true")
        assert board.state()["asleep"]

        board.run(set_pads((chip, 0, 48)))
        job = guest.start(f"exec {stream}")
        board.wait(asleep=0, standby=0, calibrated=1)
        guest.run(f"v4l2-ctl -d {board.subdev} -c analogue_gain=129")
        board.wait(gain=129)
        job.stop()
        board.wait(asleep=1)
        assert board.sent()[-3:] == [0x1020, 0x1D11, 0x1D09]


@pytest.fixture
def only_camera(guest):
    """The Pi's board, with every other chip out of the way"""
    board = emu.Emu(guest, pi_receivers.BOARD)
    others = guest.run(f"cd {DRIVER}; ls -d spi* | grep -vx {board.spi}").stdout.split()
    guest.run("\n".join(f"echo {chip} >{DRIVER}/unbind" for chip in others))
    yield board
    guest.run("\n".join(f"echo {chip} >{DRIVER}/bind" for chip in others))


@ON_A_PI
def test_capture_gets_as_far_as_the_wait_for_a_frame(guest, kernel, only_camera):
    board, receiver = only_camera, RECEIVERS[kernel]
    with emu.checked(board):
        job = guest.start("mkdir /tmp/sky; cd /tmp/sky\n"
                          "exec hd493xx-ctl capture --size 752x582 m31.fits 2>&1")
        guest.wait_for(f"grep -q waiting {job.stdout_path} || [ ! -d /proc/{job.pid} ]")
        assert job.running, job.wait().stdout
        video = guest.run(f"media-ctl -d {MEDIA} -e {receiver.video}").stdout.strip()
        assert "'Y10P'" in guest.run(f"v4l2-ctl -d {video} -V").stdout
        board.wait(asleep=0, standby=0, calibrated=1)
        assert f"waiting for a frame of 752x582 from {video}" in job.stop("INT").stdout
        board.wait(asleep=1)
    # No file is left.
    guest.run("rmdir /tmp/sky")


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
def test_a_slower_link_is_refused_with_both_figures(guest):
    board = emu.Emu(guest, TOO_SLOW)
    with emu.checked(board):
        board.set_format(64, 48)
        # The second try shows that the first has left nothing started.
        said = board.run(f"for try in 1 2; do v4l2-ctl -d {board.video} --stream-mmap; done 2>&1")
        assert said.count("STREAMON returned -1 (Numerical result out of range)") == 2
        assert board.state()["ccd_streaming"] == 0
    assert ("slow-bridge: link frequency 215999999 Hz is too low for a pixel rate of 36000000 Hz: "
            "12 bits on 1 lane need 216000000 Hz") in guest.console


@pytest.mark.kernels("newest")
def test_a_link_that_is_not_described_is_named(guest):
    for spec, message in REFUSED.items():
        assert re.search(rf"{spec.name}-bridge: .*{message}", guest.console)
    bound = guest.run("cd /sys/bus/platform/drivers/hd493xx-csi2; echo *bridge*").stdout
    assert bound.split() == ["bridge-cam1", "enough-bridge", "slow-bridge"]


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
