"""Finds what stands between the cells of a table."""

import re

from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.table.cells import SPACES


def find_separator(rows: list[str], first_line: str, notes: list[str]) -> str:
    """`rows` are lines with numbers, from all over the start of the file."""
    bare = [re.sub(r'"[^"]*"', "x", row[:2000]) for row in rows[len(rows) // 4 :]]

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, row)) for row in bare) > len(bare)

    for separator, pattern in {";": r";", "\t": r"[^,\s] *\t", "|": r"\|"}.items():
        trailing_only = usual(r",.*,") and not usual(pattern + r".*\w")
        if usual(pattern) and not trailing_only:
            return separator
    if not usual(","):
        return SPACES if usual(r"\S\s+\S") else ";"
    if usual(r"(^|\s)[+-]?\d+,\d+\s+[+-]?\d+(,\d+)?(\s|$)"):
        return SPACES
    if usual(r"^\s*[+-]?(0|[1-9]\d{0,4}),\d+([eE][+-]?\d+)?\s*$") and _one_column(rows, first_line):
        notes.append("The file is taken for one column with decimal commas, not for two columns.")
        return ";"
    return ","


def _one_column(rows: list[str], first_line: str) -> bool:
    """Decimal commas give themselves away by a single name, or by 0,05 or -0,5."""
    if re.search(r"[^\W\d].*,", first_line[:2000]):
        return False
    one_name = "," not in first_line and role_of(first_line) is Role.ELECTRODE
    return one_name or any(re.search(r"^\s*-0,|,0\d", row) for row in rows)
