# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl's subcommands for a chip that the driver runs, against the emulated board."""

import csv
import io
import json
import math
import re
import shlex
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ctl_bench
import emu
from ctl_bench import on
from lab import kernels

pytestmark = pytest.mark.kernels(kernels.DEFAULT)
# sysfs, the log, the V4L2 core and v4l2-ctl differ from release to release.
on_each_release = pytest.mark.kernels(*kernels.STOCK)

SAMPLES = Path(__file__).parent / "seeds/saved"
# The flat patch of a 64 x 64 frame, and its optical black
PATCH = ("--window", "16x64+16+0")
BLACK = ("--window", "16x64+0+0")
PATIENT = ("--timeout", "120")


class Board(ctl_bench.Board):
    @property
    def by_node(self):
        return "--video", self.video, *PATIENT

    @property
    def by_command(self):
        return "-c", f"cat {self.dir}/frame", "--size", "64x64", "--skip", "0", *PATIENT

    def sweep(self, *arguments):
        result = self.ctl("sweep", "--no-plot", *arguments)
        rows = csv.DictReader(io.StringIO(self.guest.read("sweep.csv").decode()))
        return result, [{name: float(text) for name, text in row.items()} for row in rows]


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **ctl_bench.machine(kernel))


@pytest.fixture
def board(guest, request):
    """The board that the test is marked with. It ends with the settings that it began with."""
    with Board.lent(guest, ctl_bench.SOUND[getattr(request, "param", "plain")]) as board:
        yield board


# set and get

@pytest.mark.parametrize("board, argument, printed, word", [
    ("plain", "gain=12dB", "analogue_gain=12.03dB", 0x0DA0),
    ("plain", "shsw_filter=28MHz", "shsw_filter=27MHz", 0x2901),
    ("narrow", "gain=12dB", "analogue_gain=12.02dB", 0x21A0),
    ("timing", "gain=2x", "analogue_gain=2x", 0xF08050),
    ("timing", "sp1_phase=5", "sp1_phase=5", 0xF8D135),
], indirect=["board"])
def test_set_sends_the_word_and_prints_the_real_value(board, argument, printed, word):
    assert board.ctl("set", argument).stdout == printed + "\n"
    assert board.sent() == [word]
    assert board.ctl("get", printed.split("=")[0]).stdout == printed + "\n"


def test_set_is_one_update(board):
    board.ctl("set", "shsw_filter=27MHz", "gain=129", "sha_filter=24MHz", "output_inversion=msb")
    assert board.sent() == [0x1020, 0x2B41]


@pytest.mark.slow
def test_set_changes_nothing_if_any_argument_is_wrong(board):
    for argument, cause in [("clamp_level=90", "14LSB to 76LSB"), ("gian=1", '"gian"'),
                            ("input_filter=6MHz", "HD49340F has no input_filter"),
                            ("gain=1", "twice"), ("operating_mode=off", "Run, Standby or Sleep"),
                            ("calibrate=0", "takes no value"), ("low_power", "name=value")]:
        assert cause in board.refuses("set", "gain=129", argument, status=2)


@on("narrow")
def test_set_refuses_low_power_above_25_mhz(board):
    assert "only value on this board" in board.refuses("set", "low_power=on", status=2)


@on_each_release
@on("camera")
def test_set_names_a_grabbed_control(board):
    board.set_format(64, 64)
    board.start_stream(keep=False)
    assert "output_code cannot change while" in board.refuses("set", "gain=1", "output_code=gray")
    for arguments in ("set", "operating_mode=sleep"), ("get", "operating_mode"):
        assert "receiver starts and stops it" in board.refuses(*arguments, status=2)
    board.ctl("restore", board.before)
    board.stop_stream()


def test_set_drives_the_mode_and_the_button(board):
    assert board.ctl("set", "operating_mode=standby").stdout == "operating_mode=Standby\n"
    assert board.state()["standby"] == 1
    assert "is in Standby" in board.refuses("pattern", *board.by_node)
    before = board.state()["calibrations"]
    board.ctl("set", "operating_mode=0", "calibrate")
    assert (board.state()["standby"], board.state()["calibrations"]) == (0, before + 1)


@on_each_release
def test_get_json(board):
    board.run(f"v4l2-ctl -d {board.subdev} -c analogue_gain=129,output_code=3")
    state = json.loads(board.ctl("get", "--json").stdout)
    controls = state.pop("controls")
    assert state == dict(device=board.spi, part="HD49340F", pixel_rate=20_000_000)
    assert list(controls) == [line.split("=")[0] for line in board.ctl("get").stdout.splitlines()]
    assert controls["analogue_gain"] == dict(value=129, text="14.67dB", quantity=14.668, unit="dB",
                                             min=0, max=255, step=1)
    assert controls["output_code"] == dict(value=3, text="Differential Gray", min=0, max=3, step=1)
    assert controls["operating_mode"] == dict(value=0, text="Run")
    assert "has no sp1_phase" in board.refuses("get", "-j", "gain", "sp1_phase", status=2)


