"""Opens editors in a host on an X screen, and works them with a mouse."""

import ctypes
import os
import signal
import time
import traceback
from collections.abc import Generator
from pathlib import Path

import numpy as np
from clap_host import ClapPlugin
from desktop import Box, find_text, picture, run, wait_for, wait_for_text
from product import Daw

ORANGE = (230, 159, 0)

# A script yields a plugin to open its editor, or None to let the host draw for a moment.
Step = Daw | ClapPlugin | None
Script = Generator[Step, None, None]


def windows() -> list[str]:
    """The host's windows, oldest first."""
    return [line.split()[0] for line in run("wmctrl", "-l").splitlines()]


def editor_in(window: str) -> Box:
    """The plugin's own window inside one of the host's."""
    line = next(
        it
        for it in run("xwininfo", "-tree", "-id", window).splitlines()
        if '"Myobench' in it and "+" in it
    )
    size, place = line.split()[-2:]
    width, height = size.split("+")[0].split("x")
    left, top = place.split("+")[1:]
    return Box(int(left), int(top), int(width), int(height))


def open_editor(plugin: ClapPlugin) -> Box:
    """Returns its place, once it has been drawn."""
    plugin.open_editor()
    window = wait_for("the host's window", windows)[0]
    wait_for("a frame", lambda: find_text("Settings", header(editor_in(window))))
    return editor_in(window)


def shows_colour(area: Box, colour: tuple[int, int, int]) -> bool:
    return bool((np.asarray(picture(area).convert("RGB")) == colour).all(axis=2).any())


def control_beside(name: str, panel: Box) -> Box:
    """In the row of a side panel that has this name."""
    return wait_for_text(name, panel)._replace(left=panel.edges[2] - 100, width=40)


# Parts of an editor to read text in. Reading its plots would take far longer.


def header(editor: Box) -> Box:
    return editor._replace(height=editor.height // 8)


def footer(editor: Box) -> Box:
    height = editor.height // 6
    return editor._replace(top=editor.top + editor.height - height, height=height)


def strip(editor: Box) -> Box:
    """The row of a study, over the footer."""
    return editor._replace(top=editor.edges[3] - 90, height=42)


def settings(editor: Box) -> Box:
    width = 310
    return editor._replace(left=editor.left + editor.width - width, width=width)


def point(window: str, x: int, y: int) -> None:
    """Negative values count from the right, and from the bottom."""
    left, top, width, height = editor_in(window)
    run("xdotool", "mousemove", left + x % width, top + y % height)


def click(window: str, x: int, y: int) -> Script:
    point(window, x, y)
    yield None
    run("xdotool", "click", 1)
    yield None


def drag(window: str, x: int, y: int, right: int, down: int) -> Script:
    point(window, x, y)
    yield None
    run("xdotool", "mousedown", 1)
    for _ in range(4):
        yield None
        run("xdotool", "mousemove_relative", "--", right // 4, down // 4)
    yield None
    run("xdotool", "mouseup", 1)
    yield None


def choose_from_scale_menu(window: str, entry: str) -> Script:
    """Only while the scale is 100 %."""
    row = ["100 %", "125 %", "150 %", "200 %", "Small", "Medium", "Large"].index(entry)
    yield from click(window, -110, 19)
    yield from click(window, -110, 49 + 27 * row + 11 * (row > 3))
    yield from (None, None)


def shoot(window: str, path: Path) -> Script:
    run("xdotool", "mousemove", 0, 0)
    yield from (None, None)
    left, top, width, height = editor_in(window)
    run(
        "import",
        "-window",
        "root",
        "-crop",
        f"{width}x{height}+{left}+{top}",
        "+repage",
        "-strip",
        path,
    )


def show(daw: Daw | ClapPlugin) -> Generator[Step, None, str]:
    """Opens an editor beside those that are open, and returns its host window."""
    before = windows()
    yield daw
    for _ in range(50):
        yield None
        if new := [window for window in windows() if window not in before]:
            run("wmctrl", "-i", "-r", new[0], "-e", f"0,{20 + 1200 * len(before)},40,-1,-1")
            yield from (None, None)
            return new[0]
    raise TimeoutError("no editor opened")


def resize(window: str, width: int, height: int) -> None:
    """As if the host's own frame were dragged."""
    run("wmctrl", "-i", "-r", window, "-e", f"0,-1,-1,{width},{height}")


def close(window: str) -> Script:
    run("wmctrl", "-i", "-c", window)
    yield from (None, None)


def play(script: Script) -> None:
    """DawDreamer's `open_editor` blocks, but runs signal handlers. So a timer takes the script's
    steps, and a second editor opens from inside the first one's loop."""
    is_over = False
    # The host at times asks about the window manager's frame after closing it, and Xlib would
    # end the process for that. Any C function that does nothing will do as the handler.
    ctypes.CDLL("libX11.so.6").XSetErrorHandler(ctypes.CDLL(None).getpid)

    def step(*_: object) -> None:
        nonlocal is_over
        try:
            daw = next(script)
        except StopIteration:
            is_over = True
            return
        except Exception:  # noqa: BLE001
            traceback.print_exc()
            os._exit(1)  # an editor that is still open would block for good
        signal.setitimer(signal.ITIMER_REAL, 0.4)
        if daw is not None:
            daw.open_editor()

    signal.signal(signal.SIGALRM, step)
    step()
    while not is_over:
        time.sleep(0.05)
