# SPDX-License-Identifier: GPL-2.0-only
"""The lab's commands, for use inside the tools root."""

from __future__ import annotations

import argparse

from . import kernels, modules, source
from .host import LabError, exit_with


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 -m lab", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)

    build = commands.add_parser("modules", help="build modules under build/modules")
    headers = commands.add_parser("headers", help="print where a kernel's headers are")
    for command in (build, headers):
        command.add_argument("kernel", choices=kernels.NAMES)
        command.add_argument("--arch", choices=kernels.TARGETS, default="arm64")
    build.add_argument("words", nargs="*", metavar="MODULE|VARIABLE=VALUE")
    commands.add_parser("source", help="print where the kernel's source is")
    return parser


def main() -> int:
    arguments = _parser().parse_args()
    if arguments.command == "source":
        print(source.tree())
    elif arguments.command == "headers":
        print(kernels.get(arguments.kernel, arguments.arch).headers)
    elif arguments.command == "modules":
        variables = [word for word in arguments.words if "=" in word]
        names = [word for word in arguments.words if "=" not in word] or ["hd493xx"]
        for name in names:
            if not modules.is_ours(name):
                raise LabError(f"the project has no module '{name}'")
        kernel = kernels.get(arguments.kernel, arguments.arch)
        print(modules.make(kernel, names, *variables), end="")
    return 0


if __name__ == "__main__":
    exit_with(main)
