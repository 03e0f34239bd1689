# SPDX-License-Identifier: GPL-2.0-only
"""doctor on a Raspberry Pi: the chip's wiring and config.txt.

test_pi_frames.py has the CSI-2 link, and test_ctl_live.py the rest.
"""

import re
import shlex

import pytest

import ctltool
import pi_loader
import pi_os
from lab import kernels, userland

# The tree and config.txt read the same on every kernel.
pytestmark = pytest.mark.kernels(kernels.DEFAULT)

# What the spi0-1cs overlay does
ONE_CHIP_SELECT = "&spi0 { cs-gpios = <&gpio 8 1>; };"
# Where a Pi 3 or 4 has its first receiver
CAM0 = """
/delete-node/ &csi0;
/ { csi0: csi@7e800000 { status = "disabled"; }; };
"""
LINES = [
    "hd49340f,spi0-0,clock=20000000,vblank=0,enable=1",
    "hd49340f,spi0-1,clock=20000000",
    "hd49340f,spi1-0,clock=20000000,cam0,link-frequency=200000000",
    "hd49351bp,spi1-1,clock=40000000",
    "hd49340f,spi1-2,clock=20000000,enable=2",
]
SETUP = """
coldplug
for device in spi0.0 spi1.2; do
    until ls /sys/bus/spi/devices/$device/video4linux/v4l-subdev*/dev; do sleep 0.1; done
done
"""
SPI0 = "/soc/spi@7e204000"
TREE = "/sys/firmware/devicetree/base"
FAULTY = [f"{SPI0}/afe@1", "/spi1/afe@0", "/spi1/afe@1"]
CONFIG = "/boot/firmware/config.txt"
LINE_98 = ("dtoverlay=hd493xx,hd49340f,spi0-0,clock=20000000,"
           "vdd=3000000,drdvdd=3000000,speed=250000,vblank=25")
CUT = "the firmware reads only 98 characters, which cuts off or shortens"


@pytest.fixture(scope="module")
def dtb(kernel, tmp_path_factory):
    return pi_os.with_overlay(pi_os.base_tree(kernel, ONE_CHIP_SELECT + CAM0), pi_os.overlay(),
                              tmp_path_factory.mktemp("pi"), *LINES).read_bytes()


@pytest.fixture
def pi(boot, kernel, dtb):
    return boot(kernel, machine="raspi3b", dtb=dtb, modules=["hd493xx", "spi-gpio"], setup=SETUP,
                files={"/usr/bin/hd493xx-ctl": userland.tool()})


def doctor(pi, files, before=""):
    """Return the exit code and the report, given what /boot holds."""
    pi.run("rm -rf /boot; mkdir -p /boot/firmware")
    for path, text in files.items():
        pi.run(f"cat >{path}", stdin=text.encode())
    script = shlex.quote(f"{before}\nhd493xx-ctl doctor")
    result = pi.run(f"unshare -m sh -ec {script}", check=False)
    assert result.stderr == ""
    return result.status, result.stdout


def hide(*nodes):
    return "".join(f"mount -t tmpfs none {TREE}{node}; echo -n off >{TREE}{node}/status\n"
                   for node in nodes)


def findings(report):
    return re.findall(r"(?m)^\S.*", report)


def problems(pi, files):
    """Return those of config.txt, with the faulty chips out of sight."""
    status, report = doctor(pi, files, hide(*FAULTY))
    found = findings(report)
    found = [line.replace(": problem:", "") for line in found if ": problem:" in line]
    assert status == bool(found)
    return found


def test_wiring(pi):
    status, report = doctor(pi, {})
    assert status == 1
    assert [line.partition(" at /dev")[0] for line in findings(report)] == [
        f"{SPI0}/afe@0: warning: vblank-gpios is GPIO 0, a pin of the HAT EEPROM",
        f"{SPI0}/afe@0: warning: enable-gpios is GPIO 1, a pin of the HAT EEPROM",
        "spi0.0: ok: HD49340F",
        f"{SPI0}/afe@1: problem: its SPI controller has no GPIO for chip select 1",
        "/spi1/afe@0: problem: its pixels go to cam0, and this Raspberry Pi has no such connector",
        "/spi1/afe@1: problem: renesas,wire-order is missing, and a wrong order can harm the CCD",
        "spi1.2: ok: HD49340F",
    ]
    assert "bench check in hd49351.rst" in report


def test_a_compute_module_has_cam0(pi):
    module = f"""printf 'raspberrypi,4-compute-module\\0' >/tmp/compatible
                 mount --bind /tmp/compatible {TREE}/compatible"""
    assert "spi1.0: problem: it has no node, because its bridge" in doctor(pi, {}, module)[1]


