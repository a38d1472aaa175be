"""Parses lines in bulk, and one by one where that fails."""

import re
import warnings
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.signal_names import role_of
from emg_prosthesis.recordings.formats.table.cells import (
    SPACES,
    clock_seconds,
    is_comment,
    is_value,
    number,
    split,
    trimmed,
)
from emg_prosthesis.recordings.formats.table.columns import Columns
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.text import LineBlock
from emg_prosthesis.recordings.formats.table.thousands import check_late_marks, ungrouped
from emg_prosthesis.recordings.limits import MAX_VALUE

_FEW_LINES = 64
_SECTION = re.compile(r"\[[^\W\d][\w ]*\]|<\w+>|[^\W\d][\w \"']*(:|[:=] ?[\[{])")
_DECIMAL_COMMA = re.compile(r",(?<=\d,)(?=\d)")


@dataclass(frozen=True)
class Rows:
    """A row for each line that is neither empty nor a comment. A torn one has NaN samples."""

    lines: Array
    samples: Array
    #: By column: the time and the counter as numbers, and the labels and such as text.
    others: dict[int | None, Array]


def fitted(cells: list[str], layout: TableLayout) -> list[str] | None:
    """One cell for each column, or None if the line is torn."""
    width = layout.width
    if len(cells) == width:
        return cells
    last = cells[width - 1 :]
    if layout.separator == SPACES and last and not any(map(is_value, last)):
        return [*cells[: width - 1], " ".join(last)]  # a label of several words
    if layout.ragged or len(trimmed(cells)) <= width <= len(cells):
        return (cells + [""] * (width - len(cells)))[:width]
    return None


class RowParser:
    def __init__(self, layout: TableLayout, columns: Columns) -> None:
        self._layout, self._columns = layout, columns
        self._counted = [index for index in (columns.time, columns.counter) if index is not None]
        texts = (columns.label, columns.repetition, columns.synthetic, columns.turn)
        self._texts = [index for index in texts if index is not None]
        self._clock = columns.time if columns.clock else None
        numbers = {*columns.electrodes, *self._counted} - {self._clock}
        self._dotted = layout.dotted & {*columns.electrodes, *self._counted}
        self._numbers = numbers - self._dotted
        self._whole: Array | None = None
        self._used = sorted({*columns.electrodes, *self._counted, *self._texts})
        kinds = {index: "f8" if index in self._numbers else "O" for index in self._used}
        self._dtype = np.dtype([(str(index), kinds[index]) for index in self._used])
        # Unused columns are parsed too, so that numpy counts each line's cells.
        every = [(str(index), kinds.get(index, "U1")) for index in range(layout.width)]
        self._bulk_dtype = self._dtype if layout.ragged else np.dtype(every)
        self._last_line = ""

    def parse(self, block: LineBlock) -> Rows:
        lines = block.lines
        if block.cut and self._is_cut_short(lines[-1]):
            lines = [*lines[:-1], "\0"]
        self._last_line = lines[-1] if lines else self._last_line
        parts = self._parse(lines, block.first)
        table = {
            index: np.concatenate([rows[str(index)] for _, rows in parts]) for index in self._used
        }
        if self._clock is not None:
            table[self._clock] = np.array([clock_seconds(cell) for cell in table[self._clock]])
        for index in self._dotted:
            table[index] = np.array([number(ungrouped(cell.strip())) for cell in table[index]])
        samples = np.column_stack([table[index] for index in self._columns.electrodes])
        self._watch_for_thousands(samples, lines)
        for index in self._counted:
            samples[~(np.abs(table[index]) <= MAX_VALUE)] = np.nan
        others: dict[int | None, Array] = {i: table[i] for i in (*self._counted, *self._texts)}
        return Rows(np.concatenate([numbers for numbers, _ in parts]), samples, others)

    def _watch_for_thousands(self, samples: Array, lines: list[str]) -> None:
        """A signal may pass 999 for the first time long after the rows that were studied."""
        if self._whole is not None and not self._whole.any():
            return
        whole = np.asarray(~(samples > np.floor(samples)).any(axis=0))
        if self._whole is not None and (changed := np.flatnonzero(self._whole & ~whole)).size:
            rows = (fitted(split(line, self._layout.separator), self._layout) for line in lines)
            cells = np.array(list(filter(None, rows)), dtype=object)
            for channel in changed if len(cells) else ():
                column = cells[:, self._columns.electrodes[channel]]
                check_late_marks(column, self._columns.names[channel])
        self._whole = whole if self._whole is None else self._whole & whole

    def _parse(self, lines: list[str], first: int) -> list[tuple[Array, Array]]:
        if (rows := self._in_bulk(lines)) is not None:
            return [(np.arange(len(lines)) + first, rows)]
        if len(lines) <= _FEW_LINES:
            return [self._one_by_one(lines, first)]
        size = max(_FEW_LINES, -(-len(lines) // 32))
        starts = range(0, len(lines), size)
        return [part for i in starts for part in self._parse(lines[i : i + size], first + i)]

    def _in_bulk(self, lines: list[str]) -> Array | None:
        separator = self._layout.separator
        if separator != "," and "," in (text := "\n".join(lines)):
            lines = _DECIMAL_COMMA.sub(".", text).split("\n")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                rows = np.loadtxt(
                    lines,
                    dtype=self._bulk_dtype,
                    delimiter=None if separator == SPACES else separator,
                    usecols=self._used if self._layout.ragged else None,
                    comments=None,
                    quotechar='"',
                    ndmin=1,
                )
        except ValueError:
            return None
        # numpy keeps the quotes of a cell that starts with a space.
        quoted = (any('"' in cell for cell in set(rows[str(index)])) for index in self._texts)
        return rows if len(rows) == len(lines) and not any(quoted) else None

    def _one_by_one(self, lines: list[str], first: int) -> tuple[Array, Array]:
        numbers, rows = [], []
        for place, line in enumerate(lines, first):
            found = split(line, self._layout.separator)
            if not any(found) or is_comment(line):
                continue
            self._require_same_header(found, place)
            cells = fitted(found, self._layout) or [""] * self._layout.width
            numbers.append(place)
            rows.append(
                tuple(number(cells[i]) if i in self._numbers else cells[i] for i in self._used)
            )
        return np.array(numbers, dtype=int), np.array(rows, dtype=self._dtype)

    def _require_same_header(self, cells: list[str], line: int) -> None:
        names = self._layout.names
        if cells[0] in names and cells != names and sorted(cells) == sorted(names):
            raise EmgError(
                f"Line {line} starts another table, with its columns in another order. "
                "Save each table in a file of its own."
            )
        cells = trimmed(cells)
        renamed = len(cells) == len(names) and all(map(role_of, cells)) and all(names)
        section = len(cells) == 1 and _SECTION.fullmatch(cells[0][:200])
        if (renamed or section) and [cell.removesuffix(":") for cell in cells] != [
            name.removesuffix(":") for name in names
        ]:
            raise EmgError(
                f"Line {line} starts another table, {cells[0][:40]!r}. "
                "Put the channels side by side, or save each table in a file of its own."
            )

    def _is_cut_short(self, line: str) -> bool:
        """Whether a last line with no line end stops partway through a label or a repetition."""
        if self._layout.width - 1 not in self._texts:
            return False
        now, before = (split(text, self._layout.separator) for text in (line, self._last_line))
        return bool(now and before and now[-1] != before[-1] and before[-1].startswith(now[-1]))
