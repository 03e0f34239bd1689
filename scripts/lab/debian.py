# SPDX-License-Identifier: GPL-2.0-only
"""Unpack Debian packages of any suite and architecture without installing them."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from . import cache, toolsroot
from .host import CACHE, LabError, call


class Archive:
    """One suite, seen by an apt that believes that nothing is installed."""

    def __init__(self, state: Path, suite: str, arch: str) -> None:
        for directory in ("lists/partial", "archives/partial"):
            (state / directory).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        (state / "sources.list").write_text(f"deb {toolsroot.mirror()} {suite} main\n")
        settings = {
            "Dir::State": state,
            "Dir::State::status": state / "status",
            "Dir::Cache": state,
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "Dir::Log": state,
            "Dir::Etc::SourceList": state / "sources.list",
            "APT::Architecture": arch,
            "APT::Architectures": arch,
            "APT::Sandbox::User": "root",
            "Debug::NoLocking": "true",
        }
        self._options = [f"-o{name}={value}" for name, value in settings.items()]
        self._suite = suite
        call("apt-get", *self._options, "update", "--error-on=any")

    def dependency(self, package: str, pattern: str) -> str:
        """Return the package's one direct dependency whose name matches."""
        found = self.dependencies(package, pattern)
        if len(found) != 1:
            raise LabError(f"{package} of {self._suite} has {len(found)} dependencies "
                           f"like {pattern}, not one")
        return found[0]

    def dependencies(self, package: str, pattern: str) -> list[str]:
        text = call("apt-cache", *self._options, "depends", package)
        names = re.findall(r"Depends: <?([^\s:>]+)", text)
        return sorted({name for name in names if re.fullmatch(pattern, name)})

    def unpack(self, packages: Iterable[str], target: Path, closure: bool = False) -> None:
        """Unpack packages, and with closure all that they depend on."""
        with tempfile.TemporaryDirectory() as debs:
            verb = ["download"]
            if closure:
                verb = ["install", "--download-only", "-y", f"-oDir::Cache::archives={debs}"]
            call("apt-get", *self._options, *verb, *packages, cwd=debs)
            for deb in sorted(Path(debs).glob("*.deb")):
                call("bash", "-o", "pipefail", "-c",
                     'dpkg-deb --fsys-tarfile "$1" | tar -xC "$2" --keep-directory-symlink',
                     "bash", deb, target)


@contextmanager
def archive(suite: str, arch: str = "") -> Iterator[Archive]:
    """Open a suite with fresh lists, by default for the host's architecture."""
    arch = arch or call("dpkg", "--print-architecture").strip()
    state = CACHE / f"apt-{suite}-{arch}"
    with cache.locked(state):
        yield Archive(state, suite, arch)


def merge_usr(root: Path) -> None:
    """Give a new root the links that let old and new packages agree on paths."""
    for name in ("bin", "lib", "sbin"):
        (root / "usr" / name).mkdir(parents=True)
        (root / name).symlink_to(f"usr/{name}")
