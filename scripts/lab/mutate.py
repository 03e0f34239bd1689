# SPDX-License-Identifier: GPL-2.0-only
"""The program behind "make mutate": change the driver at random, and see that a test notices.

Each change meets KUnit, and then the system tests that are about its file. Those that pass both
are made all at once, so that the other tests, which take long, run once for them all.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from . import cache, mutations
from .host import BUILD, REPO, LabError, exit_with, project_files
from .kernels import DEFAULT
from .mutations import Mutation

KUNIT = "scripts/tests/test_kunit.py"
DIRECTORIES = [f"scripts/tests/{name}" for name in ("system", "faults", "hosts")]
# By a word in the path of a file of the driver, the files of system/ that are most about it
NEAREST = {
    "chips/": "interface|refusals|status|words",
    "blanking": "blanking|calibration",
    "update": "blanking|repair",
    "board": "properties|refusals",
    "bus": "words|repair",
    "calibrate": "calibration|timestamps",
    "ccd": "streaming",
    "controls": "clock|interface|words",
    "state": "power|suspend|repair",
    "status": "status",
    "subdev": "formats|streaming",
    "supply": "rails|power|clock",
}


class DoesNotCompile(Exception):
    pass


class Trial:
    """Runs tests in a copy of the checkout."""

    def __init__(self, copy: Path) -> None:
        self._copy = copy
        shutil.rmtree(self._copy, ignore_errors=True)
        for path in project_files():
            (self._copy / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPO / path, self._copy / path)
        self.usual = self._collect(DEFAULT)
        functions = {test.partition("[")[0] for test in self.usual}
        self.debug_only = [test for test in self._collect("debug")
                           if test.partition("[")[0] not in functions]

    def _pytest(self, kernel: str, *arguments: str) -> str:
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-p", "xdist.plugin", "--all", "-q", *arguments],
            cwd=self._copy, env={**os.environ, "PYTHONPATH": "scripts", "KERNEL": kernel,
                                 "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False).stdout

    def _collect(self, kernel: str) -> list[str]:
        output = self._pytest(kernel, "--collect-only", *DIRECTORIES)
        tests = [f"scripts/{test}" for test in re.findall(r"(?m)^tests/\S+::.*", output)]
        if not tests or re.search(r"(?m)^ERROR ", output):
            raise LabError(f"the tests cannot be listed:\n{output[-4000:]}")
        return tests

    def first_failure(self, changes: Sequence[Mutation], tests: Sequence[str]) -> str:
        """Return the first of some tests of one kernel that fails with these changes, if any."""
        if not tests:
            return ""
        originals = {change.path: (self._copy / change.path).read_text() for change in changes}
        try:
            for path, text in originals.items():
                here = [change for change in changes if change.path == path]
                (self._copy / path).write_text(mutations.apply(text, here))
            output = self._pytest("debug" if tests[0] in self.debug_only else DEFAULT, "-x", *tests)
        finally:
            for path, text in originals.items():
                (self._copy / path).write_text(text)
        if re.search(r"(?m)^\d+ passed(, \d+ warnings?)? in ", output):
            return ""
        if re.search(r"\.[ch]:\d+:\d+: error:", output):
            raise DoesNotCompile
        if not (failed := re.search(r"(?m)^(?:FAILED|ERROR) (\S+::.*?)(?: - .*)?$", output)):
            raise LabError(f"the tests did not run:\n{output[-4000:]}")
        return failed[1]

    def must_pass(self, tests: Sequence[str]) -> None:
        """A test that fails anyway notices nothing."""
        if failure := self.first_failure([], tests):
            raise LabError(f"with no change at all: {failure}")

    def alone(self, change: Mutation) -> str:
        """Return the first of the quick tests that notices a change, if any."""
        names = "|".join(files for word, files in NEAREST.items() if word in str(change.path))
        near = [test for test in self.usual if re.search(rf"system/test_({names})\.py", test)]
        # One board of each kind, and for a register map, one that has it
        boards: dict[tuple[str, bool, bool], str] = {}
        for test in sorted(near, key=lambda test: change.path.stem not in test):
            function, _, board = test.partition("[")
            boards.setdefault((function, "receiver" in board, "vblank" in board), test)
        return (self.first_failure([change], [KUNIT])
                or self.first_failure([change], [test for test in near if test in boards.values()]))

    def culprits(self, changes: Sequence[Mutation], test: str) -> list[Mutation]:
        """Return those of the changes that make a test fail by themselves."""
        if not changes or not self.first_failure(changes, [test]):
            return []
        if len(changes) == 1:
            return list(changes)
        half = len(changes) // 2
        return self.culprits(changes[:half], test) + self.culprits(changes[half:], test)


def note(verdicts: dict[Mutation, str], change: Mutation, test: str) -> None:
    verdicts[change] = test
    print(f"{change}\n    {test or 'has passed the quick tests'}", flush=True)


def together(trial: Trial, verdicts: dict[Mutation, str]) -> None:
    """Run all the tests on the changes that have passed so far."""
    for directory in DIRECTORIES:
        for tests in (trial.usual, trial.debug_only):
            tests = [test for test in tests if test.startswith(directory)]
            while tests and (left := [change for change in verdicts if not verdicts[change]]):
                print(f"{len(left)} changes meet {len(tests)} tests of {directory}", flush=True)
                if not (test := trial.first_failure(left, tests)):
                    break
                for change in trial.culprits(left, test):
                    note(verdicts, change, test)
                tests = tests[tests.index(test) + 1:]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("files", help="patterns for the driver's files, each with any :LINE")
    arguments = parser.parse_args()
    changes = mutations.find(arguments.files)
    if not changes or arguments.count < 1:
        raise LabError(f"COUNT is {arguments.count}, and {arguments.files} has {len(changes)} "
                       "places to change")
    # An edit of the driver leaves most of a seed's choice as it was.
    changes.sort(key=lambda change: cache.digest(arguments.seed, change.name))

    reasons = mutations.harmless()
    trial = Trial(BUILD / "mutate")
    trial.must_pass([KUNIT])
    harmless: list[Mutation] = []
    verdicts: dict[Mutation, str] = {}
    while changes and len(verdicts) + len(harmless) < arguments.count:
        change = changes.pop(0)
        if change.name in reasons:
            harmless.append(change)
            print(f"{change}\n    alters nothing. {reasons[change.name]}", flush=True)
            continue
        try:
            note(verdicts, change, trial.alone(change))
        except DoesNotCompile:
            print(f"{change}\n    does not compile, and is not counted", flush=True)
    together(trial, verdicts)

    for tests in (trial.usual, trial.debug_only):
        trial.must_pass([test for test in tests if test in verdicts.values()])

    survivors = [change for change, test in verdicts.items() if not test]
    for change in survivors:
        print(f"SURVIVED {change}")
    print(f"{len(verdicts) - len(survivors)} changes were noticed, {len(harmless)} alter nothing, "
          f"and {len(survivors)} survived")
    return 1 if survivors else 0


if __name__ == "__main__":
    exit_with(main)
