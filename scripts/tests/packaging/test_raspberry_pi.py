# SPDX-License-Identifier: GPL-2.0-only
"""The main job on a Pi with only our overlay, as the kernel's own tracepoints see it."""

import re

import pytest

import pi_os
from lab import kernels
from test_binding import PARTS

pytestmark = pytest.mark.kernels(*kernels.STOCK)

TRACING = "/sys/kernel/tracing"

LINES = [
    "hd49340f,clock=20000000",
    "hd49351bp,spi0-1,clock=40000000,vdd=3000000,reset=23,wire-order=0",
    "spi1-1,clock=20000000",
    "hd49340f,spi1-2",
]

# Nothing names the module: coldplug goes by the devices' aliases.
SETUP = f"""
cd {TRACING}
echo spi:spi_transfer_start spi:spi_set_cs >set_event
coldplug
for cs in 0 1; do
    until ls /sys/bus/spi/devices/spi0.$cs/video4linux/v4l-subdev*/dev; do sleep 0.1; done
done
until dmesg | grep 'spi1.2: probe.*failed\\|probe of spi1.2 failed'; do sleep 0.1; done
dmesg >/tmp/log
cp trace /tmp/trace
"""


@pytest.fixture(scope="module")
def dtb(kernel, tmp_path_factory):
    return pi_os.with_overlay(pi_os.base_tree(kernel), pi_os.overlay(),
                              tmp_path_factory.mktemp("pi"), *LINES).read_bytes()


@pytest.fixture
def pi(boot, kernel, dtb):
    return boot(kernel, machine="raspi3b", dtb=dtb,
                modules=["hd493xx", "spi-gpio", "spidev", "fixed"], setup=SETUP)


def assertions(pi, device, controls):
    """Set controls, and return the transfers within each assertion of the chip select."""
    trace = pi.run(f"node=$(ls /sys/bus/spi/devices/{device}/video4linux)\n"
                   f": >{TRACING}/trace\n"
                   f"v4l2-ctl -d /dev/$node -c {controls}\n"
                   f"cat {TRACING}/trace").stdout
    found, selected = [], False
    for event, name, rest in re.findall(r"spi_(set_cs|transfer_start): (\S+) (.*)", trace):
        assert name == device
        if event == "set_cs":
            if rest.startswith("activate") and not selected:
                found.append([])
            selected = rest.startswith("activate")
        else:
            assert selected
            found[-1].append(re.search(r"tx=\[(.*?)\]", rest)[1])
    assert not selected
    return found


def test_module_loads_by_alias_and_binds(pi):
    assert pi.run("basename $(readlink /sys/class/spi_master/spi0/device/driver)"
                  ).stdout == "spi-bcm2835\n"
    for device in ("spi0.0", "spi0.1"):
        assert pi.run(f"basename $(readlink /sys/bus/spi/devices/{device}/driver)"
                      ).stdout == "hd493xx\n"


def test_every_part_has_its_spi_alias(pi):
    for part in PARTS:
        assert pi.run(f"modprobe --resolve-alias spi:{part}").stdout == "hd493xx\n"


def test_gain_129_is_the_bytes_04_08(pi):
    # 129 in D12:5 at address 0 is 0x1020, which goes out LSB first.
    assert assertions(pi, "spi0.0", "analogue_gain=129") == [["04-08"]]


def test_24_bit_word_is_one_assertion(pi):
    # 0x8081 to address 0xF0: high byte, low byte and address, each LSB first
    assert assertions(pi, "spi0.1", "analogue_gain=129") == [["01-81-0f"]]


@pytest.mark.parametrize("device, length", [("spi0.0", 2), ("spi0.1", 3)])
def test_each_word_of_a_calibration_has_its_own_assertion(pi, device, length):
    found = assertions(pi, device, "calibrate=1")
    # Four registers or more, and the reset and its release
    assert len(found) >= 5
    for transfers in found:
        assert [len(data.split("-")) for data in transfers] == [length]


def test_each_chip_has_its_clock_and_a_gpio_chip_select(pi):
    for select, rate in enumerate((20000000, 40000000)):
        assert int(pi.read(f"/sys/kernel/debug/clk/clock-hd493xx-spi0-{select}/clk_rate")) == rate
        assert re.search(rf"gpio-\d+ .*spi0 CS{select}", pi.read("/sys/kernel/debug/gpio").decode())


def test_spidev_keeps_the_other_chip_select(pi):
    assert pi.run("ls /dev/spidev*").stdout == "/dev/spidev1.0\n"
    assert b"already in use" not in pi.read("/tmp/log")


def test_nothing_is_sent_without_a_part_or_a_clock(pi):
    log = pi.read("/tmp/log").decode()
    assert "cannot find modalias for /spi1/afe@1" in log
    assert re.search(r"spi1\.2: .*clock.* 0 Hz", log)
    talked_to = re.findall(r"spi_transfer_start: (\S+)", pi.read("/tmp/trace").decode())
    assert set(talked_to) == {"spi0.0", "spi0.1"}
