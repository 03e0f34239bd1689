# SPDX-License-Identifier: GPL-2.0-only
"""The emulated chip's pixels follow the words that spidev sends."""

import math

import numpy as np
import pytest

import emu
from emu_spidev import BOARDS, START, START_40, open_board

pytestmark = pytest.mark.kernels("6.12")


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **emu.machine(list(BOARDS.values())))


def started(guest, name, width=64, height=8, **fmt):
    board = open_board(guest, name)
    board.set_format(width, height, **fmt)
    board.send(*START[name], "echo blanking >step")
    return board


def shoot(board, *script):
    """Send words in blanking, and return the frame that follows."""
    board.send(*script, "echo active >step", "echo blanking >step")
    assert board.rules() == {}
    return board.frame()


# The typical values of the datasheets' gain tables, or of their formulas where the tables differ
# from them. The words before the last select the input or VRT.
@pytest.mark.parametrize("name, words, decibels", [
    ("hd49340", [0x0000], -2.36),
    ("hd49340", [0x1020], 14.668),
    ("hd49340", [0x1FE0], 31.3),
    ("hd49340", [0x8000], 20 * math.log10(0.57)),
    ("hd49340", [0x9FE0], 20 * math.log10(5.12)),
    ("hd49343", [0x0000], -6),
    ("hd49343", [0x2000], 14),
    ("hd49343", [0x3FF0], 33.96),
    ("hd49343", [0x8003, 0x1000], 4),
    ("at-3v3", [0x0403, 0x0000], -9),
    ("hd49351", [0xF080FF], 31.3),
    ("hd49351", [0xF2D009, 0xF080FF], 20 * math.log10(5.12)),
    ("cds-only", [0x9FE0], 31.3),
    ("cds-only", [0xD04A, 0x8000], 20 * math.log10(0.57)),
])
def test_gain(guest, name, words, decibels):
    board = started(guest, name)
    board.set(brightness_uv=round(450_000 / 10 ** (decibels / 20)))
    frame = shoot(board, *words)
    signal = (emu.patch(frame) - emu.black(frame)) / (2 ** board.spec.bits - 1)
    assert 20 * math.log10(signal / 0.45) == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("name, word, level", [
    ("hd49340", 0x9002, 14), ("hd49340", 0x90FA, 76), ("hd49340", 0x8240, 512),
    ("hd49343", 0xE002, 56), ("hd49343", 0xE1F2, 304), ("hd49343", 0x8003, 2048),
    ("hd49351", 0xF2901F, 76), ("cds-only", 0x90FA, 76),
])
def test_black_level(guest, name, word, level):
    assert emu.black(shoot(started(guest, name), word)) == level


@pytest.mark.parametrize("name, word, pixel", [
    ("hd49340", 0x1D81, 0x2AA), ("hd49340", 0x1DC1, 0x0AA),
    ("hd49340", 0x1DA1, 0x355), ("hd49340", 0x1DE1, 0x155),
    ("hd49343", 0x0804, 0xAAA), ("hd49343", 0x1804, 0x2AA), ("hd49343", 0x2804, 0xD55),
    ("hd49351", 0xF11E10, 0x2AA), ("hd49351", 0xF11E18, 0x0AA), ("hd49351", 0xF11E14, 0x355),
    ("hd49340", 0x1D71, 0), ("hd49340", 0x1D09, 0),
    ("hd49343", 0xA831, 0), ("hd49343", 0x6831, 0), ("hd49351", 0xF11E02, 0),
])
def test_pattern_standby_and_sleep(guest, name, word, pixel):
    assert np.unique(shoot(started(guest, name), word)).tolist() == [pixel]


def test_differential_code_by_hand(guest):
    board = started(guest, "hd49340", width=32)
    assert shoot(board)[0, :12].tolist() == [32] * 8 + [134] * 4
    assert shoot(board, 0x9023)[0, :12].tolist() == [32, 32, 32, 32, 0, 0, 0, 0, 102, 102, 0, 0]
    assert shoot(board, 0x91B3)[0, :12].tolist() == [48, 48, 0, 0, 0, 48, 48, 0, 85, 85, 0, 0]


@pytest.mark.parametrize("name, bits, words, coding", [
    ("hd49340", 10, [0x9013], dict(code=1)),
    ("hd49340", 10, [0x90B3, 0x1D61], dict(code=3, reference=1, inversion=3)),
    ("hd49343", 12, [0x1124], dict(code=2, reference=2, inversion=1)),
    ("hd49343", 12, [0x2584], dict(code=3, single_pixel=True, inversion=2)),
    ("hd49343", 10, [0x0384], dict(code=3)),
    ("hd49351", 10, [0xF40F40], dict(code=3, reference=3)),
])
def test_output_codes_decode_to_binary(guest, name, bits, words, coding):
    board = started(guest, name, bits=bits, order="RGGB")
    binary = shoot(board)
    coded = shoot(board, *words)
    assert (coded != binary).any()
    assert (emu.decode(coded, bits, **coding) == binary).all()


