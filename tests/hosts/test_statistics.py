"""A study's statistics, against what pandas and Pingouin make of its `summary.csv`."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from example_files import recordings
from product import myobench

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pingouin")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """Of a study with holes: P01 lacks a trial, and P02 a condition, whose takes are excluded."""
    folder = tmp_path_factory.mktemp("study")
    table = pd.DataFrame(recordings(folder), columns=["file", "participant", "condition", "trial"])
    table["exclude"] = (table.participant == "P02") & (table.condition == "light")
    table[table.file != "P01/heavy2.wav"].to_excel(folder / "study.xlsx", index=False)
    myobench("study", folder / "study.xlsx")
    found = {path.stem: pd.read_csv(path) for path in folder.glob("study-results/*.csv")}
    return found | {"takes": found["summary"].query("excluded == 0")}


def by_person(takes, measure):
    return takes.pivot_table(measure, index="participant", columns="condition")


def test_means_and_repeatability(tables):
    takes, groups = tables["takes"], tables["groups"]
    assert set(groups.n) == {5, 6} and groups.measure.nunique() >= 12
    for row in groups.itertuples():
        people = by_person(takes, row.measure)[row.condition].dropna()
        assert [row.n, row.mean, row.sd] == pytest.approx(
            [len(people), people.mean(), people.std()]
        )

        own = takes[takes.condition == row.condition]
        own = own[own.groupby("participant").trial.transform("size") == 2]
        kinds = pingouin.intraclass_corr(own, "participant", "trial", row.measure)
        icc = kinds.set_index("Type").loc["ICC(A,1)"]
        assert [row.icc_n, row.icc] == pytest.approx([5, icc.ICC], abs=1e-6), row
        change = 1.96 * np.sqrt(2) * own[row.measure].std() * np.sqrt(1 - icc.ICC)
        assert row.smallest_detectable_change == pytest.approx(change, rel=1e-4), row
        if row.icc > 0:
            # Pingouin rounds these to two decimals.
            assert [row.icc_ci95_low, row.icc_ci95_high] == pytest.approx(icc.CI95, abs=0.0051), row


def test_paired_differences(tables, monkeypatch):
    monkeypatch.setitem(pingouin.options, "round.column.CI95", None)
    differences = tables["differences"]
    assert set(differences.measure) == set(tables["groups"].measure)
    for row in differences.itertuples():
        people = by_person(tables["takes"], row.measure).dropna()
        test = pingouin.ttest(people.heavy, people.light, paired=True).iloc[0]
        assert (row.condition, row.minus_condition, row.n) == ("heavy", "light", test.dof + 1)
        wanted = [*test.CI95, test.p_val]
        assert [row.mean_ci95_low, row.mean_ci95_high, row.p] == pytest.approx(wanted, rel=1e-5)


def test_later_trials_as_a_share_of_the_first(tables):
    trials = tables["takes"].pivot(index=["participant", "condition"], columns="trial")
    later = tables["trials"].query("trial == 2")
    assert later.measure.value_counts()["mean_rms"] == 10
    for row in later.itertuples():
        first, second = trials[row.measure].loc[row.participant, row.condition]
        assert row.share_of_first == pytest.approx(second / first)
