# SPDX-License-Identifier: GPL-2.0-only
"""The words that controls send, on boards with no blanking line."""

from boards import MODELS, on, table
from emu import parse_words
from interface import GRABBED


def test_every_control_has_its_words():
    for model in MODELS.values():
        assert set(model.controls) - set(model.chip.words) == {
            "low_power", "calibrate", "reset", "pixel_rate", "link_frequency", "timestamps"}


@on(table(usual=MODELS))
def test_each_control_sends_its_word(cam):
    """What a receiver grabs is set in standby, and goes out before the wake word."""
    chip = cam.chip
    commands, wanted = [], []
    for name, words in chip.words.items():
        address = chip.address(min(words.values()))
        for value, word in {**words, cam.controls[name].default: chip.registers()[address]}.items():
            step, sent = [cam.to_set(**{name: value})], [word]
            if name in GRABBED and not cam.standalone:
                step = [cam.on_video("off"), *step, cam.on_video("on")]
                sent += [chip.wake] * (address != chip.address(chip.wake))
                step.insert(1, cam.to_board("words", 0))
            commands += [cam.to_board("words", 0), *step, cam.to_board("words")]
            wanted.append((len(commands) - 1, name, value, sent))
    cam.stop()
    cam.start()
    logs = cam.call(*commands)
    for index, name, value, sent in wanted:
        assert [word.word for word in parse_words(logs[index])] == sent, (name, value)
    cam.expect_running()


@on(table())
def test_one_ioctl_is_one_update(cam):
    values = {name: max(words) for name, words in cam.chip.words.items()
              if cam.standalone or name not in GRABBED}
    # Fields do not overlap, so each one's change from the default word adds up.
    defaults = cam.chip.registers()
    wanted = dict(defaults)
    for name, value in values.items():
        word = cam.chip.words[name][value]
        wanted[cam.chip.address(word)] ^= word ^ defaults[cam.chip.address(word)]
    cam.start()
    assert sorted(cam.ctrl(**values)) == sorted(set(wanted.values()) - set(defaults.values()))
    assert cam.ctrl(**values) == []

    cam.ctrl(**{name: cam.controls[name].default for name in values})
    cam.expect_running()
    cam.act(*(cam.to_set(**{name: values[name]}) for name in reversed(values)))
    cam.expect_running(*wanted.values())


def test_chips_are_independent(plug):
    cams = [plug(row.values[0]) for row in SIDE_BY_SIDE]
    first, *others = cams
    for cam in cams:
        cam.clear()
    assert first.ctrl(analogue_gain=129) == [0x1020]
    first.sleep()
    for cam in others:
        assert cam.sent() == []
        cam.expect_running()
        assert cam.ctrl(analogue_gain=0) == [cam.chip.words["analogue_gain"][0]]
    assert first.get("analogue_gain") == 129
    assert len({cam.subdev for cam in cams}) == len({cam.media for cam in cams}) == len(cams)


SIDE_BY_SIDE = table(["standalone"], models=["hd49340f", "hd49340hf", "hd49343np", "hd49351bp"])
