# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl table, and through it the text reader and the writer of files."""

import os
import random
import resource
import subprocess

import pytest

import ctltool

SEEDS = ctltool.DATA / "seeds/table"
HEADER = b"HD49351\x01"
TWO_RECORDS = HEADER + bytes.fromhex("1f 34 12  20 0a 00")


def build(text):
    return ctltool.run("table", "-", "-", stdin=text).data


def test_version_1_sample_both_ways():
    firmware = HEADER + bytes.fromhex("00 34 12  10 01 00  ef ff ff  10 00 80")
    text = (SEEDS / "version-1.csv").read_text()
    assert (SEEDS / "version-1.bin").read_bytes() == firmware
    assert ctltool.run("table", "--dump", SEEDS / "version-1.bin").stdout == text
    assert build(text) == firmware


@pytest.mark.parametrize("text", [
    "31 4660\n32 10",
    "```csv\n3.1E+01,4.66e3\n32,100.0e-1\n```\n",
    "1Fh, 34h, 12h\n20h, 0Ah, 0\n",
    "H'1F H'1234\nh'20 h'a\n",
    b"R\xe9glages\r\nAdresse;Valeur;Remarque\r\n31;4660;\xe9t\xe9\r\n32;10 # \x92\xff\r\n",
    "\u30a2\u30c9\u30ec\u30b9,\u30c7\u30fc\u30bf\n31,4660\n32,10\n",
    "# Hexagon board\nHexapod camera\n31,4660\n32,10\n",
    "Name,Address,Data\nSum,31,4660\nTotal,32,10\n",
    "Address,Value,Valid,Location,Hint,Bitrate,Setup\n31,4660,yes,U1,a,low,no\n32,10,,,,,\n",
    "0x1f = 0x1234 // first\n; switched off = 1\n0x20: 10\n",
    "{ 0x1f, 0x34, 0x12 },\n{ 0x20, 0x0a, 0x00 },\n",
    "0x1f\t\t0x1234\n\t0x20\t0xa\n",
    "sep=;\nHD49351 timing for board 2;;\n;;\n;Address;Data\n;31,0;4660,00\n;32;10\n",
    "Name,High (hex),Low (hex),Address (hex)\nsub,12,34,1F\nxv,0,A,20\n",
    'Register,Value,Remark\n0x1f,0x1234,"wide, and late"\n0x20,10,\n',
    "Name,Address,Data,Remark,Group\nsub,31,4660,wide,one\nxv,32,10,,\n",
    "hival hexnum,loval hexnum,regid\n12,34,31\n0,A,32\n",
    "RegAddr;DataLo;DataHi\n31;0x34;0x12\n32;10;0\n",
    "Address,Data,Low,High\n31,0x1234,0x34,0x12\n32,10,10,0\n",
    "Name,Address,Data,Remark\nsub;vsub,31,4660,wide\nxv,32,10,late\tand short; see 3\n",
    "Table of register values\n31,4660\n32,10\n",
    "Address Data Remark\n31 4660 wide and late\n32 10\n",
    "#,Address,Data\n1,31,4660\n2,32,10\n",
    '"#";"Address";"Data" # board 2\n1;31;4660\n2;32;10\n',
    "#\tAddress\tData\n1\t31\t4660\n2\t32\t10\n",
    "Reg #,Value (hex)\n31,1234\n32,A\n",
    "#\tfirst try\n#,0x10,0x34\n31,4660 #, late\n32,10\n",
    "Address,Upper,Lower\n31,0x12,0x34\n32,0,10\n",
    "Adresse;Wert\n31;4660\n32;10\n",
    "Timing registers\n31,4660\n32,10\n",
    "Bench camera, second try\n31,0x34,0x12\n32,10,0\n",
    "All in hex\n1Fh,0x1234\nH'20,0xa\n",
    "31,4660 # \U0001f642\n32,10\n".encode("utf-16"),
    "static timing\nAddress,Data\n{ 31 4660 }\n{32, 10},\n",
    "31, \t4660\n32\t, 10\n",
    'Name,Address,Data\n"pulse #1",31,4660\n"see a//b",32,"10 # late, too"\n',
    "Address [h];Data (0x)\n1F;1234\n20;A\n",
    "Setting,Address,Bits,Default,Value\nsub,31,15:0,0x0,4660\nxv,32,[15:0],0x1,10\n",
    "Address,Data,Decimal,Word\n31,0x1234,4660,0x1f1234\n32,0xa,10,0x20000a\n",
    "# Addresses in hex\n# if HD is slow, see docs/*.txt\n0x1f,4660\n# else nothing\n0x20,10\n",
    "/* 1,2\n3,4 */ 31,4660 /* # */\n32,10 // /*\n",
    "struct write t[] = {\n\t{0x1f,{0x34,0x12}},\n\t{ 0x20, { 0x0a, 0x00 } },\n};\n",
    "static const u16 t[][2] =\n{\n\t{\n\t\t0x1f,\n\t\t0x1234U\n\t}, {32,10}, {}\n};\n",
    "static const u16 init_data[2 * 2] = {\n\t0x1f, 0x1234,\n\t0x20, 10 };\n",
    "struct reg t[] = { {.val = 4660, .reg = 31},\n{.val = 10,\n.reg = 32} };",
    "#ifndef T_H\n#define T_H\n#include <linux/types.h>\ntypedef struct {\n\tu16 value;\n"
    "\tu8 addr;\n} pair;\n#if 1\nconst pair t[] = { {4660, 31}, {10, 32} };\n#endif\n#endif\n",
    "#  if 1 /* on */\n31,4660\n#  endif\n#if 1 // on\n32,10\n#endif\n",
    "Address Data Remark\n31 4660 files/*.txt\n32 10/* late */\n",
    "Address,Data,Remark\n31,4660,see /*.txt\n /* 1,2\n3,4 */\n32,10,files/*.txt\n",
    "struct r { u16 val : 16; u8 addr:8; };\nstruct r t[] = { {4660, 31}, {10, 32} };",
    "Name,Address,Data,Field\nH[12:0],31,4660,H\nV[23:16],32,10,V\n",
    "# default values, from the register map\n# high, low\n31,4660 // data register\n32,10\n",
    "# address, data low, data high\n# high speed, low noise\n31,0x34,0x12\n32,10,0\n",
    "/* reg, val, reg, val */\n{31, 4660}, {32, 10}",
    "# value, reg\nValue,Reg\n4660,31\n10,32\n",
    "u16 t[][2] = {\n// __/--\\\n// HD\n{31, 4660}, // c:\\\n\n{32, 10} };",
    'struct r { u8 reg; u16 val; char *name; };\n{31, 4660, "a; b = {c}"}, {32, 10, "d, e"}',
    "Step,Address,Data\n1,31,4660\n# 2,1,1\n3,32,10\n",
])
def test_spelling(text):
    result = ctltool.run("table", "-", "-", stdin=text)
    assert (result.data, result.stderr) == (TWO_RECORDS, "")


