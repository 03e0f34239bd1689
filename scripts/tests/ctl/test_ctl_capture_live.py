# SPDX-License-Identifier: GPL-2.0-only
"""capture against the emulated board, and doctor along the same pipelines."""

import functools
import json
import re

import numpy as np
import pytest

import ctl_bench
import emu
from ctl_bench import on
from lab import kernels

pytestmark = pytest.mark.kernels(kernels.DEFAULT)

BOARDS = {board.name: board for board in (
    emu.Board("ccd", "hd49340f", mode="receiver"),
    emu.Board("like-a-pi", "hd49343np", mode="bridge",
              board={"multi-planar": True, "packed-only": True}),
    emu.Board("video-only", "hd49334ahnp", mode="receiver-no-ccd", bus_width=8, vblank=False,
              board={"controls-on-video-node": True}),
    emu.Board("usb", "hd49340f", vblank=False),
    emu.Board("line", "hd49340f"),
    emu.Board("no-link", "hd49340f", mode="bridge", vblank=False,
              bridge={"link-frequencies": None}),
    emu.Board("lost", "hd49340f", mode="bridge", vblank=False),
    emu.Board("off", "hd49340f", vblank=False),
)}
FAULTS = """
/ {
    lost-receiver {
        compatible = "nobody,receiver";
        port { lost_in: endpoint { remote-endpoint = <&emu_lost_bridge_out>; }; };
    };
    off-receiver {
        status = "disabled";
        port { off_in: endpoint { remote-endpoint = <&relay_out>; }; };
    };
};

&emu_lost_bridge_out { remote-endpoint = <&lost_in>; };
&emu_lost { /delete-node/ capture; };

// The board's driver stands for that of another maker's bridge.
&emu_off {
    relay {
        port-in { relay_in: endpoint { remote-endpoint = <&to_relay>; }; };
        port-out { relay_out: endpoint { remote-endpoint = <&off_in>; }; };
    };
};
&emu_off_chip { port { to_relay: endpoint { remote-endpoint = <&relay_in>; }; }; };
"""
# Few frames of this height pass while the black level settles.
SIZE = ("--size", "66x400")


@functools.cache
def machine():
    arguments = emu.machine(list(BOARDS.values()))
    return arguments | dict(dts=arguments["dts"] + FAULTS, files=ctl_bench.files())


class Board(ctl_bench.Board):
    def start(self, *arguments):
        """Start a capture, and return when it waits for its first frame."""
        job = self.guest.start(f"exec {self.line('capture', *arguments)} 2>log")
        self.guest.wait_for("grep -q 'waiting for a frame' log")
        return job


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, **machine())


@pytest.fixture
def board(guest, request):
    with Board.lent(guest, BOARDS[getattr(request, "param", "ccd")]) as board:
        yield board


def report(board, text=None):
    """What doctor says of the chip."""
    text = text or board.guest.run("hd493xx-ctl doctor", check=False).stdout
    return "".join(re.findall(rf"(?m)^{board.spi}: (.*\n(?: .*\n)*)", text))


@on("like-a-pi")
def test_one_command_gives_a_settled_and_decoded_picture(board):
    board.set(arm_first=1, settling=2, noise_uv=0)
    board.ctl("set", "gain=6dB", "clamp_level=200", "output_code=differential-gray",
              "output_inversion=msb", "differential_reference=1")
    board.wait(powered=0)
    said = board.ctl("capture", *SIZE, "--bayer", "RGGB", "m31.fits").stderr
    assert said.startswith(f"hd493xx-ctl: waiting for a frame of 66x400 from {board.video}\n")
    assert said.endswith("\nwrote m31.fits\n") and "warning" not in said

    data, header = board.fits("m31.fits")
    assert emu.black(data[0]) == pytest.approx(200, abs=1)
    assert emu.patch(data) - 200 == pytest.approx(0.1 * 4095 * 10 ** (6 / 20), rel=0.01)
    assert [header[key] for key in ("INSTRUME", "GAIN", "BLKLEVEL", "BAYERPAT", "AFECAL")] == [
        "HD49343NP", 307, 200, "RGGB", True]

    # v4l2-ctl takes the pipeline as it was left, and numpy undoes the packing and the code.
    board.set_format(66, 400, "RGGB")
    theirs = emu.decode(board.capture(skip=7)[0], 12, code=3, inversion=1, reference=1)
    assert np.abs(data.astype(int) - theirs).max() <= 1

    board.wait(powered=0)
    board.ctl("capture", "--skip", "0", "first.fits")
    data, header = board.fits("first.fits")
    assert emu.black(data[0]) == pytest.approx(200, abs=1)
    assert (data.shape, header["BAYERPAT"]) == ((400, 66), "RGGB")


