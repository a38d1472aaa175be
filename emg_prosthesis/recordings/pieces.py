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
        self.samples += len(piece.samples)


def joined(pieces: Iterable[Recording]) -> Recording:
    """The whole. A contraction that goes on in the next piece becomes one."""
    marks, every = Marks(), list(pieces)
    for piece in every:
        marks.add(piece)
    return replace(
        every[0],
        samples=np.concatenate([piece.samples for piece in every]),
        contractions=tuple(marks.contractions),
        breaks=tuple(index for index in dict.fromkeys(marks.breaks) if index < marks.samples),
        notes=tuple(note for piece in every for note in piece.notes),
        synthetic=marks.synthetic,
    )


def _continues(before: Contraction, after: Contraction) -> bool:
    same = (before.gesture, before.repetition) == (after.gesture, after.repetition)
    return same and before.stop == after.start
