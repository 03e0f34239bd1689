# SPDX-License-Identifier: GPL-2.0-only
"""Run a command in the tools root. This is the part of "run" that needs root."""

from __future__ import annotations

import os
import signal
import subprocess
import sys

from . import toolsroot
from .host import CACHE, LAB, REPO, call, exit_with


def main(tier: str, *command: str) -> int:
    root = toolsroot.for_tier(tier)
    environment = {
        **os.environ,
        "HD493XX_LAB": tier,
        "XDG_CACHE_HOME": str(CACHE.parent),
        # The checkout may belong to the user who called sudo.
        "GIT_CONFIG_COUNT": "1",
        "GIT_CONFIG_KEY_0": "safe.directory",
        "GIT_CONFIG_VALUE_0": "*",
    }
    # Ctrl-C reaches the command too, and we have work to do after it.
    signal.signal(signal.SIGINT, lambda *_: None)
    status = subprocess.call([LAB / "enter", root, CACHE, REPO, "--", *command], env=environment)
    owner = REPO.stat()
    if owner.st_uid:
        call("chown", "-hR", "--from=0", f"{owner.st_uid}:{owner.st_gid}", REPO)
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    exit_with(lambda: main(*sys.argv[1:]))
