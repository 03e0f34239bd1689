#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Add the driver, with its header, binding, KUnit suites and manual page, to a kernel tree."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]

DRIVER = "drivers/media/spi/hd493xx"
HEADER = "include/uapi/linux/hd493xx.h"
CONTROLS = "include/uapi/linux/v4l2-controls.h"
BINDING = "Documentation/devicetree/bindings/media/spi/renesas,hd49340f.yaml"
PAGE = "Documentation/userspace-api/media/drivers/hd493xx.rst"


class TreeError(Exception):
    """The tree is not what we can add to."""


def sources(directory: Path) -> list[Path]:
    return [path for path in sorted(directory.rglob("*"))
            if path.relative_to(directory).parts[0] not in ("compat", "uapi")
            and (path.name in ("Kconfig", "Makefile", ".kunitconfig")
                 or (path.suffix in (".c", ".h") and not path.name.endswith(".mod.c")))]


def without_compat(text: str) -> str:
    """Return a file as it is with none of the macros that compat/Makefile defines."""
    def kept(block: re.Match[str]) -> str:
        defined, _, otherwise = block[2].partition("#else\n")
        return defined if block[1] == "ifndef" else otherwise

    text = re.sub(r"(?ms)^#(ifn?def) HD493XX_(?:COMPAT|NO_\w+)\n(.*?)^#endif[^\n]*\n", kept, text)
    # In a Makefile: the path of our header, and whole lines with the comments above them
    text = re.sub(r" -I\S*/uapi\b", "", text)
    text = re.sub(r"(?m)^(#( .*)?\n)*(-include .*/compat/Makefile|\S*flags-y \+=)\n", "", text)
    # The blank lines that stood around what is gone
    text = re.sub(r"\n{3,}", "\n\n", text)
    text = re.sub(r"\n\n(?=\t*}|\Z)", "\n", text)
    return text.replace("{\n\n", "{\n")


def with_copyright(name: str, text: str) -> str:
    """Return a file with the notice in its opening comment, or else below its licence."""
    [holder] = set(re.findall(r"(?m)^Copyright: (.*)", (REPO / "debian/copyright").read_text()))
    notice = f"Copyright (C) {holder}"
    licence, _, rest = text.partition("\n")
    if name.endswith(".rst"):
        return f"{licence}\n.. {notice}\n{rest}"
    if not name.endswith((".c", ".h")):
        return f"{licence}\n# {notice}\n{rest}" if "SPDX" in licence else f"# {notice}\n{text}"
    if rest.startswith("/*\n"):
        return text.replace("\n */\n", f"\n *\n * {notice}\n */\n", 1)
    return f"{licence}\n/*\n * {notice}\n */\n{rest}"


def split_header() -> tuple[str, str]:
    """Return our header without the base of our control IDs, and the entry that reserves them."""
    text = (REPO / DRIVER / "uapi/linux/hd493xx.h").read_text()
    [(whole, count, base)] = re.findall(
        r"(/\* .* (\d+) controls\. \*/\n(#define V4L2_CID_USER_HD493XX_BASE.*\n)\n)", text)
    return text.replace(whole, ""), ("/*\n * The base for the Renesas HD493xx driver controls.\n"
                                     f" * We reserve {count} controls for this driver.\n"
                                     f" */\n{base}")


def manual_page() -> str:
    """Return the page on the controls, without links to pages that stay behind."""
    text = (REPO / "Documentation/controls.rst").read_text()
    text = re.sub(r":doc:`([^`<]+?)\s*<[^`>]+>`", r"\1", text)
    text = re.sub(r":doc:`([^`]+)`", r"``\1.rst`` in the hd493xx project's manual", text)
    title = "Renesas HD493xx CCD analog front end driver"
    return re.sub(r"^.+\n=+$", f"{title}\n{'=' * len(title)}", text, count=1, flags=re.M)


def new_files() -> dict[str, str]:
    files = {str(path.relative_to(REPO)): without_compat(path.read_text())
             for path in sources(REPO / DRIVER)}
    for path in sources(REPO / "kunit"):
        text = without_compat(path.read_text())
        files[f"{DRIVER}/kunit/{path.name}"] = text.replace(f"../{DRIVER}", "..")
    files[HEADER], _ = split_header()
    files[BINDING] = (REPO / BINDING).read_text()
    files[PAGE] = manual_page()
    return {name: with_copyright(name, text) for name, text in files.items()}


