"""Doubts are in the results, and are raised at the caller's line."""

import inspect
import warnings

import myobench
import numpy as np
import pytest
from bench import RATE, contraction


def clipped_in_two_of_three():
    clipped = [np.clip(contraction(seed=seed), -0.1, 0.1) for seed in (1, 2)]
    return np.column_stack([clipped[0], contraction(seed=3), clipped[1]])


@pytest.mark.quick
def test_a_warning_is_raised_and_kept():
    line = inspect.currentframe().f_lineno + 2
    with pytest.warns(myobench.QualityWarning) as caught:
        results = myobench.analyze(clipped_in_two_of_three(), RATE)
    assert [it.message for it in caught] == results.warnings
    assert {(it.filename, it.lineno) for it in caught} == {(__file__, line)}
    raised = {(channel, it.code) for it in results.warnings for channel in it.channels}
    channels = results.summary["channels"]
    assert raised == {(it["channel"], kept["code"]) for it in channels for kept in it["warnings"]}
    assert {channel for channel, code in raised if code == "clipping"} == {1, 3}


def test_a_filter_chooses_by_code():
    warnings.filterwarnings("error", r"\[clipping\]", myobench.QualityWarning)
    myobench.analyze(np.zeros(5 * RATE), RATE)
    with pytest.raises(myobench.QualityWarning, match="clipping"):
        myobench.analyze(clipped_in_two_of_three(), RATE)


def test_a_bare_column_is_not_left_out_in_silence():
    samples = np.column_stack([np.full(12 * RATE, np.nan), contraction(8)])
    with pytest.warns(myobench.QualityWarning, match=r"not analyzed: Column 1 \(no numbers\)"):
        results = myobench.analyze(samples, RATE)
    assert [channel["name"] for channel in results.summary["channels"]] == ["Column 2"]
    assert myobench.analyze(samples, RATE, channel="Column 2").warnings == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"level": -1}, "over_full_scale.*Lower `level`"), ({"mdf": 550}, "out_of_reach")],
)
def test_the_generator_warns(settings, words):
    with pytest.warns(myobench.QualityWarning, match=words) as caught:
        myobench.generate(seconds=1, rate=RATE, **settings)
    assert [it.filename for it in caught] == [__file__]


def test_a_note_is_kept_and_not_raised():
    warnings.simplefilter("error", myobench.QualityWarning)
    samples = contraction(12)
    hum = 0.5 * samples.std() * np.sin(2 * np.pi * 50 * np.arange(len(samples)) / RATE)
    results = myobench.analyze(samples + hum, RATE)
    assert [(it.code, it.level) for it in results.warnings] == [("mains", "note")]
    assert results.verdicts == ["sound"]
    assert [(one["channel"], one["kind"]) for one in results.sets] == [(1, "hold")]
