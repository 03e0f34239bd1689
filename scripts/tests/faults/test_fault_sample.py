# SPDX-License-Identifier: GPL-2.0-only
"""A few of the slow fault tests, for every run."""

import pytest

import rig
import test_fault_rebind as rebind
import test_fault_transfers as transfers
from rig import cameras_fixture  # noqa: F401

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.sample]

BOARDS = [rig.board("hd49340hf-receiver"), rig.board("hd49343np-standalone")]


def test_every_transfer_of_a_start_and_a_flush(cameras):
    receiver, standalone = cameras(BOARDS, BOARDS)
    transfers.sweep(receiver, transfers.start)
    transfers.sweep(standalone, transfers.flush)


def test_unbind_in_each_situation(cameras):
    for camera in cameras(BOARDS, BOARDS):
        rebind.rounds(camera, len(rebind.SITUATIONS))
