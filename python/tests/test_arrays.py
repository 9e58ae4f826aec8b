"""However the same numbers are held, they give the same results."""

import myobench
import numpy as np
import pandas as pd
import pytest
from bench import RATE, contraction

# Whole numbers that every type below holds exactly.
COUNTS = np.round(128 + 250 * np.column_stack([contraction(2, seed) for seed in (1, 2)]))


def frames_of(samples, **settings):
    return pd.DataFrame(myobench.analyze(samples, RATE, **settings).frames)


def read_only(samples):
    return np.frombuffer(samples.tobytes()).reshape(samples.shape)


def unaligned(samples):
    return np.frombuffer(b"." + samples.tobytes(), offset=1).reshape(samples.shape)


def on_disk(samples):
    np.save("samples.npy", samples)
    return np.load("samples.npy", mmap_mode="r")


FORMS = {
    **{
        dtype: lambda it, dtype=dtype: it.astype(dtype)
        for dtype in [
            "u1",
            "<i2",
            ">i2",
            "u2",
            "i4",
            "i8",
            "u8",
            "f2",
            "f4",
            ">f4",
            ">f8",
            "g",
            "O",
        ]
    },
    "fortran": np.asfortranarray,
    "strided": lambda it: np.repeat(np.repeat(it, 3, axis=0), 2, axis=1)[::3, ::2],
    "backward": lambda it: it[::-1].copy()[::-1],
    "read-only": read_only,
    "unaligned": unaligned,
    "on disk": on_disk,
    "masked": np.ma.masked_array,
    "lists": np.ndarray.tolist,
    "dict": lambda it: {"left": it[:, 0], "right": list(it[:, 1])},
    "structured": lambda it: np.rec.fromarrays(it.T, names="left,right"),
    "DataFrame": pd.DataFrame,
    "nullable": lambda it: pd.DataFrame(it).astype("Int32"),
}


@pytest.mark.quick
@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_same_numbers(form):
    wanted = frames_of(COUNTS)
    assert set(wanted["channel"]) == {1, 2}
    pd.testing.assert_frame_equal(frames_of(FORMS[form](COUNTS)), wanted, check_exact=True)


@pytest.mark.parametrize("form", [np.array, list, pd.Series, lambda it: it[:, np.newaxis]])
def test_one_channel(form):
    wanted = frames_of(COUNTS, channel=1)
    pd.testing.assert_frame_equal(frames_of(form(COUNTS[:, 0])), wanted, check_exact=True)


@pytest.mark.quick
@pytest.mark.parametrize("form", ["nan", "masked", "None", "pd.NA"])
def test_missing_samples_blank_their_windows(form):
    samples = np.round(1000 * contraction(6))
    samples[round(4.9 * RATE) : round(5.1 * RATE)] = np.nan
    is_missing = np.isnan(samples)
    given = {
        "nan": samples,
        "masked": np.ma.masked_array(np.nan_to_num(samples).astype(np.int16), is_missing),
        "None": [None if np.isnan(sample) else sample for sample in samples],
        "pd.NA": pd.Series(samples).astype("Int16"),
    }[form]
    results = myobench.analyze(given, RATE)
    assert "invalid_samples" in [warning.code for warning in results.warnings]
    frames = pd.DataFrame(results.frames)
    away_s = abs(frames["time_s"] - 5)
    assert frames["mdf_hz"][away_s < 0.55].isna().all()
    assert frames["mdf_hz"][away_s > 0.8].notna().all()


@pytest.mark.parametrize("offset", [1e3, -1e6, 3e7, 1e9])
def test_a_large_offset_does_not_round_the_signal_away(offset):
    samples = 0.01 * contraction()
    plain, shifted = frames_of(samples), frames_of(samples + offset)
    active = plain["left_out"] == ""
    assert active.sum() > 60
    np.testing.assert_allclose(shifted["mdf_hz"][active], plain["mdf_hz"][active], atol=0.02)
    np.testing.assert_allclose(shifted["rms"][active], plain["rms"][active], rtol=1e-4)


def test_the_array_is_left_as_it_was():
    samples = contraction(2) + 1e6
    myobench.analyze(samples, RATE)
    np.testing.assert_array_equal(samples, contraction(2) + 1e6)


@pytest.mark.parametrize("clock", ["numbers", "durations", "dates"])
def test_a_dataframe_gives_names_units_and_the_rate(clock):
    time_s = np.arange(len(COUNTS)) / RATE
    durations = pd.to_timedelta(time_s, unit="s")
    name, times = {
        "numbers": ("time_s", time_s),
        "durations": ("elapsed", durations),
        "dates": ("stamp", pd.Timestamp("2026-03-09") + durations),
    }[clock]
    table = pd.DataFrame(
        {name: times, "who": "P01", "Biceps (mV)": COUNTS[:, 0], "Triceps": COUNTS[:, 1]}
    )
    summary = myobench.analyze(table, unit="uV").summary
    assert summary["sample_rate_hz"] == pytest.approx(RATE, rel=1e-9)
    channels = [(it["channel"], it["name"], it["unit"]) for it in summary["channels"]]
    assert channels == [(1, "Biceps", "mV"), (2, "Triceps", "µV")]
    assert summary["left_out"] == [f"{name.removesuffix('_s')} (time)", "who (no numbers)"]


def test_only_audio_clips_at_one():
    loud = 5 * contraction()
    assert myobench.analyze(loud, RATE).warnings == []
    assert "clipping" in [it.code for it in myobench.analyze(loud, RATE, unit="FS").warnings]


@pytest.mark.parametrize("form", [lambda table: table, lambda table: table["Biceps"]])
def test_a_stray_cell_is_a_missing_sample_as_in_a_file(form):
    table = pd.DataFrame({"Biceps": COUNTS[:, 0], "Triceps": COUNTS[:, 1]}).astype(object)
    table.loc[[100, 200], "Biceps"] = ["ERR", "n/a"]
    table.loc[len(table)] = ["End", "of file"]
    table.to_csv("table.csv", index=False)
    results = myobench.analyze(
        form(pd.read_csv("table.csv", keep_default_na=False)), RATE, channel=1
    )
    assert any("in row 101." in str(warning) for warning in results.warnings)
    wanted = frames_of("table.csv", channel=1)
    pd.testing.assert_frame_equal(pd.DataFrame(results.frames), wanted, check_exact=True)


def test_much_text_among_numbers_is_refused():
    column = COUNTS[:, 0].astype(object)
    column[5::10] = "ERR"
    with pytest.raises(ValueError, match="text among its numbers, in rows 6, 16"):
        myobench.analyze({"Biceps": column, "Triceps": COUNTS[:, 1]}, RATE)
