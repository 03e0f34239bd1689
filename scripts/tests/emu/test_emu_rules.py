# SPDX-License-Identifier: GPL-2.0-only
"""Each rule of the emulated chip fires when it is broken through spidev, and only then."""

import re
from pathlib import Path

import pytest

import emu
from emu_spidev import (BOARDS, CALIBRATE_40, CALIBRATE_43, CALIBRATE_51, PAUSE, START, START_40,
                        START_43, START_51, open_board)

pytestmark = pytest.mark.kernels("6.12")

ACTIVE = "echo active >step"
BLANKING = "echo blanking >step"
FREEZE = "echo 1 >freeze_time"


def failing(data):
    return f"if printf '{data}' >$SPIDEV; then exit 1; fi"


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **emu.machine(list(BOARDS.values())))


@pytest.mark.parametrize("name", START)
def test_a_correct_start_breaks_no_rule(guest, name):
    board = open_board(guest, name)
    assert set(board.registers().values()) == {None}
    board.send(*START[name])
    assert board.rules() == {}
    assert board.state()["calibrated"] == 1
    assert None not in board.registers().values()


BREACHES = [
    ("word-length", "hd49340", [b"\x04"]),
    ("word-length", "hd49340", [b"\x04\x08\x00"]),
    ("word-length", "hd49343", [b"\x04\x08\x04\x08"]),
    ("word-length", "hd49351", [b"\x04\x08"]),
    ("word-length", "cds-only", [b"\x01\x00\x0f"]),
    ("sck-too-fast", "fast-sck", [0x1020]),
    ("sck-too-fast", "slow-clk-in", [0xF08012]),
    ("write-unpowered", "unpowered", [0x1020]),
    ("write-without-clock", "unclocked", [0xF08012]),
    ("prohibited-address", "hd49340", [0x0004]),
    ("prohibited-address", "hd49340", [0x0007]),
    ("prohibited-address", "hd49343", [0x0007]),
    ("prohibited-address", "hd49343", [0x000A]),
    ("prohibited-address", "hd49343", [0x000C]),
    ("prohibited-address", "hd49351", [0xF30000]),
    ("prohibited-address", "hd49351", [0xF90000]),
    ("prohibited-address", "cds-only", [0x9003]),
    ("prohibited-bit", "hd49340", [0x0008]),
    ("prohibited-bit", "hd49340", [0x2000]),
    ("prohibited-bit", "hd49340", [0x4101]),
    ("prohibited-bit", "hd49340", [0x8003]),
    ("prohibited-bit", "hd49340", [0x9403]),
    ("prohibited-bit", "hd49343", [0x28B1]),
    ("prohibited-bit", "hd49343", [0x1003]),
    ("prohibited-bit", "hd49343", [0x2835]),
    ("prohibited-bit", "hd49343", [0x8003, 0x2000]),
    ("prohibited-bit", "hd49351", [0xF00012]),
    ("prohibited-bit", "hd49351", [0xF40047]),
    ("prohibited-bit", "hd49351", [0xF50219]),
    ("prohibited-bit", "hd49351", [0xF61000]),
    ("prohibited-bit", "hd49351", [0xF85136]),
    ("prohibited-bit", "cds-only", [0x0240]),
    ("sha-zero", "hd49340", [0x1C01]),
    ("reset-too-soon", "unclocked-16", [0x104A]),
    ("short-reset", "hd49340", [FREEZE, 0x104A, 0x904A]),
    ("short-reset", "hd49343", [FREEZE, 0x2092, 0xA092]),
    ("short-reset", "hd49351", [FREEZE, 0xF21009, 0xF29009]),
    ("release-changes-settings", "hd49340", [0x104A, PAUSE, 0x9052]),
    ("obp-before-reset", "free-obp", [0x2092]),
    ("write-during-calibration", "hd49340", [0x104A, PAUSE, FREEZE, 0x904A, 0x0240]),
    ("write-during-calibration", "hd49343", [0xA092, FREEZE, 0xE092, 0x09A0]),
    ("write-during-calibration", "hd49351", [0xF21009, PAUSE, FREEZE, 0xF29009, 0x100001]),
    ("calibration-asleep", "hd49340", [0x1D09, *CALIBRATE_40]),
    ("calibration-asleep", "hd49340", [0x1D11, *CALIBRATE_40]),
    ("calibration-asleep", "hd49343", [0x6831, *CALIBRATE_43]),
    ("calibration-asleep", "hd49351", [0xF11E01, *CALIBRATE_51]),
    ("calibration-without-pulses", "hd49340", ["echo off >pulses", *CALIBRATE_40]),
    ("calibration-without-pulses", "with-ccd", START_43),
    ("calibration-without-pulses", "hd49340", [0x104A, PAUSE, FREEZE, 0x904A, "echo off >pulses"]),
    ("calibration-without-reference", "no-vref", [0x0803, *CALIBRATE_43]),
    ("calibration-in-blanking", "hd49340", [BLANKING, *CALIBRATE_40]),
    ("calibration-in-blanking", "hd49343", [0xA092, FREEZE, 0xE092, BLANKING]),
    ("calibration-in-blanking", "hd49351", ["echo 1 >blank_in_calibration", *CALIBRATE_51]),
    ("calibration-in-blanking", "unwired", [BLANKING, *CALIBRATE_40]),
    ("calibration-in-blanking", "unwired", [0x104A, PAUSE, FREEZE, 0x904A, BLANKING]),
    ("low-power-too-fast", "at-36-mhz", CALIBRATE_40),
    ("vrt-above-supply", "hd49343", [0x0403]),
    ("active-video", "hd49340", [*START_40, 0x1020]),
    ("active-video", "hd49343", [*START_43, 0x1020]),
    ("active-video", "hd49351", [*START_51, 0xF08081]),
    ("active-video", "hd49351", [*START_51, 0x100001]),
]


