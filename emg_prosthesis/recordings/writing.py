"""Saves a recording."""

import io
from pathlib import Path

from emg_prosthesis._files import write_atomically
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.csv_writer import CsvWriter
from emg_prosthesis.recordings.recording import Recording


def write_recording(path: str | Path, recording: Recording) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise EmgError(f"Cannot write {path}. End the name in .csv.")
    file = io.BytesIO()
    CsvWriter(file, recording, bool(recording.contractions)).write(recording)
    write_atomically(Path(path), file.getvalue())
