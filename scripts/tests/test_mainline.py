# SPDX-License-Identifier: GPL-2.0-only
"""The driver in a kernel tree, checked with the kernel's own tools."""

import re
import shutil
import subprocess

import pytest
from lab import cache, source
from lab.host import BUILD, CACHE, JOBS, REPO, call

SCRIPT = REPO / "scripts/packaging/mainline.py"
DRIVER = "drivers/media/spi/hd493xx"
PAGES = "userspace-api/media/drivers"
EDITED = ["MAINTAINERS", "drivers/media/spi/Kconfig", "drivers/media/spi/Makefile",
          f"Documentation/{PAGES}/index.rst"]
BOARDS = sorted(path for path in (REPO / "dts").glob("*.dts") if "-overlay" not in path.name)
OUTPUT = BUILD / "mainline"


def contents(directory):
    return {str(path.relative_to(directory)): path.read_text()
            for path in directory.rglob("*") if path.is_file()}


@pytest.fixture
def few_files(tmp_path):
    """Only those files of a kernel tree that the script edits"""
    call("cp", "--parents", *EDITED, tmp_path, cwd=source.tree())
    return tmp_path


def test_script_only_adds_and_can_run_again(few_files):
    before = contents(few_files)
    call(SCRIPT, few_files)
    after = contents(few_files)
    for name in EDITED:
        lines = iter(after[name].splitlines())
        assert all(line in lines for line in before[name].splitlines()), name
        assert "hd493xx" in after[name]
    assert re.search(r"\nRENESAS HD493XX .*\nM:\t.+@.+\n(.+\n)+\nRENESAS I", after["MAINTAINERS"])
    assert "\tdw100\n\thd493xx\n\timx-uapi\n" in after[EDITED[3]]
    assert after[f"{DRIVER}/hd493xx-core.c"] == (REPO / DRIVER / "hd493xx-core.c").read_text()

    assert call(SCRIPT, few_files) == ""
    assert contents(few_files) == after


@pytest.mark.parametrize("name", EDITED)
@pytest.mark.parametrize("fault", ["missing", "empty"])
def test_script_leaves_a_strange_tree_alone(few_files, name, fault):
    (few_files / name).unlink()
    if fault == "empty":
        (few_files / name).touch()
    before = contents(few_files)
    done = subprocess.run([SCRIPT, few_files], capture_output=True, text=True)
    assert done.returncode == 1
    assert name in done.stderr and len(done.stderr.splitlines()) == 1
    assert contents(few_files) == before


@pytest.fixture(scope="module")
def tree():
    """Links to the lab's source, always at one path, so that objects can be kept"""
    path = CACHE / f"mainline-{cache.digest(REPO, source.tree())}"
    with cache.locked(path):
        shutil.rmtree(path, ignore_errors=True)
        call("cp", "-al", source.tree(), path)
        call(SCRIPT, path)
        yield path
        shutil.rmtree(path)


def make(tree, output, *arguments):
    return call("make", f"-j{JOBS}", f"O={OUTPUT / output}", *arguments, cwd=tree)


@pytest.mark.slow
def test_maintainers_covers_what_was_added(tree):
    added = [f"{DRIVER}/hd493xx-core.c", f"{DRIVER}/kunit/Makefile", "include/uapi/linux/hd493xx.h",
             f"Documentation/{PAGES}/hd493xx.rst",
             "Documentation/devicetree/bindings/media/spi/renesas,hd49340f.yaml"]
    for name in added:
        assert (tree / name).is_file()
        assert "RENESAS HD493XX" in call("scripts/get_maintainer.pl", "--no-git-fallback",
                                         "--subsystem", "-f", name, cwd=tree)


