"""The files that the manual's examples take for granted, as a user would have them."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import manual
import numpy as np
import openpyxl
import soundfile
from participant import Participant
from product import RATE as HOST_RATE
from product import ROOT, Daw, longest_take
from pyedflib import highlevel
from scipy import io, signal

RATE = 2000
MVC_RMS = 0.1


def hold(seconds: float = 10, seed: int = 1, rate: int = RATE) -> np.ndarray:
    """At half the MVC, between two rests."""
    person = Participant(rate, seed)
    held = person.contract(seconds, MVC_RMS / 2, (120, 80))
    return np.concatenate([person.rest(3), held, person.rest(4)])


def audio(path: Path, *channels: np.ndarray) -> None:
    soundfile.write(path, np.column_stack(channels or [hold()]), RATE, "FLOAT")


def table(path: Path, seconds: float = 10) -> None:
    samples = hold(seconds)
    rows = np.column_stack([np.arange(len(samples)) / RATE, samples])
    np.savetxt(path, rows, "%.6f", ",", header="Time (s),Biceps (mV)", comments="")


def edf(path: Path, channels: dict[str, np.ndarray]) -> None:
    headers = [
        highlevel.make_signal_header(name, "N", RATE, 0, 400)
        if name == "Load"
        else highlevel.make_signal_header(name, "mV", RATE, -1, 1)
        for name in channels
    ]
    highlevel.write_edf(str(path), list(channels.values()), headers)


def arm(path: Path) -> None:
    force = np.repeat([3.0, 124, 3], RATE * np.array([3, 10, 4]))
    edf(path, {"Biceps": hold(), "Load": force})


def study(folder: Path) -> None:
    (folder / "pilot").mkdir(parents=True)
    table(folder / "pilot/P00.csv")
    for seed in (1, 2):
        edf(folder / f"P0{seed}.edf", {"Biceps": hold(seed=seed)})


def recordings(folder: Path) -> list[tuple[str, str, str, int]]:
    """Six people hold two loads twice. Returns each file with its participant, load and trial."""
    rows = []
    for number in range(1, 7):
        person, code = Participant(RATE, number), f"P0{number}"
        start_hz, proneness = person.random.uniform((80, 0.7), (120, 1.3))
        (folder / code).mkdir(parents=True)
        for load, fall in ("light", 0.1), ("heavy", 0.3):
            for trial in 1, 2:
                end_hz = start_hz * (1 - proneness * fall)
                held = person.contract(20, fall / 4, (start_hz, end_hz))
                rows.append((f"{code}/{load}{trial}.wav", code, load, trial))
                audio(folder / rows[-1][0], np.concatenate([person.rest(2), held, person.rest(2)]))
    return rows


def filled_in(path: Path) -> None:
    """The rows that the manual shows, and the other people's in the same way."""
    page = manual.read(ROOT / "docs/paper.md")
    shown = [line for line in page.splitlines() if line.startswith(("| file ", "| P01/"))]
    headings, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in shown)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in headings, *rows:
        sheet.append(row)
    for number in range(2, 7):
        for row in rows:
            sheet.append([cell.replace("P01", f"P0{number}") for cell in row[:5]])
    book.save(path)


