"""Judges a table's times and counters together."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.formats.table.timing.clock import UNITS, Clock
from emg_prosthesis.recordings.formats.table.timing.counter import SampleCounter

_AGREEMENT = 0.1
#: A computer may stamp a sample this late, in seconds, although none was lost.
_LONGEST_STALL = 0.5


@dataclass(frozen=True)
class Times:
    """The first values of a column of times, and their unit in seconds if the file states it."""

    values: Array
    unit: float | None
    #: They are times of day, which start again at midnight.
    wraps: bool


def agreed_time(
    columns: Mapping[int, Times], stated_rate: float | None
) -> tuple[int, float | None]:
    """Chooses the column to go by, and its unit if the others settle that.

    The header's rate, or else a column whose unit is sure, is the witness. Of the columns that
    agree with it in some unit, the one that ticks most evenly shows the gaps best.
    """
    clocks = {index: Clock(each.values, each.unit, each.wraps) for index, each in columns.items()}
    sure = [clock for clock in clocks.values() if clock.rate and clock.is_sure]
    witness = stated_rate or (max(sure, key=lambda clock: clock.evenness).rate if sure else None)
    units = {
        index: unit
        for index, clock in clocks.items()
        for unit in ([clock.unit] if clock.is_sure else UNITS)
        if witness and clock.rate and abs(clock.rate * clock.unit / unit / witness - 1) < _AGREEMENT
    }
    best = max(units or clocks, key=lambda index: (clocks[index].evenness, clocks[index].is_sure))
    return best, None if clocks[best].is_sure else units.get(best)


def gaps_before(
    clock: Clock | None,
    counter: SampleCounter | None,
    columns: tuple[Array | None, Array | None],
    lines: Array,
    strict: bool,
) -> Array:
    """Says which of the next rows come after a gap. `columns` are their times and their counts."""
    times, counts = columns
    jumps = np.zeros(len(lines), dtype=bool)
    if clock and times is not None:
        jumps = clock.jumps(times, lines, strict)
        if counter and counter.is_devices:
            steps = np.diff(times, prepend=-np.inf) * clock.unit
            jumps &= (steps < 0) | (steps > _LONGEST_STALL)
    return jumps | counter.jumps(counts) if counter and counts is not None else jumps