def test_set_json(board):
    changed = board.ctl("set", "--json", "gain=12dB", "operating_mode=run").stdout
    assert json.loads(changed)["controls"]["analogue_gain"]["value"] == 109
    assert changed == board.ctl("get", "--json", "gain", "operating_mode").stdout


@pytest.mark.slow
def test_choosing_a_chip(guest, board):
    for arguments, cause in [("", "there are 6 chips"), ("-d spi99.0", board.spi),
                             (f"-d {board.video}", "not the subdev node"),
                             ("-d /dev/absent", "No such file")]:
        result = guest.run(f"hd493xx-ctl get {arguments}", check=False)
        assert result.status == 1 and cause in result.stderr

    alone = (f"mkdir class; ln -s $(realpath /sys/class/video4linux/{board.subdev[5:]}) class; "
             "mount --bind class /sys/class/video4linux; hd493xx-ctl get gain")
    assert guest.run(f"unshare -m sh -ec '{alone}'").stdout == "analogue_gain=0.02dB\n"


@on("video-only")
def test_the_controls_of_a_video_node(guest, board):
    board.set_format(64, 64)
    board.start_stream(keep=False)
    assert board.ctl("set", "gain=129").stdout == "analogue_gain=14.67dB\n"
    board.wait(gain=129)
    board.stop_stream()

    alone = (f"mkdir class; ln -s $(realpath /sys/class/video4linux/{board.video[5:]}) class; "
             "mount --bind class /sys/class/video4linux; hd493xx-ctl get gain")
    for line in f"hd493xx-ctl get -d {board.video} gain", f"unshare -m sh -ec '{alone}'":
        assert guest.run(line).stdout == "analogue_gain=14.67dB\n"


@on("camera")
def test_a_video_node_names_the_chip_of_a_receiver_with_subdev_nodes(guest, board):
    state = json.loads(guest.run(f"hd493xx-ctl get -j -d {board.video}").stdout)
    assert state["device"] == board.spi


# save and restore

def test_version_1_is_restored_in_one_update_and_saved_the_same(board):
    sample = (SAMPLES / "hd49340f-v1.conf").read_text()
    assert board.ctl("restore", "-", stdin=sample).stdout == sample.split("\n", 3)[3]
    assert board.sent() == [0x1020, 0x2A21, 0x996A, 0x9173]
    assert board.ctl("save", "-").stdout.split("version=")[1] == sample.split("version=")[1]


@on_each_release
@on("timing")
def test_restore_and_set_take_what_v4l2_ctl_prints(board):
    v4l2_ctl = f"v4l2-ctl -d {board.subdev}"
    tuned = "analogue_gain=129,output_code=3,shsw_filter=7,sha_filter=2,gain_latch_on_vd=1"
    board.ctl("set", tuned)
    expected = board.ctl("get").stdout
    names = ",".join(["pixel_rate", *re.findall(r"(.*)=", expected)])
    board.guest.run(f"{v4l2_ctl} -l >l; {v4l2_ctl} -L >L; {v4l2_ctl} -C {names} >C")

    for command in "restore l", "restore L", "restore C", 'set "$(cat l)"', 'set "$(cat C)"':
        result = board.guest.run(f"hd493xx-ctl restore -d {board.spi} {board.before} >/dev/null\n"
                                 f"hd493xx-ctl {command} -d {board.spi}")
        assert (result.stdout, result.stderr) == (expected, "")


def second_tap(guest):
    return Board.lent(guest, ctl_bench.SOUND["narrow"])


def test_several_chips_are_set_saved_and_restored(guest, board):
    with second_tap(guest) as other:
        both = ("-d", other.spi)
        printed = f"# {board.spi}\nanalogue_gain=12.03dB\n# {other.spi}\nanalogue_gain=12.02dB\n"
        assert board.ctl("set", *both, "gain=12dB").stdout == printed
        assert (board.sent(), other.sent()) == ([0x0DA0], [0x21A0])
        assert [(chip["device"], chip["controls"]["analogue_gain"]["value"]) for chip in json.loads(
            board.ctl("get", "-j", *both, "gain").stdout)] == [(board.spi, 109), (other.spi, 538)]

        for files in [], ["a", "b"]:
            board.ctl("save", *both, *files)
            board.ctl("restore", *both, "-", stdin="analogue_gain: 7\n")
            assert board.state()["gain"] == other.state()["gain"] == 7
            board.ctl("restore", *both, *files)
            assert board.ctl("get", *both, "gain").stdout == printed
        guest.run("rm -r /etc/hd493xx")


@pytest.mark.slow
def test_several_chips_change_together_or_not_at_all(guest, board):
    with second_tap(guest) as other:
        both = ("-d", other.spi)
        assert f"{other.spi}: low_power" in board.refuses("set", *both, "gain=1,low_power=1",
                                                          status=2)
        assert "the same chip" in board.refuses("get", "-d", board.subdev, status=2)
        assert "spi99.0 is not a chip" in board.refuses("set", "-d", "spi99.0", "gain=1")
        guest.write("a", "version=1\npart=hd49340f\ngain=1dB\n")
        assert f"{other.spi} cannot take it" in board.refuses("restore", *both, "a")
        assert "named for two chips" in board.refuses("save", *both, "b", "./b")
        assert "No such file" in board.refuses("save", *both, "b", "absent/c")
        assert guest.run("ls -A").stdout == "a\n"

        before = board.registers(), other.registers()
        other.set(fail_transfer=1)
        result = board.ctl("set", *both, "gain=12dB", "operating_mode=standby", status=1)
        assert f"{board.spi} was put back" in result.stderr and not result.stdout
        assert (board.registers(), other.registers()) == before


def test_restore_changes_nothing_if_a_line_is_wrong(board):
    board.guest.write("bad.conf", "version=1\ngain=129\nclamp_level=99\n")
    assert "bad.conf:3: clamp_level" in board.refuses("restore", "bad.conf")
    assert "No such file" in board.refuses("restore")


@pytest.mark.slow
def test_restore_leaves_no_half_on_the_chip_when_a_transfer_fails(board):
    before = board.registers(), board.ctl("get").stdout
    board.set(fail_transfer=3, fail_lands=1)
    sample = (SAMPLES / "hd49340f-v1.conf").read_text()
    assert "Input/output error" in board.ctl("restore", "-", stdin=sample, status=1).stderr
    assert (board.registers(), board.ctl("get").stdout) == before

    board.set(fail_every_transfer=1)
    assert "may differ from its controls" in board.ctl("set", "gain=129", status=1).stderr
    board.set(fail_every_transfer=0)
    board.ctl("set", "gain=18")
    assert board.registers() == before[0]


@pytest.mark.slow
def test_save_to_a_full_disk_keeps_the_old_file(guest, board):
    script = ("mkdir disk; mount -t tmpfs -o size=4k none disk; echo old >disk/kept; "
              f"{board.line('save', 'disk/kept')}; echo $?; ls -A disk; cat disk/kept")
    result = guest.run(f"unshare -m sh -c {shlex.quote(script)}")
    assert result.stdout == "1\nkept\nold\n" and "No space left" in result.stderr


@pytest.mark.slow
def test_udev_names_each_chip_and_restores_its_file_once(guest, board):
    def each(script):
        """Run commands for a chip with a subdev node, and for one with a video node."""
        return guest.run(f"for spi in {board.spi} {other.spi}; do {script}; done").stdout

    def gains():
        return each("udevadm settle; hd493xx-ctl get -d /dev/hd493xx/$spi gain")

    with Board.lent(guest, ctl_bench.SOUND["video-only"]) as other:
        assert each("hd493xx-ctl set -d $spi gain=129 >/dev/null; hd493xx-ctl save -d $spi") == (
            f"saved to /etc/hd493xx/{board.spi}.conf\nsaved to /etc/hd493xx/{other.spi}.conf\n")
        each("hd493xx-ctl set -d $spi gain=18; sed -i s/14.67dB/129/ /etc/hd493xx/$spi.conf")
        log = guest.start("rm -f /dev/log; exec busybox syslogd -n -O log")
        guest.wait_for("test -S /dev/log")

        with ctl_bench.udev(guest):
            guest.run("udevadm trigger --action=add --subsystem-match=video4linux")
            assert gains() == "analogue_gain=14.67dB\n" * 2
            for chip in board, other:
                guest.wait_for(f"grep 'daemon.warn hd493xx-ctl: .*/{chip.spi}.conf.*"
                               "gain=129 is code 129' log")
            log.stop()
            chips = [Board(guest, spec) for spec in ctl_bench.SOUND.values()]
            links = guest.run("cd /dev/hd493xx; for it in *; do echo $it $(realpath $it); done")
            assert set(links.stdout.splitlines()) == {f"{chip.spi} {chip.node}" for chip in chips}

            each("hd493xx-ctl set -d $spi gain=18")
            guest.run("hd493xx-ctl udev")
            assert gains() == "analogue_gain=0.02dB\n" * 2

            each("cd /sys/bus/spi/drivers/hd493xx; echo $spi >unbind; udevadm settle\n"
                 "test ! -L /dev/hd493xx/$spi; echo $spi >bind; udevadm settle")
            assert gains() == "analogue_gain=14.67dB\n" * 2
    guest.run("rm -r /etc/hd493xx")


