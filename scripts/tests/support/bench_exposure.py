# SPDX-License-Identifier: GPL-2.0-only
"""How much of a series of exposures is spent exposing, and how true their headers are."""

from datetime import datetime

import ctl_bench
import emu
from lab.guest import boot

CAMERA = emu.Board("camera", "hd49340f", mode="receiver", exposure_line="GPIO24")
COUNT = 10


def report() -> list[str]:
    with boot("6.12", icount=True, files=ctl_bench.files(), **emu.machine([CAMERA])) as guest:
        board = ctl_bench.Board(guest, CAMERA)
        board.pace(0.00127)
        board.set(brightness_uv=10_000)
        capture = board.line("capture", "--size", "752x582", "--exposure", "10", "--exposure-line",
                             "GPIO24", "--count", str(COUNT), "a.fits")
        # The board keeps only its last exposure, so it is asked half-way through the next.
        seen = guest.run(f"""{capture} & sleep 5
            for frame in $(seq {COUNT}); do
                sleep 10; sed -n 's/^exposure_ns //p' {board.dir}/state
            done; wait $!""").stdout.split()
        frames = list(board.all_fits("a*").values())
        assert len(frames) == COUNT == board.state()["exposures"]

    assert all(ctl_bench.is_true(*frame) for frame in frames)
    times = [header["EXPTIME"] for _, header in frames]
    first, last = (datetime.fromisoformat(frames[index][1]["DATE-OBS"]) for index in (0, -1))
    share = 100 * sum(times) / ((last - first).total_seconds() + times[-1])
    error_ms = max(abs(int(ns) / 1e6 - 1e3 * time) for ns, time in zip(seen, times, strict=True))
    return [f"Ten exposures of 10 s, 752 x 582: {share:.2f}% of the time is spent exposing "
            f"(goal 98: {'met' if share >= 98 else 'MISSED'})",
            f"    EXPTIME differs from the board's time by {error_ms:.3f} ms at most "
            f"(goal 1: {'met' if error_ms <= 1 else 'MISSED'})"]
