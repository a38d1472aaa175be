"""Consecutive pieces of a recording."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from emg_prosthesis.recordings.recording import Contraction, Recording


def joined(pieces: Iterable[Recording]) -> Recording:
    """The whole. A contraction that goes on in the next piece becomes one."""
    samples, start = [], 0
    contractions: list[Contraction] = []
    breaks: list[int] = []
    notes: list[str] = []
    synthetic = False
    for piece in pieces:
        for label in piece.contractions:
            label = replace(label, start=label.start + start, stop=label.stop + start)
            if contractions and _continues(contractions[-1], label):
                label = replace(label, start=contractions.pop().start)
            contractions.append(label)
        breaks += [index + start for index in piece.breaks if index + start]
        notes += piece.notes
        synthetic |= piece.synthetic
        samples.append(piece.samples)
        start += len(piece.samples)
    return replace(
        piece,
        samples=samples[0] if len(samples) == 1 else np.concatenate(samples),
        contractions=tuple(contractions),
        breaks=tuple(index for index in dict.fromkeys(breaks) if index < start),
        notes=tuple(dict.fromkeys(notes)),
        synthetic=synthetic,
    )


def _continues(before: Contraction, after: Contraction) -> bool:
    same = (before.gesture, before.repetition) == (after.gesture, after.repetition)
    return same and before.stop == after.start
