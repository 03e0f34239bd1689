# SPDX-License-Identifier: GPL-2.0-only
"""Static checks on every file of the project."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

from lab import cache, kernels, modules, source
from lab.host import BUILD, JOBS, REPO, call, project_files

CONFIG = "scripts/setup.cfg"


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


def test_sparse_and_extra_warnings():
    kernel = kernels.get("debug")
    # An object that is up to date repeats no warning, so keep only clean ones.
    passed = modules.directory(kernel, "lint") / "passed"
    clean = not passed.exists()
    passed.unlink(missing_ok=True)
    output = modules.make(kernel, modules.everything(kernel), "W=1", "C=1", variant="lint",
                          clean=clean)
    assert not output, output
    passed.touch()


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
                    "Makefile", "Kbuild", "Kconfig")
    assert [path for path in sources if "SPDX-License-Identifier: " not in head(path)] == []
