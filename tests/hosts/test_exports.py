"""Workbooks, MATLAB files and C3D files from other programs' libraries, against their CSV twins."""

import datetime
import struct
import zipfile
import zlib

import c3d
import hdf5storage
import numpy as np
import openpyxl
import pytest
from product import column, myobench, summary
from scipy import io, signal

RATE = 2000
TIME = np.arange(3 * RATE) / RATE
NAMES = ["Biceps", "Triceps"]


def noise(seed, band_hz):
    white = np.random.default_rng(seed).normal(size=len(TIME))
    shaped = signal.sosfilt(signal.butter(2, band_hz, "band", fs=RATE, output="sos"), white)
    # Whole numbers of 1/1024, which every format holds exactly.
    return np.round(1024 * shaped) / 1024


EMG = np.column_stack([noise(1, (40, 120)), noise(2, (90, 250))])


def analyze(path, *flags):
    out = path.with_name(f"out{len(list(path.parent.iterdir()))}")
    myobench("analyze", path, "--out", out, *flags)
    return out


@pytest.fixture(scope="module")
def twin(tmp_path_factory):
    path = tmp_path_factory.mktemp("twin") / "twin.csv"
    heading = "Time (s),Biceps (mV),Triceps (mV)"
    np.savetxt(path, np.column_stack([TIME, EMG]), delimiter=",", header=heading, comments="")
    return analyze(path)


def assert_same(out, twin, names=NAMES, unit="mV"):
    found = summary(out)
    assert (found["sample_rate_hz"], found["duration_s"]) == (RATE, 3)
    assert [(it["name"], it["unit"]) for it in found["channels"]] == [(it, unit) for it in names]
    for channel in (1, 2):
        for measure in ("mdf_hz", "rms"):
            got, wanted = (column(it / "frames.csv", measure, channel) for it in (out, twin))
            assert np.isfinite(wanted).sum() > 10
            np.testing.assert_array_equal(got, wanted)


def assert_refused(path, words, *flags):
    with pytest.raises(RuntimeError, match=words):
        analyze(path, *flags)


def fill(sheet, times=TIME, heading="Time (s)", scale=1, margin=0):
    sheet.append([None] * margin + [heading, "Biceps (mV)", "Triceps (mV)"])
    for time, row in zip(times, scale * EMG, strict=True):
        sheet.append([None] * margin + [time, *row])


def test_the_sheet_with_the_table_is_read_and_another_can_be_chosen(tmp_path, twin):
    book = openpyxl.Workbook()
    book.worksheets[0].append(["Age", 31])
    right = book.create_sheet("Right")
    right["B2"] = "Participant 7"
    fill(right, margin=1)
    fill(book.create_sheet("Left"), scale=2)
    path = tmp_path / "a.xlsx"
    book.save(path)
    out = analyze(path)
    assert_same(out, twin)
    assert 'sheet "Left"' in summary(out)["left_out"]
    for name in ("left", "3"):
        doubled = column(analyze(path, "--sheet", name) / "frames.csv", "rms")
        assert doubled == pytest.approx(2 * column(twin / "frames.csv", "rms"), rel=1e-3)
    assert_refused(path, 'Its sheets are 1 "Sheet", 2 "Right".*--sheet', "--sheet", "Up")


def test_a_sheet_may_have_dates_for_times_and_its_damage_is_named_by_rows(tmp_path, twin):
    book = openpyxl.Workbook()
    start = datetime.datetime.fromisoformat("2026-01-31T23:59:59")
    fill(book.worksheets[0], [start + datetime.timedelta(seconds=it) for it in TIME], "Time")
    book.save(tmp_path / "a.xlsx")
    assert_same(analyze(tmp_path / "a.xlsx"), twin)
    book.worksheets[0]["B900"] = "#DIV/0!"
    book.save(tmp_path / "a.xlsx")
    warnings = summary(analyze(tmp_path / "a.xlsx"))["channels"][0]["warnings"]
    assert any("line 900" in warning["message"] for warning in warnings)


