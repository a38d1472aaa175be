"""Reads a table of text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, dropwhile
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.builder import Builder, usable
from emg_prosthesis.recordings.assembly.channels import require_one_rate
from emg_prosthesis.recordings.formats.table import exports
from emg_prosthesis.recordings.formats.table.cells import is_comment, split
from emg_prosthesis.recordings.formats.table.clock import Clock, SampleCounter
from emg_prosthesis.recordings.formats.table.columns import Columns, find_columns
from emg_prosthesis.recordings.formats.table.layout import Layout, find_layout
from emg_prosthesis.recordings.formats.table.names import time_unit
from emg_prosthesis.recordings.formats.table.rows import RowParser, Rows, fitted
from emg_prosthesis.recordings.formats.table.text import Block, TextFile
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

# The start of the file, from which the layout, the columns' roles and the rate are learned.
HEAD_LINES = 20_000
_HEAD_LENGTH = 4_000_000
_HEAD_CELLS = 200_000
_PADDING = re.compile(r"\s*|sep=.|```\w*")


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    text = TextFile(path, options.encoding)
    warned = False
    for piece in read_blocks(text.blocks(), options, notes):
        if text.guessed and not warned:
            odd = [name for name in (*piece.gestures, *piece.channels) if not name.isascii()]
            if warned := bool(odd):
                notes.append(
                    f"The file is not UTF-8, so it is read as Windows-1252. If {odd[0]!r} is "
                    "wrong, give its code page, as in --encoding cp1251."
                )
        yield piece


def read_blocks(
    blocks: Iterator[Block], options: ReadOptions, notes: list[str], unit: str = "line"
) -> Iterator[Recording]:
    head, blocks = _head(blocks)
    if rewrite := exports.rewriter(head.lines):
        head, blocks = _head(rewrite(chain([head], blocks)))
    if not any(map(str.strip, head.lines)):
        raise EmgError("The file is empty. Record or export it again.")
    layout = find_layout(head.lines, head.first, notes)
    exports.describe(layout, head.lines)
    body = Block(head.first + layout.start, head.lines[layout.start :])
    columns = find_columns(layout, _cells(body.lines, layout), options, notes)
    parser = RowParser(layout, columns)
    first = parser.parse(body)
    if rates := [layout.rates[index] for index in columns.electrodes if index in layout.rates]:
        require_one_rate(rates)
        layout.rate = rates[0]
    _require_numbers(first, columns, unit)
    clock = counter = None
    if columns.time is not None:
        stated_unit = time_unit(f"{layout.names[columns.time]} {layout.units[columns.time]}")
        seconds = 1.0 if columns.clock else stated_unit
        clock = Clock(_known(first, columns.time), seconds, wraps=columns.clock)
    if columns.counter is not None:
        counter = SampleCounter(_known(first, columns.counter))
    rate = _rate(layout, clock, options, notes)
    builder = Builder(rate, columns.names, options, notes, layout.gestures, unit)
    _note_oddities(first.samples, notes)
    for rows in chain([first], map(parser.parse, blocks)):
        jumps = np.zeros(len(rows.lines), dtype=bool)
        if clock:
            strict = options.rate is None and not layout.rate
            jumps |= clock.jumps(_known(rows, columns.time), rows.lines, strict)
        if counter:
            jumps |= counter.jumps(_known(rows, columns.counter))
        labels, repetitions = map(rows.others.get, (columns.label, columns.repetition))
        piece = builder.piece(rows.samples, labels, repetitions, jumps, rows.lines)
        marks = {mark.strip().lower() for mark in set(rows.others.get(columns.synthetic, ()))}
        yield replace(piece, synthetic=bool(marks & {"true", "1", "yes", "wahr"}))
    builder.finish()


def _head(blocks: Iterator[Block]) -> tuple[Block, Iterator[Block]]:
    lines: list[str] = []
    first = length = 0
    for block in blocks:
        if block.cut and len(lines) > 10:
            return Block(first, lines), iter([block])
        if lines:
            lines += block.lines
        else:
            lines = list(dropwhile(_PADDING.fullmatch, block.lines))
            first = block.first + len(block.lines) - len(lines)
        length += sum(map(len, block.lines))
        if len(lines) >= HEAD_LINES or length >= _HEAD_LENGTH:
            break
    return Block(first, lines), blocks


def _cells(lines: list[str], layout: Layout) -> Array:
    lines = lines[: max(200, _HEAD_CELLS // layout.width)]
    separator, text = layout.separator, layout.separator.join(lines)
    plain = not re.search(r'["# %/]', text) and separator in ",;\t"
    if plain and {line.count(separator) for line in lines} == {layout.width - 1}:
        return np.array(text.split(separator), dtype=object).reshape(len(lines), layout.width)
    rows = (fitted(split(line, separator), layout) for line in lines if not is_comment(line))
    kept = [row for row in rows if row and any(row)]
    return np.array(kept, dtype=object).reshape(len(kept), layout.width)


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
    layout: Layout, clock: Clock | None, options: ReadOptions, notes: list[str]
) -> float | None:
    if clock is None:
        return layout.rate
    if clock.backwards:
        raise EmgError("The time runs backwards. Sort the rows with the oldest first.")
    if options.rate is not None:
        return layout.rate or clock.rate
    if not layout.rate:
        notes += clock.notes
    elif clock.rate and abs(clock.rate / layout.rate - 1) > 0.05:
        raise EmgError(
            f"The header says {layout.rate:g} Hz, but the times say {clock.rate:g} Hz. "
            "Give the true rate with --rate HZ."
        )
    return layout.rate or clock.rate


def _note_oddities(samples: Array, notes: list[str]) -> None:
    if samples.shape[1] > max(32, len(samples)):
        notes.append("There are more channels than samples. Each row must be one sample.")
    share = (samples[1:] == samples[:-1]).all(axis=1).mean() if len(samples) > 100 else 0
    if 0.45 < share < 1 and samples.shape[1] > 1:
        notes.append(
            f"{share:.0%} of the first rows repeat the row before: the device samples more slowly "
            "than the file was written."
        )
