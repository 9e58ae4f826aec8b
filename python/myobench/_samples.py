"""Turns any array or table into rows of numbers, a block at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._paths import is_path

# NumPy's letters for signed integers, unsigned integers and floats.
_NUMBER_KINDS = "iuf"


@dataclass
class Samples:
    """Columns of one length. The engine reads all but `parts`."""

    # Each has a row for each sample, and they lie side by side.
    parts: list[NDArray[Any]]
    headings: list[str]
    unit: str = ""
    name: str = "array"
    # In order and counted from 1: those in which a column of numbers had text.
    damaged_rows: list[int] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return len(self.parts[0])

    def fetch(self, start: int, stop: int) -> bytes:
        blocks = [np.ma.filled(part[start:stop].astype(float), np.nan) for part in self.parts]
        return (np.hstack(blocks) if len(blocks) > 1 else blocks[0]).tobytes()


def samples_of(
    data: Any, what: str, names: Sequence[str] | str | None, unit: str | None
) -> Samples:
    """`what` is the name of the argument, for messages."""
    columns = _named_columns(data)
    if columns is None:
        array, damaged_rows = _array(data, what)
        # A pandas Series has a name.
        samples = Samples([array], [_heading(getattr(data, "name", None))] * array.shape[1])
        samples.damaged_rows = damaged_rows
    else:
        samples = _table(columns, what)
    _check_shape(samples, what)
    if names is not None:
        samples.headings = _checked_names(names, len(samples.headings))
    if unit is not None:
        samples.unit = _checked_unit(unit, samples)
    return samples


def _named_columns(data: Any) -> list[tuple[object, Any]] | None:
    """Of a DataFrame, a dict or a structured array. None for anything else."""
    if isinstance(data, np.ndarray):
        fields = data.dtype.names
        return None if fields is None else [(name, data[name]) for name in fields]
    # A Series has items too, but they are its samples.
    if hasattr(data, "items") and getattr(data, "ndim", 2) == 2:
        return list(data.items())
    return None


def _heading(label: object) -> str:
    """pandas numbers unnamed columns from 0, which must not pass for channel numbers."""
    if isinstance(label, tuple):
        return " ".join(map(str, label))
    return label if isinstance(label, str) else ""


def _as_array(data: Any) -> NDArray[Any]:
    # pandas' own numeric types mark a missing value in a way that NumPy does not know.
    dtype = getattr(data, "dtype", None)
    if hasattr(dtype, "na_value") and getattr(dtype, "kind", "O") in _NUMBER_KINDS:
        return data.to_numpy(dtype=float, na_value=np.nan)
    array = data if np.ma.isMaskedArray(data) else np.asarray(data)
    if array.dtype == object:
        try:
            return array.astype(float)
        except (TypeError, ValueError):
            pass
    return array


def _number(cell: Any) -> float | None:
    """None for text. What stands for a missing number in a file does so here too."""
    try:
        return float(cell.replace("−", "-") if isinstance(cell, str) else cell)
    except (TypeError, ValueError):
        # pandas writes its own missing value in angle brackets.
        return np.nan if str(cell).strip(" <>").lower() in ("", *_engine.MISSING) else None


def _without_text(cells: NDArray[Any]) -> tuple[NDArray[Any], list[int]] | None:
    """With NaN for stray text, and the rows that had it. None unless most cells are numbers."""
    values = [_number(cell) for cell in cells.flat]
    is_text = np.array([value is None for value in values], dtype=bool).reshape(len(cells), -1)
    numbers = np.array(values, dtype=float).reshape(cells.shape)
    if is_text.sum() >= np.isfinite(numbers).sum():
        return None
    return numbers, [int(row) + 1 for row in np.flatnonzero(is_text.any(axis=1))]


def _array(data: Any, what: str) -> tuple[NDArray[Any], list[int]]:
    """With its damaged rows."""
    if isinstance(data, list | tuple) and data and is_path(data[0]):
        raise TypeError(f"{what} must be numbers or one path. Analyze recordings one by one")
    try:
        array = _as_array(data)
    except ValueError as error:
        raise ValueError(f"{what} must have rows of one length, a column to a channel") from error
    if array.ndim == 0:
        raise TypeError(f"{what} must be an array or a path, not {type(data).__name__}")
    damaged_rows: list[int] = []
    if array.dtype == object and (mended := _without_text(array)):
        array, damaged_rows = mended
    if array.dtype.kind not in _NUMBER_KINDS:
        raise TypeError(f"{what} must hold real numbers, not {array.dtype.name}")
    if array.ndim > 2:
        raise ValueError(
            f"{what} has shape {array.shape}, and must be (samples,) or (samples, channels). "
            "Analyze trials one by one"
        )
    return (array[:, np.newaxis] if array.ndim == 1 else array), damaged_rows


def _table(columns: list[tuple[object, Any]], what: str) -> Samples:
    samples = Samples([], [])
    for label, values in columns:
        heading, column = _heading(label), _as_array(values)
        if column.ndim != 1 or (samples.parts and len(column) != samples.rows):
            raise ValueError(
                f"the columns of {what} must be flat and of one length, "
                f"but {label!r} has shape {column.shape}"
            )
        if column.dtype.kind == "c":
            raise TypeError(f"{what} must hold real numbers, but {label!r} is {column.dtype.name}")
        if column.dtype.kind in "mM":
            heading = f"{heading or 'time'} (s)"
            column = _seconds(column)
        elif column.dtype.kind in "OU" and len(column) and (mended := _without_text(column)):
            column, damaged_rows = mended
            samples.damaged_rows = sorted({*samples.damaged_rows, *damaged_rows})
        elif column.dtype.kind not in _NUMBER_KINDS + "b":
            # As in a file, a column of text is passed over, and listed.
            column = np.broadcast_to(np.nan, len(column))
        samples.parts.append(column[:, np.newaxis])
        samples.headings.append(heading)
    return samples


def _seconds(times: NDArray[Any]) -> NDArray[Any]:
    """From the first of these dates or durations."""
    known = times[~np.isnat(times)]
    return (times - (known[0] if len(known) else times)) / np.timedelta64(1, "s")


def _check_shape(samples: Samples, what: str) -> None:
    if not samples.headings or not samples.rows:
        raise ValueError(f"{what} is empty")
    shape = samples.rows, len(samples.headings)
    if shape[1] > shape[0]:
        raise ValueError(
            f"{what} has shape {shape}, which looks transposed. It must have a row for each sample "
            "and a column for each channel: transpose it, as with .T"
        )


def _checked_names(names: object, width: int) -> list[str]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not all(isinstance(name, str) for name in listed):
        raise TypeError("`names` must be a list of texts, one for each column")
    if len(listed) != width:
        raise ValueError(f"`names` must name each of the {width} columns, not {len(listed)}")
    return [str(name) for name in listed]


def _checked_unit(unit: object, samples: Samples) -> str:
    if not isinstance(unit, str):
        raise TypeError("`unit` must be a text, such as 'mV'")
    if unit == "FS" and all(part.dtype.kind in "iu" for part in samples.parts):
        raise ValueError(
            "unit='FS' means that 1 is full scale. Divide the integers by theirs first"
        )
    return unit