@pytest.mark.parametrize("rule, name, script", BREACHES,
                         ids=[f"{rule}-{name}" for rule, name, _ in BREACHES])
def test_a_breach_is_named(guest, rule, name, script):
    board = open_board(guest, name)
    board.send(*script)
    assert board.rules() == {rule: 1}
    if rule.startswith("calibration-"):
        board.send("echo 0 >freeze_time", PAUSE)
        assert board.state()["calibrated"] == 0


def test_an_unavoidable_rule_is_not_listed_but_does_its_harm(guest):
    board = open_board(guest, "spared")
    before = board.state()["spoiled_calibrations"]
    board.send(BLANKING, *START_40, 0x0004, ACTIVE)
    assert board.rules() == {"prohibited-address": 1}
    assert board.state()["spoiled_calibrations"] == before + 1
    assert emu.black(board.frame()) == pytest.approx(72, abs=0.1)


def test_every_rule_is_breached_and_documented():
    repo = Path(__file__).parents[3]
    source = (repo / "drivers/media/test-drivers/hd493xx-emu/emu-rules.c").read_text()
    names = set(re.findall(r'\] = "([a-z-]+)"', source))
    assert names == {rule for rule, _, _ in BREACHES}
    manual = (repo / "Documentation/emulator.rst").read_text()
    assert [name for name in names if f"\n   ``{name}`` |" not in manual] == []


REWRITE_40 = [0x0240, 0x1D01, 0x9003]
REWRITE_43 = [0x09A0, 0x2831, 0xA092, 0x0003, 0x0004, 0x0005, 0x00C6, 0x000B]

# What a started chip is sent next, in active video, and how many of the words are to blame
IN_ACTIVE_VIDEO = {
    "in-blanking": ("hd49340", [BLANKING, 0x1020], 0),
    "standby-change-wake": ("hd49340", [0x1D11, 0x1020, 0x1D01], 0),
    "wake-then-change": ("hd49340", [0x1D11, 0x1D01, 0x1020], 1),
    "change-then-stop": ("hd49340", [0x1020, 0x1D11], 1),
    "sleep-and-start": ("hd49340", [0x1D09, *START_40], 0),
    "second-rewrite": ("hd49340", [0x0240], 1),
    "lead-in-steps": ("hd49340", [0x0260, 0x0240], 0),
    "third-lead-in-step": ("hd49340", [0x0260, 0x0240, 0x0260], 1),
    "lead-in-step-a-frame-late": ("hd49340", [BLANKING, ACTIVE, 0x0260], 1),
    "recalibration": ("hd49340", START_40, 0),
    "recalibration-from-standby": ("hd49340", [0x1D11, *START_40], 0),
    "burst-leads-nowhere": ("hd49340", REWRITE_40, 3),
    "change-then-recalibration": ("hd49340", [0x1020, *START_40], 1),
    "change-then-bare-reset": ("hd49340", [0x1D21, 0x1020, 0x1040, 0x1D01, 0x1D11, 0x1D01,
                                           0x1020, *CALIBRATE_40], 5),
    "burst-cut-short": ("hd49340", [0x0240, "echo 1 >fail_transfer",
                                    failing(r"\200\270"), 0x1D09], 0),
    "hd49343-recalibration": ("hd49343", [*REWRITE_43, 0xE092, PAUSE], 0),
    "hd49343-calb-kept-high": ("hd49343", [BLANKING, 0xE0A2, 0x09B0], 0),
    "blanking-ends-early": ("hd49340", [BLANKING, "echo 1 >end_blanking_after", 0x1020, 0x9052], 1),
    "line-not-wired": ("unwired", [0x1020], 1),
    "line-stuck": ("hd49340", ["echo stuck-blanking >blanking_line", 0x1020], 1),
}


