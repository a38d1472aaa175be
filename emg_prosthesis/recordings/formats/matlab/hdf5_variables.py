"""The variables of a MATLAB 7.3 file, which is HDF5 with every array turned round."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis.recordings.formats.arrays import hdf5
from emg_prosthesis.recordings.formats.arrays.variables import MAX_VARIABLES, as_text, flattened
from emg_prosthesis.recordings.limits import require_unpacked_size


def load(path: Path) -> dict[str, Any]:
    """As SciPy gives those of older files, but by path."""
    with hdf5.opened(path) as (file, items):
        sets = {name: item for name, item in items.items() if hasattr(item, "dtype")}
        room = _Room()
        own = (name for name in sets if not name.startswith("#"))
        return dict(pair for name in own for pair in flattened(room.value(file, sets[name]), name))


class _Room:
    """Counts what is loaded, because the cells of an array may all refer to one large value."""

    def __init__(self) -> None:
        self._bytes = 0

    def value(self, file: Any, item: Any, in_cell: bool = False) -> Any:
        if not hasattr(item, "dtype") or not hdf5.is_own(item) or item.attrs.get("MATLAB_empty"):
            return []
        self._bytes += item.nbytes + 1000
        require_unpacked_size(self._bytes)
        kind = as_text(item.attrs.get("MATLAB_class", ""))
        if item.dtype == object:
            usable = not in_cell and item.size <= MAX_VARIABLES
            cells = np.asarray(item).ravel() if usable else ()
            return [self.value(file, file[cell], in_cell=True) for cell in cells]
        values = np.asarray(item).T
        if kind == "char":
            rows = [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in values]
            return rows[0] if len(rows) == 1 else [row.rstrip() for row in rows]
        # A table or a string is an object, of which only a few reference numbers are here.
        return [] if item.attrs.get("MATLAB_object_decode") else values.squeeze()
