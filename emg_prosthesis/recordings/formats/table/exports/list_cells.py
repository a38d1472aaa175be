"""Tables in which one cell holds a whole list of samples: `0.005,"[3, -1, 0, 2]",fist`.

A logging script makes those when it saves a list, or a sketch's whole line, as one value.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from emg_prosthesis.recordings.formats.table.cells import SPACES, is_value, split
from emg_prosthesis.recordings.formats.table.text import LineBlock

_NUMBERS = r"[-+\d.eE,\s']{3,}"
# As Python prints a list, a tuple, the bytes from a port, and one of NumPy's numbers.
_PRINTED = re.compile(
    rf""""?(?:[\[(]({_NUMBERS})[\])]|b'([-+\d.eE,\s]+)(?:\\[rn])*'|np\.\w+\(([-+\d.eE]+)\))"?"""
)
_BARE = re.compile(r'"(-?\d+(?:, ?-?\d+)+)\s*"|(?<=[\t;])(-?\d+(?:, ?-?\d+)+)$')
_MARK = "\x1f"


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    sample = lines[len(lines) // 2 :][:400]
    for pattern in (_PRINTED, _BARE):
        rows = [line for line in sample if any(map(_is_wrapped, pattern.finditer(line)))]
        if 2 * len(rows) > len(sample) and (pattern is _PRINTED or _are_lists(rows)):
            break
    else:
        return None
    row = pattern.sub(_MARK, rows[0].strip())
    separator = next((mark for mark in ";\t," + SPACES if mark in row), ",")
    lengths = (len(_values(found)) for found in pattern.finditer(rows[0]))
    cells = [cell.strip(' "') for cell in row.split(separator)]
    if cells.count(_MARK) != row.count(_MARK):
        return None
    widths = [next(lengths) if cell == _MARK else 1 for cell in cells]
    return partial(_spread, pattern=pattern, separator=separator, widths=widths)


def _is_wrapped(found: re.Match[str]) -> bool:
    """One number in brackets is no list: accountants write a negative number so."""
    return len(_values(found)) > 1 or found[0].lstrip('"')[0] in "bn"


def _are_lists(rows: list[str]) -> bool:
    """Whether cells such as `512,498` hold two values, and not decimals or thousands.

    In a number that ranges widely, every tenth group after a comma starts with a 0.
    """
    cells = [_values(found) for row in rows for found in _BARE.finditer(row)]
    later = [value for cell in cells for value in cell[1:]]
    # Fractions such as eighths are too few to tell by.
    varied = len({cell[0] for cell in cells}) >= 5 and len(set(later)) > 12
    return len(rows) >= 100 and varied and not any(re.match(r"0\d", value) for value in later)


def _values(found: re.Match[str]) -> list[str]:
    return re.sub("[,']", " ", found[found.lastindex or 0]).split()


def _spread(
    blocks: Iterator[LineBlock], pattern: re.Pattern[str], separator: str, widths: list[int]
) -> Iterator[LineBlock]:
    """Each value gets a column, and a header's `emg` becomes `emg 1`, `emg 2` and so on."""

    def row(line: str) -> str:
        line, lists = pattern.subn(lambda found: separator.join(_values(found)), line)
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
