#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Run kbuild on this directory, wherever that is:
#
# kbuild.sh modules KDIR	Build.
# kbuild.sh clean KDIR		Remove what was built.
# kbuild.sh check		Fail unless kbuild can work in place.
#
# kbuild splits a path at a space, and gives it to the shell unquoted. Its
# "clean" in "/home/me/ccd board" would clean /home/me/ccd.
set -eu

here=$(pwd -P)
sources="drivers kunit scripts/tests/modules"

is_plain() {
	case $1 in
	*[[:space:]:\;\&\|\$\(\)\'\"\`\<\>\#%\*\?\[\\]*) return 1 ;;
	esac
}

need_plain() {
	is_plain "$1" && return
	printf '%s %s\n' "The kernel's build system cannot work in '$1':" \
	       "move it to a path with no space and none of :;&|\$()'\"\`<>#%*?[\\" >&2
	exit 1
}

if [ "$1" = check ]; then
	need_plain "$here"
	exit
fi

need_plain "$2"
if is_plain "$here"; then
	exec "${MAKE:-make}" -C "$2" M="$here" "$1"
elif [ "$1" = clean ]; then
	# shellcheck disable=SC2086
	find $sources -name '*.ko' -delete
else
	copy=$(mktemp -d)
	trap 'rm -rf "$copy"' EXIT
	trap 'exit 1' HUP INT TERM
	need_plain "$copy"
	# shellcheck disable=SC2086
	cp -R --parents Kbuild $sources "$copy"
	"${MAKE:-make}" -C "$2" M="$copy" modules
	(cd "$copy" && find . -name '*.ko' -exec cp --parents -t "$here" {} +)
fi
