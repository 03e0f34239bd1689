# SPDX-License-Identifier: GPL-2.0-only
"""The one function that says whether a frame is good."""

import os
import subprocess

import pytest

import ctltool

GOOD = "good"
UNSETTLED = "the black level had not settled"
CHANGED = "a setting was changing"
UNCALIBRATED = "the chip was not calibrated"
STOPPED = "the chip was not running"

# Frames have shown that the clamp has settled since the word at 7.
SETTLED = dict(running=8, written=7, begin=3, end=5, blind=0, pattern=0, seen=0)


@pytest.mark.parametrize("history, frames", [
    ({}, {8: GOOD, 9: GOOD}),
    # A start from idle sends no word, and the outputs were off before it.
    (dict(running=20), {19: STOPPED, 20: GOOD}),
    (dict(running=0), {9: STOPPED}),
    (dict(running=-5), {9: STOPPED}),
    # Neither the frame that a word falls in, nor one before, counts towards the settling.
    (dict(written=20), {10: CHANGED, 19: CHANGED, 20: UNSETTLED, 21: UNSETTLED, 22: GOOD}),
    (dict(written=0), {9: CHANGED}),
    # The calibration's own word may be the last.
    (dict(written=20, begin=19, end=25), {24: UNCALIBRATED, 25: UNSETTLED}),
    (dict(begin=0, end=0), {9: UNCALIBRATED}),
    (dict(end=0), {9: UNCALIBRATED}),
    (dict(blind=1), {9: UNCALIBRATED}),
    (dict(blind=1, seen=2), {9: UNCALIBRATED}),
    (dict(blind=1, seen=3), {9: GOOD}),
    (dict(blind=1, pattern=1, written=20), {19: CHANGED, 20: GOOD}),
], ids=str)
def test_verdicts(history, frames):
    arguments = map(str, [*(SETTLED | history).values(), *frames])
    said = subprocess.check_output([ctltool.build("ctl-judge"), *arguments], text=True,
                                   env=os.environ | ctltool.CHECKED)
    assert said.splitlines() == list(frames.values())