def maintainers_entry() -> str:
    binding = (REPO / BINDING).read_text()
    people = re.findall(r"^  - (.+ <.+@.+>)$", binding, re.M)
    return "".join([
        "RENESAS HD493XX CCD ANALOG FRONT END DRIVER\n",
        *(f"M:\t{person}\n" for person in people),
        "L:\tlinux-media@vger.kernel.org\n",
        "S:\tMaintained\n",
        *(f"F:\t{path}\n" for path in (BINDING, PAGE, f"{DRIVER}/", HEADER)),
        "\n",
    ])


def read(path: Path) -> str:
    if not path.is_file():
        raise TreeError(f"{path} is missing: this is not a kernel source tree")
    return path.read_text()


def insert(path: Path, addition: str, peers: str) -> str:
    """Return a file's text with an addition in its sorted place among the lines like peers."""
    text = read(path)
    first_line = addition.splitlines(keepends=True)[0]
    if first_line in text:
        return text
    lines = list(re.finditer(rf"^{peers}.*\n", text, re.M))
    if not lines:
        raise TreeError(f"{path} has no line like '{peers}' to add ours beside")
    at = next((line.start() for line in lines if line[0] > first_line), lines[-1].end())
    return text[:at] + addition + text[at:]


def blocks(text: str) -> list[tuple[str, range, int]]:
    """Return each driver's block of control IDs: its name, its offsets, and where its entry ends.

    A block whose comment gives no size has the usual 16.
    """
    found = []
    for entry in re.finditer(r"(?s)(?:[Ww]e reserve (\d+)(?:(?!#define).)*)?"
                             r"#define (\w+)\s+\(V4L2_CID_USER_BASE \+ (0x\w+)\)\n", text):
        first = int(entry[3], 16)
        found.append((entry[2], range(first, first + int(entry[1] or 16)), entry.end()))
    return found


def reserve(path: Path) -> str:
    """Return v4l2-controls.h with our block in its place. Programs rely on its values."""
    text = read(path)
    _, entry = split_header()
    if entry in text:
        return text
    [(_, ours, _)] = blocks(entry)
    at = 0
    for name, theirs, end in blocks(text):
        if set(ours) & set(theirs):
            raise TreeError(f"{path} gives {name} some of our control IDs, which are "
                            f"V4L2_CID_USER_BASE + {ours[0]:#x} to {ours[-1]:#x}")
        if theirs.start < ours.start:
            at = end
    if not at:
        raise TreeError(f"{path} has no block of control IDs to add ours beside")
    return f"{text[:at]}\n{entry}{text[at:]}"


def edited_files(tree: Path) -> dict[str, str]:
    additions = {
        "MAINTAINERS": (maintainers_entry(), "RENESAS "),
        "drivers/media/spi/Makefile": (
            "obj-$(CONFIG_VIDEO_HD493XX) += hd493xx/\n"
            "obj-$(CONFIG_VIDEO_HD493XX_KUNIT_TEST) += hd493xx/kunit/\n", "obj-"),
        "drivers/media/spi/Kconfig": (
            f'source "{DRIVER}/Kconfig"\nsource "{DRIVER}/kunit/Kconfig"\n\n', r"(?=\nendmenu)"),
        "Documentation/userspace-api/media/drivers/index.rst": ("\thd493xx\n", r"\t\w"),
    }
    files = {name: insert(tree / name, *addition) for name, addition in additions.items()}
    return files | {CONTROLS: reserve(tree / CONTROLS)}


def changes(tree: Path) -> dict[str, str]:
    """Return the text of each file that the tree is to get, by its name there."""
    # The newest of the interfaces that compat/ gives to older kernels
    if "kzalloc_obj" not in read(tree / "include/linux/slab.h"):
        raise TreeError(f"{tree}/include/linux/slab.h is from before Linux 7.0: "
                        "for that kernel, build the driver as an external module")
    return edited_files(tree) | new_files()


def replace(path: Path, text: str) -> None:
    """Write a file whole or not at all, and leave it alone if it is up to date."""
    if path.exists() and path.read_text() == text:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.partial")
    partial.write_text(text)
    partial.replace(path)
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path, help="the top of the kernel's source")
    tree = parser.parse_args().tree
    try:
        # Nothing is written until all is known to fit.
        for name, text in changes(tree).items():
            replace(tree / name, text)
    except (TreeError, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
