"""Both editors as VST3 in DawDreamer's windows, and as CLAP in the embedded host's."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
import screen
from clap_host import clap_host
from example_files import hold
from PIL import Image
from product import RATE, Daw

FIT_COLOUR = (230, 159, 0)
LINE_COLOUR = (86, 180, 233)


def count(picture, colour):
    return (np.asarray(Image.open(picture).convert("RGB")) == colour).all(axis=2).sum()


def two_at_once(load, name, folder):
    first, second = load(name), load(name)
    if name == "Analyzer":
        first.process(np.stack([hold(9, rate=RATE)] * 2))
    for _ in range(2):
        windows = []
        for daw in (first, second):
            windows.append((yield from screen.show(daw)))
        pictures = [f"{folder}/{index}.png" for index in range(2)]
        for window, picture in zip(windows, pictures, strict=True):
            yield from screen.shoot(window, picture)
            assert len(Image.open(picture).convert("RGB").getcolors(1 << 20)) > 50
        if name == "Analyzer":
            # Only the first has a take, and closing its editor does not lose it.
            assert count(pictures[0], FIT_COLOUR) > 300 > count(pictures[1], FIT_COLOUR)
        else:
            before = second.number("Median Frequency")
            yield from screen.drag(windows[1], 125, 170, 0, -40)
            second.generate(0.1)  # DawDreamer reads it after a block
            assert second.number("Median Frequency") > before + 10
            assert first.number("Median Frequency") == 100
            assert count(pictures[0], LINE_COLOUR) > 300
        for window in reversed(windows):
            yield from screen.close(window)
    assert screen.windows() == []


def keeps_size(window, wanted):
    """The editor comes to this size, and then the host and it leave it so."""
    sizes = []
    while sizes[-4:] != 4 * [tuple(wanted)]:
        assert len(sizes) < 25, (sizes, wanted)
        sizes.append(screen.editor_in(window)[2:])
        yield None


def remembered_size(load, name, folder):
    first, second = load(name), load(name)
    window = yield from screen.show(first)
    usual = np.array(screen.editor_in(window)[2:])
    yield from screen.choose_from_scale_menu(window, "Small")
    least = np.array(screen.editor_in(window)[2:])
    assert all(least < usual)
    yield from screen.drag(window, -5, -5, 80, 40)
    yield from keeps_size(window, least + (80, 40))
    yield from screen.choose_from_scale_menu(window, "150 %")
    wanted = 1.5 * (least + (80, 40))
    yield from keeps_size(window, wanted)
    yield from screen.close(window)
    first.save_state(f"{folder}/state")
    second.load_state(f"{folder}/state")
    for _ in range(2):
        window = yield from screen.show(second)
        yield from keeps_size(window, wanted)
        yield from screen.close(window)


def resized_by_the_host(load, name, folder):
    plugin = load(name)
    window = yield from screen.show(plugin)
    wanted = np.array(screen.editor_in(window)[2:]) + (90, 50)
    screen.resize(window, *wanted)
    yield from keeps_size(window, wanted)
    yield from screen.close(window)
    window = yield from screen.show(plugin)
    yield from keeps_size(window, wanted)
    yield from screen.choose_from_scale_menu(window, "Small")
    least = screen.editor_in(window)[2:]
    screen.resize(window, 200, 100)
    yield from keeps_size(window, least)
    yield from screen.close(window)


@pytest.mark.parametrize(
    ("kind", "script"),
    [
        *itertools.product(["vst3", "clap"], ["two_at_once", "remembered_size"]),
        ("clap", "resized_by_the_host"),
    ],
)
@pytest.mark.parametrize("name", ["Generator", "Analyzer"])
def test_editor(kind, script, name, tmp_path):
    """In a process of its own, which can be ended if a window hangs."""
    command = [sys.executable, __file__, kind, script, name, tmp_path]
    subprocess.run(command, check=True, timeout=200)


if __name__ == "__main__":
    kind, script, *arguments = sys.argv[1:]
    if kind == "vst3":
        screen.play(globals()[script](Daw, *arguments))
    else:
        with clap_host() as host:
            screen.play(globals()[script](host.load, *arguments))