# pattern

@on_each_release
@on("quiet", "camera", "video-only")
def test_pattern_passes_a_sound_bus_and_puts_the_settings_back(board):
    board.set_format(64, 64, "RGGB")
    source = board.by_node if board.spec.mode == "standalone" else ("--size", "48x32", *PATIENT)
    code = "gray" if board.spec.bits == 8 else "differential-gray"
    board.ctl("set", f"output_code={code}", "output_inversion=msb")
    before = board.ctl("get").stdout
    lines = board.ctl("pattern", *source, "--skip", "0").stdout.splitlines()
    words, span = {8: ((0xAA, 0x2A, 0xD5, 0x55), "D2 to D9"),
                   10: ((0x2AA, 0x0AA, 0x355, 0x155), "D0 to D9"),
                   12: ((0xAAA, 0x2AA, 0xD55, 0x555), "D0 to D11")}[board.spec.bits]
    assert [int(line.split()[-1], 2) for line in lines[1:5]] == list(words)
    assert lines[5] == f"no fault seen on {span}"
    assert board.ctl("get").stdout == before


@pytest.mark.slow
@pytest.mark.parametrize("board, cases", [
    ("plain", [
        (dict(lines_low=0x008, lines_high=0x200), ["D3 is stuck low", "D9 is stuck high"]),
        (dict(lines_shorted=0x030), ["D4 and D5 are shorted together, or both stuck low"]),
        (dict(lines_shorted=0x300), ["D8 and D9 are shorted together"]),
        (dict(lines_swapped=0x024), ["D2 and D5 are swapped"]),
        (dict(lines_swapped=0x280, lines_high=1), ["D0 is stuck high", "D7 and D9 are swapped"]),
        (dict(lines_swapped=0x3FF), ["the bus is reversed: D9 arrives as D0"]),
        (dict(lines_low=0x3FF),
         ["no line moves: check the supplies, ADCLK, OEB and the serial wires"])]),
    ("narrow", [(dict(lines_high=0x001), ["D2 is stuck high"])]),
], indirect=["board"])
def test_pattern_names_the_lines(board, cases):
    board.set_format(64, 64)
    for faults, found in cases:
        board.set(**dict(lines_low=0, lines_high=0, lines_shorted=0, lines_swapped=0) | faults)
        assert board.ctl("pattern", *board.by_command, status=1).stdout.splitlines()[5:] == found


@pytest.mark.slow
def test_pattern_names_faults_that_the_board_cannot_inject(board):
    for words, found in [
        ((0x155, 0x055, 0x1AA, 0x0AA), "the bus is shifted down by 1"),
        ((0x2A8, 0x2A8, 0x154, 0x154), "the bus is shifted up by 2"),
        ((0x2AE, 0x0AE, 0x351, 0x151), "D2 carries an odd line: out of place, or shorted to it"),
        ((0x2AA, (0x0AA, 0x0BA), 0x355, 0x155), "D4 is unsteady: open, or sampled as it changes"),
        ((0x3AA, 0x0AA, 0x355, 0x355), "D8 and D9 are shorted together"),
    ]:
        frames = b"".join(struct.pack("<2H", *(word if isinstance(word, tuple) else (word, word)))
                          for word in words)
        # Each run of the command takes the next frame from the tool's standard input.
        line = board.line("pattern", "-c", "dd bs=4 count=1 status=none <&3", "-s", "2x1",
                          "--skip", "0", *PATIENT)
        result = board.guest.run(f"{line} 3<&0", stdin=frames, check=False)
        assert (result.status, result.stdout.splitlines()[5:]) == (1, [found])


@pytest.mark.slow
def test_pattern_knows_a_picture_from_the_pattern(board):
    board.set_format(64, 64)
    board.guest.run(f"cat {board.dir}/frame >picture")
    result = board.ctl("pattern", "-c", "cat picture", "-s", "64x64", *PATIENT, status=1)
    assert "this is not the pattern: check the serial wires" in result.stdout


