"""pedalboard gives no position and a stopped transport."""

import gc

import numpy as np
import pedalboard
import pytest
from product import RATE, bundle, column, longest_take


def test_the_generator_runs_freely(ramp_ends):
    generator = pedalboard.load_plugin(bundle("Generator"))
    samples = generator([], duration=60, sample_rate=RATE)
    assert 20 * np.log10(samples.std(axis=1)) == pytest.approx([-24, -24], abs=0.2)
    assert ramp_ends(samples[0], RATE) == pytest.approx([100, 100], abs=5)


@pytest.mark.parametrize("channels", [1, 2])
def test_the_analyzer_passes_and_measures_a_tone(channels, logs):
    tone = 0.1 * np.sin(2 * np.pi * 77 * np.arange(5 * RATE) / RATE)
    samples = np.tile(tone, (channels, 1)).astype("float32")
    analyzer = pedalboard.load_plugin(bundle("Analyzer"))
    analyzer.log = "Always"
    assert np.array_equal(analyzer(samples, RATE), samples)
    del analyzer
    gc.collect()
    medians = column(longest_take(logs) / "frames.csv", "mdf_hz", channels)
    assert medians == pytest.approx([77] * 41, abs=0.3)
