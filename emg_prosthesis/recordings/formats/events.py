"""A second file that labels a recording: a table with a time and a name in each row."""

import math
import re
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.cues import Cues
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of, time_unit, words
from emg_prosthesis.recordings.formats.table.cells import (
    SPACES,
    clock_seconds,
    is_comment,
    is_value,
    number,
    split,
    trimmed,
)
from emg_prosthesis.recordings.formats.table.text import TextFile

_START = r"\b(onset|start|begin|from|time|timestamp|t|sample|index|[mu]?s|sec|seconds)\b"
_STOP, _DURATION = r"\b(end|stop|offset|to|until)\b", r"\b(duration|length)\b"
_NAME = r"\b(type|name|event|marker|description|annotation|value)\b"
_FORM = "Give each row a time in seconds and a name, such as: 5.0,close"


def read_events(path: Path, encoding: str) -> Cues:
    """Reads the events. One with no end or duration lasts until the next."""
    header, rows = _table(path, encoding)
    start, stop, duration, name = _columns(header, rows)
    starts = _times(rows, start, header)
    if np.isnan(starts).any():
        row = " ".join(rows[int(np.isnan(starts).argmax())])
        raise EmgError(f"The event {row[:60]!r} in {path} has no time. {_FORM}")
    stops = np.full(len(rows), math.nan)
    if stop is not None:
        stops = _times(rows, stop, header, start)
    elif duration is not None:
        stops = starts + _times(rows, duration, header, start)
    if (stops < starts).any():
        raise EmgError(
            f"An event in {path} ends before it starts. If those are durations, give the columns "
            "the names onset, duration and label."
        )
    stops[~(stops > starts)] = math.inf
    order = np.argsort(starts, kind="stable")
    names = np.array([row[name] for row in rows], dtype=object)
    in_samples = bool(re.search(r"\b(samples?|index)\b", header[start]))
    return Cues(starts[order], stops[order], names[order], in_samples=in_samples)


def _table(path: Path, encoding: str) -> tuple[list[str], list[list[str]]]:
    """Returns the header in plain words, which are empty if there is none, and the rows."""
    lines = TextFile(path, encoding).whole().splitlines()
    lines = [line for line in lines if line.strip(" ,;\t") and not is_comment(line)]
    last = "".join(lines[-1:])
    separator = "," if ",\t" in last else next((mark for mark in "\t;," if mark in last), SPACES)
    table = [split(line, separator) for line in lines]
    first = next((index for index, row in enumerate(table) if any(map(is_value, row))), len(table))
    width = max((len(trimmed(row)) for row in table[first:]), default=0)
    if width < 2:
        raise EmgError(f"There are no events in {path}. {_FORM}")
    named = first > 0 and len(trimmed(table[first - 1])) >= width
    header = [words(cell[:200]) for cell in table[first - 1][:width]] if named else [""] * width
    return header, [(row + [""] * width)[:width] for row in table[first:]]


def _columns(header: list[str], rows: list[list[str]]) -> tuple[int, int | None, int | None, int]:
    """Finds the start, the stop, the duration and the name, by their headings or else in order."""
    free = list(range(len(header)))

    def take(candidates: list[int]) -> int | None:
        return free.pop(free.index(candidates[0])) if candidates else None

    def headed(pattern: str) -> list[int]:
        return [index for index in free if re.search(pattern, header[index])]

    worded = [i for i in free if 2 * sum(is_value(row[i]) for row in rows) < len(rows)]
    labels = [index for index in free if role_of(header[index]) is Role.LABEL]
    texts = [index for index in worded if index not in headed(f"{_STOP}|{_DURATION}")]
    name = take(labels or [i for i in headed(_NAME) if i in texts] or texts or headed(_NAME))
    name = free.pop() if name is None else name
    stop, duration = take(headed(_STOP)), take(headed(_DURATION))
    start = take(headed(_START) or free)
    if start is None:
        raise EmgError(f"The events have no column for their start. {_FORM}")
    if not any(header):
        stop = take([index for index in free if index not in worded])
    return start, stop, duration, name


def _times(rows: list[list[str]], column: int, header: list[str], like: int | None = None) -> Array:
    """Returns seconds, or samples. A column that states no unit has that of the column `like`."""
    cells = [row[column] for row in rows]
    values = np.array([clock_seconds(cell) if ":" in cell else number(cell) for cell in cells])
    stated = time_unit(header[column]) or (time_unit(header[like]) if like is not None else None)
    unix = (unit for unit in (1e-3, 1e-6, 1e-9) if 1e9 < values[0] * unit < 4e9)
    return values * (stated or next(unix, 1.0))
