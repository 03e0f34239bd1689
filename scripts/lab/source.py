# SPDX-License-Identifier: GPL-2.0-only
"""Debian's sources of Linux."""

from __future__ import annotations

import tempfile
from pathlib import Path

from . import cache, debian, toolsroot
from .host import call

PACKAGE = "linux-source-6.12"


def _fetch(suite: str, package: str) -> Path:
    def build(target: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            with debian.archive(suite) as archive:
                archive.unpack([package], Path(scratch))
            call("tar", "-xf", f"{scratch}/usr/src/{package}.tar.xz", "-C", target,
                 "--strip-components=1")

    return cache.entry("source", (suite, package), build, f"fetching {package}")


def tree() -> Path:
    """Return the source of 6.12. It is shared, so build elsewhere with O=."""
    return _fetch(toolsroot.SUITE, PACKAGE)


def of_release(suite: str, release: str) -> Path:
    """Return the source of a stock kernel, given what it says to uname -r."""
    return _fetch(suite, f"linux-source-{'.'.join(release.split('.')[:2])}")
