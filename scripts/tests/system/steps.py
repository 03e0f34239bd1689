# SPDX-License-Identifier: GPL-2.0-only
"""The host's half of guest/v4l2-steps.c."""

import os
import shlex

SETUP = "mkfifo /run/requests /run/done; v4l2-steps /run/requests /run/done"


def call(guest, *commands):
    """Run commands in one round trip, and return their results. The first error is raised."""
    # Only the shell's own commands, since starting a program takes longer than most requests.
    request = shlex.quote("\n".join(("", *commands)))
    replies = guest.run(f"echo /proc/$$/fd/1{request} >/run/requests\n"
                        "read -r nothing </run/done || true").stdout.splitlines()
    results = []
    for command, reply in zip(commands, replies):
        error, _, result = reply.partition(" ")
        if int(error):
            raise OSError(int(error), os.strerror(int(error)), command)
        results.append(result.replace("|", "\n").strip())
    assert len(results) == len(commands), "v4l2-steps died"
    return results
