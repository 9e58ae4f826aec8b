"""Ardour 7 without a screen, as Debian packs it."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
import soundfile
from product import RATE, bundle, longest_take, summary

SECONDS = 120
TICKS_PER_SECOND = 282_240_000


def test_an_automated_ramp_is_exported_and_logged(tmp_path, logs, ramp_ends):
    libraries = next(Path("/usr/lib").glob("ardour[0-9]*"))
    environment = os.environ | {"HOME": str(tmp_path), "LD_LIBRARY_PATH": str(libraries)}

    def run(*command):
        subprocess.run(command, env=environment, check=True, timeout=300, stdin=subprocess.DEVNULL)

    for name in ("Generator", "Analyzer"):
        installed = shutil.copytree(bundle(name), tmp_path / ".vst3" / Path(bundle(name)).name)
        time.sleep(1.1)  # the scanner's cache must be newer than the bundle
        run(libraries / "ardour-vst3-scanner", "-f", installed)
    script = Path(__file__).with_name("ardour_session.lua")
    run(f"{libraries.name}-lua", script, tmp_path / "ramp", str(SECONDS))

    session = ElementTree.parse(tmp_path / "ramp/ramp.ardour")
    end = f"a{SECONDS * TICKS_PER_SECOND}"
    place = {"id": "99999", "name": "session", "start": "a0", "end": end, "flags": "IsSessionRange"}
    ElementTree.SubElement(session.find("Locations"), "Location", place, locked="0")
    session.write(tmp_path / "ramp/ramp.ardour")
    wav = tmp_path / "ramp.wav"
    run(
        f"{libraries.name}-export",
        "-b",
        "float",
        "-s",
        "48000",
        "-o",
        wav,
        tmp_path / "ramp",
        "ramp",
    )

    samples, rate = soundfile.read(wav)
    assert (rate, len(samples)) == (RATE, SECONDS * RATE)
    assert ramp_ends(samples[:, 0], RATE) == pytest.approx([140, 40], abs=3.5)
    take = summary(longest_take(logs))
    assert take["complete"]
    assert take["duration_s"] == pytest.approx(SECONDS, abs=0.5)
    assert take["channels"][0]["fatigue"]["slope_hz_per_s"] == pytest.approx(-100 / 120, abs=0.06)
