"""What the first cells of a column look like."""

import math
import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.formats.table.cells import MISSING, NUMBER, clock_seconds, number
from emg_prosthesis.recordings.limits import MAX_VALUE

# With fewer rows, a signal could rise or stand still by chance.
_ENOUGH_ROWS = 16
_SAMPLED_CELLS = 50
_LARGEST_PACKET = 32


class Content:
    def __init__(self, cells: Array) -> None:
        self._cells = cells
        filled = cells[cells != ""]
        spread = filled[:: max(1, len(filled) // _SAMPLED_CELLS)]
        self._sample = [cell for cell in spread if not MISSING.fullmatch(cell)]
        self.empty = not self._sample
        self.numeric = self._mostly(number)
        self.clock = not self.numeric and self._mostly(clock_seconds)

    def _mostly(self, parse: Callable[[str], float]) -> bool:
        return 2 * sum(not math.isnan(parse(cell)) for cell in self._sample) > len(self._sample)

    @cached_property
    def changes(self) -> int:
        return int((self._cells[1:] != self._cells[:-1]).sum())

    @cached_property
    def _values(self) -> Array:
        return _numbers(self._cells)

    @cached_property
    def wanders(self) -> bool:
        """Often goes up and down, as a signal does. This spares most columns a closer look."""
        steps = np.diff(_numbers(self._cells[:400]))
        return bool(min((steps < 0).sum(), (steps > 0).sum()) > max(4, len(steps) / 5))

    @cached_property
    def counts(self) -> bool:
        """Goes up by one, but for gaps and for starting again."""
        if self.wanders or len(self._values) < _ENOUGH_ROWS or (self._values % 1).any():
            return False
        return bool((np.diff(self._values) == 1).mean() >= 0.85)

    @cached_property
    def counts_packets(self) -> bool:
        """Goes up by one every few rows, as the number of a packet of several samples does."""
        if self.wanders or (self._values % 1).any():
            return False
        steps = np.diff(self._values)
        if len(changes := np.flatnonzero(steps)) < _ENOUGH_ROWS:
            return False
        runs = np.diff(changes)
        even = (runs == np.median(runs)).mean() >= 0.85 and 1 < np.median(runs) <= _LARGEST_PACKET
        return bool(even and (steps[changes] == 1).mean() >= 0.85)

    @property
    def starts_again(self) -> bool:
        return bool((np.diff(self._values) < 0).any())

    def times(self) -> Array:
        """Returns the cells as numbers, or as seconds if they are times of day."""
        return np.array(list(map(clock_seconds, self._cells))) if self.clock else self._values

    @cached_property
    def rises(self) -> bool:
        """As time does, even if it repeats or now and then starts again."""
        if self.wanders:
            return False
        steps = np.diff(self._values)
        up, down = (steps > 0).sum(), (steps < 0).sum()
        return bool(up >= _ENOUGH_ROWS - 1 and down <= up / 50)

    @property
    def flickers(self) -> bool:
        """Fractions that change with most rows."""
        restless = self.numeric and 2 * self.changes > len(self._cells)
        return restless and bool((self._values % 1).any())

    @property
    def is_text(self) -> bool:
        """Not numbers, nor numbers of which many are written in a way that is not read."""
        steady = self.changes * 5 < len(self._cells)
        return not self.numeric and (steady or not any(map(NUMBER.fullmatch, self._sample)))

    def looks_like_names(self, named: bool) -> bool:
        """Words in long runs. One word all the way down, under a heading, is a remark."""
        words = any(re.search(r"[^\W\d_]", cell) for cell in self._sample)
        return words and int(named) <= self.changes < len(self._cells) / 5

    def looks_like_labels(self, named: bool, edge: bool, shortest_run: int) -> bool:
        """Whole numbers in long runs. A dead electrode in the middle is not one."""
        if self.wanders:
            return False
        values = self._values
        if len(values) < _ENOUGH_ROWS or (values % 1).any():
            return False
        written_whole = all(re.fullmatch(r"-?\d+", cell) for cell in self._sample)
        changes = np.flatnonzero(np.diff(values))
        if not len(changes):
            return written_whole and edge and not named and 0 <= values[0] < 100
        runs = np.diff([-1, *changes, len(values) - 1])
        return bool((written_whole or not named) and np.median(runs) >= shortest_run)

    def holds_classes(self, neighbour: "Content") -> bool:
        """A few names or small whole numbers in any order, quite unlike the column beside it."""
        if self.empty or not self.numeric:
            return not self.empty
        own, other = np.unique(self._values), np.unique(neighbour._values)
        few = own[0] >= 0 and own[-1] < 100 and not (own % 1).any() and 2 * len(own) <= len(other)
        return bool(few and ((other % 1).any() or other[0] < 0 or other[0] > own[-1]))

    @property
    def turns(self) -> list[str]:
        """The few values that come round again and again, as channels' names in a long table."""
        cells = self._cells[:400]
        names = list(dict.fromkeys(cells))
        if not 1 < len(names) <= len(cells) / 4:
            return []
        return names * bool((cells[len(names) :] == cells[: -len(names)]).mean() > 0.9)

    @cached_property
    def constant(self) -> float | None:
        still = not self.wanders and len(self._values) >= _ENOUGH_ROWS and not np.ptp(self._values)
        return float(self._values[0]) if still else None

    def lies_between(self, low: float, high: float) -> bool:
        return len(self._values) > 0 and low < np.median(self._values) < high


def as_cells(values: Array) -> Array:
    """A column or a table of numbers as the text that it would be in a file."""
    if values.dtype.kind not in "fiub":
        return np.asarray(values.astype(str), dtype=object)
    cells = [f"{value:.16g}" for value in values.ravel().tolist()]
    return np.array(cells, dtype=object).reshape(values.shape)


def _numbers(cells: Array) -> Array:
    try:
        values = cells.astype(float)
    except ValueError:
        values = np.array([number(cell) for cell in cells])
    return values[np.abs(values) <= MAX_VALUE]
