# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl's help, man page and completion agree with each other and with the tool."""

import functools
import re
import subprocess

import pytest

import ctltool
import emu_tree
from lab.host import REPO

SOURCE = REPO / "scripts/hd493xx-ctl"
COMMANDS = ("doctor set get save restore capture pattern sweep udev "
            "spidev explain decode measure table").split()

# What the tool prints on a machine with two chips. It is the real tool for all else.
SHELL = r"""
. /usr/share/bash-completion/bash_completion
. "$COMPLETION"
hd493xx-ctl() {
    case $* in
    doctor) printf 'spi0.0: ok: HD49340F\nspi0.1: problem: x\nspi1.0: ok: HD49343NP\n' ;;
    "get --device spi1.0") printf 'input_filter=25MHz\nsha_filter=56MHz\noperating_mode=Run\n' ;;
    *) "$TOOL" "$@" ;;
    esac
}
COMP_LINE=$1 COMP_POINT=${#1}
read -ra COMP_WORDS <<<"$1"
[[ $1 != *" " ]] || COMP_WORDS+=("")
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_hd493xx_ctl
printf '%s\n' "${COMPREPLY[@]}"
"""


def complete(line, directory=None):
    environment = dict(TOOL=ctltool.build(), COMPLETION=SOURCE / "hd493xx-ctl.bash")
    result = subprocess.run(["bash", "-c", SHELL, "bash", f"hd493xx-ctl {line}"], cwd=directory,
                            env=environment | {"PATH": "/usr/bin"}, capture_output=True, text=True)
    return set(filter(None, result.stdout.splitlines()))


@functools.cache
def man_page():
    result = subprocess.run(["groff", "-t", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n",
                             SOURCE / "hd493xx-ctl.1"], capture_output=True, text=True, check=True)
    assert result.stderr == ""
    return result.stdout


def described_for(command):
    """The options that head a paragraph of the command's part, or of a section that it names"""
    def parts(heading):
        return re.findall(rf"^{heading}.*\n((?:\n| {{4}}.*\n)*)", man_page(), re.M)

    text = "".join(parts(rf"   {command}\b"))
    for section in "FRAMES", "BOARDS", "FRAME FILES":
        if section in text:
            text += "".join(parts(f"{section}$"))
    if re.search(rf"\b{command}\b.* are for a chip that", man_page()):
        text += "".join(parts("DESCRIPTION"))
    indent = re.match(r"\n*( +)", text)[1]
    tags = re.findall(rf"^{indent}(-.*?)(?:  |$)", text, re.M)
    tags += re.findall(rf"^   {command}\b.*", man_page(), re.M)
    return set(re.findall(r"--[\w-]+", " ".join(tags)))


@pytest.mark.parametrize("command", COMMANDS)
def test_each_option_is_in_the_man_page_and_completes(command):
    help_text = ctltool.run(command, "--help").stdout
    assert max(map(len, help_text.splitlines())) <= 80
    options = set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", help_text, re.M)) | {"--help"}
    assert complete(f"{command} -") == options
    assert options - {"--help"} <= described_for(command)


@pytest.mark.parametrize("line, words", [
    ("", [*COMMANDS, "--help", "--version"]),
    ("s", ["set", "save", "sweep", "spidev"]),
    ("decode --chip ", emu_tree.PARTS),
    ("decode --code d", ["differential", "differential-gray"]),
    ("sweep --layout p", ["plain", "packed"]),
    ("get -d ", ["spi0.0", "spi1.0"]),
    ("get -d spi1.0 s", ["sha_filter"]),
    ("set -d spi1.0 ", ["calibrate", "reset", "gain=", "input_filter=", "sha_filter=",
                        "operating_mode="]),
    ("sweep --device spi1.0 --no-plot ", ["filters", "gain", "input_filter", "sha_filter"]),
    ("sweep --every ", []),
    ("sweep -w ", []),
    ("sweep -o ", ["my file"]),
    ("restore m", ["my file"]),
    ("table --dump ", ["my file"]),
    ("doctor ", []),
])
def test_completion(line, words, tmp_path):
    (tmp_path / "my file").touch()
    assert complete(line, tmp_path) == set(words)


@pytest.mark.parametrize("line, cause", [
    ("doctor now", "no arguments"),
    ("set", "NAME=VALUE"),
    ("save a b", "one file"),
    ("restore a b", "one file"),
    ("save -d a -d b c", "one file for each chip"),
    ("restore -d a -d b c d e", "one for each chip"),
    ("get " + " ".join(f"-d spi{bus}.0" for bus in range(17)), "the limit is 16 chips"),
    ("--version now", '--version does not take "now"'),
    ("--help sett", 'unknown command "sett"'),
    ("udev a b", "one node"),
    ("explain -d a -d b", "explain takes one --device, not both a and b"),
    ("sweep -d a -d b -v a gain", "one --device"),
    ("pattern -v a -w 2x2+0+0 -w 2x2+2+0", "one --window"),
    ("pattern -v a --stride 8", "--stride goes with --command"),
    ("pattern -v a -c b", "give one"),
    ("pattern -c true", "needs --size"),
    ("pattern -c true -s 0x2", "--size"),
    ("pattern -c true -s 2x16385", "16384"),
    ("pattern -v a -w 2x2", "--window"),
    ("pattern -v a -w 2x2+-1+0", "--window"),
    ("sweep -v a", "one control"),
    ("sweep -v a --frames 1 gain", "--frames"),
    ("sweep -v a --every 0 gain", "--every"),
])
def test_a_wrong_command_line_exits_with_2(line, cause):
    assert cause in ctltool.run(*line.split(), status=2).stderr