@pytest.mark.parametrize("text", [
    "Name,Address,Data,Step\n,0x1f,0x1234,5\nxv,0x20,10,6\n",
    "Name\tAddress\tData\tStep\n\t0x1f\t0x1234\t5\nxv\t\t0x20\t10\t6\n",
    "Address,Data,Clock,Shift,Date\n31,4660,3,4,5\n32,10,3,4,5\n",
    "struct reg_sequence t[] = { {31, 4660, 0}, {32, 10} };",
])
def test_numbers_in_another_column_are_left_out_with_a_warning(text):
    result = ctltool.run("table", "-", "-", stdin=text)
    assert result.data == TWO_RECORDS
    assert result.stderr.count("has numbers, which are taken for remarks") == 1


@pytest.mark.parametrize("name, result", [
    ("table-if-0.h.txt", ":3: #if decides which rows count"),
    ("table-default-and-setting.csv", ":2: two columns could be the data"),
    ("table-bit-fields.csv", ":2: column 2 names bits of a register"),
    ("table-hex-mark-in-title.csv", bytes.fromhex("10 34 12  11 00 80")),
    *((f"table-{name}.c.txt", bytes.fromhex("10 23 01  12 45 00"))
      for name in ("block-comments", "pairs-on-a-line", "comma-tab")),
])
def test_users_files(name, result):
    path = ctltool.DATA / "inputs" / name
    if isinstance(result, bytes):
        assert build(path.read_bytes()) == HEADER + result
    else:
        assert result in ctltool.run("table", path, "-", status=1).stderr


