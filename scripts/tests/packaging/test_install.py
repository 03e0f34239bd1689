# SPDX-License-Identifier: GPL-2.0-only
"""Both ways to install, by the manual's own commands, from a clone to a gain on the wire.

Each way builds the real modules and the real tool once. Where a test judges only how they get
to their places, each is one small file instead.
"""

import re
import shlex
import shutil
import textwrap

import pytest
from lab import kernels, modules
from lab.host import JOBS, REPO, LabError, call

import clean_root
import emu
import pi_os
from test_raspberry_pi import TRACING, assertions

OVERLAY = "boot/firmware/overlays/hd493xx.dtbo"
MODULES = {name: modules.PARTS[name][0] for name in ("hd493xx", "hd493xx-csi2")}
# Under the prefix
RULE = "lib/udev/rules.d/70-hd493xx.rules"
PAGES = ["hd493xx-overlay.txt", *(path.name for path in (REPO / "Documentation").iterdir()
                                  if path.suffix in (".rst", ".svg"))]
FILES = ["bin/hd493xx-ctl", "include/linux/hd493xx.h", RULE,
         "share/bash-completion/completions/hd493xx-ctl",
         *(f"share/doc/hd493xx-ctl/{name}" for name in PAGES)]

# The shell, sed, make or udev gives each of these a meaning.
ODD = """R&D|Ann's "ccd" `1` \\n, #2 %k $kernel"""

# udev is all that can load the driver here.
BOOT = f"""
echo spi:spi_transfer_start spi:spi_set_cs >{TRACING}/set_event
test ! -e /sys/module/hd493xx
/usr/lib/systemd/systemd-udevd --daemon
udevadm trigger --action=add --subsystem-match=spi
until test -e /dev/hd493xx/spi0.0; do sleep 0.1; done
"""


def manual(command):
    """Return the lines of the manual's one block that has a command."""
    page = (REPO / "Documentation/install.rst").read_text()
    (block,) = (block for block in re.findall(r"::\n\n((?:    .*\n)+)", page) if command in block)
    return textwrap.dedent(block).splitlines()


def files_under(directory):
    return {str(path.relative_to(directory)) for path in directory.rglob("*") if path.is_file()}


def test_versions_agree():
    version = call("dpkg-parsechangelog", "-S", "Version", cwd=REPO).strip()
    assert f'PACKAGE_VERSION="{version}"\n' in (REPO / "dkms.conf").read_text()
    assert f"VERSION := {version}\n" in (REPO / "scripts/hd493xx-ctl/Makefile").read_text()


def test_dkms_passes_over_old_kernels():
    old = ["4.19.0-27-arm64", "5.10.0-32-arm64", "5.16.1", "6.0.19"]
    new = ["6.1.0-rpi7-rpi-v8", "6.6.51+rpt-rpi-2712", "6.12.25+deb13-arm64", "7.0.1", "10.0.0"]
    script = '. ./dkms.conf; for r; do [[ ! $r =~ $BUILD_EXCLUSIVE_KERNEL ]] || echo "$r"; done'
    assert call("bash", "-c", script, "bash", *old, *new, cwd=REPO).split() == new


def test_the_pages_that_the_man_page_cites_are_installed():
    text = (REPO / "scripts/hd493xx-ctl/hd493xx-ctl.1").read_text().replace("\\-", "-")
    cited = set(re.findall(r"[\w-]+\.rst", text))
    assert cited and cited <= set(PAGES)


def shrink_modules(source, line="", unless="NEVER"):
    """Build each module from one small file, unless the kernel has an option."""
    for name, directory in MODULES.items():
        makefile = source / directory / "Makefile"
        makefile.write_text(f"ifdef CONFIG_{unless}\n{makefile.read_text()}else\n"
                            f"obj-m += {name}.o\n{name}-y := small.o\nendif\n")
        makefile.with_name("small.c").write_text(
            '#include <linux/module.h>\nMODULE_LICENSE("GPL");\n'
            f'MODULE_DESCRIPTION("Small");\n{line}\n')


def shrink_tool(source):
    """It still links with the libraries, and with the driver's files."""
    for path in list(source.glob("scripts/hd493xx-ctl/*/*.c")):
        path.unlink()
    (source / "scripts/hd493xx-ctl/main.c").write_text("int main(void) { return 0; }\n")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    source = clean_root.clone(tmp_path_factory.mktemp("install"), "Ann's ccd (1)")
    shrink_modules(source)
    shrink_tool(source)
    return source


