"""The text that BIOPAC's AcqKnowledge and Student Lab save."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

from emg_prosthesis.recordings.formats.table.cells import number, split, trimmed
from emg_prosthesis.recordings.formats.table.text import LineBlock

_TITLE = re.compile(r"^([\d.,]+) msec/sample\W*\n(\d{1,3}) channels?\W*$", re.MULTILINE)


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    """Each channel has a line for its name and one for its unit. Its column is only numbered."""
    start = "\n".join(lines[:8])
    if not (title := _TITLE.search(start)) or not (step := number(title[1].replace(",", "."))) > 0:
        return None
    first, count = start.count("\n", 0, title.end()) + 1, int(title[2])
    header = first + 2 * count
    if len(lines) < header + 3 or not (mark := re.search(r"CH\d+([,;\t]?)", lines[header])):
        return None
    separator = mark[1] or "\t"
    names = [line.strip(' ",;\t').replace('"', "") for line in lines[first:header:2]]
    times = trimmed(split(lines[header], separator))[:-count]
    cells = [f"time ({unit.lower().replace('millisec', 'ms')})" for unit in times] + names
    top = [f"# Sampling rate: {1000 / step:.6g} Hz", *[""] * (header - 1)]
    top.append(separator.join(f'"{cell}"' for cell in cells))
    # The next row may give each channel's number of samples.
    top += [""] * bool(re.fullmatch(r"([,;\t ]*[1-9]\d+\b( samples)?)+[,;\t ]*", lines[header + 1]))

    def rewrite(blocks: Iterator[LineBlock]) -> Iterator[LineBlock]:
        head = next(blocks)
        return chain([replace(head, lines=top + head.lines[len(top) :])], blocks)

    return rewrite
