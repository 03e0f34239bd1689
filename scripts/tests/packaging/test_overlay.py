# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi overlay and the trees that it makes. test_raspberry_pi.py boots one."""

import re

import pytest
import yaml
from lab import kernels
from lab.host import REPO, call

import pi_loader
import pi_os
from test_binding import BINDING, PARTS

BUSES = {"spi0": "/soc/spi@7e204000", "spi1": "/spi1"}
POSITIONS = ["spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2"]
GPIO = "/soc/gpio@7e200000"

# Parameters, with the property that they must add and its value: cells, a
# string, a GPIO's number and flags, or a supply's voltage.
PARAMETERS = {
    "speed=1000000": ("spi-max-frequency", [1000000]),
    "vblank=25": ("vblank-gpios", [25, 0]),
    "vblank-active-low,vblank=25": ("vblank-gpios", [25, 1]),
    "vblank=0,vblank-active-low": ("vblank-gpios", [0, 1]),
    "vblank-duration-us=1200": ("renesas,vblank-duration-us", [1200]),
    "enable=0": ("enable-gpios", [0, 1]),
    "enable=1": ("enable-gpios", [1, 1]),
    "reset=0": ("reset-gpios", [0, 1]),
    "reset=0x17": ("reset-gpios", [23, 1]),
    "enable=24": ("enable-gpios", [24, 1]),
    "reset=23": ("reset-gpios", [23, 1]),
    "vdd=3300000": ("vdd-supply", 3300000),
    "drdvdd=3000000": ("drdvdd-supply", 3000000),
    "vref=2000000": ("vref-supply", 2000000),
    "firmware-name=timing.bin": ("firmware-name", "timing.bin"),
    "adc-bias-disable": ("renesas,adc-bias-disable", []),
    "adc-input": ("renesas,adc-input", []),
    "cds-only": ("renesas,cds-only", []),
    "clamp-capacitor-picofarads=220000": ("renesas,clamp-capacitor-picofarads", [220000]),
    "clock-divider=3": ("renesas,clock-divider", [3]),
    "h-drive-strength-microamp=6000": ("renesas,h-drive-strength-microamp", [6000]),
    "input-bias=obp": ("renesas,input-bias", "obp"),
    "obp-active-high": ("renesas,obp-active-high", []),
    "obp-during-pblk": ("renesas,obp-during-pblk", []),
    "obp-falling-edge": ("renesas,obp-falling-edge", []),
    "sp-pblk-active-high": ("renesas,sp-pblk-active-high", []),
    "vrt-microvolt=2400000": ("renesas,vrt-microvolt", [2400000]),
    "wide-obp": ("renesas,wide-obp", []),
    "wire-order=0": ("renesas,wire-order", [0]),
    "wire-order=7": ("renesas,wire-order", [7]),
}


@pytest.fixture(scope="module")
def overlay():
    return pi_os.overlay()


@pytest.fixture(scope="module")
def base():
    return pi_os.base_tree(kernels.DEFAULT)


@pytest.fixture
def load(base, overlay, tmp_path):
    return lambda *lines: pi_loader.read(pi_os.with_overlay(base, overlay, tmp_path, *lines))


def node_path(position, name="afe"):
    bus, chip_select = position.split("-")
    return f"{BUSES[bus]}/{name}@{chip_select}"


def provider(tree, node, name):
    return tree.by_phandle(node.cells(name)[0])


def test_builds_silently_with_only_dtc(tmp_path):
    (tmp_path / "bin").mkdir()
    for tool in ("dtc", "make", "mkdir", "uname"):
        (tmp_path / "bin" / tool).symlink_to(f"/usr/bin/{tool}")
    for name in ("Makefile", "dts", "scripts"):
        (tmp_path / name).symlink_to(REPO / name)
    assert call("make", "-s", "dtbo", cwd=tmp_path, env={"PATH": str(tmp_path / "bin")}) == ""
    assert pi_loader.read(tmp_path / "build/hd493xx.dtbo").text("compatible") == "brcm,bcm2835"


def test_defaults_guess_no_part_and_no_clock(base, overlay, tmp_path):
    dtb = pi_os.with_overlay(base, overlay, tmp_path)
    call("fdtoverlay", "-i", dtb, "-o", dtb, overlay)
    tree = pi_loader.read(dtb)
    chip = tree.find(node_path("spi0-0"))
    assert set(chip.properties) == {"phandle", "reg", "clocks", "spi-max-frequency"}
    assert chip.cells("spi-max-frequency") == [2000000]
    assert provider(tree, chip, "clocks").cells("clock-frequency") == [0]
    assert tree.find(node_path("spi0-0", "spidev")).text("status") == "disabled"


@pytest.mark.parametrize("part", PARTS)
def test_part(load, part):
    assert load(part).find(node_path("spi0-0")).text("compatible") == f"renesas,{part}"


@pytest.mark.parametrize("position", POSITIONS)
def test_position_takes_its_own_chip_select_only(load, position):
    before, after = dict(load().walk()), dict(load(position).walk())
    changed = {(path, name): node.text(name)
               for path, node in after.items() if path in before
               for name, value in node.properties.items()
               if before[path].properties.get(name) != value}
    bus = {(BUSES["spi0"], "status"): "okay"} if position.startswith("spi0") else {}
    assert changed == {(node_path(position, "spidev"), "status"): "disabled", **bus}
    assert set(after) - set(before) == {node_path(position), f"/clock-hd493xx-{position}"}
    assert after[node_path(position)].cells("reg") == [int(position[-1])]


