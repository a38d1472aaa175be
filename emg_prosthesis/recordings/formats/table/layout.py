"""Finds a table's separator, header and first row from the file's first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.signal_names import Role, is_unit, role_of
from emg_prosthesis.recordings.formats.table.cells import (
    MISSING,
    SPACES,
    is_comment,
    is_value,
    number,
    split,
    trimmed,
)
from emg_prosthesis.recordings.formats.table.separator import find_separator
from emg_prosthesis.recordings.limits import MAX_COLUMNS, MAX_HEADER_LINES

_SAMPLED_LINES = 60
_MARKUP = re.compile(r"[{\[]\s*$|^\s*<.*>\s*$")
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|^\W*(?:fs|srate|rate)(?![a-z]))[^\w]{0,9}(?:in )?_?(k?hz)?"
    r"[^\w]{0,9}?(\d+(?:[.,]\d+| \d{3}\b)?(?:e[+-]?\d+)?) ?(k)?",
    re.IGNORECASE,
)


@dataclass
class TableLayout:
    """A device's module fills in what the device is known to write."""

    separator: str
    width: int
    #: Indices into the lines.
    start: int
    header: int | None
    #: Empty where a column has none.
    names: list[str]
    units: list[str]
    rate: float | None = None
    roles: dict[int, Role] = field(default_factory=dict)
    #: The columns that have a rate of their own.
    rates: dict[int, float] = field(default_factory=dict)
    gestures: dict[str, str] = field(default_factory=dict)
    #: Rows may differ in length.
    ragged: bool = False
    #: A note for a user who has not chosen the channels.
    doubt: str = ""
    #: The columns in which a dot groups thousands.
    dotted: set[int] = field(default_factory=set)
    #: The columns that stop long before the others.
    ended: set[int] = field(default_factory=set)