@pytest.mark.slow
def test_bad_frames_are_named_and_the_settings_put_back(board):
    before = board.registers()
    for command, cause in [("head -c 7 /dev/zero", "printed 7 bytes, and a 2x2 frame has 8"),
                           ("cat /dev/zero", "more than the 8 bytes"),
                           ("head -c 8 /dev/zero; exit 3", "exit code 3"),
                           ("printf abababab", "0x6261 is not 10 bits"),
                           ("printf @a@a@a@a", "--layout top-aligned would fit")]:
        assert cause in board.ctl("pattern", "-c", command, "-s", "2x2", *PATIENT, status=1).stderr
    hung = board.ctl("pattern", "-c", "sleep 600", "-s", "2x2", "--timeout", "1", status=1)
    assert "no whole frame in 1 s" in hung.stderr
    assert board.registers() == before
    assert "not a V4L2 capture node" in board.refuses("pattern", "-v", board.subdev)
    assert "does not fit" in board.refuses("pattern", *board.by_command, "-w", "8x8+57+0", status=2)


@pytest.mark.slow
@on("camera")
def test_an_interrupted_pattern_waits_for_the_commands_stream_to_end(guest, board):
    board.set_format(64, 64)
    before = board.ctl("get").stdout
    # The second run streams for ever, which grabs the inversion that has to be put back.
    command = (f"if mkdir once; then head -c 8 /dev/zero; else v4l2-ctl -d {board.video} "
               "--stream-mmap | cat; fi 2>/dev/null")
    job = guest.start("exec " + board.line("pattern", "-c", command, "-s", "2x2", "--skip", "0",
                                           "--timeout", "600"))
    board.wait(capturing=1)
    assert job.stop("INT").stderr == "hd493xx-ctl: interrupted\n"
    assert board.ctl("get").stdout == before


@pytest.mark.slow
@on("quiet")
def test_a_stuck_blanking_line_is_named(board):
    board.set_format(64, 64)
    board.set(blanking_line="stuck-active")
    # The time-out also limits each frame, so a slow host may need a second go.
    for seconds in "2", "60":
        error = board.ctl("pattern", *board.by_command, "--timeout", seconds, status=1).stderr
        if "the command" not in error:
            break
    assert "check vblank-gpios" in error


# sweep

def plot(script):
    """Run the real gnuplot as the tool does, and count the pixels that curves have coloured."""
    result = subprocess.run(["gnuplot", "--default-settings", "/dev/stdin"], input=script,
                            capture_output=True, check=True)
    assert b"warning" not in result.stderr
    image = Image.open(io.BytesIO(result.stdout)).convert("RGB")
    assert image.size == (900, 700)
    return sum(count for count, pixel in image.getcolors(1 << 20) if max(pixel) - min(pixel) > 80)


@pytest.mark.slow
@pytest.mark.parametrize("board, codes, decibels, black, full", [
    ("quiet", [0, 50, 100, 109], [-2.36, 4.24, 10.84, 12.028], 32, 1023),
    ("camera", [0, 200, 400, 461], [-6, 1.8125, 9.625, 12.007812], 128, 4095),
], indirect=["board"])
def test_sweep_follows_the_gain_table(board, codes, decibels, black, full):
    board.set_format(64, 64)
    board.set(settling=0)
    board.ctl("set", "output_code=differential-gray", "output_inversion=all",
              "differential_reference=1")
    before = board.ctl("get").stdout
    result, rows = board.sweep(*board.by_node, *PATCH, "--skip", "0", "--to", "12dB",
                               "--every", str(codes[1]), "gain")

    assert [row["analogue_gain"] for row in rows] == codes
    assert [row["analogue_gain_db"] for row in rows] == decibels
    for row, decibel in zip(rows, decibels):
        # The patch has 100 mV, with 1 mV of noise at the best filters.
        signal = row["mean_lsb"] - black
        assert 20 * math.log10(signal / (0.1 * full)) == pytest.approx(decibel, abs=0.1)
        assert 0.009 < row["noise_lsb"] / signal < 0.02 and not row["clipped_percent"]
    assert [line.split()[0] for line in result.stderr.splitlines()] == [
        "[1/4]", "[2/4]", "[3/4]", "[4/4]"]
    assert board.ctl("get").stdout == before
    assert plot(board.guest.read("sweep.gp")) > 1000


def test_sweep_arithmetic(board):
    # Two frames of two pixels, in turn: (10, 1023) and (16, 1015).
    board.guest.write("a", bytes([10, 0, 255, 3]))
    board.guest.write("b", bytes([16, 0, 247, 3]))
    _, rows = board.sweep("-c", "cat a; mv a c; mv b a; mv c b", "-s", "2x1", "--skip", "0",
                          *PATIENT, "--decoded", "--from", "2", "--to", "1", "output_code")
    assert rows == [dict(output_code=code, mean_lsb=516, noise_lsb=5, clipped_percent=25)
                    for code in (2, 1)]
    assert plot(board.guest.read("sweep.gp")) > 1000


