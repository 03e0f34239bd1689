# SPDX-License-Identifier: GPL-2.0-only
"""The vector code that decodes, unpacks and sums lines, and its benchmark."""

from pathlib import Path

import pytest

import bench_decode
import ctltool
from lab.host import call


@pytest.mark.parametrize("flavour", ["checked", "host", "arm64"])
def test_vector_and_plain_code_undo_an_encoder(flavour):
    runner = ["qemu-aarch64"] if flavour == "arm64" else []
    lines = call(*runner, ctltool.build("ctl-check-line", flavour)).splitlines()
    vectors = flavour == "arm64" or {"avx2", "asimd"} & {*Path("/proc/cpuinfo").read_text().split()}
    assert lines == ["vector 20000" if vectors else "plain 20000", "plain 20000"]


@pytest.mark.slow
@pytest.mark.kernels("6.12")
def test_neon_needs_at_most_half_the_instructions_of_plain_c(boot, kernel):
    rows = list(bench_decode.on_arm64(boot(kernel, **bench_decode.counting_guest())))
    print(*rows, sep="\n")
    assert len(rows) == 10
    assert [row for row in rows if not row.endswith("met")] == []


@pytest.mark.slow
def test_the_benchmark_runs():
    rows = [*bench_decode.in_memory(64), *bench_decode.file_to_file(64)]
    assert sum(row.endswith(("met", "MISSED")) for row in rows) == 19
    assert rows[-1].startswith("decode --code differential-gray")
