# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark runs, and each piece of work sends the words that it should. No time is judged."""

import pytest

import bench

pytestmark = [pytest.mark.slow, pytest.mark.kernels("6.12")]


@pytest.mark.parametrize("measure", bench.MEASUREMENTS, ids=lambda measure: measure.__name__)
def test_measurement_sends_its_words(boot, kernel, measure):
    """Each measurement asserts its words itself. A time or size of 0 means that it saw nothing."""
    figures = list(measure(boot(kernel, **bench.MIXED)))
    assert figures
    assert [figure for figure in figures if figure.value <= 0 and figure.goal != 0] == []


def test_each_of_ten_chips_gets_one_start_sequence_at_probe(boot, kernel):
    assert len(list(bench.scaling(boot(kernel, **bench.ONE), boot(kernel, **bench.TEN)))) == 2


def test_figure_says_whether_its_goal_is_met():
    assert str(bench.Figure("work", 12.0, "us", 10.0, 1.2)).split()[-4:] == \
        ["1.20", "x", "1.2", "met"]
    assert str(bench.Figure("work", 13.0, "us", 10.0, 1.2)).endswith("MISSED")
