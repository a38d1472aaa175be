"""Users' text in CSV files, which a spreadsheet must not run as a formula."""

import re

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]")


def _needs_guard(text: str) -> bool:
    # Apostrophes are looked past, so that text which starts with one survives the way back.
    bare = text.lstrip("'")
    return bool(_FORMULA.match(bare)) and not _NUMBER.fullmatch(bare)


def text_cell(text: str) -> str:
    """`text`, after an apostrophe if it could be taken for a formula. CSV quoting comes on top."""
    return "'" + text if _needs_guard(text) else text


def cell_text(cell: str) -> str:
    """The inverse of `text_cell`."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell
