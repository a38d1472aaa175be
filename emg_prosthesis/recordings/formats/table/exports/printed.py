"""Rows as a program prints them: `[512, 300]`, `(512, 300)` and `512,300;`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from emg_prosthesis.recordings.formats.table.text import LineBlock

_ROW = re.compile(r"[\[(<][^\[\]()<>]*[\])>],?|[^;,]*,[^;]*;")


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    sample = lines[len(lines) // 2 :][:100]
    printed = sum(bool(_ROW.fullmatch(line.strip())) for line in sample)
    return _bare if 2 * printed > len(sample) else None


def _bare(blocks: Iterator[LineBlock]) -> Iterator[LineBlock]:
    for block in blocks:
        lines = [
            line.lstrip("[(< ").rstrip("])>,; ") if _ROW.fullmatch(line.strip()) else line
            for line in block.lines
        ]
        yield replace(block, lines=lines)
