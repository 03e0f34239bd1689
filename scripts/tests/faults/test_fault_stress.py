# SPDX-License-Identifier: GPL-2.0-only
"""Controls from four processes, streaming, runtime suspend and system suspend, all at once.

The seed fixes what each process does, but not how they interleave.
"""

import random
from errno import EBUSY

import pytest

import rig
from rig import cameras_fixture  # noqa: F401

pytestmark = [pytest.mark.kernels("debug"), pytest.mark.slow]

SEED = 493
WRITERS, WRITES, STREAMS, SUSPENDS = 4, 150, 20, 5


def pause(camera, rng, most_ms):
    camera.batch.add("pause", rng.randrange(most_ms * 1000))


def write_controls(camera, rng):
    values = rig.VALUES[camera.spec.family]
    camera.batch.add("open", camera.chip)
    for _ in range(WRITES):
        choice = rng.random()
        if choice < 0.01:
            camera.set({"calibrate": 1})
        elif choice < 0.03:
            # A stream holds this control.
            camera.set({"low_power": rng.randrange(2)}, 0 if camera.standalone else (0, EBUSY))
        elif choice < 0.04:
            camera.batch.add("status", camera.chip)
        else:
            names = rng.sample(list(values), rng.randint(1, 3))
            camera.set({name: rng.choice(values[name]) for name in names}
                       | {"analogue_gain": rng.randrange(256)})
        pause(camera, rng, 50)


def stream(camera, rng):
    camera.open()
    for _ in range(STREAMS):
        if camera.standalone:
            camera.set({"operating_mode": rng.choice([rig.STANDBY, rig.SLEEP])})
        else:
            camera.stop()
            camera.power("autosuspend_delay_ms", rng.randrange(60))
        pause(camera, rng, 60)
        camera.start()
        pause(camera, rng, 200)


def suspend(camera, rng):
    for _ in range(SUSPENDS):
        pause(camera, rng, 1000)
        camera.suspend_system()


def stress(camera, rng):
    names = [*camera.settings[0], "low_power"]
    camera.label("before")
    camera.bind()
    camera.run()

    # The streamer runs in the camera's own batch, and keeps the chip running to its end.
    others = []
    for role in (*[write_controls] * WRITERS, suspend):
        others.append(rig.Camera(camera.batch.guest, camera.spec))
        others[-1].label(role.__name__)
        role(others[-1], rng)
        others[-1].batch.add("shell", "echo -n x >>/tmp/done")
    camera.label("stream")
    stream(camera, rng)
    camera.batch.add("until", "/tmp/done", "x" * len(others))

    # A whole frame, for the last words, and nothing else that could repair the chip.
    camera.inject(timing="manual", step=2)
    camera.inject(step=2)
    controls = camera.get(names)
    registers = camera.read("registers")
    camera.expect_counts(power=1, running=1, calibrated=1)
    camera.inject(timing="free")
    camera.unbind()
    camera.batch.guest.write("/tmp/done", "")
    camera.batch.run(*(other.batch for other in others))

    settings = dict(zip(names, map(int, controls.text.split())))
    camera.learn(settings)
    camera.run()
    assert registers.text == camera.registers(settings), f"{camera.spec.name}: {settings}"


def test_everything_at_once(cameras):
    for camera in cameras(rig.BOARDS, rig.BOARDS, cpus=2):
        assert camera.batch.guest.run("nproc").stdout == "2\n"
        stress(camera, random.Random(f"{SEED} {camera.spec.name}"))