def find_layout(
    lines: list[str], first_line: int, notes: list[str], later: Sequence[str] = ()
) -> TableLayout:
    spread = lines[:: max(1, len(lines) // 499) | 1]
    numeric = [line for line in spread if re.search(r"\d", line) and not is_comment(line)]
    sample = numeric[:: max(1, len(numeric) // _SAMPLED_LINES) | 1]
    separator = find_separator(sample, lines[0], notes)
    if separator == ";":  # perhaps one column, once the others have ended
        separator = next((m for m in ",\t" if _narrows([split(n, m) for n in sample])), ";")
    rows = [split(line, separator) for line in sample]
    if 2 * sum(len(row) > MAX_COLUMNS for row in rows) > len(rows):
        raise EmgError(
            f"The table has more columns than the limit of {MAX_COLUMNS}. "
            "If each row is a whole channel, give --layout channels; if a trial, --layout trials."
        )
    rows = [row for row in rows if len(row) <= MAX_COLUMNS and any(map(is_value, row))]
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0] if rows else 0
    ragged = separator != SPACES and _narrows([*rows, *(split(n, separator) for n in later[:9])])
    width = len(rows[0]) if ragged else width
    rows = [row for row in rows if len(row) == width]
    valued = [i for i in range(width) if 2 * sum(is_value(row[i]) for row in rows) > len(rows)]
    if not valued or (separator == SPACES and width > 2 * len(valued) + 2):  # prose
        raise EmgError("There are no rows of numbers in the file. Check that it is a recording.")
    above: list[list[str]] = []
    for line in lines[:MAX_HEADER_LINES]:
        cells = split(line.lstrip("#%/ ") if is_comment(line) else line, separator)
        is_row = not is_comment(line) and _is_row(cells, valued, width)
        if is_row and (any(map(any, above)) or not _numbers_the_columns(cells, rows)):
            break
        above.append(cells)
    else:
        raise EmgError(
            f"No row of numbers starts within {MAX_HEADER_LINES} lines. Remove what is above it."
        )
    header = _header(above, lines, valued, width)
    start = len(above)
    for index in reversed(range(0 if header is None else header + 1, start)):
        cells = trimmed(above[index])
        torn = all(is_value(cell) or MISSING.fullmatch(cell) for cell in cells)
        if cells and not is_comment(lines[index]):
            if torn or (header is not None and any(map(is_value, cells))):
                start = index
            elif header is None:
                _doubt_header(above[index], width, first_line + index, notes)
                break
    below = [] if header is None else above[header + 1 : start]
    units = next((cells for cells in below if any(cells) and any(map(is_unit, cells))), [])
    names = [] if header is None else above[header]
    names, units = ((cells + [""] * width)[:width] for cells in (names, units))
    if markup := next(filter(_MARKUP.search, names), None):
        raise EmgError(
            f"Line {first_line + (header or 0)} has {markup[:40]!r}, so this is no plain table. "
            "Save the signal as CSV, with a column for each channel."
        )
    rate = _stated_rate(lines[:start])
    return TableLayout(separator, width, start, header, names, units, rate, ragged=ragged)


def _narrows(rows: list[list[str]]) -> bool:
    """Whether the rows get shorter for good, because the last columns end before the first."""
    widths = [len(row) for row in rows]
    steady = len(widths) > 20 and widths[0] == widths[3] > widths[-4]
    return steady and widths == sorted(widths, reverse=True) and all(map(is_value, rows[3]))


def _is_row(cells: list[str], valued: list[int], width: int) -> bool:
    found = [cells[index] for index in valued if index < len(cells)]
    if any(role_of(cell) for cell in found if not is_value(cell)):
        return False
    if any(cell.lower() in ("gesture", "label", "class") for cell in cells):
        return False
    return len(trimmed(cells)) <= width and 2 * sum(map(is_value, found)) > len(valued)


def _counts_up(cells: list[str]) -> bool:
    values = [cell for cell in cells if is_value(cell)]
    return any(values == [str(first + i) for i in range(len(values))] for first in (0, 1))


def _numbers_the_columns(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether this is a header such as pandas writes for unnamed columns: 0,1,2,3."""
    if len(cells) < 2 or len(rows) < 10 or not _counts_up(cells):
        return False
    fractions = all("." in cell for row in rows[1:] for cell in row[-2:])
    far_below = all(number(row[-1]) > 10 for row in rows[1:])
    return len(cells) > 4 or not cells[0] or fractions or far_below


def _header(above: list[list[str]], lines: list[str], valued: list[int], width: int) -> int | None:
    scores = {}
    for index, cells in enumerate(above):
        named = trimmed(cells)
        known = sum(role_of(cell) is not None for cell in named)
        if not named or len(named) > width or len(cells) <= max(valued, default=0):
            continue
        if any(map(is_value, named)) and not (_counts_up(named) or known > 1):
            continue
        if is_comment(lines[index]) and re.search(r"[:=]", lines[index]):
            continue
        units_only = all(map(is_unit, named)) and not all(map(role_of, named))
        full = 2 * sum(bool(cells[column]) for column in valued) >= len(valued)
        if len(named) > 1 or width == 1 or known:  # not a title that a spreadsheet has padded
            scores[index] = (full, not units_only, known, len(set(named)), index)
    return max(scores, key=scores.__getitem__, default=None)


def _doubt_header(above: list[str], width: int, line: int, notes: list[str]) -> None:
    cells, padded = trimmed(above), len(above) == width
    known = sum(role_of(cell) is not None for cell in cells)
    remark = any(map(is_value, cells)) and known < 2
    if len(cells) == width or remark or (len(cells) == 1 and padded):
        return
    problem = (
        f"Line {line} has {len(cells)} name{'s' * (len(cells) > 1)}, but the rows have {width}"
    )
    if 2 * known >= len(cells) > 1:
        raise EmgError(
            f"{problem} cells. Give each column a name; with decimal commas, put semicolons "
            "between the cells."
        )
    notes.append(f"{problem} cells, so it is taken for a title.")


def _stated_rate(lines: list[str]) -> float | None:
    for line in lines:
        if match := _RATE.search(line[:500]):
            kilo = (match[1] or match[3] or "").lower().startswith("k")
            text = match[2]
            if not kilo and re.fullmatch(r"\d[., ]\d{3}|\d\d[, ]\d{3}", text):
                text = re.sub(r"\D", "", text)  # 1,000 Hz
            return float(text.replace(",", ".").replace(" ", "")) * (1000 if kilo else 1)
    return None