def test_a_hidden_sheet_is_read_only_when_it_is_chosen(tmp_path, twin):
    book = openpyxl.Workbook()
    fill(book.worksheets[0], scale=2)
    book.worksheets[0].sheet_state = "hidden"
    fill(book.create_sheet("Shown"))
    book.active = 1
    book.save(tmp_path / "a.xlsx")
    out = analyze(tmp_path / "a.xlsx")
    assert_same(out, twin)
    assert 'hidden sheet "Sheet"' in summary(out)["left_out"]
    doubled = column(analyze(tmp_path / "a.xlsx", "--sheet", 1) / "frames.csv", "rms")
    assert doubled == pytest.approx(2 * column(twin / "frames.csv", "rms"), rel=1e-3)


@pytest.mark.parametrize(
    ("part", "megabytes", "words"),
    [("xl/sharedStrings.xml", 70, "limit is 64 MB"), ("xl/worksheets/a.xml", 3, "limit of 1 MB")],
)
def test_a_workbook_past_a_limit_is_refused(tmp_path, part, megabytes, words):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr(part, b"a" * (megabytes << 20))
    assert_refused(tmp_path / "a.xlsx", words)


CELL = np.array(NAMES, dtype=object)
SLOW = {"name": "Knee", "frequency": 100.0, "units": "V", "data": EMG[:300, 0]}
SIGNALS = {
    f"signal_{number}": {"name": name, "frequency": RATE, "units": "mV", "data": values}
    for number, name, values in zip((9, 10), NAMES, EMG.T, strict=True)
}
VECTORS = np.empty(3, dtype=object)
VECTORS[:] = [TIME, *EMG.T]
MATLAB_LAYOUTS = {
    "sibling structs": ({"record": {"signals": {**SIGNALS, "signal_11": SLOW}}}, NAMES, "mV"),
    "cell of vectors": (
        {"Data": VECTORS, "channelNames": np.array(["time", *NAMES], object), "samplingRate": RATE},
        NAMES,
        "a.u.",
    ),
    "beside others": (
        {"emg": EMG, "emg_env": abs(EMG), "X": EMG, "Force": EMG[:, 0], "Ts": 1 / RATE},
        ["emg 1", "emg 2"],
        "a.u.",
    ),
    "columns": ({"emg": EMG, "fs": RATE, "labels": CELL, "unit": "mV"}, NAMES, "mV"),
    "rows": ({"Data": EMG.T, "Fs": [RATE, RATE], "Channels": NAMES}, NAMES, "a.u."),
    "single": ({"x": EMG.astype("float32"), "srate": np.uint16(RATE)}, ["x 1", "x 2"], "a.u."),
    "times": ({"t": TIME, "emg": EMG, "force": EMG[:, 0]}, ["emg 1", "emg 2"], "a.u."),
    "time column": ({"m": np.column_stack([TIME, EMG])}, ["m 2", "m 3"], "a.u."),
    "structs": (
        {"s": {"header": {"sample_rate": RATE}, "raw": {"v": EMG, "label": CELL}}, "freq": 30},
        NAMES,
        "a.u.",
    ),
    "own rate": ({"emg": EMG, "emg_fs": RATE, "fs": 100}, ["emg 1", "emg 2"], "a.u."),
    "Biopac": (
        {"data": EMG, "isi": 0.5, "isi_units": "ms", "labels": NAMES, "units": ["mV", "mV"]},
        NAMES,
        "mV",
    ),
    "LabChart": (
        {
            "data": EMG.T.ravel(),
            "datastart": [[1], [len(EMG) + 1]],
            "dataend": [[len(EMG)], [2 * len(EMG)]],
            "samplerate": [[RATE], [RATE]],
            "titles": NAMES,
            "unittext": ["V", "mV"],
            "unittextmap": [[2], [2]],
        },
        NAMES,
        "mV",
    ),
}


def as_arrays(value):
    """As SciPy would store it. hdf5storage makes a cell of each list."""
    if isinstance(value, dict):
        return {key: as_arrays(member) for key, member in value.items()}
    if isinstance(value, list) and isinstance(value[0], str):
        return np.array(value, dtype=object)
    return np.array(value) if isinstance(value, list) else value


MATLAB_WRITERS = {
    "6": io.savemat,
    "7": lambda path, variables: io.savemat(path, variables, do_compression=True),
    "7.3": lambda path, variables: hdf5storage.savemat(
        str(path), as_arrays(variables), store_python_metadata=False
    ),
}