def for_make(name, value):
    return f"{name}={value}".replace("$", "$$")


def staged(clone, destdir, *arguments):
    """Run make for an arm64 kernel, and with a DESTDIR."""
    kernel = kernels.get(kernels.DEFAULT)
    # The tool's compiler must follow from CROSS_COMPILE alone.
    variables = [word for word in kernel.make_variables if not word.startswith("CC=")]
    return call("make", f"-j{JOBS}", f"KDIR={kernel.headers}", for_make("DESTDIR", destdir),
                "PREFIX=/opt", *variables, "CFLAGS=-O0", "KCFLAGS=-g0", *arguments, cwd=clone)


def populated(directory, names):
    for name in names:
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text("mine")
    return directory


def check_only_mine(destdir, names):
    assert {name: (destdir / name).read_text()
            for name in files_under(destdir)} == dict.fromkeys(names, "mine")


@pytest.mark.slow
def test_destdir_and_checkout_with_odd_names(clone, tmp_path):
    there = ["usr/src/hd493xx-0.9/dkms.conf", "usr/src/hd493xx-0.9/Makefile"]
    destdir = populated(tmp_path / ODD, there)
    staged(clone, destdir, "install")
    built = [f"lib/modules/{kernels.get(kernels.DEFAULT).release}/updates/{name}.ko"
             for name in MODULES]
    assert files_under(destdir) == {*there, OVERLAY, *built, "opt/share/man/man1/hd493xx-ctl.1",
                                    *(f"opt/{name}" for name in FILES)}
    for program in (*built, "opt/bin/hd493xx-ctl"):
        assert "AArch64" in call("readelf", "-h", destdir / program)

    staged(clone, destdir, "uninstall")
    check_only_mine(destdir, there)


@pytest.mark.slow
def test_udev_runs_the_tool_from_a_prefix_with_an_odd_name(clone, boot, tmp_path):
    prefix = f"opt/{ODD}"
    staged(clone, tmp_path, "install", "DKMS=y", for_make("PREFIX", f"/{prefix}"))
    assert {f"{prefix}/{name}" for name in FILES} < files_under(tmp_path)

    board = emu.Board("camera", "hd49340f", vblank=False)
    guest = boot(kernels.DEFAULT, fresh=True, packages=["udev"], **emu.machine([board]),
                 files={f"/usr/{RULE}": tmp_path / prefix / RULE})
    camera = emu.Emu(guest, board)
    tool = shlex.quote(f"/{prefix}/bin/hd493xx-ctl")
    guest.run(f'mkdir -p /etc/hd493xx "$(dirname {tool})"; touch /etc/hd493xx/{camera.spi}.conf\n'
              f"cat >{tool}; chmod +x {tool}", stdin='#!/bin/sh\necho "$@" >>/tmp/calls\n')
    guest.start("exec /usr/lib/systemd/systemd-udevd --resolve-names=never")
    guest.wait_for("udevadm control --ping")
    guest.run("udevadm trigger --settle --action=add --subsystem-match=video4linux")
    assert sorted(guest.run("cat /tmp/calls").stdout.splitlines()) == [
        f"restore --syslog --device {camera.subdev}", f"udev {camera.video}"]

    staged(clone, tmp_path, "uninstall", for_make("PREFIX", f"/{prefix}"))
    assert files_under(tmp_path) == set()


@pytest.mark.parametrize("given", ["PREFIX=~/.local", "DESTDIR=staged /tree"])
def test_a_relative_place_is_refused(given):
    name, value = given.split("=")
    with pytest.raises(LabError, match=f"{name} is '{value}', and must begin with /"):
        call("make", "--question", "uninstall", given, cwd=REPO)


@pytest.mark.slow
@pytest.mark.parametrize("there, given, overlays", [
    (["boot/overlays"], [], ["boot/overlays"]),
    (["boot/overlays", "boot/firmware/overlays"], [], ["boot/firmware/overlays"]),
    # Ubuntu, and Ubuntu with a kernel update that waits for a reboot
    (["boot/firmware/current/overlays", "boot/firmware/old/overlays", "etc/flash-kernel/dtbs"], [],
     ["boot/firmware/current/overlays", "etc/flash-kernel/dtbs/overlays"]),
    (["boot/firmware/current/overlays", "boot/firmware/new/overlays"], [],
     ["boot/firmware/current/overlays", "boot/firmware/new/overlays"]),
    (["boot/overlays"], ["OVERLAYDIR=/my overlays"], ["my overlays"]),
    (["boot/overlays"], ["OVERLAYDIR="], []),
])
def test_overlay_goes_where_the_firmware_looks(clone, tmp_path, there, given, overlays):
    there = [f"{name}/README" for name in there]
    destdir = populated(tmp_path, there)
    staged(clone, destdir, "install", "DKMS=y", *given)
    assert {name for name in files_under(destdir) if name.endswith(".dtbo")} == {
        f"{name}/hd493xx.dtbo" for name in overlays}
    staged(clone, destdir, "uninstall", *given)
    check_only_mine(destdir, there)


