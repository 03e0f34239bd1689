# SPDX-License-Identifier: GPL-2.0-only
"""Steps that guest/v4l2-steps.c runs all at once, and whose answers are checked afterwards."""

from __future__ import annotations

import errno
from collections.abc import Callable, Collection
from dataclasses import dataclass

from lab.guest import Guest

TIMEOUT = 1800.0


@dataclass
class Step:
    line: str
    label: str
    # The error numbers that are right, with 0 for success
    errors: Collection[int]
    check: Callable[[str], None] | None
    error: int = -1
    text: str = ""

    def __str__(self) -> str:
        answer = errno.errorcode.get(self.error, "ok")
        return " ".join(f"{self.line} -> {answer} {self.text}".split())


class Batch:
    def __init__(self, guest: Guest) -> None:
        self.guest = guest
        # Names the steps that are added from now on, in a failure's report.
        self.label = ""
        self._steps: list[Step] = []

    def add(self, *words: str | int, error: int | Collection[int] = 0,
            check: Callable[[str], None] | None = None) -> Step:
        """Add a step, which has its answer once the batch has run. check gets the text."""
        errors = (error,) if isinstance(error, int) else error
        self._steps.append(Step(" ".join(map(str, words)), self.label, errors, check))
        return self._steps[-1]

    def run(self, *others: Batch) -> None:
        """Run the steps so far, with each of the others in a process of its own."""
        batches = (self, *others)
        jobs = [self.guest.start("v4l2-steps",
                                 stdin="".join(f"{step.line}\n" for step in batch._steps))
                for batch in batches]
        answers = [job.wait(TIMEOUT).stdout.splitlines() for job in jobs]
        self.guest.check_kernel()
        for batch, lines in zip(batches, answers):
            batch._judge(lines)

    def _judge(self, answers: list[str]) -> None:
        steps, self._steps = self._steps, []
        for index, (step, answer) in enumerate(zip(steps, answers)):
            error, _, text = answer.partition(" ")
            step.error, step.text = int(error), text.replace("|", "\n").strip()
            try:
                assert step.error in step.errors, f"the error is not in {step.errors}"
                if step.check:
                    step.check(step.text)
            except AssertionError as failure:
                recent = "\n".join(map(str, steps[max(index - 15, 0):index + 1]))
                raise AssertionError(f"{step.label}: {failure}\n{recent}") from None
        assert len(answers) == len(steps), "v4l2-steps died"
