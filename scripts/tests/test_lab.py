# SPDX-License-Identifier: GPL-2.0-only
"""The lab's guests do what the other tests rely on."""

import random

import pytest

from lab.channel import GuestError
from lab.guest import KernelError
from lab.job import CommandError


@pytest.fixture
def guest(boot, kernel):
    return boot(kernel, dts='/ { lab-test = "here"; };', modules=["videodev"],
                firmware={"blob": b"\x01\x02"}, cpus=2)


def test_guest_has_what_was_asked_for(guest):
    assert guest.run("uname -r").stdout.strip() == guest.kernel.release
    assert guest.run("nproc").stdout == "2\n"
    assert guest.read("/proc/device-tree/lab-test") == b"here\0"
    assert guest.read("/lib/firmware/blob") == b"\x01\x02"
    assert "video4linux" in guest.run("modprobe videodev; ls /sys/class").stdout.split()
    assert "v4l2-ctl" in guest.run("v4l2-ctl --version").stdout


def test_command_gives_status_and_both_outputs(guest):
    result = guest.run("echo out; echo err >&2; exit 3", check=False)
    assert (result.status, result.stdout, result.stderr) == (3, "out\n", "err\n")
    with pytest.raises(CommandError, match="status 1"):
        guest.run("false; true")


def test_files_travel_unchanged(guest):
    data = random.Random(1).randbytes(1_000_003)
    guest.write("/tmp/data", data)
    assert guest.read("/tmp/data") == data


def test_background_command_runs_until_stopped(guest):
    job = guest.start("echo begun; sleep 1000")
    guest.wait_for(f"grep -q begun {job.stdout_path}")
    assert job.running
    result = job.stop()
    assert (result.status, result.stdout) == (143, "begun\n")


def test_system_suspends_and_resumes(guest):
    before = int(guest.read("/sys/power/suspend_stats/success"))
    guest.suspend()
    assert int(guest.read("/sys/power/suspend_stats/success")) == before + 1


def test_an_excuse_covers_its_own_stack_dumps_alone(guest):
    def log(*lines):
        guest.run("; ".join(f"echo '<4>{line}' >/dev/kmsg" for line in lines))

    guest.excuse("harmless")
    log("harmless", "CPU: 0", "Call trace:")
    guest.check_kernel()
    for more in ("Call trace:", "harmless: BUG:"):
        log("harmless", "CPU: 0", "Call trace:", more, "Call trace:")
        with pytest.raises(KernelError, match=more):
            guest.check_kernel()


def test_kernel_bug_and_death_are_noticed(guest):
    guest.run("echo '<4>WARNING: made up by a test' >/dev/kmsg")
    with pytest.raises(KernelError, match="made up by a test"):
        guest.check_kernel()
    with pytest.raises(GuestError, match="died"):
        guest.run("echo c >/proc/sysrq-trigger")
    with pytest.raises(KernelError, match="Kernel panic"):
        guest.check_kernel()