@pytest.mark.parametrize("text, warning", [
    ("Name,Address,Data\n#RG,1,2\nH1,3,4\n", ":2: the row is left out as a comment"),
    ("Step,Address,Data\n1,1,2\n#2,3,4\n", ":3: the row is left out as a comment"),
    ("#0x10 0x12\n3 4\n", ":1: the row is left out as a comment"),
    ("write(0x10, 0x12);\n3,4\n", ":1: the line has numbers, but is taken for a heading"),
    ("{1, 2}, {0, 0}", "the last row writes 0 to address 0"),
])
def test_what_may_be_meant_otherwise_is_said(text, warning):
    assert warning in ctltool.run("table", "-", "-", stdin=text).stderr


def spell(chance, records):
    """Write records in a random one of the ways in which people save them."""
    separator = chance.choice([",", ", ", ";", "\t", " ", "   "])
    quote = chance.choice(["", "", '"'])
    split = chance.random() < 0.5
    lines = [separator.join(["Address", "Low", "High"] if split else ["Address", "Data"])]
    lines *= chance.randrange(2)
    for address, data in records:
        forms = ["{}", "0x{:x}", "0x{:04X}", "{:X}h", "H'{:X}"] + ["{},0"] * (separator in ";\t")
        numbers = [address, data & 255, data >> 8] if split else [address, data]
        lines += chance.choice([[], [], [""], ["# 1, 2"], [separator]])
        lines.append(separator.join(quote + chance.choice(forms).format(number) + quote
                                    for number in numbers) + chance.choice(["", " ", " # é; 3"]))
    end = chance.choice(["\n", "\r\n", "\r"])
    text = chance.choice([str, str.upper, str.lower])(end.join(lines) + chance.choice(["", end]))
    return chance.choice([text.encode(), *(f"\ufeff{text}".encode(encoding) for encoding in (
        "utf-8", "utf-16-le", "utf-16-be"))])


def test_any_spelling_gives_the_same_file():
    for seed in range(60):
        chance = random.Random(seed)
        records = [(chance.randrange(0xf0), chance.randrange(0x10000)) for _ in range(12)]
        text = spell(chance, records)
        assert build(text) == HEADER + b"".join(
            bytes([address]) + data.to_bytes(2, "little") for address, data in records), text


