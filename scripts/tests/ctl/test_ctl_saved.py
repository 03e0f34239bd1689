# SPDX-License-Identifier: GPL-2.0-only
"""The reader and writer of settings files, on the host under ASan and UBSan."""

import os
import random
import subprocess

import pytest

import ctltool

SAMPLES = ctltool.DATA / "seeds/saved"

# What the samples of version 1 mean, by the datasheets. Neither may ever change.
VERSION_1 = {
    "hd49340f": dict(
        clamp_level=40, analogue_gain=129, shsw_filter=10, sha_filter=2, low_power=1,
        output_code=3, output_inversion=2, test_pattern=0, differential_reference=2,
        clamp_lead_in_gain=2, clamp_lead_in_lines=1, clamp_averaging=1),
    "hd49343np": dict(
        clamp_level=200, analogue_gain=120, shsw_filter=14, sha_filter=4, low_power=1,
        output_code=1, output_inversion=1, test_pattern=0, differential_reference=1,
        clamp_lead_in_gain=5, clamp_lead_in_lines=3, input_filter=5, clamp_window=1,
        clamp_half_current=1, dummy_clamp_delay=100, differential_single_pixel=1,
        dummy_clamp_threshold=384, dummy_clamp_current=2, monitor_output=6),
    "hd49351bp": dict(
        clamp_level=14, analogue_gain=255, shsw_filter=0, sha_filter=0, low_power=1,
        output_code=2, output_inversion=3, test_pattern=0, differential_reference=3,
        clamp_lead_in_gain=0, clamp_lead_in_lines=0, dummy_clamp_threshold=64,
        dummy_clamp_current=3, monitor_output=1, sp1_phase=3, sp2_phase=0, adclk_phase=2,
        rg_phase=1, sp1_delay=1, sp2_delay=2, adclk_delay=3, rg_rise_delay=4, rg_fall_delay=5,
        gain_latch_on_vd=1),
}
each_part = pytest.mark.parametrize("part", VERSION_1)


def sample(part):
    return (SAMPLES / f"{part}-v1.conf").read_text()


@pytest.fixture
def resave(tmp_path):
    def run(part, texts, *options):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.conf").write_bytes(
                text.encode() if isinstance(text, str) else text)
        names = [f"{number}.conf" for number in range(len(texts))]
        result = subprocess.run([ctltool.build("ctl-resave"), *options, part, *names],
                                cwd=tmp_path, env=os.environ | ctltool.CHECKED,
                                capture_output=True, text=True, errors="replace", timeout=300)
        assert result.returncode in (0, 1), result.stderr
        return result

    return run


def values(result):
    """The controls that each file gave, or None for one that was refused."""
    return [None if line == "refused" else
            {name: int(value) for name, value in (pair.split("=") for pair in line.split())}
            for line in result.stdout.splitlines()]


@each_part
def test_version_1_keeps_its_meaning(resave, part):
    assert values(resave(part, [sample(part)], "-n")) == [VERSION_1[part]]
    saved = resave(part, [sample(part)])
    comment, version, rest = saved.stdout.partition("version=1")
    assert version + rest == sample(part).split("\n", 1)[1] and not saved.stderr
    assert "code 15, and not 15dB" in comment


