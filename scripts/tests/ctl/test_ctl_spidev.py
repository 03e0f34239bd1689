# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl spidev --dry-run, and through it the parsers of values and boards."""

import random
import re

import pytest

import ctltool

HD49340 = "--chip hd49340f --clock 20MHz"
HD49343 = "--chip hd49343np --clock 20MHz"
NO_ORDER = "--chip hd49351bp --clock 40MHz"
HD49351 = NO_ORDER + " --wire-order 0"


def spidev(board, *arguments, status=0):
    return ctltool.run("spidev", *board.split(), *arguments, status=status)


def steps(board, *arguments):
    """Each step in brief: a word in hexadecimal, or a wait in microseconds."""
    text = spidev(board, "--dry-run", *arguments).stdout
    return " ".join(re.sub(r"write word=0x|word=0x|wait | bytes=.*", "", line)
                    for line in text.splitlines() if not line.startswith("#"))


def test_hd49340_start():
    assert steps(HD49340) == ("start-pulses 0240 1d01 9003 us=2000 104a us=2000 "
                              "calibrate 904a us=2000 0240 1d01 9003")


def test_hd49343_start():
    assert steps(HD49343) == ("2731 us=1000 2092 us=2000 a092 09a0 2731 a092 0003 0004 0005 00c6 "
                              "000b start-pulses calibrate e092 us=2000")


def test_hd49351_start_with_reset_and_table():
    pulses = "f40040 f51e19 f60000 f70000 f80000"
    table = ctltool.DATA / "seeds/table/version-1.bin"
    assert steps(HD49351, "--property", "reset-gpios", "--table", table) == (
        f"assert-reset us=1000 release-reset us=1000 001234 100001 efffff 108000 {pulses} "
        "start-pulses f08012 f11d00 us=2000 f21009 us=2000 calibrate f29009 us=2000 "
        f"f08012 f11d00 {pulses}")


def test_slow_clock_calibrates_longer():
    assert "calibrate 904a us=5000 " in steps("--chip renesas,HD49340F --clock 8000kHz")


def bench_check(order, output):
    """Return the bytes of the one word that the manual's check sends."""
    result = spidev(NO_ORDER, "-n", "--no-start", "--wire-order", order, f"monitor_output={output}")
    wire, = re.findall(r"bytes=(.*)", result.stdout)
    return wire


def test_the_bench_check_reaches_no_prohibited_address_in_any_order():
    sent = [bench_check(order, "ADCLK") for order in range(8)]
    assert sent == ["00 82 2f", "f4 41 00", "2f 82 00", "00 41 f4",
                    "82 00 2f", "f4 00 41", "2f 00 82", "41 00 f4"]
    sent += [bench_check(order, "Low") for order in range(8)]
    # The address is the first byte or the last, read either way round.
    ends = {byte for wire in sent for byte in bytes.fromhex(wire)[::2]}
    addresses = ends | {int(f"{byte:08b}"[::-1], 2) for byte in ends}
    assert {address for address in addresses if address > 0xEF} == {0xF4}


@pytest.mark.parametrize("arguments", ["-n", "/dev/spidev0.0", "/dev/spidev0.0 --no-start gain=1"])
def test_no_word_is_sent_without_a_wire_order(arguments):
    result = spidev(NO_ORDER, *arguments.split(), status=2)
    assert "--wire-order is missing" in result.stderr and "bench check" in result.stderr
    assert result.stdout == ""


def test_the_property_gives_the_order_too_and_cds_only_mode_needs_none():
    assert "bytes=41 00 f4" in spidev(NO_ORDER, "-n", "--property", "wire-order=7",
                                      "monitor_output=ADCLK").stdout
    assert "904a" in steps("--chip hd49351bp --clock 20MHz --property cds-only")


