# SPDX-License-Identifier: GPL-2.0-only
"""A QEMU process, and the host's half of the protocol in guest/lab-agent.c."""

from __future__ import annotations

import contextlib
import os
import select
import subprocess
import time
from pathlib import Path

from .host import LabError


class GuestError(LabError):
    """The guest died, or did not answer in time."""


class Channel:
    def __init__(self, command: list[str], directory: Path) -> None:
        self._directory = directory
        self._jobs = 0
        self._unread = b""
        self._events: dict[tuple[int, str], int] = {}
        os.mkfifo(directory / "0.events")
        self._fifo = os.open(directory / "0.events", os.O_RDWR)
        with open(directory / "console", "wb") as console:
            self._qemu = subprocess.Popen(command, cwd=directory, bufsize=0, stdin=subprocess.PIPE,
                                          stdout=console, stderr=subprocess.STDOUT)

    @property
    def console(self) -> str:
        return (self._directory / "console").read_text(errors="replace")

    @property
    def alive(self) -> bool:
        return self._qemu.poll() is None and "Kernel panic" not in self.console

    def submit(self, script: str, stdin: bytes) -> int:
        self._jobs += 1
        stem = self._directory / str(self._jobs)
        stem.with_suffix(".in").write_bytes(stdin)
        stem.with_suffix(".new").write_text(script)
        stem.with_suffix(".new").rename(stem.with_suffix(".sh"))
        self._ring()
        return self._jobs

    def poll(self, job: int, event: str, seconds: float = 0) -> int | None:
        """Return the value of an event, if it has come."""
        if (job, event) not in self._events and select.select([self._fifo], [], [], seconds)[0]:
            *lines, self._unread = (self._unread + os.read(self._fifo, 65536)).split(b"\n")
            for line in lines:
                number, name, value = line.decode().split()
                self._events[int(number), name] = int(value)
        return self._events.get((job, event))

    def wait(self, job: int, event: str, timeout: float, what: str) -> int:
        deadline = time.monotonic() + timeout
        while (value := self.poll(job, event, 1)) is None:
            if not self.alive:
                raise GuestError(f"the guest died during {what}:\n{self.console[-6000:]}")
            if time.monotonic() > deadline:
                raise GuestError(f"{what} took more than {timeout} s:\n{self.console[-6000:]}")
            # A suspended UART loses what it is sent.
            if job and (job, "pid") not in self._events:
                self._ring()
        return value

    def collect(self, job: int) -> tuple[bytes, bytes]:
        """Take the standard output and error of a job that has ended."""
        stem = self._directory / str(job)
        output = stem.with_suffix(".out").read_bytes(), stem.with_suffix(".err").read_bytes()
        for suffix in (".sh", ".in", ".out", ".err"):
            stem.with_suffix(suffix).unlink()
        return output

    def close(self) -> None:
        self._qemu.kill()
        self._qemu.communicate()
        os.close(self._fifo)

    def _ring(self) -> None:
        assert self._qemu.stdin
        with contextlib.suppress(BrokenPipeError):
            self._qemu.stdin.write(b"\n")
