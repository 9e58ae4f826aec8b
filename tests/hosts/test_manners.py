"""The editors in the embedded hosts, which have the worst manners of the real ones."""

import json
import os
import subprocess
import time
from pathlib import Path

import desktop
import numpy as np
import pytest
import screen
from clap_host import clap_host
from desktop import click, wait_for, wait_for_text
from product import RATE, bundle
from screen import open_editor

BOTH = pytest.mark.parametrize("name", ["Generator", "Analyzer"])
# For each editor a list, a word of its default, and the start of another choice.
CHOICES = {"Analyzer": ("Mains", "Auto", "60"), "Generator": ("Run", "Transport", "Always")}
SPACE_BAR = 65


@pytest.fixture
def host():
    with desktop.own_screen(1600, 1000), clap_host() as host:
        yield host


def saved(plugin, folder):
    """Its state's JSON, which follows 8 bytes of length."""
    plugin.save_state(str(folder / "state"))
    return json.loads((folder / "state").read_bytes()[8:])


def restore(plugin, folder, fields):
    state = {
        "version": "0.1.0",
        "params": {},
        "fields": {k: json.dumps(v) for k, v in fields.items()},
    }
    text = json.dumps(state).encode()
    (folder / "state").write_bytes(len(text).to_bytes(8, "little") + text)
    plugin.load_state(str(folder / "state"))


@BOTH
def test_an_edit_holds_although_the_host_has_stopped_processing(host, name, tmp_path):
    parameter, before, after = CHOICES[name]
    plugin = host.load(name)
    plugin.generate(0.1)
    editor = open_editor(plugin)
    if name == "Analyzer":
        click(wait_for_text("Settings", screen.header(editor)).middle)
    desktop.choose(
        screen.settings(editor) if name == "Analyzer" else screen.footer(editor), before, after
    )
    wait_for("the edit", lambda: plugin.text(parameter).startswith(after))

    other = host.load(name)
    saved(plugin, tmp_path)
    other.load_state(str(tmp_path / "state"))
    assert other.text(parameter).startswith(after)
    assert plugin.heard()["edits"] == []
    plugin.generate(0.1)
    assert plugin.heard()["edits"] == [parameter]
    assert plugin.text(parameter).startswith(after)


def test_a_typed_name_marks_the_project_and_its_keys_do_not_reach_the_host(host, tmp_path):
    plugin = host.load("Analyzer")
    plugin.process(np.random.default_rng(1).normal(0, 0.05, (2, 3 * RATE)))
    editor = open_editor(plugin)
    restore(plugin, tmp_path, {"stored": {"names": ["Triceps", ""]}})
    name = wait_for_text("Triceps", screen.header(editor))
    assert not plugin.heard()["is_project_changed"]

    desktop.type_over(name, "Left biceps")
    wait_for_text("Left", screen.header(editor))
    wait_for("a changed project", lambda: plugin.heard()["is_project_changed"])
    wait_for("the whole name", lambda: "Left biceps" in saved(plugin, tmp_path)["fields"]["stored"])
    assert plugin.heard()["keys"] == []


@BOTH
def test_the_space_bar_reaches_the_host_after_a_click(host, name):
    plugin = host.load(name)
    editor = open_editor(plugin)
    click(wait_for_text("Settings", screen.header(editor)).middle)
    desktop.press("ctrl+q", "space")
    wait_for("the space bar", lambda: SPACE_BAR in plugin.heard()["keys"])
    assert plugin.heard()["keys"].count(SPACE_BAR) == 1
    # The host's key for quitting has not closed the editor.
    click(wait_for_text("100", screen.header(editor)).middle)
    wait_for_text("Medium", editor._replace(left=editor.edges[2] - 200, width=200, height=300))


def processor_time_s(host):
    """Of the plugin's threads. The host's main one reads and plays the signal."""
    threads = Path(f"/proc/{host.process.pid}/task").iterdir()
    others = (it for it in threads if it.name != str(host.process.pid))
    return sum(int((it / "schedstat").read_text().split()[0]) for it in others) / 1e9


@BOTH
def test_an_editor_works_only_while_it_is_seen_and_has_something_new(host, name):
    """Drawing in software takes so long that the processor's time counts the frames."""
    plugin = host.load(name)
    noise = np.random.default_rng(1).normal(0, 0.05, (2, RATE // 10))

    def work(is_playing):
        before = processor_time_s(host)
        for _ in range(20):
            if is_playing:
                plugin.process(noise)
            time.sleep(0.1)
        return processor_time_s(host) - before

    work(is_playing=True)
    editor = open_editor(plugin)
    drawing = work(is_playing=True)
    wait_for("an idle editor to rest", lambda: work(is_playing=False) < drawing / 5, 30)
    last_picture = desktop.picture(editor)
    plugin.hide_editor()
    wait_for("a hidden editor to rest", lambda: work(is_playing=True) < drawing / 5, 30)
    assert desktop.picture(open_editor(plugin)) != last_picture


@BOTH
@pytest.mark.parametrize(("width", "height", "dpi"), [(1366, 768, None), (1920, 1080, 144)])
def test_a_window_saved_on_a_large_screen_fits_a_small_one(name, width, height, dpi, tmp_path):
    large = {"size": [1500, 900], "scale": 2}
    with desktop.own_screen(width, height, dpi), clap_host() as host:
        plugin = host.load(name)
        restore(plugin, tmp_path, {"window": large})
        editor = open_editor(plugin)
        assert editor == desktop.box_of(screen.windows()[0])
        _, _, right, bottom = editor.edges
        assert 0.9 * width < right <= width and 0.8 * height < bottom <= height
        in_the_last_row = {"Analyzer": "Capture", "Generator": "Seed"}[name]
        wait_for_text(in_the_last_row, screen.footer(editor))
        assert json.loads(saved(plugin, tmp_path)["fields"]["window"]) == large


def test_a_vst3_editor_opens_and_closes_under_automation_and_leaves_nothing_behind():
    command = [os.environ["MYOBENCH_XTASK"], "automated-editor", bundle("Generator")]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200, check=False)
    assert done.returncode == 0 and "panicked" not in done.stderr, done.stderr
    closings = json.loads(done.stdout)
    assert [closing["handlers"] for closing in closings] == [0] * 5
    # A leak of a socket pair at each opening would add eight. One editor may still be closing.
    files = [closing["files"] for closing in closings]
    assert min(files[-2:]) <= files[0], files
