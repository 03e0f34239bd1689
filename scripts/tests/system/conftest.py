# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures of the system tests. Each test gets a freshly probed driver, in one shared guest,
and fails if the chip sees a datasheet rule broken."""

from contextlib import ExitStack

import pytest

import boards
import emu
import steps
from camera import DRIVER, Camera

# Nothing binds until a test asks, so a board that no test uses costs nothing.
SETUP = f"""
echo 0 >/sys/bus/platform/drivers_autoprobe
echo 0 >/sys/bus/spi/drivers_autoprobe
mkdir -p /lib/firmware
{steps.SETUP}
"""


@pytest.fixture(scope="session")
def devicetree():
    return emu.dts(camera.spec for camera in boards.CAMERAS.values())


@pytest.fixture
def guest(boot, kernel, devicetree):
    """Any device link that a test finds is the driver's own."""
    modules = ["hd493xx-emu", "hd493xx", "subdev-query"]
    # From Linux 6.19, this stands in front of a GPIO that two nodes name.
    modules += ["gpio-shared-proxy"] * (kernel == "newest")
    return boot(kernel, dts=devicetree, modules=modules, append="fw_devlink=off",
                setup=f"{SETUP}modprobe -a {' '.join(modules)}")


def power_up(cam):
    """Make the board as new, with a clean picture. It is stepped by hand, unless the driver
    needs edges to start. With no line it stands in active video, where calibrations are good."""
    phase = "blanking" if cam.spec.vblank else "active"
    settings = emu.DEFAULTS | dict(timing="manual", step=phase, power_loss=1, noise_uv=0,
                                   settling=0, active_ms=5, blanking_ms=5, words=0, rules=0)
    cam.call(f"file /sys/bus/platform/drivers_probe {cam.spec.name}",
             *(cam.to_board(*setting) for setting in settings.items()),
             *[cam.to_board("timing", "free")] * cam.spec.vblank)


def power_down(cam, allow):
    """Remove the driver, and fail on any broken rule that is not allowed."""
    cam.close()
    *_, rules, words = cam.call(*[f"file {DRIVER}/unbind {cam.spi}"] * cam.bound,
                                cam.to_board("rules"), cam.to_board("words"))
    broken = [line for line in rules.splitlines() if line.split()[0] not in allow]
    assert not broken, "\n".join([*broken, *words.splitlines()[-60:]])


@pytest.fixture
def plug(guest):
    """plug(board) returns a Camera with its chip probed."""
    def plug(board, bind=True, allow=()):
        cam = Camera(guest, board.spec, board.model)
        power_up(cam)
        stack.callback(lambda: guest.alive and power_down(cam, allow))
        if bind:
            cam.bind()
        return cam

    with ExitStack() as stack:
        yield plug


@pytest.fixture
def cam(plug, request):
    return plug(request.param)