@pytest.mark.parametrize("text, message", [
    ("1,2\n\n0xf0,2\n", "in:3: address: 0xf0 is outside 0x0 to 0xef"),
    ("1,2\r\n1,65536\r\n", "in:2: data: 65536 is outside 0 to 65535"),
    ("1,2,256", "in:1: high byte: 256 is outside"),
    ("1,-2", "in:1: data: -2 is outside"),
    ("1;2,5", 'in:1: data: "2,5" is not a whole number'),
    ("1;2,000", 'in:1: data: "2,000" is ambiguous'),
    ("1;2.000", 'in:1: data: "2.000" is ambiguous'),
    ("AB,CD\n1,2", "write 0x before hexadecimal"),
    ("Ox10,Ox20\n1,2", 'in:1: address: "Ox10" is not a number'),
    ("1,2\nend,here", 'in:2: address: "end" is not a number'),
    ("1\t2\t3\n1\t\t3", "in:2: the table has 3 columns, and this row has 2"),
    ("1,,3\n", "in:1: the low byte is missing"),
    ("1,2\n1,2,3", "in:2: the table has 2 columns, and this row has 3"),
    ("1,2\n#REF!,3\n", "in:2: a cell holds the spreadsheet error #REF!"),
    ("1;2\n#WERT!;3\n", "in:2: a cell holds the spreadsheet error #WERT!"),
    (',Step,Address,Data\n,"#1",1,2\n,2,3,4\n', "in:2: the # could start a label"),
    ('{1, 0x1234, "line length"}', "other columns need a title row, or a struct"),
    ("address,low\n1,2\n", "in:1: the title has a column for only one byte"),
    *((f"{title}\n{row}\n", "in:2: the title leaves the columns in doubt") for title, row in [
        ("Address,D15-D8,D7-D0", "0x10,0x12,0x34"), ("Address H L", "0x10 0x12 0x34"),
        ("No,Address,Setting,Remark", "1,0x10,0x34"), ("Nr;Platz;Wert", "1;0x10;0x34"),
        ("Data,Index", "0x12,0x10"), ("Wert\tAdresse", "0x12\t0x10")]),
    ("Address;Data\n1;2\n;3\n", "in:3: the address is missing"),
    ("Address,Data,Step\n,2,3\n", "in:2: the address is missing"),
    ("Address,Data,Low,High\n1,2,3,0\n", "in:2: the low and high bytes make 0x0003"),
    ("Register values for ICX285\n0x10,0x34,0x12\n", 'in:2: "0x12" could be data or a remark'),
    ("address,data\nhex,hex\n10,1234\n", 'in:3: address: "10" is ambiguous'),
    ("Address Data (hex)\n1 1234\n", 'in:2: data: "1234" is ambiguous'),
    ("address,data (hex)\n1,12.0\n", 'in:2: data: "12.0" is not hexadecimal'),
    ("address,data\nTBD,TBD\n1,2\n", 'in:2: address: "TBD" is not a number'),
    ("sub,0x10,0x1234,wide,late\n1,2\n", 'in:1: the row is not "address, data"'),
    ('Name,Address,Data\n"sub\npulse",1,2\nxv,3,4\n', "in:2: a quoted cell goes on past the end"),
    ("Name,Address,Data,Remark,Group\nsub,TBD,TBD,wide,one\nxv,3,4\n", 'in:2: address: "TBD"'),
    ('Address,Data,Remark\n1,2,"not #3\n3,4,any more"\n', "in:2: a quoted cell goes on past"),
    ("{1,2},\n#ifdef PAL\n{3,4},\n#endif\n", "in:2: #ifdef decides which rows count"),
    ("#ifndef PAL\n{3,4},\n#endif\n", "in:2: #ifndef PAL decides which rows count"),
    ("#if 1\n{1,2},\n# else\n{3,4},\n#endif\n", "in:3: #else decides"),
    ("#  if 1\n{1,2},\n#  else // off\n{3,4},\n#  endif\n", "in:3: #else decides"),
    ("#  if 1\n{1,2},\n#  elif X\n{3,4},\n#  endif\n", "in:3: #elif decides"),
    ("#if 1 / 2\n{1,2},\n#endif\n", "in:1: #if decides"),
    ("{{1, 2\n+1}}", "in:2: a cell goes on from the last line"),
    *((f"{comment}\n{row}\n", "in:2: line 1 lists other columns") for comment, row in [
        ("/* addr, high, low */", "{1,2,3}"), ("// reg MSB LSB", "1 2 3"),
        ("# addr, val_h, val_l", "1,2,3"), ("# reg, val, delay", "1,2,3"),
        ("/* value, reg */", "{1,2}"), ("# data address", "1 2")]),
    *((f"Address,{title},Value\n1,{cells},2\n", "in:2: column 2 names bits") for title, cells in [
        ("Name", "HCNT[7:4]"), ("Range", "7..4"), ("Place", "D7-D4"), ("Width,Offset", "4,4"),
        ("Length,Start", "4,4")]),
    ("Address,Field,Value\n1,H,2\n1,V,3\n", "in:3: the address repeats, and column 2"),
    ("# if PAL\n{3,4},\n# endif\n", "in:3: #endif decides"),
    ('{1,2},\n#include "more.h"\n', "in:2: #include decides"),
    ("#define UNUSED \\\n{1,2}\n", "in:2: a backslash joins this line to the #define"),
    ("{1,2}, // _/-\\\n{3,4},\n", "in:2: a backslash joins this line to the comment"),
    ("{1,2},\n/* {3,4},\n", "in:2: the comment that starts on line 2 has no end"),
    ("u16 t[][2] = {\n{1,2},\n", "in:2: the file ends inside braces"),
    ("u16 a[][2] = {{1,2}};\nu16 b[][2] = {{3,4}};\n", "in:2: a table is one array"),
    ("{{1,2}},\n{{3,4}}\n", "in:2: a table is one array"),
    ("u16 t[2][1][2] = {{{1,2}}, {{3,4}}};", "in:1: a row is { address, data }"),
    ("struct write t[] = {{1,{2,{3}}}};", "in:1: a row is { address, data }"),
    ("u16 t[] = { [1] = 2, [3] = 4 };", "in:1: a row is { address, data }"),
    ("{.reg = 1, .val = 2},\n{.val = 3, .reg = 4}", "in:2: the row does not name the members"),
    ("{1, 2},\n{HCNT, 4}", 'in:2: address: "HCNT" is not a number'),
    ("Name,Address,Data\na,1,2\nb,3,4\nTotal,4,6\n", "in:4: this looks like a row of totals"),
    ("{1,, 2}", "in:1: the low byte is missing"),
    ("struct r { u8 reg; u16 mask; u16 val; };\n{1, 0xf, 2}", "in:2: column 2 names bits"),
    ("Address,Field,Value\n1,[7:4],2\n", "in:2: column 2 names bits"),
    ("Address,Bit,Value\n1,D7,1\n", "in:2: column 2 names bits"),
    *((f"Address,{title}\n1,{row}\n", "in:2: two columns could be the data") for title, row in [
        ("Value,Data", "2,3"), ("Reset value,Mine", "2,3"), ("Data,PAL", "0x2,0x3"),
        ("Value,New", "2,3")]),
    *((f"{title}\n1,10\n", 'data: "10" is ambiguous') for title in (
        "Address,Data (bin)", "addr_h,data_h", "# Address (hex), Data (hex)", "Nr (h),Wert (h)",
        "Address(16),Data(16)")),
    ("# hex, for the decoder\n1,10\n", 'data: "10" is ambiguous'),
    *((f"{row}\n1,2\n", f"(byte {place}, is not ASCII)") for row, place in [
        ("H\u2019AF,H\u2019ABCD", "2 of the line, 0xe2"), ("31\u00a04660", "3 of the line, 0xc2"),
        ("\u00a031\u00a04660", "1 of the line, 0xc2"),
        ("\uff13\uff0c\uff14", "1 of the line, 0xef"),
        ("0\u00d71F,0\u00d712", "2 of the line, 0xc3")]),
    ("1,2\n".encode("utf-16-le"), "in:1: there is a NUL character: this is not UTF-8, or UTF-16"),
    ("1E1,2", "write 0x before hexadecimal"),
    ("1", 'in:1: the row is not "address, data"'),
    ("1,\x1b[2J", '"\\x1b[2J" is not a number'),
    ("1,2\n\0", "in:2: there is a NUL character"),
    ("1,2\n".encode("utf-16")[:-1], "in:1: the file ends inside a UTF-16 character"),
    ("# nothing\naddress,data\n", "in: there are no records"),
    (HEADER + b"\x01\x02\x03", "this is a firmware file already: see --dump"),
    pytest.param("1,2\n" * 4097, "in:4097: there are more than the limit of 4096", id="records"),
    pytest.param("1,2\n#" + "x" * 4096, "in:2: the line is longer than the limit", id="line"),
    pytest.param("\n" * (4 << 20) + "1,2", "in: the file is larger than the limit", id="size"),
])
def test_bad_text_changes_nothing(text, message, tmp_path):
    (tmp_path / "in").write_bytes(text.encode() if isinstance(text, str) else text)
    (tmp_path / "out").write_text("old")
    assert message in ctltool.run("table", "in", "out", status=1, cwd=tmp_path).stderr
    assert (tmp_path / "out").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["in", "out"]


