# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl's spidev, explain, decode and table, in a guest with emulated boards."""

import contextlib
import itertools
import re

import numpy as np
import pytest

import emu
from lab import kernels, userland

pytestmark = pytest.mark.kernels(kernels.DEFAULT)
# Of all that these subcommands use, only spidev and the trace come from the kernel.
on_each_release = pytest.mark.kernels(*kernels.STOCK)

TABLE = "Address;Low;High\r\n10h;34h;12h\r\n0;1;0\r\nH'EF;0xff;0x80\r\n".encode()
TABLE_WORDS = [0x101234, 0x000001, 0xef80ff]


def board(name, part, **fields):
    return emu.Board(name, part, vblank=False, **fields)


BOARDS = {spec.name: spec for spec in (
    board("bare-334", "hd49334anp", spidev=True),
    board("bare-340", "hd49340f", spidev=True),
    board("bare-343", "hd49343hnp", spidev=True, clock=36_000_000),
    board("bare-351", "hd49351bp", spidev=True),
    board("bare-351-other", "hd49351bp", spidev=True, board={"wire-order": 1}),
    board("bare-351-cds", "hd49351bp", spidev=True, board={"cds-only": True}),
    board("ten", "hd49340f"),
    board("twelve", "hd49343np"),
    board("top-ten", "hd49343np", bus_width=10),
    board("timed", "hd49351bp", chip={"firmware-name": "ccd.bin"}),
)}


@pytest.fixture
def fit(boot, kernel):
    """fit(name) returns a board, which must break no rule but those allowed."""
    machine = emu.machine(list(BOARDS.values()))
    machine["setup"] = ("mkdir -p /lib/firmware\n"
                        f"hd493xx-ctl table /ccd.csv /lib/firmware/ccd.bin\n{machine['setup']}")
    guest = boot(kernel, files={"/usr/bin/hd493xx-ctl": userland.tool(), "/ccd.csv": TABLE},
                 **machine)

    def open_board(name, allow=()):
        result = emu.Emu(guest, BOARDS[name])
        if not result.spec.spidev:
            assert result.subdev
            result.wait(calibrated=1)
        checks.enter_context(emu.checked(result, allow=allow))
        return result

    with contextlib.ExitStack() as checks:
        yield open_board


def spidev(chip, arguments="", check=True):
    return chip.guest.run(f"hd493xx-ctl spidev --chip {chip.spec.part} --clock "
                          f"{chip.spec.clock_hz} {chip.spidev} {arguments}", check=check)


@pytest.mark.parametrize("name, options, gain, clamp", [
    ("bare-334", "", 109, 40),
    ("bare-340", "", 109, 40),
    ("bare-343", "", 461, 160),
    ("bare-351", "--wire-order 0", 109, 40),
    ("bare-351-other", "--wire-order 1", 109, 40),
    ("bare-351-cds", "--property cds-only", 109, 40),
])
def test_spidev_gives_a_picture(fit, name, options, gain, clamp):
    chip = fit(name)
    chip.set(power_loss=1, noise_uv=0, settling=0)
    arguments = f"{options} gain=12dB clamp_level={clamp}"
    spidev(chip, arguments)
    chip.wait(calibrated=1, gain=gain)

    planned = re.findall(r"bytes=(.*)", spidev(chip, f"--dry-run {arguments}").stdout)
    assert [word.wire.hex(" ") for word in chip.words()] == planned

    chip.set_format(64, 8)
    frame = chip.frame()
    signal = (emu.patch(frame) - emu.black(frame)) / ((1 << chip.spec.bits) - 1)
    assert emu.black(frame) == clamp
    assert 20 * np.log10(signal / 0.1) == pytest.approx(12, abs=0.1)


@on_each_release
def test_spidev_sets_one_field(fit):
    chip = fit("bare-340")
    spidev(chip)
    chip.clear()
    assert spidev(chip, "--no-start gain=129").stdout == "analogue_gain=14.67dB\n"
    assert chip.sent() == [0x1020]


def test_spidev_holds_chip_select_for_a_word_and_a_cycle(fit):
    chip = fit("bare-340")
    spidev(chip)
    chip.clear()
    spidev(chip, "--speed 4kHz --no-start gain=129 clamp_level=40")
    first, second = chip.words()
    assert second.time_ns - first.time_ns >= (17 + 16) * 1e9 / 4000


def test_spidev_stops_at_a_failed_transfer(fit):
    chip = fit("bare-340")
    chip.set(power_loss=1, fail_transfer=4)
    result = spidev(chip, "gain=129", check=False)
    assert (result.status, result.stdout) == (1, "")
    assert "cannot send word 4, 0x104a: Input/output error" in result.stderr
    assert len(chip.sent()) == 4 and not chip.state()["calibrated"]
    spidev(chip)
    chip.wait(calibrated=1)