@pytest.mark.parametrize("options, frame", [
    ("--layout packed --stride 6", bytes.fromhex("02ff0000 0e ff")),
    ("", b"P5 2 1 1023\n\x00\x0a\x03\xff"),
], ids=["packed", "pgm"])
def test_sweep_reads_frames_as_decode_does(board, options, frame):
    board.guest.write("a", frame)
    _, rows = board.sweep("-c", "cat a", "-s", "2x1", "--skip", "0", *PATIENT, *options.split(),
                          "clamp_averaging")
    assert [row["mean_lsb"] for row in rows] == [(10 + 1023) / 2] * 2


@on("video-only")
def test_sweep_on_an_8_bit_bus(board):
    board.set_format(64, 64)
    board.set(settling=0, noise_uv=0)
    board.ctl("set", "output_code=gray")
    _, rows = board.sweep(*board.by_node, *BLACK, "--skip", "0", "--from", "16", "--every", "30",
                          "clamp_level")
    assert [(row["clamp_level"], row["mean_lsb"]) for row in rows] == [(16, 4), (76, 19)]
    refused = board.ctl("pattern", *board.by_node, "--layout", "plain", status=1)
    assert "does not have the layout plain" in refused.stderr


@pytest.mark.slow
def test_sweep_with_one_end_goes_by_the_unit(board):
    for end, megahertz in ("--from", [36, 72]), ("--to", [6, 36]):
        _, rows = board.sweep("-c", "head -c 8 /dev/zero", "-s", "2x2", "--skip", "0", *PATIENT,
                              "--every", "16", end, "36MHz", "shsw_filter")
        assert [row["shsw_filter_mhz"] for row in rows] == megahertz


@pytest.mark.slow
def test_sweep_refuses_what_the_chip_lacks(board):
    for arguments, cause in [(["gian"], '"gian"'), (["--to", "40dB", "gain"], "--to: "),
                             (["--from", "255", "gain"], "only one value")]:
        assert cause in board.refuses("sweep", *board.by_command, *arguments, status=2)


@pytest.mark.slow
def test_sweep_finds_the_quietest_filters(board):
    board.set_format(64, 64)
    board.set(settling=0, noise_uv=4000)
    board.ctl("set", "gain=12dB", "shsw_filter=6MHz", "sha_filter=24MHz")
    result, rows = board.sweep(*board.by_command, *PATCH, "--frames", "3", "--from", "54MHz",
                               "--to", "27MHz", "--every", "3", "filters")
    assert [(row["shsw_filter_mhz"], row["sha_filter_mhz"]) for row in rows] == [
        (shsw, sha) for sha in (49, 32, 24) for shsw in (54, 42, 27)]
    assert (board.state()["best_shsw"], board.state()["best_sha"]) == (7, 2)
    assert result.stdout.startswith("least noise at shsw_filter=42MHz sha_filter=32MHz:")
    assert plot(board.guest.read("sweep.gp")) > 3000


def test_sweep_does_not_reward_smear_or_lost_signal(board):
    # Each step's noise at the input, the share that the next pixel takes, and the gain.
    steps = [(14, 0, 1), (10, 0, 1), (12, 0.3, 1), (12, 0, 0.7), (10.1, 0, 1), (14, 0, 1)]
    random = np.random.default_rng(1)
    for number, (noise, smear, gain) in enumerate(step for step in steps for _ in range(2)):
        signal = gain * random.normal(500, noise, (64, 256))
        signal = (1 - smear) * signal + smear * np.roll(signal, 1, 1)
        board.guest.write(f"step{number:02}", np.rint(signal + 32).astype("<u2").tobytes())

    result, rows = board.sweep("-c", "set step*; cat $1; rm $1", "-s", "256x64", "-w", "256x64+0+0",
                               "--skip", "0", *PATIENT, "--decoded", "--from", "54MHz",
                               "--to", "51MHz", "filters")
    assert rows[2]["noise_lsb"] < 9.5
    assert [row["unsmeared_lsb"] for row in rows] == pytest.approx(
        [noise * gain for noise, _, gain in steps], rel=0.04)
    best, scatter, tie = result.stdout.splitlines()[:-2]
    assert "may be as quiet" in scatter
    assert {line[line.index("shsw"):line.index(":")] for line in (best, tie)} == {
        "shsw_filter=51MHz sha_filter=49MHz", "shsw_filter=54MHz sha_filter=24MHz"}


