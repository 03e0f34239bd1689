# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl explain, on what analysers and simulators export."""

import os
import re
import resource
import subprocess

import pytest

import ctltool
from lab.host import call

INPUTS = ctltool.DATA / "inputs"
GOOD = "0x1020 0x9003"
BITS = ["0000010000001000", "1100000000001001"]


def explain(text, arguments="", status=0):
    """The result has the words, and the faults without the file's name."""
    result = ctltool.run("explain", "--chip", "hd49340f", *arguments.split(), stdin=text,
                         status=status)
    result.words = " ".join(re.findall(r"^word=(\w+)", result.stdout, re.M))
    result.faults = re.findall(r"fault: standard input:(.*)", result.stdout)
    return result


def check(text, arguments, words, faults, message):
    """With no message, there is only the note that decoded bytes do not show everything."""
    result = explain(text, arguments, int(bool(faults) or words is None))
    assert words is None or result.words == words
    assert len(result.faults) == len(faults), result.stdout
    assert all(map(str.startswith, result.faults, faults)), result.stdout
    said = [line for line in result.stderr.splitlines() if message in line]
    assert said if message else all("note: not checked: the " in line for line in said), \
        result.stderr


@pytest.mark.parametrize("name, arguments, words, faults, message", [
    ("pulseview-cs-between-bytes.txt", "", "", [f"{line}: 8 clocks" for line in range(5, 9)], ""),
    ("sigrok-one-byte-a-line.txt", "", GOOD, [], "CS either is not shown, or rises between bytes"),
    ("sigrok-with-miso.txt", "", "0x0000 0x1020 0x0000 0x9003", [], "looks like an idle MISO"),
    ("sigrok-two-chips.txt", "", None, [], ":3: the file has both spi-1 and spi-2"),
    ("sigrok-two-chips.txt", "--device spi-1", GOOD, [], "not checked: the SPI mode, 5 MHz"),
    ("sigrok-two-chips.txt", "--device spi-3", None, [], "no serial traffic of spi-3"),
    ("saleae-long-first-packet.csv", "", "0x0da0", ["2: 32 clocks"], ""),
    ("saleae-error-row.csv", "", GOOD, ["4: the analyser reports an error"], ""),
    ("saleae-last-packet-no-id.csv", "", f"0x0da0 {GOOD}", [], ""),
    ("samples-no-setup-time.csv", "", GOOD,
     ["4: SDATA changes as SCK rises", "38: SDATA changes as SCK rises"], "500 ns apart"),
    ("vivado-ila.csv", "", "0x0da0 0x1d01", [], "as there are no times"),
    ("samples-cs-hash.csv", "", GOOD, [], "1000 ns apart"),
    ("samples-cs-hash.csv", "--signals CS#,CLK,MOSI", GOOD, [], "1000 ns apart"),
    ("samples-cs-hash.csv", "--signals CS#,CKL,MOSI", None, [], "no signal has a name like CKL"),
    ("samples-numbered-titles.csv", "--signals 2,3,4", GOOD, [], "500 ns apart"),
    ("samples-numbered-titles.csv", "", None, [], ":1: no signal has a name like CS: give"),
])
def test_users_files(name, arguments, words, faults, message):
    check((INPUTS / name).read_bytes(), arguments, words, faults, message)


LOGIC_1 = "Time [s], Analyzer Name, Decoded Protocol Result\n"
LOGIC_1_TWO = LOGIC_1 + ("0,A,MOSI: 0x04;  MISO: 0x00\n1,B,MOSI: 0x05\n2,A,MOSI: 0x08\n"
                         "3,B,MOSI: 0xB0\n")
LOGIC_2 = 'name,type,start_time,duration,"mosi"\n'
LOGIC_2_TWO = LOGIC_2 + "".join(
    f'"SPI #{chip}","{kind}",0,0,{value}\n' for chip, kind, value in [
        (1, "enable", ""), (1, "result", "0x04"), (2, "enable", ""), (2, "result", "0x05"),
        (1, "result", "0x08"), (2, "result", "0xB0"), (1, "disable", ""), (2, "disable", "")])