def test_table_reaches_the_chip(fit):
    assert fit("timed").table() == TABLE_WORDS

    chip = fit("bare-351")
    chip.set(power_loss=1)
    chip.run("head -c 16 /lib/firmware/ccd.bin >/tmp/short.bin")
    result = spidev(chip, "--wire-order 0 --table /tmp/short.bin", check=False)
    assert result.status == 1 and "/tmp/short.bin: record 3 is cut short" in result.stderr
    assert chip.sent() == []

    spidev(chip, "--wire-order 0 --table /lib/firmware/ccd.bin")
    assert chip.table() == TABLE_WORDS


def explain_trace(chip, events, script):
    chip.guest.run(f"""cd /sys/kernel/tracing; : >trace; echo '{events}' >set_event
        {script} || :
        : >set_event; cp trace /tmp/trace""")
    return chip.guest.run(f"hd493xx-ctl explain --chip {chip.spec.part} /tmp/trace", check=False)


@on_each_release
@pytest.mark.parametrize("events", ["hd493xx_word", "spi:*", "hd493xx_word spi:*"])
@pytest.mark.parametrize("name", ["ten", "twelve", "timed"])
def test_explain_reads_the_kernels_trace(fit, name, events):
    chip = fit(name)
    result = explain_trace(chip, events, f"v4l2-ctl -d {chip.subdev} -c calibrate=1")
    assert result.status == 0, result.stdout + result.stderr
    words = [int(word, 16) for word in re.findall(r"word=(\w+)", result.stdout)]
    assert words == chip.sent() and len(words) >= 8


def test_explain_finds_a_failed_transfer(fit):
    chip = fit("ten")
    chip.set(fail_transfer=1)
    result = explain_trace(chip, "hd493xx_word", f"v4l2-ctl -d {chip.subdev} -c analogue_gain=129")
    assert result.status == 1
    assert "analogue_gain=14.67dB" in result.stdout and "failed with error -5" in result.stdout


def test_explain_finds_words_sent_from_the_wrong_end(fit):
    chip = fit("bare-340", allow=["prohibited-bit", "sha-zero"])
    result = explain_trace(chip, "spi_transfer_start", "\n".join(
        f"printf '{word}' >{chip.spidev}" for word in (r"\020\040", r"\220\003")))
    assert chip.rules()
    assert result.status == 1 and "only make sense in the other bit order" in result.stdout


CODES = ["binary", "gray", "differential", "differential-gray"]
INVERSIONS = ["none", "msb", "all-but-msb", "all"]


def capture(chip, controls, pipe=""):
    return (f"v4l2-ctl -d {chip.subdev} -c {controls}\n"
            f"v4l2-ctl -d {chip.video} --stream-mmap --stream-count=1 --stream-to=- {pipe}")


@pytest.mark.parametrize("name, options, single", [
    ("ten", "", None), ("timed", "", None), ("twelve", "", 0), ("twelve", "--single-pixel", 1),
    ("top-ten", "--top-ten", 0)])
def test_decode_gives_the_binary_frame(fit, name, options, single):
    chip = fit(name)
    chip.set(noise_uv=0, settling=0, brightness_uv=300000, active_ms=5, blanking_ms=2)
    chip.set_format(93, 8)
    plain = "output_code=0,output_inversion=0"
    if single is not None:
        plain += f",differential_single_pixel={single}"
    binary = chip.guest.run(capture(chip, plain)).data
    assert len(set(np.frombuffer(binary, "<u2"))) > 20

    for (code, word), reference in zip(enumerate(CODES), itertools.cycle([3, 1, 0])):
        inversion = (code + 1) % 4
        decoded = chip.guest.run(capture(
            chip, f"output_code={code},output_inversion={inversion},"
                  f"differential_reference={reference}",
            f"| tee /tmp/coded | hd493xx-ctl decode --chip {chip.spec.part} --code {word} "
            f"--width 93 --inversion {INVERSIONS[inversion]} --reference {2 + reference} "
            f"{options} - -")).data
        assert decoded == binary != chip.guest.read("/tmp/coded"), word


def test_decode_finds_a_wrong_width_and_a_line_beyond_the_bus(fit):
    chip = fit("twelve")
    chip.set(lines_high=0x800)
    chip.set_format(93, 8)
    chip.guest.run(capture(chip, "output_code=1", ">/tmp/coded"))
    for options, cause in (("hd49343np --width 92", "ends inside line 9"),
                           ("hd49343np --width 93 --top-ten", "bits 0x0[8c]00 in column 0")):
        result = chip.guest.run(f"hd493xx-ctl decode --code gray --chip {options} "
                                "/tmp/coded /tmp/out.png", check=False)
        assert result.status == 1 and re.search(cause, result.stderr)
    chip.guest.run("test ! -e /tmp/out.png")
