"""The plain CSV: time, a column per channel, gesture and repetition."""

import csv
import io
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from emg_prosthesis._support.spreadsheet import text_cell
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.table.cells import is_value
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.stream import StreamInfo

_ROWS = 8192


def _line(cells: Iterable[str]) -> str:
    text = io.StringIO()
    cells = list(map(text_cell, cells))
    # Spreadsheets in some countries would start a new cell, perhaps a formula, at a semicolon.
    risky = any(";" in cell for cell in cells)
    csv.writer(text, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL).writerow(cells)
    return text.getvalue().removesuffix("\r\n")


def _channel_names(names: Iterable[str]) -> list[str]:
    """A channel called `time` or `acc_x` would not be read back as one."""
    safe = (None, Role.ELECTRODE)
    return [
        name if role_of(name) in safe and not is_value(name) else f"emg{number}"
        for number, name in enumerate(names, 1)
    ]


class CsvWriter:
    """Writes consecutive pieces. At a break, the time jumps by a second."""

    def __init__(self, file: BinaryIO, info: StreamInfo, labelled: bool) -> None:
        self._file, self._labelled, self._synthetic = file, labelled, info.synthetic
        self._next = 0
        names = ["time", *_channel_names(info.channels)]
        names += ["gesture", "repetition"] * labelled + ["synthetic"] * info.synthetic
        file.write(f"{_line(names)}\n".encode())

    def write(self, piece: Recording) -> None:
        count = len(piece.samples)
        if not count:
            return
        steps = np.ones(count, dtype=np.int64)
        steps[[index for index in piece.breaks if index or self._next]] += round(piece.rate) + 1
        ticks = self._next - 1 + np.cumsum(steps)
        self._next = int(ticks[-1]) + 1
        mark = ",true" * self._synthetic + "\n"
        ends = [",," * self._labelled + mark] * count
        for label in piece.contractions if self._labelled else ():
            end = f",{_line([label.gesture, str(label.repetition)])}{mark}"
            ends[label.start : label.stop] = [end] * (label.stop - label.start)
        for start in range(0, count, _ROWS):
            rows = slice(start, start + _ROWS)
            table = np.column_stack([ticks[rows] / piece.rate, piece.samples[rows]]).tolist()
            lines = (
                ",".join(map(repr, row)) + end for row, end in zip(table, ends[rows], strict=True)
            )
            self._file.write("".join(lines).encode())

    def flush(self) -> None:
        self._file.flush()

    def finish(self) -> None:
        """A CSV is whole after every row."""
