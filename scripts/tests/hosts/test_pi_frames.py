# SPDX-License-Identifier: GPL-2.0-only
"""Frames from the overlay's chip to a FITS file, through mainline's bcm2835-unicam and rp1-cfe."""

import io
import re
from datetime import datetime

import numpy as np
import pytest
from astropy.io import fits

import emu
import pi_receivers
from lab.host import REPO
from pi_receivers import RECEIVERS

pytestmark = pytest.mark.kernels("6.12", "newest")

README = (REPO / "README.md").read_text()
[(PARAMETERS, COMMANDS)] = re.findall(r"dtoverlay=hd493xx,(\S+) .*\nsudo reboot\n([^`]*)```",
                                      README)
PLAIN = re.sub(r",vblank=\d+", "", PARAMETERS)
LINES = {"vblank": f"{PLAIN},vblank=25", "plain": PLAIN}

# A line of 90 bytes, which both receivers pad
WIDTH, HEIGHT = 72, 582
SIZE = f"--size {WIDTH}x{HEIGHT}"
BLACK = 32


def patch_level(gain, exposure):
    """The HD49340's gain is -2.36 dB and 0.132 dB a step. A second gives a tenth of full scale."""
    return BLACK + 102.3 * exposure * 10 ** ((-2.36 + 0.132 * gain) / 20)


def seconds(card):
    return datetime.fromisoformat(f"{card}Z").timestamp()


class Pi(emu.Emu):
    def shell(self, command, **options):
        return self.guest.run(f"cd /tmp/sky\n{command}", **options)

    def start(self, command):
        return self.guest.start(f"cd /tmp/sky\nexec {command}")

    def pace(self, period_ms, blanking_ms):
        """Shell that gives the frames a timing which never waits, from the start of a blanking"""
        return (f"(cd {self.dir}; echo manual >timing; echo blanking >step\n"
                f"echo {period_ms * 1000} >period_us\n"
                f"echo {blanking_ms * 1000} >blanking_us; echo strict >timing)\n")

    def files(self):
        return self.shell("ls -A").stdout.split()

    def fits(self, name):
        return fits.getdata(io.BytesIO(self.guest.read(f"/tmp/sky/{name}")), header=True)

    def check(self, name, shape=(HEIGHT, WIDTH)):
        """Hold each line of a file against its header, and return both."""
        picture, header = self.fits(name)
        assert picture.shape == shape
        assert header["AFECAL"] is True
        assert np.unique(picture[:, :16]).tolist() == [BLACK]
        assert np.unique(picture[:, 16:32]).tolist() == [
            pytest.approx(patch_level(header["GAIN"], header.get("EXPTIME", 1)), abs=1)]
        return picture, header


@pytest.fixture(params=["vblank", pytest.param("plain", marks=pytest.mark.slow)])
def wiring(request):
    return request.param


@pytest.fixture
def pi(boot, kernel, wiring):
    guest = boot(kernel, **pi_receivers.machine(kernel, LINES[wiring]))
    board = Pi(guest, pi_receivers.BOARD)
    # The link is udev's work on a Pi.
    guest.run(f"rm -rf /tmp/sky; mkdir -p /tmp/sky /dev/hd493xx\n"
              f"ln -sf {board.subdev} /dev/hd493xx/spi0.0\n"
              "hd493xx-ctl set analogue_gain=18 idle_mode=Sleep")
    board.wait(asleep=1)
    # With no line the driver cannot see blanking. The pixels show whether capture made up for it.
    blind = ["calibration-in-blanking", "active-video"] if wiring == "plain" else []
    with emu.checked(board, allow=blind):
        board.set(noise_uv=0, ccd_width=WIDTH, ccd_height=HEIGHT)
        yield board


def only(name):
    return pytest.mark.parametrize("wiring", [name], indirect=True)


def test_the_readme_gives_a_right_file(pi):
    pi.set(ccd_width=752, ccd_height=582)
    before, after = pi.shell(f"{pi.pace(200, 100)}date +%s\n{{\n{COMMANDS}}} >&2\n"
                             f"date +%s; echo free >{pi.dir}/timing").stdout.split()
    assert pi.files() == ["m31.fits"]
    _, header = pi.check("m31.fits", (582, 752))
    assert (header["GAIN"], header["INSTRUME"]) == (64, "HD49340F")
    assert int(before) < seconds(header["DATE-OBS"]) < int(after) + 1
    pi.wait(asleep=1)


@only("vblank")
@pytest.mark.kernels(*RECEIVERS)
def test_each_pixel_is_where_the_board_drew_it(pi):
    pi.run(f"v4l2-ctl -d {pi.video} -v width={WIDTH},height={HEIGHT},pixelformat=BA10")
    pi.shell(f"hd493xx-ctl set idle_mode=Run; hd493xx-ctl capture {SIZE} --bayer GRBG a.fits")
    drawn = pi.frame()
    pi.run(f"hd493xx-ctl set idle_mode=Sleep; v4l2-ctl -d {pi.video} -v pixelformat='Y10 '")
    picture, header = pi.fits("a.fits")
    assert header["BAYERPAT"] == "GRBG"
    assert len(np.unique(drawn)) > 30
    assert (picture == drawn).all()


