# SPDX-License-Identifier: GPL-2.0-only
"""What mainline.py adds to a kernel tree, and the kernel's checks of its binding and its page."""

import re
import runpy
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from lab import cache, intree, source
from lab.host import JOBS, REPO, call
from lab.intree import SCRIPT
from lab.modules import DRIVER

PAGES = "userspace-api/media/drivers"
PAGE = f"Documentation/{PAGES}/hd493xx.rst"
HEADER = "include/uapi/linux/hd493xx.h"
CONTROLS = "include/uapi/linux/v4l2-controls.h"
EDITED = ["MAINTAINERS", "drivers/media/spi/Kconfig", "drivers/media/spi/Makefile",
          f"Documentation/{PAGES}/index.rst", CONTROLS]
SLAB = "include/linux/slab.h"
BOARDS = sorted(path for path in (REPO / "dts").glob("*.dts") if "-overlay" not in path.name)
BINDING = "Documentation/devicetree/bindings/media/spi/renesas,hd49340f.yaml"
# The script leaves the bridge out, but the kernel's checks suit its binding too.
BRIDGE_BINDING = "Documentation/devicetree/bindings/media/parallel-csi2-bridge.yaml"


def contents(directory):
    return {str(path.relative_to(directory)): path.read_text()
            for path in directory.rglob("*") if path.is_file()}


@pytest.fixture
def few_files(tmp_path):
    """Only those files of a kernel tree that the script edits or reads"""
    call("cp", "--parents", *EDITED, SLAB, tmp_path, cwd=source.newest())
    return tmp_path


@pytest.fixture(scope="module")
def added():
    return {name: text for name, text in intree.copy().items() if name not in EDITED}


def test_script_only_adds_and_can_run_again(few_files):
    before = contents(few_files)
    call(SCRIPT, few_files)
    after = contents(few_files)
    assert after == before | intree.copy()
    for name in EDITED:
        lines = iter(after[name].splitlines())
        assert all(line in lines for line in before[name].splitlines()), name
        assert "hd493xx" in after[name].lower()
    assert re.search(r"\nRENESAS HD493XX .*\nM:\t.+@.+\n(.+\n)+\nRENESAS I", after["MAINTAINERS"])
    assert re.search(r"\t[a-g]\S+\n\thd493xx\n\t[i-z]", after[EDITED[3]])

    assert call(SCRIPT, few_files) == ""
    assert contents(few_files) == after


def test_control_ids_are_reserved_with_their_released_values(few_files):
    call(SCRIPT, few_files)
    assert "V4L2_CID_USER_BASE" not in (few_files / HEADER).read_text()
    assert re.search(r"\)\n\n/\*\n.*HD493xx.*\n \* We reserve 64 controls.*\n \*/\n"
                     r"#define V4L2_CID_USER_HD493XX_BASE.*\n\n/\* MPEG",
                     (few_files / CONTROLS).read_text())
    call("gcc", "-fsyntax-only", "-Werror", f"-I{few_files}/include/uapi", "-xc", "-",
         input='#include <linux/hd493xx.h>\n'
               '_Static_assert(V4L2_CID_HD493XX_CLAMP_LEVEL == 0x985200, "moved");\n')


def test_each_file_has_the_copyright_line(added):
    holder = re.search(r"Copyright: (.*)", (REPO / "debian/copyright").read_text())[1]
    assert {HEADER, BINDING, PAGE, f"{DRIVER}/chips/chip.c", f"{DRIVER}/kunit/Kconfig"} < set(added)
    assert [name for name, text in added.items()
            if text.count(f" Copyright (C) {holder}") != 1] == []


def test_nothing_is_left_of_the_external_build(added):
    pages = "|".join(path.name for path in (REPO / "Documentation").glob("*.rst"))
    trace = re.compile(r"(?i)compat(?!ib)|HD493XX_NO_|LINUX_VERSION|KERNEL_VERSION|/uapi\b(?!/)"
                       rf"|Linux [67]\.\d|({pages})(?!`` in the hd493xx project)")
    found = "\n".join(f"{name}: {line}" for name, text in added.items()
                      for line in (name, *text.splitlines()) if trace.search(line))
    assert not found, found


def test_compat_blocks_go_with_their_blank_lines():
    hook = "#ifdef HD493XX_COMPAT\n\thook();\n#endif\n"
    text = (f"{{\n{hook}\n\ta();\n\n{hook}\n#ifdef HD493XX_NO_B\n\told();\n#else\n\tb();\n#endif\n"
            f"#ifndef HD493XX_NO_C\n\tc();\n#endif\n#ifdef CONFIG_D\n\td();\n#endif\n\n{hook}}}\n")
    assert runpy.run_path(str(SCRIPT))["without_compat"](text) == (
        "{\n\ta();\n\n\tb();\n\tc();\n#ifdef CONFIG_D\n\td();\n#endif\n}\n")


