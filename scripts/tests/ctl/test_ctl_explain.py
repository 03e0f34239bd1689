# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl explain."""

import random
import re

import pytest

import ctltool
from lab.host import REPO, call

SEEDS = ctltool.DATA / "seeds/traffic"
TWO_WORDS = """\
word=0x1020 bytes=04 08 address=0
  analogue_gain=14.67dB (code 129)
  adc_input=0
word=0x9003 bytes=c0 09 address=3
  adc_bias_disable=0
  output_code=Binary (code 0)
  clamp_averaging=off
  differential_reference=3rd and 4th Pixel (code 0)
  obp_falling_edge=0
"""


def explain(arguments="", stdin="", status=0):
    return ctltool.run("explain", "--chip", "hd49340f", *arguments.split(), stdin=stdin,
                       status=status)


@pytest.mark.parametrize("path", sorted(SEEDS.iterdir()), ids=lambda path: path.name)
def test_each_format_clean_and_from_windows(path):
    assert explain(str(path)).stdout == TWO_WORDS
    text = "My capture\n\n" + path.read_text().swapcase() + "\n# the end\n"
    assert explain(stdin=text.replace("\n", "\r\n").encode("utf-16")).stdout == TWO_WORDS


@pytest.mark.parametrize("arguments, text", [
    ("0x1020 9003h", ""),
    ("04 08 C0 09", ""),
    ("H'1020,H'9003", ""),
    ("--radix 16 1020 9003", ""),
    ("--radix 10 4128 36867", ""),
    ("--bytes 0x04 0x08 0xc009", ""),
    ("--bytes 0408h H'C009", ""),
    ("--bytes --radix 10", "{4, 8,\n192, 9}"),
    ("", "Word\n0x1020;0x9003"),
    ("", "Step,Word,Note\n10,0x1020,gain; low\n11,0x9003,\n"),
    ("", "Step;Word\n1;0x1020\n;0x9003\n"),
    ("", "#,Word\n1,0x1020\n2,0x9003\n"),
    ("", "Time;Bytes\n0,5;04 08\n0,6;0xc0 0x09\n"),
    ("", "Time [s],Packet ID,MOSI,MISO\n0,0,0x04,\n0,0,0x08,\n0,0,0xC0,\n0,0,0x09,\n"),
    ("", "Time [s];Packet ID;MOSI;MISO\n0,1;;0x0408;\n0,2;;0xC009;\n"),
    ("", "Time [s],Packet ID,MOSI\n0,0,'4' (0x04)\n0,0,'8' (0x08)\n0,1,'192' (0xC0)\n"
         "0,1,\\t (0x09)\n"),
    ("--radix 10", "Time [s],Packet ID,MOSI\n0,0,4\n0,0,8\n0,1,192\n0,1,9\n"),
    ("-d spi1.0", "x-1 [0] 1.0: hd493xx_word: spi0.0 word=0x0000 bytes=00 00 ret=0\n"
                  "x-1 [0] 1.1: hd493xx_word: spi1.0 word=0x1020 bytes=04 08 ret=0\n"
                  "x-1 [0] 1.2: hd493xx_word:         spi1.0 word=0x9003 bytes=c0 09 ret=0\n"),
])
def test_spelling(arguments, text):
    assert explain(arguments, text).stdout == TWO_WORDS


def sigrok(tmp_path, transfers, options):
    """What the real sigrok-cli prints for a waveform with CS, SCK and SDATA on channels 0 to 2."""
    levels = [1, 1]
    for bits in transfers:
        levels += [0, *(int(bit) << 2 | clock for bit in bits for clock in (0, 2)), 0, 1, 1]
    (tmp_path / "wave").write_bytes(bytes(levels))
    return call("sigrok-cli", "-I", "binary:numchannels=3:samplerate=1000000", "-i",
                tmp_path / "wave", *options.split())


DECODER = "-P spi:cs=0:clk=1:mosi=2"


@pytest.mark.parametrize("options, arguments", [
    (f"{DECODER} -A spi=mosi-transfer --protocol-decoder-samplenum", ""),
    (f"{DECODER} -A spi=mosi-data", ""),
    ("-O csv", "--signals 1,2,3"),
    ("-C 0=CS,1=CLK,2=MOSI -O csv:label=channel:time=true", ""),
    ("-C 0=CS#,1=CLK,2=MOSI -O csv", ""),
    ("-O csv:label=channel:time=true", "--signals 0,1,2"),
    ("-C 0=CS#,1=CLK,2=MOSI -O vcd", ""),
    ("-O vcd", "--signals 0,1,2"),
    ("-C 0=red,1=green,2=blue -O csv:label=channel", "--signals Red,Green,Blue"),
])
def test_real_sigrok(options, arguments, tmp_path):
    text = sigrok(tmp_path, ["0000010000001000", "1100000000001001"], options)
    assert explain(arguments, text).stdout == TWO_WORDS


