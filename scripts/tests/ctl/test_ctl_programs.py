# SPDX-License-Identifier: GPL-2.0-only
"""The manual's lines for ffmpeg, numpy and ccdproc, judged by those programs."""

import os
import re
import subprocess

import numpy as np
import pytest

import ctltool

pytestmark = pytest.mark.slow

BARE = ("capture", "--chip", "hd49340f", "--size", "752x582")
NEXT = "set frame?; cat $1; rm $1"
RAMP = (np.arange(752 * 582) % 1024).astype("<u2").reshape(582, 752)


def stream(directory, command, *options):
    return subprocess.Popen([ctltool.build(), *BARE, "--command", command, "--count", "0",
                             *options, "-"], cwd=directory, stdout=subprocess.PIPE,
                            env=os.environ | ctltool.CHECKED)


def test_ffplay_shows_a_frame_at_its_brightness_before_the_next_comes(tmp_path):
    np.full_like(RAMP, 512).tofile(tmp_path / "frame")
    once = "cat frame && rm frame || sleep 600"
    with stream(tmp_path, once, "--format", "pgm", "--timeout", "120") as tool, subprocess.Popen(
            "ffplay -f pgm_pipe -probesize 32 -vf setpts=0,showinfo -autoexit -".split(),
            stdin=tool.stdout, stderr=subprocess.PIPE, text=True,
            env=os.environ | {"SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}) as viewer:
        tool.stdout.close()
        shown = next(line for line in viewer.stderr if "mean:" in line)
        viewer.kill()
    assert int(re.search(r"mean:\[(\d+)", shown)[1]) == pytest.approx(65535 * 512 / 1023, abs=1)
    assert tool.returncode == 0


def test_ffmpeg_records_every_sample(tmp_path):
    RAMP.tofile(tmp_path / "frame")
    with stream(tmp_path, "cat frame", "--format", "pgm") as tool:
        subprocess.run("ffmpeg -f pgm_pipe -i - -c:v ffv1 -frames:v 3 run.mkv".split(),
                       stdin=tool.stdout, cwd=tmp_path, check=True)
    assert tool.returncode == 0

    played = subprocess.check_output("ffmpeg -i run.mkv -f rawvideo -pix_fmt gray16le -".split(),
                                     cwd=tmp_path)
    frames = np.frombuffer(played, "<u2").reshape(3, 582, 752)
    assert (frames >> 6 == RAMP).all() and (frames.min(), frames.max()) == (0, 65535)


def test_numpy_takes_frame_after_frame(tmp_path):
    RAMP.tofile(tmp_path / "frame")
    with stream(tmp_path, "cat frame") as tool:
        for _ in range(2):
            frame = np.frombuffer(tool.stdout.read(2 * 752 * 582), "<u2").reshape(582, 752)
            assert (frame == RAMP).all()
    assert tool.returncode == 0


def test_ccdproc_reduces_a_night_with_no_extra_argument(tmp_path):
    import ccdproc
    from astropy.nddata import CCDData

    # Twelve columns of optical black, and a lens that passes half the light at the right
    response = np.concatenate([np.zeros(12), np.linspace(1, 0.5, 740)]) * np.ones((582, 1))

    def take(kind, signal):
        for black in range(3):
            np.round(30 + black + signal * response).astype("<u2").tofile(
                tmp_path / f"frame{black}")
        ctltool.run(*BARE, "--command", NEXT, "--count", 3, "--header", f"IMAGETYP={kind}",
                    "--header", "BIASSEC=[1:12,1:582]", "--header", "TRIMSEC=[13:752,1:582]",
                    f"{kind}.fits", cwd=tmp_path)

    def combine(kind):
        paths = ccdproc.ImageFileCollection(tmp_path).files_filtered(imagetyp=kind,
                                                                     include_path=True)
        assert len(paths) == 3 and ccdproc.combine(paths).shape == (582, 752)
        return ccdproc.combine([
            ccdproc.ccd_process(ccd, oscan=ccd.header["BIASSEC"], trim=ccd.header["TRIMSEC"])
            for ccd in map(CCDData.read, paths)])

    take("flat", 900)
    take("light", 400)
    light = ccdproc.flat_correct(combine("light"), combine("flat"))
    assert light.shape == (582, 740) and light.unit == "adu"
    assert np.abs(light.data - 300).max() < 2
