"""The protocol with an outside meter, and the Reaper projects with an outside parser."""

import base64
import csv
import json
import os
import subprocess
import sys

import numpy as np
import pytest
import rpp
from product import ROOT, bundle, column, myobench, summary


@pytest.fixture(scope="module")
def tracks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("protocol")
    myobench("protocol", "write", folder)
    return folder


def test_a_scipy_meter_is_scored(tracks, tmp_path):
    answers = tmp_path / "scipy"
    subprocess.run(
        [sys.executable, ROOT / "tests/scipy/meter.py", "answer", tracks, answers], check=True
    )
    myobench("protocol", "score", tracks, "--answers", answers, "--out", tmp_path / "score")
    with (tmp_path / "score/scorecard.csv").open() as file:
        scores = {
            (row["track"], row["measure"]): float(row["value"]) for row in csv.DictReader(file)
        }
    for hz in (50, 80, 100, 120, 150):
        assert scores[f"steady-{hz}", "bias (Hz)"] == pytest.approx(0, abs=2)
    assert scores["steps-noise", "lag (s)"] == pytest.approx(0, abs=0.1)
    assert scores["bursts-20db", "F1"] == 1
    # A centred 50 ms window sees a strong burst nearly 25 ms early.
    assert 10 < scores["bursts-20db", "median error (ms)"] < 25


def replay(project, seconds, is_recording, tmp_path):
    """Loads the project's states into the built plugins, and plays its envelopes."""
    chain = []
    for block in project.find("TRACK").find("FXCHAIN"):
        if getattr(block, "tag", None) == "CLAP":
            name = " ".join(block.attrib[0].split()[2:-1])
            state = b"".join(base64.b64decode("".join(line)) for line in block.find("STATE"))
            slot = {
                "bundle": bundle(name, "clap"),
                "clap_id": block.attrib[1],
                "state": list(state),
            }
            chain.append(slot | {"envelopes": []})
        elif getattr(block, "tag", None) == "PARMENV":
            index, host_id = map(int, block.attrib[0].split(":"))
            points = [[float(t), float(v), shape == "1"] for _, t, v, shape in block.findall("PT")]
            assert sorted(points, key=lambda point: point[0]) == points
            chain[-1]["envelopes"].append({"index": index, "id": host_id, "points": points})
    plan = tmp_path / "plan.json"
    # A track has two channels unless it says otherwise, whatever its input.
    channels = int((project.find("TRACK").find("NCHAN") or ["", 2])[1])
    settings = {"seconds": seconds, "is_recording": is_recording, "channels": channels}
    plan.write_text(json.dumps(settings | {"chain": chain}))
    subprocess.run([os.environ["MYOBENCH_XTASK"], "replay", plan], check=True)


def test_the_four_contractions_play_in_their_regions(tracks, logs, tmp_path):
    project = rpp.loads((tracks / "four-contractions.RPP").read_text())
    markers = project.findall("MARKER")
    regions = {
        a[3]: (float(a[2]), float(b[2])) for a, b in zip(markers[::2], markers[1::2], strict=True)
    }
    replay(project, 145, False, tmp_path)
    (take,) = logs.iterdir()
    assert len(summary(take)["channels"]) == 1
    times, medians, levels = (column(take / "frames.csv", it) for it in ("time_s", "mdf_hz", "rms"))
    wanted = {
        "Steady": (100, 100, False),
        "Fatiguing": (140, 40, False),
        "Cyclic": (100, 100, True),
        "Cyclic and fatiguing": (140, 90, True),
    }
    assert list(regions) == list(wanted)
    for name, (start, end) in regions.items():
        from_hz, to_hz, is_cyclic = wanted[name]
        inside = (times > start + 0.5) & (times < end - 0.5)
        ends = np.polyval(np.polyfit(times[inside], medians[inside], 1), [start, end])
        assert ends == pytest.approx([from_hz, to_hz], abs=8), name
        assert levels[inside].max() == pytest.approx(10 ** (-24 / 20), rel=0.2)
        assert (levels[inside].min() < 0.35 * levels[inside].max()) == is_cyclic
        assert levels[(times > end + 1) & (times < end + 4)].max() < 1e-6


def test_a_courses_project_plays_that_course_and_logs_its_truth(logs, tmp_path):
    course = np.array([(0, 120, -30), (5, 120, -30), (15, 60, -20), (20, 95, -26)])
    np.savetxt(
        tmp_path / "c.csv", course, "%g", ",", header="time_s,mdf_hz,level_dbfs", comments=""
    )
    myobench("generate", tmp_path / "track.wav", "--course", tmp_path / "c.csv", "--project")
    replay(rpp.loads((tmp_path / "track.RPP").read_text()), 20, False, tmp_path)
    (take,) = logs.iterdir()
    names = "time_s", "true_mdf_hz", "true_rms"
    times, medians, levels = (column(take / "frames.csv", name) for name in names)
    straight = np.abs(times[:, None] - course[:, 0]).min(axis=1) > 0.6
    wanted_hz, wanted_db = (np.interp(times, course[:, 0], course[:, index]) for index in (1, 2))
    assert np.abs(medians - wanted_hz)[straight].max() < 0.3
    assert np.abs(20 * np.log10(levels) - wanted_db)[straight].max() < 0.1


@pytest.mark.parametrize(("name", "first_input"), [("input-1", "0"), ("8-inputs", "2048")])
def test_a_recording_project_is_armed_and_logs_while_recording(
    name, first_input, tracks, logs, tmp_path
):
    project = rpp.loads((tracks / f"record-{name}.RPP").read_text())
    minutes_and_seconds = "0"
    assert project.find("TIMEMODE")[1] == minutes_and_seconds
    track = project.find("TRACK")
    armed_with_tape_style_monitoring = ["1", first_input, "2"]
    assert track.find("REC")[1:4] == armed_with_tape_style_monitoring
    assert track.find("MAINSEND")[1] == "0"
    replay(project, 2, False, tmp_path)
    assert not logs.exists()
    replay(project, 3, True, tmp_path)
    (take,) = map(summary, logs.iterdir())
    assert take["duration_s"] == 3
    assert len(take["channels"]) == 1