def test_real_sigrok_faults(tmp_path):
    def run(options, arguments=""):
        return explain(arguments, sigrok(tmp_path, ["000001000000100", "0" * 24], options), 1)

    assert re.findall(r"(\d+) clocks", run("-O csv", "--signals 1,2,3").stdout) == ["15", "24"]
    advice = re.search(r"-A spi=\S+", run(DECODER).stderr)[0]
    assert "24 clocks" in run(f"{DECODER} {advice}").stdout
    assert "give --signals" in run("-O csv").stderr

    both = sigrok(tmp_path, ["0000010000001000"], f"{DECODER} -A spi=mosi-data:mosi-transfer")
    assert "each transfer is here twice" in explain("", both, 1).stderr
    both = sigrok(tmp_path, ["0000010000001000"], f"{DECODER}:miso=2 --protocol-decoder-samplenum "
                                                  "-A spi=mosi-transfer:miso-transfer")
    assert "each transfer is here twice" in explain("", both, 1).stderr


@pytest.mark.parametrize("arguments, lines", [
    ("0x8a00", ["analogue_gain=2x (code 80)", "adc_input=1"]),
    ("0x804a 0x1e01", ["low_power=off", "sha_filter=75MHz (code 2)"]),
    ("0x104a 0x1e21", ["in_reset=1", "sha_filter=32MHz (code 2)",
                       "output_inversion=All But MSB (code 1)"]),
    ("--chip hd49343np 0x2831 0xa092 0x0006", [
        "input_filter=25MHz (code 3)", "shsw_filter=36MHz (code 8)", "sha_filter=56MHz (code 2)",
        "clamp_level=128LSB (code 9)", "clamp_lead_in_gain=32x (code 0)"]),
    ("--chip hd49343np 0x0403 0x6000", ["analogue_gain=11dB (code 512)",
                                        "input_bias=dummy (code 1)"]),
    ("--chip hd49351bp 0xf40041 0x101234", ["monitor_output=ADCLK (code 1)",
                                            "timing_generator_data=0x1234"]),
    ("--chip hd49351bp 0xf8d130", ["sp2_phase=3", "rg_phase=5", "divide_by_3=1"]),
    ("--chip hd49351bp --property cds-only 0x8240", ["analogue_gain=0.02dB (code 18)"]),
])
def test_fields(arguments, lines):
    assert set(lines) <= {line.strip() for line in explain(arguments).stdout.splitlines()}


@pytest.mark.parametrize("arguments, text, fault", [
    ("0x0004", "", "the address is prohibited"),
    ("0x1028", "", "D3 is prohibited from being 1"),
    ("0x1003", "", "D15 is prohibited from being 0"),
    ("0x1c01", "", "code 0 is prohibited for sha_filter"),
    ("--chip hd49340hf --clock 30MHz 0x904a", "", "code 1 is prohibited for low_power"),
    ("--chip hd49343np 0x0007", "", "the address is prohibited"),
    ("--chip hd49351bp 0xf30000", "", "the address is prohibited"),
    ("--chip hd49351bp 0xf00012", "", "D15 is prohibited from being 0"),
    ("04 08 c0", "", "8 clocks, where a word has 16"),
    ("", "spi-1: 04 08\n\nspi-1: 04 08 00 00", "standard input:3: 32 clocks"),
    ("", "type,mosi\nenable,\nresult,0x04\ndisable,\nenable,\nresult,0x08", "input:3: 8 clocks"),
    ("", "type,mosi\nenable,\nresult,0x04\nresult,0x08", "input:3: the capture ends before CS"),
    ("", "CS,SCK,SDATA\n" + "0,0,0\n0,1,0\n" * 16, "input:3: the capture ends before CS"),
    ("", "Packet ID,MOSI\n0,0x04\n1,0x08\n", "input:2: 8 clocks"),
    ("", "x-1 [0] 1.0: hd493xx_word: spi0.0 word=0x1020 bytes=04 08 ret=-5", "with error -5"),
])
def test_fault(arguments, text, fault):
    assert fault in explain(arguments, text, status=1).stdout


