# SPDX-License-Identifier: GPL-2.0-only
"""The suites in kunit/: built into the newest kernel as User Mode Linux, where each of their
cases is a test here, and as a module under the debug kernel's checks."""

import re

import pytest

from lab import guest, uml
from lab.host import REPO

CASES = [f"hd493xx-{path.name.removesuffix('-test.c')}.{case}"
         for path in sorted((REPO / "kunit").glob("*-test.c"))
         for case in re.findall(r"(?m)^\tKUNIT_CASE\w*\((\w+)", path.read_text())]


def outcomes(report):
    """Return {"suite.case": (whether it passed, its log)} from KTAP. A skip is no pass."""
    found = {}
    for suite, text in re.findall(r"(?ms)^ {4}# Subtest: (\S+)\n(.*?)^(?:not )?ok ", report):
        for log, verdict, case, note in re.findall(
                r"(?ms)(.*?)^ {4}(ok|not ok) \d+ (\w+)([^\n]*)\n", text):
            found[f"{suite}.{case}"] = (verdict == "ok" and "# SKIP" not in log + note, log + note)
    return found


@pytest.fixture(scope="module")
def console(pytestconfig):
    return uml.console(to_first_failure=pytestconfig.getoption("maxfail") == 1)


@pytest.mark.parametrize("case", CASES)
def test_case(console, case):
    passed, log = outcomes(console).get(case, (False, f"it did not end:\n{console[-4000:]}"))
    assert passed, log


def test_no_other_case_ran_and_the_kernel_saw_no_bug(console):
    assert not guest.SPLAT.search(console), console[-12000:]
    assert sorted(outcomes(console)) == sorted(CASES) != []
    assert "System halted" in console


@pytest.mark.kernels("debug")
def test_module(boot, kernel):
    machine = boot(kernel, modules=["hd493xx", "hd493xx-kunit"], fresh=True)
    machine.run("modprobe hd493xx-kunit", timeout=1200)
    results = outcomes(machine.run("cat /sys/kernel/debug/kunit/*/results").stdout)
    assert {case: log for case, (passed, log) in results.items() if not passed} == {}
    assert sorted(results) == sorted(CASES)


def test_failures_and_skips_do_not_pass():
    report = ("    # Subtest: a\n    ok 1 good\n"
              "        # Subtest: bad\n        ok 1 row\n        not ok 2 row\n    not ok 2 bad\n"
              "not ok 1 a\n"
              "    # Subtest: b\n    ok 1 skipped # SKIP why\n"
              "        ok 1 row # SKIP why\n        ok 2 other row\n    ok 2 partly_skipped\n"
              "ok 2 b\n")
    assert {case: passed for case, (passed, _) in outcomes(report).items()} == {
        "a.good": True, "a.bad": False, "b.skipped": False, "b.partly_skipped": False}
