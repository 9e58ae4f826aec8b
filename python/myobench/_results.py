"""The results of an analysis."""

import html
import json
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._paths import AnyPath, is_path, path_text
from ._quality import QualityWarning
from ._tables import Table, named_table, signals

_REPORT_HEIGHT_PX = 720


def framed(report: bytes) -> str:
    """In a frame of its own, the report and the notebook cannot restyle each other."""
    page = html.escape(report.decode())
    style = f"width:100%;height:{_REPORT_HEIGHT_PX}px;border:0;background:#fff"
    return f'<iframe title="Myobench report" sandbox style="{style}" srcdoc="{page}"></iframe>'


class Results:
    """What `analyze` found. It holds a whole results folder in memory, and can be pickled.

    Printed, it gives the command's short summary. A notebook shows its report.

    Attributes:
        warnings: Each `QualityWarning`, the worst first. All but the notes were raised.
    """

    def __init__(
        self,
        files: dict[str, bytes],
        findings: str,
        warnings: list[QualityWarning],
        recording: str | None,
    ) -> None:
        self._files = files
        self._findings = findings
        self._recording = recording
        self.warnings = warnings

    @cached_property
    def summary(self) -> dict[str, Any]:
        """`summary.json`: the settings, and under "channels" the findings of each."""
        return json.loads(self._files["summary.json"])

    @property
    def verdicts(self) -> list[str]:
        """Of each channel: "sound", "doubtful" or "unusable"."""
        return [channel.get("verdict", "") for channel in self.summary["channels"]]

    @cached_property
    def frames(self) -> Table:
        """The columns of `frames.csv`, with a row for each window of each channel."""
        return self.table("frames")

    @cached_property
    def bursts(self) -> Table:
        """The columns of `bursts.csv`, with a row for each burst of each channel."""
        return self.table("bursts")

    @cached_property
    def sets(self) -> list[dict[str, Any]]:
        """The sets of all channels, as `summary.json` has them, each with its "channel"."""
        return [
            {"channel": channel["channel"], **one}
            for channel in self.summary["channels"]
            for one in channel.get("sets", [])
        ]

    @cached_property
    def cleaned(self) -> NDArray[np.float32]:
        """The cleaned signal, with a column for each channel and `cleaned_rate` rows a second.

        It is in each channel's unit, within the band. What the review left out as damaged is NaN.

        Raises:
            ValueError: `analyze` was not given `cleaned=True`.
        """
        if "cleaned.csv" not in self._files:
            raise ValueError("these results have no cleaned signal. Give analyze() cleaned=True")
        return signals(self._files["cleaned.csv"])

    @property
    def cleaned_rate(self) -> float | None:
        """The samples per second of `cleaned`, if there is that."""
        return self.summary.get("cleaned_rate_hz")

    def table(self, name: str) -> Table:
        """The columns of any table of a results folder, such as "trend" or "envelope".

        A number that is not defined is NaN.

        Raises:
            KeyError: These results have no such table.
        """
        return named_table(self._files, name)

    def save(self, folder: AnyPath, *, force: bool = False) -> None:
        """Writes the folder that the command would, whole or not at all.

        Args:
            folder: It is made if need be. Other files in it are left alone.
            force: Replace earlier results. A logged take and the recording are never replaced.

        Raises:
            FileExistsError: Something would be replaced.
        """
        if not is_path(folder):
            raise TypeError(f"folder must be a path, not {type(folder).__name__}")
        _engine.save(self._files, path_text(folder), self._recording, force)

    def __repr__(self) -> str:
        lines = (f"  {'note' if it.level == 'note' else 'warning'} {it}" for it in self.warnings)
        return "\n".join([self._findings, *lines])

    def _repr_html_(self) -> str:
        return framed(self._files["report.html"])

    def __reduce__(self) -> tuple[Any, ...]:
        # What was read from the files can be read again.
        return Results, (self._files, self._findings, self.warnings, self._recording)