DSVIEW_TWO = "Id,Time[ns],0:SPI: MOSI transfer,1:SPI: MOSI transfer\n1,0,04 08,\n2,9000,,05 B0\n"
TRACE = "x-1 [0] 1.0: spi_transfer_start: spi0.0 0 len={} tx=[{}] rx=[]\n".format
CS = "x-1 [0] 1.0: spi_set_cs: spi0.0 {}\n".format


@pytest.mark.parametrize("text, arguments, words, faults, message", [
    (LOGIC_1_TWO, "", None, [], ":3: the file has both A and B"),
    (LOGIC_1_TWO, "-d B", "0x0da0", [], ""),
    (LOGIC_2_TWO, "", None, [], ":4: the file has both SPI #1 and SPI #2"),
    (LOGIC_2_TWO.replace(" #", "#"), "-d SPI#2", "0x0da0", [], ""),
    (DSVIEW_TWO, "", None, [], ":1: the file has both 0:SPI and 1:SPI"),
    (DSVIEW_TWO, "-d 1:SPI", "0x0da0", [], ""),
    ("2-9 A: MOSI transfer: 04 08\n2-9 B: MOSI transfer: 05 B0\n", "", None, [], "both A and B"),
    ("0:SPI: MOSI data,Id\n04,1\n08,2\n", "", "0x1020", [], ""),
    ("2-9 SPI: MOSI transfer: 04 08\n3-9 SPI: MOSI transfer: 05 B0\n", "", None, [],
     ":2: the samples go back, as if two decoders"),
    ("2-9 SPI: MOSI data: 04\n2-9 SPI: MOSI data: 05\n", "", None, [], ":2: the samples go back"),
    ("2-9 SPI: MOSI transfer: 04 08\n2-9 SPI #2: MOSI transfer: 05 B0\n", "", None, [],
     ":2: the file has both SPI and SPI #2"),
    ("2-18 SPI: MOSI data: 04\n3-19 SPI: MOSI data: 05\n", "", None, [], ":2: the samples go back"),
    ("2-19 SPI: MOSI data: 04\n18-34 SPI: MOSI data: 08\n", "", "0x1020", [], ""),
    (re.sub(r" #\d", "", LOGIC_2_TWO), "", None, ["3: 8 clocks", "5: 24 clocks"],
     ":8: CS has fallen twice"),
    (LOGIC_2_TWO.replace('"', "").replace(" #", "#"), "-d SPI#2", "0x0da0", [], ""),
    ("Id,Time[ns],SPI: MOSI data,SPI: MOSI data\n", "", None, [], ":1: columns 3 and 4 are both"),
    ("Word,Word\n0x1020,0x0da0\n", "", None, [], ":1: columns 1 and 2 are both Word"),
    ('spi-1: miso-transfer: 00 00\nspi-1: mosi-data: 04\n2-9 spi-1: mosi-transfer: "04 08"\n', "",
     "0x1020", [], ""),
    ("2-9 UART: RX data: 41\n2-9 SPI: MOSI transfer: 04 08\n", "", "0x1020", [], ""),
    # Values
    (LOGIC_2 + "SPI,result,0,0,A\n", "", None, [], ':2: "A" could be ASCII'),
    ("Packet ID,MISO,MOSI\n0,# (0x23),0x04\n0,0,0x08\n", "", "0x1020", [], ""),
    (LOGIC_2.replace("mosi", "miso"), "", None, [], ":1: the table has MISO alone"),
    ("Id,Time[ns],0:SPI: MISO data\n1,0,04\n", "", None, [], ":1: the table has MISO alone"),
    # Rows that are not data
    ("Step,Word\n#1,0x1020\n2,0x9003\n", "", None, [], ":2: the # could start a label"),
    ("write(0x1020)\n0x9003\n", "", "0x9003", [], ":1: the line has numbers, but is taken for"),
    (LOGIC_1 + "0,AFE,Settings mismatch\n", "", "", ["2: the analyser reports an error"], ""),
    (LOGIC_1 + "0,AFE,MOSI: 0x04\n1,AFE,?\n2,AFE,MOSI: 0x08\n", "", "0x1020",
     ["3: the row has no MOSI value"], ""),
    (LOGIC_2 + "SPI,result,0,0,0x04\nUART,data,0,0,\nSPI,result,0,0,0x08\n", "", "0x1020", [],
     ":3: the rows of UART are left out"),
    (LOGIC_2 + "SPI,error,0,0,\n", "", "", ["2: the analyser reports an error"], ""),
    ("Id,Time[ns],0:SPI: MISO data,0:SPI: MOSI data\n1,0,00,\n", "", "", ["2: the row has no"], ""),
    ("2-9 SPI: MOSI transfer: 04 08\nand so on\n", "", None, [], ":2: the annotation is cut"),
    (TRACE(2, ""), "", "", ["1: the transfer has no data to send"], ""),
    # Where CS rises
    ("spi-1: 04\nspi-1: 08\nspi-1: C0 09\n", "", "0x9003", ["1: 8 clocks", "2: 8 clocks"], ""),
    ("spi-1: 04\nspi-1: 08\n" * 40, "", " ".join(["0x1020"] * 40), [], "CS either is not shown"),
    ("Id,Time[ns],0:SPI: MOSI data,0:SPI: MOSI transfer\n1,0,,04\n2,9,04,\n3,2000,,08\n", "", "",
     ["2: 8 clocks", "4: 8 clocks"], ""),
    ("1-2 SPI: MOSI data: 04\n2-3 SPI: MOSI data: 08\n5-6 SPI: MOSI data: C0\n"
     "1-3 SPI: MOSI transfer: 04 08\n", "", "0x1020", ["3: some MOSI data is in no transfer"], ""),
    ("1-2 SPI: MOSI data: 04\n2-3 SPI: MOSI data: 08\n", "", "0x1020", [], "CS either is not"),
    (CS("activate") + TRACE(2, "04-08") * 2 + CS("deactivate"), "", "", ["2: 32 clocks"], ""),
    (CS("activate") + TRACE(1, "04") + TRACE(1, "08") + CS("deactivate"), "", "0x1020", [], ""),
    ("Time [s],Packet ID,MOSI\n0.3000001,0,0x04\n0.3000016,0,0x08\n", "", "0x1020", [], ""),
    ("Id,Time[ns],0:SPI: MOSI data\n1,0,04\n2,1499,08\n", "", "0x1020",
     ["3: from here on, bytes are too close"], ""),
    # Options that would change nothing
    ("0x1020", "-d spi0.0", None, [], "--device does not apply to a list"),
    ("write word=0x1020 bytes=04 08", "-d spi0.0", None, [], "--device does not apply"),
    ("Packet ID,MOSI\n0,0x04\n", "-d SPI", None, [], "--device does not apply"),
    ("spi-1: 04 08", "--signals 1,2,3", None, [], "--signals does not apply"),
    ("spi-1: 04 08", "--radix 10", None, [], "--radix does not apply"),
    ("CS,SCK,SDATA\n", "--bytes", None, [], "--bytes does not apply to raw samples"),
    ("$date $end", "-d spi-1", None, [], "--device does not apply to a VCD file"),
])
def test_decoded(text, arguments, words, faults, message):
    check(text, arguments, words, faults, message)