def test_top_ten_lines(guest):
    board = started(guest, "hd49343")
    whole = shoot(board)
    board.set_format(64, 8, bits=10)
    assert (shoot(board) == whole >> 2).all()


def test_gain_waits_for_vd(guest):
    board = started(guest, "hd49351")
    before = shoot(board, 0xF400C0)
    assert (shoot(board, 0xF08040) == before).all()
    assert emu.patch(shoot(board)) > emu.patch(before) + 90


def test_offset_until_calibrated(guest):
    board = started(guest, "hd49340")
    assert emu.black(shoot(board, 0x1D09, 0x1D01)) == 72
    assert emu.black(shoot(board, "echo active >step", *START_40, "echo blanking >step")) == 32


@pytest.mark.parametrize("name, words, black, lines", [
    ("hd49340", [0x1D11, 0x1D01], 32, 50),
    ("hd49343", [0xA831, 0x2831], 128, 20),
    ("hd49340", [0x0260], 32, 33),
    ("hd49340", [0x9F4A, 0x0260], 32, 12),
])
def test_the_clamp_settles(guest, name, words, black, lines):
    board = started(guest, name, height=64)
    shoot(board)
    board.set(settling=1)
    column = shoot(board, *words)[:, 0]
    assert column[0] > column[lines - 2] > black
    assert (column[lines:] == black).all()
    assert emu.black(shoot(board)) == black


# Worked out by hand at 20 MHz. With 1 uF a line leaves 0.9961 of the 128 LSB, and with the x4
# lead-in 0.9844: 32 LSB are left after 89 lines (16 after 133), and the lead-in ends a line later.
# The HD49343's x16 leaves 0.96364 of 512 LSB for 75 + 1 lines, and then 0.99773.
@pytest.mark.parametrize("name, words, black, errors", [
    ("hd49340", [], 32, {0: 128, 50: 105, 500: 18, 1000: 3}),
    ("small-c3", [], 32, {0: 128, 50: 18, 500: 0}),
    ("hd49340", [0x0260], 32, {0: 128, 50: 58, 90: 31, 500: 6}),
    ("hd49340", [0x1D11, 0x0260, 0x1D01], 32, {50: 105}),
    ("hd49351", [0xF08013], 32, {90: 31, 134: 16, 500: 4}),
    ("hd49343", [0x09B0], 128, {0: 512, 50: 80, 76: 31, 500: 12}),
])
def test_the_clamp_loop_from_a_cold_start(guest, name, words, black, errors):
    board = started(guest, name, width=4, height=400)
    board.set(settling=2)
    column = np.concatenate([shoot(board, *words), shoot(board), shoot(board)])[:, 0]
    assert {line: int(column[line]) - black for line in errors} == errors


def test_only_sleep_loses_the_loop_its_black(guest):
    board = started(guest, "small-c3", width=4, height=200)
    board.set(settling=2)
    assert shoot(board)[[0, -1], 0].tolist() == [160, 32]
    assert set(shoot(board, "echo active >step", *START_40, "echo blanking >step")[:, 0]) == {32}
    assert shoot(board, 0x1D11, 0x1D01)[[0, 25, 50], 0].tolist() == [56, 44, 32]
    assert shoot(board, 0x1D09, "echo active >step", *START_40, "echo blanking >step")[0, 0] == 160


def test_the_loop_runs_after_a_spoiled_calibration(guest):
    """As from a cold start with the lead-in, above, on top of the 40 LSB of offset."""
    board = started(guest, "hd49340", width=4, height=100)
    board.send("echo 2 >settling", *START_40, 0x0260, "echo 0 >rules")
    assert board.state()["calibrated"] == 0
    assert (shoot(board)[[0, 50, 90], 0] - 72).tolist() == [128, 58, 31]


# Stepped by hand, a readout stands on its middle line. The patch is 102 LSB at 0 dB.
@pytest.mark.parametrize("name, script, patch", [
    ("unwired", [0x9003], [134] * 4 + [198] + [134] * 3),
    ("hd49340", [0x0800], [134] * 4 + [302] + [238] * 3),
    ("hd49340", [0x1D11], [134] * 4 + [0] * 4),
    ("hd49340", ["echo 1 >power_loss"], [134] * 4 + [132] * 4),
], ids=["bar", "gain", "standby", "power-loss"])
def test_a_frame_shows_what_befell_its_readout(guest, name, script, patch):
    board = started(guest, name)
    board.send("echo active >step", *script, "echo blanking >step")
    assert board.frame()[:, 16].tolist() == patch


@pytest.mark.parametrize("width, height", [(64, 5), (40, 8), (80, 9)])
def test_the_ccd_has_a_size_of_its_own(guest, width, height):
    whole = shoot(started(guest, "hd49340", width, height))[:8, :64]
    board = started(guest, "hd49340", 64, 8)
    board.set(ccd_width=width, ccd_height=height, timing="free", active_ms=1, blanking_ms=1)
    # New buffers are all zero.
    expected = np.zeros((8, 64))
    expected[:height, :width] = whole
    assert (board.capture() == expected).all()


