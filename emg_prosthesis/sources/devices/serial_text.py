"""Samples from whatever a sketch prints."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis.recordings.assembly.channels import numbered
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.supervision.connection import split_at_gaps

MAX_LINE = 2048
_NUMBER = r"[-+]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:[eE][-+]?\d{1,2})?"
_SEPARATORS = re.compile(r"[,;|\s]+")
_PLAIN = re.compile(rf"{_NUMBER}(?:[,;|\s]+{_NUMBER})*", re.ASCII)
_LABEL = r"[^\W\d][\w .()-]{0,31}"
_LABELLED = re.compile(rf">?({_LABEL})[:=][ \t]*({_NUMBER})(?: ?[mu]?V)?(?:[,;|\s]+|$)")
_EDGES = " \t,;|"

#: The labels, if the line has them, and the values.
Row = tuple[tuple[str, ...], list[float]]


class LineSplitter:
    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> list[str]:
        *lines, rest = (self.pending + data).replace(b"\r", b"\n").split(b"\n")
        # Enough of an endless line is kept for it to be refused as too long.
        self.pending = rest[: MAX_LINE + 1]
        return [line.decode(errors="replace") for line in lines if line.strip()]


def parse_line(line: str) -> Row | None:
    if len(line) > MAX_LINE:
        return None
    line = line.strip(_EDGES)
    if _PLAIN.fullmatch(line):
        return (), [float(word) for word in _SEPARATORS.split(line)]
    labels, values, at = [], [], 0
    while field := _LABELLED.match(line, at):
        labels.append(field[1].strip())
        values.append(float(field[2]))
        at = field.end()
    return (tuple(labels), values) if labels and at == len(line) else None


@dataclass(frozen=True)
class Layout:
    channels: tuple[str, ...]
    #: The labels and the number of values of each line of one sample. Usually there is one line.
    lines: tuple[tuple[tuple[str, ...], int], ...]


def find_layout(lines: Sequence[str]) -> Layout | None:
    """The shape that most lines have, which banners and a torn first line do not."""
    rows = [parse_line(line) for line in lines]
    shapes = Counter((row[0], len(row[1])) for row in rows if row)
    if not shapes:
        return None
    (labels, width), count = shapes.most_common(1)[0]
    if count < 4:
        return None
    if labels:
        # Sorted, because a stream of one value a line can be joined at any point of its cycle.
        cycle = sorted(shape for shape, seen in shapes.items() if shape[0] and seen > 0.7 * count)
        names = tuple(label for own, _ in cycle for label in own)
        unique = len(set(names)) == len(names)
        return Layout(names if unique else tuple(numbered(len(names))), tuple(cycle))
    headers = (_header(line) for line, row in zip(lines, rows, strict=True) if row is None)
    names = next((h for h in headers if len(h) == width > 1), tuple(numbered(width)))
    return Layout(names, (((), width),))


def _header(line: str) -> tuple[str, ...]:
    names = tuple(word.strip(" :") for word in re.split(r"[,;\t]", line.strip(_EDGES)))
    usable = all(re.fullmatch(_LABEL, name) for name in names) and len(set(names)) == len(names)
    return names if usable else ()


class TextDecoder:
    """A line that does not fit the layout counts as a lost sample."""

    def __init__(self, layout: Layout, splitter: LineSplitter) -> None:
        self._layout, self._splitter = layout, splitter
        self._parts: dict[tuple[tuple[str, ...], int], list[float]] = {}
        self._lost = 0

    def feed(self, data: bytes) -> list[Block]:
        return self.decode(self._splitter.feed(data))

    def decode(self, lines: Sequence[str]) -> list[Block]:
        samples, lost, shapes = [], [], self._layout.lines
        for line in lines:
            row = parse_line(line)
            if row is None or (shape := (row[0], len(row[1]))) not in shapes:
                self._lost += 1
                continue
            self._parts[shape] = row[1]
            if len(self._parts) == len(shapes):
                samples.append([value for shape in shapes for value in self._parts[shape]])
                lost.append(self._lost)
                self._parts, self._lost = {}, 0
        return split_at_gaps(np.array(samples), np.array(lost))