@pytest.mark.slow
def test_an_interrupted_sweep_puts_everything_back(guest, board):
    before = board.registers()
    guest.write("sweep.csv", "old")
    line = board.line("sweep", "-c", "echo $$ >/tmp/child; exec sleep 600", "-s", "2x2",
                      "--timeout", "600", "gain")
    for signal, number in ("INT", 2), ("TERM", 15), ("HUP", 1), ("QUIT", 3):
        job = guest.start(f"exec {line}")
        guest.wait_for("test -s /tmp/child")
        assert board.registers()[0] == 0x0000 != before[0]
        assert job.stop(signal).status == 128 + number
        assert board.registers() == before
        assert guest.run("test ! -d /proc/$(cat /tmp/child); rm /tmp/child\n"
                         "ls -A; cat sweep.csv").stdout == "sweep.csv\nold"


@pytest.mark.slow
def test_sweep_keeps_names_as_text_and_is_honest_about_the_plot(guest, board):
    name = "|touch x;'\"`touch y`$(touch z)\n=1+1,@a"
    board.set_format(64, 64)
    arguments = ("sweep", *board.by_command, *BLACK, "--every", "31", "-o", name, "clamp_level")
    assert "No such file" in board.refuses(*arguments, "-o", "absent/sweep")

    result = board.ctl(*arguments)
    assert "gnuplot is not installed" in result.stderr and ".png was not written" in result.stderr
    script = guest.read(f"./{name}.gp")
    assert b"touch" not in script + guest.read(f"./{name}.csv") and plot(script) > 1000

    # The guest has no gnuplot. This stand-in prints what the real one would be given.
    guest.write("/usr/bin/gnuplot", '#!/bin/sh\necho "$@"; cat "$2"; test ! -e /tmp/broken\n')
    guest.run("chmod +x /usr/bin/gnuplot")
    board.ctl(*arguments)
    given = b"--default-settings /dev/stdin\n" + guest.read(f"./{name}.gp")
    assert guest.read(f"./{name}.png") == given

    guest.run("touch /tmp/broken")
    assert "gnuplot failed with exit code 1" in board.ctl(*arguments, status=1).stderr
    assert guest.read(f"./{name}.png") == given
    listing = guest.run("rm /usr/bin/gnuplot /tmp/broken; find . -type f -print0").stdout
    assert sorted(listing.split("\0")[:-1]) == [f"./{name}.{end}" for end in ("csv", "gp", "png")]


@pytest.mark.slow
def test_sweep_takes_frames_from_a_multiplanar_node_with_padded_lines(guest, board):
    # vivid reads jiffies twice, and on a busy host then sleeps for a negative time.
    guest.excuse("schedule_timeout: wrong timeout value")
    guest.run("modprobe vivid node_types=1 multiplanar=2 vid_cap_nr=40 num_inputs=1 input_types=3")
    assert "is not unpacked Y or Bayer" in board.refuses("pattern", "-v", "/dev/video40")

    data = guest.run("v4l2-ctl -d 40 -c osd_text_mode=2 -v 'pixelformat=Y10 ,bytesperline=4096' "
                     "--stream-mmap --stream-count=1 --stream-to=-").data
    window = np.frombuffer(data, "<u2").reshape(-1, 2048)[20:30, 100:400]
    _, rows = board.sweep("-v", "/dev/video40", "-w", "300x10+100+20", *PATIENT,
                          "clamp_averaging")
    guest.run("rmmod vivid")
    assert window.min() < window.max()
    assert [row["mean_lsb"] for row in rows] == [pytest.approx(window.mean(), abs=0.001)] * 2


# doctor

def doctor(guest, before="", status=1, user="root"):
    """Return the report on each chip. Mounts made by the commands before it do not last."""
    script = f"{before}\nsu {user} -c /usr/bin/hd493xx-ctl\\ doctor"
    result = guest.run(f"unshare -m sh -ec {shlex.quote(script)}", check=False)
    assert (result.status, result.stderr) == (status, "")
    reports = {}
    for line in result.stdout.splitlines():
        if not line.startswith(" "):
            name, _, line = line.partition(": ")
        reports[name] = reports.get(name, "") + line + "\n"
    return reports


def hide(*nodes):
    return "\n".join(f"mount -t tmpfs none /sys/firmware/devicetree/base/{node}" for node in nodes)


def test_doctor_finds_each_sound_chip(guest):
    boards = {name: Board(guest, spec) for name, spec in ctl_bench.SOUND.items()}
    expected = {
        boards[name].spi: f"ok: {part} at {boards[name].node}, {state}\n"
        for name, part, state in [("plain", "HD49340F", "20 MHz, standalone, Run"),
                                  ("quiet", "HD49340F", "20 MHz, standalone, Run"),
                                  ("camera", "HD49343NP", "20 MHz, under a receiver"),
                                  ("video-only", "HD49334AHNP", "20 MHz, under a receiver"),
                                  ("narrow", "HD49343HNP", "30 MHz, standalone, Run"),
                                  ("timing", "HD49351BP", "20 MHz, standalone, Run")]}
    assert doctor(guest, hide(*ctl_bench.FAULTY, "spi-off", "spi-lost"), status=0) == expected