@pytest.mark.parametrize("text, advice, old, new", [
    ("# hex\nAddress,Data\n0x1f,0x1234\n32,10\n", "put that word in its column's title",
     "Address,Data", "Address (dec),Data (dec)"),
    ("# hex\nAddress,Data\n1F,1234\n20,0xA\n", "write 0x before",
     "1F,1234\n20", "0x1F,0x1234\n0x20"),
    ("# hex\nAddress,Data\n0x1f,0x1234\n20,A\n", "if it is hex or dec",
     "Address,Data", "Address hex,Data hex"),
    ("Address,Bits,Value\n31,15:8,0x12\n31,7:0,0x34\n32,15:0,10\n", "give all 16 in one row",
     "15:8,0x12\n31,7:0,0x34", "15:0,0x1234"),
    ("031,4660\n32,10\n", "drop the leading 0", "031", "31"),
    ("Address,H,L\n31,0x12,0x34\n32,0,10\n", "Low and High", "H,L", "High,Low"),
    ("Camera A,board B,try C\n31,0x34,0x12\n32,10,0\n", "put # before it", "Cam", "#Cam"),
    ("Address,Reset value,Mine\n31,0,4660\n32,0,10\n", "title the right one Data, and the",
     "Reset value,Mine", "Remark,Data"),
    ("Address,Value,Default value\n31,4660,0\n32,10,0\n", "rename one", "Default value", "Default"),
    ("# addr, high, low\n31,0x12,0x34\n32,0,10\n", "name them in a title row", "# ", ""),
    ("Name,Address,Data\nH #1,31,4660\nV,32,10\n", "put its cell in quotes", "H #1", '"H #1"'),
    ("Step,Address,Data\n#1,31,4660\n2,32,10\n", "drop it", "#1", "1"),
    ("Step,Address,Data\n#0,1,1\n1,31,4660\n2,32,10\n", "put a blank after it", "#0", "# 0"),
    ("31,4660\n32,10\n63,4670\n", "in:3: this looks like a row of totals: delete it",
     "63,4670", ""),
    ("Name,Address,Data\na,0x1f,0x1234\nb,0x20,0xa\nSum,0,0\n", "delete it", "Sum,0,0", ""),
    ("31,4660\n#if 0\n1,1\n#endif\n32,10\n", "leave only those", "#if 0\n1,1\n#endif\n", ""),
])
def test_advice_that_is_followed_gives_the_table(text, advice, old, new):
    said = ctltool.run("table", "-", "-", stdin=text, status=1).stderr
    assert advice in said.replace("standard input", "in")
    assert build(text.replace(old, new)) == TWO_RECORDS


