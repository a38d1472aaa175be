"""From a table's parsed rows, of text or of a matrix, to the pieces of a recording."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import TRIALS, TURNS, Arrangement
from emg_prosthesis.recordings.assembly.builder import Builder, usable
from emg_prosthesis.recordings.assembly.channels import (
    choose_channels,
    numbered,
    require_one_rate,
    tidy_names,
)
from emg_prosthesis.recordings.formats.table.columns import Columns
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.rows import Rows
from emg_prosthesis.recordings.formats.table.timing.agreement import gaps_before
from emg_prosthesis.recordings.formats.table.timing.clock import Clock
from emg_prosthesis.recordings.formats.table.timing.counter import SampleCounter
from emg_prosthesis.recordings.formats.table.turns import side_by_side
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording


def pieces_of(
    layout: TableLayout,
    columns: Columns,
    batches: Iterator[Rows],
    options: ReadOptions,
    notes: list[str],
    unit: str,
) -> Iterator[Recording]:
    """The rate is learned from the first of the `batches`."""
    arrangement = Arrangement.parse(options.layout)
    if columns.turns or arrangement.kind == TURNS:
        columns, batches = _without_turns(columns, batches, arrangement.channels, options)
    if (first := next(batches, None)) is None:
        return
    if rates := [layout.rates[index] for index in columns.electrodes if index in layout.rates]:
        require_one_rate(rates)
        layout.rate = rates[0]
    _require_numbers(first, columns, unit)
    unpacker = _Unpacker(arrangement, columns, options) if arrangement.unpacks else None
    clock = counter = None
    if arrangement.kind != TRIALS:
        clock = _clock(layout, columns, first)
        if columns.counter is not None:
            counter = SampleCounter(_known(first, columns.counter), bool(clock and clock.rate))
    rate = _rate(layout, clock, unpacker.length if unpacker else 1, options, notes)
    names = unpacker.names if unpacker else columns.names
    builder = Builder(rate, names, options, notes, layout.gestures, unit)
    _note_repeats(first.samples, notes)
    strict = options.rate is None and not layout.rate
    for rows in chain([first], batches):
        times = _known(rows, columns.time) if clock else None
        counts = _known(rows, columns.counter) if counter else None
        jumps = gaps_before(clock, counter, (times, counts), rows.lines, strict)
        labels, repetitions = map(rows.others.get, (columns.label, columns.repetition))
        if unpacker:
            piece = unpacker.piece(builder, rows, labels, repetitions, jumps)
        else:
            # Times that contradict the rate in use cannot place any events.
            usable_times = clock and clock.rate and abs(clock.rate / builder.rate - 1) < 0.1
            seconds = times * clock.unit if usable_times and clock and times is not None else None
            piece = builder.piece(
                rows.samples, labels, repetitions, jumps, rows.lines, times=seconds
            )
        marks = {str(mark).strip().lower() for mark in set(rows.others.get(columns.synthetic, ()))}
        yield replace(piece, synthetic=bool(marks & {"true", "1", "yes", "wahr"}))
    if clock and clock.change:
        notes.append(clock.change)
    builder.finish()


def _without_turns(
    columns: Columns, batches: Iterator[Rows], count: int, options: ReadOptions
) -> tuple[Columns, Iterator[Rows]]:
    stated = [f"ch{name}" if name.isdigit() else name for name in columns.turns]
    names = tidy_names(stated) or numbered(count)
    chosen = choose_channels(names, range(len(names)), options.channels)
    joined = side_by_side(batches, len(names), columns.turn, columns.turns)
    return (
        replace(columns, names=[names[index] for index in chosen]),
        (replace(rows, samples=rows.samples[:, chosen]) for rows in joined),
    )


class _Unpacker:
    """For rows that each hold several samples."""

    def __init__(self, arrangement: Arrangement, columns: Columns, options: ReadOptions) -> None:
        self._arrangement = arrangement
        self.length = arrangement.samples_in_row(len(columns.electrodes))
        every = numbered(arrangement.channels)
        self._chosen = choose_channels(every, range(len(every)), options.channels)
        self.names = [every[index] for index in self._chosen]
        self._trials: Counter[str] = Counter()

    def piece(
        self,
        builder: Builder,
        rows: Rows,
        labels: Array | None,
        repetitions: Array | None,
        jumps: Array,
    ) -> Recording:
        def repeated(values: Array | None) -> Array | None:
            return None if values is None else np.repeat(values, self.length)

        trials = self._arrangement.kind == TRIALS
        if trials and labels is not None and repetitions is None:
            repetitions = np.array([self._count(str(label)) for label in labels])
        samples = self._arrangement.unpacked(rows.samples)[:, self._chosen]
        starts = np.arange(len(samples)) % self.length == 0
        jumps = starts & np.repeat(jumps, self.length)
        places = repeated(rows.lines)
        return builder.piece(
            samples, repeated(labels), repeated(repetitions), jumps, places, starts & trials
        )

    def _count(self, label: str) -> int:
        self._trials[label] += 1
        return self._trials[label]


def _clock(layout: TableLayout, columns: Columns, first: Rows) -> Clock | None:
    if columns.time is None:
        return None
    maybe_ours = layout.names[columns.time].lower() == "time" and not columns.unit
    return Clock(_known(first, columns.time), columns.unit, columns.clock, maybe_ours)


def _require_numbers(rows: Rows, columns: Columns, unit: str) -> None:
    """Names the column when only some of them spoil most rows."""
    spoiled = np.isnan(rows.samples).sum(axis=0) * 2 > len(rows.lines)
    if spoiled.any() and not spoiled.all():
        column = int(spoiled.argmax())
        line = rows.lines[np.isnan(rows.samples[:, column])][0]
        raise EmgError(
            f"Column {columns.names[column]} has no number in most rows, the first at {unit} "
            f"{line}. Mend it, or choose the others with --channels."
        )


def _known(rows: Rows, column: int | None) -> Array:
    return np.where(usable(rows.samples), rows.others[column], np.nan)


def _rate(
    layout: TableLayout,
    clock: Clock | None,
    samples_in_row: int,
    options: ReadOptions,
    notes: list[str],
) -> float | None:
    if clock is None:
        return layout.rate
    if clock.backwards:
        raise EmgError("The time runs backwards. Sort the rows with the oldest first.")
    timed = clock.rate and clock.rate * samples_in_row
    if options.rate is not None:
        return layout.rate or timed
    if not layout.rate:
        notes += clock.notes
    elif timed and abs(timed / layout.rate - 1) > 0.05:
        raise EmgError(
            f"The header says {layout.rate:g} Hz, but the times say {timed:g} Hz. "
            "Give the true rate with --rate HZ."
        )
    return layout.rate or timed


def _note_repeats(samples: Array, notes: list[str]) -> None:
    share = (samples[1:] == samples[:-1]).all(axis=1).mean() if len(samples) > 100 else 0
    if 0.45 < share < 1 and samples.shape[1] > 1:
        notes.append(
            f"{share:.0%} of the first rows repeat the row before: the device samples more slowly "
            "than the file was written."
        )
