# SPDX-License-Identifier: GPL-2.0-only
"""The bindings take what each device has, and reject the rest for the right reason."""

import re

import pytest
import yaml
from lab import source
from lab.host import REPO, call

BINDING = REPO / "Documentation/devicetree/bindings/media/spi/renesas,hd49340f.yaml"
BRIDGE_BINDING = REPO / "Documentation/devicetree/bindings/media/parallel-csi2-bridge.yaml"

HD49334A = ["hd49334af", "hd49334ahf", "hd49334anp", "hd49334ahnp"]
HD49340 = ["hd49340f", "hd49340hf", "hd49340np", "hd49340hnp"]
HD49343 = ["hd49343np", "hd49343hnp"]
HD49351 = ["hd49351bp", "hd49351hbp"]
PARTS = HD49334A + HD49340 + HD49343 + HD49351

# Each optional property, with a good value and the parts that have it.
PROPERTIES = {
    "spi-max-frequency": ("<5000000>", PARTS),
    "vdd-supply": ("<&supply>", PARTS),
    "drdvdd-supply": ("<&supply>", PARTS),
    "vblank-gpios": ("<&gpio 1 0>", PARTS),
    "renesas,vblank-duration-us": ("<1200>; vblank-gpios = <&gpio 1 0>", PARTS),
    "renesas,adc-input": (None, PARTS),
    "renesas,obp-falling-edge": (None, PARTS),
    "renesas,clamp-capacitor-picofarads": ("<1000000>", PARTS),
    "enable-gpios": ("<&gpio 2 1>", ["hd49334af", "hd49334ahf", "hd49340f", "hd49340hf"]),
    "renesas,adc-bias-disable": (None, HD49334A + HD49340),
    "renesas,obp-active-high": (None, HD49334A + HD49340 + HD49343),
    "renesas,sp-pblk-active-high": (None, HD49334A + HD49340 + HD49343),
    "vref-supply": ("<&supply>", HD49343),
    "renesas,vrt-microvolt": ("<2400000>", HD49343),
    "renesas,input-bias": ('"dummy"', HD49343),
    "renesas,wide-obp": (None, HD49343),
    "renesas,obp-during-pblk": (None, HD49343),
    "reset-gpios": ("<&gpio 3 1>", HD49351),
    "renesas,cds-only": (None, HD49351),
    "renesas,clock-divider": ("<3>", HD49351),
    "renesas,h-drive-strength-microamp": ("<6000>", HD49351),
    "renesas,wire-order": ("<1>", HD49351),
    "firmware-name": ('"timing.bin"', HD49351),
}
NOT_IN_CDS_ONLY = ["renesas,clock-divider", "renesas,h-drive-strength-microamp",
                   "renesas,obp-falling-edge", "renesas,wire-order", "firmware-name"]
# Each case of an HD49351 starts with an order.
ORDER = "renesas,wire-order = <0>;"
NO_ORDER = "/delete-property/ renesas,wire-order;"
H_DRIVE_MA = [2, 4, 6, 10, 12, 14, 16, 18, 20, 24, 26, 28, 30]
# dt-validate does not name a property that the schema sets to false.
FORBIDDEN = "False schema does not allow"


def assign(name, value):
    return f"{name};" if value is None else f"{name} = {value};"


def output(properties):
    return ("ports { #address-cells = <1>; #size-cells = <0>; "
            f"port@0 {{ reg = <0>; endpoint {{ {properties} }}; }}; }};")


def pairs():
    for name, (value, parts) in PROPERTIES.items():
        for part in PARTS:
            body = assign(name, value) + NO_ORDER * (name == "renesas,cds-only")
            yield part, body, None if part in parts else FORBIDDEN
        if "hd49351bp" in parts and name != "renesas,cds-only":
            for part in HD49351:
                yield (part, f"{NO_ORDER} renesas,cds-only; " + assign(name, value),
                       FORBIDDEN if name in NOT_IN_CDS_ONLY else None)


