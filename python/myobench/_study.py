"""`study`, and the table that it starts from."""

import os
import sys
from functools import cached_property
from pathlib import Path

from . import _engine
from ._paths import AnyPath, path_text
from ._quality import QualityWarning, warn_caller
from ._results import framed
from ._tables import Table, named_table


class Study:
    """What `study` found. Printed, it gives the finding, and a notebook shows its page.

    Attributes:
        folder: Where the results are.
        findings: A paragraph for each muscle, and one on what the means leave out.
        failures: The number, the file and the cause of each row that has no results.
        measured: How many rows this run measured. The others were up to date.
        warnings: A `QualityWarning` for each failure, and each reason that takes are not alike.
    """

    def __init__(self, studied: "_engine.Studied") -> None:
        self._files = studied["files"]
        self.folder = Path(studied["folder"]).absolute()
        self.findings = studied["findings"]
        self.failures = studied["failures"]
        self.measured = studied["measured"]
        failed = [("failed", f"row {row}: {file}: {cause}") for row, file, cause in self.failures]
        unlike = [("not_alike", text) for text in studied["warnings"]]
        self.warnings = [QualityWarning(f"[{code}] {text}", code) for code, text in failed + unlike]

    @cached_property
    def summary(self) -> Table:
        """The columns of `summary.csv`, with a row for each take and channel."""
        return self.table("summary")

    @cached_property
    def groups(self) -> Table:
        """The columns of `groups.csv`, with a row for each muscle, condition and measure."""
        return self.table("groups")

    def table(self, name: str) -> Table:
        """The columns of any of the study's tables, such as "differences" or "repetitions".

        Raises:
            KeyError: A study has no such table.
        """
        return named_table(self._files, name, of_study=True)

    def __repr__(self) -> str:
        return "\n".join([*self.findings, *(f"warning {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return framed(self._files["report.html"])


def study(
    table: AnyPath, out: AnyPath | None = None, *, force: bool = False, quiet: bool = False
) -> Study:
    """Measures every row of a table and compares them, as `myobench study` does.

    A second run measures only the rows that have changed. A file that fails stops no other.

    Args:
        table: A CSV, XLSX, XLS or ODS file with a column "file". Its other columns are settings
            of `analyze`. `study_table` writes one to fill in.
        out: The folder for the results. By default it is beside the table, with "-results".
        force: Replace results that this table did not make.
        quiet: Print no line for each row.

    Raises:
        ValueError: The table has mistakes, which are listed. Nothing was measured.
        OSError: The table cannot be read, or the results cannot be written.

    Warns:
        QualityWarning: A file failed, or the takes were not measured alike.
    """
    path = path_text(table)
    if os.path.isdir(path):
        raise IsADirectoryError(f"{path} is a folder. study_table() writes a table for it")
    found = Study(_engine.study(path, _optional(out), force, _ignore if quiet else _tell))
    warn_caller(found.warnings)
    return found


def study_table(folder: AnyPath, out: AnyPath | None = None) -> Path:
    """Writes `study.csv` to fill in, with a row for each recording under `folder`.

    Args:
        folder: Its subfolders are searched too.
        out: The folder for the table, if that is another.

    Returns:
        The table's path.

    Raises:
        FileExistsError: There is such a table already.
        ValueError: There is no recording.
    """
    return Path(_engine.study_table(path_text(folder), _optional(out), _tell))


def _optional(path: AnyPath | None) -> str | None:
    return None if path is None else path_text(path)


def _tell(line: str) -> None:
    # In one piece, since several threads do this.
    sys.stderr.write(line + "\n")


def _ignore(_line: str) -> None:
    pass
