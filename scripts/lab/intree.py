# SPDX-License-Identifier: GPL-2.0-only
"""The driver as scripts/packaging/mainline.py adds it to Debian's newest source of Linux."""

from __future__ import annotations

import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import cache, source
from .host import REPO, call
from .modules import DRIVER

SCRIPT = REPO / "scripts/packaging/mainline.py"

# The text of each file that is new or edited, by its name in the tree
Files = dict[str, str]


def copy() -> Files:
    return dict(runpy.run_path(str(SCRIPT))["changes"](source.newest()))


@contextmanager
def tree(purpose: str, files: Files) -> Iterator[Path]:
    """Lend a kernel tree that has these files.

    It is made of links to the source, and has one path for all checkouts. So objects that are
    built beside it stay good, and only what differs from the last run is compiled again.
    """
    pristine = source.newest()
    home = cache.entry(f"tree-{purpose}", pristine.name,
                       lambda target: call("cp", "-al", pristine, target / "linux"))
    linux = home / "linux"
    with cache.locked(linux):
        for path in list((linux / DRIVER).rglob("*")):
            if path.is_file() and str(path.relative_to(linux)) not in files:
                path.unlink()
        for name, text in files.items():
            path = linux / name
            if not path.exists() or path.read_text() != text:
                # Writing through a link would change the source.
                path.unlink(missing_ok=True)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text)
        yield linux
