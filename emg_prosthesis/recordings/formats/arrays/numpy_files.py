"""NumPy's .npy and .npz files. Pickled objects are never loaded, for they can run code."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.arrays.matrix import read_variables
from emg_prosthesis.recordings.formats.arrays.variables import flattened
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    arrays, pickled = {}, []
    with parsing("NumPy file"), path.open("rb") as file:
        if file.read(2) == b"PK":
            with zipfile.ZipFile(file) as archive:
                require_unpacked_size(sum(member.file_size for member in archive.infolist()))
                for name in (name for name in archive.namelist() if name.endswith(".npy")):
                    with archive.open(name) as member:
                        if _is_pickled(member):
                            pickled.append(name[:-4])
                        else:
                            arrays[name[:-4]] = npy.read_array(member, allow_pickle=False)
        elif _is_pickled(file):
            pickled.append(path.stem)
        else:
            arrays[""] = np.load(path, mmap_mode="r", allow_pickle=False)
        variables = dict(pair for name, array in arrays.items() for pair in flattened(array, name))
    if pickled:
        reason = f"{pickled[0][:60]} holds pickled Python objects, which could run code"
        fix = "Save it again as plain numbers or text, as in numpy.save(file, emg.astype(float))."
        if not any(value.size > 1 for value in variables.values()) or "emg" in pickled:
            raise EmgError(f"{reason}. {fix}")
        notes.append(f"{reason}, and is left out. {fix}")
    yield from read_variables(variables, options, notes)


def _is_pickled(file: IO[bytes]) -> bool:
    file.seek(0)
    first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(file)
    if isinstance(file, zipfile.ZipExtFile):
        require_unpacked_size(np.prod(shape, dtype=float) * max(1, dtype.itemsize))
    file.seek(0)
    return bool(dtype.hasobject)
