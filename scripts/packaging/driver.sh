#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The modules' part of "make install" and "make uninstall", under $DESTDIR:
#
# driver.sh module KDIR		Install the modules that were built against KDIR.
# driver.sh dkms KDIR		Install the source, and have DKMS build it for KDIR
#				and for the other kernels that have headers.
# driver.sh remove		Undo both, for every kernel and version.
set -eu

PATH=$PATH:/usr/sbin:/sbin
# Each has the module of its own name.
directories="drivers/media/spi/hd493xx drivers/media/platform/hd493xx-csi2"
version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
root=${DESTDIR-}

die() {
	printf '%s\n' "$*" >&2
	exit 1
}

release_of() {
	header=$1/include/generated/utsrelease.h
	[ -e "$header" ] || die "No kernel headers in $1: install them, or set KDIR."
	cut -d '"' -f 2 "$header"
}

# A staged tree that has no kernel in it has no index to bring up to date.
update_index() {
	[ ! -e "$root/lib/modules/$1/modules.dep" ] || depmod -b "$root/" "$1"
}

remove_modules() {
	[ -e "$root/lib/modules/$1/updates/hd493xx.ko" ] || return 0
	for directory in $directories; do
		rm -f "$root/lib/modules/$1/updates/${directory##*/}.ko"
	done
	rmdir --ignore-fail-on-non-empty "$root/lib/modules/$1/updates"
	update_index "$1"
}

remove_source() {
	for source in "$root"/usr/src/hd493xx-[0-9]*; do
		# A checkout that someone keeps here has a Makefile; our copy has none.
		if [ ! -e "$source/dkms.conf" ] || [ -e "$source/Makefile" ]; then
			continue
		fi
		if [ -z "$root" ] && [ -e "/var/lib/dkms/hd493xx/${source##*/hd493xx-}" ]; then
			dkms remove "hd493xx/${source##*/hd493xx-}" --all
		fi
		rm -r "$source"
	done
}

install_source() {
	source=$root/usr/src/hd493xx-$version
	[ ! -e "$source" ] || die "$source is in the way of DKMS's copy: move it, or use DKMS=n."
	# shellcheck disable=SC2086
	find dkms.conf Kbuild $directories -type f ! -name '*.mod.c' ! -name '.*' \
		\( -name '*.[ch]' -o -name Kbuild -o -name Makefile -o -name dkms.conf \) |
	while read -r file; do
		install -D -m 644 "$file" "$source/$file"
	done
}

# dkms_install RELEASE KDIR
dkms_install() {
	dkms build "hd493xx/$version" -k "$1" --kernelsourcedir "$2" &&
		remove_modules "$1" &&
		dkms install "hd493xx/$version" -k "$1"
}

# After an upgrade, the next boot takes a kernel that is not the running one.
dkms_install_others() {
	for modules in /lib/modules/*; do
		other=${modules##*/}
		if [ "$other" != "$1" ] && [ -e "$modules/build/Makefile" ]; then
			dkms_install "$other" "$modules/build" ||
				echo "Linux $other is left without the driver." >&2
		fi
	done
}

if [ -z "$root" ] && dpkg-query -S "/usr/src/hd493xx-*/dkms.conf" >/dev/null 2>&1; then
	die "The package hd493xx-dkms owns the driver: remove it with apt instead, or first."
fi

case $1 in
module)
	release=$(release_of "$2")
	remove_source
	for directory in $directories; do
		install -D -m 644 -t "$root/lib/modules/$release/updates" \
			"$directory/${directory##*/}.ko"
	done
	update_index "$release"
	;;
dkms)
	[ -n "$root" ] || release=$(release_of "$2")
	remove_source
	install_source
	if [ -z "$root" ]; then
		dkms_install "$release" "$2"
		dkms_install_others "$release"
	fi
	;;
remove)
	remove_source
	for modules in "$root"/lib/modules/*; do
		remove_modules "${modules##*/}"
	done
	;;
*)
	die "usage: $0 module KDIR | dkms KDIR | remove"
	;;
esac