@pytest.mark.slow
@only("plain")
def test_a_stalled_series_saves_no_frame_under_the_wrong_gain(pi):
    """The queue runs dry. Unicam then fills its dummy buffer, and rp1-cfe counts nothing."""
    pi.shell(pi.pace(100, 20))
    job = pi.start(f"hd493xx-ctl capture {SIZE} --count 0 s.fits")
    pi.shell(f"""frame() {{ sed -n 's/^frame //p' {pi.dir}/state; }}
        pass() {{ end=$(($(frame) + $1)); until [ $(frame) -ge $end ]; do sleep 0.1; done; }}
        files() {{ until [ $(ls | wc -l) -ge $1 ]; do kill -0 {job.pid}; sleep 0.05; done; }}
        files 2
        kill -STOP {job.pid}
        pass 2
        v4l2-ctl -d /dev/hd493xx/spi0.0 -c analogue_gain=100
        pass 12
        more=$(($(ls | wc -l) + 12))
        kill -CONT {job.pid}
        files $more
        kill -INT {job.pid}""")
    job.stop("INT")
    headers = [pi.check(name)[1] for name in pi.files()]
    gains = [header["GAIN"] for header in headers]
    assert gains == sorted(gains) and set(gains) == {18, 100}
    # They are stamped as they began, though some were dequeued all at once.
    assert min(np.diff([seconds(header["DATE-OBS"]) for header in headers])) > 0.098


@only("vblank")
@pytest.mark.parametrize("smaller", [dict(ccd_height=HEIGHT - 1), dict(ccd_width=WIDTH - 4)],
                         ids=["short", "narrow"])
def test_a_frame_that_does_not_fill_its_buffer_is_refused(pi, smaller):
    """Neither receiver says so."""
    pi.set(**smaller)
    result = pi.shell(f"hd493xx-ctl capture {SIZE} a.fits", check=False)
    assert result.status == 1
    assert f"{WIDTH}x{HEIGHT}" in result.stderr.splitlines()[-1]
    assert "a.fits" not in pi.files()


@pytest.mark.slow
@only("plain")
def test_long_frames_are_calibrated_inside_a_readout_once(pi):
    """The driver's own calibration falls in the first blanking, and is void."""
    before = pi.state()["spoiled_calibrations"]
    pi.shell(f"{pi.pace(5000, 4900)}hd493xx-ctl capture {SIZE} a.fits\n"
             f"hd493xx-ctl capture {SIZE} b.fits")
    first, second = (seconds(pi.check(name)[1]["DATE-OBS"]) for name in ("a.fits", "b.fits"))
    assert pi.state()["spoiled_calibrations"] - before == 1
    assert second - first == pytest.approx(5, abs=0.002)


def expose(pi, options):
    pi.shell(f"{pi.pace(50, 10)}hd493xx-ctl capture {SIZE} --exposure-line GPIO24 {options}\n"
             f"echo free >{pi.dir}/timing")
    return [pi.check(name)[1] for name in pi.files()]


def test_exposures_from_sleep_waste_no_frame(pi):
    before = pi.state()["exposures"]
    headers = expose(pi, "--exposure 3 --count 2 m31.fits")
    state = pi.state()
    assert [header["EXPTIME"] for header in headers] == [pytest.approx(3, abs=0.002)] * 2
    assert headers[1]["EXPTIME"] == pytest.approx(state["exposure_ns"] / 1e9, abs=0.001)
    assert (state["exposures"] - before, state["exposure_line"]) == (2, 0)


@only("vblank")
def test_a_bias_frame_is_not_a_short_frame_beside_it(pi):
    """Those have the light of a whole second."""
    headers = expose(pi, "--exposure 0 --count 3 bias.fits")
    assert [header["EXPTIME"] for header in headers] == [pytest.approx(0, abs=0.001)] * 3


def doctor(pi, link_hz):
    """What doctor says of a tree with that link frequency"""
    endpoint = "/sys/firmware/devicetree/base/bridge-cam1/ports/port@0/endpoint"
    script = f"mount --bind /tmp/link {endpoint}/link-frequencies; hd493xx-ctl doctor"
    result = pi.shell(f"cat >/tmp/link; unshare -m sh -ec '{script}'", stdin=link_hz.to_bytes(8),
                      check=False)
    assert result.status == ("problem" in result.stdout), result.stderr
    return result.stdout


@only("vblank")
def test_doctor_holds_the_link_against_the_pixels_and_the_receiver(pi, kernel):
    top = {"rp1-cfe": 750_000_000, "bcm2835-unicam": 500_000_000}[RECEIVERS[kernel].module]
    assert "spi0.0: ok: " in doctor(pi, 50_000_000)
    assert ("spi0.0: problem: its link of 49999999 Hz is too slow: "
            "10 bits at 20 MHz on 2 lanes need 50000000 Hz") in doctor(pi, 49_999_999)
    assert "spi0.0: ok: " in doctor(pi, top)
    assert (f"spi0.0: problem: its link of {top + 1} Hz is too fast: "
            f"the receiver takes 40000000 to {top} Hz") in doctor(pi, top + 1)
