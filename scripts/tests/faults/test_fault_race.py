# SPDX-License-Identifier: GPL-2.0-only
"""Unbind, again and again, while another CPU uses the nodes."""

import pytest

import emu
import steps
from camera import Camera

pytestmark = pytest.mark.slow

STANDALONE = emu.Board("alone", "hd49340f", vblank=False)
RECEIVED = emu.Board("received", "hd49340f", mode="receiver-no-ccd", vblank=False)


@pytest.mark.parametrize("spec, users, rounds", [
    pytest.param(STANDALONE, ["open", "set", "media"], 50, id="standalone"),
    # The media node is the receiver's.
    pytest.param(RECEIVED, ["open", "set"], 15, id="receiver")])
def test_unbind_under_users(boot, kernel, spec, users, rounds):
    machine = emu.machine([STANDALONE, RECEIVED])
    machine["setup"] += f"; taskset 1 sh -c '{steps.SETUP}'"
    cam = Camera(boot(kernel, cpus=2, **machine), spec, deferred=True)
    # Under a receiver, the very first open of a node is beyond the driver's reach.
    first_open = [cam.on_node("open"), *cam.to_close()] * (not cam.standalone)
    pauses_us = range(0 if cam.standalone else 20_000, 40_000, 1500)
    cam.guest.wait_for(f"ls {cam.device}/video4linux/v4l-subdev*")

    job = cam.guest.start(f"exec taskset 2 node-users {cam.device} {' '.join(users)}")
    # On a busy host, a round is too short for the users to get going.
    cam.do(*first_open, "pause 2000000")
    for number in range(rounds):
        cam.do(*first_open, f"pause {pauses_us[number % len(pauses_us)]}")
        cam.remove()
        cam.probe()
    cam.flush()

    counts = {name: (int(good), int(bad))
              for name, good, bad in map(str.split, job.stop().stdout.splitlines())}
    assert list(counts) == users
    assert all(good and bad for good, bad in counts.values()), counts
    assert cam.rules() == {}
