# SPDX-License-Identifier: GPL-2.0-only
"""Configure the smallest kernel that has some options."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from .host import LabError, call, read_list


def configure(tree: Path, objects: Path, variables: Sequence[str], options: Sequence[str]) -> None:
    """Start from allnoconfig, and see that Kconfig has followed each option, "=n" too."""
    objects.mkdir(parents=True, exist_ok=True)
    (objects / "wanted.config").write_text("\n".join(options) + "\n")
    call("make", "-s", "-C", tree, f"O={objects}", *variables,
         f"KCONFIG_ALLCONFIG={objects}/wanted.config", "allnoconfig")
    values = dict(line.split("=", 1) for line in read_list(objects / ".config"))
    wanted = dict(option.split("=", 1) for option in options)
    if dropped := [name for name in wanted if values.get(name, "n") != wanted[name]]:
        raise LabError(f"Kconfig overruled {', '.join(dropped)}")