@pytest.mark.parametrize("version", MATLAB_WRITERS)
@pytest.mark.parametrize("layout", MATLAB_LAYOUTS)
def test_matlab_layouts(tmp_path, twin, layout, version):
    variables, names, unit = MATLAB_LAYOUTS[layout]
    MATLAB_WRITERS[version](tmp_path / "a.mat", variables)
    assert_same(analyze(tmp_path / "a.mat"), twin, names, unit)


def test_several_matlab_variables_are_a_choice(tmp_path, twin):
    path = tmp_path / "a.mat"
    trials = {
        f"trial{number}": {"title": name, "units": "mV", "interval": 1 / RATE, "values": values}
        for number, name, values in zip((1, 2), NAMES, EMG.T, strict=True)
    }
    io.savemat(path, trials)
    assert_refused(path, r"trial1.values \(1×6000\), trial2.values.*--variable")
    assert_same(analyze(path, "--variable", "trial1,trial2.values"), twin)
    assert_refused(path, 'no vector or matrix "trial3"', "--variable", "trial3")
    io.savemat(path, {"emg": EMG, "raw": EMG, "fs": RATE})
    assert_refused(path, "several variables")


def test_the_members_of_a_cell_keep_their_numbers_and_paths(tmp_path):
    names = np.array(["time", "Force", "Triceps"], object)
    io.savemat(tmp_path / "a.mat", {"Data": VECTORS, "names": names, "fs": RATE})
    for channel in ("2", "Data{3}"):
        out = analyze(tmp_path / "a.mat", "--variable", "Data", "--channel", channel)
        assert summary(out)["channels"][0]["name"] == "Triceps"


def test_what_a_matlab_file_lacks_is_named(tmp_path, twin):
    path = tmp_path / "a.mat"
    io.savemat(path, {"emg": EMG})
    assert_refused(path, "Give it with --rate")
    assert_same(analyze(path, "--rate", RATE), twin, ["emg 1", "emg 2"], "a.u.")
    whole = path.read_bytes()
    path.write_bytes(whole[:5000])
    assert_refused(path, "cut-off")
    packed = zlib.compress(struct.pack("<II", 14, 3 << 30) + bytes(1 << 20))
    path.write_bytes(whole[:128] + struct.pack("<II", 15, len(packed)) + packed)
    assert_refused(path, "limit of 2048 MB")
    io.savemat(path, {"emg": EMG, "fs": RATE, "srate": 1000})
    assert_refused(path, "both 2000 and 1000")
    io.savemat(path, {"spectrum": 1j * EMG})
    assert_refused(path, r"spectrum \(complex\)")
    io.savemat(path, {"trials": np.zeros((2, 3, 6000)), "mean": EMG, "fs": RATE})
    for flags in ([], ["--variable", "trials"]):
        assert_refused(path, r"trials \(2×3×6000\).*squeeze\(trials\(:,1,:\)\)", *flags)
    io.savemat(path, {"emg": EMG}, format="4")
    assert_refused(path, r"version 4, which begins with emg \(6000×2\).*-v7")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("point_scale", [-1.0, 0.1], ids=["floats", "integers"])
def test_c3d(tmp_path, twin, point_scale):
    writer = c3d.Writer(point_rate=100, analog_rate=RATE, point_scale=point_scale)
    analog = np.column_stack([EMG[:, 0], TIME.round(), EMG[:, 1]]).T
    points = np.ones((2, 5), "float32")
    writer.add_frames([(points, part) for part in np.split(analog, 300, axis=1)])
    writer.set_point_labels(["Wrist", "Elbow"])
    writer.set_analog_labels(["Biceps", "Fz1", "Triceps"])
    writer.set_analog_general_scale(0.25)
    writer.set_analog_scales([1 / 256, 1, 1 / 512])
    writer.set_analog_offsets([100, 0, -7])
    writer.analog_group.add_str("UNITS", "", "mVN mV", 2, 3)
    path = tmp_path / "a.c3d"
    with path.open("wb") as file:
        writer.write(file)
    out = analyze(path)
    assert_same(out, twin)
    assert summary(out)["left_out"] == ["Fz1 (motion or force)"]
    path.write_bytes(path.read_bytes()[:-9000])
    warnings = summary(analyze(path))["channels"][0]["warnings"]
    assert "truncated" in [warning["code"] for warning in warnings]
