# SPDX-License-Identifier: GPL-2.0-only
"""Static checks on every file of the project."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from lab import cache, kernels, modules, source
from lab.host import BUILD, JOBS, REPO, call, project_files

CONFIG = "scripts/setup.cfg"
# Debug information takes time, and changes no warning.
WARNINGS = ("W=1", "C=1", "KCFLAGS=-g0")


def files(*patterns):
    found = [path for path in project_files() if any(map(path.match, patterns))]
    assert found
    return found


def head(path):
    return (REPO / path).read_bytes()[:300].decode(errors="replace")


def checkpatch(path, directory=REPO):
    """Return the complaints about a file. Only a clean result is remembered."""
    tree = source.tree()
    command = [tree / "scripts/checkpatch.pl", "--strict", "--no-tree", "--terse", "--show-types",
               "--file", path]
    content = (directory / path).read_bytes()

    # checkpatch leaves files in its working directory.
    def check(scratch):
        (scratch / path).parent.mkdir(parents=True, exist_ok=True)
        (scratch / path).write_bytes(content)
        subprocess.run(command, cwd=scratch, check=True, capture_output=True, text=True)

    try:
        cache.entry("checkpatch/clean", (command, content), check)
    except subprocess.CalledProcessError as error:
        return error.stdout + error.stderr or f"{path}: status {error.returncode}\n"
    return ""


def test_checkpatch():
    source.tree()
    with ThreadPoolExecutor(JOBS) as pool:
        complaints = "".join(pool.map(checkpatch, files("*.[ch]", "*.dts", "*.dtsi")))
    assert not complaints, complaints


def test_checkpatch_is_strict_and_sees_edits(tmp_path):
    licence = "// SPDX-License-Identifier: GPL-2.0-only\n"
    (tmp_path / "a.c").write_text(f"{licence}int a = 1 + 2;\n")
    assert checkpatch("a.c", tmp_path) == ""
    (tmp_path / "a.c").write_text(f"{licence}int a = 1+2;\n")
    assert "CHECK:SPACING" in checkpatch("a.c", tmp_path)


# test_mainline_checks.py has the KUnit suites, which a stock kernel cannot take.
MODULES = [*(name for name in modules.PARTS if name != "hd493xx-kunit"),
           *sorted(path.stem for path in (REPO / modules.TEST_MODULES).glob("*.c"))]


@pytest.mark.parametrize("module", MODULES)
def test_sparse_and_extra_warnings(module):
    """Only a clean result is remembered."""
    kernel = kernels.get(kernels.DEFAULT)

    def check(_):
        # An object that is up to date repeats no warning, so keep only clean ones.
        variant = f"lint-{module}"
        passed = modules.directory(kernel, variant) / "passed"
        clean = not passed.exists()
        passed.unlink(missing_ok=True)
        output = modules.make(kernel, [module], *WARNINGS, variant=variant, clean=clean)
        assert not output, output
        passed.touch()

    cache.entry("sparse/clean", (kernel.headers, WARNINGS, module, modules.recipe(module)), check)


def test_sparse_and_extra_warnings_are_on(tmp_path):
    (tmp_path / "Kbuild").write_text("obj-m += a.o\n")
    (tmp_path / "a.c").write_text("void *a(void);\nvoid *a(void) { int b; b = 1; return 0; }\n")
    kernel = kernels.get(kernels.DEFAULT)
    output = call("make", "-C", kernel.headers, f"M={tmp_path}", *kernel.make_variables, *WARNINGS,
                  "a.o")
    assert "unused-but-set-variable" in output and "plain integer as NULL" in output


def test_shellcheck():
    scripts = [path for path in project_files()
               if path.suffix in (".sh", ".bash") or re.match(r"#!.*\b(ba)?sh\b", head(path))]
    assert scripts
    assert call("shellcheck", *scripts, cwd=REPO) == ""


def python_files():
    return [path for path in project_files()
            if path.suffix == ".py" or re.match(r"#!.*python", head(path))]


def test_flake8():
    assert call("flake8", "--config", CONFIG, f"-j{JOBS}", *python_files(), cwd=REPO) == ""


def test_mypy():
    typed = [path for path in python_files() if not path.is_relative_to("scripts/tests")]
    assert "Success" in call("mypy", "--config-file", CONFIG, "--cache-dir", BUILD / "mypy",
                             "--scripts-are-modules", *typed, cwd=REPO)


def test_source_files_name_their_licence():
    sources = files("*.[ch]", "*.py", "*.sh", "*.mk", "*.rst", "*.dts", "*.dtsi", "*.yaml",
                    "*.v", "Makefile", "Kbuild", "Kconfig")
    assert [path for path in sources if "SPDX-License-Identifier: " not in head(path)] == []
