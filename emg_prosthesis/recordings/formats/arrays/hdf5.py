"""HDF5 files, through h5py. Links and data sets that lead to other files are not followed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.arrays.matrix import read_variables
from emg_prosthesis.recordings.formats.arrays.variables import MAX_VARIABLES, as_text, flattened
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import MAX_RECORD_BYTES, require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

KIND = "HDF5 file"


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    with opened(path) as (file, items):
        with parsing(KIND):
            variables = dict(_attributes("", file))
            for name, item in items.items():
                if hasattr(item, "dtype") and item.dtype.names:
                    require_unpacked_size(item.nbytes)
                    variables.update(flattened(np.asarray(item), name))
                elif hasattr(item, "dtype"):
                    variables[name] = item if item.size > 1 else np.asarray(item)
                variables.update(_attributes(name, item))
        yield from read_variables(variables, options, notes)


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The file, and by path its groups and data sets, which are within the limits."""
    h5py = require("h5py", "formats", "Reading HDF5 or MATLAB 7.3")
    items: dict[str, Any] = {}

    def visit(name: str, item: Any) -> None:
        if len(items) >= MAX_VARIABLES:
            raise EmgError(f"The file has more than {MAX_VARIABLES} variables. Save the EMG alone.")
        if isinstance(item, h5py.Group) or (isinstance(item, h5py.Dataset) and is_own(item)):
            items[as_text(name)] = item

    with parsing(KIND):
        file = h5py.File(path, "r", locking=False)
    with file:
        with parsing(KIND):
            file.visititems(visit)
            sets = [item for item in items.values() if isinstance(item, h5py.Dataset)]
            # What is stored as it is can be read in pieces, whatever its size.
            if (total := sum(item.nbytes for item in sets)) > path.stat().st_size:
                require_unpacked_size(total)
            chunks = (math.prod(item.chunks or ()) * item.dtype.itemsize for item in sets)
            if max(chunks, default=0) > MAX_RECORD_BYTES:
                raise EmgError("A chunk is larger than the limit of 256 MB. Save smaller chunks.")
        yield file, items


def is_own(dataset: Any) -> bool:
    return dataset.shape is not None and not (dataset.is_virtual or dataset.external)


def _attributes(path: str, item: Any) -> Iterator[tuple[str, Any]]:
    for key in item.attrs:
        try:
            value = item.attrs[key]
        except (OSError, TypeError):  # of a type that numpy lacks
            continue
        yield from flattened(value, f"{path}/{as_text(key)}".lstrip("/"))