def refusal(tree):
    before = contents(tree)
    done = subprocess.run([SCRIPT, tree], capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    assert contents(tree) == before
    return done.stderr


@pytest.mark.parametrize("name", [*EDITED, SLAB])
def test_script_leaves_a_strange_tree_alone(few_files, name):
    (few_files / name).unlink()
    assert f"{name} is missing" in refusal(few_files)
    (few_files / name).touch()
    assert f"{name} {'is from before' if name == SLAB else 'has no'}" in refusal(few_files)


@pytest.mark.parametrize("first, count, clash", [
    (0x48e0, 32, False), (0x48e0, 33, True), (0x493f, 16, True), (0x4940, 16, False)])
def test_control_ids_of_another_driver_are_not_taken(few_files, first, count, clash):
    with open(few_files / CONTROLS, "a") as header:
        header.write(f"/* We reserve {count} controls. */\n"
                     f"#define THEIR_BASE (V4L2_CID_USER_BASE + {first:#x})\n")
    if clash:
        assert "gives THEIR_BASE some of our control IDs" in refusal(few_files)
    else:
        assert CONTROLS in call(SCRIPT, few_files)


@pytest.fixture(scope="module")
def tree():
    bridge = {BRIDGE_BINDING: (REPO / BRIDGE_BINDING).read_text()}
    with intree.tree("docs", intree.copy() | bridge) as path:
        yield path


def make(tree, output, *arguments):
    return call("make", f"-j{JOBS}", f"O={output}", *arguments, cwd=tree)


@pytest.mark.slow
def test_maintainers_covers_what_was_added(tree):
    for name in (f"{DRIVER}/kunit/Makefile", HEADER, PAGE, BINDING):
        assert "RENESAS HD493XX" in call("scripts/get_maintainer.pl", "--no-git-fallback",
                                         "--subsystem", "-f", name, cwd=tree)


@pytest.mark.slow
def test_kunit_py_takes_the_configuration(tree, tmp_path):
    """It fails if Kconfig drops an option. test_kunit.py builds less of a kernel than it would."""
    call("tools/testing/kunit/kunit.py", "config", f"--build_dir={tmp_path}",
         f"--kunitconfig={DRIVER}/kunit", cwd=tree)
    assert "CONFIG_VIDEO_HD493XX_KUNIT_TEST=y" in (tmp_path / ".config").read_text()


@pytest.fixture(scope="module")
def binding_check(tree):
    """The report and the processed schemas, which take minutes and change only with a binding"""
    def check(target):
        report = make(tree, target / "objects", "dt_binding_check",
                      f"DT_MK_SCHEMA=python3 {REPO}/scripts/tests/support/dt_mk_schema.py",
                      "DT_SCHEMA_FILES=renesas,hd49340f.yaml:parallel-csi2-bridge.yaml")
        (target / "report").write_text(report)
        shutil.move(target / "objects/Documentation/devicetree/bindings/processed-schema.json",
                    target)
        shutil.rmtree(target / "objects")

    tools = call("dpkg-query", "--show", "dt-schema", "yamllint")
    texts = (tree / BINDING).read_text(), (tree / BRIDGE_BINDING).read_text()
    return cache.entry("binding-check", (source.newest().name, tools, texts), check)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hd49340f", "parallel-csi2-bridge"])
def test_dt_binding_check(binding_check, name):
    # The target succeeds whatever it finds, so go by what it prints.
    report = (binding_check / "report").read_text()
    ours = [line.split()[0] for line in report.splitlines() if name in line]
    assert ours == ["DTEX", "DTC"], report
    assert "CHKDT" in report and "LINT" in report


def source_of(board):
    """With any other example that it builds on in place of its #include"""
    return re.sub(r'#include "([^/"]+)"', lambda found: source_of(board.with_name(found[1])),
                  board.read_text())


@pytest.fixture(scope="module")
def complaints(tree, binding_check, tmp_path_factory):
    """By board: those about the one that it extends, about itself, and about a spoilt copy"""
    scratch = tmp_path_factory.mktemp("boards")
    found = {}
    for board in BOARDS:
        text = source_of(board)
        for kind, dts in (("base", re.search(r'#include ".*"', text)[0]), ("ours", text),
                          ("spoilt", text.replace("enable-gpios", "reset-gpios"))):
            plain = call("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
                         f"-I{tree}/scripts/dtc/include-prefixes", "-", input=f"{dts}\n")
            call("dtc", "-q", "-o", scratch / f"{board.stem}.{kind}.dtb", input=plain)
            found[board.stem, kind] = set()
    trees = {path: path.read_bytes() for path in sorted(scratch.iterdir())}

    # All at once, since loading the schemas takes most of the time.
    def validate(target):
        (target / "report").write_text(
            call("dt-validate", "-m", "-s", binding_check / "processed-schema.json", *trees))

    recipe = (binding_check.name, [(path.name, blob) for path, blob in trees.items()])
    report = (cache.entry("board-check", recipe, validate) / "report").read_text()
    for name, kind, node, message in re.findall(
            r"^\S+/(\S+)\.(\w+)\.dtb:\S* ([^\s:]+)(.*(?:\n\t.*)*)", report, re.M):
        # Without its numbers, since phandles move.
        found[name, kind].add((node, re.sub(r"\b\d+\b", "N", message)))
    return found


@pytest.mark.slow
@pytest.mark.parametrize("board", [path.stem for path in BOARDS])
def test_board_adds_no_complaint_to_the_one_that_it_extends(complaints, board):
    known = complaints[board, "base"]
    assert complaints[board, "ours"] - known == set()
    chips = set(re.findall(r"afe@\d", source_of(REPO / f"dts/{board}.dts")))
    assert {node for node, _ in complaints[board, "spoilt"] - known} == chips != set()


@pytest.mark.slow
def test_page_builds_in_the_kernel_manual(tree):
    def check(_):
        with tempfile.TemporaryDirectory() as scratch:
            # The other pages here refer to chapters that we leave out, and warn of it.
            report = make(tree, scratch, "htmldocs", f"SPHINXDIRS={PAGES}", "SPHINXOPTS=-q")
            assert not re.findall(r".*hd493xx\.rst.*", report)
            output = Path(scratch) / "Documentation/output" / PAGES
            assert "analogue_gain" in (output / "hd493xx.html").read_text()
            assert "Renesas HD493xx" in (output / "index.html").read_text()

    texts = [(tree / name).read_text() for name in (PAGE, EDITED[3])]
    cache.entry("mainline/page", (source.newest().name, texts), check)
