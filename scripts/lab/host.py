# SPDX-License-Identifier: GPL-2.0-only
"""Paths, progress messages and commands on the host's side of the lab."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

LAB = Path(__file__).resolve().parent
REPO = LAB.parent.parent
BUILD = REPO / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hd493xx"
JOBS = int(os.environ.get("JOBS") or len(os.sched_getaffinity(0)))


class LabError(Exception):
    """A failure whose message is all that the user needs."""


def say(message: str) -> None:
    print(f"lab: {message}", file=sys.stderr, flush=True)


def exit_with(main: Callable[[], int]) -> NoReturn:
    """Run a program, sparing its user the traceback of an expected failure."""
    try:
        sys.exit(main())
    except LabError as error:
        say(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)


def call(*command: str | Path, **options: Any) -> str:
    """Run a command and return all that it printed, which a failure shows."""
    words = [str(word) for word in command]
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    done = subprocess.run(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
        **options,
    )
    if done.returncode:
        tail = "\n".join(done.stdout.splitlines()[-60:])
        raise LabError(f"{shlex.join(words)} ended with status {done.returncode}:\n{tail}")
    return str(done.stdout)


def read_list(path: Path) -> list[str]:
    """Return the lines of a file, without comments and blank lines."""
    lines = (line.partition("#")[0].strip() for line in path.read_text().splitlines())
    return [line for line in lines if line]


def project_files() -> list[Path]:
    """Return the files that git tracks or would track, relative to the checkout."""
    names = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=REPO)
    return sorted({Path(name) for name in names.split("\0") if (REPO / name).is_file()})
