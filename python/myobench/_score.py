"""`score`."""

import math
from typing import Any

from . import _engine
from ._given import on_disk
from ._paths import is_path, path_text
from ._quality import QualityWarning, warn_caller
from ._results import framed
from ._samples import Samples, samples_of
from ._settings import Keywords
from ._tables import Table, columns

_KEYWORDS = Keywords("score", _engine.score_flags())


class Scorecard(dict[str, float]):
    """How a meter did. It maps the measures of `scorecard.csv` to numbers, or to NaN.

    Among them are "bias_hz", "scatter_hz" and "lag_s". Printed, it gives the command's findings.
    A notebook shows its report.

    Attributes:
        by_frequency: The columns of `by_frequency.csv`.
        report: The text of `report.html`.
        findings: What the command prints.
        warnings: A `QualityWarning` for each reason to doubt it.
    """

    by_frequency: Table
    report: str
    findings: str
    warnings: list[QualityWarning]

    def __repr__(self) -> str:
        return "\n".join([self.findings, *(f"  warning {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return framed(self.report.encode())


def score(samples_or_path: Any, rate: float | None = None, **settings: Any) -> Scorecard:
    """Scores a meter on a track that carries the generator's reference tone.

    The settings are the flags of `myobench score`, with underscores. `answers` may also be a dict
    of columns, a DataFrame, or what `analyze` returned.

    Args:
        samples_or_path: A file, a logged take, or an array with the signal and the tone as columns.
        rate: Samples per second, for an array.

    Raises:
        TypeError: A setting is unknown or of the wrong type.
        ValueError: The track has no reference, or the answers cannot be scored.
        OSError: A file cannot be read.

    Warns:
        QualityWarning: For each reason to doubt the scores.
    """
    track: str | Samples
    if is_path(samples_or_path):
        track = path_text(samples_or_path)
    else:
        track = samples_of(samples_or_path, "the array", None, None)
    with on_disk({"rate": rate, **settings}, "answers") as with_path:
        scored = _engine.score(track, _KEYWORDS.settings(with_path))
    _header, *rows = scored["files"]["scorecard.csv"].decode().splitlines()
    cells = (row.split(",") for row in rows)
    card = Scorecard({measure: float(value or math.nan) for measure, value in cells})
    card.by_frequency = columns(scored["files"]["by_frequency.csv"])
    card.report = scored["files"]["report.html"].decode()
    card.findings = scored["findings"]
    card.warnings = [QualityWarning(f"[score] {text}", "score") for text in scored["warnings"]]
    warn_caller(card.warnings)
    return card


_KEYWORDS.document(score)
