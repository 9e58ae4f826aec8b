"""Test tracks with a reference, in arrays."""

import myobench
import numpy as np
import pandas as pd
import pytest
from bench import RATE, assert_are_the_commands, command, write_wav

COURSE = {"time_s": [0, 10, 20, 30], "mdf_hz": [120, 120, 60, 60], "level_dbfs": [-30] * 4}


def true_hz(times_s):
    return np.interp(times_s, COURSE["time_s"], COURSE["mdf_hz"])


@pytest.fixture
def track():
    return myobench.generate(course=COURSE, reference=True, rate=RATE)[0]


def test_a_course_in_memory_is_played_and_analyze_reads_its_truth(track):
    assert track.shape == (30 * RATE, 2)
    results = myobench.analyze(track, RATE, unit="FS")
    frames = results.frames
    # A window's mean cuts the corners of the course.
    straight = np.abs(np.abs(frames["time_s"] - 15) - 5) > 0.5
    errors_hz = frames["true_mdf_hz"] - true_hz(frames["time_s"])
    assert np.abs(errors_hz[straight]).max() < 0.3
    write_wav("track.wav", track)
    assert_are_the_commands(myobench.analyze("track.wav"), "track.wav")
    _, truth = myobench.generate(course=results, rate=RATE)
    assert np.mean(truth["mdf_hz"] - true_hz(truth["time_s"])) == pytest.approx(0, abs=3)


def test_answers_in_memory_are_scored_in_their_own_unit_of_time(track):
    times_s = np.arange(0, 30, 0.25)
    answers = pd.DataFrame({"Time (ms)": 1000 * times_s, "MDF": true_hz(times_s - 0.5)})
    card = myobench.score(track, RATE, answers=answers)
    assert card["lag_s"] == pytest.approx(0.5, abs=0.02)
    assert np.isnan(card["f1"])
    assert list(card.by_frequency["true_mdf_hz"]) == [60, 120]


def test_it_scores_as_the_command_does(track):
    write_wav("track.wav", track)
    card = myobench.score("track.wav")
    assert str(card) in command("score", "track.wav", "--out", "card")
    assert card["bias_hz"] == pd.read_csv("card/scorecard.csv", index_col=0)["value"]["bias_hz"]
    of_results = myobench.score(track, RATE, answers=myobench.analyze("track.wav"))
    assert of_results["scatter_hz"] == pytest.approx(card["scatter_hz"], rel=0.2)


def test_a_wrong_table_is_refused_by_its_keyword(track):
    with pytest.raises(ValueError, match="`course`: point 2 goes back"):
        myobench.generate(course={"time_s": [5, 1], "mdf_hz": [90, 80], "level_dbfs": [-9, -9]})
    with pytest.raises(ValueError, match="of one length"):
        myobench.generate(course={"time_s": [0, 1], "mdf_hz": [90]})
    with pytest.raises(TypeError, match="`answers` must be a path"):
        myobench.score(track, RATE, answers=[1, 2])
    with pytest.raises(ValueError, match="no reference tone"):
        myobench.score(track[:, 0], RATE)
