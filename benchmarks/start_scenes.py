"""The scenes that the start test is fitted on. All are of the tuning wearers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.signal import butter, lfilter

from benchmarks import datasets, life_sets, next_day, streams
from benchmarks.life_sets import TUNING, half
from benchmarks.tasks import TASKS
from emg_prosthesis.learning import Model, train
from emg_prosthesis.recordings.recording import Contraction, Recording


@dataclass(frozen=True)
class Scene:
    """Within a label, its gesture is wanted and any other is wrong. Elsewhere nothing counts."""

    kind: str
    model: Model
    recordings: list[Recording]


def scenes(data: Path) -> Iterator[Scene]:
    yield from _myo_scenes(data)
    postures = life_sets.posture_task(data, 1)
    for taught in ([life_sets.only(s, [1]) for s in postures], *([p] for p in postures[::3])):
        model = train(life_sets.cut_out([life_sets.only(s, [1, 2, 3]) for s in taught]))
        tested = [life_sets.only(stream, range(4, 11)) for stream in postures]
        yield Scene("postures", model, tested + life_sets.cut_out(tested)[::2])
    for subject in half(datasets.subjects(datasets.unpacked(data, "combined"), "*/sub*"), TUNING):
        taught, tested = life_sets.combined_task(subject)
        yield Scene(
            "combined", train(life_sets.cut_out(taught)), tested + life_sets.cut_out(tested)
        )
    for name in ("3dc-7", "biopatrec-4ch", "biopatrec-2ch", "sapsanis", "force"):
        for subject in half(TASKS[name].subjects(data), TUNING):
            taught, tested = next(TASKS[name].folds(subject))
            model, tested = train(taught), tested[:: len(tested) // 30 + 1]
            back_to_back = replace(datasets.joined(tested[::2]), breaks=())
            yield Scene("bench", model, [*tested[1::2], back_to_back])
            if name == "3dc-7":
                untaught = set(datasets.THREE_DC) - set(model.gestures)
                yield Scene("untaught", model, datasets.three_dc(subject, "test", untaught))


def _myo_scenes(data: Path) -> Iterator[Scene]:
    random = np.random.default_rng(0)
    chores = [each for person in life_sets.chores(data, TUNING) for each in person]

    def some_chores(count: int, seconds: int) -> list[Recording]:
        """On either arm, at any angle and louder or softer, because only three people did them."""
        found = []
        for index in random.choice(len(chores), count, replace=False):
            samples, length = chores[index].samples, seconds * streams.RATE
            start = random.integers(len(samples) - length)
            turned = np.roll(samples[start : start + length], random.integers(8), axis=1)
            turned = turned[:, :: random.choice((1, -1))]
            scaled = np.round(turned * random.lognormal(0, 0.25)).clip(-128, 127)
            found.append(datasets.contraction(scaled, streams.RATE, "rest", 0))
        return found

    for sessions in life_sets.myo_wearers(data, TUNING):
        for session, before in zip(sessions, sessions[-1:] + sessions, strict=False):
            model, old = next_day.calibrated(session), next_day.calibrated(before)
            taught, tested = streams.split(session)
            tested = list(map(_from_the_prompt, tested))
            yield Scene("same-day", model, tested)
            yield Scene("chores", model, some_chores(12, 40))
            after = [_after(*pair) for pair in zip(some_chores(7, 8), tested, strict=True)]
            yield Scene("after chores", model, after)
            yield Scene("sudden", model, list(map(streams.sudden_start, tested)))
            yield Scene("in succession", model, [streams.in_succession(session, random)])
            if session is sessions[0]:
                continue
            scored = next_day.later_cycles(session)
            yield Scene("stale", old, scored)
            if session is sessions[1]:
                yield Scene("adapted", next_day.adapted(old, next_day.touch_up(session)), scored)
                envelopes = train(list(map(_envelope, taught)), envelope=True)
                both = (*tested, *some_chores(4, 30))
                yield Scene("envelopes", envelopes, list(map(_envelope, both)))
            else:
                use = next_day.unlabelled_use(session)
                yield Scene("adapted", next_day.adapted(old, use), scored)


def _from_the_prompt(stream: Recording) -> Recording:
    """A gesture is wanted as soon as it is made. A rest counts once the wearer has let go."""
    labels = tuple(
        next_day.part(label, 1.5 if label.gesture == "rest" else 0, 4.7)
        for label in stream.contractions
    )
    return replace(stream, contractions=labels)


def _after(chore: Recording, stream: Recording) -> Recording:
    """The first contraction of the stream, straight after a chore."""
    label = stream.contractions[1]
    samples = np.vstack([chore.samples, stream.samples[label.start : label.stop]])
    wanted = Contraction(len(chore.samples), len(samples), label.gesture, 0)
    return replace(chore, samples=samples, contractions=(wanted,))


def _envelope(recording: Recording) -> Recording:
    """Every other electrode, rectified and smoothed as a hobby sensor does it."""
    smooth = lfilter(
        *butter(2, 3 / (recording.rate / 2)), np.abs(recording.samples[:, ::2]), axis=0
    )
    return replace(recording, samples=np.maximum(smooth, 0), channels=recording.channels[::2])
