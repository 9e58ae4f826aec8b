"""Myobench's tables as columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine

Table = dict[str, NDArray[Any]]

_TEXT_COLUMNS = ["fault", "flags", "label", "left_out"]
_WHOLE_COLUMNS = ["active", "channel", "frames", "twitch", "unit"]
# Named, since a participant's code is text even where it looks like a number.
_TEXT_COLUMNS_OF_A_STUDY = [
    *("participant", "condition", "minus_condition", "recorded_at", "name", "measure", "unit"),
    *("reading", "hold_unit", "fitted_over", "warnings", "no_trend", "notes", "source", "folder"),
    *("verdict", "set_kind", "kind", "side", "place", "amplifier", "electrodes", "file"),
    *("mvc_participant", "repetition_unit"),
]
_WHOLE_COLUMNS_OF_A_STUDY = ["take", "channel", "set", "repetition", "order", "n", "excluded"]


def columns(csv: bytes, of_study: bool = False) -> Table:
    texts = _TEXT_COLUMNS_OF_A_STUDY if of_study else _TEXT_COLUMNS
    whole = _WHOLE_COLUMNS_OF_A_STUDY if of_study else _WHOLE_COLUMNS
    table: Table = {}
    for name, cells in _engine.read_table(csv, texts):
        if isinstance(cells, list):
            table[name] = np.array(cells, dtype=str)
        else:
            table[name] = np.frombuffer(cells).astype(np.int64 if name in whole else float)
    return table


def named_table(files: Mapping[str, bytes], name: str, of_study: bool = False) -> Table:
    # What has a dot left is no table, or is an export for another program.
    tables = [stem for file in files if "." not in (stem := file.removesuffix(".csv"))]
    if name not in tables:
        raise KeyError(f"these results have no table {name!r}, but {', '.join(tables)}")
    return columns(files[f"{name}.csv"], of_study)


def signals(csv: bytes) -> NDArray[np.float32]:
    """The columns after the time, by place: two muscles may have one name."""
    _time, *others = _engine.read_table(csv, [])
    numbers = [np.frombuffer(cells) for _name, cells in others if isinstance(cells, bytes)]
    return np.column_stack(numbers).astype(np.float32)
