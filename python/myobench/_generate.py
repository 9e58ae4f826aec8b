"""`generate`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._given import on_disk
from ._quality import QualityWarning, warn_caller
from ._settings import Keywords
from ._tables import Table, columns

_KEYWORDS = Keywords("generate", _engine.generator_flags())


class Truth(dict[str, NDArray[Any]]):
    """What a generated signal holds. It maps the columns of `OUT.truth.csv` to arrays.

    Those are "time_s", "mdf_hz", "mnf_hz" and "rms" of the muscle alone, and the faults' levels.

    Attributes:
        rate: Samples per second.
        bursts: The columns "onset_s" and "offset_s". None without bursts.
        faults: The heartbeats, spikes and drop-outs that were added. None without any.
        firings: The columns "unit" and "time_s". None without motor units.
    """

    rate: int
    bursts: Table | None
    faults: Table | None
    firings: Table | None


def generate(**settings: Any) -> tuple[NDArray[np.float32], Truth]:
    """Makes EMG-like noise with a known median frequency and level.

    The settings are the flags of `myobench generate`, with underscores. One that is None or False
    is as if not given. The same settings give the same samples. `course` may also be a dict of
    columns, a DataFrame, or what `analyze` returned.

    Returns:
        The samples, in which 1 is full scale, and their truth. With `velocity` or `reference` the
        samples have two columns, and otherwise one dimension.

    Raises:
        TypeError: A setting is unknown or of the wrong type.
        ValueError: A setting is out of range.

    Warns:
        QualityWarning: The band does not allow the frequency, or the signal passes full scale.
    """
    with on_disk(settings, "course") as with_path:
        generated = _engine.generate(_KEYWORDS.settings(with_path))
    samples: NDArray[np.float32] = np.frombuffer(generated["samples"], np.float32)
    if generated["channels"] > 1:
        samples = samples.reshape(-1, generated["channels"])
    # They are named as in "signal.truth.csv".
    tables = {name.split(".")[1]: columns(csv) for name, csv in generated["files"].items()}
    truth = Truth(tables["truth"])
    truth.rate = generated["rate"]
    truth.bursts = tables.get("bursts")
    truth.faults = tables.get("faults")
    truth.firings = tables.get("firings")
    warn_caller(QualityWarning(f"[{code}] {text}", code) for text, code in generated["warnings"])
    return samples, truth


_KEYWORDS.document(generate)