def test_noise_follows_gain_and_filters(guest):
    board = started(guest, "hd49340", height=256)
    board.set(noise_uv=3000, brightness_uv=200_000)
    # 42 and 32 MHz are nearest to twice 20 MHz.
    assert (board.state()["best_shsw"], board.state()["best_sha"]) == (7, 2)

    def noise(*words):
        return shoot(board, *words)[:, 16:32].std()

    best = noise(0x1E01)
    assert best == pytest.approx(3.07, rel=0.05)
    for word in 0x1A01, 0x2201, 0x1D01, 0x1F01:
        assert noise(word) > 1.08 * best
    assert noise(0x1E01, 0x0800) == pytest.approx(2.01 * best, rel=0.05)


def test_shot_noise_gives_the_conversion_gain(guest):
    board = started(guest, "hd49343", width=288, height=128)
    board.set(scene="flat", electron_nv=40_000, noise_uv=500, full_well=20_000)
    # At 0.016 dB, 40 uV are 0.1641 LSB.
    points = []
    for microvolts in 0, 100_000, 600_000, 900_000:
        board.set(brightness_uv=microvolts)
        first, second = (shoot(board)[:, 16:].astype(float) for _ in range(2))
        points.append((first.mean() - 128, (first - second).var() / 2))
    (_, dark), *flats, (full, flat_top) = points
    for signal, variance in flats:
        assert (variance - dark) / signal == pytest.approx(0.1641, rel=0.03)
    assert full == pytest.approx(20_000 * 0.1641, rel=0.001)
    assert flat_top == pytest.approx(dark, rel=0.03)


def test_shot_noise_differs_from_stream_to_stream(guest):
    board = started(guest, "hd49340")
    board.set(electron_nv=100_000, timing="free", active_ms=1, blanking_ms=1, seed=0)
    first, second = board.capture(), board.capture()
    assert (first != second).any()
    board.set(seed=0)
    assert (board.capture() == first).all()


@pytest.mark.parametrize("bits, line", [(10, "aaaaaaaaaa" "aa00000002"),
                                        (12, "aaaaaa" "aaaaaa" "aa000a")])
def test_packed_samples_in_a_multi_planar_node(guest, bits, line):
    plain = shoot(started(guest, "hd49343", width=61, bits=bits, order="RGGB"))
    board = started(guest, "like-a-pi", width=61, bits=bits, order="RGGB")
    board.set(timing="free", active_ms=1, blanking_ms=1)
    assert (board.capture() == plain).all()

    board = started(guest, "like-a-pi", width=5, height=1, bits=bits)
    shoot(board, 0x0804)
    assert guest.read(f"{board.dir}/frame").hex() == line.ljust(64, "0")
    formats = board.run(f"v4l2-ctl -d {board.video} --list-formats")
    assert "Multiplanar" in formats and "'Y12P'" in formats and "'Y12 '" not in formats


def test_noise_is_seeded(guest):
    board = started(guest, "hd49340")
    board.set(noise_uv=3000, seed=1)
    first = shoot(board)
    assert (board.frame() == first).all()
    board.set(seed=2)
    assert (board.frame() != first).any()


@pytest.mark.parametrize("fault, mask, pixel", [
    ("lines_low", 0x00F, 0x2A0), ("lines_high", 0x011, 0x2BB), ("lines_shorted", 0x003, 0x2A8),
    ("lines_shorted", 0x00A, 0x2AA), ("lines_swapped", 0x201, 0x0AB),
    ("lines_swapped", 0x3FF, 0x155),
])
def test_faults_of_the_data_lines(guest, fault, mask, pixel):
    board = started(guest, "hd49340")
    board.set(**{fault: mask})
    assert np.unique(shoot(board, 0x1D81)).tolist() == [pixel]


def test_the_node_and_debugfs_give_the_same_frames(guest):
    board = started(guest, "hd49340")
    board.start_stream(count=3)
    expected = [shoot(board, word) for word in (0x0000, 0x0800, 0x1000)]
    assert (board.stop_stream(wait=True) == expected).all()
    board.set(timing="free")
    assert (board.frame() == expected[-1]).all()
    assert (board.capture(2) == expected[-1]).all()


@pytest.mark.parametrize("phase", ["active", "blanking"])
def test_a_step_of_a_frame_delivers_only_a_new_one(guest, phase):
    board = started(guest, "spared")
    board.start_stream(count=1)
    board.send(f"echo {phase} >step", 0x0800, "echo frame >step")
    assert set(board.stop_stream(wait=True)[0, :, 16]) == {238}
    assert board.state()["phase"] == phase


@pytest.mark.parametrize("width, height", [(1, 1), (3, 2), (4096, 1)])
def test_extreme_sizes(guest, width, height):
    board = started(guest, "hd49340", width, height)
    assert (emu.decode(shoot(board, 0x9033), 10, code=3) == shoot(board, 0x9003)).all()
    assert board.frame().shape == (height, width)


def test_a_board_that_nobody_watches_makes_no_frames(guest):
    board = started(guest, "hd49340")
    board.set(timing="free", active_ms=1, blanking_ms=1)
    board.wait(phase="active")
    before = board.state()["frame"]
    board.send(0.1)
    assert board.state()["frame"] == before
