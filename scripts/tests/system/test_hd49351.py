# SPDX-License-Identifier: GPL-2.0-only
"""The HD49351's timing generator table, and the order of its bits on the wire."""

import errno

import pytest

from boards import camera, table
from camera import fails

NAME = "timing.bin"
# The kernel keeps a file's contents for 10 s after a system resume.
RESUMED = "resumed.bin"

# Users have files like this one, so it must load for good. Never change it.
VERSION_1 = bytes.fromhex("48443439333531 01  103412 00ff00 ef00ff 10cdab")
VERSION_1_WORDS = [0x101234, 0x0000FF, 0xEFFF00, 0x10ABCD]

HEADER = b"HD49351\x01"
RECORD = b"\x01\x02\x03"

BOARD = camera("hd49351bp", chip={"firmware-name": NAME})


@pytest.fixture
def install(guest):
    yield lambda data, name=NAME: guest.write(f"/lib/firmware/{name}", data)
    guest.run(f"rm -f /lib/firmware/{NAME}")


@pytest.mark.parametrize("board", table(models=["hd49351bp", "by-3"],
                                        chip={"firmware-name": RESUMED}))
def test_version_1_is_loaded_once_and_replayed_after_each_reset(plug, install, board):
    install(VERSION_1, RESUMED)
    cam = plug(board)
    install(b"no longer a table", RESUMED)
    cam.sleep()
    assert cam.start() == VERSION_1_WORDS + cam.chip.start
    assert cam.ctrl(calibrate=1) == cam.chip.repeat
    resets = cam.state()["hardware_resets"]
    cam.guest.suspend()
    # Under a receiver the chip resumes asleep, and is then started.
    cam.expect(hardware_resets=resets + 1)
    assert [word for word in cam.sent() if word < 0xF00000] == VERSION_1_WORDS
    assert cam.table() == VERSION_1_WORDS
    cam.expect_running()


@pytest.mark.parametrize("control", ["auto", "on"])
@pytest.mark.parametrize("board", table(models=["hd49351bp"], chip={"firmware-name": RESUMED}))
def test_sleeping_chip_never_clocks_the_ccd_without_its_table(plug, install, board, control):
    install(VERSION_1, RESUMED)
    cam = plug(board)
    assert cam.table() == VERSION_1_WORDS
    cam.sleep()
    cam.call(f"file {cam.device}/power/control {control}")
    try:
        cam.guest.suspend()
        assert cam.table() == VERSION_1_WORDS
        cam.expect_stopped(powered=1, asleep=1, standby=0)
    finally:
        cam.call(f"file {cam.device}/power/control auto")


@pytest.mark.parametrize("board", table(models=["hd49351bp"], chip={"firmware-name": RESUMED}))
def test_half_a_table_never_clocks_the_ccd(plug, install, board):
    """It is sent again. If that fails too, Reset stays low and the power goes."""
    install(VERSION_1, RESUMED)
    cam = plug(board)
    cam.sleep()
    cam.set(fail_transfer=3)
    with fails(errno.EIO):
        cam.start()
    assert cam.sent() == [*VERSION_1_WORDS[:3], *VERSION_1_WORDS, *cam.chip.park]
    assert cam.table() == VERSION_1_WORDS
    cam.expect_asleep()

    cam.set(fail_every_transfer=1)
    with fails(errno.EIO):
        cam.start()
    cam.expect_asleep(powered=False)
    cam.expect(reset=0)
    cam.set(fail_every_transfer=0)
    assert cam.start() == VERSION_1_WORDS + cam.chip.start


@pytest.mark.parametrize("records", [0, 4096])
def test_shortest_and_longest_tables_load(plug, install, records):
    install(HEADER + RECORD * records)
    assert plug(BOARD).table() == [0x010302] * records


@pytest.mark.parametrize("data, named", [
    pytest.param(None, [], id="missing"),
    pytest.param(b"", [], id="empty"),
    pytest.param(HEADER[:-1], ["header"], id="short-header"),
    pytest.param(b"HD49343\x01" + RECORD, ["HD49351"], id="other-magic"),
    pytest.param(b"HD49351\x02" + RECORD, ["version 2"], id="other-version"),
    pytest.param(VERSION_1[:-1], ["record 4"], id="short-record"),
    pytest.param(HEADER + RECORD * 4097, ["record 4097", 4096], id="too-long"),
    pytest.param(VERSION_1 + b"\xf0\0\0", ["record 5", "0xf0", "0xef"], id="address-f0"),
    pytest.param(HEADER + b"\xff\0\0" + RECORD, ["record 1", "0xff"], id="address-ff"),
])
def test_bad_table_is_refused(plug, install, data, named):
    if data is not None:
        install(data)
    plug(BOARD, bind=False).expect_refusal("firmware-name", NAME, *named)


# The bytes of 0xf40041 in each order. 0xf4 and 0x41 read backwards as 0x2f and 0x82.
WIRES = ["00822f", "f44100", "2f8200", "0041f4", "82002f", "f40041", "2f0082", "4100f4"]


@pytest.mark.parametrize("board, wire", [
    pytest.param(camera("hd49351bp", board={"wire-order": order}), wire, id=str(order),
                 marks=() if order in (0, 7) else (pytest.mark.slow, pytest.mark.kernels("6.12")))
    for order, wire in enumerate(WIRES)])
def test_wire_order(plug, board, wire):
    cam = plug(board)
    assert cam.ctrl(monitor_output=1) == [0xF40041]
    assert cam.words()[0].wire.hex() == wire
    cam.expect_running(0xF40041)


@pytest.mark.parametrize("board", [camera("hd49351bp", chip={"renesas,wire-order": None})])
def test_no_word_is_sent_without_a_wire_order(plug, board):
    plug(board, bind=False).expect_refusal("renesas,wire-order", "bench check")