def test_a_first_line_that_waits_for_a_reboot(pi):
    status, report = doctor(pi, {CONFIG: f"dtparam=spi=on\n{LINE_98}\n"},
                            f"mount -t tmpfs none {TREE}")
    assert status == 1
    assert f"The overlay's line at {CONFIG}:2 waits for a reboot." in report


@pytest.mark.parametrize("age, waits", [(2, True), (100_000, False), (-100_000, False)])
def test_a_changed_line_that_waits_for_a_reboot(pi, age, waits):
    # What was written in the first 20 s counts as older than the boot.
    pi.wait_for("[ $(cut -d . -f 1 /proc/uptime) -ge 25 ]")
    touch = f"touch -d @$(($(date +%s) - {age})) {CONFIG}"
    status, report = doctor(pi, {CONFIG: f"{LINE_98}\ndtparam=adc-input\n"}, hide(*FAULTY) + touch)
    assert status == 0
    assert [line for line in findings(report) if line.startswith(CONFIG)] == waits * [
        f"{CONFIG}:1: warning: the file has changed since the boot, so this line may wait for a "
        "reboot"]


@pytest.mark.parametrize("text, expected", [
    ("dtoverlay=hd493xx,hd49340f,enable\n", ["1 enable has no GPIO number"]),
    ("dtoverlay=hd493xx,clock=20MHz,reset=0x17\n", ["1 clock has no plain number"]),
    ("# Camera\r\n[pi5]\r\ndtoverlay=hd493xx:vblank=off\r\ndtparam=reset=,enable=24\r\n",
     ["3 vblank has no GPIO number", "4 reset has no GPIO number"]),
    (f"{LINE_98}\r\n{LINE_98}  # A comment\n", []),
    (f"{LINE_98},enable=24", [f"1 {CUT} enable=24"]),
    # This would quietly take GPIO 2.
    (LINE_98.replace("=250000", "=2500000") + ",adc-input", [f"1 {CUT} vblank=25,adc-input"]),
    (f"dtoverlay=hd493xx\ndtparam={'adc-input,' * 9}wide-obp", [f"2 {CUT} wide-obp"]),
    ("dtoverlay=hd493xx,cam1\ndtoverlay=hd493xx,link-frequency=200000000,cam0=off\n",
     ["1 the bridge has no link-frequency",
      "2 link-frequency does nothing without a camera connector"]),
    ("dtoverlay=hd493xx,cam0,lanes=3\ndtparam=link-frequency=200000000,lanes=4\n",
     ["1 lanes is not 1, 2 or 4"]),
    # None of these is ours.
    (f"dtparam=enable\n#dtoverlay=hd493xx,enable\ndtoverlay=hd493xx-old,enable\n"
     f"dtoverlay=hd493xx\ndtoverlay=\ndtparam=reset\ndtoverlay=other{',a' * 50}\n", []),
    ("[none]\ndtoverlay=hd493xx,enable\n[all]\ndtoverlay=hd493xx,reset\n",
     ["4 reset has no GPIO number"]),
])
def test_config_txt(pi, text, expected):
    assert len(LINE_98) == 98
    assert problems(pi, {CONFIG: text}) == [f"{CONFIG}:{line}" for line in expected]


def test_each_parameter_that_lost_its_value_is_named(pi):
    """Those that take one have a target that is neither a flag nor a fixed value."""
    overrides = pi_loader.read(pi_os.overlay()).find("/__overrides__").properties
    valued = {name for name, targets in overrides.items()
              if re.search(rb"[a-z]([:#]\d(\0|\{)|\[\{|\0$)", targets)
              and b"=renesas," not in targets
              and not re.match(r"(spi|cam)\d|vblank-active-low", name)}
    assert {"clock", "reset", "input-bias", "link-frequency", "lanes"} < valued
    text = "dtoverlay=hd493xx\n" + "".join(f"dtparam={name}\n" for name in overrides)
    assert {line.split()[1] for line in problems(pi, {CONFIG: text})} == valued


def test_older_place_and_included_files(pi):
    assert problems(pi, {"/boot/config.txt": "include missing.txt\ninclude ccd.txt\ndtparam=vdd\n",
                         "/boot/ccd.txt": "dtoverlay=hd493xx,enable\n"}) == [
        "/boot/ccd.txt:1 enable has no GPIO number",
        "/boot/config.txt:3 vdd has no plain number"]
    assert problems(pi, {CONFIG: "include config.txt\n",
                         "/boot/config.txt": "dtoverlay=hd493xx,enable\n"}) == []


@pytest.mark.parametrize("words", [["spi0.0"], ["--help", "spi0.0"], ["spi0.0", "--help"],
                                   ["--", "spi0.0"], ["-d", "spi0.0"]])
def test_no_word_is_ignored(words):
    assert '"spi0.0"' in ctltool.run("doctor", *words, status=2).stderr
