"""The tasks beyond one calibration: another day, postures, chores, pairs and fingers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, score_actions, starts_a_minute
from benchmarks.common.peer import peer_accuracy
from benchmarks.control import streams
from benchmarks.learning import next_day
from benchmarks.learning.daily import mean_of
from benchmarks.sets import life_sets
from benchmarks.sets.life_sets import cut_out, half, only
from emg_prosthesis.learning import Model, train
from emg_prosthesis.recordings.recording import Recording


@dataclass(frozen=True)
class Case:
    """One wearer in one situation."""

    name: str
    model: Model
    #: The labelled signal that the model has seen. Empty where LibEMG has nothing to match it.
    taught: list[Recording]
    tested: list[Recording]


def wearings(data: Path, group: str, preset: str, limit: int | None) -> Iterator[Case]:
    for first, *later in life_sets.myo_wearers(data, group)[:limit]:
        model, taught = next_day.calibrated(first, preset), streams.split(first)[0]
        yield Case("same wearing", model, taught, next_day.later_cycles(first))
        for session in later:
            tested, touch_up = next_day.later_cycles(session), next_day.touch_up(session)
            after_use = next_day.adapted(model, next_day.unlabelled_use(session))
            touched_up = next_day.adapted(model, touch_up)
            yield Case("next wearing, nothing done", model, taught, tested)
            yield Case("after 70 s of unlabelled use", after_use, [], tested)
            yield Case("after a 12 s touch-up", touched_up, taught + touch_up, tested)


def other_tasks(data: Path, group: str, preset: str, limit: int | None) -> Iterator[Case]:
    def case(name: str, taught: list[Recording], tested: list[Recording]) -> Case:
        return Case(name, train(cut_out(taught), preset), taught, tested)

    for wearer in half(life_sets.POSTURE_WEARERS, group)[:limit]:
        postures = life_sets.posture_task(data, wearer)
        taught, tested = ([only(each, kept) for each in postures] for kept in ([1], range(5, 9)))
        yield case("postures", taught, tested)
    for subject in life_sets.wearers(data, "combined", "*/sub*", group)[:limit]:
        yield case("combined", *life_sets.combined_task(subject))
    for path in life_sets.wearers(data, "myoup", "**/*.mat", group)[:limit]:
        stream = life_sets.finger_stream(path)
        yield case("fingers", [only(stream, (1, 3, 5))], [only(stream, (2, 4))])


def score_life(
    data: Path, group: str, limit: int | None = None, peer: Path | None = None
) -> dict[str, Figures]:
    """LibEMG is given its best set-up for each task, chosen on these very wearers."""
    rows, peers = defaultdict(list), defaultdict(list)
    for cases in (wearings, other_tasks):
        both = (cases(data, group, preset, limit) for preset in ("default", "lda"))
        for case, lda in zip(*both, strict=True):
            baseline = {"LDA, same features": score_actions(lda.model, lda.tested)["accuracy"]}
            rows[case.name].append(score_actions(case.model, case.tested) | baseline)
            if peer and case.taught:
                peers[case.name].append([(cut_out(case.taught), cut_out(case.tested))])
    table = {name: mean_of(found) for name, found in rows.items()}
    for name, found in peers.items():
        table[name]["LibEMG's best"] = max(peer_accuracy(peer, found).values())
    return table


def score_intent(
    data: Path, group: str, limit: int | None = None, levels: Sequence[float] = (0.5,)
) -> dict[float, Figures]:
    """Each wearer's model meets their own later cycles, and one other person's chores."""
    people = life_sets.chores(data, group)
    tallies, chores = {level: streams.Tally() for level in levels}, defaultdict(list)
    for index, (session, *_) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        model = next_day.calibrated(session)
        for level, tally in tallies.items():
            streams.tally_of(model, streams.split(session)[1], tally, sensitivity=level)
            person = people[index % len(people)]
            chores[level].append(starts_a_minute(model, person, sensitivity=level))
    return {
        level: {
            "starts a minute in chores": float(np.mean(chores[level])),
            **tally.figures(),
            "median prompt to motion, ms": float(np.median(tally.prompt_delays)),
        }
        for level, tally in tallies.items()
    }