@pytest.mark.parametrize("line", PARAMETERS)
def test_parameter(load, line):
    name, value = PARAMETERS[line]
    tree = load(line)
    chip = tree.find(node_path("spi0-0"))
    assert set(chip.properties) == {"phandle", "reg", "clocks", "spi-max-frequency", name}
    if name.endswith("-gpios"):
        assert chip.cells(name) == tree.find(GPIO).cells("phandle") + value
    elif name.endswith("-supply"):
        supply = provider(tree, chip, name)
        assert supply.cells("regulator-min-microvolt") == [value]
        assert supply.cells("regulator-max-microvolt") == [value]
    else:
        assert (chip.text(name) if isinstance(value, str) else chip.cells(name)) == value


@pytest.mark.parametrize("name", ["vblank", "enable", "reset"])
def test_only_a_number_takes_a_gpio(load, name):
    for value in ("", "=on", "=true", "=yes", "=y", "=up", "=down"):
        # The overlay turns each of these into "?", which is no number.
        with pytest.raises(pi_loader.Refused, match=r"^\?$"):
            load(name + value)
    for value in ("=", "=off", "=false", "=no", "=n"):
        assert f"{name}-gpios" not in load(name + value).find(node_path("spi0-0")).properties


@pytest.mark.parametrize("width, shift", [(10, 2), (8, 4)])
def test_top_lines(load, width, shift):
    tree = load(f"bus-width={width},data-shift={shift}")
    endpoint = tree.find(f"{node_path('spi0-0')}/ports/port@0/endpoint")
    assert (endpoint.cells("bus-width"), endpoint.cells("data-shift")) == ([width], [shift])


def linked(tree, one, other):
    """Return two endpoints, which must name each other."""
    ends = tree.find(f"{one}/endpoint"), tree.find(f"{other}/endpoint")
    assert [provider(tree, end, "remote-endpoint") for end in ends] == [ends[1], ends[0]]
    return ends


@pytest.mark.parametrize("given, lanes, hz", [
    ("cam1,link-frequency=200000000", [1, 2], 200000000),
    ("link-frequency=750000000,lanes=1,cam0", [1], 750000000),
    ("cam0,lanes=4,link-frequency=40000000,bus-width=8,data-shift=2", [1, 2, 3, 4], 40000000),
    # The bridge refuses this frequency.
    ("cam1,lanes=2", [1, 2], 0),
])
def test_a_connector_gets_the_bridge(load, given, lanes, hz):
    tree, number = load(given), int("cam1" in given)
    bridge = f"/bridge-cam{number}"
    assert tree.find(bridge).text("compatible") == "parallel-csi2-bridge"
    linked(tree, f"{node_path('spi0-0')}/ports/port@0", f"{bridge}/ports/port@1")
    ends = linked(tree, f"{bridge}/ports/port@0", f"/csi{number}/port")
    assert ends[0].cells("link-frequencies") == [0, hz]
    for end in ends:
        assert (end.cells("bus-type"), end.cells("data-lanes")) == ([4], lanes)
        assert "clock-noncontinuous" in end.properties
    assert tree.find(f"/csi{number}").text("status") == "okay"
    assert "brcm,media-controller" in tree.find(f"/csi{number}").properties
    assert tree.find(f"/csi{1 - number}").text("status") == "disabled"


def test_each_connector_may_have_a_camera(load):
    tree = load("spi0-0,cam1", "spi0-1,cam0")
    for position, number in ("spi0-0", 1), ("spi0-1", 0):
        linked(tree, f"{node_path(position)}/ports/port@0", f"/bridge-cam{number}/ports/port@1")
        linked(tree, f"/bridge-cam{number}/ports/port@0", f"/csi{number}/port")


def test_no_bridge_without_a_connector(load):
    assert load("link-frequency=200000000,lanes=1") == load("")


@pytest.mark.parametrize("lanes, value", [("lanes", "true"), ("lanes=0", "0"), ("lanes=3", "3")])
def test_other_lanes_are_refused(load, lanes, value):
    with pytest.raises(pi_loader.Refused, match=f"^{value}$"):
        load(f"cam1,{lanes}")


def test_each_load_has_its_own_clock_and_supplies(load):
    tree = load(*(f"{position},clock={n},vdd=1{n},drdvdd=2{n},vref=3{n}"
                  for n, position in enumerate(POSITIONS)))
    names = set()
    for n, position in enumerate(POSITIONS):
        chip = tree.find(node_path(position))
        assert provider(tree, chip, "clocks").cells("clock-frequency") == [n]
        for name, tens in (("vdd", 10), ("drdvdd", 20), ("vref", 30)):
            supply = provider(tree, chip, f"{name}-supply")
            assert supply.cells("regulator-max-microvolt") == [tens + n]
            names.add(supply.text("regulator-name"))
    assert len(names) == 15


def test_every_property_has_a_parameter():
    properties = set(yaml.safe_load(BINDING.read_text())["properties"])
    tested = {name for name, _ in PARAMETERS.values()}
    assert properties - tested == {"compatible", "reg", "clocks", "ports"}


def test_help_has_every_parameter_in_the_form_of_the_pi(overlay):
    text = (REPO / "dts/hd493xx-overlay.txt").read_text()
    assert re.findall(r"^(\w+): ", text, re.M) == ["Name", "Info", "Load", "Params"]
    assert max(map(len, text.splitlines())) <= 80
    listed = re.findall(r"^.{7} (\S+)", text[text.index("Params:"):], re.M)
    assert sorted(listed) == sorted(pi_loader.read(overlay).find("/__overrides__").properties)
