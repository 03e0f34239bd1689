# SPDX-License-Identifier: GPL-2.0-only
"""The lab never takes a half-built entry, or a test that did not run, for a good one."""

import subprocess
import sys
from pathlib import Path

import pytest

from lab import cache, modules, mutate, mutations

COUNT = ("import sys, pytest; from lab.tally import Tally; tally = Tally(); "
         "sys.exit(tally.finish(pytest.main([], plugins=[tally])))")


def test_cache_entry_is_whole_and_follows_its_recipe(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "CACHE", tmp_path)

    def interrupted(path):
        (path / "half").touch()
        raise OSError("disk full")

    def names(recipe, build):
        return [path.name for path in cache.entry("thing", recipe, build).iterdir()]

    with pytest.raises(OSError):
        names(1, interrupted)
    assert names(1, lambda path: (path / "one").touch()) == ["one"]
    assert names(1, interrupted) == ["one"]
    assert names(2, lambda path: (path / "two").touch()) == ["two"]


@pytest.mark.parametrize("text, line, status", [
    ("def test_a(): pass", "1 passed, 0 failed", 0),
    ("def test_a(): pass\ndef test_b(): assert 0", "1 passed, 1 failed", 1),
    ("def test_a(): pytest.skip()", "0 passed, 1 failed", 1),
    ("@pytest.mark.xfail\ndef test_a(): pass", "0 passed, 1 failed", 1),
    ("def test_a(request): request.addfinalizer(lambda: 1 / 0)", "0 passed, 1 failed", 1),
    ("import no_such_module", "0 passed, 1 failed", 1),
    ("", "0 passed, 1 failed", 1),
], ids=["pass", "fail", "skip", "xfail", "teardown", "import", "nothing"])
def test_last_line_counts_what_did_not_pass(tmp_path, monkeypatch, text, line, status):
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "test_it.py").write_text(f"import pytest\n{text}\n")
    done = subprocess.run([sys.executable, "-c", COUNT], cwd=tmp_path, capture_output=True,
                          text=True)
    assert (done.stdout.splitlines()[-1], done.returncode) == (line, status)


def test_mutations_pass_over_comments_and_can_be_made_together(tmp_path, monkeypatch):
    path = Path(modules.DRIVER, "a.c")
    text = '#define A 1\n/* 2 */\nif (a < 9 && b)\n\tf("3", 0xf, true);\n'
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_text(text)
    monkeypatch.setattr(mutations, "REPO", tmp_path)
    monkeypatch.setattr(mutations, "project_files", lambda: [path])
    assert mutations.apply(text, mutations.find("*.c")) == (
        '#define A 1\n/* 2 */\nif (a <= 10 || b)\n\tf("3", 0x10, false);\n')
    assert [change.name for change in mutations.find("a.c:4")] == [
        'a.c: f("3", 0x10, true);', 'a.c: f("3", 0xf, false);']


def test_changes_that_run_together_are_each_judged_alone():
    """Test c fails only with two changes at once, which convicts neither."""
    a, b, c, d = map("scripts/tests/{}".format, ("system/a", "system/b", "faults/c", "hosts/d"))
    causes = {a: [{1}, {4}], b: [{2}], c: [{3, 5}], d: [{5}]}

    class Trial(mutate.Trial):
        usual, debug_only = [a, b, c], [d]

        def __init__(self):
            pass

        def first_failure(self, changes, tests):
            return next((test for test in tests if any(map(set(changes).issuperset, causes[test]))),
                        "")

    verdicts = dict.fromkeys(range(1, 6), "")
    mutate.together(Trial(), verdicts)
    assert verdicts == {1: a, 2: b, 3: "", 4: a, 5: d}
