# SPDX-License-Identifier: GPL-2.0-only
"""The last line of a test run. A test that did not run to its end has failed."""

from __future__ import annotations

import pytest

CAUSE_LINES = 20


class Tally:
    """A pytest plugin."""

    def __init__(self) -> None:
        self._passed: set[str] = set()
        self._failed: set[str] = set()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed:
            self._failed.add(report.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not report.passed or hasattr(report, "wasxfail"):
            self._failed.add(report.nodeid)
            # The full reports come at the end, which may be an hour away.
            causes = [line for line in report.longreprtext.splitlines() if line.startswith("E ")]
            print("", f"FAILED {report.nodeid}", *causes[:CAUSE_LINES], sep="\n", flush=True)
        elif report.when == "call":
            self._passed.add(report.nodeid)

    def add(self, name: str, passed: bool) -> None:
        """Count a check that is not one of pytest's."""
        (self._passed if passed else self._failed).add(name)

    def finish(self, status: int) -> int:
        """Print the line, and return the run's exit status given pytest's."""
        passed, failed = len(self._passed - self._failed), len(self._failed)
        if not failed and (status or not passed):
            print("The run did not complete." if passed else
                  "No test ran. Slow tests, and those of other kernels, need make test-all.")
            failed = 1
        print(f"{passed} passed, {failed} failed")
        return 1 if failed else 0