def workbook(path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    for name in ("Left", "Right"):
        sheet = book.create_sheet(name)
        sheet.append(["Time (s)", "Biceps (mV)"])
        for index, sample in enumerate(Participant(RATE).contract(1, MVC_RMS)):
            sheet.append([index / RATE, sample])
    book.save(path)


def labchart(path: Path) -> None:
    header = f"Interval=\t{1 / RATE} s\nChannelTitle=\tBiceps\nRange=\t2.000 mV\n"
    rows = "".join(f"{index / RATE}\t{sample:.5f}\n" for index, sample in enumerate(hold(2)))
    path.write_text(2 * (header + rows))


def array(path: Path) -> None:
    """Nine electrodes 8 mm apart, along fibres that conduct at 4 m/s."""
    delay_len = round(RATE * 0.008 / 4)
    audio(path, *(np.roll(hold(), place * delay_len) for place in range(9)))


def stimulated(path: Path) -> None:
    trigger = np.tile(np.arange(RATE // 4) == 100, 20).astype(float)
    m_wave = np.concatenate([np.zeros(16), 0.3 * np.sin(np.linspace(0, 2 * np.pi, 20))])
    audio(path, signal.lfilter(m_wave, 1, trigger) + Participant(RATE).rest(5), trigger / 2)


def recorded(path: Path) -> None:
    """The page's own test signal, through an input with a high-pass at 10 Hz."""
    samples, rate = soundfile.read(path.with_name("test.wav"))
    high_pass = signal.butter(1, 10, "highpass", fs=rate, output="sos")
    soundfile.write(path, signal.sosfilt(high_pass, samples), rate, "FLOAT")


def answers(folder: Path) -> None:
    """Of a meter that is never wrong, on one of the page's own tracks."""
    folder.mkdir()
    truth = folder.with_name("tracks") / "steady-100.truth.csv"
    rows = np.loadtxt(truth, delimiter=",", skiprows=1, usecols=(0, 1))
    np.savetxt(folder / "steady-100.csv", rows, "%.3f", ",")


def course(path: Path) -> None:
    path.write_text("time_s,mdf_hz,level_dbfs\n0,120,-24\n10,120,-24\n20,60,-20\n30,90,-20\n")


def track(path: Path) -> None:
    course(path.with_name("course.csv"))
    manual.run(f"myobench generate {path.name} --course course.csv --reference", path.parent)


def readings(path: Path) -> None:
    """Of a meter that is half a second late on that course."""
    times_s = np.arange(0, 30, 0.25)
    medians_hz = np.interp(times_s - 0.5, [10, 20, 30], [120, 60, 90])
    np.savetxt(path, np.column_stack([times_s, medians_hz]), "%.3f", ",")


def through_a_device(path: Path) -> None:
    """The page's own sweep, with a high-pass at 10 Hz on all but its reference."""
    samples, rate = soundfile.read(path.with_name("sweep.wav"))
    high_pass = signal.butter(1, 10, "highpass", fs=rate, output="sos")
    samples[:, 0] = signal.sosfilt(high_pass, samples[:, 0])
    soundfile.write(path, samples, rate, "PCM_24")


def logged_take(folder: Path) -> None:
    logs = folder.parent / "logs"
    with mock.patch.dict(os.environ, MYOBENCH_LOG_DIR=str(logs)):
        analyzer = Daw("Analyzer")
        analyzer.set("Log", 2 / 3)
        analyzer.process(np.tile(hold(rate=HOST_RATE), (2, 1)))
        analyzer.close()
    longest_take(logs).rename(folder)
    shutil.rmtree(logs)


def logged_takes(folder: Path) -> None:
    for number in (1, 2):
        logged_take(folder / f"take-{number}")


def second_participant(pattern: Path) -> None:
    audio(pattern.with_name("second.wav"), hold(seed=2))
    manual.run("myobench analyze second.wav --participant P02", pattern.parent)


MAKERS: dict[str, Callable[[Path], object]] = {
    "take.wav": audio,
    "hold.wav": audio,
    "mvc.wav": lambda path: audio(path, Participant(RATE).contract(5, MVC_RMS)),
    "array.wav": array,
    "stimulated.wav": stimulated,
    "recorded.wav": recorded,
    "course.csv": course,
    "track.wav": track,
    "meter.csv": readings,
    "loopback.wav": through_a_device,
    "amplified.wav": through_a_device,
    "export.csv": lambda path: table(path, 70),
    "labchart.txt": labchart,
    "book.xlsx": workbook,
    "trial.mat": lambda path: io.savemat(path, {"data": {"emg": hold(), "fs": RATE}}),
    "arm.edf": arm,
    "monopolar.bdf": lambda path: edf(path, {f"EMG {it}": hold(seed=it) for it in range(1, 5)}),
    "study": study,
    "recordings": recordings,
    "recordings/study.xlsx": filled_in,
    "mine": answers,
    "take-2026-01-31_10-15-00": logged_take,
    "Documents/Myobench": logged_takes,
    "P02_*": second_participant,
}


def provide(arguments: list[str], home: Path) -> None:
    """Makes those that the arguments name, unless an earlier example has."""
    for name, make in MAKERS.items():
        paths = (it.removeprefix("~/") + "/" for it in arguments)
        if any(it.startswith(name + "/") for it in paths) and not any(home.glob(name)):
            make(home / name)
