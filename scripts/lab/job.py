# SPDX-License-Identifier: GPL-2.0-only
"""A shell command in a guest, and its result."""

from __future__ import annotations

from dataclasses import dataclass

from .channel import Channel
from .host import LabError

# Seconds. Only a hang should reach this, however busy the host is.
TIMEOUT = 300.0


@dataclass(frozen=True)
class Result:
    status: int
    data: bytes
    stderr: str

    @property
    def stdout(self) -> str:
        return self.data.decode(errors="replace")


class CommandError(LabError):
    """A command in the guest failed."""


class Job:
    """A command that runs in a process group of its own."""

    def __init__(self, channel: Channel, command: str, stdin: str | bytes = b"",
                 check: bool = True) -> None:
        self._channel = channel
        self._command = command
        self._result: Result | None = None
        script = f"set -e; {command}" if check else command
        self._id = channel.submit(script, stdin.encode() if isinstance(stdin, str) else stdin)
        self._check = check
        # Where the guest keeps the output so far, until the command ends
        self.stdout_path = f"/run/lab/{self._id}.out"

    @property
    def pid(self) -> int:
        return self._channel.wait(self._id, "pid", TIMEOUT, f"the start of '{self._command}'")

    @property
    def running(self) -> bool:
        return self._channel.poll(self._id, "status") is None

    def wait(self, timeout: float = TIMEOUT) -> Result:
        if self._result is None:
            status = self._channel.wait(self._id, "status", timeout, f"'{self._command}'")
            stdout, stderr = self._channel.collect(self._id)
            self._result = Result(status, stdout, stderr.decode(errors="replace"))
        result = self._result
        if self._check and result.status:
            raise CommandError(f"'{self._command}' ended with status {result.status}:\n"
                               f"{result.stdout[-4000:]}{result.stderr[-4000:]}")
        return result

    def stop(self, signal: str = "TERM") -> Result:
        """Signal the whole group, and return the result whatever its status."""
        self._check = False
        if self.running:
            Job(self._channel, f"kill -{signal} -{self.pid}", check=False).wait()
        return self.wait()
