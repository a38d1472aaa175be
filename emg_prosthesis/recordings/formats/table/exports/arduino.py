"""Logs of the Arduino serial monitor: `10:03:27.691 -> 512,300` and `flex:512,ext:300`."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.table.cells import NUMBER
from emg_prosthesis.recordings.formats.table.text import Block

_STAMP = re.compile(r"(\d\d?:\d\d:\d\d[.:]\d+) -> ?")
_PAIR = re.compile(r"[\s,;|>]*([^\W\d][\w .()\[\]-]{0,60}?) ?[:=]\s*([^\s,;|:=]+)")
_BETWEEN = re.compile(r" *[,;\t]\s*| +")


def rewriter(lines: list[str]) -> Callable[[Iterator[Block]], Iterator[Block]] | None:
    filled = [line for line in lines if line.strip()]
    sample = filled[len(filled) // 2 :][:100]
    stamped = 2 * sum(bool(_STAMP.match(line)) for line in sample) > len(sample)
    pairs = [_pairs(_STAMP.sub("", line, 1)) for line in sample]
    forms = Counter(names for names, values in pairs if any(map(NUMBER.fullmatch, values)))
    if 2 * sum(forms.values()) <= len(sample):
        return partial(_rewrite, stamped=True, names=()) if stamped else None
    names, count = forms.most_common(1)[0]
    if 3 * count < 2 * sum(forms.values()):
        raise EmgError(
            "The log's lines name different values in turn. "
            "Print all of a sample on one line, as in flex:512,ext:300."
        )
    return partial(_rewrite, stamped=stamped, names=names)


def _pairs(line: str) -> tuple[tuple[str, ...], list[str]]:
    """The names and values, or nothing if the line holds anything else."""
    names, values, position = [], [], 0
    while match := _PAIR.match(line, position):
        names.append(match[1])
        values.append(match[2])
        position = match.end()
    return ((), []) if line[position:].strip(" \t,;|") else (tuple(names), values)


def _rewrite(blocks: Iterator[Block], stamped: bool, names: tuple[str, ...]) -> Iterator[Block]:
    header = [",".join(["time"] * stamped + list(names))] if names else []
    for block in blocks:
        lines = [_row(line, stamped, names) if line.strip() else "" for line in block.lines]
        yield Block(block.first - len(header), header + lines, block.cut)
        header = []


def _row(line: str, stamped: bool, names: tuple[str, ...]) -> str:
    stamp = _STAMP.match(line)
    rest = line[stamp.end() :].strip() if stamp else line.strip()
    if not rest:
        return ""
    if names:
        found, cells = _pairs(rest)
        if found != names:
            return "?"
    else:
        cells = _BETWEEN.split(rest)
        if not any(map(NUMBER.fullmatch, cells)):  # a banner, or the names
            return f"time,{rest}" if re.fullmatch(r"[\w:]+([,\t] ?[\w:]+)+", rest) else "?"
    return ",".join([stamp[1] if stamp else ""] * stamped + cells)