def test_an_empty_transfer_is_not_taken_for_miso():
    result = explain("spi-1: 04 08\nspi-1: \nspi-1: C0 09\n")
    assert result.words == GOOD and "MISO" not in result.stderr


@pytest.mark.parametrize("arguments, message", [
    ("-d spi0.0 0x1020", "--device applies only to a file"),
    ("--signals 1,2,3 0x1020", "--signals applies only to a file"),
    ("--signals 1,,3", "needs three columns"),
    ("/dev/null /dev/null", "/dev/null is a file: explain takes one"),
])
def test_no_word_is_ignored(arguments, message):
    assert message in explain("", arguments, 2).stderr


def wave(period=1000, setup=500, lead=700, trail=700, idle=0, words=BITS):
    """The levels of CS, SCK and SDATA at each time in ns at which one changes."""
    changes, rise = [], 1000
    for bits in words:
        rise += 2000 + lead
        changes.append((rise - lead, 0, 0))
        for bit in bits:
            fall = rise - period // 2 if idle else rise + period // 2
            changes += [(rise - setup, 2, int(bit)), (rise, 1, 1), (fall, 1, 0)]
            rise += period
        changes.append((rise - period + trail, 0, 1))
    levels = [1, idle, 0]
    rows = {0: tuple(levels)}
    for time, pin, level in sorted(changes):
        levels[pin] = level
        rows[time] = tuple(levels)
    return {**rows, rise + 2000: tuple(levels)}


