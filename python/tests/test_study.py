"""`study` gives what the command does, and `cleaned` the signal that was measured."""

import pickle
from pathlib import Path

import myobench
import numpy as np
import pytest
from bench import RATE, assert_is_table, command, contraction, write_wav

ROWS = ["01.wav,01,a,1", "02.wav,01,a,2", "03.wav,02,b,1", "04.wav,01,b,1"]


@pytest.fixture
def table():
    for number in range(1, 5):
        write_wav(f"0{number}.wav", contraction(seed=number))
    Path("table.csv").write_text("\n".join(["file,participant,condition,trial", *ROWS]))
    return Path("table.csv")


def test_every_table_is_the_commands(table, capsys):
    found = myobench.study(table)
    assert (found.measured, found.failures, found.folder.name) == (4, [], "table-results")
    assert "[4/4]" in capsys.readouterr().err
    assert list(found.summary["participant"]) == ["01", "01", "01", "02"]
    assert command("study", "table.csv").startswith(repr(found))
    for path in found.folder.glob("*.csv"):
        assert_is_table(pickle.loads(pickle.dumps(found)).table(path.stem), path)
    assert myobench.study(table, quiet=True).measured == 0
    assert capsys.readouterr().err == ""


def test_a_bad_file_is_a_warning_and_a_bad_table_an_error(table):
    Path("02.wav").write_bytes(b"RIFF")
    with pytest.warns(myobench.QualityWarning, match=r"\[failed\] row 3: 02.wav"):
        assert len(myobench.study(table, "out").summary["take"]) == 3
    with pytest.raises(FileNotFoundError):
        myobench.study("gone.csv")
    with pytest.raises(IsADirectoryError, match="study_table"):
        myobench.study(".")
    other = myobench.study_table(".", out="other")
    with pytest.raises(FileExistsError, match="force=True"):
        myobench.study(other, "out")
    with pytest.raises(FileExistsError, match="never replaced"):
        myobench.study_table(".", out="other")
    table.write_text("file,window\n01.wav,99")
    with pytest.raises(ValueError, match="row 2: window"):
        myobench.study(table)


def test_the_cleaned_signal_has_each_muscles_level_and_no_hum():
    muscles = np.column_stack([contraction(20, seed=1), 3 * contraction(20, seed=2)])
    hum = 0.2 * np.sin(2 * np.pi * 50 * np.arange(len(muscles)) / RATE)
    results = myobench.analyze(muscles + hum[:, None], RATE, name=["A", "A"], cleaned=True)
    assert (results.cleaned.shape, results.cleaned_rate) == (muscles.shape, RATE)
    assert results.cleaned[3 * RATE : 21 * RATE].std(axis=0) == pytest.approx([0.1, 0.3], rel=0.03)
    assert results.cleaned[RATE // 2 : 3 * RATE // 2].std() < 0.01
    with pytest.raises(ValueError, match="cleaned=True"):
        _ = myobench.analyze(muscles, RATE).cleaned
