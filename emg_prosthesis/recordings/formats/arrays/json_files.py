"""A JSON document of arrays or of records. JSON lines are read as a sketch's log is."""

import json
from collections.abc import Iterator
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.arrays.matrix import read_variables
from emg_prosthesis.recordings.formats.arrays.variables import flattened
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table import reader as table
from emg_prosthesis.recordings.formats.table.text import TextFile
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    text = TextFile(path, options.encoding).whole()
    with parsing("JSON file"):
        try:
            variables = dict(flattened(json.loads(text)))
        except json.JSONDecodeError as error:
            if '"' in text:
                raise EmgError(
                    f"The JSON is damaged at line {error.lineno}, column {error.colno} "
                    f"({error.msg}). Mend it, or export it again."
                ) from error
            variables = None
    del text
    if variables is None:  # printed rows of numbers, perhaps never closed
        yield from table.read(path, options, notes)
    else:
        yield from read_variables(variables, options, notes)
