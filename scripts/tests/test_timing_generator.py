# SPDX-License-Identifier: GPL-2.0-only
"""The sample timing generator, under Icarus Verilog, Verilator and Yosys"""

import json
import re

import pytest
from lab.host import REPO, LabError, call

pytestmark = pytest.mark.slow

TOP = "hd493xx_timing"
GENERATOR = REPO / f"samples/{TOP}.v"
TESTBENCH = REPO / f"samples/{TOP}_tb.v"


def simulate(scratch, source=GENERATOR, **parameters):
    options = [f"-P{TOP}_tb.{name}={value}" for name, value in parameters.items()]
    assert call("iverilog", "-g2012", "-Wall", "-o", scratch / "bench", *options,
                source, TESTBENCH) == ""
    return call("vvp", "-n", scratch / "bench", timeout=900)


@pytest.mark.parametrize("parameters", [
    dict(PIXEL_HZ=5_500_000),
    dict(PIXEL_HZ=20_000_000),
    dict(PIXEL_HZ=25_000_000, BITS=12, DIFFERENTIAL=1, OBP_ACTIVE_HIGH=1, BLACK_START=0),
    dict(PIXEL_HZ=36_000_000, DUMMY=5),
    dict(PIXEL_HZ=36_000_000, ADC_INPUT=1, SP_PBLK_ACTIVE_HIGH=1, ROUND_TRIP_NS=11),
], ids=lambda parameters: "-".join(f"{name}={value}" for name, value in parameters.items()))
def test_every_limit_is_kept(tmp_path, parameters):
    assert simulate(tmp_path, **parameters).startswith("PASS\n")


# Each is a clock in MHz, a right piece of the generator, a wrong one, and the complaint.
@pytest.mark.parametrize("mhz, right, wrong, complaint", [
    (20, "spblk <= (phase == 0)", "spblk <= (phase < 2)", "tCDS2"),
    (20, "spsig <= (phase == 2)", "spsig <= (phase == 3)", "tCDS5"),
    (20, "phase == 1 || phase == (", "phase == (", "tADC[23]"),
    (25, "PIXEL_HZ > 20800000", "0", "tCDS6: ADCLK after SPSIG"),
    (36, "PIXEL_HZ > 31250000", "0", "tCDS6: ADCLK after SPSIG"),
    (20, "PIXEL_HZ > 20800000 ? 1", "1 ? 2", "not near the start of SPBLK"),
    (20, "if (pixel_end) begin", "if (phase == 0) begin", "PBLK within 5 ns of ADCLK"),
    (20, "OBP_START + 4", "OBP_START + 2", "over 2 clocks"),
    (20, "BLACK_START - 3", "BLACK_START - 4", "does not measure black"),
    (20, "in_obp && enabled", "in_obp", "before it is enabled"),
    (20, "PBLK_START = PIPELINE", "PBLK_START = 7", "a pixel is wrong"),
    (20, "H_BLANK - 6", "H_BLANK - 1", "a pixel is wrong"),
    (20, "8 * PIPELINE", "8 * 9", "a pixel is wrong"),
    (36, "ROUND_TRIP_NS * 1000", "0", "a pixel is wrong"),
    (20, "!in_frame && !frame_valid", "!in_frame", "active in a readout"),
    (20, "frame_valid = ", "frame_valid = row == HEIGHT || ", "Frame End is late"),
    (5.5, "in_obp && enabled", "in_obp && enabled && !held", "a line has no OBP"),
    (5.5, "pblk <= in_pblk", "pblk <= (in_pblk || exposing)", "OBP during PBLK"),
    (5.5, "held || was_high || is_high", "!in_frame && held", "does not end the short frame"),
    (5.5, "PIXEL_HZ / 500", "PIXEL_HZ / 1000", "a frame starts while|2 ms after the fall"),
    (5.5, "DELAY_LINES[15:0] - 1", "1", "not as long as the pulse"),
    (5.5, "was_high <= !line_end &&", "was_high <= 0 &&", "2 ms after the fall"),
])
def test_testbench_fails_on_a_wrong_generator(tmp_path, mhz, right, wrong, complaint):
    text = GENERATOR.read_text()
    assert text.count(right) == 1
    (tmp_path / "wrong.v").write_text(text.replace(right, wrong))
    with pytest.raises(LabError, match=f"FATAL: .*({complaint})"):
        simulate(tmp_path, tmp_path / "wrong.v", PIXEL_HZ=int(mhz * 1e6))


@pytest.mark.parametrize("name, value, message", [
    ("PIXEL_HZ", 40_000_000, "PIXEL_HZ_must_be"),
    ("BLACK_START", 37, "BLACK_START_must_leave"),
    ("H_BLANK", 23, "H_BLANK_must_be"),
    ("V_BLANK", 1, "V_BLANK_must_be"),
    ("WIDTH", 20_000, "a_line_must_take"),
])
def test_a_bad_parameter_is_named(tmp_path, name, value, message):
    with pytest.raises(LabError, match=message):
        simulate(tmp_path, **{name: value})


@pytest.mark.parametrize("options", [[], ["-GPIXEL_HZ=36000000", "-GADC_INPUT=1", "-GBITS=12"]])
def test_verilator_finds_plain_verilog_with_no_warning(options):
    report = call("verilator", "--lint-only", "-Wall", "--default-language", "1364-2005",
                  *options, GENERATOR)
    assert not re.search("^%", report, re.M), report


def test_yosys_maps_it_to_a_small_ice40(tmp_path):
    """The manual promises under 200 LUTs and 200 flip-flops."""
    script = (f"read_verilog {GENERATOR}; chparam -set PIXEL_HZ 25000000 {TOP}; "
              f"synth_ice40 -top {TOP}; check -assert; tee -q -o cells.json stat -json")
    assert call("yosys", "-q", "-p", script, cwd=tmp_path) == ""
    cells = json.loads((tmp_path / "cells.json").read_text())["design"]["num_cells_by_type"]
    assert all(name.startswith("SB_") for name in cells), cells
    assert 50 < cells["SB_LUT4"] < 200
    assert 50 < sum(count for name, count in cells.items() if "DFF" in name) < 200
