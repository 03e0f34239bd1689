# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures that give tests a kernel and guests. See Documentation/testing.rst."""

import os
import zlib
from collections import defaultdict

import pytest
from xdist.scheduler import LoadGroupScheduling

from lab import kernels
from lab.pool import Pool
from lab.spec import Spec

pytest.register_assert_rewrite("camera", "steps", "rig")

POOL = Pool()
LONG_GROUPS = ["leaks-debug", "test_install", "test_mainline_checks", "test_kunit", "faults-6.12",
               "system-6.12", "test_lint", "faults-debug", "test_soc_drivers-debug", "system-debug",
               "test_mainline", "test_fault_race-debug", "test_fault_stress-debug",
               "test_fault_vblank-debug", "test_pi_frames-6.12", "test_pi_frames-newest"]
FAILED = pytest.StashKey[bool]()


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run slow tests, and on every kernel")


def pytest_configure():
    if os.environ.get("KERNEL", kernels.DEFAULT) not in kernels.NAMES:
        raise pytest.UsageError(f"KERNEL must be one of {', '.join(kernels.NAMES)}")


def pytest_unconfigure():
    POOL.close()


class LongestFirst(LoadGroupScheduling):
    """xdist starts with the groups that have most tests, which would leave long ones to the end."""

    def _assign_work_unit(self, node):
        for group in reversed(LONG_GROUPS):
            if group in self.workqueue:
                self.workqueue.move_to_end(group, last=False)
        super()._assign_work_unit(node)


def pytest_xdist_make_scheduler(config, log):
    return LongestFirst(config, log)


def pytest_generate_tests(metafunc):
    if "kernel" in metafunc.fixturenames:
        marker = metafunc.definition.get_closest_marker("kernels")
        metafunc.parametrize("kernel", marker.args if marker else kernels.NAMES, scope="module")


def kernel_of(item):
    return item.callspec.params.get("kernel", "") if hasattr(item, "callspec") else ""


def group_of(item):
    """Tests of one file and kernel are likely to share their guests, and system tests do."""
    name = "system" if item.path.parent.name == "system" else item.path.stem
    if marker := item.get_closest_marker("group"):
        name, = marker.args
    return f"{name}-{kernel_of(item)}".rstrip("-")


def is_wanted(item, everything):
    if item.get_closest_marker("sample" if everything else "slow"):
        return False
    if not kernel_of(item):
        return True
    marker = item.get_closest_marker("kernels")
    if marker and kernel_of(item) not in marker.args:
        return False
    if "KERNEL" in os.environ:
        return kernel_of(item) == os.environ["KERNEL"]
    return everything or kernel_of(item) == kernels.DEFAULT


def thinned(items, quick):
    """No kernel changes a register map. So unless a system test names its kernels, or KERNEL
    does, it runs on all of its boards on one kernel, and on another of them on each other.
    A quick run takes one board on that first kernel too."""
    cases = defaultdict(list)
    for item in items:
        kernel = kernel_of(item)
        if item.path.parent.name != "system" or item.get_closest_marker("kernels") or not kernel:
            continue
        if (quick and "cam" in item.callspec.params if kernel == kernels.DEFAULT
                else kernel == "debug" or "KERNEL" not in os.environ):
            cases[f"{item.originalname} {kernel}"].append(item)
    left_out = set()
    for name, group in cases.items():
        del group[zlib.crc32(name.encode()) % len(group)]
        left_out.update(group)
    return [item for item in items if item not in left_out]


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    everything = config.getoption("--all")
    chosen = config.getoption("keyword") or config.args != ["scripts/tests"]
    items[:] = thinned([item for item in items if is_wanted(item, everything)],
                       quick=not everything and not chosen)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group_of(item)))
    # xdist renames the items, which changes their hashes.
    written = {id(item): index for index, item in enumerate(items)}
    result = yield
    items.sort(key=lambda item: (kernel_of(item), group_of(item), written[id(item)]))
    return result


def check_kernels():
    for guest in POOL.in_use:
        guest.check_kernel()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    result = yield
    check_kernels()
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if not report.passed:
        item.stash[FAILED] = True
        for guest in POOL.in_use:
            report.sections.append(("guest console", guest.console[-8000:]))
    return report


@pytest.fixture
def boot(request):
    """boot(kernel, fresh=False, **fields of lab.spec.Spec) returns a running guest.

    Tests that ask for the same guest share it, until one of them fails.
    """
    POOL.begin(group_of(request.node))
    yield lambda kernel, fresh=False, **fields: POOL.get(Spec(kernel, **fields), fresh)
    passed = False
    try:
        # Other fixtures have used the guests since the test's own check.
        if not request.node.stash.get(FAILED, False):
            check_kernels()
            passed = True
    finally:
        POOL.end(passed)
