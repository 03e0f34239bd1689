# SPDX-License-Identifier: GPL-2.0-only
"""What a receiver sees: the entity, its pads and formats, its bus and the frames to skip."""

import errno
import re

from boards import USUAL, on, table
from camera import BUS_CODES, fails
from interface import IDLE_RUN, IDLE_STANDBY

BUSES = ("hd49340f", "hd49343np", "top-ten")
ALL_MODES = ("standalone", "receiver", "receiver-no-ccd")
# V4L2_MBUS_MASTER, which an endpoint without slave-mode means
MASTER = 1
HSYNC_LOW, VSYNC_HIGH, PCLK_RISING = 0x08, 0x10, 0x40
POLARITIES = {"hsync-active": 0, "vsync-active": 1, "pclk-sample": 1}
QUERY = "file /sys/module/subdev_query/parameters/query"


def ask(cam, pad=0):
    lines = cam.call(f"{QUERY} {cam.spi} {pad}", QUERY)[1].splitlines()
    return {name: int(value) for name, value in map(str.split, lines)}


def set_pad(cam, pad, *fields):
    return tuple(map(int, cam.call(cam.on_node("pad", pad, *fields))[0].split()))


@on(table(ALL_MODES, usual=BUSES[:2]))
def test_entity_is_complete_from_the_start(cam):
    cam.unbind()
    cam.bind(small=False)
    graph = cam.guest.run(f"media-ctl -d {cam.media} -p").stdout
    entity = re.search(rf"(?s)- entity \d+: {cam.spec.part} {cam.spi} .*?(\n\n|$)", graph)[0]
    pads = re.findall(r"pad(\d): (source|sink)", entity.lower())
    assert pads == [("0", "source"), ("1", "sink")][:1 + cam.spec.has_ccd]
    assert ("subtype Sensor" in entity) != cam.spec.has_ccd
    bits = cam.spec.bits
    assert entity.count(f"fmt:Y{bits}_1X{bits}/640x480 field:none colorspace:raw") == len(pads)
    assert (f'<- "ccd {cam.spec.name}":0 [ENABLED,IMMUTABLE]' in entity) == cam.spec.has_ccd


@on(table(ALL_MODES[1:], usual=BUSES))
def test_formats_are_bayer_or_y_at_the_bus_width(cam):
    pad = int(cam.spec.has_ccd)
    codes = [by_bits[cam.spec.bits] for by_bits in BUS_CODES.values()]
    listed = re.findall(r"0x(\w{4}):", cam.v4l2_ctl(f"--list-subdev-mbus-codes {pad}"))
    assert sorted(int(code, 16) for code in listed) == sorted(codes)
    for code, size in zip(codes, [(1, 1), (3, 5), (2048, 1), (1, 2048), (65535, 65535)]):
        assert set_pad(cam, pad, code, *size) == (code, *size)
    assert set_pad(cam, pad, BUS_CODES["RGGB"][22 - cam.spec.bits], 0, 0) == (codes[0], 1, 1)


@on(table(["receiver"], usual=BUSES[:1]))
def test_source_has_the_format_of_the_sink(cam):
    codes = [by_bits[cam.spec.bits] for by_bits in BUS_CODES.values()]
    set_pad(cam, 1, codes[2], 100, 50)
    assert set_pad(cam, 0, codes[1], 8, 8) == (codes[2], 100, 50)
    # v4l2-ctl asks about its own trial format, which is the default.
    assert re.findall(r"0x(\w{4}):", cam.v4l2_ctl("--list-subdev-mbus-codes 0")) == [
        f"{codes[0]:04x}"]
    with fails(errno.EPIPE):
        cam.start()
    assert cam.sent() == []


@on(table(ALL_MODES[1:], usual=BUSES[:1]))
def test_format_is_fixed_while_streaming(cam):
    fields = (int(cam.spec.has_ccd), BUS_CODES["GRBG"][cam.spec.bits], 8, 8)
    cam.start()
    with fails(errno.EBUSY):
        set_pad(cam, *fields)
    cam.stop()
    assert set_pad(cam, *fields) == fields[1:]


@on(table(["receiver"], usual=(*USUAL, "top-ten")))
def test_bus_and_frames_to_skip(cam):
    """A cold start needs its calibration frame, and 0.7 / (loop gain) lines for each halving:
    1,289 lines at 0.0039 a line, and 1,965 at the HD49343's 0.00227."""
    top_ten = cam.spec.bus_width == 10
    for height, skips in {128: (12, 17), 480: (4, 6), 2048: (2, 2)}.items():
        cam.call(*cam.to_format(48, height))
        assert ask(cam) == dict(parallel=1, width=cam.spec.bits, shift=2 * top_ten, flags=MASTER,
                                skip=skips[cam.spec.family == "hd49343"])

    cam.call(*cam.to_format(48, 8))
    for idle_mode in IDLE_STANDBY, IDLE_RUN:
        cam.ctrl(idle_mode=idle_mode)
        cam.start()
        cam.stop()
        assert ask(cam)["skip"] == {20: 3, 50: 7}[cam.chip.settling_lines]
    with fails(errno.EINVAL):
        ask(cam, pad=1)


@on(table(["receiver-no-ccd"], models=BUSES[:1]))
def test_idle_chip_skips_nothing_if_its_pulses_run(cam):
    cam.ctrl(idle_mode=IDLE_RUN)
    cam.start()
    cam.stop()
    assert ask(cam)["skip"] == 0


@on(table(["receiver"], models=BUSES[:1], bus=POLARITIES))
def test_bus_has_the_polarities_of_the_endpoint(cam):
    assert ask(cam)["flags"] == MASTER | HSYNC_LOW | VSYNC_HIGH | PCLK_RISING


@on(table(["receiver"], models=USUAL))
def test_first_frame_that_is_not_skipped_has_settled(cam):
    """By the datasheet's loop. The emulated receiver does not see the calibration frame."""
    cam.set(settling=2)
    cam.call(*cam.to_format(8, 256))
    cam.start()
    cam.go("blanking")
    frames = [cam.picture()[:, 0] for _ in range(ask(cam)["skip"])]
    assert set(frames[-1]) == {cam.black}
    assert frames[-4][0] != cam.black
    # The lead-in has run. Without it, over 70% of the cold start's error would be left here.
    assert frames[0][85] - cam.black < (frames[0][0] - cam.black) * 0.3
