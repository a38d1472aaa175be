"""The cells of one line, and the number or time in one cell."""

import csv
import math
import re
import unicodedata

SPACES = " "
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
MISSING = re.compile(r"|[+-]?(nan|inf(inity)?)|n/?a|null|none|-|#[a-z/0]+[!?]|#n/a", re.IGNORECASE)
# Only the forms in which the mark cannot be a decimal one.
_GROUPED = re.compile(
    r"[+-]?\d{1,3}(?:(,\d{3})+(?:\.\d+|,\d{3})|(\.\d{3})+(?:,\d+|\.\d{3})|([ ']\d{3})+([.,]\d+)?)"
)
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK = re.compile(
    rf"\[?(?:{_DATE},?(?: +|[T_])|\d+ days? )?(?:(\d{{1,3}}):)?(\d\d?):(\d\d?)"
    r"(?:[.,](\d+)|:(\d{3}|\d{6}))?"
    r" ?([AP]M)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?\]?",
    re.IGNORECASE,
)
_SPACED = re.compile(rf'"([^"]*)"|({_DATE} \d\d?:\S+|\S+(?: [(\[]\w{{1,3}}[)\]])?)')


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted or bare for quoted, bare in _SPACED.findall(line)]
    if '"' in line:
        cells = next(
            csv.reader([line.replace("\0", " ")], delimiter=separator, skipinitialspace=True)
        )
    else:
        cells = line.split(separator)
    return list(map(str.strip, cells))


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    length = len(cells)
    while length and not cells[length - 1]:
        length -= 1
    return cells[:length]


def is_comment(line: str) -> bool:
    start = line.lstrip(' \t"')
    if not start.startswith(("#", "%", "//", "```")):
        return False
    return not re.match(r"#N/A|#[A-Z/0]+[!?]|###+[,;\t]", start)  # a spreadsheet's errors


def number(cell: str) -> float:
    """With a decimal point or comma. NaN if it is no number."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    if not NUMBER.fullmatch(cell):
        if not (grouped := _GROUPED.fullmatch(cell)):
            return math.nan
        cell = re.sub("," if grouped[1] else r"\." if grouped[2] else "[ ']", "", cell)
    return float(cell.replace(",", "."))


def clock_seconds(cell: str) -> float:
    """Seconds since midnight. The date is left aside, for 01/02 can be either of two."""
    if not (match := _CLOCK.fullmatch(cell.strip())):
        return math.nan
    hours = int(match[1] or 0)
    if match[6]:
        hours = hours % 12 + 12 * (match[6].upper() == "PM")
    fraction = float(f"0.{match[4] or match[5] or 0}")
    return hours * 3600 + int(match[2]) * 60 + int(match[3]) + fraction


def is_value(cell: str) -> bool:
    return not (math.isnan(number(cell)) and math.isnan(clock_seconds(cell)))
