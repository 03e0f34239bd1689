# SPDX-License-Identifier: GPL-2.0-only
"""The program behind "make bench". Documentation/testing.rst gives the method.

Each measurement asserts the words that it saw, and nothing about how long they took.
"""

import re
from statistics import median
from typing import NamedTuple

import bench_decode
import bench_explain
import bench_exposure
import bench_frames
import emu
from lab.guest import boot

DRIVER = "/sys/bus/spi/drivers/hd493xx"
TRACING = "/sys/kernel/tracing"

PLAIN = emu.Board("plain", "hd49340f", vblank=False)
SYNCED = emu.Board("synced", "hd49340f")
# The driver's margins around a word: 50 ns before it, and 17 SCK cycles and 50 ns after it
MARGINS = {"spi-cs-setup-delay-ns": 50, "spi-cs-hold-delay-ns": 3450}
SPIDEV = emu.Board("raw", "hd49340f", vblank=False, spidev=True, chip=MARGINS)
HASTY = emu.Board("hasty", "hd49340f", vblank=False, spidev=True)
BARE = emu.Board("bare", "hd49340f", spidev=True, chip={"compatible": "linux,bare-irq", **MARGINS})
OTHERS = [emu.Board(f"other{number}", "hd49340f", vblank=False) for number in range(9)]

# In us at a pixel clock of 20 MHz: the waits that a part's own datasheet states, and those with
# the ones that are inferred or guessed. Then the words of a start.
STARTS = {
    PLAIN: (2000, 6000, 8),
    emu.Board("twelve", "hd49343np", vblank=False): (5000, 6000, 13),
    emu.Board("timing", "hd49351bp", vblank=False): (2000, 8000, 16),
}
SCK_MHZ = 5


class Figure(NamedTuple):
    work: str
    value: float
    unit: str
    baseline: float | None = None
    # The most that the value may be, or its ratio to the baseline
    goal: float | None = None

    def __str__(self):
        digits = 1 if self.unit == "us" else 0
        text = f"{self.work:<48}{self.value:>9.{digits}f} {self.unit:<6}"
        result = self.value
        if self.baseline:
            result /= self.baseline
            text += f"{self.baseline:>9.{digits}f} {self.unit:<6}{result:>6.2f} x"
        if self.goal is not None:
            text = f"{text:<90}{self.goal:<6g}{'met' if result <= self.goal else 'MISSED'}"
        return text.rstrip()


def machine(boards):
    arguments = emu.machine(boards)
    arguments["modules"] += ["bare-irq", "bare-ctrl"]
    return {**arguments, "icount": True}


MIXED = machine([*STARTS, SYNCED, SPIDEV, HASTY, BARE])
ONE = machine([PLAIN])
TEN = machine([PLAIN, *OTHERS])


def stopwatch_us(board, job, node, count, words_each):
    board.clear()
    times = board.run(f"stopwatch {job} {node} {count}").split()
    assert len(board.sent()) == count * words_each
    return median(map(int, times)) / 1000


def traced(guest, events, script):
    """Return the trace lines of these events while the script runs."""
    return guest.run(f"""
        cd {TRACING}; echo >trace; echo {events} >set_event
        {script}
        echo >set_event; grep -v '^#' trace || true""").stdout.splitlines()


def word_counts(guest):
    board = emu.Emu(guest, PLAIN)

    def count(work, control, expected):
        board.clear()
        board.run(f"v4l2-ctl -d {board.subdev} -c {control}")
        words = len(board.sent())
        assert words == expected, f"{work}: {words} words"
        return Figure(work, words, "words", goal=expected)

    yield count("A gain change", "analogue_gain=200", 1)
    yield count("A value that is already set", "analogue_gain=200", 0)
    board.run(f"v4l2-ctl -d {board.subdev} -c operating_mode=1")
    yield count("Waking from standby", "operating_mode=0", 1)


def gain_us(guest):
    board = emu.Emu(guest, PLAIN)
    return stopwatch_us(board, "gain", board.subdev, 200, 1)


def gain(guest):
    board, raw, hasty = (emu.Emu(guest, spec) for spec in (PLAIN, SPIDEV, HASTY))
    write_us = stopwatch_us(raw, "spidev", raw.spidev, 200, 1)
    hasty_us = stopwatch_us(hasty, "spidev", hasty.spidev, 200, 1)
    set_us = gain_us(guest)
    bare = guest.run("modprobe bare-ctrl; cd /sys/class/video4linux; "
                     "echo /dev/$(dirname $(grep -lx bare-ctrl */name))").stdout.strip()
    # The system call itself is in the spidev write too.
    core_us = (stopwatch_us(board, "gain", bare, 200, 0)
               - stopwatch_us(hasty, "nothing", hasty.spidev, 200, 0))
    yield Figure("Setting the gain, against a spidev write", set_us, "us", write_us,
                 round(1 + core_us / write_us, 2))
    yield Figure("    with the margins taken off both", set_us - (write_us - hasty_us), "us",
                 hasty_us)
    yield Figure("    V4L2 alone, against what the gain costs more", core_us, "us",
                 set_us - write_us)