@pytest.mark.parametrize("compatible, told", [("raspberrypi,5-model-b", True),
                                              ("st,stm32mp157", False)])
def test_a_pi_with_no_overlay_directory_is_told(compatible, told):
    """The tools root has no /boot."""
    script = f"""mount -t tmpfs none /sys/firmware
        mkdir -p /sys/firmware/devicetree/base
        printf '{compatible}\\0' >/sys/firmware/devicetree/base/compatible
        scripts/packaging/overlay.sh install /dev/null"""
    said = call("unshare", "--mount", "sh", "-ec", script, cwd=REPO)
    assert "the overlay is not installed. Mount the boot partition" in said if told else said == ""


def check_installed(root, prefix):
    assert [name for name in FILES if not (root.path / prefix / name).is_file()] == []
    assert list((root.path / prefix).glob("share/man/man1/hd493xx-ctl.1*"))
    assert "doctor" in root.run("PATH=$PATH:/usr/local/bin; hd493xx-ctl --help")
    assert (root.path / "boot/firmware/config.txt").read_text() == clean_root.CONFIG_TXT
    assert root.run("find /usr /boot -name '*hd493xx?emu*' -o -name '*hd493xx*kunit*'") == ""


def check_boot(root, prefix, release, boot, directory):
    dtb = pi_os.with_overlay(pi_os.base_tree(kernels.DEFAULT), root.path / OVERLAY, directory,
                             "hd49340f,spi0-0,clock=20000000")
    pi = boot(kernels.DEFAULT, fresh=True, machine="raspi3b", dtb=dtb, packages=["udev"],
              image=root.path / f"boot/vmlinuz-{release}", setup=BOOT,
              files={f"/lib/modules/{release}": root.path / "usr/lib/modules" / release,
                     f"/{prefix}/{RULE}": root.path / prefix / RULE})
    assert "/updates/dkms/" in pi.run("modinfo -n hd493xx").stdout
    assert "hd493xx_csi2 " in pi.run("modprobe of:NbridgeTCparallel-csi2-bridge; lsmod").stdout
    assert assertions(pi, "spi0.0", "analogue_gain=129") == [["04-08"]]
    assert pi.run("v4l2-ctl -d /dev/hd493xx/spi0.0 -C analogue_gain").stdout.split() == [
        "analogue_gain:", "129"]


def check_each_has_its_modules(root, releases):
    assert len(releases) == 2
    for release in releases:
        for name in MODULES:
            assert root.run(f"modinfo -k {release} -F vermagic {name}").split()[0] == release
    assert root.run("dkms status hd493xx").count(": installed") == len(releases)


def check_upgrades(root, release, install):
    """A driver that does not build leaves the installed one, and one that does replaces it."""
    shrink_modules(root.clone, "#error does not build")
    with pytest.raises(LabError, match="does not build"):
        root.run_in_clone(install)
    assert "/updates/dkms/" in root.run(f"modinfo -k {release} -n hd493xx")

    shrink_modules(root.clone, 'MODULE_INFO(upgraded, "yes");')
    root.run_in_clone(install)
    assert root.run(f"modinfo -k {release} -F upgraded hd493xx") == "yes\n"


