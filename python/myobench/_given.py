"""Tables and results in memory, for settings that the command takes as paths."""

import csv
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._paths import is_path
from ._results import Results


@contextmanager
def on_disk(settings: dict[str, Any], name: str) -> Iterator[dict[str, Any]]:
    """The settings with a path for `name`. The command's own reader then sees to units."""
    given = settings.get(name)
    if given is None or is_path(given):
        yield settings
        return
    with tempfile.TemporaryDirectory(prefix="myobench-") as folder:
        path = os.path.join(folder, name)
        if isinstance(given, Results):
            given.save(path)
        else:
            _write_table(path, given, name)
        try:
            yield settings | {name: path}
        except ValueError as error:
            raise ValueError(str(error).replace(path, f"`{name}`")) from None


def _write_table(path: str, table: Any, name: str) -> None:
    if not hasattr(table, "items") or getattr(table, "ndim", 2) != 2:
        raise TypeError(f"`{name}` must be a path, a dict of columns, a DataFrame or Results")
    columns = {str(heading): np.asarray(values) for heading, values in table.items()}
    if len({column.shape for column in columns.values()}) != 1 or any(
        column.ndim != 1 for column in columns.values()
    ):
        raise ValueError(f"the columns of `{name}` must be flat and of one length")
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*(column.tolist() for column in columns.values()), strict=True))
