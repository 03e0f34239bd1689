# SPDX-License-Identifier: GPL-2.0-only
"""save and restore keep the frames' size and Bayer order, which a reboot forgets."""

import pytest

import ctl_bench
from ctl_bench import on
from lab import kernels

pytestmark = pytest.mark.kernels(kernels.DEFAULT)


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **ctl_bench.machine(kernel))


@pytest.fixture
def board(guest, request):
    with ctl_bench.Board.lent(guest, ctl_bench.SOUND[request.param]) as board:
        yield board


def forget(board):
    """Leave the pipeline as a boot does."""
    board.ctl("restore", "-", stdin="version=1\nsize=640x480\nbayer=mono\n")
    board.guest.run(f"rm /dev/shm/hd493xx-{board.spi}-640x480")


@pytest.mark.slow
@on("camera", "video-only")
@pytest.mark.parametrize("size", ["16x582", "640x480"])
def test_the_size_is_back_after_a_boot(guest, board, size):
    path, shape = f"/etc/hd493xx/{board.spi}.conf", f"size={size}\nbayer=GRBG\n"
    assert board.ctl("restore", "-", stdin=f"version=1\n{shape}").stdout == shape
    board.ctl("save")

    forget(board)
    assert "size=" not in board.ctl("save", "-").stdout
    guest.run(f"echo gian=1 >>{path}")
    assert board.ctl("save").stderr == ""
    assert shape in guest.read(path).decode()

    with ctl_bench.udev(guest):
        guest.run("udevadm trigger --action=add --subsystem-match=video4linux; udevadm settle")
    guest.run("rm -r /etc/hd493xx /run/udev/data")
    assert shape in board.ctl("save", "-").stdout
    assert board.ctl("restore", "-", stdin="version=1\nsize=32x8\n").stdout.endswith("=GRBG\n")
    forget(board)


@on("camera")
def test_restore_reads_all_that_v4l2_ctl_lists(guest, board):
    board.ctl("set", "gain=129")
    wanted = board.ctl("get").stdout
    listing = guest.run(f"v4l2-ctl -d {board.subdev} --all").stdout
    assert "Driver Info" in listing and "timestamps" in listing
    board.ctl("set", "gain=7")
    assert board.ctl("restore", "-", stdin=listing).stdout == wanted


@on("plain")
def test_a_standalone_chip_takes_the_rest_of_a_file(board):
    result = board.ctl("restore", "-", stdin="version=1\nsize=16x8\ngain=14.67dB\n")
    assert result.stdout == "analogue_gain=14.67dB\n" and "takes no size" in result.stderr
