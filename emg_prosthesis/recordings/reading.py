"""Opens a recording, whatever its format."""

import importlib
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from emg_prosthesis._support.files import MODEL_MAGIC
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import CHANNELS, Arrangement
from emg_prosthesis.recordings.assembly.cues import Cues, cued
from emg_prosthesis.recordings.assembly.folder import events_of, is_bag_folder, read_files
from emg_prosthesis.recordings.checks.screening import screened
from emg_prosthesis.recordings.formats.events import read_events
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.text import TextFile
from emg_prosthesis.recordings.limits import MAX_COLUMNS
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.recording import Recording

# How a file starts: the module whose `read(path, options, notes)` yields its pieces.
FORMATS = {
    rb"\x89MCAP|SQLite format 3\0|\x28\xb5\x2f\xfd|rosbag2_bagfile_information:": "bags.reader",
    rb"MATLAB \d": "matlab.reader",
    # Version 4 has no mark, but starts with a type, a shape, and a variable's name.
    rb"[\0\n\x14\x1e(2]\0{3}.{8}\0{4}[\x02-@]\0{3}[A-Za-z]\w*\0": "matlab.reader",
    rb"(0[ \0]{7}|\xffBIOSEMI).{176}[\d \0]{8}.{52}[ \d][-\d.,e \0]{7}[ \d][\d \0]{3}": "edf",
    rb"\x93NUMPY": "arrays.numpy_files",
    rb"(|.{512}|.{1024}|.{2048})\x89HDF\r\n": "arrays.hdf5",
    rb"(RIF[FX]|RF64)....WAVE": "wav",
    rb"XDF:[\x01\x04\x08]": "xdf",
    rb"\x02P.{513}[TUV]|[\x03-\x08]P.{298}\0{4}": "c3d",
    rb"(#[^\n]*\n|\s)*[\w-]+(/\d+)? +\d+\b[^\n]*\n(#[^\n]*\n)*\S+\.(dat|mat) +\d": "wfdb",
}
_REFUSED = {
    MODEL_MAGIC: "is a model, not a recording. Check the order of the files",
    rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!": "is compressed. Unpack it first",
    rb"\x80[\x02-\x05][\x95\]}c(]": "is a Python pickle, which could run code. "
    "If you trust it, load it in Python and save the signal with numpy.savez",
    rb"fLaC|OggS|ID3[\x02-\x04]|....ftyp|FORM....AIF": "is sound, but not WAV. "
    "Convert it, as in: ffmpeg -i FILE signal.wav",
    rb"TDSm": "is LabVIEW's TDMS. Save it as .lvm, or as CSV with npTDMS",
    rb"PAR1|ARROW1": "is Parquet or Arrow. Save it as CSV, as with pandas' to_csv",
    rb"GDF \d|Brain ?Vision Data|POLY ?SAMPLE": "is GDF, BrainVision or Poly5. "
    "Export it as EDF with its own program or with MNE",
    rb"%PDF|\x89PNG|\xff\xd8\xff": "is a document or a picture. Give the recording itself",
    rb"(\xef\xbb\xbf)?\s*<(\?xml|!(?i:doctype)|(?i:html))": "is XML or a web page. "
    "Download the raw file, or export the signal as CSV",
    rb"\xd0\xcf\x11\xe0": "is an old Excel workbook. Save it as .xlsx or CSV",
    rb"#ROSBAG V": "is a ROS 1 bag, which is not read. Export the signal as CSV",
    rb"version https://git-lfs": "is a Git LFS pointer. Get the data with: git lfs pull",
}
# Formats with no mark of their own, and how to get out of each.
_EXPORTS = {
    ".acq": "is BIOPAC's. Save it as text or EDF in AcqKnowledge",
    ".adicht": "is LabChart's. Export it as text",
    ".hpf": "is Delsys's. Export it as CSV with the Delsys File Utility",
    ".mat": "is no MATLAB file of a kind that is read. Save it with -v7",
    ".otb": "is OT Bioelettronica's. Export it as .mat or CSV",
    ".otb+": "is OT Bioelettronica's. Export it as .mat or CSV",
    ".smr": "is Spike2's. Export it as text or .mat",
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
    return stream_checked(path, options, strict=False)


def stream_checked(path: str | Path, options: ReadOptions, strict: bool) -> Iterator[Recording]:
    """With `strict`, what is surely no EMG is refused, and not just noted."""
    notes: list[str] = []
    told = 0
    held = None
    pieces = read_files(Path(path), options, notes, _read_file)
    # One piece is held back, to carry the notes that only the end of the file brings.
    for piece in screened(pieces, str(path), options, notes, strict):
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
        module = importlib.import_module(f"{__package__}.formats.{_format(path, options)}")
        if options.events and not options.ignore_labels:
            options = cued(options, _events(events_of(path, options.events), options.encoding))
        samples = 0
        for piece in module.read(path, options, notes):
            samples += len(piece.samples)
            yield piece
        if not samples:
            raise EmgError("The file holds no samples. Record or export it again.")


def _events(path: Path, encoding: str) -> Cues:
    if not path.is_file():
        raise EmgError(f"There is no file of events {path}. Check --events.")
    return read_events(path, encoding)


def _format(path: Path, options: ReadOptions) -> str:
    if is_bag_folder(path):
        return "bags.reader"
    if path.exists() and not path.is_file():
        raise EmgError("This is a pipe or a device. Save its data in a file first.")
    arrangement = Arrangement.parse(options.layout)
    with path.open("rb") as file:
        start = file.read(4096)
    if arrangement.binary:
        return "arrays.raw"
    if start.startswith(b"PK\x03\x04"):
        with parsing("zip file"), zipfile.ZipFile(path) as archive:
            arrays = any(name.endswith(".npy") for name in archive.namelist())
        return "arrays.numpy_files" if arrays else "xlsx"
    if path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file():
        return "wfdb"
    for pattern, module in FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            return module
    for pattern, reason in _REFUSED.items():
        if re.match(pattern, start):
            raise EmgError(f"The file {reason}.")
    if path.suffix.lower() in _EXPORTS and b"\0" in start:
        raise EmgError(f"The file {_EXPORTS[path.suffix.lower()]}.")
    if path.suffix.lower() == ".hea":
        return "wfdb"
    text = TextFile(path, options.encoding).start()
    if _is_json(text):
        return "arrays.json_files"
    whole_lines = arrangement.kind == CHANNELS or (arrangement.unpacks and _is_too_wide(text))
    return "arrays.raw" if whole_lines else "table.reader"


def _is_too_wide(start: str) -> bool:
    lines = start.splitlines()[:3]
    return any(len(re.findall(r"[^,;\s]+", line)) > MAX_COLUMNS for line in lines)


def _is_json(start: str) -> bool:
    """One document, and not a log in which each line is closed in itself."""
    if not re.match(r'\s*(\{\s*"|\[\s*[\[{"\d.-])', start):
        return False
    first, _, rest = start.strip().partition("\n")
    closed = first.count("[") + first.count("{") <= first.count("]") + first.count("}")
    return not (closed and rest)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except EmgError as error:
        raise EmgError(f"{path}: {error}") from error
    except OSError as error:
        reason = error.strerror or error
        raise EmgError(f"Cannot read {path}: {reason}. Check the path.") from error