@each_part
def test_every_gain_and_filter_survives_a_save(resave, part):
    gains = range(1024 if part == "hd49343np" else 256)
    wanted = [dict(analogue_gain=gain, shsw_filter=gain % 16, sha_filter=1 + gain % 3,
                   low_power=gain // 16 % 2) for gain in gains]
    texts = ["version=1\n" + "".join(f"{name}={value}\n" for name, value in controls.items())
             for controls in wanted]
    saved = resave(part, texts).stdout.split("# Settings for 'hd493xx-ctl restore'\n")[1:]
    for controls, got in zip(wanted, values(resave(part, saved, "-n")), strict=True):
        assert controls.items() <= got.items()


def retype(rng, part):
    """The sample, as someone else might have typed and saved it."""
    separator = rng.choice(["=", " = ", "\t", ";", ": ", ","])
    pairs = [line.split("=") for line in sample(part).splitlines()[1:]]
    rng.shuffle(pairs)
    lines = rng.choice([[], [f"Name{separator}Value"], ["Camera on the bench"]])
    for name, value in pairs:
        if name in VERSION_1[part] and rng.random() < 0.4:
            value = rng.choice(["{}", "0x{:X}", "0{:x}h", "H'{:X}"]).format(VERSION_1[part][name])
        elif separator != "," and rng.random() < 0.5:
            value = value.replace(".", ",").replace("dB", " dB").replace("MHz", " MHz")
        line = rng.choice([str, str.upper, str.lower])(f"{name}{separator}{value}")
        lines.append(rng.choice(["", "  "]) + line + rng.choice(["", " ", "  # für Kamera 2"]))
        lines += rng.choice([[], [], [""], ["# gain=0"]])
    end = rng.choice(["\n", "\r\n", "\r"])
    text = end.join(lines) + rng.choice(["", end])
    encoding = rng.choice(["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
    mark = {"utf-8": rng.choice(["", "\ufeff"]), "cp1252": ""}.get(encoding, "\ufeff")
    return (mark + text).encode(encoding)


@each_part
def test_text_as_people_save_it_gives_the_same_settings(resave, part):
    texts = [retype(random.Random(seed), part) for seed in range(300)]
    result = resave(part, texts, "-n")
    assert result.stderr == ""
    assert values(result) == [VERSION_1[part]] * len(texts)


@pytest.mark.parametrize("text, controls", [
    ((SAMPLES / "v4l2-ctl-get.conf").read_text(),
     dict(output_code=1, output_inversion=0, shsw_filter=7, sha_filter=1, analogue_gain=129)),
    ((SAMPLES / "v4l2-ctl-list.conf").read_text(), dict(analogue_gain=100, output_code=0)),
    ((SAMPLES / "v4l2-ctl-menus.conf").read_text(), dict(output_code=1)),
    ("pixel_rate: 20000000\r\nanalogue_gain: 15\r\nupdate_pending: 0\r\nidle_mode: 2 (Run)\r\n"
     "timestamps: 5, 6, 0, 0\r\n", dict(analogue_gain=15)),
    ('"gain=14,67dB, clamp_level=40",,\n', dict(analogue_gain=129, clamp_level=40)),
], ids=["-C", "-c", "-L", "no version", "units"])
def test_the_forms_of_v4l2_ctl(resave, text, controls):
    assert controls.items() <= values(resave("hd49340f", [text], "-n"))[0].items()
    assert resave("hd49340f", [text]).stderr == ""


@pytest.mark.parametrize("line, warning", [
    ("analogue_gain=15", "0.conf:2: analogue_gain=15 is code 15, which is -5.41dB; "
                         "add the unit to mean 15dB"),
    ("Gain;15", "which is -5.41dB"),
    ("clamp_lead_in_lines=2", "to mean 2lines"),
    ("analogue_gain=0x0f", None),
    ("analogue_gain=15dB", None),
    ("clamp_level=200", None),
    ("output_code=1", None),
])
def test_a_number_that_may_have_lost_its_unit_is_taken_with_a_warning(resave, line, warning):
    result = resave("hd49343np", [f"version=1\n{line}\n"])
    assert result.returncode == 0
    assert warning in result.stderr if warning else result.stderr == ""


@pytest.mark.parametrize("lines", ["size=752x582\nbayer=GRBG", "Bayer grbg\nSize 752X582",
                                   '"size";"752x582";\n"bayer";"GRBG";'])
def test_the_size_and_the_order_survive(resave, lines):
    result = resave("hd49340f", [f"{lines}\nversion=1\n"])
    assert "\npart=HD49340F\nsize=752x582\nbayer=GRBG\n" in result.stdout and not result.stderr


@pytest.mark.parametrize("text, advice, old, new", [
    ("gain=14.67dB\n", "starts with version=1", "gain", "version=1\ngain"),
    ("version=1\npart=HD49343NP\ngain=14.67dB\n", "delete the line", "part=HD49343NP", ""),
    ("version=1\ngain=14.67\n", "add dB", "67", "67dB"),
    ("version=1\ngain=129.0\n", "own value with no decimals", ".0", ""),
    ("version=1\ngain=0129\n", "drop the leading 0", "0129", "129"),
    ("version=1\ngain=129\nbayer=RGGB\n", "size=752x582", "RGGB", "RGGB\nsize=752x582"),
])
def test_advice_that_is_followed_gives_the_gain(resave, text, advice, old, new):
    result = resave("hd49340f", [text, text.replace(old, new)], "-n")
    refused, mended = values(result)
    assert advice in result.stderr and refused is None and mended["analogue_gain"] == 129


def test_titles_and_the_decimals_of_a_spreadsheet(resave):
    texts = [f"{title}\nversion,1\nclamp_level,40.00\n" for title in (
        "Control,Setting", "Name,Value,Note", "Gain settings", "Front-end settings")]
    assert [got and got["clamp_level"] for got in values(resave("hd49340f", texts, "-n"))] == \
        [40] * len(texts)


@each_part
def test_a_damaged_file_is_read_or_refused_by_name(resave, part):
    rng = random.Random(1)
    texts = [bytearray(retype(rng, part)) for _ in range(300)]
    for text in texts:
        start = rng.randrange(len(text))
        text[start:start + rng.randrange(4)] = rng.randbytes(rng.randrange(4))
    result = resave(part, texts, "-n")
    refused = [f"{number}.conf" for number, got in enumerate(values(result)) if got is None]
    assert [line.split(":")[1].strip() for line in result.stderr.split("\n")[:-1]] == refused
    assert 100 < len(refused) < len(texts)


@pytest.mark.parametrize("text, message", [
    ("", "0.conf: no version line"),
    ("gain=12dB\n", "0.conf: no version line"),
    ("output_code: 1\ngain=12dB\n", "0.conf: no version line"),
    ("output_code: 2 (Gray)\n", '"2 (Gray)" is ambiguous: on this chip it is 2 (Differential B'),
    ("shsw_filter: 7 (27000000 0x19bfcc0)\n", "it is 7 (42000000 0x280de80)"),
    ("analogue_gain: 7 (12dB)\n", '0.conf:1: analogue_gain: "7 (12dB)" is not'),
    ("analogue_gain=1,exposure=2\n", '0.conf:1: "exposure" is not the name'),
    ("analogue_gain=1,low_power\n", '0.conf:1: "low_power" is not name=value'),
    ("exposure 0x00980911 (int) : min=1 max=9 value=2\n", '0.conf:1: "exposure" is not the name'),
    ("analogue_gain 0x009e0903 (int) : min=0 max=2\n", "analogue_gain is listed with no value"),
    ("version=2\nnovelty=1\n", '0.conf:1: version "2": this hd493xx-ctl reads only version 1'),
    ("version=1\npart=HD49343NP\n", '0.conf:2: part "HD49343NP" is not this chip, the HD49340F'),
    ("version=1\n\n# x\ngian=1\n", '0.conf:4: "gian" is not the name of a setting'),
    ("version=1\ninput_filter=0\n", "0.conf:2: this HD49340F has no input_filter"),
    ("version=1\ngain=32dB\nlow_power=1\n", '0.conf:2: analogue_gain: "32dB" is not -2.36dB to'),
    ("version=1\ngain=12.5\n", '0.conf:2: analogue_gain: "12.5" is ambiguous: add dB'),
    ("version=1\ngain;12,00\n", '0.conf:2: analogue_gain: "12,00" is ambiguous: add dB'),
    ("version=1\nshsw_filter=6.0\n", '0.conf:2: shsw_filter: "6.0" is ambiguous: add MHz'),
    ("version=1\nclamp_lead_in_lines=2.0\n", '"2.0" is ambiguous: add lines'),
    ("version=1\nshsw_filter=42\n", '0.conf:2: shsw_filter: "42" is not 6MHz to 72MHz'),
    ("version=1\ngain=1\nanalogue_gain=2\n", "0.conf:3: analogue_gain is given twice"),
    ("version=1\ngain=1 clamp_level=20\n", '0.conf:2: analogue_gain: "1 clamp_level=20" is not'),
    ("version=1\ngain=\n", '0.conf:2: "gain" is not name=value'),
    ("version=1\nsize=752\n", "0.conf:2: size is not WIDTHxHEIGHT"),
    ("version=1\nsize=752x16385\n", "each from 1 to 16384"),
    ("version=1\nsize=752\u00d7582\n", "byte 9 of the line, 0xc3, is not ASCII"),
    ("version=1\nsize=2x2\nsize=2x4\n", "0.conf:3: size is given two values"),
    ("version=1\nsize=2x2\nbayer=RGB\n", '0.conf:3: bayer: "RGB" is not RGGB'),
    ("gain -1dB\nversion=1\ngain=1\n", "0.conf:3: analogue_gain is given twice"),
    ("output_code gray\nversion=1\noutput_code=0\n", "0.conf:3: output_code is given twice"),
    pytest.param("version=1\n#" + "x" * 5000, "4096 bytes", id="long line"),
    pytest.param("version=1" + "\n" * (5 << 20), "larger than the limit of 4 MiB", id="large file"),
])
def test_a_refusal_names_the_file_line_and_cause(resave, text, message):
    result = resave("hd49340f", [text])
    assert result.stdout == "refused\n" and message in result.stderr
