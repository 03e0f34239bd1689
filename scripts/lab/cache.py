# SPDX-License-Identifier: GPL-2.0-only
"""The cache, which any number of checkouts may use at once.

An entry is named after a hash of its recipe, built under another name and
renamed when whole. It never changes afterwards.
"""

from __future__ import annotations

import fcntl
import hashlib
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .host import CACHE, say


def digest(*recipe: object) -> str:
    return hashlib.sha256(repr(recipe).encode()).hexdigest()[:16]


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes away from path."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{path}.lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say(f"waiting for another process to finish {path.name}")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def entry(name: str, recipe: object, build: Callable[[Path], object], doing: str = "") -> Path:
    """Return the directory for a recipe, which build() fills the first time.

    The recipe must hold all that the result depends on. With doing, the user
    is told of the wait.
    """
    path = CACHE / f"{name}-{digest(recipe)}"
    if path.exists():
        return path
    with locked(path):
        if path.exists():
            return path
        partial = Path(f"{path}.partial")
        if partial.exists():
            shutil.rmtree(partial)
        partial.mkdir()
        start = time.monotonic()
        if doing:
            say(f"{doing} ...")
        build(partial)
        partial.rename(path)
        if doing:
            say(f"{path.name} is ready after {time.monotonic() - start:.0f} s")
    return path
