"""How readily the hand follows nudges, a grip straight after work, and brief natural gestures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, starts_a_minute
from benchmarks.control import streams
from benchmarks.control.streams import RATE
from benchmarks.learning import next_day
from benchmarks.learning.daily import mean_of
from benchmarks.sets import datasets, life_sets
from emg_prosthesis._support.types import Array
from emg_prosthesis.control import Pipeline
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning import Model, train
from emg_prosthesis.recordings.recording import Contraction, Recording

# All of these are seconds. A movement is prompt if it comes within the first of its onset.
PROMPT, STILLNESS, WORK, NUDGE, PAUSE = 0.5, 3.0, 8.0, 0.4, 0.5
#: Other ways to find an onset put it up to this much earlier, which makes the tasks harder.
EARLY = 0.08
NUDGES, SCORED_NUDGES = 5, 3
BRIEF = {1: "wrist_extension", 3: "wrist_flexion", 4: "close", 5: "open", 9: REST}


def samples_in(seconds: float) -> int:
    return round(seconds * RATE)


def spliced(pieces: Sequence[tuple[Array, str]]) -> Recording:
    """Join pieces of signal with no break. A piece is labelled if it has a gesture."""
    ends = np.cumsum([len(samples) for samples, _ in pieces]).tolist()
    labels = tuple(
        Contraction(end - len(samples), end, gesture, 0)
        for end, (samples, gesture) in zip(ends, pieces, strict=True)
        if gesture
    )
    whole = datasets.contraction(np.vstack([samples for samples, _ in pieces]), RATE, REST, 0)
    return replace(whole, contractions=labels)


def onsets(session: Path, early: float = 0.0) -> Iterator[tuple[Array, Array, str]]:
    """Yield the rest before each test contraction, the contraction itself, and its gesture.

    The contraction is cut `early` seconds before its onset.
    """
    for stream in streams.split(session)[1]:
        for rest, prompt in zip(stream.contractions[::2], stream.contractions[1::2], strict=False):
            is_whole = prompt.stop - prompt.start > 4 * RATE
            if is_whole and (onset := streams.muscle_onset(stream, prompt)):
                still = next_day.part(rest, 1.5, 1.5 + STILLNESS)
                contraction = stream.samples[onset - samples_in(early) : prompt.stop]
                yield stream.samples[still.start : still.stop], contraction, prompt.gesture


def nudges(
    rest: Array, contraction: Array, gesture: str, length: float = NUDGE, pause: float = PAUSE
) -> Recording:
    """Play the start of a contraction five times, after a long rest and with short ones between."""
    pieces = [(rest, "")]
    for start in np.linspace(0, len(rest) - samples_in(pause), NUDGES).astype(int):
        pieces += [(contraction[: samples_in(length)], gesture)]
        pieces += [(rest[start : start + samples_in(pause)], "")]
    return spliced(pieces)


def after(before: Array, contraction: Array, gesture: str) -> Recording:
    """Play the first second of a contraction straight after some other signal."""
    return spliced([(before, ""), (contraction[:RATE], gesture)])


def stretches_of_work(chores: Sequence[Recording]) -> Iterator[Array]:
    """Yield stretches of 8 s for ever, from each chore in turn."""
    length, shortest = samples_in(WORK), min(len(chore.samples) for chore in chores)
    starts = range(0, shortest - length, length)
    return cycle([chore.samples[start : start + length] for start in starts for chore in chores])


def delays(model: Model, recording: Recording, **options: object) -> list[float]:
    """Return the seconds from each label's start to the right action, or infinity for none."""
    decisions = Pipeline(model, **options).push(recording.samples)
    return [
        min(
            (
                (each.sample - label.start) / RATE
                for each in decisions
                if each.action == label.gesture and each.sample > label.start
            ),
            default=np.inf,
        )
        for label in recording.contractions
    ]


def score_quickness(
    data: Path, group: str, limit: int | None = None, early: float = 0.0, **options: object
) -> dict[str, Figures]:
    """Score the tasks `nudges` and `after-work`, and the same contractions from stillness."""
    people, found = life_sets.chores(data, group), defaultdict(list)
    for index, (session, *_) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        model, work = next_day.calibrated(session), stretches_of_work(people[index % len(people)])
        for rest, *made in onsets(session, early):
            found["from stillness"] += delays(model, after(rest, *made), **options)
            found["nudges"] += delays(model, nudges(rest, *made), **options)[-SCORED_NUDGES:]
            found["after-work"] += delays(model, after(next(work), *made), **options)
    prompt = {name: [each for each in row if each <= PROMPT] for name, row in found.items()}
    return {
        name: {
            "moves within 0.5 s, %": 100 * len(row) / len(found[name]),
            "their median delay, ms": 1000 * float(np.median(row)),
        }
        for name, row in prompt.items()
    }


def brief_task(day: Path) -> tuple[list[Recording], Recording]:
    """Return the strongest 0.4 s of ten repetitions, and ten more whole with rest between."""

    def signal(repetition: int, number: int) -> Array:
        return np.loadtxt(day / f"R_{repetition}_C_{number}_EMG.csv", delimiter=",")

    taught = [
        datasets.contraction(_strongest(signal(repetition, number)), RATE, name, repetition)
        for repetition in range(10)
        for number, name in BRIEF.items()
    ]
    rest = next(number for number, name in BRIEF.items() if name == REST)
    pieces = [
        piece
        for repetition in range(10, 20)
        for number, name in BRIEF.items()
        if name != REST
        for piece in ((signal(repetition, rest), ""), (signal(repetition, number), name))
    ]
    return taught, spliced(pieces)


def _strongest(samples: Array) -> Array:
    length = samples_in(0.4)
    start = np.convolve(np.abs(samples).mean(axis=1), np.ones(length), "valid").argmax()
    return samples[start : start + length]


def score_brief(data: Path, group: str, limit: int | None = None, **options: object) -> Figures:
    """Score the task `brief`. Its wearers are the people of `chores`, in the same order."""
    wearers, rows = life_sets.wearers(data, "brief", "S*", group)[:limit], []
    for wearer, chores in zip(wearers, life_sets.chores(data, group), strict=False):
        taught, tested = brief_task(wearer / "day1")
        model = train(taught)
        lengths = [(label.stop - label.start) / RATE for label in tested.contractions]
        moved = np.array(delays(model, tested, **options)) <= lengths
        rows.append(
            {
                "gestures that move the hand, %": 100 * moved.mean(),
                "starts a minute in the wearer's chores": starts_a_minute(model, chores, **options),
            }
        )
    return mean_of(rows)
