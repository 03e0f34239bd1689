# SPDX-License-Identifier: GPL-2.0-only
"""Debian's source of Linux."""

from __future__ import annotations

import tempfile
from pathlib import Path

from . import cache, debian, toolsroot
from .host import call

PACKAGE = "linux-source-6.12"


def tree() -> Path:
    """Return the source of 6.12. It is shared, so build elsewhere with O=."""

    def build(target: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            with debian.archive(toolsroot.SUITE) as archive:
                archive.unpack([PACKAGE], Path(scratch))
            call("tar", "-xf", f"{scratch}/usr/src/{PACKAGE}.tar.xz", "-C", target,
                 "--strip-components=1")

    return cache.entry("source", (toolsroot.SUITE, PACKAGE), build, f"fetching {PACKAGE}")
