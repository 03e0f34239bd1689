# SPDX-License-Identifier: GPL-2.0-only
"""No object file needs a symbol from one that needs it, however indirectly.

The tool's folders are layers too: a file includes only from its own folder and those below.
"""

import graphlib
import re
from pathlib import Path

import pytest

from lab import kernels, modules, userland
from lab.host import REPO, call

TOOL = REPO / "scripts/hd493xx-ctl"
# From the bottom up. chips/ is the driver's, and main.c is in none.
LAYERS = ["chips", "util", "parse", "chip", "pixels", "live", "doctor", "cmd", "."]


def needs(objects):
    """For each object file, those whose symbols it uses."""
    listing = call("aarch64-linux-gnu-nm", "--extern-only", "--print-file-name", *objects)
    symbols = re.findall(r"(?m)^(.*?\.o): *\w* (\w) (\S+)$", listing)
    homes = {symbol: path for path, kind, symbol in symbols if kind != "U"}
    graph = {path: set() for path, _, _ in symbols}
    for path, kind, symbol in symbols:
        if kind == "U" and symbol in homes:
            graph[path].add(homes[symbol])
    return graph


def check(objects):
    graph = needs(objects)
    assert len(graph) == len(objects) and any(graph.values())
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("module", ["hd493xx", "hd493xx-emu"])
def test_module_has_no_circle(module):
    check(sorted(modules.built(kernels.get(kernels.DEFAULT), module).rglob("*.o")))


def test_tool_has_no_circle():
    objects = userland.tool().with_suffix(".objs")
    built = [objects / path.relative_to(TOOL).with_suffix(".o") for path in TOOL.rglob("*.c")]
    # A file for another processor has no symbols.
    check([path for path in built if needs([path])])


def test_a_circle_is_found(tmp_path):
    for name, other in "ab", "bc", "ca":
        (tmp_path / f"{name}.c").write_text(f"int {other}(void); int {name}(void) {{ "
                                            f"return {other}(); }}\n")
        call("aarch64-linux-gnu-gcc", "-c", f"{name}.c", cwd=tmp_path)
    with pytest.raises(graphlib.CycleError):
        check(sorted(tmp_path.glob("*.o")))


def upward_includes(root):
    """The includes that point to a higher layer. A circle of headers raises an error."""
    graph = {path.relative_to(root): [Path(name) for name in
                                      re.findall(r'(?m)^# *include "(.*)"', path.read_text())]
             for path in root.rglob("*.[ch]") if root / "include" not in path.parents}
    assert any(graph.values())
    graphlib.TopologicalSorter(graph).prepare()
    return [f"{path} includes {header}" for path, headers in graph.items() for header in headers
            if LAYERS.index(str(header.parent)) > LAYERS.index(str(path.parent))]


def test_the_tools_folders_are_layers():
    assert upward_includes(TOOL) == []


def test_an_include_that_points_up_or_round_is_found(tmp_path):
    for folder in "util", "cmd":
        (tmp_path / folder).mkdir()
    (tmp_path / "util/a.c").write_text('#include "cmd/b.h"\n')
    (tmp_path / "cmd/b.h").write_text('#include "util/c.h"\n')
    assert upward_includes(tmp_path) == ["util/a.c includes cmd/b.h"]

    (tmp_path / "util/c.h").write_text('#include "cmd/b.h"\n')
    with pytest.raises(graphlib.CycleError):
        upward_includes(tmp_path)


def test_one_file_writes_the_state():
    written = re.compile(r"WRITE_ONCE\((priv->)?state\W|state(\.|->)(mode|chip|need|life|holds_pm"
                         r"|clocks_ccd) *[-+|&]?= ")
    assert [path.name for path in (REPO / modules.DRIVER).glob("*.[ch]")
            if written.search(path.read_text())] == ["hd493xx-state.c"]
