"""The analogue channels of C3D files from motion capture, through c3d."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder
from emg_prosthesis.recordings.assembly.channels import choose_channels, note_left_out, tidy_names
from emg_prosthesis.recordings.assembly.signal_names import named_electrodes
from emg_prosthesis.recordings.formats.c3d_parameters import needed_start
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.limits import PIECE_VALUES
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "C3D file"
_MECHANICAL = re.compile(r"n( ?[.*-]? ?m{1,2})?|g|deg.*|rad.*|m{1,2}(/s.*)?", re.IGNORECASE)


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    c3d = require("c3d", "formats", "Reading C3D")
    with path.open("rb") as file:
        with parsing(_KIND):
            reader = _open(c3d, file)
            names = tidy_names(_texts(reader, "LABELS"))
            usual = _electrodes(reader, names)
            rate, frames = float(f"{reader.analog_rate:.7g}"), reader.read_frames()
            size = max(1, PIECE_VALUES // int(reader.header.analog_count))
            missing = int(reader.last_frame) - int(reader.first_frame) + 1
        chosen = choose_channels(names, usual, options.channels)
        if not options.channels:
            note_left_out([name for i, name in enumerate(names) if i not in chosen], notes)
        builder = Builder(rate, [names[index] for index in chosen], options, notes)
        while True:
            with parsing(_KIND):
                parts = [analog[chosen].T for _, _, analog in islice(frames, size)]
            if not parts:
                break
            missing -= len(parts)
            yield builder.piece(np.concatenate(parts))
    if missing > 0:
        notes.append(f"The file is cut off: its last {missing} frames are missing.")
    builder.finish()


def _open(c3d: Any, file: BinaryIO) -> Any:
    class Reader(c3d.Reader):
        def __init__(self) -> None:
            super().__init__(io.BytesIO(needed_start(file)))
            self._handle = file

        def _check_metadata(self) -> None:
            """The library wants rates to divide exactly, which 1198.8 by 59.94 does not."""

        @property
        def analog_per_frame(self) -> int:
            return int(self.header.analog_per_frame)

    reader = Reader()
    count = int(reader.analog_used) * reader.analog_per_frame
    if not count:
        raise EmgError("This C3D file has no analogue channels. Export it again with the EMG.")
    if (count, reader.point_used) != (reader.header.analog_count, reader.header.point_count):
        raise ValueError("its header contradicts its parameters")
    return reader


def _texts(reader: Any, name: str) -> list[str]:
    """One for each channel. A parameter holds 255 of them, and the next has the number 2."""
    parameters = (reader.get(f"ANALOG:{name}{number}") for number in ("", 2, 3, 4))
    filled = (each for each in parameters if each is not None and each.total_bytes)
    texts = [str(text).strip(" \0") for each in filled for text in each.string_array.ravel()]
    return (texts + [""] * int(reader.analog_used))[: int(reader.analog_used)]


def _electrodes(reader: Any, names: list[str]) -> list[int]:
    """Those called EMG, or else all that are no force plate's or motion sensor's."""
    units, described = _texts(reader, "UNITS"), _texts(reader, "DESCRIPTIONS")
    plates = reader.get("FORCE_PLATFORM:CHANNEL")
    others = set[int]()
    if plates is not None and plates.total_bytes and plates.bytes_per_element == 2:
        others |= {int(number) - 1 for number in plates.int16_array.ravel()}
    possible = [
        index
        for index in named_electrodes(names)
        if index not in others and not _MECHANICAL.fullmatch(units[index])
    ]
    return [i for i in possible if "emg" in f"{names[i]} {described[i]}".lower()] or possible
