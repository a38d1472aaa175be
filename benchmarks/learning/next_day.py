"""A model on another wearing of the band: untouched, after unlabelled use, and after a touch-up."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from benchmarks.control import streams
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import Model, adapt, train
from emg_prosthesis.recordings.recording import Contraction, Recording

RATE = streams.RATE
SCORED = (1.5, 4.5)  # seconds after each prompt


@lru_cache(maxsize=6)
def calibrated(session: Path, preset: str = "default") -> Model:
    return train(streams.split(session)[0], preset, ring=True)


def later_cycles(session: Path) -> list[Recording]:
    """Cycles 3 to 5 of each gesture, unbroken, labelled where they are scored."""
    return [
        replace(stream, contractions=tuple(part(label, *SCORED) for label in stream.contractions))
        for stream in streams.split(session)[1]
    ]


def unlabelled_use(session: Path, cycle: int = 0) -> Recording:
    """One cycle of each gesture, back to back: 70 s."""
    pieces = []
    for stream in streams.split_files(session):
        rest, gesture = stream.contractions[2 * cycle : 2 * cycle + 2]
        pieces.append(replace(stream, samples=stream.samples[rest.start : gesture.stop]))
    return replace(datasets.joined(pieces), contractions=(), breaks=())


def touch_up(session: Path, seconds: float = 1.5) -> list[Recording]:
    """That much of each gesture and of one rest, from the first cycle: 12 s."""
    labelled = []
    for number, stream in enumerate(streams.split_files(session)):
        prompts = stream.contractions[bool(number) : 2]
        labels = tuple(part(label, 1.5, 1.5 + seconds) for label in prompts)
        labelled.append(replace(stream, contractions=labels))
    return life_sets.cut_out(labelled)


def adapted(model: Model, recordings: Recording | list[Recording]) -> Model:
    """A refusal leaves the wearer with the old model."""
    try:
        return adapt(model, recordings)[0]
    except EmgError:
        return model


def part(prompt: Contraction, first: float, last: float) -> Contraction:
    start, stop = (min(prompt.start + round(time * RATE), prompt.stop) for time in (first, last))
    return replace(prompt, start=start, stop=stop)
