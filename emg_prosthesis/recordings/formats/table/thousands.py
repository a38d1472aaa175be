"""Tells 1.023, a thousand and more, from 1.023, one and a bit."""

import re

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.table.cells import NUMBER, number

_DOTTED = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LARGE_WHOLE = re.compile(r"[+-]?[1-9]\d\d")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")


def ungrouped(cell: str) -> str:
    return cell.replace(".", "") if _DOTTED.fullmatch(cell.strip()) else cell


def dotted_columns(cells: Array, notes: list[str]) -> set[int]:
    """The columns in which a dot stands for thousands.

    Three digits after every dot prove nothing alone. But a program that always writes three
    decimals never writes a bare 998, and none writes decimal points beside decimal commas.
    """
    columns = list(cells.T)
    possible = {index for index, column in enumerate(columns) if _always(column, ".", _DOTTED)}
    proof = (
        cell
        for index, column in enumerate(columns if possible else ())
        for cell in column
        if (index in possible and (cell.count(".") > 1 or _LARGE_WHOLE.fullmatch(cell)))
        or ("," in cell and (_DECIMAL_COMMA.fullmatch(cell) or _DOTTED.fullmatch(cell)))
    )
    if not any(proof):
        return set()
    example = next(cell for cell in columns[min(possible)] if _DOTTED.fullmatch(cell))
    notes.append(
        f"The dots are taken to group thousands, so {example} is {ungrouped(example)}. "
        "If that is wrong, save the file without thousands separators."
    )
    return possible


def check_marks(column: Array, name: str, separator: str, notes: list[str]) -> None:
    """Warns or refuses where a mark that is read as a decimal one might group thousands."""
    for mark, form in {",": _COMMA, ".": _DOTTED}.items():
        if (mark == "." and separator != ";") or not _always(column, mark, form):
            continue
        if any(mark not in cell and abs(number(cell)) >= 100 for cell in column):
            raise ambiguous(name, next(filter(form.fullmatch, column)))
        doubt = f"The {mark} in the numbers is taken for a decimal mark, not for thousands."
        notes += [doubt] * (doubt not in notes)


def check_late_marks(column: Array, name: str) -> None:
    """For a column that has held whole numbers so far, and may just have passed a thousand."""
    for mark, form in {",": _COMMA, ".": _DOTTED}.items():
        if _always(column, mark, form) and any(map(_LARGE_WHOLE.fullmatch, column)):
            raise ambiguous(name, next(filter(form.fullmatch, column)))


def ambiguous(name: str, cell: str) -> EmgError:
    return EmgError(
        f"In column {name}, {cell} may have a thousands separator or a decimal one. "
        "Save the file without thousands separators."
    )


def _always(column: Array, mark: str, form: "re.Pattern[str]") -> bool:
    """Whether `mark` occurs, and the numbers that have it are of this form, but for a stray."""
    fitting = others = 0
    for cell in column if mark in "".join(column) else ():
        if form.fullmatch(cell):
            fitting += 1
        elif mark in cell and NUMBER.fullmatch(cell) and (others := others + 1) > 1:
            return False
    return fitting > 20 * others
