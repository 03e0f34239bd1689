# SPDX-License-Identifier: GPL-2.0-only
"""hd493xx-ctl measure on random cameras, whose frames are clean or have one that is spoiled."""

import json
import subprocess

import numpy as np
import pytest

import ctltool

WIDTH, HEIGHT = 320, 256
Y, X = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
TOP = 4095
CAMERAS = 40


class Camera:
    """A 12-bit camera with some of the traits of real ones, and a set of its frames."""

    def __init__(self, seed, pairs=(3, 7)):
        self.random = random = np.random.default_rng(seed)

        def sometimes(low, high):
            return random.uniform(low, high) * (random.random() < 0.4)

        self.gain, self.noise = random.uniform(1.5, 12), random.uniform(1.2, 6)
        self.black, self.well = random.uniform(56, 300), sometimes(2500, 3500) or np.inf
        self.line_noise, self.smear = sometimes(0, 0.5) * self.noise, sometimes(0.08, 0.3)
        self.options = ["-w", f"{WIDTH}x{HEIGHT}+0+0"]
        if random.random() < 0.2:
            self.options = [f"-w{WIDTH // 2 - 1}x{HEIGHT}+{left}+0" for left in (1, WIDTH // 2)]

        corner = ((X / WIDTH - 0.5) ** 2 + (Y / HEIGHT - 0.5) ** 2) * 2
        self.response = (1 + self.normal(random.uniform(0.003, 0.02))) * (
            1 - sometimes(0, 0.3) * corner)
        if random.random() < 0.3:
            self.response *= np.tile([[0.6, 1], [1, 0.4]], (HEIGHT // 2, WIDTH // 2))
            self.options.append("--bayer=rggb")
        self.offsets = self.black + self.normal(sometimes(0, 1) * self.noise)
        hot = random.random(X.shape) < sometimes(0, 0.001)
        self.dark_signal = hot * random.exponential(300, X.shape)

        count, drift = random.integers(*pairs), sometimes(0, 0.01)
        lights = np.linspace(random.uniform(100, 700), 0.68 * min(self.well, TOP - 300), count)
        lights = [0, *lights, *random.uniform(2500, 4800, random.integers(3))]
        self.frames = [self.expose(light * (1 + drift * random.uniform(-1, 1)))
                       for light in lights for _ in range(2)]

    def normal(self, sigma, shape=X.shape):
        return sigma * self.random.standard_normal(shape, np.float32)

    def expose(self, light):
        """In LSB above black, before the ADC. The filter is of the first order."""
        mean = light * self.response + self.dark_signal
        signal = np.minimum(mean + self.normal(np.sqrt(mean / self.gain)), self.well)
        signal += self.normal(self.noise) + self.normal(self.line_noise, (HEIGHT, 1))
        return sum((1 - self.smear) * self.smear ** lag * np.roll(signal, lag, 1)
                   for lag in range(6 if self.smear else 1))

    def save(self, directory, number, signal):
        samples = np.clip(np.rint(signal + self.offsets), 0, TOP).astype("<u2")
        samples.tofile(directory / f"f{number}.raw")

    def measure(self, directory):
        names = [f"f{number}.raw" for number in range(len(self.frames))]
        return subprocess.run([ctltool.build(flavour="host"), "measure", "--chip=hd49343np",
                               "--json", "--no-plot", "--width", str(WIDTH), *self.options, *names],
                              cwd=directory, capture_output=True, text=True)

    def misses(self, result):
        """The figures that are over 5% off."""
        found = json.loads(result.stdout)
        noise = (self.noise ** 2 * (1 - self.smear) / (1 + self.smear) + self.line_noise ** 2) ** .5
        truth = dict(electrons_per_lsb=self.gain, read_noise_lsb=noise, black_lsb=self.black,
                     read_noise_electrons=noise * self.gain)
        misses = {key: round(found[key] / value, 3) for key, value in truth.items()
                  if abs(found[key] / value - 1) > 0.05}
        # A vignetted flat starts to saturate a little below the well.
        if found["full_scale_electrons"] < 0.75 * min(self.well, TOP - self.black) * self.gain:
            misses["full_scale_electrons"] = found["full_scale_electrons"]
        return misses

    def between(self, low, high):
        """A random size, of which each power of ten is as likely."""
        return np.exp(self.random.uniform(np.log(low), np.log(high)))

    def lines(self, most):
        first = self.random.integers(HEIGHT - 1)
        return slice(first, first + int(self.between(1, most)))

    def blob(self):
        x, y = self.random.uniform(0, (WIDTH, HEIGHT))
        return np.exp(-((X - x) ** 2 + (Y - y) ** 2) / self.between(5, 150) ** 2)


# Each takes a frame and the other of its pair, and returns the first as it was spoiled.

def cosmic_rays(camera, frame, other):
    for _ in range(int(camera.between(1, 30))):
        (x, y), step = camera.random.uniform(0, (WIDTH, HEIGHT)), camera.random.normal(0, 1, 2)
        for i in range(int(camera.between(1, 40))):
            at = int(y + i * step[1]) % HEIGHT, int(x + i * step[0]) % WIDTH
            frame[at] += camera.between(20, 3000)
    return frame


def dead_lines(camera, frame, other):
    frame[camera.lines(HEIGHT)] = camera.random.choice([-TOP, 0, TOP])
    return frame


def dead_column(camera, frame, other):
    frame[:, camera.random.integers(WIDTH)] = camera.random.choice([-TOP, TOP])
    return frame


def bands(camera, frame, other):
    across = Y + X * camera.random.choice([0, camera.between(0.01, 10)])
    wave = np.sin(across / camera.between(1, 40) + camera.random.uniform(0, 7))
    return frame + wave * (frame * camera.between(0.002, 0.1) + camera.between(0.3, 10))


def dropped_line(camera, frame, other):
    y = camera.random.integers(HEIGHT)
    frame += camera.offsets
    frame[y:] = np.roll(frame[y:], -1, 0)
    return frame - camera.offsets


def shadow(camera, frame, other):
    return frame * (1 - camera.between(0.005, 0.8) * camera.blob())


def stray_light(camera, frame, other):
    light = camera.between(1, 300) * camera.blob()
    return frame + light + camera.normal(np.sqrt(light / camera.gain))


def interference(camera, frame, other):
    return frame + camera.normal(camera.between(0.5, 30))


def other_light(camera, frame, other):
    return frame * camera.between(0.5, 2) if frame.mean() > 50 else camera.expose(500)


def stale_lines(camera, frame, other):
    lines = camera.lines(4 * HEIGHT)
    frame[lines] = other[lines]
    return frame


SPOILERS = [cosmic_rays, dead_lines, dead_column, bands, dropped_line, shadow, stray_light,
            interference, other_light, stale_lines]


def trials(seed, directory, **traits):
    """Yield the camera, the spoiler, the frame's number and the result; first with no spoiler."""
    camera = Camera(seed, **traits)
    for number, frame in enumerate(camera.frames):
        camera.save(directory, number, frame)
    yield camera, None, None, camera.measure(directory)

    for spoil in SPOILERS:
        number = camera.random.integers(len(camera.frames))
        frame, other = camera.frames[number], camera.frames[number ^ 1]
        camera.save(directory, number, spoil(camera, frame.copy(), other))
        yield camera, spoil, number, camera.measure(directory)
        camera.save(directory, number, frame)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, CAMERAS, 10))
def test_the_figures_are_right_or_a_spoiled_frame_is_named(first, tmp_path):
    for seed in range(first, first + 10):
        for camera, spoil, number, result in trials(seed, tmp_path):
            trial = seed, spoil, number, result.stderr
            if not result.returncode:
                assert camera.misses(result) == {}, trial
                assert spoil or "are left out: " not in result.stderr, trial
                continue

            # There are flats enough to spare a pair, but no other darks.
            assert spoil and result.returncode == 1, trial
            assert number < 2 or "the same frame" in result.stderr, trial
            assert f"f{number}.raw" in result.stderr.splitlines()[-1], trial