def test_a_write_may_equal_the_sums():
    for text in "1,2\n3,4\n0x4,6\n", "Name,Address,Data\na,1,2\nb,3,4\nc,0x4,6\n":
        assert build(text) == HEADER + bytes([1, 2, 0, 3, 4, 0, 4, 6, 0])
    assert build("1,0\n2,0\n3,0\n") == HEADER + bytes([1, 0, 0, 2, 0, 0, 3, 0, 0])


def test_limits_are_reachable():
    wide = "Address,Data" + ",x" * 1022
    assert build(f"{wide}\n31,4660\n32,10\n") == TWO_RECORDS
    assert "limit of 1024" in ctltool.run("table", "-", "-", stdin=f"{wide},x", status=1).stderr
    assert build("Heading\n" * 4 + "31,4660\n32,10\n") == TWO_RECORDS
    assert len(build("0xef,0xffff\n".ljust(4 << 20, "\n"))) == 8 + 3
    assert len(build("1,2\n" * 4096)) == 8 + 3 * 4096
    assert build("1,2 #".ljust(4096, "x")) == HEADER + b"\x01\x02\x00"


def test_endless_input_is_refused():
    with subprocess.Popen(["yes", "# and so on"], stdout=subprocess.PIPE) as source:
        result = ctltool.run("table", f"/dev/fd/{source.stdout.fileno()}", "-", status=1,
                             pass_fds=[source.stdout.fileno()])
    assert "larger than the limit of 4 MiB" in result.stderr