def starts(guest):
    for spec, (stated_us, waits_us, words) in STARTS.items():
        board = emu.Emu(guest, spec)
        wire_us = words * spec.word_bits / SCK_MHZ
        # Each round also sends the sleep word, which is not timed.
        start_us = stopwatch_us(board, "wake", board.subdev, 10, words + 1)
        yield Figure(f"{spec.part.upper()} start, against waits and wire time", start_us, "us",
                     waits_us + wire_us, 1.05)
        yield Figure("    without the waits that are not stated", start_us, "us",
                     stated_us + wire_us)


def edge_to_last_bit_us(board, prepare):
    board.set(timing="manual", step="active", words=0)
    board.run(f"for i in $(seq 20); do {prepare}; echo 2 >step; done")
    words = board.words()
    assert [word.phase for word in words] == ["blanking"] * 40
    return median(word.since_edge_ns for word in words[1::2]) / 1000


def blanking(guest):
    board = emu.Emu(guest, SYNCED)
    guest.run("modprobe bare-irq")
    yield Figure("Edge to last bit, against a bare interrupt",
                 edge_to_last_bit_us(board, f"stopwatch update {board.subdev} 1"), "us",
                 edge_to_last_bit_us(emu.Emu(guest, BARE), "true"), 1.2)
    guest.run("rmmod bare-irq")


def idle(guest):
    board = emu.Emu(guest, SYNCED)
    board.set(timing="free")

    def activity(script):
        board.clear()
        lines = traced(guest, "timer:timer_start timer:hrtimer_start "
                       "workqueue:workqueue_queue_work", f"{script}; sleep 5")
        return len(board.sent()), sum("function=hd493xx_" in line for line in lines)

    # An update shows that both would be seen.
    words, deferred = activity(f"stopwatch update {board.subdev} 1 >/dev/null")
    assert words == 2 and deferred
    words, deferred = activity("true")
    assert (words, deferred) == (0, 0)
    yield Figure("100 frames with nothing pending", words, "words", goal=0)
    yield Figure("    timers and work items of the driver", deferred, "", goal=0)


def memory(guest):
    """What a bind allocates and does not free, in the kernel's cores too."""
    chip = emu.Emu(guest, PLAIN).spi
    guest.run(f"echo {chip} >{DRIVER}/unbind")
    held = {}
    for line in traced(guest, "kmem:kmalloc kmem:kmem_cache_alloc kmem:kfree kmem:kmem_cache_free",
                       f"echo {chip} >{DRIVER}/bind"):
        pointer = re.search(r"ptr=\s*(\S+)", line)[1]
        size = re.search(r"bytes_alloc=(\d+)", line)
        own = re.search(r"call_site=\w*hd493xx_", line)
        held[pointer] = (int(size[1]) if size else 0, bool(own))
    yield Figure("Memory for an HD49340, with its nodes", sum(size for size, _ in held.values()),
                 "bytes")
    yield Figure("    of which the driver's own", sum(size for size, own in held.values() if own),
                 "bytes")
    yield Figure("The loaded module", int(guest.read("/sys/module/hd493xx/coresize")), "bytes")


def probe_us(guest, specs):
    """From the first word to any chip, to the last."""
    boards = [emu.Emu(guest, spec) for spec in specs]
    guest.run("rmmod hd493xx")
    for board in boards:
        board.clear()
    guest.run("modprobe hd493xx")
    starts = [[word.time_ns for word in board.words()] for board in boards]
    assert [len(times) for times in starts] == [8] * len(boards)
    firsts, lasts = [times[0] for times in starts], [times[-1] for times in starts]
    assert max(firsts) < min(lasts), "a chip waited for another to finish"
    return (max(lasts) - min(firsts)) / 1000


def scaling(one, ten):
    yield Figure("Setting a gain among ten chips, against one", gain_us(ten), "us", gain_us(one))
    yield Figure("Starting ten chips at probe, against one", probe_us(ten, [PLAIN, *OTHERS]), "us",
                 probe_us(one, [PLAIN]))


MEASUREMENTS = [word_counts, gain, starts, blanking, idle, memory]


def main():
    print(f"Linux 6.12 in QEMU, at one instruction a nanosecond.\n\n"
          f"{'Work':<48}{'Figure':>9}{'Baseline':>16}{'Ratio':>13}    Goal")
    with boot("6.12", **MIXED) as guest:
        for measure in MEASUREMENTS:
            for figure in measure(guest):
                print(figure, flush=True)
    with boot("6.12", **ONE) as one, boot("6.12", **TEN) as ten:
        for figure in scaling(one, ten):
            print(figure, flush=True)
    print(*bench_exposure.report(), sep="\n")
    print("\nOn this machine:", *bench_decode.report(), sep="\n")
    print(*bench_frames.report(), sep="\n")
    bench_explain.report()


if __name__ == "__main__":
    main()
