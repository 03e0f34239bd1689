# SPDX-License-Identifier: GPL-2.0-only
"""The suites in kunit/, run once in the debug kernel. Each of their cases is a test here."""

import re

import pytest

from lab.guest import boot
from lab.host import REPO

pytestmark = pytest.mark.kernels("debug")

SUITES = sorted(path.name.removesuffix("-test.c") for path in (REPO / "kunit").glob("*-test.c"))
RESULTS = "/sys/kernel/debug/kunit"


def cases_in(suite):
    source = (REPO / "kunit" / f"{suite}-test.c").read_text()
    return re.findall(r"^\tKUNIT_CASE\w*\((\w+)", source, re.MULTILINE)


def outcomes(report):
    """Return {case: (whether it passed, its log)} from one suite's KTAP. A skip is no pass."""
    found = re.findall(r"(.*?)^ {4}(ok|not ok) \d+ (\w+)([^\n]*)\n", report,
                       re.MULTILINE | re.DOTALL)
    return {case: (verdict == "ok" and "# SKIP" not in log + note, log + note)
            for log, verdict, case, note in found}


@pytest.fixture(scope="module")
def results(kernel):
    """The outcomes of each suite that the kernel has run."""
    with boot(kernel, modules=["hd493xx", "hd493xx-kunit"]) as guest:
        guest.run("modprobe hd493xx-kunit")
        guest.check_kernel()
        return {name.removeprefix("hd493xx-"):
                outcomes(guest.read(f"{RESULTS}/{name}/results").decode())
                for name in guest.run(f"ls {RESULTS}").stdout.split()}


def test_every_suite_and_case_ran(results):
    assert sorted(results) == SUITES != []
    for suite in SUITES:
        assert list(results[suite]) == cases_in(suite) != []


@pytest.mark.parametrize("suite, case", [(suite, case) for suite in SUITES
                                         for case in cases_in(suite)])
def test_case(results, suite, case):
    passed, log = results[suite][case]
    assert passed, log


def test_failures_and_skips_do_not_pass():
    report = ("    ok 1 good\n"
              "        ok 1 row\n        not ok 2 other row\n    not ok 2 bad\n"
              "    ok 3 skipped # SKIP why\n"
              "        ok 1 row # SKIP why\n        ok 2 other row\n    ok 4 partly_skipped\n"
              "not ok 1 suite\n")
    assert {case: passed for case, (passed, _) in outcomes(report).items()} == {
        "good": True, "bad": False, "skipped": False, "partly_skipped": False}
