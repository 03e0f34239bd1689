# SPDX-License-Identifier: GPL-2.0-only
"""Measure the frames that the emulated chip gives under the driver."""

import math

import numpy as np
import pytest

import emu
from boards import MODELS, USUAL, camera, on, table

BUSES = (*USUAL, "top-ten")


def measure_gains(cam, wanted):
    """In dB. Full scale for 1 V is 0 dB, and the light is set for 40 % of full scale."""
    measured = {}
    for code, decibels in wanted.items():
        microvolts = round(400_000 / 10 ** (decibels / 20))
        frame = cam.pixels(cam.call(cam.to_board("brightness_uv", microvolts),
                                    cam.to_set(analogue_gain=code), *cam.to_capture())[-1])
        signal = (emu.patch(frame) - emu.black(frame)) / (2 ** cam.spec.bits - 1)
        measured[code] = 20 * math.log10(signal * 1e6 / microvolts)
    return measured


@on(table(usual=MODELS))
def test_signal_follows_the_gain_table_and_black_the_clamp(cam):
    cam.start()
    assert measure_gains(cam, cam.chip.gain_table) == pytest.approx(cam.chip.gain_table, abs=0.1)
    unwired_bits = emu.PARTS[cam.spec.part].bits - cam.spec.bits
    for level in cam.chip.words["clamp_level"]:
        assert emu.black(cam.picture(clamp_level=level)) == level >> unwired_bits


TIMES = {code: 20 * math.log10(times)
         for code, times in {0: 0.57, 63: 1.71, 127: 2.85, 191: 4.00, 255: 5.12}.items()}


@pytest.mark.parametrize("board, wanted", [
    pytest.param(camera(model, chip={"renesas,adc-input": True}), wanted, id=model)
    for model, wanted in [("hd49334af", TIMES), ("hd49351bp", TIMES),
                          ("hd49343np", {0: -6, 128: -1, 256: 4, 384: 9, 511: 14})]])
def test_adc_input_follows_its_gain_table(plug, board, wanted):
    assert measure_gains(plug(board), wanted) == pytest.approx(wanted, abs=0.1)


@on(table(usual=BUSES))
def test_each_code_decodes_to_the_binary_frame(cam):
    cam.start()
    binary = cam.picture(analogue_gain=cam.controls["analogue_gain"].values[-1] // 2)
    assert len(np.unique(binary)) > 10
    # Code, inversion, reference and single pixel
    cases = [(0, 1, 0, 0), (0, 2, 0, 0), (1, 0, 0, 0), (1, 3, 0, 0), (2, 0, 0, 0), (2, 0, 1, 0),
             (3, 0, 2, 0), (3, 1, 3, 0), (2, 0, 0, 1), (3, 2, 3, 1)]
    names = ("output_code", "output_inversion", "differential_reference",
             "differential_single_pixel")
    for case in cases:
        values = {name: value for name, value in zip(names, case) if name in cam.controls}
        if sum(values.values()) != sum(case):
            continue
        commands = [cam.to_set(**values)]
        if not cam.standalone:
            commands = [cam.on_video("off"), *commands, cam.on_video("on")]
        coded = cam.pixels(cam.call(*commands, *cam.to_capture())[-1])
        assert (coded != binary).any()
        assert (emu.decode(coded, cam.spec.bits, *case) == binary).all(), values


@on(table(["standalone"], usual=BUSES))
def test_pattern_under_each_inversion(cam):
    words = {10: [0x2AA, 0x0AA, 0x355, 0x155], 12: [0xAAA, 0x2AA, 0xD55, 0x555]}[cam.spec.bits]
    for inversion, word in enumerate(words):
        assert set(cam.picture(test_pattern=1, output_inversion=inversion).flat) == {word}


@on(table())
def test_frame_is_the_same_after_every_interruption(cam):
    cam.start()
    default = cam.picture()
    before = cam.picture(analogue_gain=100, clamp_level=max(cam.chip.words["clamp_level"]))
    assert emu.black(before) > emu.black(default)
    assert emu.patch(before) - emu.black(before) != emu.patch(default) - emu.black(default)

    def lose_power_asleep():
        cam.sleep()
        cam.set(power_loss=1)

    def lose_power_running():
        cam.set(power_loss=1)
        assert (cam.picture() != before).any()
        cam.ctrl(calibrate=1)

    for interrupt in cam.stop, cam.sleep, lose_power_asleep, cam.guest.suspend, lose_power_running:
        interrupt()
        if cam.standalone or not cam.capturing:
            cam.start()
        assert (cam.picture() == before).all(), interrupt


@pytest.mark.parametrize("board", table(["standalone"]))
def test_calibrate_repairs_a_start_without_pulses(plug, board):
    """As when an FPGA is configured after the driver has probed."""
    cam = plug(board, bind=False, allow=["calibration-without-pulses"])
    cam.set(pulses="off")
    cam.bind()
    cam.set(pulses="auto")
    assert emu.black(cam.picture()) > cam.black + 10
    assert emu.black(cam.picture(calibrate=1)) == cam.black
    assert cam.rules() == {"calibration-without-pulses": 1}