def test_a_series_reports_dropped_frames_and_never_has_the_wrong_gain(guest, board):
    board.set(noise_uv=0)
    job = board.start(*SIZE, "--count", "100000", "a.fits")
    guest.wait_for("grep -q wrote log")
    board.run(f"""kill -STOP {job.pid}; hd493xx-ctl set -d {board.spi} gain=109
        frame() {{ sed -n 's/^frame //p' state; }}
        last=$(($(frame) + 8)); while [ $(frame) -lt $last ]; do sleep 0.05; done
        sleep 2
        kill -CONT {job.pid}""")
    guest.wait_for("grep -q ' [1-9][0-9]* came too fast' log && grep -q 'GAIN    = *109' a-*")
    assert "another program is using the camera" in board.ctl("capture", "b", status=1).stderr
    assert job.stop("INT").status == 130

    said = guest.run("cat log").stdout
    names = guest.run("ls -A | grep -vx 'log\\|a.fits.spoiled.*'").stdout.split()
    assert names == re.findall(r"wrote (.*)", said)
    assert re.search(r"frames dropped: [1-9]", said)
    assert f"{len(names)} of 100000 frames were saved" in said
    frames = board.all_fits("a-*").values()
    assert {(header["GAIN"], emu.black(data[0]), round(emu.patch(data) - 32, -2))
            for data, header in frames} == {(18, 32, 100), (109, 32, 400)}


@on("usb")
def test_frames_from_a_command_get_the_same_header(board):
    assert "--video or --command" in board.refuses("capture", "a.fits", status=2)
    board.ctl("set", "gain=109", "output_code=gray")
    board.guest.write("gray", np.array([0x000, 0x001, 0x003, 0x200], "<u2").tobytes())
    board.ctl("capture", "--command", "cat gray", "--size", "2x2", "a.fits")
    data, header = board.fits("a.fits")
    assert data.tolist() == [[0, 1], [2, 1023]] and "BAYERPAT" not in header
    assert [header[key] for key in ("INSTRUME", "GAIN", "BLKLEVEL")] == ["HD49340F", 109, 32]
    # With no blanking line, nobody knows where the calibration fell.
    assert "AFECAL" not in header


@on("line")
def test_a_blanking_line_lets_the_frames_of_a_command_be_judged(board):
    board.set_format(16, 400)
    board.set(settling=2, noise_uv=0)
    board.ctl("set", "reset")
    board.ctl("capture", "--command", f"cat {board.dir}/frame", "--size", "16x400", "a.fits")
    data, header = board.fits("a.fits")
    assert header["AFECAL"] and ctl_bench.is_true(data, header)


def test_the_test_pattern_is_marked(board):
    board.ctl("set", "test_pattern=on")
    board.ctl("capture", *SIZE, "a.fits")
    board.ctl("set", "test_pattern=off")
    data, header = board.fits("a.fits")
    assert (data == 0x2AA).all() and header["TESTPAT"]


@on("video-only")
def test_a_receiver_with_no_subdev_nodes(board):
    board.ctl("set", "output_code=gray")
    frame = np.frombuffer(board.ctl("capture", *SIZE, "-").data, "<u2").reshape(400, 66)
    assert emu.black(frame) == pytest.approx(32 / 4, abs=0.6)