@pytest.mark.slow
def test_kunit_py_runs_the_suites_and_both_builds_are_clean(tree):
    # User Mode Linux is by far the smallest kernel to build.
    objects = OUTPUT / "um"
    (objects / ".config").unlink(missing_ok=True)
    objects.mkdir(parents=True, exist_ok=True)
    report = call("tools/testing/kunit/kunit.py", "run", f"--build_dir={objects}", f"--jobs={JOBS}",
                  f"--kunitconfig={DRIVER}/kunit", "--kconfig_add=CONFIG_MODULES=y",
                  "--timeout=1200", cwd=tree)
    assert not re.findall(r".*hd493xx.*warning.*", report)
    suites = {name for path in (REPO / "kunit").glob("*.c")
              for name in re.findall(r'kunit_suite \w+ = {\s*\.name = "(.+)"', path.read_text())}
    assert suites
    assert suites <= set(re.findall(r"\[PASSED\] (\S+) =", report))
    assert "hd493xx_probe" in (objects / "System.map").read_text()

    call("scripts/config", "--file", objects / ".config", "--module", "VIDEO_HD493XX",
         "--module", "VIDEO_HD493XX_KUNIT_TEST", cwd=tree)
    make(tree, "um", "ARCH=um", "olddefconfig")
    assert not re.findall(r".*hd493xx.*(?i:warning).*|WARNING.*", make(tree, "um", "ARCH=um"))
    assert "hd493xx_probe" not in (objects / "System.map").read_text()
    assert "spi:hd49340f" in call("modinfo", "-F", "alias", objects / DRIVER / "hd493xx.ko").split()
    assert list((objects / DRIVER / "kunit").glob("*.ko"))


@pytest.fixture(scope="module")
def binding_check(tree):
    shutil.rmtree(OUTPUT / "dt", ignore_errors=True)
    return make(tree, "dt", "dt_binding_check", "DT_SCHEMA_FILES=renesas,hd49340f.yaml")


@pytest.mark.slow
def test_dt_binding_check(binding_check):
    # The target succeeds whatever it finds, so go by what it prints.
    ours = [line.split()[0] for line in binding_check.splitlines() if "hd49340f" in line]
    assert ours == ["DTEX", "DTC"], binding_check
    assert "CHKDT" in binding_check and "LINT" in binding_check


def complaints(tree, board, dtb):
    text = call("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
                f"-I{tree}/scripts/dtc/include-prefixes", board)
    call("dtc", "-q", "-o", dtb, input=text)
    schema = OUTPUT / "dt/Documentation/devicetree/bindings/processed-schema.json"
    report = call("dt-validate", "-m", "-s", schema, dtb)
    # By node and schema only, since the messages hold phandles, which move.
    return set(re.findall(r"^\S+\.dtb:\S* ([^\s:]+)(?:.*\n\t)*?.*?(?:\$id: (\S+))?$", report, re.M))


@pytest.mark.slow
@pytest.mark.usefixtures("binding_check")
@pytest.mark.parametrize("board", BOARDS, ids=lambda path: path.stem)
def test_board_adds_no_complaint_to_the_one_that_it_extends(tree, board, tmp_path):
    text = board.read_text()
    base = tree / "scripts/dtc/include-prefixes" / re.search(r'#include "(.*)"', text)[1]
    known = complaints(tree, base, tmp_path / "board.dtb")
    assert complaints(tree, board, tmp_path / "board.dtb") - known == set()

    (tmp_path / "bad.dts").write_text(text.replace("enable-gpios", "reset-gpios"))
    assert complaints(tree, tmp_path / "bad.dts", tmp_path / "board.dtb") - known


@pytest.mark.slow
def test_page_builds_in_the_kernel_manual(tree):
    shutil.rmtree(OUTPUT / "docs", ignore_errors=True)
    # The other pages here refer to chapters that we leave out, and warn of it.
    report = make(tree, "docs", "htmldocs", f"SPHINXDIRS={PAGES}", "SPHINXOPTS=-q")
    assert not re.findall(r".*hd493xx\.rst.*", report)
    output = OUTPUT / "docs/Documentation/output" / PAGES
    assert "analogue_gain" in (output / "hd493xx.html").read_text()
    assert "Renesas HD493xx" in (output / "index.html").read_text()
