"""Saving, pickling and showing results."""

import os
import pickle
import shutil
from html.parser import HTMLParser
from pathlib import Path

import myobench
import numpy as np
import pytest
from bench import LOGGED_TAKE, RATE, command, contraction, files_in, write_table


def results_of(seed, **settings):
    return myobench.analyze(contraction(seed=seed), RATE, **settings)


def test_the_command_reads_saved_folders():
    for trial in 1, 2:
        results_of(trial, participant="P01", trial=trial).save(Path("study/P01") / str(trial))
    saved = files_in("study/P01/1")
    os.remove("study/P01/1/report.html")
    command("report", "study/P01/1")
    assert files_in("study/P01/1") == saved
    assert "take 2: P01, trial 2" in command("compare", "study/P01")


def test_only_force_replaces_and_only_results():
    results_of(1, ar=True).save("here")
    Path("here/notes.txt").write_text("mine")
    before = files_in("here")
    second = results_of(2)
    with pytest.raises(FileExistsError, match="force=True"):
        second.save("here")
    assert files_in("here") == before

    second.save("here", force=True)
    second.save("fresh")
    assert "ar.csv" in before
    assert files_in("here") == {**files_in("fresh"), "notes.txt": b"mine"}


def test_a_logged_take_is_never_replaced():
    shutil.copytree(LOGGED_TAKE, "take")
    with pytest.raises(FileExistsError, match="never replaced"):
        myobench.analyze("take").save("take", force=True)
    assert files_in("take") == files_in(LOGGED_TAKE)


def test_the_recording_is_never_replaced():
    write_table("envelope.csv", contraction(2))
    results = myobench.analyze("envelope.csv", RATE)
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    with pytest.raises(FileExistsError, match="never replaced"):
        results.save("..", force=True)
    with pytest.raises(FileExistsError, match="is a file"):
        results.save("../envelope.csv", force=True)
    assert sorted(os.listdir("..")) == ["elsewhere", "envelope.csv"]


def test_a_tilde_is_the_home_folder(monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, os.path.abspath("home"))
    results_of(1).save("~/results")
    assert os.listdir() == ["home"]


def test_nothing_is_written_until_it_is_saved():
    results = results_of(1)
    assert os.listdir() == []
    results.save("as-found")
    results.summary.clear()
    results.frames["mdf_hz"][:] = 0
    results.save("after-edits")
    assert files_in("after-edits") == files_in("as-found")


def test_columns_have_their_types_also_without_rows():
    results = myobench.analyze(np.zeros(100), RATE)
    kinds = {name: column.dtype.kind for name, column in results.frames.items()}
    assert [kinds[name] for name in ("channel", "active", "flags", "rms")] == ["i", "i", "U", "f"]
    assert {len(column) for column in (*results.frames.values(), *results.bursts.values())} == {0}
    with pytest.raises(KeyError, match="no table 'ar', but bursts, envelope, epochs, frames"):
        results.table("ar")


def test_pickles():
    samples, truth = myobench.generate(seconds=6, rate=RATE, amplitude="bursts", hum=-30)
    results = myobench.analyze(samples, RATE)
    results_again, truth_again = pickle.loads(pickle.dumps((results, truth)))
    results.save("first")
    results_again.save("again")
    assert files_in("again") == files_in("first")
    assert ("mains", (1,)) in [(it.code, it.channels) for it in results_again.warnings]
    np.testing.assert_equal([truth_again, vars(truth_again)], [truth, vars(truth)])


def parse(html):
    """Returns each start tag with its attributes, and all the text."""
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(html)
    return tags, "".join(texts)


@pytest.mark.quick
def test_a_notebook_shows_the_report_in_a_frame_of_its_own():
    odd = "\"'></iframe><b id=odd>&amp; Zoë"
    results = results_of(1, names=[odd], notes=odd, participant=odd)
    [(tag, attributes)], text = parse(results._repr_html_())
    assert (tag, text) == ("iframe", "")
    assert not attributes["sandbox"]
    results.save("saved")
    assert attributes["srcdoc"] == Path("saved/report.html").read_bytes().decode()
    tags, text = parse(attributes["srcdoc"])
    assert odd in text
    assert ("b", {"id": "odd"}) not in tags
