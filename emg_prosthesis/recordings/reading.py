"""Opens a recording, whatever its format."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from emg_prosthesis._support.files import MODEL_MAGIC
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.folder import is_bag_folder, read_files
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.recording import Recording

# How a file starts: the module whose `read(path, options, notes)` yields its pieces.
FORMATS = {
    rb"\x89MCAP|SQLite format 3\0|\x28\xb5\x2f\xfd|rosbag2_bagfile_information:": "bags.reader",
    rb"MATLAB \d": "matlab.reader",
    rb"(0 {7}|\xffBIOSEMI).{160}\d\d\D\d\d\D..\d\d\D\d\d\D\d\d": "edf",
    rb"PK\x03\x04": "xlsx",
    rb"(#[^\n]*\n|\s)*[\w-]+(/\d+)? +\d+\b[^\n]*\n(#[^\n]*\n)*\S+\.(dat|mat) +\d": "wfdb",
}
_REFUSED = {
    MODEL_MAGIC: "is a model, not a recording. Check the order of the files",
    rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!": "is compressed. Unpack it first",
    rb"\x89HDF": "is HDF5, which is not read. Export it as text or EDF",
    rb"\xd0\xcf\x11\xe0": "is an old Excel workbook. Save it as .xlsx or CSV",
    rb"#ROSBAG V": "is a ROS 1 bag, which is not read. Export the signal as CSV",
    rb"version https://git-lfs": "is a Git LFS pointer. Get the data with: git lfs pull",
}
_DEFAULTS = ReadOptions()


def read_recording(path: str | Path, options: ReadOptions = _DEFAULTS) -> Recording:
    """The whole of a file or folder. Raises EmgError if it is unreadable or ambiguous."""
    return joined(stream_recording(path, options))


def stream_recording(path: str | Path, options: ReadOptions = _DEFAULTS) -> Iterator[Recording]:
    """Consecutive pieces, none of them empty, in bounded memory if the format allows.

    Indices count from the piece's start, and a 0 in `breaks` says that it does not follow on. A
    contraction that spans pieces has the same repetition in each. A note comes once.
    """
    notes: list[str] = []
    told = 0
    held = None
    # One piece is held back, to carry the notes that only the end of the file brings.
    for piece in read_files(Path(path), options, notes, _read_file):
        if not len(piece.samples):
            continue
        if held is None:
            piece = replace(piece, breaks=tuple(filter(None, piece.breaks)))
        else:
            yield replace(held, name=str(path), notes=tuple(notes[told:]))
            told = len(notes)
        held = piece
    assert held is not None
    yield replace(held, name=str(path), notes=tuple(notes[told:]))


def _read_file(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    with _naming(path):
        module = importlib.import_module(f"{__package__}.formats.{_format(path)}")
        samples = 0
        for piece in module.read(path, options, notes):
            samples += len(piece.samples)
            yield piece
        if not samples:
            raise EmgError("The file holds no samples. Record or export it again.")


def _format(path: Path) -> str:
    if is_bag_folder(path):
        return "bags.reader"
    if path.exists() and not path.is_file():
        raise EmgError("This is a pipe or a device. Save its data in a file first.")
    with path.open("rb") as file:
        start = file.read(4096)
    if path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file():
        return "wfdb"
    for pattern, module in FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            return module
    for pattern, reason in _REFUSED.items():
        if re.match(pattern, start):
            raise EmgError(f"The file {reason}.")
    return "wfdb" if path.suffix.lower() == ".hea" else "table.reader"


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except EmgError as error:
        raise EmgError(f"{path}: {error}") from error
    except OSError as error:
        reason = error.strerror or error
        raise EmgError(f"Cannot read {path}: {reason}. Check the path.") from error
