# SPDX-License-Identifier: GPL-2.0-only
"""Type commands into the guest, and show what each one sent to the chip."""

from __future__ import annotations

import re
import textwrap

from ..guest import Guest


class Terminal:
    def __init__(self, guest: Guest) -> None:
        self.guest = guest

    def explain(self, text: str) -> None:
        print("", *textwrap.wrap(text, 78, initial_indent="# ", subsequent_indent="# "), sep="\n")

    def type(self, command: str, until: str = "", words: bool = True) -> None:
        """Run a command. Its work is done once the shell condition until holds."""
        print(f"$ {command}", flush=True)
        print(textwrap.indent(self.guest.run(command).stdout, "    "), end="")
        if until:
            self.guest.wait_for(until)
        sent = re.findall(r"(\S+) word=(\S+) bytes=(.*) ret=(\S+)", self.guest.run("words").stdout)
        if not words:
            return
        for device, word, data, status in sent:
            failure = "" if status == "0" else f", failed with {status}"
            print(f"    {device} <- {word}  (bytes {data}{failure})")
        if not sent:
            print("    (no word sent)")