@pytest.mark.parametrize("firmware, message", [
    (b"HD49", "the header is cut short"),
    (b"HD49351\x02", "version 2"),
    (TWO_RECORDS[:-1], "record 2 is cut short"),
    (TWO_RECORDS + b"\xf0\0\0", "record 3 has address 0xf0"),
    pytest.param(HEADER + bytes(3 * 5000), "past the limit of 4096", id="long"),
])
def test_bad_firmware(firmware, message):
    result = ctltool.run("table", "--dump", "-", stdin=firmware, status=1)
    assert result.stderr.startswith("hd493xx-ctl: standard input: ") and message in result.stderr
    assert result.stdout == ""


def test_output_keeps_links_and_modes(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o640)
    link.symlink_to("real")
    ctltool.run("table", "-", link, stdin="31,4660\n32,10")
    assert link.is_symlink() and real.read_bytes() == TWO_RECORDS
    assert real.stat().st_mode & 0o777 == 0o640
    assert "would replace" in ctltool.run("table", real, link, status=2).stderr
    assert "would replace" in ctltool.run("table", "--dump", real, link, status=2).stderr


def test_output_goes_through_links_to_a_new_file(tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "store/link")
    (tmp_path / "store/link").symlink_to("new")
    ctltool.run("table", "-", tmp_path / "link", stdin="31,4660\n32,10")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "store/link").is_symlink()
    assert (tmp_path / "store/new").read_bytes() == TWO_RECORDS

    (tmp_path / "loop").symlink_to("loop")
    assert "Too many levels" in \
        ctltool.run("table", "-", tmp_path / "loop", stdin="1,2", status=1).stderr


@pytest.mark.parametrize("name, descriptor", [("/dev/stdout", 1), ("/dev/stderr", 2),
                                              ("/dev/fd/3", 3), ("/proc/self/fd/3", 3)])
def test_output_adds_to_a_file_that_the_shell_has_opened(name, descriptor, tmp_path):
    (tmp_path / "log").write_bytes(b"kept")
    subprocess.run(["sh", "-c", f'"$0" table - {name} {descriptor}>>log', ctltool.build()],
                   input=b"31,4660\n32,10", cwd=tmp_path, check=True)
    assert (tmp_path / "log").read_bytes() == b"kept" + TWO_RECORDS


def test_output_that_cannot_be_written(tmp_path):
    for path, cause in ("/dev/full", "No space left"), (tmp_path / "no/file", "No such file"):
        assert f"{path}: {cause}" in ctltool.run("table", "-", path, stdin="1,2", status=1).stderr

    (tmp_path / "out").write_text("old")
    result = ctltool.run("table", "-", tmp_path / "out", stdin="1,2", status=1,
                         restore_signals=False,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4, 4)))
    assert "File too large" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
