# SPDX-License-Identifier: GPL-2.0-only
"""Guests that tests share, because a boot costs more than most tests."""

from __future__ import annotations

from .guest import Guest
from .spec import Spec

# An idle guest still takes memory, and processor time if its board runs.
IDLE_LIMIT = 2


class Pool:
    def __init__(self) -> None:
        self._idle: list[Guest] = []
        self._shared: list[Guest] = []
        self._private: list[Guest] = []
        self._group = ""
        self._stale: list[Guest] = []

    @property
    def in_use(self) -> list[Guest]:
        return [*self._shared, *self._private]

    def begin(self, group: str) -> None:
        """Begin a test. The guests of another group stay only if it wants them."""
        if group != self._group:
            self._group = group
            self._stale, self._idle = [*self._stale, *self._idle], []

    def get(self, spec: Spec, fresh: bool = False) -> Guest:
        for guests in () if fresh else (self._shared, self._idle, self._stale):
            for guest in guests:
                if guest.spec == spec and guest.alive:
                    guests.remove(guest)
                    self._shared.append(guest)
                    return guest
        _close(self._stale)
        guest = Guest(spec)
        (self._private if fresh else self._shared).append(guest)
        return guest

    def end(self, passed: bool) -> None:
        """End a test. One that failed may have left its guests in any state."""
        _close(self._private)
        _close(self._stale)
        try:
            while passed and self._shared:
                if self._shared[-1].alive:
                    self._shared[-1].stop_jobs()
                self._idle.append(self._shared.pop())
        finally:
            _close(self._shared)
        while len(self._idle) > IDLE_LIMIT:
            self._idle.pop(0).close()

    def close(self) -> None:
        self.end(passed=False)
        _close(self._idle)


def _close(guests: list[Guest]) -> None:
    while guests:
        guests.pop().close()