@pytest.mark.parametrize("case", IN_ACTIVE_VIDEO)
def test_what_active_video_allows(guest, case):
    name, script, blamed = IN_ACTIVE_VIDEO[case]
    board = open_board(guest, name)
    board.send(*START[name], *script)
    assert board.rules() == ({"active-video": blamed} if blamed else {})
    assert board.state()["late_words"] == blamed


def test_sleep_may_cut_a_calibration_short(guest):
    board = open_board(guest, "hd49340")
    board.send(0x104A, PAUSE, FREEZE, 0x904A, 0x1D09)
    assert board.rules() == {}


def test_hd49343_wakes_from_sleep_without_a_reset(guest):
    board = open_board(guest, "hd49343")
    board.send(*START_43, 0x6831, 0x2831)
    assert board.state()["calibrated"] == 0
    board.send(*CALIBRATE_43)
    assert (board.rules(), board.state()["calibrated"], board.registers()[0]) == ({}, 1, 0x09A0)


def test_hd49343_reset_initialises_the_registers(guest):
    board = open_board(guest, "hd49343")
    board.send(0x3FF0, 0x0184, 0x01F2, PAUSE, 0x81F2)
    assert board.registers() == {0: 0x0000, 1: 0x2831, 2: 0xA092, 3: 0x0003, 4: 0x0004,
                                 5: 0x0005, 6: 0x0006, 11: 0x000B}


@pytest.mark.parametrize("name, wire, word", [
    ("hd49340", "c009", 0x9003),
    ("hd49351", "00822f", 0xF40041),
    ("order-1", "f44100", 0xF40041),
    ("order-2", "2f8200", 0xF40041),
    ("order-3", "0041f4", 0xF40041),
    ("order-4", "82002f", 0xF40041),
    ("order-5", "f40041", 0xF40041),
    ("order-6", "2f0082", 0xF40041),
    ("order-7", "4100f4", 0xF40041),
])
def test_wire_order(guest, name, wire, word):
    board = open_board(guest, name)
    board.send(bytes.fromhex(wire))
    assert board.wire(word).hex() == wire
    assert [(w.wire.hex(), w.word, w.outcome) for w in board.words()] == [(wire, word, "ok")]
    assert word in board.registers().values()


def test_a_wrong_wire_order_writes_the_timing_generator(guest):
    board = open_board(guest, "hd49351")
    board.send(bytes.fromhex("f44100"))
    assert board.table() == [0x002F82]


@pytest.mark.parametrize("lands, outcome, held", [(0, "dropped", 0x0020), (1, "landed", 0x1020)])
def test_the_nth_transfer_fails(guest, lands, outcome, held):
    board = open_board(guest, "hd49340")
    board.set(fail_transfer=2, fail_lands=lands)
    board.send(0x0020, failing(r"\004\010"), 0x9003)
    assert [word.outcome for word in board.words()] == ["ok", outcome, "ok"]
    assert board.registers()[0] == held


def test_the_check_fails_on_a_broken_rule(guest):
    board = open_board(guest, "hd49340")
    with pytest.raises(AssertionError, match="sha-zero 1 0"), emu.checked(board):
        board.send(0x0001)
    with emu.checked(board, allow=["prohibited-address"]):
        board.send(0x0004)
