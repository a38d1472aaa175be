"""LabVIEW measurement files (.lvm). Each segment may have a header of its own."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.table.cells import number, split, trimmed
from emg_prosthesis.recordings.formats.table.text import LineBlock

_TIME = "X_Value"


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    return _table if lines and lines[0].lstrip('"').startswith("LabVIEW Measurement") else None


def _table(blocks: Iterator[LineBlock]) -> Iterator[LineBlock]:
    """One header, and no column of comments: most rows leave out even its separator."""
    header: list[str] = []
    separator, step, timed = "\t", 0.0, True
    for block in blocks:
        lines = []
        for line in block.lines:
            if found := re.match(r'"?(?:Delta_X|X_Columns|X_Value)"?([,;\t])', line):
                separator = found[1]
            key, *values = cells = split(line, separator)
            line = ""
            if key == "X_Columns":
                timed = values[:1] != ["No"]
            elif key == "Delta_X" and not header:
                step = number("".join(values[:1]))
                # LabVIEW writes 1 where it was not told the rate.
                line = f"# Sampling rate: {1 / step:.6g} Hz" if 0 < step < 1 and not timed else ""
            elif key == _TIME:
                names = [name for name in trimmed(cells) if name != "Comment"]
                if header and names != header:
                    raise EmgError("The file's segments hold different channels. Save each apart.")
                if not header:
                    header, time = names, _TIME if step == 1 else "time (s)"
                    line = "\t".join([time if n == _TIME else n for n in names][not timed :])
            elif header and not re.match(r"[A-Za-z]\w|\*\*\*", key):
                line = "\t".join(cells[not timed : len(header)])
            lines.append(line)
        yield replace(block, lines=lines)
    if not header:
        raise EmgError("This LabVIEW file has no row that starts with X_Value. Export it again.")
