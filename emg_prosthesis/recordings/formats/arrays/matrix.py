"""Reads named arrays as a table, so that times, counters and labels are found as in text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.arrangement import CHANNELS, PACKED, TRIALS, Arrangement
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.assembly.labels import LabelMap
from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.arrays import variables as find
from emg_prosthesis.recordings.formats.arrays.trials import find_trials
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.cells import clock_seconds, number
from emg_prosthesis.recordings.formats.table.columns import Columns, find_columns
from emg_prosthesis.recordings.formats.table.content import as_cells
from emg_prosthesis.recordings.formats.table.layout import TableLayout
from emg_prosthesis.recordings.formats.table.reader import HEAD_CELLS
from emg_prosthesis.recordings.formats.table.rows import Rows
from emg_prosthesis.recordings.formats.table.rows_to_pieces import pieces_of
from emg_prosthesis.recordings.limits import MAX_COLUMNS, PIECE_VALUES, require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_FEWEST_CHUNKS = 100


@dataclass(frozen=True)
class Part:
    """Columns of the table. `values` is a vector or a matrix, and may still be on disk."""

    values: Any
    names: Sequence[str]
    #: Each row of `values` is a column of the table.
    turned: bool = False

    def __len__(self) -> int:
        return int(self.values.shape[int(self.turned)])

    def rows(self, start: int, stop: int) -> Array:
        with parsing("file"):
            rows = self.values[:, start:stop].T if self.turned else self.values[start:stop]
        if rows.dtype.kind in "OS":
            rows = np.vectorize(find.as_text, otypes=[object])(rows)
        return np.asarray(rows).reshape(-1, len(self.names))


def read_variables(
    variables: find.Variables, options: ReadOptions, notes: list[str]
) -> Iterator[Recording]:
    variables = variables if options.variable else find.with_clocks_named(variables)
    signals = find.likely_signals(variables, options.variable)
    if trials := find_trials(variables, signals):
        notes.append(
            f"{listed([path for paths in signals for path in paths], 3)} are read as "
            f"{len(trials)} trials, one after another. --variable chooses one."
        )
        yield from _read_trials(trials, find.stated_rate(variables, signals[0]), options, notes)
        return
    paths = find.largest_signal(variables, signals)
    rate = find.stated_rate(variables, paths)
    guess = ""
    if not options.variable and paths[0] and "emg" not in paths[0].lower():
        guess = f"{listed(paths, 4)} is taken for the EMG. --variable chooses another."
        notes += [guess] * any(
            max(variables[p].shape, default=0) > 16 for p in {*variables} - {*paths}
        )
    try:
        yield from _read_signal(variables, paths, rate, options, notes)
    except EmgError as error:
        raise EmgError(f"{error}\n{guess}".strip()) from error


def _read_signal(
    variables: find.Variables,
    paths: list[str],
    rate: float | None,
    options: ReadOptions,
    notes: list[str],
) -> Iterator[Recording]:
    first, label = variables[paths[0]], LabelMap(options.labels).column
    trials = len(paths) == 1 and sum(size > 1 for size in first.shape) == 3
    if trials and not options.layout and _is_stamped_in_chunks(variables, paths):
        options = replace(options, layout=f"{PACKED}:{first.shape[2]}")
    if trials:
        labelled = [size for size in first.shape if _has_labels(variables, paths, size, label)]
        part, options = _trials(first, labelled, options, notes)
        parts = [part]
    else:
        parts = [_part(variables, path, options, notes, alone=len(paths) == 1) for path in paths]
    if len(set(map(len, parts))) > 1:
        raise EmgError(f"{listed(paths)} differ in length. Choose some with --variable A,B.")
    extras = find.companions(variables, paths, len(parts[0]), label)
    parts += [_vector(value, name) for name, value in extras.items()]
    yield from read_parts(parts, rate, options, notes)


def _read_trials(
    trials: list[tuple[dict[str, Any], list[str]]],
    rate: float | None,
    options: ReadOptions,
    notes: list[str],
) -> Iterator[Recording]:
    first = None
    for own, paths in trials:
        said: list[str] = []
        pieces = _read_signal(own, paths, find.stated_rate(own, paths) or rate, options, said)
        for index, piece in enumerate(pieces):
            first = first or piece
            if (
                len(piece.channels) != len(first.channels)
                or abs(piece.rate / first.rate - 1) > 0.05
            ):
                raise EmgError(
                    "The variables differ in their channels or rates. Choose one with --variable."
                )
            breaks = piece.breaks if index else tuple(sorted({0, *piece.breaks}))
            yield replace(piece, rate=first.rate, channels=first.channels, breaks=breaks)
        notes += [note for note in said if note not in notes]


def _vector(value: Any, name: str) -> Part:
    if len(value.shape) > 2:
        value = np.asarray(value).ravel()
    return Part(value, [name], turned=value.shape[0] == 1 < len(value.shape))


def _part(
    variables: find.Variables, path: str, options: ReadOptions, notes: list[str], alone: bool
) -> Part:
    value, kind = variables[path], Arrangement.parse(options.layout).kind
    if find.is_vector(value) and kind not in (TRIALS, PACKED):
        name = find.leaf(path)
        return _vector(value, "" if alone and role_of(name) is not Role.ELECTRODE else name)
    if len(value.shape) != 2:
        require_unpacked_size(math.prod(value.shape) * value.dtype.itemsize)
        with parsing("file"):
            value = np.atleast_2d(np.squeeze(np.asarray(value)))
    if len(value.shape) != 2:
        raise EmgError(f"{path} has three dimensions. Give it alone with --variable.")
    turned = kind == CHANNELS or (not kind and value.shape[1] > value.shape[0])
    width = value.shape[int(not turned)]
    if turned and not kind:
        notes.append(
            f"Each of the {width} rows is taken for a channel. "
            "If each is a trial, give --layout trials."
        )
    if width > MAX_COLUMNS and kind != TRIALS:
        raise EmgError(
            f"The matrix has {width} columns, more than the limit of {MAX_COLUMNS}. "
            "Check --variable and --layout."
        )
    return Part(value, find.channel_names(variables, [path], width), turned)


def _is_stamped_in_chunks(variables: find.Variables, paths: list[str]) -> bool:
    """Many short blocks that each have a time follow on from one another, and are no trials."""
    count, length, *others = variables[paths[0]].shape
    timed = Role.TIME in map(role_of, find.companions(variables, paths, count, ""))
    return timed and len(others) == 1 and count > max(_FEWEST_CHUNKS, length)


def _has_labels(variables: find.Variables, paths: list[str], count: int, label: str) -> bool:
    found = find.companions(variables, paths, count, label)
    lone = {find.leaf(path) for path, value in variables.items() if math.prod(value.shape) == 1}
    return any(name == label or role_of(name) is Role.LABEL for name in found.keys() - lone)


def _trials(
    value: Any, labelled: list[int], options: ReadOptions, notes: list[str]
) -> tuple[Part, ReadOptions]:
    """The longest side is the time. Trials come first, or in MATLAB's way last.

    But if there is a label for each entry along the first side, those are the trials.
    """
    require_unpacked_size(math.prod(value.shape) * value.dtype.itemsize)
    with parsing("file"):
        cube = np.asarray(value)
    asked = Arrangement.parse(options.layout)
    if asked.kind == PACKED:
        return Part(cube.reshape(len(cube), -1), [""] * cube[0].size), options
    skipped = int(labelled == [len(cube)])
    time = skipped + int(np.argmax(cube.shape[skipped:]))
    trial, channel = (2, 1) if time == 0 else (0, 3 - time)
    if asked.kind == TRIALS and cube.shape[channel] != asked.channels:
        channel = next((i for i in range(3) if cube.shape[i] == asked.channels), channel)
        trial, time = sorted({0, 1, 2} - {channel}, key=lambda i: (cube.shape[i], i))
    cube = cube.transpose(trial, channel, time)
    if not asked.kind:
        notes.append(
            "Taken for {} trials of {} channels and {} samples. ".format(*cube.shape)
            + "For another number of channels, give --layout trials:NUMBER."
        )
    layout = f"{TRIALS}:{asked.channels if asked.kind == TRIALS else cube.shape[1]}"
    return Part(cube.reshape(len(cube), -1), [""] * cube[0].size), replace(options, layout=layout)


def read_parts(
    parts: Sequence[Part], rate: float | None, options: ReadOptions, notes: list[str]
) -> Iterator[Recording]:
    names = [name for part in parts for name in part.names]
    if not len(parts[0]):
        return
    layout = TableLayout("\t", len(names), 0, None, names, [""] * len(names), rate)
    if len(parts[0].names) > MAX_COLUMNS:
        columns = _long_trials(layout, len(parts[0].names), options)
    else:
        rows = max(200, HEAD_CELLS // len(names))
        cells = np.hstack([as_cells(part.rows(0, rows)) for part in parts])
        columns = find_columns(layout, cells, options, notes)
    yield from pieces_of(layout, columns, _batches(parts, columns), options, notes, "sample")


def _long_trials(layout: TableLayout, width: int, options: ReadOptions) -> Columns:
    """There are too many columns to study, and all but the named ones are signal."""
    roles = {role_of(layout.names[index]): index for index in range(width, layout.width)}
    label, repetition = map(({} if options.ignore_labels else roles).get, _TRIAL_ROLES)
    return Columns(list(range(width)), layout.names, None, None, label, repetition, None, False)


_TRIAL_ROLES = (Role.LABEL, Role.REPETITION)


def _batches(parts: Sequence[Part], columns: Columns) -> Iterator[Rows]:
    size = max(1, PIECE_VALUES // sum(len(part.names) for part in parts))
    for start in range(0, len(parts[0]), size):
        table = [column for part in parts for column in part.rows(start, start + size).T]
        samples = np.column_stack([_numbers(table[index]) for index in columns.electrodes])
        texts = (columns.label, columns.repetition, columns.synthetic)
        others: dict[int | None, Array] = {i: table[i] for i in texts if i is not None}
        if columns.turn is not None:
            others[columns.turn] = as_cells(table[columns.turn])
        for index in (columns.time, columns.counter):
            if index is not None:
                others[index] = _numbers(table[index], columns.clock and index == columns.time)
                samples[~np.isfinite(others[index])] = np.nan
        yield Rows(np.arange(len(samples)) + start + 1, samples, others)


def _numbers(column: Array, clock: bool = False) -> Array:
    if column.dtype.kind in "fiub":
        with np.errstate(invalid="ignore"):
            return column.astype(float)
    return np.array([(clock_seconds if clock else number)(str(cell)) for cell in column])
