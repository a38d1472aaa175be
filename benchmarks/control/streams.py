"""Unwanted and missed movements in unbroken use, and how soon the hand moves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from benchmarks.common.actions import count_starts
from benchmarks.sets import datasets
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.decisions.decision import Decision
from emg_prosthesis.learning import Model
from emg_prosthesis.recordings.recording import Contraction, Recording

RATE = 200
TRAINING_CYCLES = 3
# Seconds after its prompt between which a rest and a contraction count: the wearers follow late.
SCORED_REST, SCORED_CONTRACTION = (1.5, 4.7), (1.2, 4.7)


@lru_cache(maxsize=6)
def split_files(session: Path) -> tuple[Recording, ...]:
    """The seven files that alternate rest and a gesture."""
    return tuple(datasets.myo_stream(session, number) for number in range(1, 8))


def split(session: Path) -> tuple[list[Recording], list[Recording]]:
    """The first three cycles of each file, labelled where they count, and the later ones."""
    trained, tested = [], []
    for stream in split_files(session):
        early = stream.contractions[: 2 * TRAINING_CYCLES]
        cut = early[-1].stop
        later = tuple(
            replace(label, start=label.start - cut, stop=label.stop - cut)
            for label in stream.contractions[len(early) :]
        )
        labels = tuple(map(scored_part, early))
        trained.append(replace(stream, samples=stream.samples[:cut], contractions=labels))
        tested.append(replace(stream, samples=stream.samples[cut:], contractions=later))
    return trained, tested


def scored_part(prompt: Contraction) -> Contraction:
    seconds = SCORED_REST if prompt.gesture == "rest" else SCORED_CONTRACTION
    start, stop = (min(prompt.start + round(time * RATE), prompt.stop) for time in seconds)
    return replace(prompt, start=start, stop=stop)


def sudden_start(stream: Recording) -> Recording:
    """Two seconds of a real rest, and then with no warning the middle of a real contraction."""
    rest, prompt = stream.contractions[:2]
    parts = (stream.samples[each.start + 2 * RATE :][: 2 * RATE] for each in (rest, prompt))
    label = Contraction(2 * RATE, 4 * RATE, prompt.gesture, 0)
    return replace(stream, samples=np.vstack(list(parts)), contractions=(label,))


def in_succession(session: Path, random: np.random.Generator) -> Recording:
    """The later cycles' contractions as in busy use: shuffled, brief, and with short rests between.

    Each is cut from its real onset, and lasts 0.6 to 2 s. A rest lasts 0.3 to 1.5 s.
    """
    found = [
        (stream, rest, prompt.gesture, onset)
        for stream in split(session)[1]
        for rest, prompt in zip(stream.contractions[::2], stream.contractions[1::2], strict=False)
        if prompt.stop - prompt.start > 4 * RATE and (onset := muscle_onset(stream, prompt))
    ]
    pieces, labels = [], []
    for index in random.permutation(2 * len(found)) % len(found):
        stream, rest, gesture, onset = found[index]
        pause, length = (round(RATE * random.uniform(*each)) for each in ((0.3, 1.5), (0.6, 2)))
        pieces += [stream.samples[rest.start + 2 * RATE :][:pause], stream.samples[onset:][:length]]
        end = sum(map(len, pieces))
        labels.append(Contraction(end - len(pieces[-1]), end, gesture, 0))
    return replace(stream, samples=np.vstack(pieces), contractions=tuple(labels))


@dataclass
class Tally:
    false_activations: int = 0
    rest_minutes: float = 0.0
    executed: list[bool] = field(default_factory=list)
    delays: list[float] = field(default_factory=list)
    prompt_delays: list[float] = field(default_factory=list)

    def add(self, stream: Recording, decisions: Sequence[Decision]) -> None:
        sample = np.array([decision.sample for decision in decisions])
        action = np.array([decision.action for decision in decisions])
        for prompt in stream.contractions:
            part = scored_part(prompt)
            actions = action[(sample > part.start) & (sample <= part.stop)]
            if part.stop - part.start < RATE:  # the file ends here
                continue
            if prompt.gesture == "rest":
                # Every stretch of motion counts, even one that was under way at the start.
                self.false_activations += count_starts(actions.tolist())
                self.rest_minutes += (part.stop - part.start) / RATE / 60
                continue
            self.executed.append(bool((actions == prompt.gesture).mean() > 0.5))
            right = sample[(action == prompt.gesture) & (sample <= part.stop)]
            self.prompt_delays.append(_milliseconds(prompt.start, right))
            if (onset := muscle_onset(stream, prompt)) is not None:
                self.delays.append(_milliseconds(onset, right))

    def figures(self) -> dict[str, float]:
        return {
            "false activations a minute": self.false_activations / self.rest_minutes,
            "contractions executed, %": 100 * float(np.mean(self.executed)),
            "median onset to motion, ms": float(np.median(self.delays)),
        }


def tally_of(
    model: Model, tested: Sequence[Recording], tally: Tally | None = None, **options: object
) -> Tally:
    """Adds to `tally` if there is one. `options` are the pipeline's."""
    tally = tally or Tally()
    for stream in tested:
        tally.add(stream, Pipeline(model, **options).push(stream.samples))
    return tally


def _milliseconds(start: int, moved: np.ndarray) -> float:
    later = moved[moved >= start]
    return 1000 * (later[0] - start) / RATE if len(later) else np.inf


def muscle_onset(stream: Recording, prompt: Contraction) -> int | None:
    """Where the amplitude first passes a fifth of the way from rest to the hold, for 100 ms.

    The amplitude is the mean over the channels and a centred 50 ms, so it does not lag.
    """
    amplitude = np.abs(stream.samples - stream.samples.mean(axis=0)).mean(axis=1)
    amplitude = np.convolve(amplitude, np.ones(RATE // 20) / (RATE // 20), "same")
    part, first = scored_part(prompt), prompt.start - RATE // 2
    rest = np.median(amplitude[first - 2 * RATE : first])
    hold = np.median(amplitude[part.start : part.stop])
    above = amplitude[first : part.stop] > rest + 0.2 * (hold - rest)
    lasting = np.flatnonzero(np.convolve(above, np.ones(RATE // 10), "valid") == RATE // 10)
    return first + int(lasting[0]) if len(lasting) else None
