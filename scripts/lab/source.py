# SPDX-License-Identifier: GPL-2.0-only
"""Debian's sources of Linux. They are shared, so build elsewhere with O=."""

from __future__ import annotations

import tempfile
from pathlib import Path

from . import cache, debian, toolsroot
from .host import call


def _unpacked(suite: str, package: str) -> Path:
    def build(target: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            with debian.archive(suite) as archive:
                # "linux-source" only depends on the current release.
                releases = archive.dependencies(package, r"linux-source-\d.*")
                archive.unpack(releases or [package], Path(scratch))
            [tarball] = Path(scratch).glob("usr/src/linux-source-*.tar.xz")
            call("tar", "-xf", tarball, "-C", target, "--strip-components=1")

    return cache.entry("source", (suite, package), build, f"fetching {package} of {suite}")


def tree() -> Path:
    """Return the source of 6.12."""
    return _unpacked(toolsroot.SUITE, "linux-source-6.12")


def newest() -> Path:
    """Return the source of the backported kernel."""
    return _unpacked(f"{toolsroot.SUITE}-backports", "linux-source")
