"""An X screen of a given size, and a user who waits for things on it and reads its text."""

import csv
import io
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeVar
from unittest import mock

import numpy as np
from PIL import Image, ImageGrab

Found = TypeVar("Found")

# Long, since a busy machine must not fail a test. Only a test that fails waits this out.
PATIENCE_S = 90
# Tesseract needs letters of about 30 pixels.
MAGNIFICATION = 3
# The green of the lightest button, and of the darkest text. It reads black on white best.
GROUND_TO_LETTER = [100, 165]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Box(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    @property
    def middle(self) -> tuple[int, int]:
        return self.left + self.width // 2, self.top + self.height // 2

    @property
    def edges(self) -> tuple[int, int, int, int]:
        return self.left, self.top, self.left + self.width, self.top + self.height


def run(*command: object) -> str:
    return subprocess.run(
        [str(it) for it in command], capture_output=True, text=True, check=False
    ).stdout


def wait_for(what: str, look: Callable[[], Found | None], patience_s: float = PATIENCE_S) -> Found:
    """The first thing that `look` returns that is not empty or false."""
    deadline = time.monotonic() + patience_s
    while not (found := look()):
        if time.monotonic() > deadline:
            last_sight = Path(tempfile.gettempdir()) / f"myobench-screen-{os.getpid()}.png"
            picture().save(last_sight)
            raise TimeoutError(f"waited in vain for {what}; the screen is in {last_sight}")
        time.sleep(0.2)
    return found


def insist(what: str, act: Callable[[], object], look: Callable[[], Found | None]) -> Found:
    """For a program that may be too busy to notice. `act` must do no harm when it is repeated."""

    def attempt() -> Found | None:
        act()
        with suppress(TimeoutError):
            return wait_for(what, look, PATIENCE_S / 6)
        return None

    return wait_for(what, attempt)


@contextmanager
def running(*command: object, **options: object) -> Iterator[subprocess.Popen]:
    """A program that is ended afterwards."""
    arguments = [str(it) for it in command]
    with subprocess.Popen(arguments, stdin=subprocess.DEVNULL, **options) as process:  # type: ignore[call-overload]
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def window_manager() -> Iterator[None]:
    with running("openbox", **QUIET):
        wait_for("the window manager", lambda: "Openbox" in run("wmctrl", "-m"))
        yield


@contextmanager
def own_screen(width: int, height: int, dpi: int | None = None) -> Iterator[None]:
    """Meanwhile all programs that are started use a new screen, with a window manager."""
    first = int(os.environ["DISPLAY"].split(":")[1].split(".")[0]) + 1
    with ExitStack() as stack:
        for number in range(first, first + 100):
            # The server prints its number when it is ready, and ends if that is taken.
            options = ["-displayfd", 1, "-noreset", "-screen", 0, f"{width}x{height}x24"]
            server = stack.enter_context(
                running("Xvfb", f":{number}", *options, stdout=subprocess.PIPE)
            )
            if server.stdout and server.stdout.readline():
                break
        else:
            raise RuntimeError("no X server would start")
        stack.enter_context(mock.patch.dict(os.environ, DISPLAY=f":{number}"))
        if dpi:
            setting = ["-f", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER"]
            run("xprop", "-root", *setting, f"Xft.dpi: {dpi}\n")
        stack.enter_context(window_manager())
        yield


def window_named(part: str) -> str | None:
    """The id of a window on the screen whose title has this in it."""
    lines = run("wmctrl", "-l").splitlines()
    return next((line.split()[0] for line in lines if part in line), None)


def box_of(window: str) -> Box:
    lines = (line.strip().partition(":") for line in run("xwininfo", "-id", window).splitlines())
    facts = {name: value for name, _, value in lines}
    names = ["Absolute upper-left X", "Absolute upper-left Y", "Width", "Height"]
    return Box(*(int(facts[name]) for name in names))


def picture(area: Box | None = None) -> Image.Image:
    return ImageGrab.grab(area and area.edges, xdisplay=os.environ["DISPLAY"])


def find_text(text: str, area: Box) -> Box | None:
    """Where a word that starts so stands, in light letters on a dark ground."""
    large = (MAGNIFICATION * area.width, MAGNIFICATION * area.height)
    green = picture(area).getchannel("G").resize(large, Image.Resampling.BICUBIC)
    page = green.point(np.interp(range(256), GROUND_TO_LETTER, [255, 0]).round().tolist())
    file = io.BytesIO()
    page.save(file, "PPM")
    scattered_words = ["--psm", "11"]
    table = subprocess.run(
        ["tesseract", "-", "-", *scattered_words, "tsv"],
        input=file.getvalue(),
        capture_output=True,
        check=True,
        env=os.environ | {"OMP_THREAD_LIMIT": "1"},
    ).stdout.decode()
    for word in csv.DictReader(io.StringIO(table), delimiter="\t", quoting=csv.QUOTE_NONE):
        if word["text"].startswith(text):
            box = Box(*(int(word[name]) // MAGNIFICATION for name in Box._fields))
            return box._replace(left=area.left + box.left, top=area.top + box.top)
    return None


def wait_for_text(text: str, area: Box) -> Box:
    return wait_for(f'"{text}" on the screen', lambda: find_text(text, area))


def click(place: tuple[int, int], button: int = 1, count: int = 1) -> None:
    run("xdotool", "mousemove", *place, "sleep", 0.2, "click", "--repeat", count, button)


def press(*keys: str) -> None:
    run("xdotool", "key", *keys)


def choose(area: Box, shown: str, wanted: str) -> None:
    """Opens the list that shows one word, and picks another, which nothing near it may show."""
    closed = wait_for_text(shown, area)
    click(closed.middle)
    around = Box(closed.left - 60, closed.top - 130, 160, 280)
    click(wait_for_text(wanted, around).middle)
    wait_for("the choice to show", lambda: not find_text(shown, around))


def type_over(word: Box, text: str, meanwhile: Callable[[], object] = lambda: None) -> None:
    """Replaces what the text field with this word in it holds."""
    top_edge = Box(word.left, word.top - 10, word.width, 9)
    click(word.middle)
    # Until the field has its bright outline, keys are the host's.
    wait_for("the text field", lambda: np.asarray(picture(top_edge)).max() > 200)
    meanwhile()
    press("ctrl+a")
    run("xdotool", "type", "--delay", 60, text)
    press("Return")
