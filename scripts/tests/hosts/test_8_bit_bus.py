# SPDX-License-Identifier: GPL-2.0-only
"""Frames from a chip of which only the top eight data lines are wired."""

import numpy as np
import pytest

import emu

pytestmark = pytest.mark.kernels("6.12")

TEN = emu.Board("ten", "hd49340f", mode="receiver", bus_width=8)
TWELVE = emu.Board("twelve", "hd49343np", mode="receiver", bus_width=8)


@pytest.fixture(params=[TEN, TWELVE], ids=lambda spec: spec.part)
def board(boot, kernel, request):
    board = emu.Emu(boot(kernel, **emu.machine([TEN, TWELVE])), request.param)
    with emu.checked(board):
        board.set(noise_uv=0, settling=0, brightness_uv=300_000)
        yield board


def capture(board, code):
    board.run(f"v4l2-ctl -d {board.subdev} -c output_code={code}")
    return board.capture()[0]


@pytest.mark.slow
@pytest.mark.parametrize("order", ["Y", "GRBG"])
def test_binary_and_gray_give_the_top_eight_bits(board, order):
    board.set_format(64, 48, order)
    binary, gray = capture(board, 0), capture(board, 1)
    # The default clamp level is 32 of 1024, or 128 of 4096, and the gain 0 dB: 0.3 x 256.
    assert emu.black(binary) == 8
    assert emu.patch(binary) - 8 == pytest.approx(76.8, abs=1)
    assert len(np.unique(binary)) > 30
    assert (gray == binary ^ binary >> 1).all()


@pytest.mark.parametrize("code", [2, 3])
def test_differential_code_is_refused(board, code):
    """The lines that are not wired would carry into those that are."""
    # The sleep word that follows an earlier stream is not this write's.
    board.guest.wait_for(
        f"grep -qx suspended /sys/bus/spi/devices/{board.spi}/power/runtime_status")
    board.clear()
    result = board.guest.run(f"v4l2-ctl -d {board.subdev} -c output_code={code}", check=False)
    assert result.status
    assert "VIDIOC_S_EXT_CTRLS: failed: Numerical result out of range" in result.stdout
    assert board.words() == []
