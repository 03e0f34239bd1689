# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures of the system tests. Each test gets a freshly probed driver, in one shared guest,
and fails if the chip sees a datasheet rule broken."""

from contextlib import ExitStack

import pytest

import boards
import emu
import steps

pytest.register_assert_rewrite("driven")

# Nothing binds until a test asks, so a board that no test uses costs nothing.
SETUP = f"""
echo 0 >/sys/bus/platform/drivers_autoprobe
echo 0 >/sys/bus/spi/drivers_autoprobe
modprobe -a hd493xx-emu hd493xx subdev-query
mkdir -p /lib/firmware
{steps.SETUP}
"""


@pytest.fixture(scope="session")
def devicetree():
    return emu.dts(camera.spec for camera in boards.CAMERAS.values())


@pytest.fixture
def guest(boot, kernel, devicetree):
    """Any device link that a test finds is the driver's own."""
    return boot(kernel, dts=devicetree, modules=["hd493xx", "hd493xx-emu", "subdev-query"],
                setup=SETUP, append="fw_devlink=off")


@pytest.fixture
def plug(guest):
    """plug(camera) returns a board with its chip probed."""
    from driven import Driven

    def plug(camera, bind=True, allow=()):
        cam = Driven(guest, camera)
        cam.power_up()
        stack.callback(lambda: guest.alive and cam.power_down(allow))
        if bind:
            cam.bind()
        return cam

    with ExitStack() as stack:
        yield plug


@pytest.fixture
def cam(plug, request):
    return plug(request.param)