def table(rows, title="Time [s],CS,SCK,SDATA", row="{s:.9f},{0},{1},{2}"):
    return title + "\n" + "".join(row.format(*levels, s=ns / 1e9, us=ns / 1e3, ns=ns) + "\n"
                                  for ns, levels in rows.items())


def vcd(rows, variables="$var wire 1 ! CS $end $var wire 1 # SCK $end $var wire 1 $ SDATA $end",
        row="#{ns} {0}! {1}# {2}$", timescale="1 ns"):
    head = f"$timescale {timescale} $end\n$scope module tb $end\n{variables}\n$upscope $end\n"
    return table(rows, head + "$enddefinitions $end", row)


LIMITS = dict(period=200, setup=50, lead=50, trail=50)


def simulated(timescale, ticks, **shape):
    """A VCD file with so many ticks in a ns, and times that may be a tick off."""
    rows = wave(**{name: round(ns * ticks) for name, ns in shape.items()})
    return vcd(rows, timescale=timescale)


@pytest.mark.parametrize("timescale, ticks", [("1 ns", 1), ("100 ps", 10), ("1 ps", 1000),
                                              ("1 fs", 1000000)])
def test_each_limit_is_met_at_its_boundary_and_missed_below(timescale, ticks):
    less = max(1 / ticks, 0.001)
    for shape in LIMITS, LIMITS | dict(setup=150, lead=150):
        result = explain(simulated(timescale, ticks, **shape))
        assert result.words == GOOD and (ticks == 1 or result.stderr == "")

    for shape, name, limit in [
        (dict(period=200 - less), "the period of SCK", 200),
        (dict(setup=50 - less), "the setup time of SDATA", 50),
        (dict(setup=150 + less, lead=200), "the hold time of SDATA", 50),
        (dict(lead=50 - less), "the setup time of CS", 50),
        (dict(trail=50 - less), "the hold time of CS", 50),
    ]:
        result = explain(simulated(timescale, ticks, **LIMITS | shape), status=1)
        fault = f"{name} is {limit - less:g} ns, where the chip needs {limit} ns"
        assert result.words == GOOD and [fault in text for text in result.faults] == [True, True]


@pytest.mark.parametrize("shape, fault", [
    (LIMITS, None),
    (LIMITS | dict(period=190), "the period of SCK is 190 ns"),
    (dict(setup=30), "the setup time of SDATA is 30 ns"),
    (dict(idle=1), "SCK is high as CS falls"),
])
def test_timing_in_a_table_of_changes(shape, fault):
    result = explain(table(wave(**shape)), status=int(bool(fault)))
    assert result.words == GOOD
    assert [fault in text for text in result.faults] == ([True, True] if fault else [])


def sampled(rows, hertz):
    times = [sample * 1e9 / hertz for sample in range(int(max(rows) * hertz / 1e9))]
    return {time: rows[max(change for change in rows if change <= time)] for time in times}


@pytest.mark.parametrize("output", ["csv", "csv:time=true", "vcd"])
def test_the_sample_period_is_allowed_for(output, tmp_path):
    """At 24 MHz a margin of 50 ns often measures 42, and a period of 200 ns 167."""
    def capture(**shape):
        (tmp_path / "wave").write_bytes(bytes(
            cs | sck << 1 | data << 2 for cs, sck, data in sampled(wave(**shape), 24e6).values()))
        call("sigrok-cli", "-I", "binary:numchannels=3:samplerate=24000000", "-i",
             tmp_path / "wave", "-C", "0=CS,1=CLK,2=MOSI", "-o", tmp_path / "wave.sr")
        return call("sigrok-cli", "-i", tmp_path / "wave.sr", "-O", output)

    result = explain(capture(**LIMITS))
    assert result.words == GOOD
    assert re.search("not checked: with samples up to 41.67 ns apart.*setup time", result.stderr)
    assert "the period of SCK is 19" in explain(capture(period=192, setup=96), status=1).stdout
    assert explain(capture()).stderr == ""


