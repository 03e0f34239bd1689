# SPDX-License-Identifier: GPL-2.0-only
"""Two chips on one supply, a brown-out, and the reset button."""

import errno

from boards import camera, on, table
from camera import fails

OWNER = camera("hd49340f", mode="receiver")
GUEST = camera("hd49343np", mode="receiver", chip={"vdd-supply": f"<&{OWNER.spec.label}_vdd>"})


def test_idle_neighbour_is_put_to_sleep_as_the_rail_comes_up(plug):
    owner, guest = plug(OWNER), plug(GUEST)
    for _ in range(2):
        guest.wait(powered=0)
        guest.clear()
        owner.start()
        guest.wait(powered=1, asleep=1)
        guest.wait_suspended()
        assert guest.sent() == [0x6731]
        owner.sleep()


def test_hd49343_is_reset_only_after_its_supply_was_off(plug):
    owner, guest = plug(OWNER), plug(GUEST)
    guest.wait(powered=0)
    owner.start()
    guest.wait(powered=1, asleep=1)
    assert guest.start() == guest.chip.start
    guest.sleep()
    assert guest.start() == [0x09B0, 0x2731, 0xA092, 0x0003, 0x0004, 0x0005, 0x00C6, 0x000B,
                             0xE092, 0x09A0]
    guest.expect(calibrated=1, asleep=0)

    guest.sleep()
    guest.ctrl(reset=1)
    assert guest.start() == guest.chip.start

    guest.sleep()
    owner.sleep()
    assert guest.start() == guest.chip.start
    guest.sleep()


@on(table())
def test_reset_mends_a_power_loss_that_the_driver_did_not_see(cam):
    cam.start()
    if cam.standalone:
        cam.set(power_loss=1)
        assert cam.ctrl(reset=1) == cam.chip.start
    else:
        with fails(errno.EBUSY):
            cam.ctrl(reset=1)
        cam.stop()
        cam.set(power_loss=1)
        assert cam.ctrl(reset=1) == []
        assert cam.start() == cam.chip.start
    cam.expect_running()


@on(table())
def test_running_chip_is_restored_after_a_brown_out(cam):
    cam.start()
    gain, = cam.ctrl(analogue_gain=0)
    before, calibrations = cam.times(), cam.state()["calibrations"]
    cam.set(brown_out=1)
    assert cam.times().running != before.running
    cam.wait(calibrations=calibrations + 1)
    # The status waits for the sequence to end.
    assert cam.status()["State"] == "run"
    cam.expect_running(gain)
    assert cam.times().running > before.running
