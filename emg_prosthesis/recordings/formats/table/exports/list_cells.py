"""Tables in which one cell holds a whole list of samples: `0.005,"[3, -1, 0, 2]",fist`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from emg_prosthesis.recordings.formats.table.cells import is_value, split
from emg_prosthesis.recordings.formats.table.text import Block

_LIST = re.compile(r'"?[\[(]([-+\d.eE,\s]{3,})[\])]"?')
_MARK = "\x1f"


def rewriter(lines: list[str]) -> Callable[[Iterator[Block]], Iterator[Block]] | None:
    sample = lines[len(lines) // 2 :][:100]
    rows = [
        line for line in sample if any(len(_values(found)) > 1 for found in _LIST.findall(line))
    ]
    if 2 * len(rows) <= len(sample):
        return None
    row = _LIST.sub(_MARK, rows[0])
    separator = next((mark for mark in ";\t," if mark in row), ",")
    lengths = (len(_values(found)) for found in _LIST.findall(rows[0]))
    cells = [cell.strip(' "') for cell in row.split(separator)]
    if cells.count(_MARK) != row.count(_MARK):
        return None
    widths = [next(lengths) if cell == _MARK else 1 for cell in cells]
    return partial(_spread, separator=separator, widths=widths)


def _values(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _spread(blocks: Iterator[Block], separator: str, widths: list[int]) -> Iterator[Block]:
    """Each value gets a column, and a header's `emg` becomes `emg 1`, `emg 2` and so on."""

    def row(line: str) -> str:
        line, lists = _LIST.subn(lambda found: separator.join(_values(found[1])), line)
        if lists or len(names := split(line, separator)) != len(widths):
            return line
        if any(map(is_value, names)):  # a damaged row
            return line
        return separator.join(
            f'"{name} {number + 1}"' if width > 1 else f'"{name}"'
            for name, width in zip(names, widths, strict=True)
            for number in range(width)
        )

    for block in blocks:
        yield replace(block, lines=list(map(row, block.lines)))
