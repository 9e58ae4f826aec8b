"""A recording from JACK in Ardour's own windows, on a laptop's screen."""

import time
from xml.etree import ElementTree

import ardour
import desktop
import numpy as np
import pytest
import screen
import soundfile
from desktop import click, insist, press, run, wait_for, wait_for_text, window_named
from product import RATE, column, summary

SCREEN = desktop.Box(0, 0, 1366, 768)
# A hum, and a weaker tone. The median is the hum's only while the analyzer leaves 50 Hz alone.
AMPLITUDES = {50: 0.1, 77: 0.02}
LEAST_FRAMES = 50
# In Ardour, a capital R starts a recording.
NAME = "Rectus femoris"


def write_session(home, plugin="Analyzer", inputs=1):
    ardour.install(home, plugin)
    ardour.script(home, "ardour_live_session.lua", home / "muscle", plugin, inputs)
    session = ElementTree.parse(home / "muscle/muscle.ardour")
    session.getroot().remove(session.find("EngineHints"))  # or Ardour warns of a new sound card
    session.write(home / "muscle/muscle.ardour")


def write_signal(path):
    times = np.arange(10 * RATE) / RATE
    tones = (size * np.sin(2 * np.pi * hz * times) for hz, size in AMPLITUDES.items())
    soundfile.write(path, sum(tones), RATE, "FLOAT")


def connect(number):
    ports = [f"jackplay:out_{number}", f"ardour:EMG/audio_in {number}"]
    insist(
        "the input",
        lambda: run("jack_connect", *ports),
        lambda: ports[1] in run("jack_lsp", "-c", ports[0]),
    )


def open_analyzer(inputs=1):
    """Feeds the track, and returns the window of its analyzer."""
    wait_for("Ardour", lambda: window_named("muscle - Ardour"))
    for number in range(1, inputs + 1):
        connect(number)
    strips = SCREEN._replace(width=SCREEN.width // 2, height=SCREEN.height // 2)

    def find_plugin():  # the wiring that Ardour draws around it can spoil either word
        return desktop.find_text("Myobench", strips) or desktop.find_text("Analyzer", strips)

    plugin = insist("the mixer", lambda: press("alt+m"), find_plugin)
    window = insist(
        "the editor", lambda: click(plugin.middle, count=2), lambda: window_named("Myobench")
    )
    wait_for(
        "a frame", lambda: desktop.find_text("Settings", screen.header(screen.editor_in(window)))
    )
    return window


def record(window, logs, channels=1):
    """With the keyboard, after a click in the editor. Returns the take's folder."""
    earlier = set(logs.glob("*/frames.csv"))
    editor = screen.editor_in(window)
    click((editor.left + 4, editor.top + 4))
    press("shift+space")
    (frames,) = wait_for("a log", lambda: set(logs.glob("*/frames.csv")) - earlier)
    wait_for("rows", lambda: frames.read_text().count("\n") > channels * LEAST_FRAMES)
    press("space")
    wait_for(
        "the take's end",
        lambda: (frames.parent / "report.html").exists() and summary(frames.parent)["complete"],
    )
    return frames.parent


def save_and_quit(process):
    press("ctrl+q")
    wait_for("a question", lambda: "Unsaved" in run("xdotool", "getwindowfocus", "getwindowname"))
    press("Return")  # Save and quit
    process.wait(desktop.PATIENCE_S)


def check(take, recording):
    found = summary(take)
    (channel,) = found["channels"]
    assert channel["name"] == NAME
    assert found["duration_s"] == pytest.approx(soundfile.info(recording).duration, abs=0.5)
    rms = np.sqrt(sum(size**2 / 2 for size in AMPLITUDES.values()))
    assert np.median(column(take / "frames.csv", "rms")) == pytest.approx(rms, rel=0.03)
    assert np.median(column(take / "frames.csv", "mdf_hz")) == pytest.approx(50, abs=0.5)


def record_quit_and_reopen(home, logs):
    write_session(home)
    write_signal(home / "signal.wav")
    with (
        desktop.own_screen(SCREEN.width, SCREEN.height),
        ardour.jack_server(),
        desktop.running("sndfile-jackplay", "--loop=0", home / "signal.wav", **desktop.QUIET),
    ):
        with ardour.windows(home, home / "muscle") as process:
            window = open_analyzer()
            editor = screen.editor_in(window)
            assert editor.edges[2] <= SCREEN.width and editor.edges[3] <= SCREEN.height

            insist("a saved session", lambda: press("ctrl+s"), lambda: not window_named("*muscle"))
            frame = desktop.box_of(window)
            title_bar = (frame.middle[0], frame.top - 10)
            # The field's placeholder is too faint to be read.
            title = wait_for_text("Myobench", screen.header(editor))
            field = title._replace(left=title.left + 12, top=title.top + 34, height=12)
            desktop.type_over(field, NAME, meanwhile=lambda: (click(title_bar), time.sleep(1)))
            wait_for("the name to mark the session", lambda: window_named("*muscle"))
            click(wait_for_text("Settings", screen.header(editor)).middle)
            desktop.choose(screen.settings(editor), "Auto", "60")
            takes = [record(window, logs)]

            screen.resize(window, editor.width - 100, editor.height)
            wait_for("a smaller editor", lambda: screen.editor_in(window).width < editor.width)
            save_and_quit(process)

        with ardour.windows(home, home / "muscle") as process:
            window = open_analyzer()
            wait_for_text("Rectus", screen.header(screen.editor_in(window)))
            takes.append(record(window, logs))
            save_and_quit(process)

    recordings = sorted((home / "muscle/interchange").rglob("*.wav"))
    for take, recording in zip(takes, recordings, strict=True):
        check(take, recording)


def record_eight_signals(home, logs):
    write_session(home, "Analyzer 8", 8)
    tones_hz = [67, 79, 89, 109, 133, 163, 191, 223]  # none is near a harmonic of the mains
    times = np.arange(10 * RATE) / RATE
    soundfile.write(home / "signal.wav", 0.1 * np.sin(2 * np.pi * np.outer(times, tones_hz)), RATE)
    with (
        desktop.own_screen(SCREEN.width, SCREEN.height),
        ardour.jack_server(),
        desktop.running("sndfile-jackplay", "--loop=0", home / "signal.wav", **desktop.QUIET),
        ardour.windows(home, home / "muscle") as process,
    ):
        take = record(open_analyzer(8), logs, 8)
        save_and_quit(process)

    medians_hz = [np.median(column(take / "frames.csv", "mdf_hz", it)) for it in range(1, 9)]
    assert medians_hz == pytest.approx(tones_hz, abs=0.5)


def test_a_setting_and_a_name_reach_the_take_and_outlast_ardour(tmp_path, logs):
    ardour.despite_jack(lambda home: record_quit_and_reopen(home, logs), tmp_path)


def test_eight_signals_come_out_on_their_eight_channels(tmp_path, logs):
    ardour.despite_jack(lambda home: record_eight_signals(home, logs), tmp_path)
