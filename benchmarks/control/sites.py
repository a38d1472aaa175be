"""One and two sites, on the armband's electrodes that lie over the flexor and the extensor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, starts_a_minute
from benchmarks.control import streams
from benchmarks.sets import life_sets
from emg_prosthesis.choices import NO_EFFECT, TRIGGERS
from emg_prosthesis.control import Decision, Pipeline
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import Model, train
from emg_prosthesis.learning.compiling import compile_plan
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.extractor import Extractor

RATE = streams.RATE
NAMES = {"wrist_flexion": "close", "wrist_extension": "open"}


@dataclass(frozen=True)
class Wearer:
    """The recordings of flexion and of extension, named `close` and `open`, on two electrodes."""

    electrodes: list[int]
    taught: list[Recording]
    tested: list[Recording]

    def contractions(self, index: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Give 3 s of rest, and the test contraction after it from its onset."""
        stream = self.tested[index]
        for rest, prompt in zip(stream.contractions[::2], stream.contractions[1::2], strict=False):
            onset = streams.muscle_onset(stream, prompt)
            if onset is not None and prompt.stop - prompt.start > 4 * RATE:
                calm = stream.samples[rest.start + 3 * RATE // 2 :][: 3 * RATE]
                yield calm, stream.samples[onset : prompt.stop]


def wearer_of(session: Path) -> Wearer:
    """Choose the electrode that tells flexion from extension best, and that for the reverse."""
    taught, tested = (each[:2] for each in streams.split(session))
    sizes = [
        np.abs(np.vstack([e.samples[c.start : c.stop] for c in e.contractions[1::2]])).mean(axis=0)
        for e in taught
    ]
    contrast = sizes[0] - sizes[1]
    pair = [int(contrast.argmax()), int(contrast.argmin())]
    return Wearer(
        pair, *([on_electrodes(each, pair) for each in part] for part in (taught, tested))
    )


def on_electrodes(recording: Recording, electrodes: Sequence[int]) -> Recording:
    labels = (replace(c, gesture=NAMES.get(c.gesture, c.gesture)) for c in recording.contractions)
    return replace(
        recording,
        samples=recording.samples[:, electrodes],
        channels=tuple(recording.channels[index] for index in electrodes),
        contractions=tuple(labels),
    )


def bursts(calm: np.ndarray, held: np.ndarray, count: int, on: float, off: float) -> np.ndarray:
    return np.vstack([calm, *[held[: round(on * RATE)], calm[: round(off * RATE)]] * count, calm])


def _movements(decisions: Sequence[Decision]) -> list[str]:
    return [action for action, _ in groupby(d.action for d in decisions if d.action != "rest")]


def nudges(model: Model, wearer: Wearer) -> Iterator[bool]:
    """Tell of each of the last three of five nudges whether it moves the hand, and no grip."""
    closing = np.vstack(next(wearer.contractions(0)))
    for index, gesture in enumerate(NAMES.values()):
        for calm, held in wearer.contractions(index):
            pipeline = Pipeline(model)
            decisions = pipeline.push(bursts(calm, held, 5, 0.4, 0.5))
            kept = set(_movements(pipeline.push(closing))) <= {"close", "open"}
            for start in (3 + 0.9 * np.arange(2, 5)) * RATE:
                soon = (d.action for d in decisions if start < d.sample <= start + RATE / 2)
                yield kept and gesture in soon


def changes_grip(model: Model, wearer: Wearer) -> bool:
    """Tell whether more than half of the wearer's double pulses choose the next grip."""
    closing, worked = np.vstack(next(wearer.contractions(0))), []
    for calm, held in wearer.contractions(1):
        pipeline = Pipeline(model)
        pipeline.push(bursts(calm, held, 2, 0.3, 0.3))
        worked.append("pinch" in _movements(pipeline.push(closing)))
    return bool(worked) and np.mean(worked) > 0.5


def alternates(wearer: Wearer) -> bool:
    """Tell whether three contractions of the flexor alone mostly close, open and close."""
    try:
        model = train(on_electrodes(wearer.taught[0], [0]), "one-site")
    except EmgError:
        return False
    stream = on_electrodes(wearer.tested[0], [0])
    # The recording begins with the end of the last training contraction.
    late = streams.scored_part(stream.contractions[0]).start
    decisions, done = Pipeline(model).push(stream.samples[late:]), []
    for part in map(streams.scored_part, stream.contractions[1:6:2]):
        actions = [d.action for d in decisions if part.start < late + d.sample <= part.stop]
        done.append(max(set(actions), key=actions.count))
    return done == ["close", "open", "close"]


def triggers_a_minute(model: Model, chores: Sequence[Recording], kind: str) -> float:
    """Count how often chores set off this trigger, when it is the only one."""
    chosen = {name: "next_grip" if name == kind else NO_EFFECT for name in TRIGGERS}
    plan, count = compile_plan(model.with_choices(**chosen)), 0
    for chore in chores:
        core = Core(plan, Spares(model), Modes())
        for frames in Extractor(model.recipe).push(chore.samples):
            core.run(frames)
        count += core.state.triggered
    return count / (sum(len(each.samples) for each in chores) / RATE / 60)


def score_sites(
    data: Path, group: str, limit: int | None = None, with_chores: bool = True
) -> Figures:
    """A wearer whose calibration is refused counts as carrying out nothing."""
    people, tally = life_sets.chores(data, group), streams.Tally()
    nudged, pulsed, alternated = list[bool](), list[bool](), list[bool]()
    in_chores: dict[str, list[float]] = {name: [] for name in ("starts", *TRIGGERS)}
    for index, (session, *_) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        wearer = wearer_of(session)
        alternated.append(alternates(wearer))
        try:
            model = train(wearer.taught, "two-site")
        except EmgError:
            tally.executed += [False] * 6
            nudged, pulsed = nudged + [False] * 18, [*pulsed, False]
            continue
        streams.tally_of(model, wearer.tested, tally)
        nudged += nudges(model, wearer)
        pulsed.append(changes_grip(model, wearer))
        if not with_chores:
            continue
        chores = [on_electrodes(each, wearer.electrodes) for each in people[index % len(people)]]
        in_chores["starts"].append(starts_a_minute(model, chores))
        for kind in TRIGGERS:
            in_chores[kind].append(triggers_a_minute(model, chores, kind))
    return {
        **tally.figures(),
        "nudges that move the hand and change no grip, %": 100 * float(np.mean(nudged)),
        "wearers who change grip by two pulses, %": 100 * float(np.mean(pulsed)),
        "wearers who close, open and close with one site, %": 100 * float(np.mean(alternated)),
        **{f"{name} a minute in chores": float(np.mean(v)) for name, v in in_chores.items() if v},
    }