@pytest.mark.parametrize("hertz", [24e6, 25.1e6, 39.7e6, 59.9e6])
def test_a_sample_period_that_is_not_given_is_allowed_for(hertz):
    """Rounded to 1 ns, two samples at 39.7 MHz seem to take only 50 ns."""
    rows = sampled(wave(**LIMITS), hertz)
    changes = {time: levels for (time, levels), last in zip(rows.items(), [0, *rows.values()])
               if levels != last}
    for text in table(rows), table(changes):
        result = explain(text)
        assert result.words == GOOD and "not checked: with samples up to" in result.stderr


FAST = wave(period=100, setup=50)


@pytest.mark.parametrize("text", [
    table(FAST, "Time (us);CS;SCK;SDATA", "{us};{0};{1};{2}").replace(".", ","),
    table(sampled(FAST, 1e8), '"; Channels (3/3): CS#";" CLK";" MOSI"\n'
          '"META samplerate: 100000000";;\nlogic;logic;logic', "{0};{1};{2}"),
    table(FAST, "Time[ns], CS, SCK, SDATA", "{ns}, {0}, {1}, {2}"),
    table({ns - 5000: pins for ns, pins in FAST.items()}, "Timestamp in \u00b5s,CS,SCK,SDATA",
          "{us},{0},{1},{2}"),
    table(FAST, "Time [\u00b5s],CS,SCK,SDATA", "{us},{0},{1},{2}").encode("cp1252"),
    table(FAST, "; Sample rate: 100 MHz\nTime(s), CS, SCK, SDATA", "{s:g},{0},{1},{2}"),
    vcd(FAST, row="#{ns}00 {0}! {1}# {2}$", timescale="\n\t10ps\n"),
    vcd(FAST, row="#{ns}000000 {0}! {1}# {2}$", timescale="1 fs"),
], ids=range(8))
def test_units_of_time(text):
    assert "the period of SCK is 100 ns" in explain(text, status=1).stdout


@pytest.mark.parametrize("text", [
    table(FAST, "CS,SCK,SDATA", "{0},{1},{2}"),
    table(FAST, row="{s:.4f},{0},{1},{2}"),
    vcd(dict(enumerate(FAST.values())), timescale="1ps"),
], ids=["no times", "rounded times", "sample numbers"])
def test_times_of_no_use(text):
    check(text, "", GOOD, [], "not checked: 5 MHz and the 50 ns margins, as there are no times")


def wires(*names):
    return "\n".join(f"$var wire 1 {code} {name} $end" for code, name in zip("!#$%&", names))


WAVE = wave()
TWO_SCOPES = wires("cs_n", "sck", "mosi") + """
$scope module afe $end $var wire 1 %% cs_n $end $var wire 1 # sck $end $upscope $end"""