@pytest.mark.parametrize("board, settings, word, printed", [
    *((HD49340, [text], "1020", "analogue_gain=14.67dB") for text in (
        "analogue_gain=129", "gain=0x81", "GAIN=81H", "gain=H'81", "Analogue Gain = 14.7 DB ",
        "gain=14,67dB", "gain=+14.61dB", "gain=5.4x", "gain=x5.4")),
    (HD49340, ["gain=-2.36dB"], "0000", "analogue_gain=-2.36dB"),
    (HD49340, ["gain=31.3dB"], "1fe0", "analogue_gain=31.3dB"),
    (HD49340 + " --property adc-input", ["gain=2x"], "8a00", "analogue_gain=2x"),
    (HD49340 + " --property adc-input", ["gain=6.02dB"], "8a00", "analogue_gain=2x"),
    (HD49343, ["gain=14dB"], "2000", "analogue_gain=14dB"),
    (HD49343 + " --property vrt-microvolt=2400000", ["gain=11dB"], "2000", "analogue_gain=11dB"),
    *((HD49340, [f"shsw_filter={text}"], "2901", "shsw_filter=27MHz")
      for text in ("10", "27MHz", "28 mhz", "26000kHz", "27000000Hz", "27e6Hz")),
    (HD49340, ["sha_filter=32MHz"], "1e01", "sha_filter=32MHz"),
    (HD49340, ["sha_filter=56MHz", "low_power=off"], "1f01 804a", "sha_filter=56MHz"),
    (HD49340, ["low_power=FALSE", "sha_filter=56MHz"], "1f01 804a", "low_power=off"),
    (HD49340, ["gain=129,clamp_level=33"], "1020 9052", "clamp_level=34LSB"),
    (HD49340, ["clamp_level=33"], "9052", "clamp_level=34LSB"),
    (HD49340, ["clamp_level=75.1 lsb"], "90fa", "clamp_level=76LSB"),
    (HD49340, ["clamp_lead_in_gain=x16"], "984a", "clamp_lead_in_gain=16x"),
    (HD49340, ["clamp-lead-in-lines=1 line"], "904a", "clamp_lead_in_lines=1line"),
    (HD49340, ["output_code=differential-gray"], "9033", "output_code=Differential Gray"),
    (HD49340, ["output_inversion=msb"], "1d41", "output_inversion=MSB"),
    (HD49340, ["test_pattern=on"], "1d81", "test_pattern=Alternating Bits"),
    (HD49343, ["dummy_clamp_current=1/16"], "0103", "dummy_clamp_current=1/16"),
    (HD49343, ["dummy_clamp_delay=1016 clocks"], "0feb", "dummy_clamp_delay=1016clocks"),
    (HD49351 + " --property clock-divider=3", ["rg_phase=4"], "f8c130", "rg_phase=4"),
])
def test_value(board, settings, word, printed):
    text = spidev(board, "-n", "--no-start", *settings).stdout
    assert re.findall(r"word=0x(\w+)", text) == word.split()
    assert f"# {printed}\n" in text


