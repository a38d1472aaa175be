"""Standby: whether two pulses wake the hand, and whether chores do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, starts_a_minute
from benchmarks.control import streams
from benchmarks.learning import next_day
from benchmarks.learning.daily import mean_of
from benchmarks.sets import life_sets
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.learning import Model
from emg_prosthesis.recordings.recording import Recording

WAKE_GESTURES = ("close", "wrist_extension", "wrist_flexion")
#: Seconds of each pulse, and of the rest between the two.
RHYTHMS = ((0.5, 0.5), (0.4, 0.3), (0.7, 0.6), (0.5, 0.3))


def double_pulse(rest: np.ndarray, held: np.ndarray, pulse: int, gap: int) -> np.ndarray:
    """Rest, two pieces of a contraction with rest between, and rest again. Lengths are samples."""
    return np.vstack([rest, held[:pulse], rest[:gap], held[-pulse:], rest[gap:]])


def tries(stream: Recording) -> Iterator[np.ndarray]:
    """Each rhythm, cut from each whole cycle of a rest and a contraction."""
    labels = [next_day.part(label, 1.5, 4.0) for label in stream.contractions]
    for pair in zip(labels[::2], labels[1::2], strict=False):
        rest, held = (stream.samples[label.start : label.stop] for label in pair)
        for rhythm in RHYTHMS if len(held) == len(rest) else ():
            yield double_pulse(rest, held, *(round(time * stream.rate) for time in rhythm))


def wakes(model: Model, gesture: str, samples: np.ndarray) -> bool:
    return Pipeline(model, wake=gesture).push(samples)[-1].reason != Reason.STANDBY


def score_standby(
    data: Path, group: str, limit: int | None = None, gestures: Sequence[str] = WAKE_GESTURES
) -> dict[str, Figures]:
    """A wearer can wake the hand if more than half of their tries do."""
    people, rows = life_sets.chores(data, group), {gesture: [] for gesture in gestures}
    for index, (session, *_) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        model, chores = next_day.calibrated(session), people[index % len(people)]
        for gesture, found in rows.items():
            stream = next(each for each in streams.split(session)[1] if gesture in each.gestures)
            share = float(np.mean([wakes(model, gesture, each) for each in tries(stream)]))
            found.append(
                {
                    "wearers who can wake it, %": 100.0 * (share > 0.5),
                    "tries that wake it, %": 100 * share,
                    "starts a minute in chores": starts_a_minute(model, chores, wake=gesture),
                }
            )
    return {gesture: mean_of(found) for gesture, found in rows.items()}