@pytest.mark.parametrize("text, arguments, words, faults, message", [
    (table(WAVE, "MOSI,CLK,CS#", "{2},{1},{0}"), "", GOOD, [], "no times"),
    (table(WAVE, "WP#,/CS,SPI_CLK,SPI - MOSI,HOLD#", "1,{0},{1},{2},1"), "", GOOD, [],
     "no times"),
    (table(WAVE, "0,1,2", "{0},{1},{2}"), "--signals 1,2,3", GOOD, [], "no times"),
    (table(WAVE, "CS0,CS1,SCK,MOSI", "{0},1,{1},{2}"), "", None, [],
     "CS could be CS0 (column 1) or CS1 (column 2)"),
    (table(WAVE, "CS# SCK MOSI", "{0} {1} {2}"), "", GOOD, [], "no times"),
    (table(WAVE, row="{s:.9f},1,{1},{2}"), "", None, [], "SCK runs, but never while CS is low"),
    (vcd(WAVE, wires("cs_n [0]", "sck", "mosi")), "", GOOD, [], ""),
    (vcd(WAVE, "$var reg 2 ! cs_n [1:0] $end"), "", None, [], "names a bus's bit as name[0]"),
    (vcd(WAVE, wires("spi_cs_n", "spi_sck", "spi_mosi", "clk")), "", GOOD, [],
     "SCK is taken to be tb.spi_sck, not tb.clk"),
    (vcd(WAVE, TWO_SCOPES, "#{ns}\n{0}!\n{0}%%\n{1}#\n{2}$"), "", GOOD, [], ""),
    (vcd(WAVE, TWO_SCOPES, "#{ns} {0}! 1%% {1}# {2}$"), "", None, [],
     "CS could be tb.cs_n or tb.afe.cs_n, which differ"),
    (vcd(WAVE, TWO_SCOPES, "#{ns} 1! {0}%% {1}# {2}$"), "--signals afe.cs_n,sck,tb.mosi", GOOD, [],
     ""),
    (vcd(WAVE, "$var reg 4 # pins [3:0] $end", "#{ns} b{2}{1}{0} #").replace("b00", "b"),
     "--signals pins[0],pins[1],pins[2]", GOOD, [], ""),
    (vcd(WAVE, "$var reg 3 ! pins[1:3] $end", "#{ns} b{0}{1}{2} !"),
     "--signals pins[1],pins[2],pins[3]", GOOD, [], ""),
    (vcd(WAVE, wires("p [0]", "p [1]", "p [2]")), "--signals p[0],p[1],p[2]", GOOD, [], ""),
    (vcd(WAVE, wires("cs[0:0]", "sck", "sdata", "v", "state"),
         "#{ns} b{0} ! {1}# {2}$ r1.5 % sIDLE & $comment 1! $end").replace("b1", "bH"),
     "", GOOD, [], ""),
    (vcd(WAVE).replace("#0 1! 0# 0$", "#0 $dumpvars x! U# z$ $end #5 1! 0# 0$"), "", GOOD, [], ""),
    (vcd(WAVE).replace("1# 1$", "1# z$", 1), "", "0x1000 0x9003",
     ["9: SDATA changes", "9: a pin is neither 0 nor 1"], ""),
    (vcd(WAVE) + "#5 1!\n", "", None, [], '"#5" is not a time after the last'),
    (vcd(WAVE) + "2!\n", "", None, [], '"2!" is not a change of value'),
    (vcd(WAVE, timescale="1 fast"), "", None, [], ":1: the timescale is not like 10 ns"),
    ("$date today $end\n", "", None, [], ":1: the file ends before $enddefinitions"),
    ("$date today\n", "", None, [], ":1: $date has no $end"),
    (vcd(WAVE, wires("cs", "sck", "sdata") + " $var wire 1 ! cs $end" * 20), "", GOOD, [], ""),
    (vcd(WAVE, timescale="1.0 ns"), "", GOOD, [], ""),
    (table(WAVE, "Time [s],CSB,SCL,SDA"), "", None, [], ":1: no signal has a name like SCK"),
], ids=range(26))
def test_signals(text, arguments, words, faults, message):
    check(text, arguments, words, faults, message)


ILA = (INPUTS / "vivado-ila.csv").read_text()
LEVELS = "{0},{1},{2}"


@pytest.mark.parametrize("text, advice, followed, words", [
    (re.sub(r"afe_(\w\w)\w+", r"probe_\1x", ILA), "--signals", "4,5,6", "0x0da0 0x1d01"),
    (table(WAVE, "Index,p,q,r", "{ns}," + LEVELS), "--signals", "p,q,r", GOOD),
    (table(WAVE, "D0,D1,D2", LEVELS), "--signals", "D0,D1,D2", GOOD),
    (table(WAVE, "Time,D0,D1,D2"), "--signals", "D0,D1,D2", GOOD),
    (table(WAVE, "", LEVELS), "--signals", "1,2,3", GOOD),
    (table(WAVE, "CS0,CS1,SCK,MOSI", "{0},1,{1},{2}"), "--signals", "CS0,SCK,MOSI", GOOD),
    (vcd(WAVE, "$var reg 3 ! p [2:0] $end", "#{ns} b{2}{1}{0} !"), "--signals", "p[0],p[1],p[2]",
     GOOD),
    ("4128\n36867\n", "--radix", "10", GOOD),
    ("Packet ID,MOSI\n0,4\n0,8\n", "--radix", "10", "0x1020"),
    ("0x04 0x08\n", "--bytes", "", "0x1020"),
    (LOGIC_2_TWO.replace(" #", ""), "--device", "SPI2", "0x0da0"),
], ids=range(11))
def test_the_option_that_a_refusal_names_gives_the_words(text, advice, followed, words):
    assert set(re.findall(r"--\w+", explain(text, status=1).stderr)) == {advice}
    assert explain(text, f"{advice} {followed}").words == words