@pytest.mark.slow
@on_each_release
def test_doctor_names_each_missing_link(guest):
    spi = {name: emu.Emu(guest, spec).spi for name, spec in ctl_bench.FAULTY.items()}
    reports = doctor(guest)
    assert reports["/spi-lost/afe@3"] == "disabled in the devicetree\n"
    for name, problem, remedy in [
        ("/spi-lost/afe@1", "the overlay was given no part", "dtoverlay=hd493xx,hd49340f"),
        ("/spi-lost/afe@2", 'compatible "renesas,hd49340" is not a known part', "Name the part"),
        ("/spi-off/afe@0", "its SPI controller is disabled", "Enable /spi-off"),
        ("/spi-lost/afe@0", "its SPI controller has no driver", "module for /spi-lost"),
        ("/held/spi/late@0", f"spidev holds chip select 0, as {spi['held']}",
         "Disable /held/spi/afe@0"),
        (spi["no-clock"], "the probe is deferred", "clocks, supplies and GPIOs"),
        (spi["too-fast"],
         "the probe failed: error -EINVAL: clocks: 30000000 Hz is above the HD49340F's 25000000 Hz",
         f"echo {spi['too-fast']} | sudo tee"),
        (spi["no-receiver"], "it has no node, because its receiver /lost-receiver has no driver",
         "standalone"),
        (spi["no-ccd"], "it has no node, because its CCD /lost-ccd has no driver", "port@1"),
    ]:
        first, rest = reports[name].split("\n", 1)
        assert first.startswith(f"problem: {problem}") and remedy in rest
    assert "lost-clock" in reports[spi["no-clock"]]

    assert "add a line like this to config.txt" in doctor(guest, hide("."))["problem"]
    assert "has no devicetree" in doctor(guest, hide(".."))["problem"]


@pytest.mark.slow
@on("timing")
def test_doctor_gives_the_cause_of_a_failed_start(guest, board):
    guest.run(f"echo {board.spi} >/sys/bus/spi/drivers/hd493xx/unbind")
    board.set(fail_vdd=1)
    guest.run(f"! echo {board.spi} >/sys/bus/spi/drivers/hd493xx/bind")
    problem, _, remedy = doctor(guest)[board.spi].splitlines()
    assert re.fullmatch("problem: the probe failed: error .*: vdd-supply: failed to .*", problem)
    board.set(fail_vdd=0)
    guest.run(remedy.replace("sudo ", ""))
    assert board.subdev in doctor(guest)[board.spi]


@pytest.mark.slow
def test_doctor_without_root(guest, board):
    spi = {name: emu.Emu(guest, spec).spi for name, spec in ctl_bench.FAULTY.items()}
    reports = doctor(guest, "echo 1 >/proc/sys/kernel/dmesg_restrict", user="user")
    assert "Permission denied\n  Join the video group" in reports[board.spi]
    assert "sudo hd493xx-ctl doctor" in reports[spi["too-fast"]]
    assert "the probe is deferred" in reports[spi["no-clock"]]


@pytest.mark.slow
def test_doctor_hands_a_chip_back_from_spidev(guest, board):
    guest.run(f"cd /sys/bus/spi/devices/{board.spi}; echo {board.spi} >driver/unbind")
    assert "the kernel log gives no reason" in doctor(guest)[board.spi]
    guest.run(f"cd /sys/bus/spi; echo spidev >devices/{board.spi}/driver_override\n"
              f"echo {board.spi} >drivers/spidev/bind")
    problem, _, *remedy = doctor(guest)[board.spi].splitlines()
    assert problem == "problem: spidev is bound to it, in place of hd493xx"
    guest.run("\n".join(remedy))
    assert board.subdev in doctor(guest)[board.spi]


@pytest.mark.slow
def test_doctor_tells_an_unloaded_module_from_a_missing_one(guest, board):
    guest.run("cd /sys/bus/spi/drivers/hd493xx; for chip in spi*; do echo $chip >unbind; done\n"
              "rmmod hd493xx")
    assert "not loaded\n  Run 'sudo modprobe hd493xx'" in doctor(guest)[board.spi]
    without = ("cd /lib/modules/*; grep -v /hd493xx.ko modules.dep >/tmp/modules.dep\n"
               "mount --bind /tmp/modules.dep modules.dep")
    assert f"not installed for Linux {guest.kernel.release}" in doctor(guest, without)[board.spi]
    guest.run("modprobe hd493xx")
    assert board.subdev in doctor(guest)[board.spi]
