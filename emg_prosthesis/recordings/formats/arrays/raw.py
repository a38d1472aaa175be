"""Files that say nothing of themselves, and are read as --layout says."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import CHANNELS, Arrangement
from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.recordings.formats.arrays.matrix import Part, read_parts
from emg_prosthesis.recordings.formats.table.cells import is_comment, number, trimmed
from emg_prosthesis.recordings.formats.table.text import TextFile
from emg_prosthesis.recordings.limits import MAX_COLUMNS
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    arrangement = Arrangement.parse(options.layout)
    if arrangement.binary:
        parts = [_binary(path, *arrangement.binary, arrangement.channels, notes)]
    else:
        parts = _channel_lines(TextFile(path, options.encoding).whole())
        if arrangement.kind != CHANNELS:
            parts = _as_rows(parts)
    return read_parts(parts, None, options, notes)


def _binary(path: Path, kind: str, order: str, channels: int, notes: list[str]) -> Part:
    dtype = np.dtype(kind).newbyteorder(order)  # type: ignore[arg-type]
    count, rest = divmod(path.stat().st_size, channels * dtype.itemsize)
    if not count:
        raise EmgError("The file is shorter than one sample. Check --layout.")
    if rest:
        notes.append(f"{rest} bytes are left after the last whole sample. Check --layout.")
    return Part(np.memmap(path, dtype, "r", shape=(count, channels)), numbered(channels))


def _as_rows(lines: list[Part]) -> list[Part]:
    """Lines too long for a table, each a trial. A name at the start of each is its label."""
    rows = np.stack([line.values for line in lines if line.values.dtype != object] or [[]])
    if not rows.size:
        raise EmgError("The lines hold no numbers. Check --layout.")
    names = np.array([line.names[0] for line in lines if line.values.dtype != object], dtype=object)
    return [Part(rows, [""] * rows.shape[1]), *[Part(names, ["label"])] * all(names)]


def _channel_lines(text: str) -> list[Part]:
    """Each line is a whole channel, and may start with its name."""
    parts = []
    for line in text.splitlines():
        if is_comment(line) or not line.strip():
            continue
        separator = next((mark for mark in ";\t," if mark in line.strip()), None)
        cells = trimmed([cell.strip(' "[]') for cell in line.split(separator)])
        name = cells.pop(0) if cells and re.match(r"[^\W\d]", cells[0]) else ""
        if len(cells) > 1:
            values = np.fromiter(map(number, cells), float, len(cells))
            worded = np.isnan(values).mean() > 0.5
            parts.append(Part(np.array(cells, dtype=object) if worded else values, [name]))
        if len(parts) > MAX_COLUMNS:
            raise EmgError(f"There are over {MAX_COLUMNS} lines. Check --layout.")
    if len(set(map(len, parts))) != 1:
        raise EmgError("The lines do not hold equally many numbers. Check --layout.")
    return parts