@pytest.mark.parametrize("arguments, cause", [
    ("gain=31.4dB", '"31.4dB" is not -2.36dB to 31.3dB, or 0 to 255'),
    ("gain=-2.4dB", "is not -2.36dB"),
    ("gain=0x", "is not -2.36dB"),
    ("gain=256", "or 0 to 255"),
    ("gain=12.0", '"12.0" is ambiguous: add dB'),
    ("clamp_level=40.5", "or 14 to 76"),
    ("gain=12MHz", "is not -2.36dB"),
    ("gain=nandB", "is not -2.36dB"),
    ("gain=012", "ambiguous"),
    ("gain=1,250dB", "ambiguous"),
    ("gain=99999999999999999999", "too large"),
    ("gain=1e999dB", "too large"),
    ("gain=0x10000000000", "too large"),
    ("gain=", "analogue_gain has no value"),
    ("test_pattern gain=1", '"test_pattern" is not name=value'),
    ("gain=1 gain=2", "given twice"),
    ("gian=1", '"gian" is not the name'),
    ("shsw_filter=42", "is not 6MHz to 72MHz, or 0 to 15"),
    ("sha_filter=0", "or 1 to 3"),
    ("output_code=grey", "is not Binary, Gray, Differential Binary, Differential Gray, or 0 to 3"),
    ("input_filter=3", "this HD49340F has no input_filter"),
    ("--chip hd49340hf --clock 30MHz low_power=on", "the only value"),
    ("--property clamp-capacitor-picofarads=20000 clamp_lead_in_gain=8x", "the only value"),
    ("--chip hd49999", "is none of HD49334AF"),
    ("--clock 30MHz", "30000000 Hz is above the HD49340F's 25000000 Hz"),
    ("--clock 20", "20 Hz is below"),
    ("--clock 20GHz", "is not in Hz, kHz or MHz"),
    ("--speed 6MHz", "above the HD49340F's 5000000 Hz"),
    ("--property wide-obp", "renesas,wide-obp does not apply to the HD49340F"),
    ("--property adc-input=0", "takes no value"),
    ("--property input-bias=never", "needs one of always, dummy, obp"),
    ("--property vdd-supply=5000000", "5000000 uV is above"),
    ("--property colour", "is not a property"),
    ("--table x", "has no timing generator"),
    ("--chip hd49351bp --wire-order 8", "8 is outside 0 to 7"),
    ("--chip hd49351bp --property wire-order=8", "8 is not 0 to 7"),
    ("./s.conf", "./s.conf is not a spidev device"),
    ("/dev/null gain=1", "/dev/null is not a spidev device"),
    *((control, "controls of the driver")
      for control in ("calibrate", "reset,gain=1", "idle_mode=Run")),
    ("--table a --table b", "takes one --table, not both a and b"),
    ("--no-start", "needs a setting"),
    ("--frobnicate", "unknown option --frobnicate"),
    ("--speed", "--speed needs a value"),
])
def test_refusal_names_the_cause_and_sends_nothing(arguments, cause):
    result = spidev(HD49340, "-n", *arguments.split(), status=2)
    assert cause in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("arguments, warning", [
    ("--clock 10MHz", "--clock 10MHz replaces --clock 20MHz"),
    ("--property vdd-supply=3000000 --property vdd-supply=3100000", "replaces an earlier value"),
    ("--wire-order 1", "--wire-order does not apply to this HD49340F"),
    ("--chip hd49351bp --wire-order 1 --property wire-order=2", "replaces --wire-order 1"),
    ("--speed 2MHz", "--speed does not change"),
    ("--clock 20MHz --property adc-input --property bus-width=10 /dev/spidev9.9", None),
])
def test_a_word_that_has_no_effect_is_named(arguments, warning):
    errors = spidev(HD49340, "-n", *arguments.split()).stderr
    assert warning in errors if warning else errors == ""


def test_clock_and_device_are_needed(tmp_path):
    assert "--clock is missing" in spidev("--chip hd49340f -n", status=2).stderr
    assert "give a device" in spidev(HD49340, status=2).stderr
    assert "drives no GPIO" in spidev(HD49351, "--property", "reset-gpios", "x", status=2).stderr
    assert "SPI must be on" in spidev(HD49340, tmp_path / "file", status=1).stderr
    (tmp_path / "file").write_text("mine")
    assert "is not a spidev device" in spidev(HD49340, tmp_path / "file", status=1).stderr
    assert (tmp_path / "file").read_text() == "mine"


def test_gain_is_the_nearest_on_the_datasheets_line():
    chance = random.Random(1)
    for _ in range(20):
        code = chance.randrange(1, 255)
        decibels = -2.36 + 0.132 * code + chance.uniform(-0.06, 0.06)
        text = f"gain={decibels:.4f}dB".replace(".", chance.choice(".,"))
        assert steps(HD49340, "--no-start", text) == f"{code << 5:04x}", text
