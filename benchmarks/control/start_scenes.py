"""The scenes that the start test is fitted on. All are of the tuning wearers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.signal import butter, lfilter

from benchmarks.control import responsiveness, streams, strength
from benchmarks.control.responsiveness import samples_in
from benchmarks.learning import next_day
from benchmarks.sets import datasets, life_sets
from benchmarks.sets.life_sets import TUNING, cut_out, half, only
from benchmarks.sets.tasks import TASKS
from emg_prosthesis._support.types import Array
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning import Model, train
from emg_prosthesis.recordings.recording import Recording

BENCH_TASKS = ("3dc-7", "biopatrec-4ch", "biopatrec-2ch", "sapsanis", "force")
# A contraction is cut up to this many seconds before its onset.
_EARLIEST = 0.12


@dataclass(frozen=True)
class Scene:
    """Within a label, its gesture is wanted and any other is wrong. Elsewhere nothing counts."""

    kind: str
    model: Model
    recordings: list[Recording]


class Chores:
    """Only three people did the chores, so each stretch is turned, mirrored and scaled anew."""

    def __init__(self, recordings: Sequence[Recording], seed: int) -> None:
        self.recordings, self.random = recordings, np.random.default_rng(seed)

    def stretch(self, seconds: float) -> Array:
        random, length = self.random, samples_in(seconds)
        samples = self.recordings[random.integers(len(self.recordings))].samples
        start = random.integers(len(samples) - length)
        turned = np.roll(samples[start : start + length], random.integers(8), axis=1)
        turned = turned[:, :: random.choice((1, -1))]
        return np.round(turned * random.lognormal(0, 0.25)).clip(-128, 127)

    def some(self, count: int, seconds: float) -> list[Recording]:
        return [_at_rest(self.stretch(seconds)) for _ in range(count)]


def scenes(data: Path) -> Iterator[Scene]:
    people = life_sets.chores(data, TUNING)
    for index, sessions in enumerate(life_sets.myo_wearers(data, TUNING)):
        yield from myo_scenes(sessions, Chores(people[index % len(people)], index))
    for index, wearer in enumerate(life_sets.wearers(data, "brief", "S*", TUNING)):
        yield from brief_scenes(wearer, Chores(people[index], index))
    for wearer in half(life_sets.POSTURE_WEARERS, TUNING):
        yield from posture_scenes(life_sets.posture_task(data, wearer))
    for subject in life_sets.wearers(data, "combined", "*/sub*", TUNING):
        yield from pair_scenes(subject)
    for name in BENCH_TASKS:
        for subject in half(TASKS[name].subjects(data), TUNING):
            yield from bench_scenes(name, subject)
    for subject in half(TASKS["force"].subjects(data), TUNING):
        model, later = strength.taught_every_effort(subject)
        yield Scene("gentle", model, later[strength.EFFORTS[0]])


def myo_scenes(sessions: list[Path], chores: Chores) -> Iterator[Scene]:
    for session, before in zip(sessions, sessions[-1:] + sessions, strict=False):
        model, old = next_day.calibrated(session), next_day.calibrated(before)
        taught, tested = streams.split(session)
        tested = list(map(_from_the_prompt, tested))
        yield Scene("same-day", model, tested)
        yield Scene("chores", model, chores.some(12, 40))
        yield Scene("sudden", model, list(map(streams.sudden_start, tested)))
        yield Scene("in succession", model, [streams.in_succession(session, chores.random)])
        yield from _onset_scenes(model, session, chores)
        if session is sessions[0]:
            continue
        scored = next_day.later_cycles(session)
        yield Scene("stale", old, scored)
        if session is sessions[1]:
            yield Scene("adapted", next_day.adapted(old, next_day.touch_up(session)), scored)
            envelopes = train(list(map(_envelope, taught)), envelope=True)
            yield Scene("envelopes", envelopes, list(map(_envelope, tested + chores.some(4, 30))))
        else:
            yield Scene("adapted", next_day.adapted(old, next_day.unlabelled_use(session)), scored)


def _onset_scenes(model: Model, session: Path, chores: Chores) -> Iterator[Scene]:
    """Yield nudges in many rhythms, and contractions after work of many lengths."""
    random, nudges, after_work = chores.random, [], []
    for rest, contraction, gesture in responsiveness.onsets(session, _EARLIEST):
        contraction = contraction[samples_in(random.uniform(0, _EARLIEST)) :]
        length, pause = random.uniform(0.3, 0.5), random.uniform(0.35, 0.8)
        nudges.append(responsiveness.nudges(rest[-300:], contraction, gesture, length, pause))
        work = chores.stretch(random.uniform(4, 14))
        after_work.append(responsiveness.after(work, contraction, gesture))
    yield Scene("nudges", model, nudges)
    yield Scene("after work", model, after_work)


def brief_scenes(wearer: Path, chores: Chores) -> Iterator[Scene]:
    for day in sorted(wearer.glob("day?")):
        taught, tested = responsiveness.brief_task(day)
        model, own = train(taught), [_at_rest(each.samples) for each in chores.recordings]
        yield Scene("brief", model, [tested])
        yield Scene("own chores", model, own + chores.some(12, 40))


def posture_scenes(postures: list[Recording]) -> Iterator[Scene]:
    for repetition in (1, 2, 3):
        model = train(cut_out([only(stream, [repetition]) for stream in postures]))
        yield Scene("postures", model, [only(stream, range(4, 11)) for stream in postures])


def pair_scenes(subject: Path) -> Iterator[Scene]:
    taught, tested = life_sets.combined_task(subject)
    yield Scene("combined", train(cut_out(taught)), tested + cut_out(tested))


def bench_scenes(name: str, subject: Path) -> Iterator[Scene]:
    taught, tested = next(TASKS[name].folds(subject))
    model, tested = train(taught), tested[:: len(tested) // 30 + 1]
    back_to_back = replace(datasets.joined(tested[::2]), breaks=())
    yield Scene("bench", model, [*tested[1::2], back_to_back])
    if name == "3dc-7":
        untaught = set(datasets.THREE_DC) - set(model.gestures)
        yield Scene("untaught", model, datasets.three_dc(subject, "test", untaught))


def _at_rest(samples: Array) -> Recording:
    return datasets.contraction(samples, streams.RATE, REST, 0)


def _from_the_prompt(stream: Recording) -> Recording:
    """A gesture is wanted as soon as it is made. A rest counts once the wearer has let go."""
    labels = tuple(
        next_day.part(label, 1.5 if label.gesture == REST else 0, 4.7)
        for label in stream.contractions
    )
    return replace(stream, contractions=labels)


def _envelope(recording: Recording) -> Recording:
    """Take every other electrode, rectified and smoothed as a hobby sensor does it."""
    smooth = lfilter(
        *butter(2, 3 / (recording.rate / 2)), np.abs(recording.samples[:, ::2]), axis=0
    )
    return replace(recording, samples=np.maximum(smooth, 0), channels=recording.channels[::2])
