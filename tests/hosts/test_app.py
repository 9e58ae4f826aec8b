"""The built app by mouse, with a real person's hold coming in through a real sound server."""

import json
import os
import tempfile
from pathlib import Path
from unittest import mock

import desktop
import numpy as np
import pytest
import screen
import sound_server
import soundfile
from desktop import Box, click, wait_for, wait_for_text
from product import APP, RATE, column, myobench, summary
from scipy import signal
from sound_server import playing

CHANNEL = 3
CUT_AFTER_S = 25
HOP_S = 0.1


@pytest.fixture
def hold(recordings):
    """As an interface would give it."""
    samples, rate = soundfile.read(recordings / "people/hold_14.flac")
    return signal.resample_poly(samples, RATE, rate)


@pytest.fixture
def home():
    """A socket's path must be short."""
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, sound_server.environment(Path(folder))),
        desktop.own_screen(1366, 900),
    ):
        yield Path(folder)


def choose_the_amplifier(window):
    bar = window._replace(height=48)
    under = window._replace(top=window.top + 40, width=600, height=170)
    device = wait_for_text("None", bar)
    click(device.middle)
    click(wait_for_text("Monitor", under).middle)
    word = wait_for_text("Channel", bar)
    click((word.edges[2] + 14, word.middle[1]))
    first = wait_for_text("Channel", under._replace(left=word.edges[2], width=100, height=30))
    click((first.middle[0], first.middle[1] + 27 * (CHANNEL - 1)))
    wait_for_text("48", bar._replace(left=word.left, width=260))


def start_trial(window, logs):
    before = set(logs.glob("take-*"))
    click(wait_for_text("Start", screen.footer(window)).middle)
    return wait_for("the log", lambda: set(logs.glob("take-*")) - before).pop()


def finished(folder):
    wait_for("the report", (folder / "report.html").exists)
    wait_for("the review", lambda: not summary(folder)["provisional"])
    return summary(folder)["channels"][0]


def assert_is_the_file(folder, hold, scratch):
    """Returns how many seconds of the hold the take has."""
    found = finished(folder)
    kept, kept_rate = soundfile.read(folder / "signal.wav")
    played = signal.resample_poly(hold, kept_rate, RATE)
    start = signal.correlate(np.nan_to_num(kept), played).argmax() - len(played) + 1
    had_s = min(len(played), len(kept) - start) / kept_rate
    # The file gets the same silence before it, so that its windows lie where the take's do.
    before = np.zeros(round(start / kept_rate * RATE))
    same = np.concatenate([before, hold, np.zeros(60 * RATE)])[: len(kept) * RATE // kept_rate]
    soundfile.write(scratch / f"{folder.name}.wav", same, RATE, "FLOAT")
    myobench("analyze", scratch / f"{folder.name}.wav", "--out", scratch / folder.name)
    (wanted,) = summary(scratch / folder.name)["channels"]
    assert [it["kind"] for it in found["sets"]] == ["hold"]
    for name, tolerance in [("initial_mdf_hz", 0.3), ("final_mdf_hz", 0.3), ("span_s", 0.3)]:
        assert found["fatigue"][name] == pytest.approx(wanted["fatigue"][name], abs=tolerance)
    level = wanted["fatigue"]["rms"]["initial"]
    assert found["fatigue"]["rms"]["initial"] == pytest.approx(level, rel=0.01)
    return had_s


def test_a_real_hold_gives_the_files_numbers_also_if_the_server_is_killed(
    hold, home, logs, tmp_path
):
    with desktop.running(APP) as app:
        name = wait_for("the window", lambda: desktop.window_named("Myobench"))
        wait_for_text("Try", desktop.box_of(name)._replace(height=48))
        window: Box = desktop.box_of(name)
        with sound_server.sound_server(RATE) as server:
            choose_the_amplifier(window)
            cut = start_trial(window, logs)
            with playing(hold, RATE, CHANNEL, tmp_path / "played.raw"):

                def has_gone_on():
                    frames = cut / "frames.csv"
                    return np.sum(column(frames, "rms") > 0) * HOP_S > CUT_AFTER_S

                wait_for(
                    "half of the hold", lambda: (cut / "frames.csv").exists() and has_gone_on()
                )
                server.kill()
                wait_for_text("lost", window._replace(top=window.top + 44, height=50))
        assert CUT_AFTER_S - 2 < assert_is_the_file(cut, hold, tmp_path) < len(hold) / RATE - 2
        assert "truncated" in [it["code"] for it in finished(cut)["warnings"]]

        with sound_server.sound_server(RATE):
            wait_for_text("48", window._replace(left=window.left + 300, width=300, height=48))
            whole = start_trial(window, logs)
            with playing(hold, RATE, CHANNEL, tmp_path / "played.raw") as player:
                assert player.wait(desktop.PATIENCE_S) == 0
            desktop.run("wmctrl", "-i", "-c", name)
            assert app.wait(desktop.PATIENCE_S) == 0
    assert assert_is_the_file(whole, hold, tmp_path) == pytest.approx(len(hold) / RATE, abs=0.3)
    assert len(list(logs.glob("take-*"))) == 2
    settings = json.loads((home / "Myobench/settings.json").read_text())
    assert settings["input"]["channels"] == [CHANNEL - 1]
