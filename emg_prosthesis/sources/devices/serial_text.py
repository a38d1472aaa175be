"""Samples from whatever a sketch prints."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_prosthesis.recordings.assembly.channels import tidy_names
from emg_prosthesis.recordings.formats.table.printed_lines import (
    MAX_LINE,
    Printout,
    SampleJoiner,
    find_printout,
    parse_line,
)
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.supervision.connection import split_at_gaps

_RECENT_BYTES = 400
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"
_WORD = re.compile(r"\b(?=[a-z]*[aeiou])(?=[a-z]*[b-df-hj-np-tv-z])[a-z]{3,}\b", re.IGNORECASE)


class LineSplitter:
    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> list[str]:
        *lines, rest = (self.pending + data).replace(b"\r", b"\n").split(b"\n")
        # Enough of an endless line is kept for it to be refused as too long.
        self.pending = rest[: MAX_LINE + 1]
        return [line.decode(errors="replace") for line in lines if line.strip()]


def is_text(heard: bytes) -> bool:
    """Whether the latest bytes are lines that someone meant to print.

    At a wrong baud the garbage may well be printable, but it seldom is made of such lines.
    """
    recent = heard[-_RECENT_BYTES:]
    if _is_unprintable(heard):
        return False
    if re.fullmatch(rb"[\d\s,.;-]{8,}", recent) or b"\r\n" in recent:
        return True
    lines = LineSplitter().feed(heard[-4 * MAX_LINE :])[-20:]
    meant = (
        line for line in lines if parse_line(line) or len(_WORD.findall(line)) > len(line) / 25
    )
    return 2 * sum(map(len, meant)) > sum(map(len, lines)) > 0 and b"\n" in heard[-MAX_LINE:]


def is_slow_stream(heard: bytes) -> bool:
    """Whether the last two lines are samples of one kind, so that more are worth waiting for."""
    lines = [parse_line(line) for line in LineSplitter().feed(heard[-_RECENT_BYTES:])[-2:]]
    shapes = {line and line.shape for line in lines}
    return len(lines) == 2 and len(shapes) == 1 and None not in shapes


def is_noise(heard: bytes) -> bool:
    """Whether enough has been heard to say that it is no text."""
    return len(heard) > (20 if _is_unprintable(heard) else _RECENT_BYTES) and not is_text(heard)


def _is_unprintable(heard: bytes) -> bool:
    recent = heard[-_RECENT_BYTES:]
    return len(recent.translate(None, _PRINTABLE)) > 0.15 * len(recent)


@dataclass(frozen=True)
class LineLayout:
    printout: Printout

    @property
    def channels(self) -> tuple[str, ...]:
        return tuple(tidy_names(self.printout.names))


def find_layout(lines: Sequence[str]) -> LineLayout | None:
    printout = find_printout(lines)
    return LineLayout(printout) if printout else None


class TextDecoder:
    """A line that does not fit the layout counts as a lost sample, unless it holds only words."""

    def __init__(self, layout: LineLayout, splitter: LineSplitter) -> None:
        self._joiner, self._splitter = SampleJoiner(layout.printout), splitter

    def feed(self, data: bytes) -> list[Block]:
        return self.decode(self._splitter.feed(data))

    def decode(self, lines: Sequence[str]) -> list[Block]:
        samples, lost, joiner = [], [], self._joiner
        for line in lines:
            if sample := joiner.add(line):
                samples.append(list(map(float, sample.values)))
                lost.append(joiner.damaged)
                joiner.damaged = 0
        return split_at_gaps(np.array(samples), np.array(lost))
