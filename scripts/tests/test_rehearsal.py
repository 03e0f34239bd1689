# SPDX-License-Identifier: GPL-2.0-only
"""The commands of the README and the bring-up page, typed into "make shell"."""

import csv
import re
import subprocess
import textwrap

import pytest
from astropy.io import fits
from PIL import Image

from lab import kernels
from lab.guest import SPLAT
from lab.host import REPO, LabError, call

pytestmark = pytest.mark.kernels(kernels.DEFAULT)

README = (REPO / "README.md").read_text()
PROMPT = b"pi# "


class Shell:
    def __init__(self, process):
        self.process = process
        self.until_prompt()

    def until_prompt(self):
        """The UART drops what is typed before it."""
        seen = b""
        while PROMPT not in seen:
            more = self.process.stdout.read1()
            assert more, seen.decode()
            seen += more
        text = seen.decode().replace("\r", "")
        assert not SPLAT.search(text), text
        return text

    def send(self, line):
        self.process.stdin.write(f"{line}\n".encode())
        self.process.stdin.flush()
        return self.until_prompt()

    def type(self, command, status=0):
        output = self.send(command)
        assert f"\nstatus {status}\n" in self.send("echo status $?"), output
        return output


@pytest.fixture
def share(tmp_path):
    return tmp_path / "Ann's files, shared"


@pytest.fixture
def shell(kernel, share):
    command = ["timeout", "1800", "make", "-s", "shell", f"KERNEL={kernel}", f"SHARE={share}"]
    with subprocess.Popen(command, cwd=REPO, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        try:
            yield Shell(process)
            process.communicate(b"exit\n")
            assert process.returncode == 0
        finally:
            process.terminate()


def readme_commands():
    blocks = "".join(re.findall(r"^```sh\n(.*?)^```", README, re.M | re.S))
    return [line.partition(" #")[0].strip() for line in blocks.splitlines()]


def test_readme(shell, share):
    demo, tests, install, *on_the_pi = readme_commands()
    # test_demo.py runs the first, the second runs this, and test_install.py runs that page.
    assert (demo, tests) == ("make demo", "make test")
    page = (REPO / "Documentation/install.rst").read_text()
    assert textwrap.indent(install.replace(" && ", "\n"), "    ") in page

    # The welcome's short cut, and a file from the host
    (share / "try").write_text("v4l2-ctl -d /dev/v4l-subdev0 -c analogue_gain=129\n")
    shell.type("modprobe hd493xx; udevadm wait /dev/hd493xx/spi0.0")
    assert "word=0x1020 bytes=04 08" in shell.type("sh try; words")

    for command in on_the_pi:
        shell.type(command)
    picture, header = fits.getdata(share / "m31.fits", header=True)
    assert (picture.shape, header["GAIN"]) == ((582, 752), 64)
    assert picture[:, :16].mean() == pytest.approx(32, abs=1)
    assert picture[:, 16:32].mean() > 200


@pytest.mark.slow
def test_a_night_from_a_sleeping_chip_to_a_reduced_frame(shell, share):
    page = (REPO / "Documentation/capture.rst").read_text()
    commands, script = (textwrap.dedent(block) for block in re.findall(
        r"code-block:: \w+\n\n((?:    .*\n|\n)+)", page)[:2])
    for command in readme_commands()[3:5]:
        shell.type(command)
    shell.type("hd493xx-ctl pattern --size 752x582")

    define, *takes = commands.replace("600", "4").strip().splitlines()
    shell.type(define)
    lights = (0, "flat"), (0, "flat"), (200_000, "flat"), (50_000, "landscape")
    for command, (light_uv, scene) in zip(takes, lights, strict=True):
        shell.type(f"echo {light_uv} >/board/brightness_uv; echo {scene} >/board/scene; "
                   "until grep -qx 'asleep 1' /board/state; do sleep 0.2; done")
        shell.type(command)
    assert len(list(share.iterdir())) == 8
    # Eight frames, and the short one that shows a bias command that the line is obeyed
    assert "\nexposures 9\n" in shell.type("cat /board/state")

    call("python3", "-c", script, cwd=share)
    reduced = fits.getdata(share / "reduced.fits")
    light = fits.getdata(share / "m31.fits")[:, 16:] - 32.0
    assert reduced.shape == (582, 736) and light.std() > 0.2 * light.mean()
    assert reduced[:, :16].mean() == pytest.approx(0.2 * 1023, rel=0.01)
    assert (reduced - light).std() < 2


def bring_up_steps():
    """Each command with the output shown for it, and what stands in for work at the bench"""
    page = (REPO / "Documentation/bring-up.rst").read_text()
    steps = re.findall(r"^    \$ (.*)\n((?:    [^$].*\n)*)|\(in\s``make\sshell``:\s``(.*?)``\)",
                       page, re.M)
    assert "::\n" not in page and len(re.findall(r"\$ |shell``:", page)) == len(steps)
    return [(command or action, textwrap.dedent(output)) for command, output, action in steps]


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_bring_up_page(shell, share):
    printed = ""
    for command, shown in bring_up_steps():
        output = shell.type(command, status=int("fault:" in shown or "swapped" in shown))
        assert shown in output
        printed += output

    assert "\n 02aa\n" in printed
    black = rows(share / "black.csv")
    assert len(black) == 5
    for row in black:
        assert float(row["mean_lsb"]) == pytest.approx(int(row["clamp_level"]), abs=0.5)
    for name in ("black", "gain", "filters", "measure"):
        with Image.open(share / f"{name}.png") as plot:
            assert plot.size == (900, 700)
    # At 12.03 dB, 1023 LSB are 0.25 V, and the board's electron is 10 uV.
    assert float(re.search(r"([\d.]+) e-/LSB", printed)[1]) == pytest.approx(24.5, rel=0.1)
    assert "analogue_gain=12.03dB" in shell.type("cat /etc/hd493xx/spi0.0.conf")


def test_a_folder_that_cannot_be_shared_is_refused():
    with pytest.raises(LabError, match="SHARE is /srv/frames, and must be under"):
        call("make", "shell", "SHARE=/srv/frames", cwd=REPO)