@pytest.mark.parametrize("text, advice, old, new, arguments", [
    ("Packet ID,MISO\n0,0x04\n0,0x08\n", "decode SDATA as MOSI", "MISO", "MOSI", ""),
    ("Packet ID,MOSI\n0,A\n0,0x08\n", "export in hexadecimal", ",A", ",0x04", ""),
    (LOGIC_2_TWO.replace(" #1", "").replace("SPI #2", "spi"), "rename one", "spi", "B", "-d SPI"),
], ids=range(3))
def test_the_export_that_a_refusal_asks_for_is_read(text, advice, old, new, arguments):
    assert advice in explain(text, arguments, 1).stderr
    assert explain(text.replace(old, new), arguments).words == "0x1020"


@pytest.mark.parametrize("arguments", ["", "--radix 10", "--radix 16"])
def test_no_radix_makes_words_of_a_table(arguments):
    steps = "Step,Value\n1,0x1020\n2,0x9003\n"
    for text in steps, table(WAVE, "Index,p,q,r", "{ns}," + LEVELS):
        result = explain(text, arguments, 1)
        assert result.stdout == "" and "title its column Word" in result.stderr
    assert explain(steps.replace("Value", "Word"), arguments).words == GOOD


def test_a_name_cannot_drive_the_terminal(tmp_path):
    name = "a\x1b[2J\u009b\n\u00e9"
    (tmp_path / name).write_text("0x0004\nx\n")
    result = ctltool.run("explain", "--chip", "hd49340f", f"./{name}", cwd=tmp_path, status=1)
    assert "fault: ./a\\x1b[2J\\u009b\\x0a\u00e9:1: " in result.stdout
    assert "./a\\x1b[2J\\u009b\\x0a\u00e9:2: " in result.stderr


@pytest.mark.parametrize("line", ["0x1020", "spi-1: 04", "1,0,0\n0,0,0\n0,1,0"])
def test_output_that_fails_stops_an_endless_capture(line):
    signals = ["--signals", "1,2,3"] * ("," in line)
    with subprocess.Popen(["yes", line], stdout=subprocess.PIPE) as source, \
            open("/dev/full", "w") as full:
        result = subprocess.run([ctltool.build(), "explain", "--chip", "hd49340f", *signals],
                                stdin=source.stdout, stdout=full, stderr=subprocess.PIPE,
                                env=os.environ | ctltool.CHECKED, text=True, timeout=300)
    assert result.returncode == 1
    assert result.stderr == "hd493xx-ctl: standard output: No space left on device\n"


@pytest.mark.slow
def test_limits_under_a_cap_on_memory(tmp_path):
    def run(path, text=None):
        return subprocess.run(
            [ctltool.build(flavour="host"), "explain", "--chip", "hd49340f", path], input=text,
            capture_output=True, text=True, timeout=300,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10 << 20, 10 << 20)))

    with open(tmp_path / "huge", "wb") as sparse:
        sparse.truncate((16 << 30) + 1)
    assert "larger than the limit of 16384 MiB" in run(tmp_path / "huge").stderr
    assert ":1: the line is longer than the limit of 65536" in run("-", "0" * 65537).stderr

    # These bytes wait for the end of the file, and would not fit in the memory.
    result = run("-", "Packet ID,MOSI\n" + "0,0x040800\n" * 1000000 + "1,0x0408\n")
    assert "24000000 clocks" in result.stdout and "word=0x1020" in result.stdout