@pytest.mark.parametrize("arguments, order", [
    ("10 20 90 03", "the other bit order over the whole word, where the first word is 0x1020"),
    ("20 10 03 90", "the other bit order within each byte, where the first word is 0x1020"),
    ("08 04 09 c0", "the other byte order, where the first word is 0x1020"),
    ("--chip hd49351bp f4 41 00 f0 12 80", "wire order 1, where the first word is 0xf40041"),
    ("--chip hd49351bp 2f 82 00 0f 48 01", "wire order 2, where the first word is 0xf40041"),
    ("--chip hd49351bp --property wire-order=1 2f 82 00 0f 48 01",
     "wire order 2, where the first word is 0xf40041"),
])
def test_other_order(arguments, order):
    last = explain(arguments, status=1).stdout.splitlines()[-1]
    assert last == f"fault: these bytes only make sense in {order}"


def test_events_lost_before_the_first_are_reported():
    trace = "CPU:0 [LOST 5 EVENTS]\n" + (SEEDS / "trace.txt").read_text()
    assert "standard input:1: the trace has lost events" in explain(stdin=trace).stderr


def test_one_bad_word_is_not_blamed_on_the_order():
    assert "sense" not in explain("04 08 c0 09 14 08", status=1).stdout


@pytest.mark.parametrize("arguments, text, status, message", [
    ("1020", "", 2, '"1020" is ambiguous'),
    ("0x04 0x08", "", 2, '"0x04" is ambiguous: give --bytes, or write the word as 0x0004'),
    ("0x10000", "", 2, "0x10000 is outside 0x0 to 0xffff"),
    ("--radix 8 1", "", 2, "is not 10 or 16"),
    ("--signals 1,2", "", 2, "needs three columns"),
    ("missing.csv", "", 1, "missing.csv: No such file"),
    ("/", "", 1, "/: Is a directory"),
    ("", "# nothing\n", 1, "there is no serial traffic"),
    ("", "0x1020\n0x1O20\n", 1, 'standard input:2: "0x1O20" is not a whole number'),
    ("", "Time [s],Packet ID,MOSI\n0,0,4\n", 1, 'standard input:2: "4" is ambiguous'),
    ("--radix 10", 'word\n"4,128"\n', 1, 'standard input:2: "4,128" is ambiguous'),
    ("", "word\nNaN\n0x9003\n", 1, 'standard input:2: "NaN" is not a number'),
    ("", "first write 0x1020\n0x9003\n", 1, 'standard input:1: "first" is not a number'),
    ("", "first SPI word: e0 00\n04 08\n", 1, 'standard input:1: "first" is not a number'),
    ("", "Step,Word\n1,\n", 1, "standard input:2: column 2 is empty"),
    ("", "CS,SCK,MOSI\n0,0,3.3\n", 1, 'standard input:2: column 3 has "3.3"'),
    ("", "1.0: spi_transfer_start: spi0.0 0 len=2 tx=[04-0", 1, "input:1: the event is cut short"),
    ("", "1.0: spi_transfer_start: spi0.0 0 len=2 tx=[04-08] rx=[]\n"
         "1.1: spi_transfer_start: spi0.1 0 len=2 tx=[04-08] rx=[]", 1, "give --device"),
])
def test_refusal(arguments, text, status, message):
    assert message in explain(arguments, text, status).stderr


@pytest.mark.parametrize("board", ["hd49334af", "hd49340hnp", "hd49343hnp",
                                   "hd49351bp --wire-order 0",
                                   "hd49351hbp --wire-order 1 --property clock-divider=3"])
def test_random_settings_survive_the_wire(board):
    chance = random.Random(board)
    options = f"--chip {board} --clock 24MHz"
    for _ in range(4):
        settings = [f"{name}={chance.randint(low, high)}" for name, low, high in (
            ("gain", 0, 255), ("clamp_level", 56, 76), ("shsw_filter", 0, 15), ("sha_filter", 1, 3),
            ("output_code", 0, 3), ("output_inversion", 0, 3), ("clamp_lead_in_gain", 2, 3))]
        steps = ctltool.run("spidev", "-n", *options.split(), *settings).stdout
        wanted = re.findall(r"^# (\w+=.*)", steps, re.M)
        found = re.findall(r"^  (\w+=.*?)(?: \(code|$)", explain(options, steps).stdout, re.M)
        assert len(wanted) == 7 and set(wanted) <= set(found)


def test_the_manuals_example():
    manual = (REPO / "scripts/hd493xx-ctl/hd493xx-ctl.1").read_text().replace("\\-", "-")
    [(arguments, output)] = re.findall(r"^\$ hd493xx-ctl (.*)\n((?s:.*?))\.EE", manual, re.M)
    assert ctltool.run(*arguments.split()).stdout == output