def check_nothing_is_left(root):
    assert root.run("find /boot /etc /usr /var -iname '*hd493xx*'") == ""
    assert root.run("! grep -l hd493xx /usr/lib/modules/*/modules.*") == ""
    assert files_under(root.path / "boot/firmware") == {"config.txt", "overlays/README"}
    assert (root.path / "boot/firmware/config.txt").read_text() == clean_root.CONFIG_TXT


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Build in a root of their own, which has only the declared build dependencies."""
    output = tmp_path_factory.mktemp("packages")
    *prepare, build, _ = manual("make deb")
    with clean_root.fresh("\n".join(prepare), checkout="my ccd") as root:
        root.run_in_clone(f"DEB_CFLAGS_APPEND='-O0 -g0' {build}")
        shutil.copytree(root.clone / "build/deb", output, dirs_exist_ok=True)
        assert call("git", "status", "--porcelain", cwd=root.clone) == ""
        shutil.rmtree(root.clone / "build")
        call("dpkg-source", "--build", root.clone, cwd=output)
    return output


@pytest.mark.slow
def test_lintian(packages):
    assert sorted(deb.name.split("_")[0] for deb in packages.glob("*.deb")) == [
        "hd493xx-ctl", "hd493xx-dkms"]
    assert call("lintian", "--allow-root", "--fail-on=error,warning", *packages.glob("*.changes"),
                *packages.glob("*.dsc")) == ""


@pytest.mark.slow
def test_package_route(packages, boot, tmp_path):
    update, *_, install = manual("make deb")
    fetch = (f"{update}\napt-get install --download-only libcfitsio10t64 libpng16-16t64\n"
             f"{clean_root.LATER_KERNEL} --download-only")
    with clean_root.fresh(fetch) as root:
        (release,) = root.releases()
        shutil.copytree(packages, root.clone / "build/deb")
        root.run_in_clone(install)
        check_installed(root, "usr")
        with pytest.raises(LabError, match="hd493xx-dkms owns the driver"):
            root.run_in_clone(*manual("sudo make uninstall"))
        check_boot(root, "usr", release, boot, tmp_path)
        (source,) = root.path.glob("usr/src/hd493xx-*")
        shrink_modules(source)
        root.run(clean_root.LATER_KERNEL)
        for path in list(source.rglob("small.c")):
            path.unlink()
        check_each_has_its_modules(root, root.releases())
        root.write("etc/hd493xx/spi0.0.conf", "")
        root.run_in_clone(*manual("sudo apt purge"))
        check_nothing_is_left(root)


def source_route():
    """Return the commands that install the tools, that build, and that install."""
    *prepare, build, install = manual("sudo make install")
    return "\n".join(prepare), build, install


@pytest.mark.slow
def test_source_route(boot, tmp_path):
    prepare, build, install = source_route()
    with clean_root.fresh(prepare) as root:
        (release,) = root.releases()
        # The running kernel is the host's.
        variables = f"KDIR=/lib/modules/{release}/build CFLAGS=-O0"
        # DKMS builds its own copy. check_upgrades() builds in the clone too.
        root.run_in_clone(*(f"{line} {variables} --old-file=modules" for line in (build, install)))
        check_installed(root, "usr/local")
        check_boot(root, "usr/local", release, boot, tmp_path)
        check_upgrades(root, release, f"{install} {variables}")
        root.run_in_clone(*manual("sudo make uninstall"))
        check_nothing_is_left(root)


@pytest.mark.slow
@pytest.mark.parametrize("route", ["package", "source"])
def test_debian_12s_dkms_builds_for_both_flavours(route, packages, tmp_path):
    """The system was upgraded, and still runs a kernel that is neither of the two."""
    prepare, _, install = source_route()
    with clean_root.fresh(prepare, clean_root.OLD_DKMS) as root:
        flavours = root.releases()
        root.run("mkdir /usr/lib/modules/$(uname -r)")
        settings = root.run("grep -r '' /etc/dkms")
        if route == "package":
            # test_package_route() builds the real modules for the other flavour.
            (deb,) = packages.glob("hd493xx-dkms_*.deb")
            call("dpkg-deb", "--raw-extract", deb, tmp_path / "deb")
            shrink_modules(*tmp_path.glob("deb/usr/src/hd493xx-*"), unless="PREEMPT_RT")
            (root.clone / "build/deb").mkdir(parents=True)
            call("dpkg-deb", "-Znone", "--build", tmp_path / "deb", root.clone / "build/deb")
            root.run_in_clone(manual("make deb")[-1])
        else:
            # The package has the same source and dkms.conf, so it shows that they build.
            shrink_modules(root.clone)
            shrink_tool(root.clone)
            root.run_in_clone(f"{install} CFLAGS=-O0 KDIR=/lib/modules/{min(flavours)}/build")
        assert root.run("dkms --version") == "dkms-3.0.10\n"
        check_each_has_its_modules(root, flavours)
        assert root.run("grep -r '' /etc/dkms") == settings
