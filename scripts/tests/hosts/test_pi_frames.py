# SPDX-License-Identifier: GPL-2.0-only
"""Frames from the overlay's chip to a FITS file, through mainline's bcm2835-unicam and rp1-cfe."""

import io
import re

import numpy as np
import pytest
from astropy.io import fits

import emu
import pi_receivers
from lab.host import REPO
from pi_receivers import MEDIA, RECEIVERS

pytestmark = pytest.mark.kernels(*RECEIVERS)

README = (REPO / "README.md").read_text()
[(PARAMETERS, COMMANDS)] = re.findall(r"dtoverlay=hd493xx,(\S+) .*\nsudo reboot\n([^`]*)```", README)
PLAIN = re.sub(r",vblank=\d+", "", PARAMETERS)
LINES = {"vblank": PARAMETERS if "vblank" in PARAMETERS else PLAIN + ",vblank=25", "plain": PLAIN}

# A line of 90 bytes, which both receivers pad
WIDTH, HEIGHT = 72, 48
SIZE = f"--size {WIDTH}x{HEIGHT}"
BLACK = 32


def patch_level(gain):
    """The HD49340's gain is -2.36 dB and 0.132 dB a step. The patch is a tenth of full scale."""
    return BLACK + 102.3 * 10 ** ((-2.36 + 0.132 * gain) / 20)


class Pi(emu.Emu):
    def shell(self, command, **options):
        return self.guest.run(f"cd /tmp/sky\n{command}", **options)

    def start(self, command):
        return self.guest.start(f"cd /tmp/sky\nexec {command}")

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
            pytest.approx(patch_level(header["GAIN"]), abs=1)]
        return picture, header


@pytest.fixture
def pi(boot, kernel, request):
    guest = boot(kernel, **pi_receivers.machine(kernel, LINES[getattr(request, "param", "vblank")]))
    board = Pi(guest, pi_receivers.BOARD)
    # The link is udev's work on a Pi.
    guest.run(f"rm -rf /tmp/sky; mkdir -p /tmp/sky /dev/hd493xx\n"
              f"ln -sf {board.subdev} /dev/hd493xx/spi0.0")
    with emu.checked(board):
        board.set(noise_uv=0, ccd_width=WIDTH, ccd_height=HEIGHT)
        yield board


def test_the_readme_gives_a_right_file(pi):
    pi.set(ccd_width=752, ccd_height=582)
    pi.shell(COMMANDS)
    assert pi.files() == ["m31.fits"]
    _, header = pi.check("m31.fits", (582, 752))
    assert (header["GAIN"], header["INSTRUME"]) == (64, "HD49340F")
    pi.wait(asleep=1)


def doctor(pi, link_hz):
    """What doctor says of a tree with that link frequency"""
    endpoint = "/sys/firmware/devicetree/base/bridge-cam1/ports/port@0/endpoint"
    script = f"mount --bind /tmp/link {endpoint}/link-frequencies; hd493xx-ctl doctor"
    result = pi.shell(f"cat >/tmp/link; unshare -m sh -ec '{script}'", stdin=link_hz.to_bytes(8),
                      check=False)
    assert result.status == ("problem" in result.stdout), result.stderr
    return result.stdout


def test_doctor_holds_the_link_against_the_pixels_and_the_receiver(pi, kernel):
    top = {"rp1-cfe": 750_000_000, "bcm2835-unicam": 500_000_000}[RECEIVERS[kernel].module]
    assert "spi0.0: ok: " in doctor(pi, 50_000_000)
    assert ("spi0.0: problem: its link of 49999999 Hz is too slow: "
            "10 bits at 20 MHz on 2 lanes need 50000000 Hz") in doctor(pi, 49_999_999)
    assert "spi0.0: ok: " in doctor(pi, top)
    assert (f"spi0.0: problem: its link of {top + 1} Hz is too fast: "
            f"the receiver takes 40000000 to {top} Hz") in doctor(pi, top + 1)
