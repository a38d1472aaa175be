"""Consecutive pieces of a recording."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from emg_prosthesis.recordings.recording import Contraction, Recording


class Marks:
    """The labels and breaks of the pieces so far, counted from the start of the first."""

    def __init__(self) -> None:
        self.samples = 0
        self.contractions: list[Contraction] = []
        self.breaks: list[int] = []
        self.notes: list[str] = []
        self.synthetic = False

    def add(self, piece: Recording) -> None:
        start = self.samples
        for label in piece.contractions:
            label = replace(label, start=label.start + start, stop=label.stop + start)
            if self.contractions and _continues(self.contractions[-1], label):
                label = replace(label, start=self.contractions.pop().start)
            self.contractions.append(label)
        self.breaks += [index + start for index in piece.breaks]
        self.synthetic |= piece.synthetic
        self.notes += piece.notes
        self.samples += len(piece.samples)

    def whole(self, recording: Recording) -> Recording:
        """`recording` with these marks in place of its own."""
        return replace(
            recording,
            contractions=tuple(self.contractions),
            breaks=tuple(index for index in dict.fromkeys(self.breaks) if index < self.samples),
            notes=tuple(self.notes),
            synthetic=self.synthetic,
        )


def joined(pieces: Iterable[Recording]) -> Recording:
    """The whole. A contraction that goes on in the next piece becomes one."""
    marks, every = Marks(), list(pieces)
    for piece in every:
        marks.add(piece)
    samples = np.concatenate([piece.samples for piece in every])
    return marks.whole(replace(every[0], samples=samples))


def _continues(before: Contraction, after: Contraction) -> bool:
    same = (before.gesture, before.repetition) == (after.gesture, after.repetition)
    return same and before.stop == after.start
