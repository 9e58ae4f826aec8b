import json

import numpy as np
import pytest
import soundfile
from product import RATE, ROOT, Daw, column, longest_take, myobench, summary
from scipy import signal


def test_a_straight_lane_is_a_straight_ramp_at_a_steady_level(ramp_ends):
    daw = Daw("Generator", block=256)
    daw.automate("Median Frequency", (np.linspace(140, 40, 120 * RATE) - 30) / 220)
    samples = daw.generate(120)[0]
    assert ramp_ends(samples, RATE) == pytest.approx([140, 40], abs=3.5)
    assert 20 * np.log10(samples.reshape(4, -1).std(axis=1)) == pytest.approx(-24, abs=0.3)


def test_the_analyzers_midi_input_adds_no_vst3_parameter():
    listed = json.loads((ROOT / "take/parameters.json").read_text())["analyzer"]["parameters"]
    assert list(Daw("Analyzer").indices) == [parameter["name"] for parameter in listed]


def test_state_survives_in_a_new_instance(tmp_path):
    first, second = Daw("Generator"), Daw("Generator")
    first.set("Median Frequency", 0.1)
    first.set("Seed", 0.5)
    played = first.generate(1)
    first.plugin.save_state(str(tmp_path / "state"))
    second.plugin.load_state(str(tmp_path / "state"))
    assert second.get("Median Frequency") == pytest.approx(0.1)
    assert np.array_equal(second.generate(1), played)


def test_a_real_biceps_is_logged_as_the_command_measures_it(recordings, logs, tmp_path):
    samples, rate = soundfile.read(recordings / "biceps_fatigue.wav")
    samples = signal.resample_poly(samples, RATE, rate).astype("float32")
    daw = Daw("Analyzer", block=333)
    daw.set("Log", 2 / 3)
    assert np.array_equal(daw.process(np.tile(samples, (2, 1)))[0], samples)
    daw.close()
    logged = longest_take(logs)
    fatigue = summary(logged)["channels"][0]["fatigue"]
    print(f"initial {fatigue['initial_mdf_hz']:.2f} Hz, slope {fatigue['slope_hz_per_s']:.4f} Hz/s")
    assert summary(logged)["complete"]
    assert 72 < fatigue["initial_mdf_hz"] < 80
    assert -0.21 < fatigue["slope_hz_per_s"] < -0.12

    soundfile.write(tmp_path / "biceps.wav", samples, RATE, "FLOAT")
    myobench("analyze", tmp_path / "biceps.wav", "--out", tmp_path / "file")
    from_file = column(tmp_path / "file/frames.csv", "mdf_hz")
    assert np.array_equal(column(logged / "frames.csv", "mdf_hz")[: len(from_file)], from_file)
    of_file = summary(tmp_path / "file")["channels"][0]["fatigue"]
    assert of_file["slope_hz_per_s"] == pytest.approx(fatigue["slope_hz_per_s"], abs=1e-3)
