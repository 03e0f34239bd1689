# SPDX-License-Identifier: GPL-2.0-only
"""The tools root: a Debian system in the cache that holds every tool we use.

A root is never changed. One with more packages starts as a hard-linked copy
of the largest root that it contains, so a new package costs only itself.
"""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path

from . import cache
from .host import CACHE, LAB, LabError, call, read_list

SUITE = "trixie"
OLD_SUITE = "bookworm"
# Old keys vouch for this suite, and its keyring has a key that signs SUITE.
KEY_SUITE = "bullseye"
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
# Raise this with any change to the way that a root is made.
REVISION = 1

# Each tier has the packages of the tiers before it.
TIERS = ("demo", "test", "slow")


def _host_mirror() -> list[str]:
    """Return the host's Debian mirror, or nothing to let mmdebstrap choose."""
    if not shutil.which("apt-get"):
        return []
    query = ("--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian")
    uris = call("apt-get", "indextargets", *query).split()
    return [uri for uri in uris if uri.startswith(("http://", "https://"))][:1]


def _mmdebstrap(suite: str, target: Path, *options: str) -> None:
    call("mmdebstrap", "--mode=root", f"--keyring={KEYRING}", *options, suite, target,
         *_host_mirror())


def _bootstrap(root: Path) -> None:
    options = (
        "--variant=apt",
        "--include=ca-certificates",
        "--dpkgopt=force-unsafe-io",
        '--aptopt=APT::Install-Recommends "false"',
        '--aptopt=Acquire::Languages "none"',
        '--aptopt=Acquire::Retries "3"',
    )
    try:
        _mmdebstrap(SUITE, root, *options)
    except LabError as error:
        if "NO_PUBKEY" not in str(error):
            raise
        # The host's keys are too old, as on Ubuntu 22.04.
        keys = cache.entry("keyring", KEY_SUITE, _fetch_keys, "fetching Debian's newer keys")
        shutil.rmtree(root)
        _mmdebstrap(SUITE, root, f"--keyring={keys}/etc/apt/trusted.gpg.d", *options)

    sources = root / "etc/apt/sources.list"
    uri = mirror(root)
    sources.write_text("".join(f"deb {uri} {s} main\n" for s in (SUITE, f"{SUITE}-backports")))
    (root / "var/lib/dpkg/arch").write_text(
        call("chroot", root, "dpkg", "--print-architecture") + "arm64\n")


def _fetch_keys(target: Path) -> None:
    _mmdebstrap(KEY_SUITE, target, "--variant=extract", "--include=debian-archive-keyring")


def mirror(root: Path = Path("/")) -> str:
    """Return the Debian mirror that a tools root, by default this one, came from."""
    return str(re.findall(r"\S+://\S+", (root / "etc/apt/sources.list").read_text())[0])


def _install(root: Path, packages: list[str]) -> None:
    script = 'apt-get update --error-on=any && apt-get install -y "$@" && apt-get clean'
    # The proxy settings of the host's apt hold for ours too.
    if shutil.which("apt-config"):
        proxies = call("apt-config", "dump", "Acquire::http::Proxy", "Acquire::https::Proxy")
        (root / "etc/apt/apt.conf.d/proxy").write_text(proxies)
    call(LAB / "enter", "--write", root, "sh", "-c", script, "sh", *packages,
         env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})


def copy(seed: Path, root: Path) -> None:
    """Fill a directory in the cache with a copy of a root, cheaply."""
    # dpkg replaces the files of /usr whole; the others are edited in place.
    call("cp", "-al", seed / "usr", root)
    call("cp", "-a", *(p for p in seed.iterdir() if p.name != "usr"), root)


def with_packages(packages: set[str]) -> Path:
    """Return a root that has these packages."""
    name = f"tools{REVISION}-{SUITE}"
    base = cache.entry(name, [], _bootstrap, f"installing Debian {SUITE} in {CACHE}")

    def build(root: Path) -> None:
        seeds = {base: set[str]()}
        for manifest in CACHE.glob(f"{name}-{'?' * 16}/packages"):
            seeds[manifest.parent] = set(manifest.read_text().split())
        seed = max((s for s in seeds if seeds[s] <= packages), key=lambda s: len(seeds[s]))
        copy(seed, root)
        _install(root, sorted(packages - seeds[seed]))
        (root / "packages").write_text("\n".join(sorted(packages)))

    doing = f"adding tools to it ({len(packages)} packages, listed in scripts/lab/packages)"
    return cache.entry(name, sorted(packages), build, doing)


def for_tier(tier: str) -> Path:
    lists = (LAB / "packages" / f"{t}.txt" for t in TIERS[: TIERS.index(tier) + 1])
    return with_packages({package for path in lists for package in read_list(path)})
