# SPDX-License-Identifier: GPL-2.0-only
"""What --log-status and the tracepoint show."""

import errno
import re

import pytest

from boards import camera, on, table
from camera import fails

TRACING = "/sys/kernel/tracing"


def registers(status):
    return {int(name.split()[1], 16): None if word == "unknown" else int(word, 16)
            for name, word in status.items() if name.startswith("Register ")}


@on(table())
def test_status_follows_the_chip(cam):
    cam.start()
    status = cam.status()
    assert status["Part"].startswith(f"{cam.spec.part.upper()}, ")
    assert status["State"] == "run"
    assert "not synchronised" in status["Blanking"]
    assert registers(status) == cam.chip.registers()
    assert status["Calibrations"] == "1, failed writes: 0, missed windows: 0"

    cam.ctrl(calibrate=1)
    cam.set(fail_transfer=1)
    with fails(errno.EIO):
        cam.ctrl(analogue_gain=0)
    cam.stop()
    status = cam.status()
    assert status["State"] == "standby"
    assert registers(status) == cam.chip.registers(cam.chip.standby) | {
        cam.chip.address(cam.chip.running[0]): None}
    assert status["Calibrations"] == "2, failed writes: 1, missed windows: 0"

    cam.sleep()
    assert cam.status()["State"] == "sleep, needs calibration"
    cam.expect_asleep()


def capacitor(picofarads):
    return {"renesas,clamp-capacitor-picofarads": picofarads}


# The loop gains are the datasheets' own examples.
@pytest.mark.parametrize("board, values, lines", [
    (camera("hd49340f", chip=capacitor(1_000_000)), dict(analogue_gain=129, clamp_lead_in_gain=3),
     ["Gain: 14.67 dB", "SHSW 42 MHz, SHA 49 MHz", "0.0039 a line, 0.1248 in lead-in"]),
    (camera("hd49340f"), dict(analogue_gain=0, low_power=0, shsw_filter=15, sha_filter=3),
     ["Gain: -2.36 dB", "SHSW 6 MHz, SHA 56 MHz", "loop gain: unknown"]),
    (camera("hd49340f"), dict(analogue_gain=17), ["Gain: -0.12 dB"]),
    (camera("hd49340f", chip={"renesas,adc-input": True}), dict(analogue_gain=255),
     ["Gain: 5.12 times"]),
    (camera("hd49343np", chip=capacitor(100_000)), dict(analogue_gain=512, clamp_lead_in_gain=3),
     ["Gain: 14.00 dB", "SHA 56 MHz", "Input filter: 25 MHz", "0.0050 a line, 0.1600 in lead-in"]),
    (camera("vrt-high"), dict(analogue_gain=0), ["Gain: -9.00 dB"]),
    (camera("hd49351bp", vblank=True), dict(analogue_gain=255, sha_filter=0),
     ["Gain: 31.30 dB", "SHA 100 MHz", "calibration are synchronised"]),
])
def test_log_status_gives_the_datasheets_units(plug, board, values, lines):
    cam = plug(board)
    cam.ctrl(**values)
    cam.guest.dmesg()
    log = cam.v4l2_ctl("--log-status") + cam.guest.dmesg()
    assert [line for line in lines if line not in log] == []


@on(table(["standalone"]))
def test_tracepoint_shows_each_word(cam):
    cam.run(f"echo >{TRACING}/trace; echo 1 >{TRACING}/events/hd493xx/enable")
    cam.set(fail_transfer=len(cam.chip.repeat) + 1)
    with fails(errno.EIO):
        cam.act(cam.to_set(calibrate=1), cam.to_set(analogue_gain=0))
    trace = cam.run(f"echo 0 >{TRACING}/events/hd493xx/enable; cat {TRACING}/trace")
    traced = [(int(word, 16), bytes.fromhex(wire), int(ret)) for word, wire, ret in re.findall(
        rf"hd493xx_word: {cam.spi} word=(\w+) bytes=(.*) ret=(.*)", trace)]
    assert len(traced) == len(cam.chip.repeat) + 1
    assert traced == [(word.word, word.wire, 0 if word.outcome == "ok" else -errno.EIO)
                      for word in cam.words()]
