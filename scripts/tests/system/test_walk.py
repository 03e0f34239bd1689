# SPDX-License-Identifier: GPL-2.0-only
"""A seeded walk of writes, modes, streams, suspends and failures, checked after each step."""

import errno
import random

import pytest

from boards import table
from camera import TABLE, TABLE_WORDS, fields
from emu import parse_words
from interface import GRABBED, IDS, RUN, SLEEP, STANDBY

STEPS = 80
# The word of a step that fails, or 0. Most steps send one or two.
FAULTS = [0] * 12 + [1, 1, 1, 1, 2, 2, 3, 5, 8]


class Walk:
    """Knows what the user has asked for, and whether the last attempt at it failed."""

    def __init__(self, cam, rng):
        self.cam = cam
        self.rng = rng
        self.values = {name: cam.controls[name].default for name in [*cam.chip.words, "low_power"]}
        self.mode = RUN if cam.standalone else SLEEP
        self.failed = False

    def registers(self):
        """Fields do not overlap, so each one's change from the default word adds up."""
        chip = self.cam.chip
        words = chip.words | {"low_power": {0: chip.normal_power}}
        defaults = chip.registers()
        wanted = dict(defaults)
        for name, value in self.values.items():
            if value != self.cam.controls[name].default:
                word = words[name][value]
                wanted[chip.address(word)] ^= word ^ defaults[chip.address(word)]
        return wanted

    # Each event returns its commands, and the values and the mode that hold if it succeeds.

    def write(self):
        words = self.cam.chip.words | {"low_power": [0]}
        held = GRABBED if self.mode == RUN and not self.cam.standalone else ()
        names = self.rng.sample([name for name in words if name not in held],
                                self.rng.randint(1, 4))
        values = {name: self.rng.choice([*words[name], self.cam.controls[name].default])
                  for name in names}
        return [self.cam.to_set(**values)], values, self.mode

    def calibrate(self):
        return [self.cam.to_set(calibrate=1)], {}, self.mode

    def move(self):
        if self.cam.standalone:
            mode = self.rng.choice([RUN, RUN, STANDBY, SLEEP])
            return [self.cam.to_set(operating_mode=mode)], {}, mode
        if self.mode != RUN:
            return [self.cam.on_video("on")], {}, RUN
        linger = self.rng.randrange(2)
        return [self.cam.on_video("off"), *([] if linger else self.cam.to_let_suspend())], {}, SLEEP

    def suspend(self):
        return self.cam.to_suspend(), {}, self.mode

    def step(self):
        cam = self.cam
        event = self.rng.choices([self.write, self.calibrate, self.move, self.suspend],
                                 [15, 2, 12, 1])[0]
        fault = self.rng.choice(FAULTS)
        commands, values, mode = event()
        cam.batch.label = f"{event.__name__}, failing word {fault}"
        cam.batch.add(cam.to_board("words", 0))
        cam.batch.add(cam.to_board("fail_lands", self.rng.randrange(2)))
        cam.batch.add(cam.to_board("fail_transfer", fault))
        steps = [cam.batch.add(command, error=(0, errno.EIO)) for command in commands]
        log = cam.call(cam.to_board("fail_transfer", 0), cam.to_board("words"))[1]

        hit = any(word.outcome in ("dropped", "landed") for word in parse_words(log))
        refused = any(step.error for step in steps)
        assert hit or not refused, log
        if not refused:
            self.values |= values
            self.mode = mode
        if event == self.suspend:
            # The driver itself starts again a chip that fails here.
            self.failed = False
            if self.mode != SLEEP:
                cam.until(f"{cam.device}/power/runtime_usage", 1)
        elif refused or event == self.move or self.mode == RUN:
            self.failed = refused
        self.check(hit)
        return hit

    def check(self, hit):
        cam = self.cam
        # The status waits for a move that is under way.
        _, values, state, rules, usage, registers, timing, power = cam.call(
            cam.on_node("status") if hit else "pause 0",
            cam.on_node("get", *(IDS[name] for name in self.values)), cam.to_board("state"),
            cam.to_board("rules"), cam.to_power("runtime_usage"), cam.to_board("registers"),
            cam.to_board("table"), cam.to_power("runtime_status"))
        state = {name: value == "1" for name, value in fields(state).items()}
        assert dict(zip(self.values, map(int, values.split()))) == self.values
        assert rules == ""

        awake = state["powered"] and not state["asleep"]
        running = awake and not state["standby"]
        assert state["clock"] == state["vdd"] == state["drdvdd"]
        if cam.keeps_power:
            assert timing == TABLE_WORDS or not state["powered"]
        elif power == "suspended":
            assert not cam.state()["powered"]
        assert int(usage) == (running or (awake and cam.standalone)) or (hit and self.mode == SLEEP)
        assert state["ccd_streaming"] == (running and cam.spec.has_ccd)
        if not self.failed:
            assert running == (self.mode == RUN)
            assert not cam.standalone or awake == (self.mode != SLEEP)
        if running and not self.failed:
            assert state["calibrated"]
            assert {int(address, 16): int(word, 16)
                    for address, word in fields(registers).items()} == self.registers()


@pytest.mark.slow
@pytest.mark.parametrize("board", table(models=["hd49340f", "hd49343np"])
                         + table(models=["hd49351bp"], chip={"firmware-name": "walk.bin"}))
def test_walk(guest, plug, board):
    guest.write("/lib/firmware/walk.bin", TABLE)
    cam = plug(board)
    # With this, the driver and not the receiver restarts a stream at resume.
    cam.set(stream_pause="never")
    cam.stop()
    if cam.standalone:
        cam.start()
    walk = Walk(cam, random.Random(f"{cam.spec.part} {cam.spec.mode}"))
    assert sum(walk.step() for _ in range(STEPS)) >= 3
    cam.unbind()
    cam.expect_stopped(powered=0)
