# SPDX-License-Identifier: GPL-2.0-only
"""From loading the modules to shutdown, in a guest whose devices bind by themselves."""

import contextlib
import re
import textwrap

import numpy as np
import pytest

import emu
from lab.channel import GuestError
from lab.host import REPO

# The board of Documentation/emulator.rst comes first, and so has the first of each node.
MANUAL = emu.Board("cam0", "hd49340f", mode="receiver")
STANDALONE = {emu.Board(part, part, vblank=False): sleep_word
              for part, sleep_word in [("hd49334af", 0x1D09), ("hd49343np", 0x6731),
                                       ("hd49351bp", 0xF11D01)]}
MODULES = ["hd493xx-emu", "hd493xx"]


@pytest.fixture
def guest(boot, kernel):
    guest = boot(kernel, dts=emu.dts([MANUAL, *STANDALONE]), modules=MODULES,
                 append="tp_printk")
    yield guest
    if guest.alive:
        guest.run(emu.UNLOAD)


def load(guest, command):
    guest.run(command)
    boards = [emu.Emu(guest, spec) for spec in (MANUAL, *STANDALONE)]
    for board in boards[1:]:
        board.wait(calibrated=1)
    assert boards[0].subdev
    return boards


@pytest.mark.parametrize("command", ["modprobe hd493xx-emu; modprobe hd493xx",
                                     "modprobe hd493xx; modprobe hd493xx-emu", "coldplug"])
@pytest.mark.slow
def test_modules_load_in_any_order(guest, command):
    boards = load(guest, command)
    with emu.checked(*boards):
        # With the formats as they are by default
        assert emu.black(boards[0].capture(skip=1)[0]) == pytest.approx(32, abs=0.5)


def test_every_part_has_its_aliases(guest):
    load(guest, "coldplug")
    aliases = guest.run("modinfo -F alias hd493xx").stdout.split()
    for part in emu.PARTS:
        assert {f"spi:{part}", f"of:N*T*Crenesas,{part}"} <= set(aliases)


def test_manual_runs_as_printed(guest):
    page = (REPO / "Documentation/capture.rst").read_text()
    blocks = re.findall(r"code-block:: sh\n\n((?:    .*\n)+)", page)
    board = load(guest, "modprobe -a hd493xx-emu hd493xx")[0]
    with emu.checked(board):
        guest.run("cd /tmp\n" + textwrap.dedent("".join(blocks)))
        assert 0x0800 in board.sent()
    frames = np.frombuffer(guest.read("/tmp/frames.raw"), "<u2").reshape(3, 240, 320)
    for frame in frames:
        assert emu.black(frame[:8]) == pytest.approx(32, abs=1)
        assert emu.patch(frame) > 100


def test_shutdown_puts_every_chip_to_sleep(guest):
    """The tracepoint prints to the console, which outlives the guest."""
    boards = load(guest, "coldplug")
    boards[0].start_stream(keep=False)
    wanted = dict(zip((board.spi for board in boards), [0x1D09, *STANDALONE.values()]))
    assert not any(board.rules() for board in boards)
    with contextlib.suppress(GuestError):
        guest.run("echo 1 >/sys/kernel/tracing/events/hd493xx/enable; poweroff -f")
    assert not guest.alive
    sent = re.findall(r"hd493xx_word: (\S+) word=(\w+) .* ret=0", guest.console)
    assert sorted((spi, int(word, 16)) for spi, word in sent) == sorted(wanted.items())
