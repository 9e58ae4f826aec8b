"""A participant's whole visit, by mouse in the built CLAP analyzer, against the signal's truth."""

import desktop
import pytest
from clap_host import clap_host
from desktop import wait_for
from product import summary
from visit import BUTTON_MARKER_S, LEAD_IN_S, MVC_RMS, NOTE_MARKER_S, Visit

# Of each trial: how long half the MVC is held, and the median frequency at either end.
TRIALS = [(40, (120, 80)), (24, (110, 74))]


def finished(logs, number):
    folder = wait_for("the folder", lambda: next(logs.glob(f"P07_fresh_trial{number}_*"), None))
    wait_for("its report", (folder / "report.html").exists)
    wait_for("its review", lambda: not summary(folder)["provisional"])
    return summary(folder)


def test_three_attempts_and_two_holds_to_failure_give_the_truth(logs):
    """Nobody starts the second."""
    with desktop.own_screen(1366, 768), clap_host() as host:
        visit = Visit(host.load("Analyzer"))
        visit.set_up()
        visit.capture_mvc()
        wait_for("a changed project", lambda: visit.plugin.heard()["is_project_changed"])
        for number, (held_s, median_hz) in enumerate(TRIALS, 1):
            visit.hold(held_s, median_hz, is_started=number == 1)
        first, second = finished(logs, 1), finished(logs, 2)

    assert len(list(logs.glob("*take-*"))) == len(TRIALS)
    assert len(list(logs.glob("MVCs/P07_mvc-*.csv"))) == 1
    for found, (held_s, (from_hz, to_hz)) in zip([first, second], TRIALS, strict=True):
        (channel,) = found["channels"]
        assert channel["mvc_rms"] == pytest.approx(MVC_RMS, rel=0.04)
        assert found["hold"]["has_failed"]
        # The level is that of a whole second, so it enters the band late and leaves it early.
        assert found["hold"]["endurance_s"] == pytest.approx(held_s - 0.5, abs=0.5)
        assert found["hold"]["in_band_s"] == pytest.approx(held_s - 0.5, rel=0.05)
        fatigue = channel["fatigue"]
        assert fatigue["slope_hz_per_s"] == pytest.approx((to_hz - from_hz) / held_s, rel=0.25)
        assert fatigue["initial_mdf_hz"] == pytest.approx(from_hz, abs=6)
    assert first["hold"]["span_s"][0] == pytest.approx(LEAD_IN_S + 0.3, abs=0.3)
    assert [it["label"] for it in first["markers"]] == ["Marker", "Note 48"]
    times_s = [it["time_s"] for it in first["markers"]]
    assert times_s == pytest.approx([BUTTON_MARKER_S, NOTE_MARKER_S], abs=0.11)
    assert not second.get("markers")
