"""Writes `read/src/fuzz/version_7_3.mat`: an array of structs, a cell, an empty array and a signal
in packed chunks."""

import sys

import hdf5storage
import numpy as np

SIGNAL = np.arange(250, dtype=np.float32)[:, np.newaxis] % 3 - 0.5


def write(path: str) -> None:
    channels = np.array(
        [[("TA", SIGNAL), ("VL", -SIGNAL)]], dtype=[("name", object), ("data", object)]
    )
    variables = {"s": channels, "fs": 1000.0, "notes": ["a"], "none": np.zeros((0, 0))}
    options = hdf5storage.Options(store_python_metadata=False, compress_size_threshold=500)
    with hdf5storage.File(path, writable=True, truncate_existing=True, options=options) as file:
        file.writes(variables)


if __name__ == "__main__":
    write(sys.argv[1])
