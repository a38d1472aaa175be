"""Reads a table of text."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, dropwhile
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.table import exports
from emg_prosthesis.recordings.formats.table.cells import MISSING, is_comment, split
from emg_prosthesis.recordings.formats.table.columns import find_columns
from emg_prosthesis.recordings.formats.table.layout import TableLayout, find_layout
from emg_prosthesis.recordings.formats.table.rows import RowParser, fitted
from emg_prosthesis.recordings.formats.table.rows_to_pieces import pieces_of
from emg_prosthesis.recordings.formats.table.text import LineBlock, TextFile
from emg_prosthesis.recordings.formats.table.thousands import dotted_columns, ungrouped
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

# The start of the file, from which the layout, the columns' roles and the rate are learned.
HEAD_LINES = 20_000
_HEAD_LENGTH = 4_000_000
HEAD_CELLS = 200_000
_PADDING = re.compile(r"\s*|sep=.|```\w*")


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    text = TextFile(path, options.encoding)
    warned = False
    for piece in read_blocks(
        text.blocks(options.progress), options, notes, later=text.later_lines()
    ):
        if text.guessed and not warned:
            odd = [name for name in (*piece.gestures, *piece.channels) if not name.isascii()]
            if warned := bool(odd):
                notes.append(
                    f"The file is not UTF-8, so it is read as Windows-1252. If {odd[0]!r} is "
                    "wrong, give its code page, as in --encoding cp1251."
                )
        yield piece


def read_blocks(
    blocks: Iterator[LineBlock],
    options: ReadOptions,
    notes: list[str],
    unit: str = "line",
    later: Sequence[str] = (),
) -> Iterator[Recording]:
    """`later` are some lines from the second half of a long file."""
    head, blocks = _head(blocks)
    if rewrite := exports.rewriter(head.lines):
        (head, blocks), later = _head(rewrite(chain([head], blocks))), ()
    if not any(map(str.strip, head.lines)):
        raise EmgError("The file is empty. Record or export it again.")
    layout = find_layout(head.lines, head.first, notes, later)
    exports.describe(layout, head.lines)
    body = LineBlock(head.first + layout.start, head.lines[layout.start :])
    cells = _cells(body.lines, layout)
    layout.dotted = dotted_columns(cells, notes)
    for index in layout.dotted:
        cells[:, index] = list(map(ungrouped, cells[:, index]))
    layout.ended = _ended(
        cells, _cells(list(later) or body.lines[len(body.lines) * 3 // 4 :], layout)
    )
    columns = find_columns(layout, cells, options, notes)
    batches = map(RowParser(layout, columns).parse, chain([body], blocks))
    yield from pieces_of(layout, columns, batches, options, notes, unit)


def _head(blocks: Iterator[LineBlock]) -> tuple[LineBlock, Iterator[LineBlock]]:
    lines: list[str] = []
    first = length = 0
    for block in blocks:
        if block.cut and len(lines) > 10:
            return LineBlock(first, lines), iter([block])
        if lines:
            lines += block.lines
        else:
            lines = list(dropwhile(_PADDING.fullmatch, block.lines))
            first = block.first + len(block.lines) - len(lines)
        length += sum(map(len, block.lines))
        if len(lines) >= HEAD_LINES or length >= _HEAD_LENGTH:
            break
    return LineBlock(first, lines), blocks


def _cells(lines: list[str], layout: TableLayout) -> Array:
    lines = lines[: max(200, HEAD_CELLS // layout.width)]
    separator, text = layout.separator, layout.separator.join(lines)
    plain = not re.search(r'["# %/]', text) and separator in ",;\t"
    if plain and {line.count(separator) for line in lines} == {layout.width - 1}:
        return np.array(text.split(separator), dtype=object).reshape(len(lines), layout.width)
    rows = (fitted(split(line, separator), layout) for line in lines if not is_comment(line))
    kept = [row for row in rows if row and any(row)]
    return np.array(kept, dtype=object).reshape(len(kept), layout.width)


def _ended(first: Array, later: Array) -> set[int]:
    """The columns that stop long before the others, as those of a slower sensor do."""
    if len(later) < 8:
        return set()
    return {
        index
        for index in range(first.shape[1])
        if all(map(MISSING.fullmatch, later[:, index]))
        and not any(map(MISSING.fullmatch, first[:2, index]))
    }