def values():
    for part, name, good, bad in [
        ("hd49340f", "spi-max-frequency", ["<1>"], ["<5000001>"]),
        ("hd49340f", "clocks", [], ["<&clock>, <&clock>"]),
        ("hd49340f", "vblank-gpios", [], ["<&gpio 1 0>, <&gpio 2 0>"]),
        ("hd49340f", "renesas,adc-input", [], ["<1>"]),
        ("hd49340f", "renesas,clamp-capacitor-picofarads", ["<1>"], ["<0>", "<1 2>"]),
        ("hd49340f", "renesas,gain", [], ["<18>"]),
        ("hd49343np", "renesas,vrt-microvolt", ["<2000000>"], ["<2200000>", "<2400>"]),
        ("hd49343np", "renesas,input-bias", ['"always"', '"obp"'], ['"never"', "<1>"]),
        ("hd49351bp", "renesas,clock-divider", ["<2>"], ["<1>", "<4>"]),
        ("hd49351bp", "renesas,wire-order", ["<0>", "<7>"], ["<8>"]),
        ("hd49351bp", "firmware-name", [], ['"a.bin", "b.bin"']),
        ("hd49351bp", "renesas,h-drive-strength-microamp",
         [f"<{ma}000>" for ma in H_DRIVE_MA],
         ["<0>", "<14>", "<3000>", "<8000>", "<22000>", "<32000>"]),
    ]:
        for value in good + bad:
            yield part, assign(name, value), name if value in bad else None
    duration = "renesas,vblank-duration-us"
    yield "hd49340f", f"{duration} = <0>; vblank-gpios = <&gpio 1 0>;", duration
    yield "hd49340f", f"{duration} = <1>;", "'vblank-gpios' is a dependency"
    yield "hd49340f", "/delete-property/ clocks;", "clocks"
    for part in HD49351:
        yield part, NO_ORDER, "'renesas,wire-order' is a required property"
    yield "hd49340hf", 'compatible = "renesas,hd49340hf", "renesas,hd49340f";', "compatible"


def buses():
    for part in PARTS:
        for properties, fault_10_bit, fault_12_bit in [
            ("", None, None),
            ("bus-type = <5>; pclk-sample = <0>; data-shift = <0>;", None, None),
            ("bus-type = <4>;", "bus-type", "bus-type"),
            ("bus-width = <6>; data-shift = <4>;", "bus-width", "bus-width"),
            ("bus-width = <8>;", "data-shift", "data-shift"),
            ("bus-width = <8>; data-shift = <0>;", "data-shift", "data-shift"),
            ("bus-width = <8>; data-shift = <2>;", None, "data-shift"),
            ("bus-width = <8>; data-shift = <4>;", "data-shift", None),
            ("bus-width = <10>;", None, "data-shift"),
            ("bus-width = <10>; data-shift = <0>;", None, "data-shift"),
            ("bus-width = <10>; data-shift = <2>;", "data-shift", None),
            ("bus-width = <12>;", "bus-width", None),
            ("bus-width = <12>; data-shift = <2>;", "data-shift", "data-shift"),
            ("data-shift = <2>;", "data-shift", "data-shift"),
        ]:
            yield part, output(properties), fault_12_bit if part in HD49343 else fault_10_bit


# Each is a part, the body of its node, and what the complaint must say if it is bad.
CASES = [*pairs(), *values(), *buses()]

LANES = "data-lanes = <1 2>;"
FREQUENCY = "link-frequencies = /bits/ 64 <200000000>;"
# The same for the bridge, with the body of its output's endpoint
BRIDGE_CASES = [("bridge", *case) for case in [
    (LANES + FREQUENCY, None),
    ("data-lanes = <1 2 3 4>; bus-type = <4>; clock-noncontinuous;" + FREQUENCY, None),
    (LANES, "link-frequencies"),
    (LANES + "link-frequencies = /bits/ 64 <0>;", "link-frequencies"),
    (LANES + "link-frequencies = /bits/ 64 <100000000 200000000>;", "link-frequencies"),
    (FREQUENCY, "data-lanes"),
    ("data-lanes = <1 2 3 4 5>;" + FREQUENCY, "data-lanes"),
    (LANES + FREQUENCY + "bus-type = <5>;", "bus-type"),
]]

