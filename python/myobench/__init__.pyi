# The settings are spelled out for editors and type checkers. A test holds them to the flags.

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._generate import Truth
from ._paths import AnyPath
from ._quality import QualityWarning
from ._results import Results
from ._study import Study, study, study_table

__all__ = ["QualityWarning", "Results", "Study", "Truth", "analyze", "generate", "study", "study_table"]
__version__: str

_Samples: TypeAlias = ArrayLike | Mapping[str, ArrayLike]
_Pair: TypeAlias = Sequence[float] | NDArray[Any]

def analyze(
    samples_or_path: AnyPath | _Samples,
    rate: float | None = None,
    *,
    names: Sequence[str] | str | None = None,
    unit: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | int | None = None,
    block: int | None = None,
    variable: str | Sequence[str] | None = None,
    channel: str | int | Sequence[str | int] | None = None,
    participant: str | int | None = None,
    condition: str | int | None = None,
    trial: int | None = None,
    notes: str | None = None,
    recorded: str | datetime.datetime | None = None,
    rest_before: int | None = None,
    exclude: bool = False,
    name: str | Sequence[str] | None = None,
    side: Literal["left", "right"] | Sequence[str] | None = None,
    place: str | Sequence[str] | None = None,
    spacing_mm: float | Sequence[float] | None = None,
    amplifier: str | None = None,
    electrodes: str | None = None,
    markers: AnyPath | None = None,
    hold: float | None = None,
    hold_band: float | None = None,
    hold_failure: float | None = None,
    hold_from: float | None = None,
    hold_channel: str | int | None = None,
    hold_force: bool = False,
    force_zero: float | None = None,
    force_mvc: float | None = None,
    no_hold: bool = False,
    window: float | None = None,
    hop: float | None = None,
    band: _Pair | None = None,
    mains: Literal["auto", "50", "60", "off", 50, 60] | None = None,
    split: float | None = None,
    undo_high_pass: float | None = None,
    detector: Literal["adaptive", "2sd"] | None = None,
    sensitivity: float | None = None,
    shortest_burst: float | None = None,
    shortest_gap: float | None = None,
    rest: _Pair | None = None,
    burst_part: _Pair | None = None,
    structure: Literal["auto", "hold", "repetitions"] | None = None,
    repetitions_of: str | int | None = None,
    repetitions: AnyPath | None = None,
    no_review: bool = False,
    heartbeat: Literal["auto", "off"] | None = None,
    subtract_noise: bool = False,
    keep_noise: bool = False,
    cleaned: bool = False,
    span: _Pair | None = None,
    fit_all: bool = False,
    smoothing: Literal["none", "epochs", "cycles", "average", "low-pass", "three-point"]
    | None = None,
    cycle: float | None = None,
    full_scale_uv: float | None = None,
    mvc: AnyPath | _Samples | None = None,
    mvc_rms: float | None = None,
    whiten: bool = False,
    force_channel: str | int | None = None,
    servo: float | None = None,
    ar: bool = False,
    ar_reference: _Pair | None = None,
) -> Results: ...
def generate(
    *,
    mdf: float | _Pair | None = None,
    mnf: float | _Pair | None = None,
    level: float | None = None,
    seconds: float | None = None,
    rate: int | None = None,
    seed: int | None = None,
    band: _Pair | None = None,
    shape: Literal["deangelis", "shwedyk", "sine", "motor-units", "m-waves"] | None = None,
    preset: Literal["steady", "fatiguing", "cyclic", "cyclic-fatiguing"] | None = None,
    frequency: Literal["step", "ramp", "decay"] | None = None,
    amplitude: Literal["constant", "step", "ramp", "sine", "bursts"] | None = None,
    start: float | None = None,
    duration: float | None = None,
    low: float | None = None,
    falling: bool = False,
    cycle_rate: float | None = None,
    duty: float | None = None,
    rise: float | None = None,
    noise: float | None = None,
    hum: float | None = None,
    hum_frequency: float | None = None,
    artefact: float | None = None,
    heartbeat: float | None = None,
    heart_rate: float | None = None,
    spikes: float | None = None,
    spike_rate: float | None = None,
    drop_outs: float | None = None,
    drop_out_length: float | None = None,
    drop_outs_hold: bool = False,
    velocity: float | None = None,
    spacing_mm: float | None = None,
    velocity_falls: bool = False,
    effort: float | None = None,
    shortening: float | None = None,
    stimulus_rate: float | None = None,
) -> tuple[NDArray[np.float32], Truth]: ...