def test_doctor_names_the_formats_that_capture_then_sets(guest, board):
    board.set_format(64, 48)
    guest.run(f"media-ctl -d {board.media} -V '\"{board.entity}\":1[fmt:SRGGB10_1X10/64x48]'")
    assert re.findall("warning: the formats of the link (.*)", report(board)) == [
        f'"ccd ccd":0 -> "{board.entity}":1 differ: Y10_1X10/64x48 and SRGGB10_1X10/64x48',
        f'"{board.entity}":0 -> "capture ccd":0 differ: SRGGB10_1X10/64x48 and Y10_1X10/64x48']
    assert "hd493xx-ctl doctor" in board.ctl("capture", "-v", board.video, "a", status=1).stderr

    board.ctl("capture", "a")
    assert report(board).startswith("ok: ") and len(guest.read("a")) == 64 * 48 * 2


def test_doctor_looks_beyond_the_bridge(guest):
    text = guest.run("! hd493xx-ctl doctor").stdout
    for name, cause in [
        ("no-link", "the probe of its bridge /no-link-bridge failed: .*link-frequencies"),
        ("lost", "/lost-receiver has no driver"),
        ("off", "/off/relay leads to /off-receiver, which is disabled"),
    ]:
        assert re.match(f"problem: it has no node, because {cause}",
                        report(Board(guest, BOARDS[name]), text))


def test_the_controls_of_a_start(guest, board):
    board.wait(powered=0)
    status = "applied_frame", "update_pending", "calibrated_frame"
    assert board.ctl("get", *status).stdout.endswith("\nupdate_pending=off\ncalibrated_frame=-1\n")
    assert "read-only" in board.refuses("set", "applied_frame=1", status=2)

    assert board.ctl("set", "idle_mode=standby").stdout == "idle_mode=Standby\n"
    board.set_format(66, 400)
    board.start_stream(keep=False)
    assert "reset cannot be pressed while" in board.refuses("set", "gain=1", "reset")
    board.stop_stream()
    controls = json.loads(board.ctl("get", "--json").stdout)["controls"]
    assert controls["calibrated_frame"]["value"] >= 0 and controls["idle_mode"]["value"] == 1

    saved = board.ctl("save", "-").stdout
    assert "\nversion=1\n" in saved and saved.endswith("\nidle_mode=Standby\n")
    listed = guest.run(f"v4l2-ctl -d {board.subdev} -l -C idle_mode,{','.join(status)}").stdout
    for text in saved, listed:
        board.ctl("set", "idle_mode=0")
        assert board.ctl("restore", "-", stdin=text).stdout.endswith("\nidle_mode=Standby\n")
    board.ctl("set", "idle_mode=0")

    other = Board(guest, BOARDS["usb"])
    assert "has no idle_mode: it is standalone" in other.refuses("restore", "-", stdin=saved)
    assert "it has no vblank-gpios" in other.refuses("get", "update_pending", status=2)
    before = other.state()["calibrations"]
    other.ctl("set", "reset")
    assert other.state()["calibrations"] == before + 1


@pytest.mark.slow
def test_6_db_more_gain_halves_the_electrons_per_lsb(guest, board):
    board.set(scene="flat", electron_nv=40_000)

    def electrons_per_lsb(gain):
        board.ctl("set", f"gain={gain}", "idle_mode=Run")
        board.run("\n".join(
            f"echo {light} >brightness_uv; "
            + board.line("capture", "--size", "160x400", "-n", "2", "--overwrite",
                         f"/root/{number}.fits")
            for number, light in enumerate((0, 100_000, 300_000))))
        result = guest.run("hd493xx-ctl measure --json --no-plot --chip hd49340f "
                           "--window 120x200+36+0 ?-000?.fits")
        return json.loads(result.stdout)["electrons_per_lsb"]

    low, high = electrons_per_lsb("0dB"), electrons_per_lsb("6dB")
    board.ctl("set", "idle_mode=Sleep")
    # An LSB is 1 V / 1023 at 0 dB, and an electron 40 uV.
    assert low == pytest.approx(25_000 / 1023, rel=0.05)
    assert high / low == pytest.approx(0.5, rel=0.05)