BOARD = """/dts-v1/;
/ {
    clock: clock { #clock-cells = <0>; };
    supply: supply { };
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
};
"""
CHIP = """
/ {{
    spi-{index} {{
        #address-cells = <1>;
        #size-cells = <0>;
        case{index}: case{index}@0 {{
            compatible = "renesas,{part}";
            reg = <0>;
            clocks = <&clock>;
            {order}
        }};
    }};
}};
&case{index} {{ {body} }};
"""
BRIDGE = """
/ {{
    case{index} {{
        compatible = "parallel-csi2-bridge";
        ports {{
            #address-cells = <1>;
            #size-cells = <0>;
            port@0 {{ reg = <0>; endpoint {{ {body} }}; }};
            port@1 {{ reg = <1>; }};
        }};
    }};
}};
"""


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    """Validate all the cases as one board, and return the messages about each."""
    scratch = tmp_path_factory.mktemp("binding")
    board, cases = BOARD, CASES + BRIDGE_CASES
    for index, (part, body, _) in enumerate(cases):
        board += (BRIDGE if part == "bridge" else CHIP).format(
            index=index, part=part, body=body, order=ORDER * (part in HD49351))
    call("dtc", "-q", "-o", scratch / "board.dtb", input=board)

    bindings = source.tree() / "Documentation/devicetree/bindings"
    call("dt-mk-schema", "-j", "-o", scratch / "schema.json", BINDING, BRIDGE_BINDING,
         bindings / "media/video-interfaces.yaml", *bindings.glob("*/*-peripheral-props.yaml"))
    report = call("dt-validate", "-s", scratch / "schema.json", "-l",
                  f"{BINDING.name}:{BRIDGE_BINDING.name}", scratch / "board.dtb")
    found = {case: "" for case in cases}
    for index, message in re.findall(r"case(\d+)(?:@0)?(?: \([^)]*\))?:(.*(?:\n\t.*)*)", report):
        found[cases[int(index)]] += message + "\n"
    return found


@pytest.mark.parametrize("part", PARTS)
def test_binding_accepts(complaints, part):
    good = [case for case in CASES if case[0] == part and case[2] is None]
    assert len(good) >= 13
    assert {case: complaints[case] for case in good if complaints[case]} == {}


@pytest.mark.parametrize("part", PARTS)
def test_binding_rejects(complaints, part):
    bad = [case for case in CASES if case[0] == part and case[2] is not None]
    assert len(bad) >= 13
    assert {case: complaints[case] for case in bad if case[2] not in complaints[case]} == {}


@pytest.mark.parametrize("case", BRIDGE_CASES, ids=lambda case: case[2] or "good")
def test_bridge_binding(complaints, case):
    assert case[2] in complaints[case] if case[2] else complaints[case] == ""


def test_every_part_and_property_has_cases():
    properties = yaml.safe_load(BINDING.read_text())["properties"]
    assert sorted(properties["compatible"]["enum"]) == sorted(f"renesas,{p}" for p in PARTS)
    assert set(properties) == {"compatible", "reg", "clocks", "ports", *PROPERTIES}


def test_manual_has_every_property():
    page = (REPO / "Documentation/devicetree.rst").read_text()
    assert [name for name in PROPERTIES if f"``{name}``" not in page] == []


def test_each_example_leaves_the_spi_clock_a_margin():
    """The chips take 5 MHz. A divider may round up, and a Pi 4's bus may run 2.5 times as fast."""
    examples = [BINDING, REPO / "Documentation/devicetree.rst", *REPO.glob("dts/*.dts")]
    asked = [(path.name, int(hz)) for path in examples
             for hz in re.findall(r"spi-max-frequency = <(\d+)>", path.read_text())]
    assert asked
    assert [(name, hz) for name, hz in asked if hz > (2e6 if "-rpi-" in name else 4e6)] == []
